#include "explain/probes.hpp"

#include "check/sampling.hpp"
#include "search/assumed.hpp"
#include "search/climber.hpp"

namespace ratecheck {
namespace {

// A smaller ratio is not worth a second run in intervals.
constexpr double kSuspectRatio = 10;
// A side check only informs a diagnosis, and climbs follow if these trials find nothing.
constexpr std::size_t kSideCheckTrials = 200;

Expr binary(Op op, Type type, const Expr& left, const Expr& right) {
  return {op, "", 0, {left, right}, left.spot, type, 0, {}};
}

Expr at_step(Expr expr, const Expr& k) {
  if (expr.op == Op::kIndex && expr.ref == 0) return k;
  for (Expr& arg : expr.args) arg = at_step(std::move(arg), k);
  return expr;
}

// Where a bound falls below the rounding errors of double, a climb finds huge ratios that are not there.
bool is_rounding_noise(const Sampler& sampler, const Climber& climber, Window window) {
  if (climber.score().in_window < kSuspectRatio) return false;
  const auto instance = instance_of(decode(sampler, climber.genome()));
  TrialOptions options;
  options.last_k = window.last_k;
  const auto worst = instance ? run_trial(sampler.problem(), *instance, options).worst : std::nullopt;
  return !worst || worst->log_ratio < std::log(climber.score().in_window) / 2;
}

SideCheck side_check(const Sampler& sampler, std::uint64_t seed, Workers& workers) {
  SamplingOptions options;
  options.seed = seed;
  options.end = kSideCheckTrials;
  Sampling sampling = sample(sampler, trial_test(sampler.problem()), options, workers);
  SideCheck check;
  check.trials = sampling.tally.trials;
  if (sampling.tally.worst) check.log_ratio = sampling.tally.worst->at.log_ratio;
  if (!sampling.failure) {
    SearchOptions climbs;
    climbs.seed = seed;
    SearchResult found = search(sampler, climbs, workers);
    if (found.best) check.log_ratio = std::max(check.log_ratio, found.best->at.log_ratio);
    sampling.failure = std::move(found.failure);
  }
  if (sampling.failure) {
    constexpr std::size_t kShrinks = 200;
    const Failure small = shrink(sampler, *sampling.failure, trial_test(sampler.problem()), kShrinks);
    check.counterexample = Witness{small.instance(), small.first};
    check.log_ratio = std::max(check.log_ratio, small.first.log_ratio);
  }
  return check;
}

}  // namespace

bool is_scale(const Claim& claim, std::size_t index) {
  const Definition& definition = claim.definitions[index];
  const bool follows_from_function =
      definition.role == Definition::kRadius && !claim.function_name.empty() && !claim.radius_is_pinned;
  const bool unbounded = definition.kind == Definition::kSpread ||
                         (definition.kind == Definition::kRealRange && !definition.syntax.upper);
  return unbounded && !follows_from_function && index != claim.terms.condition &&
         definition.name.find(' ') == std::string::npos;
}

std::vector<Setting> values_in(const Claim& claim, const Instance& instance,
                               const std::function<bool(std::size_t)>& chosen) {
  const Precision precision(kAdmissionBits);
  const auto binding = std::get<Binding>(admit(claim, instance));
  std::vector<Setting> values;
  for (const auto* order : {&claim.before_function, &claim.after_function}) {
    for (const std::size_t index : *order) {
      if (claim.definitions[index].is_free() && chosen(index))
        values.push_back({claim.definitions[index].name, to_string(binding.parameters[index], 12)});
    }
  }
  return values;
}

Claim with_settings(const Claim& claim, const std::vector<Setting>& settings) {
  ClaimSource source = claim.source;
  source.settings.insert(source.settings.end(), settings.begin(), settings.end());
  return load_claim(std::move(source));
}

Claim progress_claim(Claim claim, std::size_t bound) {
  const Expr original = claim.bounds[bound];
  const BoundSides sides(original);
  const Expr first = *claim.first_step;
  const Expr promised =
      binary(Op::kMultiply, Type::kNumber, literal(Rational(1, 1000000)), at_step(sides.limit(), first));
  claim.assumptions.push_back(binary(Op::kLessEqual, Type::kCondition, sides.limit(), promised));
  claim.bounds = {
      binary(Op::kLessEqual, Type::kCondition, sides.measured(), at_step(sides.measured(), first))};
  // Over a short run, a climb would settle for a long transient.
  if (claim.last_step->op == Op::kNumber)
    claim.last_step = literal(std::max(claim.last_step->value, Rational(kLongRun)));
  claim.first_step = claim.last_step;
  claim.steps_go_on = false;
  return claim;
}

Window step_range(const Problem& problem) {
  constexpr std::uint64_t kScouts = 32;
  const Sampler sampler(problem);
  Window range{std::numeric_limits<long>::max(), 0};
  for (std::uint64_t scout = 0; scout < kScouts; ++scout) {
    Genome genome;
    const Genes::Source source = gene_source(scout);
    Genes genes(genome, &source);
    const auto candidate = sampler.candidate(genes);
    if (!candidate) continue;
    for (const Check& check : candidate->program->checks) {
      if (check.bound) range = {std::min(range.first_k, check.k), std::max(range.last_k, check.k)};
    }
  }
  return range;
}

Case climb_in(const Problem& problem, Window window, const ProbeOptions& options, Workers& workers) {
  constexpr std::size_t kFirstGenerations = 20;
  constexpr std::size_t kLaterGenerations = 80;
  const Sampler sampler(problem);
  std::vector<std::unique_ptr<Climber>> climbers(options.climbs);
  // Worst cases mostly live in one or two dimensions, unless the dimension sets the number of steps.
  const bool small = problem.claim().function_name.empty();
  const long least = small ? least_assumed_offset(sampler) : 0;
  workers.for_each(climbers.size(), [&](std::size_t i) {
    std::optional<long> dimension;
    if (small && i % 8 != 7) dimension = i % 4 == 2 ? 1 : 0;
    if (options.dimension_offset) dimension = options.dimension_offset;
    Climber::Start start{window, offset_at_least(least, dimension), {}};
    if (options.warm != nullptr && i % 3 == 0) start = {window, {}, *options.warm};
    climbers[i] = std::make_unique<Climber>(sampler, child_seed(options.seed, i), start);
    climbers[i]->climb(kFirstGenerations, nullptr);
  });
  std::ranges::stable_sort(climbers, std::greater(),
                           [](const auto& climber) { return climber->score().in_window; });
  // A late window may need a rare dimension or horizon, which more starts will meet.
  constexpr std::size_t kMostClimbs = 96;
  if (climbers.front()->score().in_window < 0 && options.climbs < kMostClimbs)
    return climb_in(problem, window, {options.seed, 4 * options.climbs, options.dimension_offset}, workers);

  Genome best = climbers.front()->genome();
  double best_score = -HUGE_VAL;
  const auto keep_if_real = [&](const Climber& climber) {
    if (is_rounding_noise(sampler, climber, window)) return false;
    if (climber.score().in_window > best_score) best = climber.genome();
    best_score = std::max(best_score, climber.score().in_window);
    return true;
  };
  std::size_t finalists = (climbers.size() + 5) / 6;
  for (std::size_t i = 0; i < climbers.size() && finalists > 0; ++i) {
    if (!keep_if_real(*climbers[i])) continue;
    --finalists;
    climbers[i]->climb(kLaterGenerations, nullptr);
    keep_if_real(*climbers[i]);
  }
  return decode(sampler, best);
}

std::optional<Instance> instance_of(const Case& generated) {
  const auto* instance = std::get_if<Instance>(&generated.decoded);
  return instance != nullptr ? std::optional(*instance) : std::nullopt;
}

std::optional<SideCheck> check_on_quadratics(const Problem& problem, std::uint64_t seed, Workers& workers) {
  if (!problem.claim().function_name.empty() || problem.claim().is_system()) return std::nullopt;
  const std::vector<std::string>& quadratic =
      std::ranges::find_if(function_classes(), [](const FunctionClass& known) {
        return known.has(kQuadratic);
      })->families;
  Population population = population_for(problem.claim());
  std::erase_if(population.families,
                [&](const Family* family) { return std::ranges::count(quadratic, family->name) == 0; });
  if (population.families.empty()) return std::nullopt;
  return side_check(Sampler(problem, std::move(population)), seed, workers);
}

SideCheck check_one_way(Claim claim, std::size_t bound, Op relation, std::uint64_t seed, Workers& workers) {
  claim.bounds = {Expr(claim.bounds[bound])};
  claim.bounds[0].op = relation;
  const Problem problem(std::move(claim));
  return side_check(Sampler(problem), seed, workers);
}

}  // namespace ratecheck
