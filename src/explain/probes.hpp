#pragma once

// Experiments on a refuted claim and on its near relatives. Their budgets are counts, so they repeat.

#include "explain/trajectory.hpp"
#include "search/steering.hpp"

namespace ratecheck {

// The steps after which a method that has made no progress is taken not to converge.
constexpr long kLongRun = 800;

struct ProbeOptions {
  std::uint64_t seed = 1;
  std::size_t climbs = 16;
  // Counted from the least that the claim allows. By default most climbs keep to the least or the next.
  std::optional<long> dimension_offset = std::nullopt;
  const Genome* warm = nullptr;  // where a third of the climbs start
};

// Whether a definition is like L, R or G: free, with no upper end.
bool is_scale(const Claim& claim, std::size_t index);
// The values that a case of the claim gives to the chosen free definitions.
std::vector<Setting> values_in(const Claim& claim, const Instance& instance,
                               const std::function<bool(std::size_t)>& chosen);

Claim with_settings(const Claim& claim, const std::vector<Setting>& settings);
// The same cases, with the ratio that is highest where the method gains least although `bound` promises
// a great deal.
Claim progress_claim(Claim claim, std::size_t bound);

// The steps that the claim's cases reach.
Window step_range(const Problem& problem);
// The case with the highest ratio in the window that the climbs find.
Case climb_in(const Problem& problem, Window window, const ProbeOptions& options, Workers& workers);

std::optional<Instance> instance_of(const Case& generated);

// A check of the claim on fewer functions, or with one bound changed.
struct SideCheck {
  std::size_t trials = 0;
  std::optional<Witness> counterexample;
  double log_ratio = -HUGE_VAL;  // the highest seen
};

// Empty if the claim's class holds no quadratics, or the claim names its function.
std::optional<SideCheck> check_on_quadratics(const Problem& problem, std::uint64_t seed, Workers& workers);
// With an equality weakened to `relation`.
SideCheck check_one_way(Claim claim, std::size_t bound, Op relation, std::uint64_t seed, Workers& workers);

}  // namespace ratecheck
