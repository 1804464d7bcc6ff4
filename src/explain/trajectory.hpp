#pragma once

#include "search/shrink.hpp"

namespace ratecheck {

// One case of a claim, run from start to end in enclosures.
struct Trajectory {
  Instance instance;
  TrialResult result;
  Trace trace;

  bool is_violated() const { return result.status == TrialResult::kViolated; }
  std::vector<Trace::Row> rows_of(std::size_t bound) const;
};

// Empty if the instance is not a case of the claim, no k is decided, or the trace would not fit in memory.
std::optional<Trajectory> trace_case(const Problem& problem, const Instance& instance);
// Also empty if the run does not show what the witness saw, as when an external solver made the iterates.
std::optional<Trajectory> retrace(const Problem& problem, const Witness& witness);

// A bound's two sides, by what they are about: the one that measures the run, and its claimed limit.
class BoundSides {
 public:
  explicit BoundSides(const Expr& bound);

  const Expr& measured() const { return bound_.args[measured_left_ ? 0 : 1]; }
  const Expr& limit() const { return bound_.args[measured_left_ ? 1 : 0]; }
  const Ball& measured(const Trace::Row& row) const { return limits_above() ? row.smaller : row.larger; }
  const Ball& limit(const Trace::Row& row) const { return limits_above() ? row.larger : row.smaller; }

  // Also true of an equality.
  bool limits_above() const { return bound_.op == Op::kEqual || measured_left_ != bound_.has_larger_first(); }
  bool is_equality() const { return bound_.op == Op::kEqual; }
  // Vectors are compared by their distance, against zero.
  bool compares_vectors() const {
    return bound_.args[0].type == Type::kVector || bound_.args[1].type == Type::kVector;
  }
  // The limit follows the run as well, as in f(x[k+1]) <= f(x[k]).
  bool relates_steps() const;
  std::string measured_text() const;
  std::string limit_text() const;

 private:
  const Expr& bound_;
  bool measured_left_;
};

// The natural log of a positive enclosure, at any exponent; -infinity for any other.
double log_of(const Ball& x);
// The natural log of |u - v|.
double log_distance(const std::vector<Ball>& u, const std::vector<Ball>& v);
// x*, in the coordinates of a trace's iterates.
std::vector<Ball> minimiser_of(const Instance& instance);
// Enough for a table or a plot of values that were enclosed at any precision.
constexpr long kDisplayBits = 256;

// What floating point makes of a case. Points are relative to the same centre as in a Trace.
struct DoubleRun {
  struct Sides {
    double smaller = 0;
    double larger = 0;
  };
  std::map<std::pair<long, std::size_t>, Sides> sides;  // by k and bound
  std::map<long, std::vector<double>> iterates;
};

// Empty if the instance is not a case of the claim.
DoubleRun run_in_double(const Problem& problem, const Instance& instance);

}  // namespace ratecheck
