#include "model/condition.hpp"

namespace ratecheck {

const Requirement* Component::find(const Condition& condition) const {
  const auto found = std::ranges::find(requirements, &condition, &Requirement::condition);
  return found == requirements.end() ? nullptr : &*found;
}

bool Component::is_single_valued() const {
  return std::ranges::any_of(requirements,
                             [](const Requirement& one) { return one.condition->single_valued; });
}

// Samples take each component to lie above its tangent at x*. One that is not convex does so only if it is
// alone, and x* is its minimiser.
const char* why_unprovable(const std::vector<Component>& components) {
  const auto terms = std::ranges::count_if(components, &Component::is_term);
  for (const Component& one : components) {
    if (one.kind == Component::kLinear) return "it has a linear map, which trials and the search alone check";
    if (one.kind == Component::kFunction && !one.has(kConvex) && (terms > 1 || one.first))
      return "it has a function that is not convex beside other terms";
  }
  return nullptr;
}

std::vector<std::pair<std::size_t, std::size_t>> places_of(const Condition& condition,
                                                           const SampledComponent<Real>& component) {
  std::vector<std::pair<std::size_t, std::size_t>> places;
  for (std::size_t a = 0; a < component.samples.size() && component.has(condition); ++a) {
    if (condition.applies != nullptr && condition.applies(component, a)) places.emplace_back(a, 0);
    for (std::size_t b = 0; b < component.samples.size(); ++b) {
      if (condition.pairs == Condition::kOrderedPairs
              ? a != b && component.samples[b].has_slope
              : condition.pairs == Condition::kUnorderedPairs && b < a)
        places.emplace_back(a, b);
    }
  }
  return places;
}

std::string unless_within(const std::optional<Real>& proved, const Real& limit, bool at_least,
                          std::string_view what) {
  if (proved && certainly(at_least ? less_equal(limit, *proved) : less_equal(*proved, limit))) return "";
  return fmt::format("its {} is {}, and the class needs at {} {}", what,
                     proved     ? to_string(*proved, 12)
                     : at_least ? "not shown"
                                : "unbounded",
                     at_least ? "least" : "most", to_string(limit, 12));
}

}  // namespace ratecheck
