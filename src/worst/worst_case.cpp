#include "worst/worst_case.hpp"

#include <fmt/core.h>

#include "eval/trial.hpp"
#include "numerics/decimals.hpp"
#include "worst/face.hpp"
#include "worst/face_solver.hpp"
#include "worst/rounding.hpp"
#include "worst/witness.hpp"

namespace ratecheck {
namespace {

using pep::Combination;
using pep::Estimate;
using pep::SdpSolution;
using pep::Task;
using pep::Wide;

// The ends count as met within this share.
constexpr Wide kSharp = 4e-7L;
// Wider margins for a table. Each costs the ratio a digit or two, so they are tried only while it is further
// than kNear from the estimate.
constexpr double kEases[] = {30, 1000, 30000};
constexpr Wide kNear = 1e-3L;
// Exact multipliers are sought for goals up to this size, and any factor is for the smallest.
constexpr std::size_t kExactUnknowns = 14;
constexpr std::size_t kReadableUnknowns = 5;
// Elimination with exact roots takes some seconds at this size.
constexpr std::size_t kExactRootUnknowns = 30;
// Functions of fewer dimensions are sought up to this size.
constexpr std::size_t kRankReductionUnknowns = 24;

// Rounds of adding violated constraints, for the programs that have to have them all.
constexpr int kMaxRounds = 30;
// A margin above this is more than the solver's error.
constexpr Wide kMaxSlack = 1e-6L;
// The solver leaves a multiplier that should be zero at about its error, or the root of that.
constexpr double kSupportShares[] = {1e-4, 1e-6, 1e-2};

// About the solver's error, since the margin adds to the factor.
constexpr double kFirstInteriorMargin = 2e-10;
// Each try is a whole solve, so three tries span the useful margins.
constexpr int kInteriorMarginGrowth = 30;
// A larger margin would keep the ends further apart than kSharp.
constexpr double kMaxInteriorMargin = 1e-6;
// A factor above 1 by one part in this many is well past what the interior margin adds.
constexpr int kDoubtfulExcessParts = 100000;
// A violation below this is too near the solver's error to build a function from.
constexpr Wide kLeastViolation = 1e-8L;
// Few, since each reweighting solves the program again and only simplifies a known function.
constexpr int kRankReductionRounds = 4;
// A lower rank may cost this part of kSharp, so that the ends still meet.
constexpr int kSharpPerRankLoss = 4;
// A ratio that survives rounding, and is low enough to leave the rank free to fall.
constexpr Wide kClearViolation = 1.01L;
// Well above the highest known ratio, so that the sides are tight only where both vanish.
constexpr int kFaceFactorMultiple = 2;
// As many as a proved factor has, so that the two ends compare.
constexpr int kRatioDigits = 10;
// A dimension is worth one part in this many of the ratio, about the solver's error.
constexpr int kDimensionTollParts = 5000000;

// Proves what it can about one goal, and offers the functions that it meets to the result.
class GoalSearch {
 public:
  GoalSearch(WorstCase& result, const pep::Goal<Real>& goal, const WorstOptions& options)
      : result_(result), goal_(goal), options_(options) {}

  std::optional<Combination> run() {
    std::optional<Combination> of_twins = by_twins();
    // The whole program of two runs has no finite solution, and is slow to show it. A small one may still
    // give a better function, or short multipliers.
    if (of_twins && goal_.vectors.size() > kExactUnknowns) return of_twins;
    std::optional<Combination> proof;
    if (goal_.has_ratio) proof = by_ratio();
    // A factor that no function comes near may be the solver's failure, on a program with no interior.
    if (!proof || (proof->factor > 1 + Rational(1, kDoubtfulExcessParts) && !result_.violation)) {
      if (auto other = by_margin(); other && (!proof || other->factor <= 1)) proof = std::move(other);
    }
    if (of_twins && (!proof || proof->slack != 0 || of_twins->factor < proof->factor)) return of_twins;
    if ((!proof || proof->slack != 0) && !goal_.spectral) {
      if (auto other = on_face()) proof = std::move(other);
    }
    // A program that no interior margin suits may still have a worst case.
    if (goal_.is_system && goal_.has_ratio && !result_.highest &&
        (options_.thorough || !proof || proof->factor > 1)) {
      restart();
      const Task bare{Task::kRatio, 0, false};
      if (const Estimate estimate = converge(bare); estimate.solved()) build_functions(bare, estimate);
    }
    return proof;
  }

 private:
  // A program with no finite value leaves the solver's units far off.
  void restart() {
    solver_ =
        goal_.spectral ? spectral_solver(result_.estimation, goal_) : gram_solver(result_.estimation, goal_);
  }

  Wide ratio_of(const Estimate& estimate) const {
    return goal_.squared ? std::sqrt(std::abs(estimate.value)) : estimate.value;
  }

  // Whether a known function shows that more work on the estimate is pointless.
  bool is_met(const Task& task, const Estimate& estimate) const {
    if (task.kind == Task::kMargin) return result_.violation || estimate.value < kLeastViolation;
    return pep::to_wide(Real(result_.lower())) >= ratio_of(estimate) * (1 - kSharp) ||
           (!options_.thorough && result_.violation);
  }

  bool is_near(const Estimate& estimate) const {
    return pep::to_wide(Real(result_.lower())) >= ratio_of(estimate) * (1 - kNear) ||
           (!options_.thorough && result_.violation);
  }

  void offer(std::vector<Instance> cases, const Task& task, const Estimate& estimate) {
    for (Instance& instance : cases) {
      if (result_.highest && is_met(task, estimate)) return;
      result_.consider(std::move(instance));
    }
  }

  Estimate converge(const Task& task) {
    for (int round = 0;; ++round) {
      Estimate estimate = solver_->solve(task);
      if (solver_->rescale(task, estimate)) continue;
      if (estimate.solved()) offer(solver_->simple_cases(estimate), task, estimate);
      // Between its eigenvalues a spectral program says nothing, so it is never finished early.
      const bool finished =
          !goal_.spectral && (round >= options_.max_rounds || (estimate.solved() && is_met(task, estimate)));

      if (finished || round == kMaxRounds || !solver_->extend(task, estimate, options_.max_inequalities))
        return estimate;
    }
  }

  void build_functions(Task task, Estimate estimate) {
    const bool in_doubt = task.kind == Task::kMargin || estimate.value > 1 + kSharp;
    if (is_met(task, estimate) || !(options_.thorough || in_doubt)) return;
    const Estimate first = estimate;
    if (solver_->needs_function_task() || (task.kind == Task::kMargin && !goal_.spectral)) {
      task = {task.kind, 0, true};
      estimate = converge(task);
    }
    if (estimate.solved()) offer(solver_->cases(estimate), task, estimate);
    // A table has no slack of its own, so one that misses an inequality by the solver's error is lost.
    for (const double ease : kEases) {
      if (!goal_.is_system || task.kind != Task::kRatio || is_near(first)) break;
      task.ease = ease;
      estimate = converge(task);
      if (estimate.solved()) offer(solver_->cases(estimate), task, estimate);
    }
    if (!estimate.solved()) return;
    if (task.kind == Task::kRatio && goal_.vectors.size() <= kRankReductionUnknowns)
      lower_dimensions(estimate);
  }

  // The solver ends in the middle of the worst cases, where the rank is highest.
  void reduce_rank(Estimate estimate, Wide target, const std::optional<WorstCase::Reached>& best) {
    for (int round = 0; round < kRankReductionRounds && best && best->instance.dimension > 1; ++round) {
      std::optional<Estimate> of_lower_rank =
          solver_->reduce_rank(estimate, target, options_.max_inequalities);
      if (!of_lower_rank) return;
      estimate = std::move(*of_lower_rank);
      for (Instance& instance : solver_->cases(estimate)) {
        if (instance.dimension < best->instance.dimension) result_.consider(std::move(instance));
      }
    }
  }

  void lower_dimensions(const Estimate& estimate) {
    if (options_.thorough)
      reduce_rank(estimate, estimate.value * (1 - kSharp / kSharpPerRankLoss), result_.highest);
    // A quarter of the way from 1 to the estimate is still a violation.
    if (estimate.value > 1 + kSharp)
      reduce_rank(estimate, std::min(kClearViolation, (3 + estimate.value) / 4), result_.violation);
  }

  bool may_be_exact() const { return !goal_.spectral && goal_.vectors.size() <= kExactUnknowns; }

  std::optional<Combination> by_ratio() {
    restart();
    const Task task{Task::kRatio, kFirstInteriorMargin, false};
    const Estimate estimate = converge(task);
    result_.unbounded = result_.unbounded || estimate.status == SdpSolution::kUnbounded;
    if (!estimate.solved()) return std::nullopt;
    std::optional<Combination> proof;
    if (may_be_exact() &&
        (goal_.vectors.size() <= kReadableUnknowns || std::abs(estimate.value - 1) < kSharp))
      proof = round_exactly(goal_, task, estimate);
    build_functions(task, estimate);
    return proof ? proof : round_in_interior(task, estimate);
  }

  // For sides of any sign, and for programs with no interior, as those of lemmas and one-step bounds do.
  std::optional<Combination> by_margin() {
    restart();
    std::optional<Combination> proof;
    if (goal_.has_ratio && may_be_exact()) {
      const Task bare{Task::kRatio, 0, false};
      const Estimate estimate = converge(bare);
      if (estimate.solved()) proof = round_exactly(goal_, bare, estimate);
      if (estimate.solved()) build_functions(bare, estimate);
      if (proof) return proof;
    }
    const Task task{Task::kMargin, kFirstInteriorMargin, false};
    const Estimate estimate = converge(task);
    if (!estimate.solved()) return std::nullopt;
    build_functions(task, estimate);

    if (estimate.value > kMaxSlack || result_.violation) return std::nullopt;
    if (may_be_exact()) proof = round_exactly(goal_, task, estimate);
    return proof ? proof : round_in_interior(task, estimate);
  }

  std::optional<Combination> by_twins() {
    const pep::EstimationProblem& estimation = result_.estimation;
    if (estimation.claim().points.empty()) return std::nullopt;
    const std::vector<pep::Inequality> twins = twin_inequalities(goal_);
    std::optional<Combination> proof = twins.empty() ? std::nullopt : prove_on_face(estimation, goal_, twins);
    if (!proof || goal_.is_system || !upper_curvature(goal_)) return proof;
    for (const Real& curvature : {lower_curvature(goal_), *upper_curvature(goal_)})
      result_.consider(
          quadratic_case(estimation, {to_rational(curvature, Rounding::kNearest).value_or(0)}, {1}));
    return proof;
  }

  // For sides that vanish together on runs that are not zero. With a factor to spare, the inequalities that
  // a margin uses are those that vanish there too.
  std::optional<Combination> on_face() {
    solver_ = gram_solver(result_.estimation, goal_, goal_.vectors.size() <= kExactUnknowns);
    const Task task{Task::kMargin, 0, false,
                    kFaceFactorMultiple * std::max(1.0L, pep::to_wide(Real(result_.lower())))};
    Estimate estimate = solver_->solve(task);
    for (int round = 0; estimate.scaled_value > kMaxSlack; ++round) {
      if (round == kMaxRounds || !solver_->extend(task, estimate, options_.max_inequalities))
        return std::nullopt;
      estimate = solver_->solve(task);
    }
    std::vector<pep::Inequality> tried;
    for (const double least_share : kSupportShares) {
      std::vector<pep::Inequality> inequalities;
      for (const Estimate::Weight& weight : estimate.weights) {
        if (std::abs(weight.share) > least_share) inequalities.push_back(weight.inequality);
      }
      if (!estimate.solved() || (!inequalities.empty() && inequalities == std::exchange(tried, inequalities)))
        continue;
      if (auto proof = prove_on_face(result_.estimation, goal_, inequalities)) return proof;
    }
    return std::nullopt;
  }

  // Solves again with a larger interior margin until the rounded multipliers are a proof.
  std::optional<Combination> round_in_interior(Task task, Estimate estimate) {
    while (estimate.solved()) {
      if (auto proof = round_closely(goal_, task, estimate)) return proof;
      task.interior_margin *= kInteriorMarginGrowth;
      if (task.interior_margin > kMaxInteriorMargin) break;
      estimate = converge(task);
    }
    return std::nullopt;
  }

  WorstCase& result_;
  const pep::Goal<Real>& goal_;
  const WorstOptions& options_;
  std::unique_ptr<pep::Solver> solver_;
};

// The two sides of the one bound of a program, if every assumption is certain.
class BoundSides final : public Observer<Real> {
 public:
  bool compare(const Sides<Real>& compared) override {
    if (!certainly(compared.applies())) return false;
    if (compared.check.bound) sides = {*compared.smaller, *compared.larger};
    return true;
  }

  std::optional<std::pair<Real, Real>> sides;
};

// A trial stops at the precision that decides it, and a tiny ratio needs more.
std::optional<std::pair<Real, Real>> sides_on(const WorstCase& worst, const Instance& instance) {
  const pep::EstimationProblem& estimation = worst.estimation;
  // Bounds the exact arithmetic, since many functions are tried and an enclosure of the sides will do.
  constexpr long kExactWork = 1000000;
  const Precision precision(std::max(estimation.bits, kAdmissionBits), kExactWork);
  const auto admitted = admit(estimation.claim(), instance);
  const auto* binding = std::get_if<Binding>(&admitted);
  if (binding == nullptr) return std::nullopt;
  const auto program = worst.problem->program(binding->structure);
  require_start_kept(*worst.problem, instance, *binding);
  const Inputs<Real> inputs = make_inputs<Real>(instance, *binding);
  BoundSides observer;
  Machine<Real>(*program, instance.dimension).run({&inputs}, observer);
  return observer.sides;
}

WorstCase enclose(pep::EstimationProblem estimation, const WorstOptions& options) {
  WorstCase result;
  result.estimation = std::move(estimation);
  result.problem = std::make_shared<const Problem>(result.estimation.claim());
  const Precision precision(result.estimation.bits);
  for (const pep::Goal<Real>& goal : result.estimation.goals) {
    if (auto proof = GoalSearch(result, goal, options).run()) result.proofs.push_back(std::move(*proof));
  }
  if (result.proofs.size() < result.estimation.goals.size() ||
      !Shown(result.proofs).covers(result.estimation.goals))
    result.proofs.clear();
  result.require_consistent();
  return result;
}

bool has_roots(const pep::Goal<Real>& goal) {
  bool found = false;
  const auto look = [&](const Real& x) {
    found = found || x.has_roots();
    return x;
  };
  pep::transformed<Real>(goal, look, [&](const std::vector<Real>& v) {
    std::ranges::for_each(v, look);
    return v;
  });
  return found;
}

}  // namespace

std::optional<Rational> WorstCase::upper() const {
  const Shown shown(proofs);
  if (proofs.empty() || shown.slack != 0) return std::nullopt;
  return shown.factor;
}

Rational WorstCase::lower() const {
  return highest && highest->ratio ? *highest->ratio : Rational(violation ? 1 : 0);
}

bool WorstCase::is_sharp() const {
  const std::optional<Rational> top = upper();
  return top && pep::to_wide(Real(lower())) >= pep::to_wide(Real(*top)) * (1 - 2 * kSharp);
}

void WorstCase::require_consistent() const {
  const std::optional<Rational> top = upper();
  if (!top || (lower() <= *top && !(violation && *top <= 1))) return;
  throw InternalError(
      fmt::format("{}, bound {}: a certificate allows a ratio of at most {}, but a function {}",
                  estimation.claim().id(), estimation.bound + 1, to_string(*top),
                  lower() > *top ? "reaches " + to_string(lower()) : "violates the bound"));
}

void WorstCase::consider(Instance instance) {
  const auto sides = sides_on(*this, instance);
  if (!sides) return;
  const auto& [smaller, larger] = *sides;
  Reached reached{std::move(instance), std::nullopt};
  if (const auto ratio = to_rational(smaller / larger, Rounding::kDown);
      ratio && certainly(less(Real(0), larger)))
    reached.ratio = round_to_digits(*ratio, kRatioDigits, Rounding::kDown);
  const std::size_t dimension = reached.instance.dimension;
  if (certainly(less(larger, smaller)) && (!violation || dimension < violation->instance.dimension) &&
      run_trial(*problem, reached.instance).status == TrialResult::kViolated) {
    violation = reached;
  }
  if (!reached.ratio) return;
  const std::size_t before = highest ? highest->instance.dimension : dimension;
  const Rational toll = Rational(dimension == before ? 0 : dimension > before ? 1 : -1, kDimensionTollParts);
  if (!highest || *reached.ratio > lower() + toll * abs(lower())) highest = std::move(reached);
}

WorstCase worst_case(const Claim& claim, std::size_t bound, const WorstOptions& options) {
  pep::EstimationProblem estimation = pep::make_estimation_problem(claim, bound, options.max_unknowns);
  // A remainder that has to vanish exactly needs exact coefficients. With points it mostly has to.
  const auto with_exact_roots = [&, small = estimation.goals[0].vectors.size() <=
                                            kExactRootUnknowns]() -> std::optional<WorstCase> {
    if (!small) return std::nullopt;
    pep::EstimationProblem exact = pep::make_estimation_problem(claim, bound, options.max_unknowns, true);
    if (std::ranges::none_of(exact.goals, has_roots)) return std::nullopt;
    return enclose(std::move(exact), options);
  };
  if (auto exact = claim.points.empty() ? std::nullopt : with_exact_roots()) return std::move(*exact);
  WorstCase result = enclose(std::move(estimation), options);
  if (result.upper() || !claim.points.empty()) return result;
  std::optional<WorstCase> exact = with_exact_roots();
  return std::move(exact && exact->upper() ? *exact : result);
}

}  // namespace ratecheck
