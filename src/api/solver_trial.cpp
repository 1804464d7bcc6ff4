#include "api/solver_trial.hpp"

#include <fmt/core.h>

#include "api/rounding.hpp"
#include "api/standard.hpp"

namespace ratecheck {
namespace {

using CheckSet = std::set<std::pair<long, std::size_t>>;

// A few reruns account for most misses. But a solver's own rounding errors take few values, so a few often
// share one, and it takes many to show that a miss is real.
constexpr std::uint64_t kFirstReruns = 3, kConfirmingReruns = 32;

class SolverTrialRunner {
 public:
  SolverTrialRunner(const Problem& problem, const ExternalSolver& solver, Instance instance, Binding binding,
                    long last_k)
      : problem_(problem),
        solver_(solver),
        binding_(std::move(binding)),
        program_(problem.program(binding_.structure)),
        last_k_(last_k),
        steps_(steps_up_to(*program_, last_k)) {
    trial_.instance = std::move(instance);
    trial_.wanted = steps_.needed;
  }

  SolverTrial run(Misses misses) {
    SolverPath path = run_solver(0);
    trial_.reported = std::ssize(path.iterates);
    Instance& instance = trial_.instance;
    instance.supplied = std::move(path.iterates);
    const std::vector<Rational> last = instance.supplied.empty() ? instance.start : instance.supplied.back();
    instance.supplied.resize(static_cast<std::size_t>(trial_.wanted), last);

    if (hang_) return failed_with(*hang_);
    trial_.result = run_trial(problem_, instance, {last_k_, false, &trace_});
    if (trial_.result.status == TrialResult::kAssumedAway) return std::move(trial_);
    if (trial_.result.status == TrialResult::kViolated) weigh_violations(misses);
    if (hang_) return failed_with(*hang_);
    if (trial_.outcome == SolverOutcome::kRefuted) return std::move(trial_);
    const bool has_all_it_needs = steps_.needed < steps_.wanted && trial_.reported >= steps_.needed;
    if (path.fault && !has_all_it_needs) return failed_with(*path.fault);
    note_stray_fault(path, "past the steps that a run needed");
    // Standing still meets a bound such as f(x[k+1]) <= f(x[k]), but checks nothing.
    if (trial_.reported == 0 && trial_.wanted > 0 && !starts_at_rest())
      return failed_with({SolverOutcome::kStoppedEarly, ""});
    return std::move(trial_);
  }

 private:
  SolverPath run_solver(std::uint64_t noise) {
    if (hang_) return {};
    SolverPath path = solver_.run(problem_.claim(), trial_.instance, binding_, steps_, noise);
    if (path.fault && path.fault->outcome == SolverOutcome::kTimedOut) {
      hang_ = path.fault;
      trial_.reported = std::ssize(path.iterates);
    }
    return path;
  }

  void note_stray_fault(const SolverPath& path, std::string_view when) {
    if (path.fault && path.fault->is_breakdown() && trial_.stray_fault.empty())
      trial_.stray_fault = fmt::format("the solver {} {}: {}", path.fault->verb(), when, path.fault->cause);
  }

  RoundingAllowance measure(std::uint64_t noisy_runs) {
    if (trial_.wanted == 0) return {};
    return measure_rounding(trial_.instance, solver_.bits, noisy_runs, [&](std::uint64_t noise) {
      SolverPath path = run_solver(noise);
      note_stray_fault(path,
                       noise == 0 ? "when a case was run again" : "in a rerun with rounding errors added");
      return path;
    });
  }

  bool starts_at_rest() const {
    const Inputs<Ball> inputs = make_inputs<Ball>(trial_.instance, {});
    std::vector<Ball> gradient(inputs.dimension);
    inputs.model.f->gradient(inputs.start, gradient);
    return contains_zero(norm<Ball>(gradient));
  }

  // At the first iterate that is missing.
  SolverTrial failed_with(const SolverFault& fault) {
    trial_.outcome = fault.outcome;
    trial_.cause = fault.cause;
    trial_.result.status = TrialResult::kViolated;
    trial_.result.first_violation = trial_.result.worst = Observation{HUGE_VAL, trial_.reported + 1, 0};
    return std::move(trial_);
  }

  CheckSet firm(const std::vector<double>& allowance) const {
    CheckSet found = firm_violations(*program_, trial_.instance, binding_, allowance);
    std::erase_if(found, [&](const auto& check) { return check.first > last_k_; });
    return found;
  }

  void weigh_violations(Misses misses) {
    const Precision precision(std::max(trial_.result.bits, kAdmissionBits));
    RoundingAllowance allowance = measure(kFirstReruns);
    CheckSet real = firm(allowance.amplified);
    if (!real.empty() && misses == Misses::kConfirmed) {
      allowance = measure(kConfirmingReruns);
      real = firm(allowance.amplified);
    }
    if (!real.empty() && trial_.reported < trial_.wanted) {
      std::fill(allowance.amplified.begin() + trial_.reported, allowance.amplified.end(), HUGE_VAL);
      CheckSet among_reported = firm(allowance.amplified);
      trial_.outcome = among_reported.empty() ? SolverOutcome::kStoppedEarly : SolverOutcome::kRefuted;
      if (!among_reported.empty()) real = std::move(among_reported);
    } else {
      trial_.outcome = real.empty() ? SolverOutcome::kHoldsToRounding : SolverOutcome::kRefuted;
    }
    if (real.empty()) doubt_rounding(allowance);
    keep_only(real);
    // A bound holds for either subgradient at a kink, but two runs that take different ones part for good.
    const Claim& claim = problem_.claim();
    if (trial_.outcome == SolverOutcome::kUndecided && allowance.jumps && is_comparison(claim) &&
        !claim.limit(kUpperCurvature)) {
      trial_.met_kink = true;
      trial_.result.status = TrialResult::kTie;
    }
  }

  void doubt_rounding(const RoundingAllowance& allowance) {
    const CheckSet unexplained = allowance.usual == allowance.amplified ? CheckSet() : firm(allowance.usual);
    if (!unexplained.empty()) {
      trial_.cause = fmt::format(
          "at k = {} the solver misses the bound, but it magnifies rounding errors enough to explain that",
          unexplained.begin()->first);
    } else if (compounds_allowance(*program_)) {
      trial_.cause = fmt::format(
          "at k = {} the solver misses a bound that runs a recurrence of its own, which hides how much of "
          "that is rounding",
          trial_.result.first_violation->k);
    }
    if (!trial_.cause.empty()) trial_.outcome = SolverOutcome::kUndecided;
  }

  void keep_only(const CheckSet& real) {
    TrialResult& result = trial_.result;
    result.first_violation.reset();
    result.worst.reset();
    for (const Trace::Row& row : trace_.rows) {
      const bool violated = row.finding == Finding::kViolated;
      if (violated && !real.contains({row.k, row.bound})) continue;
      const Observation seen{row.log_ratio, row.k, row.bound};
      if (violated && !result.first_violation) result.first_violation = seen;
      if (!result.worst || seen.log_ratio > result.worst->log_ratio) result.worst = seen;
    }
    result.status = result.first_violation ? TrialResult::kViolated : TrialResult::kHolds;
    if (!real.empty() && !result.first_violation)
      throw std::logic_error("two enclosures of one bound disagree");
  }

  const Problem& problem_;
  const ExternalSolver& solver_;
  Binding binding_;
  std::shared_ptr<const Program> program_;
  long last_k_;
  Steps steps_;
  std::optional<SolverFault> hang_;  // of any run; there is none after it
  SolverTrial trial_;
  Trace trace_;
};

}  // namespace

SolverTrial run_solver_trial(const Problem& problem, const ExternalSolver& solver, Instance instance,
                             long last_k, Misses misses) {
  const Precision precision(kAdmissionBits);
  instance.supplied.clear();
  auto admitted = admit(problem.claim(), instance);
  if (auto* binding = std::get_if<Binding>(&admitted))
    return SolverTrialRunner(problem, solver, std::move(instance), std::move(*binding), last_k).run(misses);
  SolverTrial refused;
  refused.result = run_trial(problem, instance);
  return refused;
}

}  // namespace ratecheck
