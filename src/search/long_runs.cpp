// The search at steps far past those of the trials.

#include "search/stages.hpp"

namespace ratecheck {
namespace {

constexpr std::size_t kLongRunsOneIn =
    24;  // of the restarts, beside the climbs that go on from known summits
// Each long run is this many times as long as the one before. Two are always made, since a slow divergence
// hides below other cases at first. Later ones are made while the ratio rises.
constexpr long kLengthening = 4, kRunsAlwaysMade = 2;
constexpr long kLongestRun = 12800;  // a trial of this length takes seconds
// Trials at steps that double cannot see: each takes up to a second, and goes a little past the step
// foreseen.
constexpr double kLongestBlindRun = 6400, kStepAllowance = 1.2;
constexpr int kMostBlindTrials = 4;
constexpr std::size_t kMostRunWork = 400000;  // instructions; unrolling them takes a fifth of a second
// Instructions times generations, for one climb of a long run. Steps that adapt run one lane at a time.
constexpr std::size_t kLongRunWork = 300000, kAdaptiveCost = 8, kLeastGenerations = 2;

}  // namespace

void Search::long_runs() {
  const auto goes_on = [](const Definition& definition) {
    return definition.structural && definition.syntax.is_endless();
  };
  if (claim_.is_random || (!claim_.steps_go_on && std::ranges::none_of(claim_.definitions, goes_on))) return;
  Extent extent = main_.extent();
  Extent shorter = typical_extent(sampler_.with({.last_k = std::max(extent.last_k / kLengthening, 1L)}));
  std::vector<Genome> warm = main_.summits();
  double before = 0;
  long last_k = std::max(extent.last_k, kTrialSteps) * kLengthening;
  for (long run = 1; last_k <= kLongestRun; ++run, last_k *= kLengthening) {
    // A sum over the steps so far may make the work grow faster than they do.
    if (shorter.last_k > 0 &&
        extent.work * std::max<std::size_t>(extent.work / shorter.work, kLengthening) > kMostRunWork)
      return;
    const Sampler sampler = sampler_.with({.last_k = last_k});
    Campaign campaign = campaign_for(sampler);
    const std::size_t generations =
        std::clamp(kLongRunWork / (campaign.extent().work * (extent.adapts ? kAdaptiveCost : 1)),
                   kLeastGenerations, kWarmGenerations);
    // A horizon that the bound's index does not follow has no late steps to look at.
    const Window late{campaign.extent().last_k > extent.last_k ? last_k / kLengthening : 0, kNoLimit};
    if (finds(campaign, sampler,
              {.climbs = warm.size() + one_in(kLongRunsOneIn),
               .dimension_offset = 0,
               .warm = warm,
               .window = late,
               .generations = generations,
               .later_generations = generations / 3}))
      return stop_soon_after_failure();
    if (run > 1) warm.clear();
    std::ranges::move(campaign.summits(), std::back_inserter(warm));
    for (const Genome& summit : warm) look_past_double(sampler, summit);
    const double runs_left =
        std::log(double{kLongestRun} / static_cast<double>(last_k)) / std::log(kLengthening);
    if (has_ended() || (run >= kRunsAlwaysMade && !may_pass_one(before, campaign.highest(), runs_left)))
      return;
    before = campaign.highest();
    warm = campaign.summits();
    shorter = std::exchange(extent, campaign.extent());
  }
}

// All that is done with a counterexample runs it to its last k.
void Search::stop_soon_after_failure() {
  if (!claim_.steps_go_on || std::ranges::any_of(claim_.definitions, [](const Definition& definition) {
        return definition.name != "k" && definition.syntax.is_endless();
      }))
    return;
  const Failure failure = result.failure.value();
  const Sampler shorter = sampler_.with(
      {.last_k = std::min(result.sampler->reach().last_k, std::max(2 * failure.first.k, kTrialSteps))});
  keeps(find_failure(decode(shorter, failure.failing_case.genome), main_.test(), {failure.first.k}), shorter);
}

// Notes how far double can follow the case. A linear rate underflows within some hundred steps, so a ratio
// that is rising by then gets a trial at the step where it would pass 1. So does a side that is not finite,
// and a case of which double saw no step.
void Search::look_past_double(const Sampler& sampler, Genome genome) {
  Genes genes(genome);
  const std::optional<Candidate> candidate = sampler.candidate(genes);
  if (!candidate || candidate->program->checks.empty() || result.failure) return;
  Scorer scorer;
  const Score score = scorer.score(*candidate, {});
  const long lost_k = score.underflow_k > 0 ? score.underflow_k : score.not_finite_k;
  result.coverage.last_k =
      std::max(result.coverage.last_k, lost_k > 0 ? std::min(lost_k - 1, score.last_k) : score.last_k);
  if (!score.is_blind || !claim_.steps_go_on || main_.extent().adapts) return;
  if (score.last_k == 0 && !std::exchange(has_tried_unseen_, true))
    try_to(std::min(sampler.reach().last_k, kTrialSteps * kLengthening), genome);
  if (lost_k == 0) return;
  if (score.underflow_k == 0 && lost_k > main_.extent().last_k && !std::exchange(has_tried_not_finite_, true))
    try_to(lost_k, genome);
  const auto ratio_near = [&](long k) { return scorer.score(*candidate, {k - k / 8, k}).in_window; };
  const double now = ratio_near(lost_k - 1);
  const double rise = std::log(now / ratio_near(lost_k / 2));
  if (!(rise > Score::kLateNoise && now < 1)) return;
  // The ratio may grow geometrically, or like a power of k.
  const double doublings = -std::log(now) / rise;
  for (const double lengths : {1 + doublings / 2, std::exp2(doublings)}) {
    const double k = kStepAllowance * lengths * static_cast<double>(lost_k);
    if (k <= kLongestBlindRun && !result.failure && blind_trials_++ < kMostBlindTrials)
      try_to(std::lround(k), genome);
  }
}

void Search::try_to(long last_k, const Genome& genome) {
  try_case(sampler_.with({.last_k = last_k}), genome, kNoLimit, "end the range of k before that");
}

}  // namespace ratecheck
