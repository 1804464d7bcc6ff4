#pragma once

#include "certificate/estimation.hpp"
#include "eval/instance.hpp"
#include "worst/composite.hpp"
#include "worst/conic.hpp"

namespace ratecheck::pep {

// A scaled value below this is the solver's error on a zero, which rescaling would only magnify.
constexpr double kLeastRescaledValue = 1e-8;
// A scaled value below this loses over a digit of the factor, which is worth another solve.
constexpr double kMostRescaledValue = 0.03;

struct Task {
  // Maximise smaller / larger, or (smaller - larger) / size. The second always has a finite value.
  enum Kind { kRatio, kMargin };

  Kind kind = kRatio;
  // How far inside the cone the remainder stays, so that it is semidefinite with rounded multipliers too.
  double interior_margin = 0;
  bool for_function =
      false;        // the solution has to describe a whole function, and the multipliers do not count
  Wide factor = 1;  // of the larger side in a margin
  double ease = 1;  // widens the margins of a function's task
};

// Estimates the worst case of one goal from a working set of constraints that grows.
class Solver {
 public:
  virtual ~Solver() = default;

  virtual Estimate solve(const Task& task) = 0;
  // Changes the units if the estimate shows that they were far off. Returns whether it did.
  virtual bool rescale(const Task& task, const Estimate& estimate) = 0;
  // Adds what the estimate violates, up to `limit` constraints in all. Returns whether there was any.
  virtual bool extend(const Task& task, const Estimate& estimate, std::size_t limit) = 0;

  // Functions that may come near the estimate: simple ones of one variable, and any, by rising dimension.
  virtual std::vector<Instance> simple_cases(const Estimate& estimate) const = 0;
  virtual std::vector<Instance> cases(const Estimate& estimate) const = 0;
  // Looks for a solution of lower rank whose ratio is still the target.
  virtual std::optional<Estimate> reduce_rank(const Estimate& /*estimate*/, Wide /*target*/,
                                              std::size_t /*limit*/) {
    return std::nullopt;
  }
  // Whether cases() needs the estimate of a task with `for_function`.
  virtual bool needs_function_task() const = 0;
};

// Both keep references to their arguments. `all_at_once` starts from every inequality.
std::unique_ptr<Solver> gram_solver(const EstimationProblem& estimation, const Goal<Real>& goal,
                                    bool all_at_once = false);
std::unique_ptr<Solver> spectral_solver(const EstimationProblem& estimation, const Goal<Real>& goal);

}  // namespace ratecheck::pep
