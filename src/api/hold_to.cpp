// Trials of a user's solver, the search, the shrinking of a failure, and the result in words.

#include <fmt/core.h>

#include "api/solver_search.hpp"
#include "api/solver_trial.hpp"
#include "api/standard.hpp"
#include "check/results_file.hpp"
#include "check/sampling.hpp"
#include "report/report.hpp"
#include "text/utf8.hpp"

namespace ratecheck {
namespace {

constexpr std::size_t kSolverShrinkBudget = 400;
constexpr std::size_t kUnshrunkLines = 2;  // the parameters and the start
constexpr long kEveryStep = std::numeric_limits<long>::max();

std::string failure_text(const Claim& claim, const SolverTrial& trial) {
  const Observation& at = *trial.result.first_violation;
  const std::string bound = to_string(claim.bounds[at.bound]);
  switch (trial.outcome) {
    case SolverOutcome::kThrew:
      return fmt::format("the solver threw after {} iterates: {}", trial.reported, trial.cause);
    case SolverOutcome::kCrashed:
      return fmt::format("the solver crashed after {} iterates: {}", trial.reported, trial.cause);
    case SolverOutcome::kTimedOut:
      return fmt::format("the solver timed out after {} iterates: {}", trial.reported, trial.cause);
    case SolverOutcome::kBadIterate: return fmt::format("the solver's x[{}] {}", at.k, trial.cause);
    case SolverOutcome::kStoppedEarly:
      if (trial.reported == 0)
        return fmt::format("the solver reported none of the {} iterates", trial.wanted);
      return fmt::format("the solver stopped after {} of {} iterates, and staying there fails at k = {}: {}",
                         trial.reported, trial.wanted, at.k, bound);
    default: break;
  }
  const std::string ratio =
      claim.bounds[at.bound].op == Op::kEqual ? "" : ", with ratio " + ratio_text(at.log_ratio);
  return fmt::format("refuted at k = {}{}, which is more than rounding: {}", at.k, ratio, bound);
}

std::string iterate_line(const std::string& name, const Instance& instance, const std::vector<Ball>& point) {
  std::string text;
  for (std::size_t i = 0; i < point.size(); ++i)
    text += (i == 0 ? "" : ", ") + to_string(point[i] + to_ball(instance.objective->placement.centre[i]), 12);
  return fmt::format("{} = ({})", name, text);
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
    if (saved_.tally.worst && !found.failure)
      saved_.tally.worst->instance = trial_on(saved_.tally.worst->instance).instance;
    const bool sampled = found.failure.has_value();
    if (!sampled && saved_.verdict() == Verdict::kHolds) found.failure = climb();
    found.failure ? explain_failure(std::move(*found.failure), sampled ? "sampling" : "the search")
                  : explain_trials();
    result_.summary = problem_.claim().id() + ": " + result_.summary;
    result_.trials = saved_.tally.trials;
    if (saved_.worst() != nullptr) result_.worst_ratio = std::exp(saved_.worst()->at.log_ratio);
    if (!options_.out.empty()) write_reports();
    return result_;
  }

 private:
  SolverTrial trial_on(const Instance& instance, long last_k = kEveryStep) {
    SolverTrial trial = run_solver_trial(problem_, solver_, instance, last_k);
    has_hung_ = has_hung_ || trial.outcome == SolverOutcome::kTimedOut;
    return trial;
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
    if (trial.outcome == SolverOutcome::kUndecided && doubt_.empty())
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
    if (result_.candidates > 0)
      result_.summary += fmt::format("; a search of {} more cases found no failure", result_.candidates);
    for (const std::string& note : shortcut_notes(saved_)) result_.summary += "; " + note;
  }

  // A solver may be random, so the failing run is kept rather than repeated. Shrinking ends at a hang, since
  // each costs the whole time limit.
  SolverTrial simplest_failure(Failure failure) {
    std::vector<SolverTrial> kept = {first_failure_};
    const auto same_kind = [&](const Instance& instance, const TrialOptions& trial_options) {
      if (has_hung_) return TrialResult();
      SolverTrial trial = trial_on(instance, trial_options.last_k);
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

  // Reports show all the iterates, if the solver fails in the same way again.
  SolverTrial run_to_the_end(SolverTrial trial) {
    if (has_hung_) return trial;
    SolverTrial whole = trial_on(trial.instance);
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
    if (saved_.refutation) std::ranges::move(iterate_lines(simplest), std::back_inserter(lines));
    for (const std::string& line : lines) result_.summary += "\n  " + shorten(line, 200);
  }

  std::vector<std::string> iterate_lines(const SolverTrial& trial) const {
    const Precision precision(kAdmissionBits);
    const Instance& instance = trial.instance;
    const long k = result_.k;
    if (k < 1 || k > trial.reported) return {};
    const auto supplied = [&](long index) {
      return convert_all<Ball>(instance.supplied[static_cast<std::size_t>(index - 1)]);
    };
    std::vector<std::string> lines = {
        iterate_line(fmt::format("the solver's x[{}]", k), instance, supplied(k))};
    Trace trace;
    if (problem_.claim().source.supplied != "x") run_trial(problem_, instance, {k, false, &trace});
    if (trace.iterates.contains(k))
      lines.push_back(iterate_line(fmt::format("the reference's x[{}]", k), instance, trace.iterates[k]));
    if (convert_all<double>(supplied(1)) == convert_all<double>(instance.start))
      lines.emplace_back("the first iterate is the start; report x[1], x[2], ... and leave out x[0]");
    if (trial.reported > 1 &&
        std::ranges::count(instance.supplied, instance.supplied[0]) == std::ssize(instance.supplied))
      lines.emplace_back("all iterates are the same; if the solver collects them, it has to collect copies");
    return lines;
  }

  void write_reports() const {
    RunResults run{options_.seed, options_.trials, options_.restarts, false, {}, {}, {saved_}};
    const std::filesystem::path folder = options_.out;
    OutputFiles files;
    add_report_files(run, folder, files, 1);
    files.add(folder / "results.json", results_text(run));
    files.add(folder / "junit.xml", junit_text(run));
    files.commit();
  }

  Problem problem_;
  Sampler sampler_;
  ExternalSolver solver_;
  const SolverOptions& options_;
  bool asks_for_iterates_ = false;
  bool has_hung_ = false;
  std::string doubt_;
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
