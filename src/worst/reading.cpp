#include "worst/reading.hpp"

namespace ratecheck {
namespace {

std::optional<ClaimedValue> claimed_in(const pep::Goal<Real>& goal) {
  const pep::Form<Real>& form = goal.larger;
  const auto unsquared = [&](const Real& weight) { return goal.squared ? sqrt(weight) : weight; };
  if (form.is_constant()) return ClaimedValue{unsquared(form.value(pep::kOne))};
  const bool has_one_term = goal.components.size() == 1;
  // With R or G fixed, say, the worst case cannot be scaled to have Delta = 1.
  if (!form.products.empty() || (goal.is_system && !has_one_term) || goal.size.values.contains(pep::kOne))
    return std::nullopt;
  std::vector<Real> weights;
  for (const SampledComponent<Real>& component : goal.components) {
    const auto start = std::ranges::find(component.samples, "x[0]", &Sample<Real>::name);
    weights.push_back(start == component.samples.end() ? Real(0) : form.value(start->value));
  }
  if (weights.size() != form.values.size() || contains_zero(weights[0]) ||
      !possibly(equal(weights[0], weights.back())))
    return std::nullopt;
  return ClaimedValue{unsquared(weights[0]), true};
}

}  // namespace

std::optional<ClaimedValue> claimed_value(const pep::EstimationProblem& estimation) {
  const Precision precision(estimation.bits);
  std::optional<ClaimedValue> first = claimed_in(estimation.goals[0]);
  const auto agrees = [&](const pep::Goal<Real>& goal) {
    const std::optional<ClaimedValue> other = claimed_in(goal);
    return first && other && other->per_gap == first->per_gap && possibly(equal(other->value, first->value));
  };
  return std::ranges::all_of(estimation.goals, agrees) ? first : std::nullopt;
}

std::string why_relaxed(const pep::EstimationProblem& estimation) {
  if (estimation.omits_assumption) return "it leaves out an assumption";
  const pep::Goal<Real>& goal = estimation.goals[0];
  for (const SampledComponent<Real>& component : goal.components) {
    for (const Requirement& requirement : component.requirements) {
      const auto reason = requirement.condition->why_relaxed;
      if (const char* cause = reason == nullptr ? nullptr : reason(component, goal.spectral)) return cause;
    }
  }
  if (std::ranges::count(goal.vectors, pep::Unknown::kStep, &pep::Unknown::kind) > 0)
    return "of a line search it knows only that the new gradient is orthogonal to it";
  const Claim& claim = estimation.claim();
  return claim.definitions[claim.terms.dimension.value()].stated ? "it allows every dimension" : "";
}

}  // namespace ratecheck
