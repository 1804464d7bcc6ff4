#include "search/assumed.hpp"

#include "search/climber.hpp"

namespace ratecheck {
namespace {

constexpr std::uint64_t kAssumptionScouts = 4;  // each takes one family and one horizon
constexpr long kMostAssumedOffset = 256;        // past this, a climb takes seconds

bool limits_dimension(const Sampler& sampler) {
  const Claim& claim = sampler.problem().claim();
  return sampler.dimension_gene() && std::ranges::any_of(claim.assumptions, [&](const Expr& assumption) {
           return counts_dimensions(claim, assumption);
         });
}

bool speaks_at(const Sampler& sampler, long offset) {
  for (std::uint64_t scout = 0; scout < kAssumptionScouts; ++scout) {
    Climber climber(sampler, scout, {{}, offset, {}});
    climber.climb(1, nullptr);
    if (climber.has_compared()) return true;
  }
  return false;
}

}  // namespace

bool counts_dimensions(const Claim& claim, const Expr& expr) {
  return claim.leads_to(expr, [&](const Expr& e) {
    return e.depends_on_axes() ||
           (e.op == Op::kDefinition && is_any_of(claim.definitions[e.ref].role, Definition::kDimension,
                                                 Definition::kDistinctEigenvalues));
  });
}

long least_assumed_offset(const Sampler& sampler) {
  if (!limits_dimension(sampler)) return 0;
  for (long offset = 0; offset <= kMostAssumedOffset; ++offset) {
    if (speaks_at(sampler, offset)) return offset;
  }
  return 0;
}

std::optional<long> offset_at_least(long least, std::optional<long> wanted) {
  return least > 0 ? std::max(wanted.value_or(0), least) : wanted;
}

long greatest_assumed_dimension(const Sampler& sampler, long above, long most) {
  if (!limits_dimension(sampler)) return most;
  for (long dimension = most; dimension > above; --dimension) {
    if (speaks_at(sampler.with({.dimension = dimension}), dimension)) return dimension;
  }
  return most;
}

}  // namespace ratecheck
