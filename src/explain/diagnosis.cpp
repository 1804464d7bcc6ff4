#include "explain/diagnosis.hpp"

namespace ratecheck {
namespace {

// Climbs fall a little short of their peaks, so a smaller dip in the log of the ratio says nothing.
constexpr double kLeastDip = 0.05;
// A ratio that grows like a smaller power of k cannot be told from one that tends to a limit.
constexpr double kFlatSlope = 0.08;
// A mild slope that has about halved since the early steps is dying away.
constexpr double kFadingSlope = 0.5;
constexpr double kFadingShare = 0.55;
// A smaller factor is more likely a slip in a number than in how a constant enters.
constexpr double kFactorWorthTracing = 5;
// Against log k, a power keeps its slope and a geometric growth multiplies it as k is multiplied. These are
// the exponents of that factor up to which the growth counts as a power, and from which as geometric.
constexpr double kPowerBend = 0.35, kGeometricBend = 0.8;

bool is_plain_quadratic(const Instance& instance) {
  return instance.objective && !instance.objective->penalty && regularity(*instance.objective).quadratic;
}

double log_slope(const Diagnosis::Peak& from, const Diagnosis::Peak& to) {
  return (to.log_ratio - from.log_ratio) / std::log(static_cast<double>(to.k) / static_cast<double>(from.k));
}

class Examination {
 public:
  Examination(const Problem& problem, const std::vector<Trajectory>& given, const ProbeOptions& options,
              Workers& workers)
      : claim_(problem.claim()),
        options_(options),
        workers_(workers),
        simplest_(given.front()),
        worst_(*std::ranges::max_element(given, {},
                                         [](const Trajectory& run) { return run.result.worst->log_ratio; })) {
    for (const Trajectory& trajectory : given) take(claim_, trajectory);
  }

  Diagnosis run() {
    if (claim_.bounds[found_.bound].op == Op::kEqual) {
      found_.fault = Fault::kIdentity;
      return found_;
    }
    // With the scales held, climbs at different k can be compared even if the ratio depends on them.
    scales_ = values_in(claim_, worst_.instance, [&](std::size_t index) { return is_scale(claim_, index); });
    attempt([&] { find_peaks(); });
    judge_growth();
    const bool may_break_down =
        found_.fault == Fault::kSign || (found_.fault == Fault::kRate && !found_.power);
    if (may_break_down && claim_.first_step && !claim_.is_span() && claim_.has_function() &&
        !claim_.is_random)
      attempt([&] { look_for_breakdown(); });
    if (found_.breakdown)
      found_.fault = found_.breakdown->kind == Breakdown::kDrifts ? Fault::kMinimiser : Fault::kConvergence;
    if (found_.fault == Fault::kConstant && found_.log_factor > std::log(kFactorWorthTracing))
      find_dependences();
    return found_;
  }

 private:
  // A relative of the claim may have no case at all; the diagnosis then rests on the other evidence.
  static void attempt(const std::function<void()>& probe) {
    try {
      probe();
    } catch (const InputError&) {
      return;
    }
  }

  // A clear one, in at most this dimension.
  bool has_breakdown_within(std::size_t dimension) const {
    return found_.breakdown && found_.breakdown->kind != Breakdown::kWanders &&
           found_.breakdown_case->dimension <= dimension;
  }

  void take(const Claim& claim, const Trajectory& trajectory) {
    ++found_.cases;
    for (const Trace::Row& row : trajectory.trace.rows) {
      if (row.log_ratio > found_.log_factor) {
        found_.log_factor = row.log_ratio;
        found_.bound = row.bound;
      }
      if (!std::isfinite(row.log_ratio)) continue;
      const auto place = envelope_.try_emplace(row.k, row.log_ratio).first;
      place->second = std::max(place->second, row.log_ratio);
    }
    if (!trajectory.is_violated()) return;
    const Witness witness{complete(trajectory.instance), *trajectory.result.first_violation};
    if (!found_.quadratic && is_plain_quadratic(trajectory.instance)) found_.quadratic = witness;
    if (has_breakdown_within(trajectory.instance.dimension)) return;
    auto breakdown = find_breakdown(claim, trajectory);
    if (breakdown && (!found_.breakdown || breakdown->kind != Breakdown::kWanders)) {
      found_.breakdown = std::move(breakdown);
      found_.breakdown_case = witness.instance;
    }
  }

  // A case with the scales held lacks their values, which the claim itself asks for.
  Instance complete(Instance instance) const {
    for (const auto& [name, value] : scales_) {
      if (claim_.definitions[*claim_.find_definition(name)].role == Definition::kPlain)
        instance.parameters.try_emplace(name, Choice{Choice::kValue, parse_rational(value).value_or(0)});
    }
    return instance;
  }

  std::optional<Trajectory> climb(const Problem& problem, Window window,
                                  std::optional<long> dimension_offset = {}, const Genome* warm = nullptr) {
    Case best =
        climb_in(problem, window,
                 {child_seed(options_.seed, climbs_++), options_.climbs, dimension_offset, warm}, workers_);
    if (window.last_k >= latest_.first) latest_ = {window.last_k, std::move(best.genome)};
    const auto instance = instance_of(best);
    return instance ? trace_case(problem, *instance) : std::nullopt;
  }

  double highest_in(Window window) const {
    double highest = -HUGE_VAL;
    for (auto at = envelope_.lower_bound(window.first_k); at != envelope_.upper_bound(window.last_k); ++at)
      highest = std::max(highest, at->second);
    return highest;
  }

  bool is_dip(Window before, Window middle, Window after) const {
    return highest_in(middle) < std::min(highest_in(before), highest_in(after)) - kLeastDip;
  }

  void find_peaks() {
    const Problem held(with_settings(claim_, scales_));
    const Window range = step_range(held);
    find_peaks(held, range, std::nullopt);
    // A method such as CG ends after n steps, so its rate shows only early and in many dimensions.
    constexpr long kFewSteps = 10;
    const bool any_dimension = claim_.terms.dimension &&
                               !claim_.definitions[*claim_.terms.dimension].stated &&
                               !claim_.function_class.has(kUnimodal);
    if (found_.peaks.empty() && range.last_k >= kFewSteps && range.first_k <= 2 && any_dimension)
      find_peaks(held, {range.first_k, kFewSteps}, kFewSteps + 1);
  }

  void find_peaks(const Problem& held, Window range, std::optional<long> dimension_offset) {
    const long early = std::max({range.first_k, range.last_k / 16, 2L});
    std::vector<Window> windows = {{}};
    if (range.last_k >= 4 * early) {
      for (const long k : {early, std::lround(std::sqrt(early * range.last_k)), range.last_k})
        windows.push_back({k - k / 4, k});
      windows.front().last_k = early;
    }
    for (const Window& window : windows) {
      if (const auto trajectory = climb(held, window, dimension_offset)) take(held.claim(), *trajectory);
    }
    if (windows.size() == 1) return;
    // A climb that fell short in the middle would look like late growth.
    constexpr int kFurtherClimbs = 4;
    for (int again = 0; again < kFurtherClimbs && is_dip(windows[1], windows[2], windows[3]); ++again) {
      if (const auto trajectory = climb(held, windows[2], dimension_offset)) take(held.claim(), *trajectory);
    }
    for (const Window& window : std::span(windows).subspan(1))
      found_.peaks.push_back({window.last_k, highest_in(window)});
    if (std::ranges::count(found_.peaks, -HUGE_VAL, &Diagnosis::Peak::log_ratio) > 0) found_.peaks.clear();
  }

  // A ratio that tends to a limit has a slope against log k that dies away; any other keeps its slope.
  void judge_growth() {
    found_.fault = std::isinf(found_.log_factor) ? Fault::kSign : Fault::kConstant;
    const bool has_rate = claim_.first_step && !BoundSides(claim_.bounds[found_.bound]).relates_steps();
    if (found_.fault == Fault::kConstant && found_.peaks.empty() && has_rate)
      found_.fault = Fault::kConstantOrRate;
    if (found_.peaks.empty() || found_.peaks[2].log_ratio <= 0) return;
    const double early = log_slope(found_.peaks[0], found_.peaks[1]);
    constexpr double kSteepestPower = 4.5;
    double late = log_slope(found_.peaks[1], found_.peaks[2]);
    if (early < 0 && late > 0 && late < kSteepestPower)
      late = log_slope(found_.peaks[0], found_.peaks[2]);  // across a dip
    if (late < kFlatSlope || (late < kFadingSlope && late < kFadingShare * early)) return;
    found_.fault = Fault::kRate;
    const double stretch =
        std::sqrt(static_cast<double>(found_.peaks[2].k) / static_cast<double>(found_.peaks[0].k));
    const double bend = early > 0 ? std::log(late / early) / std::log(stretch) : 0;
    found_.geometric = late >= kSteepestPower || bend > kGeometricBend;
    if (!found_.geometric && bend < kPowerBend) found_.power = late;
  }

  // The highest ratio is found where the claimed rate is fastest, which is seldom where a method cycles.
  void look_for_breakdown() {
    const Problem held(with_settings(claim_, scales_));
    const Problem progress(progress_claim(held.claim(), found_.bound));
    for (const bool least_dimension : {true, false}) {
      if (has_breakdown_within(least_dimension ? 1 : kMaxDimension)) return;
      const ProbeOptions probe{child_seed(options_.seed, climbs_++), 2 * options_.climbs,
                               least_dimension ? std::optional(0L) : std::nullopt,
                               least_dimension ? nullptr : &latest_.second};
      const auto instance = instance_of(climb_in(progress, {}, probe, workers_));
      if (const auto trajectory = instance ? trace_case(held, *instance) : std::nullopt)
        take(held.claim(), *trajectory);
    }
  }

  // The climbs start from the highest case, so a constant that does not matter leaves its ratio as it is.
  void find_dependences() {
    const Genome summit = latest_.second;
    // The highest case may lie where no climb goes, and then every constant would seem to matter.
    double reached = -HUGE_VAL;
    attempt([&] {
      if (const auto control = climb(Problem(with_settings(claim_, scales_)), {}, {}, &summit))
        reached = std::min(found_.log_factor, control->result.worst->log_ratio);
    });
    std::vector<Setting> usual = scales_;
    for (Setting& setting : usual) setting = {setting.name, "1"};
    const auto shapes = [&](std::size_t index) {
      return index == claim_.terms.condition || index == claim_.terms.dimension;
    };
    std::ranges::move(values_in(claim_, simplest_.instance, shapes), std::back_inserter(usual));
    for (Setting& held : usual) {
      if (held.name == "kappa" && !claim_.definitions[*claim_.find_definition(held.name)].stated)
        held = {held.name, "2"};
      std::vector<Setting> settings = scales_;
      settings.push_back(held);
      attempt([&] {
        const auto trajectory = climb(Problem(with_settings(claim_, settings)), {}, {}, &summit);
        if (trajectory &&
            trajectory->result.worst->log_ratio <
                std::min(reached - std::log(kFactorWorthTracing - 1), std::log(kFactorWorthTracing)))
          found_.dependences.push_back({held, trajectory->result.worst->log_ratio});
      });
    }
  }

  const Claim& claim_;
  ProbeOptions options_;
  Workers& workers_;
  const Trajectory& simplest_;
  const Trajectory& worst_;
  std::vector<Setting> scales_;
  std::map<long, double> envelope_;  // the highest finite log ratio at each k
  std::uint64_t climbs_ = 0;
  std::pair<long, Genome> latest_;  // the climb at the latest k
  Diagnosis found_;
};

// Over as many steps as the longest of the counterexamples has.
Diagnosis examine(const Claim& claim, const std::vector<Trajectory>& counterexamples,
                  const ProbeOptions& options, Workers& workers) {
  long last_k = 0;
  for (const Trajectory& run : counterexamples) last_k = std::max(last_k, run.instance.last_k);
  const Problem problem(last_k == 0 || !claim.steps_go_on
                            ? claim
                            : with_settings(claim, {{"k", to_string(claim.first_step.value()) + ".." +
                                                              std::to_string(last_k)}}));
  return Examination(problem, counterexamples, options, workers).run();
}

}  // namespace

Diagnosis diagnose(const Problem& problem, const std::vector<Trajectory>& counterexamples,
                   const ProbeOptions& options, Workers& workers) {
  const Claim& claim = problem.claim();
  Diagnosis found = examine(claim, counterexamples, options, workers);
  if (!is_any_of(found.fault, Fault::kConstant, Fault::kConstantOrRate)) return found;
  RepairAttempt attempt = try_factors(claim, found.bound, found.log_factor, options);
  found.repair = std::move(attempt.repair);
  if (found.repair) return found;
  // What refutes the factors may show a growth that begins later.
  std::vector<Trajectory> all = counterexamples;
  for (const Instance& instance : attempt.counterexamples) {
    if (auto trajectory = trace_case(problem, instance); trajectory && trajectory->is_violated())
      all.push_back(std::move(*trajectory));
  }
  if (all.size() > counterexamples.size()) found = examine(claim, all, options, workers);
  if (is_any_of(found.fault, Fault::kConstant, Fault::kConstantOrRate))
    found.fault = found.dependences.empty() ? Fault::kUnknown : Fault::kConstant;
  return found;
}

}  // namespace ratecheck
