#include "check/check.hpp"

#include <chrono>

#include <fmt/core.h>

#include "check/proof_stage.hpp"
#include "check/race.hpp"
#include "check/sampling.hpp"
#include "threads/deadline.hpp"

namespace ratecheck {
namespace {

// Separate streams of randomness within a run.
enum Stream : std::uint64_t { kTrialStream, kSearchStream, kShrinkStream, kRaceStream, kQuickStream };

// A claim's stages: saved counterexamples, a quick search, a full proof, trials, the search, and worst cases.
class ClaimCheck {
 public:
  ClaimCheck(CheckTask task, const CheckOptions& options)
      : options_(options),
        saved_(std::move(task.saved)),
        problem_(std::move(task.claim)),
        family_(std::move(task.family)) {
    result_.problem = task.facts;
    result_.claim = std::make_shared<const Claim>(problem_.claim());
    const Deadline deadline(options.time_limit);
    within_deadline([&] { sampler_.emplace(problem_, population()); });
    result_.seconds_left = Deadline::seconds_left();
  }

  ClaimResult run(bool follows_up, Workers& workers) {
    const Deadline deadline(result_.seconds_left);
    std::optional<Refutation> known;
    const auto try_cheap_cases = [&] {
      known = replay_saved();
      look_quickly(workers);
    };
    if (!sampler_ || !within_deadline(try_cheap_cases)) {
      result_.tally = Tally::out_of_time();
    } else if (!result_.refutation) {
      try_full_proof();
      run_trials(workers);
    }
    if (!result_.refutation && follows_up) follow_up(workers);
    result_.seconds_left = Deadline::seconds_left();
    result_.replayed = known.has_value();
    // The run goes on after a saved counterexample, so that its results do not depend on earlier runs
    // unless those know better.
    const auto size = [](const Refutation& refutation) {
      return std::pair(refutation.simplest.instance.dimension, refutation.simplest.at.k);
    };
    if (known && (!result_.refutation || size(*known) < size(*result_.refutation)))
      result_.refutation = known;
    require_no_proof_of_refuted();
    return std::move(result_);
  }

 private:
  Population population() const {
    Population inputs = population_for(problem_.claim());
    if (family_) inputs.families = {family_.get()};
    return inputs;
  }

  // A proof that fixes no parameter covers every counterexample at its k.
  void require_no_proof_of_refuted() const {
    if (result_.refutation && is_proved())
      throw InternalError(problem_.claim().id() + " is both proved in full and refuted");
    if (!result_.refutation || !result_.follow_up || !result_.follow_up->proof ||
        !problem_.claim().first_step)
      return;
    const Observation& at = result_.refutation->simplest.at;
    for (const Proof::Point& point : result_.follow_up->proof->points) {
      if (point.parameters.empty() && point.bound == at.bound && point.k == at.k && point.upper <= 1)
        throw InternalError(
            fmt::format("{} is both proved and refuted at k = {}", problem_.claim().id(), at.k));
    }
  }

  SearchOptions search_options(Stream stream) const {
    return {child_seed(options_.seed, stream), options_.restarts};
  }

  std::optional<Refutation> replay_saved() const {
    for (const Instance& instance : saved_) {
      try {
        const TrialResult trial = run_trial(problem_, instance);
        if (trial.status == TrialResult::kViolated)
          return Refutation{{instance, *trial.first_violation}, {instance, *trial.worst}, "an earlier run"};
      } catch (const InputError&) {
        continue;  // The claim has changed, and now needs an operation that the saved function lacks.
      }
    }
    return std::nullopt;
  }

  // A user's function, and one that the claim names, stay as they are.
  void round_refutation() {
    Witness& simplest = result_.refutation.value().simplest;
    if (!family_ && problem_.claim().function_name.empty())
      simplest = round_counterexample(problem_, simplest);
    if (simplest.at.log_ratio > result_.refutation->worst.at.log_ratio) result_.refutation->worst = simplest;
  }

  void refute(const Sampler& sampler, Failure failure, const std::string& found_by, Workers& workers) {
    result_.refutation =
        shrink_counterexample(sampler, std::move(failure), search_options(kShrinkStream), workers);
    result_.refutation->found_by = found_by;
    round_refutation();
  }

  // The trial that confirms its counterexample is the only one.
  void look_quickly(Workers& workers) {
    SearchResult found = quick_search(sampler_.value(), search_options(kQuickStream), workers);
    if (!found.failure) return;
    const Instance& instance = found.failure->instance();
    result_.tally =
        tally_of(instance, run_trial(problem_, instance, {found.failure->first.k, true, nullptr}));
    refute(*found.sampler, std::move(*found.failure), "the search", workers);
  }

  bool is_proved() const { return full_proof_ && full_proof_->proved(); }

  // Every shard does this, since the length of the trials depends on it.
  void try_full_proof() {
    if (!options_.proofs || !options_.full_proofs || family_) return;
    constexpr double kShareOfTime = 0.25;  // the verdict rests on what follows
    const Deadline deadline(Deadline::seconds_left() * kShareOfTime);
    within_deadline([&] { full_proof_ = induction::prove_in_check(problem_.claim()); });
  }

  void run_trials(Workers& workers) {
    const Shard& shard = options_.shard;
    SamplingOptions sampling_options{child_seed(options_.seed, kTrialStream),
                                     options_.trials * (shard.index - 1) / shard.count,
                                     options_.trials * shard.index / shard.count,
                                     [this](std::size_t trials) { options_.on_progress(trials, 0); }};
    within_deadline([&] { shorten_long_runs(*sampler_, is_proved(), sampling_options); });
    Sampling sampling = sample(*sampler_, trial_test(problem_), sampling_options, workers);
    result_.tally = std::move(sampling.tally);
    if (sampling.failure) refute(*sampler_, std::move(*sampling.failure), "sampling", workers);
  }

  // A proved claim has no counterexample to be found, but `tight` also asks for a case near the bound.
  SearchResult search_near_bound(Workers& workers) const {
    constexpr std::size_t kFirstTryOneIn = 8;  // of the restarts, which attain most tight bounds
    SearchOptions few = search_options(kSearchStream);
    few.restarts /= kFirstTryOneIn;
    SearchResult found = search(sampler_.value(), few, workers);
    if (found.failure || (found.best && found.best->at.log_ratio >= 0)) return found;
    return tight_search(sampler_.value(), search_options(kSearchStream), workers);
  }

  void search_and_race(FollowUp& follow_up, Workers& workers) {
    if (is_proved() && !problem_.claim().tight) return;
    poll_deadline();
    SearchResult found = is_proved() ? search_near_bound(workers)
                                     : (family_ ? search : wide_search)(
                                           sampler_.value(), search_options(kSearchStream), workers);
    follow_up.candidates = found.candidates;
    follow_up.best = std::move(found.best);
    follow_up.coverage = found.coverage;
    follow_up.trouble = found.trouble;
    if (found.failure) return refute(*found.sampler, std::move(*found.failure), "the search", workers);
    if (problem_.claim().is_span())
      race_methods(problem_.claim(), child_seed(options_.seed, kRaceStream), workers, follow_up);
  }

  void follow_up(Workers& workers) {
    FollowUp& follow_up = result_.follow_up.emplace();
    follow_up.full_proof = full_proof_;
    if (!within_deadline([&] { search_and_race(follow_up, workers); }))
      follow_up.trouble = OutOfTime().what();
    if (!result_.refutation && follow_up.trouble.empty() && options_.proofs && !family_) {
      const bool seems_loose = problem_.claim().tight && !result_.is_near_bound();
      const Doubt doubt = is_proved() ? (seems_loose ? Doubt::kOfTightnessAlone : Doubt::kNone)
                                      : (seems_loose ? Doubt::kOfTightness : Doubt::kOfTruth);
      follow_up.proof = prove(problem_.claim(), doubt,
                              [&](const Instance& instance) { return offer(instance, follow_up); });
      if (result_.refutation) round_refutation();
    }
    if (result_.refutation) follow_up.full_proof.reset();
  }

  // Returns whether the case refutes the claim.
  bool offer(const Instance& instance, FollowUp& follow_up) {
    const TrialResult trial = run_trial(problem_, instance);
    if (trial.status == TrialResult::kHolds &&
        (!follow_up.best || trial.worst->log_ratio > follow_up.best->at.log_ratio))
      follow_up.best = Witness{instance, *trial.worst};
    if (trial.status == TrialResult::kViolated && !result_.refutation)
      result_.refutation = Refutation{{instance, *trial.first_violation}, {}, "a worst-case program"};
    if (trial.status == TrialResult::kViolated &&
        trial.worst->log_ratio > result_.refutation->worst.at.log_ratio)
      result_.refutation->worst = {instance, *trial.worst};
    return result_.refutation.has_value();
  }

  const CheckOptions& options_;
  std::vector<Instance> saved_;
  Problem problem_;
  std::shared_ptr<const Family> family_;
  std::optional<Sampler> sampler_;  // empty if time ran out while it was made
  std::optional<induction::Attempt> full_proof_;
  ClaimResult result_;
};

}  // namespace

RunResults check_claims(std::vector<CheckTask> tasks, const CheckOptions& options) {
  Workers workers(options.jobs);
  std::vector<std::unique_ptr<ClaimCheck>> checks(tasks.size());
  workers.for_each(tasks.size(), [&](std::size_t i) {
    checks[i] = std::make_unique<ClaimCheck>(std::move(tasks[i]), options);
  });
  RunResults run{options.seed,
                 options.trials,
                 options.restarts,
                 options.proofs,
                 {},
                 options.shard,
                 std::vector<ClaimResult>(tasks.size())};
  workers.for_each(tasks.size(), [&](std::size_t i) {
    run.claims[i] = checks[i]->run(i % options.shard.count + 1 == options.shard.index, workers);
    checks[i].reset();
    options.on_progress(0, 1);
  });
  return run;
}

ClaimResult check_claim(Claim claim, const CheckOptions& options) {
  std::vector<CheckTask> tasks(1);
  tasks[0].claim = std::move(claim);
  return std::move(check_claims(std::move(tasks), options).claims[0]);
}

}  // namespace ratecheck
