// Trials of a user's solver, the search, the shrinking of a failure, and the result in words.

#include <fmt/core.h>

#include "api/solver_search.hpp"
#include "api/solver_trial.hpp"
#include "api/solver_words.hpp"
#include "api/standard.hpp"
#include "check/results_file.hpp"
#include "check/sampling.hpp"
#include "report/report.hpp"
#include "saved/counterexample.hpp"
#include "text/utf8.hpp"

namespace ratecheck {
namespace {

constexpr std::size_t kSolverShrinkBudget = 400;
constexpr std::size_t kUnshrunkLines = 2;  // the parameters and the start
constexpr long kEveryStep = std::numeric_limits<long>::max();

// As after the one step of Newton's method on a quadratic.
bool ends_at_minimiser(const Instance& instance) {
  constexpr double kHalfTheDigits = 1e-8;
  const auto length = [](const std::vector<Rational>& point) {
    return norm<double>(convert_all<double>(point));
  };
  return length(instance.supplied.back()) <=
         kHalfTheDigits * (length(instance.start) + length(absolute_point(instance, instance.start)));
}

class SolverCheck {
 public:
  SolverCheck(Claim claim, ExternalSolver solver, const SolverOptions& options)
      : problem_(std::move(claim)), sampler_(problem_), solver_(std::move(solver)), options_(options) {
    saved_.claim = std::make_shared<const Claim>(problem_.claim());
  }

  SolverResult run() {
    Workers one_thread(1);
    SamplingOptions sampling;
    sampling.seed = options_.seed;
    sampling.end = options_.trials;
    const auto test = [this](const Instance& instance, const TrialOptions&) {
      return counted_trial(instance);
    };
    Sampling found = sample(sampler_, test, sampling, one_thread);
    if (!asks_for_iterates_ && found.tally.trials > 0)
      throw InputError(problem_.claim().id() + " does not bound the iterates x[1], x[2], ... of one method");
    saved_.tally = std::move(found.tally);
    if (saved_.tally.trouble.empty()) saved_.tally.trouble = doubt_;
    if (saved_.tally.worst && !found.failure) add_iterates(saved_.tally.worst->instance);
    const bool sampled = found.failure.has_value();
    if (!sampled && saved_.verdict() == Verdict::kHolds) found.failure = climb();
    if (!found.failure) withhold_pass();
    found.failure ? explain_failure(std::move(*found.failure), sampled ? "sampling" : "the search")
                  : explain_trials();
    result_.summary = problem_.claim().id() + ": " + result_.summary;
    result_.trials = saved_.tally.trials;
    if (saved_.worst() != nullptr) result_.worst_ratio = std::exp(saved_.worst()->at.log_ratio);
    if (!options_.out.empty()) write_reports();
    return result_;
  }

 private:
  SolverTrial trial_on(const Instance& instance, long last_k = kEveryStep,
                       Misses misses = Misses::kConfirmed) {
    SolverTrial trial = run_solver_trial(problem_, solver_, instance, last_k, misses);
    has_hung_ = has_hung_ || trial.outcome == SolverOutcome::kTimedOut;
    if (stray_fault_.empty()) stray_fault_ = trial.stray_fault;
    return trial;
  }

  // For the reports.
  void add_iterates(Instance& instance) {
    SolverTrial again = trial_on(instance);
    if (again.result.status == TrialResult::kViolated)
      saved_.tally.trouble =
          "a case passed, but when it was run again, " + failure_text(problem_.claim(), again);
    instance = std::move(again.instance);
  }

  void withhold_pass() {
    if (!stray_fault_.empty()) {
      saved_.tally.trouble = stray_fault_;
    } else if (stopped_short_at_first_ && !went_past_first_ && saved_.verdict() == Verdict::kHolds) {
      saved_.tally.trouble =
          "the solver never reported more than one iterate; report each of x[1], x[2], ..., and not just the "
          "last";
    }
  }

  std::optional<Failure> climb() {
    const auto test = [this](const Instance& instance, long last_k) {
      SolverTrial trial = trial_on(instance, last_k);
      if (trial.result.status == TrialResult::kViolated) first_failure_ = trial;
      return trial;
    };
    SearchResult found = search_solver(sampler_, solver_, test, {options_.seed, options_.restarts});
    result_.candidates = found.candidates;
    if (found.candidates > 0) {
      FollowUp& follow_up = saved_.follow_up.emplace();
      follow_up.candidates = found.candidates;
      follow_up.best = std::move(found.best);
      follow_up.trouble = std::move(found.trouble);
    }
    return std::move(found.failure);
  }

  TrialResult counted_trial(const Instance& instance) {
    SolverTrial trial = trial_on(instance);
    asks_for_iterates_ = asks_for_iterates_ || trial.wanted > 0;
    if (trial.outcome == SolverOutcome::kHoldsToRounding) ++result_.trials_at_rounding;
    if (trial.result.status == TrialResult::kHolds && trial.reported < trial.wanted)
      ++result_.trials_stopped_early;
    went_past_first_ = went_past_first_ || trial.reported > 1;
    if (trial.reported == 1 && trial.wanted > 1 && !ends_at_minimiser(trial.instance))
      stopped_short_at_first_ = true;
    if (trial.met_kink) ++cases_at_kinks_;
    if (trial.outcome == SolverOutcome::kUndecided && !trial.met_kink && doubt_.empty())
      doubt_ = fmt::format("{} ({})", trial.cause, parameter_text(problem_.claim(), instance));
    TrialResult result = trial.result;
    if (result.status == TrialResult::kViolated) first_failure_ = std::move(trial);
    return result;
  }

  void explain_trials() {
    result_.summary = verdict_text(saved_);
    if (saved_.verdict() != Verdict::kHolds) return;
    result_.outcome =
        result_.trials_at_rounding > 0 ? SolverOutcome::kHoldsToRounding : SolverOutcome::kHolds;
    if (result_.trials_at_rounding > 0)
      result_.summary += fmt::format(", {} of them up to rounding", result_.trials_at_rounding);
    if (result_.trials_stopped_early > 0)
      result_.summary +=
          fmt::format("; in {} the solver stopped early, to no harm", result_.trials_stopped_early);
    if (cases_at_kinks_ > 0)
      result_.summary +=
          fmt::format("; it skipped {} in which rounding picks the side of a kink", cases_at_kinks_);
    if (result_.candidates > 0)
      result_.summary += fmt::format("; a search of {} more cases found no failure", result_.candidates);
    for (const std::string& note : shortcut_notes(saved_)) result_.summary += "; " + note;
    if (const std::string note = derived_sequences_text(problem_.claim()); !note.empty())
      result_.summary += "; " + note;
  }

  // A solver may be random, so the failing run is kept rather than repeated. Shrinking ends at a hang, since
  // each costs the whole time limit.
  SolverTrial shrunk(Failure failure, Misses misses) {
    std::vector<SolverTrial> kept = {first_failure_};
    const auto same_kind = [&](const Instance& instance, const TrialOptions& trial_options) {
      if (has_hung_) return TrialResult();
      SolverTrial trial = trial_on(instance, trial_options.last_k, misses);
      if (trial.outcome != first_failure_.outcome) return TrialResult();
      return kept.emplace_back(std::move(trial)).result;
    };
    const Failure simplest = shrink(sampler_, std::move(failure), same_kind, kSolverShrinkBudget);
    const std::vector<std::string> wanted = case_lines(problem_.claim(), simplest.instance());
    const auto found = std::find_if(kept.rbegin(), kept.rend(), [&](const SolverTrial& trial) {
      return trial.instance.start == simplest.instance().start &&
             trial.result.first_violation->k == simplest.first.k &&
             case_lines(problem_.claim(), trial.instance) == wanted;
    });
    return found == kept.rend() ? first_failure_ : *found;
  }

  // Confirming each step of the way is slow, and is needed only if the way ends at a rounding error.
  SolverTrial simplest_failure(Failure failure) {
    SolverTrial simplest = shrunk(failure, Misses::kUnconfirmed);
    if (simplest.outcome != SolverOutcome::kRefuted && simplest.outcome != SolverOutcome::kStoppedEarly)
      return simplest;
    if (has_hung_) return first_failure_;
    SolverTrial confirmed = trial_on(simplest.instance, simplest.result.first_violation->k);
    if (confirmed.outcome == simplest.outcome) return confirmed;
    return shrunk(std::move(failure), Misses::kConfirmed);
  }

  // Reports show all the iterates, if the solver fails in the same way again.
  SolverTrial run_to_the_end(SolverTrial trial) {
    if (has_hung_) return trial;
    SolverTrial whole = trial_on(trial.instance, kEveryStep, Misses::kUnconfirmed);
    if (whole.outcome != trial.outcome || whole.result.first_violation->k != trial.result.first_violation->k)
      return trial;
    return whole;
  }

  void explain_failure(Failure failure, const std::string& found_by) {
    const SolverTrial simplest = run_to_the_end(simplest_failure(std::move(failure)));
    const Instance& instance = simplest.instance;
    result_.outcome = simplest.outcome;
    result_.k = simplest.result.first_violation->k;
    result_.start = convert_all<double>(absolute_point(instance, instance.start));
    result_.summary = failure_text(problem_.claim(), simplest);
    if (simplest.outcome == SolverOutcome::kRefuted) {
      saved_.refutation = {{instance, *simplest.result.first_violation},
                           {first_failure_.instance, *first_failure_.result.worst},
                           found_by};
    } else {
      // A fault is never a refutation of the bound, and has no ratio.
      saved_.tally.trouble = result_.summary;
      saved_.tally.worst.reset();
      saved_.follow_up.reset();
    }
    std::vector<std::string> lines = case_lines(problem_.claim(), instance);
    // Such a case is not shrunk, and its function may fill a screen.
    if (simplest.outcome == SolverOutcome::kTimedOut) lines.resize(std::min(lines.size(), kUnshrunkLines));
    if (saved_.refutation) std::ranges::move(iterate_lines(problem_, simplest), std::back_inserter(lines));
    if (saved_.refutation || simplest.outcome == SolverOutcome::kStoppedEarly) {
      const Claim& claim = problem_.claim();
      if (is_comparison(claim)) std::ranges::move(reference_lines(claim), std::back_inserter(lines));
      if (std::string note = derived_sequences_text(claim); !note.empty()) lines.push_back(std::move(note));
    }
    for (const std::string& line : lines) result_.summary += "\n  " + shorten(line, 200);
  }

  void write_reports() const {
    RunResults run{options_.seed, options_.trials, options_.restarts, false, {}, {}, {saved_}};
    const std::filesystem::path folder = options_.out;
    OutputFiles files;
    add_report_files(run, folder, files, 1);
    files.add(folder / "results.json", results_text(run));
    files.add(folder / "junit.xml", junit_text(run));
    const std::filesystem::path earlier = folder / counterexample_names({problem_.claim().id()})[0];
    files.remove(earlier);
    files.remove(worst_case_path(earlier));
    files.commit();
  }

  Problem problem_;
  Sampler sampler_;
  ExternalSolver solver_;
  const SolverOptions& options_;
  bool asks_for_iterates_ = false;
  bool has_hung_ = false;
  bool stopped_short_at_first_ = false;
  bool went_past_first_ = false;
  std::size_t cases_at_kinks_ = 0;
  std::string doubt_;
  std::string stray_fault_;
  SolverTrial first_failure_;
  ClaimResult saved_;
  SolverResult result_;
};

}  // namespace

template <class Scalar>
SolverResult detail::hold_to(const Standard& standard, const SolverRun<Scalar>& solver,
                             const SolverOptions& options) {
  Claim claim = claim_for_solver(standard, options);
  if (claim.is_system())
    throw InputError(claim.id() +
                     " has a problem under 'given', and a solver's oracle is only for a 'class'");
  if (!claim.has_function() || claim.is_random || !claim.choices.empty() ||
      claim.function_class.has(kUnimodal) || claim.is_span())
    throw InputError(claim.id() + " does not bound the iterates x[1], x[2], ... of one method");
  return SolverCheck(std::move(claim), external_solver(solver), options).run();
}

template SolverResult detail::hold_to(const Standard&, const SolverRun<double>&, const SolverOptions&);
template SolverResult detail::hold_to(const Standard&, const SolverRun<Precise>&, const SolverOptions&);

}  // namespace ratecheck
