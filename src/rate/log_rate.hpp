#pragma once

#include "io/solver_log.hpp"
#include "rate/late_fall.hpp"

namespace ratecheck {

enum class LimitSource { kZero, kGiven, kEstimated };

// The rate at which the values of a log approach their limit.
struct LogRate {
  Rate rate;
  Rational limit;
  LimitSource source = LimitSource::kZero;
  std::vector<Term> terms;  // the distances from the limit, one for each entry
  std::vector<std::string> notes;
  std::optional<Plateau> plateau{};  // before the fall that the rate describes
  std::optional<double> nan_step{};  // from here on the values are NaN
};

// Without `f_star`, a residual or an error should tend to zero and has stalled if it does not. Any other
// column may be an objective, whose limit is estimated where zero does not fit.
LogRate rate_of_log(const SolverLog& log, const std::optional<Rational>& f_star);

// The distance of each value from `limit`.
std::vector<Term> terms_of_log(const SolverLog& log, const Rational& limit);

// log |value|, at any exponent.
double log_size(const Rational& value);

}  // namespace ratecheck
