#include "check/sampling.hpp"

#include <fmt/core.h>

#include "search/campaign.hpp"
#include "threads/deadline.hpp"

namespace ratecheck {
namespace {

constexpr std::size_t kBatch = 512;
constexpr std::size_t kMaxDraws = 2000;  // for one trial
constexpr std::size_t kMaxTies = 20;

std::string_view advice_on_assumptions(const Claim& claim) {
  const auto has_equation = [&](const Expr& assumption) {
    return claim.leads_to(assumption, [](const Expr& e) { return e.op == Op::kEqual; });
  };
  return std::ranges::any_of(claim.assumptions, has_equation)
             ? "random inputs seldom meet an equation, so write it into the bound, as d/norm(d) for "
               "norm(d) == 1, or give ranges in [params] that fit it"
             : "give ranges in [params] that fit them";
}

std::string other_causes(const Claim& claim) {
  std::string causes;
  if (claim.uses(primitive::kUnit)) causes += "; unit(i) needs n >= i";
  if (claim.uses(primitive::kNoise)) causes += "; noise(r) needs r >= 0";
  if (claim.uses(primitive::kLineMin) && claim.is_system())
    causes += "; one term may have no minimum on a line";
  return causes;
}

// Draws inputs until one meets the assumptions, and decides it.
Sampling one_trial(const Sampler& sampler, const CaseTest& test, std::uint64_t seed, long last_k,
                   const std::function<bool()>& abandon) {
  Sampling trial;
  Tally& tally = trial.tally;
  for (std::size_t draw = 0; draw < kMaxDraws && tally.ties < kMaxTies; ++draw) {
    poll_deadline();
    if (abandon()) break;
    Case drawn = generate_case(sampler, child_seed(seed, draw));
    const auto* instance = std::get_if<Instance>(&drawn.decoded);
    TrialResult result = instance != nullptr ? test(*instance, {last_k}) : TrialResult();
    // Its assumptions may be met only later.
    const bool shortened = last_k != kNoLimit && result.status != TrialResult::kAssumedAway;
    if (last_k != kNoLimit && !shortened) result = test(*instance, {});
    if (instance == nullptr || result.status == TrialResult::kAssumedAway) {
      ++tally.discarded;
      continue;
    }
    switch (result.status) {
      case TrialResult::kTie: ++tally.ties; continue;
      case TrialResult::kRejected:
        tally.trouble = "a generated input was refused: " + result.rejection.cause;
        break;
      case TrialResult::kOutOfPrecision:
        tally.trouble =
            fmt::format("{} bits cannot tell the sides apart at k = {}", result.bits, result.trouble_k);
        break;
      case TrialResult::kUndefined:
        tally.trouble = fmt::format(
            "at k = {} a side has no value: a division by zero, a root or log of a negative number, or a "
            "point outside the domain{}",
            result.trouble_k, other_causes(sampler.problem().claim()));
        break;
      default:
        tally.append(tally_of(*instance, result));
        tally.shortened = shortened ? std::exchange(tally.complete, 0) : 0;
    }
    if (const std::string where =
            tally.trouble.empty() ? "" : parameter_text(sampler.problem().claim(), *instance);
        !where.empty()) {
      tally.trouble += " (" + where + ")";
    }
    if (tally.stopped) trial.failure = Failure{std::move(drawn), *result.first_violation, *result.worst};
    return trial;
  }
  tally.trouble = tally.ties >= kMaxTies
                      ? "the inputs sit on a jump (an if, a floor or a kink) that no precision resolves"
                      : fmt::format("{} inputs in a row fell outside the assumptions; {}", kMaxDraws,
                                    advice_on_assumptions(sampler.problem().claim()));
  tally.stopped = true;
  return trial;
}

}  // namespace

Tally tally_of(const Instance& instance, const TrialResult& result) {
  Tally tally;
  tally.trials = 1;
  tally.most_dimensions = instance.dimension;
  tally.complete = result.complete ? 1 : 0;
  tally.attained = result.attained ? 1 : 0;
  tally.exact = result.exact ? 1 : 0;
  tally.least_bits = tally.most_bits = result.bits;
  tally.last_decided_k = result.last_decided_k;
  for (std::size_t kind = 0; kind < Shortcut::kKinds; ++kind) {
    if (result.shortcuts[kind]) tally.shortcuts[std::string(kShortcuts[kind].key)] = 1;
  }
  tally.families[instance.family.empty() ? "numbers" : instance.family] = 1;
  if (result.worst) tally.worst = Witness{instance, *result.worst};
  tally.stopped = result.status == TrialResult::kViolated;
  return tally;
}

// A trial costs by the square of its steps, since each step also needs more digits. Steps that adapt lose
// digits faster, an exact line search also takes many gradients, and an equality is decided twice or exactly.
// The trials of a proved claim only check the proof from another side.
void shorten_long_runs(const Sampler& sampler, bool is_proved, SamplingOptions& options) {
  constexpr long kFewSteps = 25, kDearSteps = 16;
  constexpr double kAffordableLength = 3.5, kAffordableDearLength = 2.5;  // in lengths of a short trial
  constexpr double kRarestWholeRun = 50;
  const Claim& claim = sampler.problem().claim();
  if (!claim.first_step) return;
  const Extent extent = typical_extent(sampler);
  const bool is_dear =
      claim.uses(primitive::kLineMin) || std::ranges::count(claim.bounds, Op::kEqual, &Expr::op) > 0;
  const long steps = is_dear || is_proved ? kDearSteps : extent.adapts ? kFewSteps : kTrialSteps;
  options.short_last_k = extent.first_k + steps - 1;
  const double lengths =
      static_cast<double>(extent.last_k) / static_cast<double>(std::max(options.short_last_k, steps));
  options.whole_one_in = static_cast<std::size_t>(
      std::clamp(std::pow(lengths / (steps < kTrialSteps ? kAffordableDearLength : kAffordableLength), 2),
                 1.0, kRarestWholeRun));
}

Sampling sample(const Sampler& sampler, const CaseTest& test, const SamplingOptions& options,
                Workers& workers) {
  Sampling all;
  for (std::size_t first = options.first; first < options.end && !all.tally.stopped; first += kBatch) {
    std::vector<Sampling> batch(std::min(kBatch, options.end - first));
    std::atomic<std::size_t> first_stop = batch.size();
    // Only a trial that beats all before it keeps its function, so that large ones do not pile up.
    std::mutex mutex;
    std::optional<std::size_t> leader;
    workers.for_each(batch.size(), [&](std::size_t i) {
      if (i > first_stop) return;
      Sampling trial;
      const long last_k = (first + i) % options.whole_one_in == 0 ? kNoLimit : options.short_last_k;
      const auto is_needless = [&] { return i > first_stop; };
      if (!within_deadline([&] {
            trial = one_trial(sampler, test, child_seed(options.seed, first + i), last_k, is_needless);
          }))
        trial.tally = Tally::out_of_time();
      if (trial.tally.stopped) lower_to(first_stop, i);
      options.on_progress(1);
      const std::lock_guard lock(mutex);
      std::optional<Witness>& worst = trial.tally.worst;
      const bool beats = worst && (!leader || worst->at.log_ratio > batch[*leader].tally.worst->at.log_ratio);
      if (worst && !beats && *leader < i) worst.reset();
      if (beats) leader = i;
      batch[i] = std::move(trial);
    });
    for (Sampling& trial : batch) {
      // A violation outranks an earlier trial that ran out of time.
      if (trial.failure && !all.failure && (!all.tally.stopped || deadline_has_passed()))
        all.failure = std::move(trial.failure);
      all.tally.append(trial.tally);
    }
  }
  return all;
}

}  // namespace ratecheck
