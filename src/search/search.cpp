// Where the search looks, in turn.

#include "search/search.hpp"

#include "catalogue/catalogue.hpp"
#include "search/stages.hpp"

namespace ratecheck {
namespace {

// The quick search: one climb on the first steps, one for each window, and three more for each; about 10 ms.
constexpr long kFirstSteps = 2;
constexpr std::size_t kFirstGenerations = 3, kQuickClimbs = 12, kQuickGenerations = 14;
constexpr std::size_t kMostQuickWork = 30000;  // a dearer claim has no quick search

// The shares of the restarts that the further searches get.
constexpr std::size_t kFarValuesOneIn = 4, kCoupledOneIn = 3;
// Random far cases that are looked at in double, and how many of those that it cannot see get a trial.
constexpr std::size_t kBlindValueScouts = 128, kBlindValueTrials = 12;
// Short runs cost little, and a method that adapts has many local peaks.
constexpr std::size_t kShortRunsFactor = 2;
constexpr long kMostFollowedSteps = 32;  // an unstable orbit uses up a gene's digits by then
// Cases that all have to be admitted before a family counts as a part of the class.
constexpr std::uint64_t kMembershipScouts = 4;
// A rise is taken to go on at this multiple of its pace, since climbs fall short by varying amounts.
constexpr double kPaceAllowance = 1.5;
constexpr double kBeyondTight = 1.01;  // a ratio that heads for less is nearing a tight bound

SearchResult search_in(std::initializer_list<void (Search::*)()> stages, const Sampler& sampler,
                       const SearchOptions& options, Workers& workers) {
  if (!can_steer(sampler.problem().claim(), options)) return {};
  Search search(sampler, options, workers);
  for (const auto stage : stages) (search.*stage)();
  return std::move(search.result);
}

}  // namespace

bool may_pass_one(double before, double now, double rounds_left) {
  return before > 0 && now > before * (1 + Score::kLateNoise) &&
         std::log(now) + kPaceAllowance * rounds_left * std::log(now / before) >= std::log(kBeyondTight);
}

void Search::quick() {
  if (main_.extent().work > kMostQuickWork) return;
  const long early_k = main_.extent().first_k + kFirstSteps;
  if (finds(main_, sampler_, {.last_k = early_k, .generations = kFirstGenerations, .later_generations = 0}) ||
      breaks_tie(early_k))
    return;
  if (finds(main_, sampler_,
            {.climbs = Campaign::kWindows, .generations = kGlanceGenerations, .later_generations = 0}) ||
      breaks_tie(early_k))
    return;
  finds(main_, sampler_,
        main_.afforded({.climbs = kQuickClimbs, .generations = kQuickGenerations, .later_generations = 0}));
}

// A tie in double may be a violation in its last digits, which the first few steps would show.
bool Search::breaks_tie(long last_k) {
  return main_.highest() >= 1 - Score::kNoise &&
         std::ranges::any_of(main_.summits(), [&](const Genome& summit) {
           return keeps(find_failure(decode(sampler_, summit), main_.test(), {last_k, true, nullptr}),
                        sampler_);
         });
}

void Search::usual() {
  if (!finds(main_, sampler_, main_.afforded({options_.restarts}))) keep_best(main_, sampler_);
}

void Search::keep_best(const Campaign& campaign, const Sampler& sampler) {
  std::optional<Failure> failure;
  std::optional<Witness> best = campaign.best_witness(failure);
  if (keeps(std::move(failure), sampler)) {
    result.best.reset();
  } else if (best && (!result.best || best->at.log_ratio > result.best->at.log_ratio)) {
    result.best = std::move(best);
  }
}

void Search::beyond() {
  for (const auto stage :
       {&Search::assumed_dimensions, &Search::coupled_functions, &Search::far_values, &Search::long_runs,
        &Search::hard_functions, &Search::many_dimensions, &Search::adaptive_steps}) {
    try {
      if (!result.failure) (this->*stage)();
    } catch (const InputError&) {
      continue;  // The claim cannot be run that far out, and the coverage says how far it was.
    }
  }
}

void Search::beyond_unless_near_bound() {
  if (!result.best || !is_near_bound(*result.best)) beyond();
}

bool Search::keeps(std::optional<Failure> failure, const Sampler& sampler) {
  if (!failure) return false;
  result.failure = std::move(failure);
  result.sampler = std::make_shared<const Sampler>(sampler);
  return true;
}

bool Search::finds(Campaign& campaign, const Sampler& sampler, const Round& round) {
  const std::size_t before = campaign.candidates();
  std::optional<Failure> failure = campaign.run(round);
  result.candidates += campaign.candidates() - before;
  if (keeps(std::move(failure), sampler)) return true;
  // A tight bound may be neared only past the trials.
  if (claim_.tight && result.best && !is_near_bound(*result.best) && campaign.highest() >= kTightRatio)
    keep_best(campaign, sampler);
  return result.failure.has_value();
}

Campaign Search::campaign_for(const Sampler& sampler) {
  Campaign campaign(sampler, child_seed(~options_.seed, campaigns_++), workers_);
  campaign.least_offset = main_.least_offset;
  return campaign;
}

std::size_t Search::one_in(std::size_t parts) const { return (options_.restarts + parts - 1) / parts; }

// Each family of the kind that the class admits, alone and with no set or term h.
std::vector<Population> Search::populations_with(Family::Trait trait) const {
  // A range of n may end where a function takes minutes to admit.
  const Reach reach = {.dimension = leaves_dimension_open() ? 0 : kScoutedDimensions};
  std::vector<Population> found;
  for (const std::string& name : claim_.has_function() && !claim_.is_system() && claim_.function_name.empty()
                                     ? family_names()
                                     : std::vector<std::string>()) {
    const Family* family = find_family(name);
    const Population population{{family}, {}, sampler_.population().on_ball};
    if (family->has(trait) && suits(*family, claim_, false) && is_admitted(sampler_.with(reach, population)))
      found.push_back(population);
  }
  return found;
}

bool Search::is_admitted(const Sampler& sampler) const {
  const Precision precision(kAdmissionBits);
  bool any = false;
  try {
    for (std::uint64_t scout = 0; scout < kMembershipScouts; ++scout) {
      const Case drawn = generate_case(sampler, scout);
      const auto* instance = std::get_if<Instance>(&drawn.decoded);
      if (instance != nullptr && std::holds_alternative<Rejection>(admit(claim_, *instance))) return false;
      any = any || instance != nullptr;
    }
  } catch (const InputError&) {
    return false;  // The class's constants do not suit the family.
  }
  return any;
}

void Search::coupled_functions() {
  if (claim_.function_class.has(kConvex)) return;
  for (const Population& population : populations_with(Family::kCoupled)) {
    const Sampler sampler = sampler_.with({}, population);
    Campaign campaign = campaign_for(sampler);
    if (finds(campaign, sampler,
              {.climbs = campaign.affordable(one_in(kCoupledOneIn)),
               .dimension_offset = 1,
               .generations = kWarmGenerations,
               .later_generations = kWarmGenerations}))
      return;
  }
}

void Search::far_values() {
  bool any = false;
  bool any_endless = false;
  const std::optional<std::size_t> horizon = find_horizon(claim_);
  for (std::size_t index = 0; index < claim_.definitions.size(); ++index) {
    const Definition& definition = claim_.definitions[index];
    const ParameterSyntax& range = definition.syntax;
    if (!definition.used || !definition.is_free() ||
        (definition.kind == Definition::kIntegerRange && !range.is_endless()))
      continue;
    any = true;
    // A horizon only goes as far as it can be unrolled.
    if (index == horizon) continue;
    any_endless = any_endless || !definition.stated || !range.lower || !range.upper || range.is_endless();
  }
  if (!any) return;
  const Sampler sampler = sampler_.with({.far_values = true});
  Campaign campaign = campaign_for(sampler);
  if (finds(campaign, sampler,
            campaign.afforded({.climbs = one_in(kFarValuesOneIn),
                               .generations = kWarmGenerations,
                               .later_generations = kWarmGenerations})))
    return;
  try_where_double_is_blind(sampler, main_.extent().first_k + kFirstSteps, kBlindValueScouts,
                            kBlindValueTrials);
  result.coverage.far_values = any_endless && campaign.has_compared();
}

// Far out, the sides or an assumption may overflow or vanish in double. Enclosures still see them.
bool Search::try_where_double_is_blind(const Sampler& sampler, long last_k, std::size_t scouts,
                                       std::size_t most_trials) {
  Scorer scorer;
  std::size_t trials = 0;
  bool met = false;
  for (std::uint64_t scout = 0; scout < scouts && !has_ended() && (!met || trials < most_trials); ++scout) {
    Genome genome;
    if (const auto gene = sampler.dimension_gene())
      genome.at(*gene) = sampler.reach().dimension > 0 ? kGeneTop : kSimplestGene;
    const Genes::Source source = gene_source(child_seed(options_.seed, scout));
    Genes genes(genome, &source);
    const std::optional<Candidate> candidate = sampler.candidate(genes);
    if (!candidate) continue;
    const Score score = scorer.score(*candidate, {0, last_k});
    if (!score.is_blind && score.overall >= 0) continue;
    met = met || score.is_blind;
    if (trials < most_trials && try_case(sampler, genome, last_k, "narrow the ranges in [params]")) ++trials;
  }
  return met;
}

bool Search::try_case(const Sampler& sampler, const Genome& genome, long last_k, std::string_view advice) {
  const Case drawn = decode(sampler, genome);
  const auto* instance = std::get_if<Instance>(&drawn.decoded);
  if (instance == nullptr) return false;
  const TrialResult trial = main_.test()(*instance, {last_k, true, nullptr});
  if (trial.status == TrialResult::kViolated)
    keeps(Failure{drawn, *trial.first_violation, *trial.worst}, sampler);
  const bool goes_far = sampler.reach().far_values || sampler.reach().dimension > 0;
  if (trial.status == TrialResult::kUndefined && (trial.certainly_undefined || !goes_far)) {
    const std::string values = parameter_text(claim_, *instance);
    result.trouble = fmt::format("at k = {} a side has no value{}; {}", trial.trouble_k,
                                 values.empty() ? "" : " (" + values + ")", advice);
  }
  return !is_any_of(trial.status, TrialResult::kAssumedAway, TrialResult::kRejected);
}

// The bad cases of such methods are narrow, and often unstable orbits. So they are sought at the first
// steps, and then followed to twice as many at a time, in ever finer moves.
void Search::adaptive_steps() {
  const Extent& extent = main_.extent();
  if (!extent.adapts) return;
  Campaign campaign = campaign_for(sampler_);
  const std::size_t climbs = campaign.affordable(options_.restarts);
  for (const long dimension_offset : {1, 0, 2}) {
    const std::size_t share = dimension_offset == 1 ? climbs * kShortRunsFactor : (climbs + 1) / 2;
    if (finds(campaign, sampler_, {share, extent.first_k + 1, dimension_offset})) return;
    for (long steps = 4; steps <= kMostFollowedSteps && extent.first_k + steps / 2 < extent.last_k;
         steps *= 2) {
      const long last_k = std::min(extent.first_k + steps, extent.last_k);
      if (finds(campaign, sampler_,
                {.climbs = Campaign::kWindows,
                 .last_k = last_k,
                 .warm = campaign.summits(),
                 .later_generations = 0,
                 .fine = true}))
        return;
    }
  }
}

SearchResult quick_search(const Sampler& sampler, const SearchOptions& options, Workers& workers) {
  return search_in({&Search::quick}, sampler, options, workers);
}

SearchResult search(const Sampler& sampler, const SearchOptions& options, Workers& workers) {
  return search_in({&Search::usual}, sampler, options, workers);
}

SearchResult tight_search(const Sampler& sampler, const SearchOptions& options, Workers& workers) {
  return search_in({&Search::usual, &Search::beyond_unless_near_bound}, sampler, options, workers);
}

SearchResult wide_search(const Sampler& sampler, const SearchOptions& options, Workers& workers) {
  return search_in({&Search::usual, &Search::beyond}, sampler, options, workers);
}

}  // namespace ratecheck
