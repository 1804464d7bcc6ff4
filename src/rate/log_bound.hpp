#pragma once

#include <functional>

#include "io/solver_log.hpp"
#include "number/real.hpp"
#include "rate/rate.hpp"

namespace ratecheck {

enum class BoundVerdict { kHolds, kBroken, kUndecided };

std::string_view to_string(BoundVerdict verdict);

struct BoundCheck {
  struct Row {
    double step = 0;
    std::size_t line = 0;
    std::string value;
    std::string bound;
  };

  std::size_t held = 0;
  std::size_t attained = 0;  // the two sides agree to five digits or more, and to within rounding
  std::size_t broken = 0;
  std::size_t undecided = 0;
  std::size_t passed_over = 0;      // lines of the log that could not be compared
  bool first_step_skipped = false;  // the bound does not exist there, as 1/k at 0
  std::optional<Row> first_broken;
  std::optional<Row> first_undecided;
  std::optional<Row> first_aside;   // a row that was set aside, and does not meet the bound
  std::optional<Term> worst_ratio;  // of value to bound, where both are positive
  std::vector<Term> bounds;         // for the plot

  BoundVerdict verdict() const;
};

// Holds each value, or its distance from `f_star`, against bound(k). A logged value stands for every
// number that would have been printed as it, so a bound is broken only where all of those exceed it.
BoundCheck check_bound(const SolverLog& log, const std::optional<Rational>& f_star,
                       const std::function<Real(const Rational&)>& bound);

}  // namespace ratecheck
