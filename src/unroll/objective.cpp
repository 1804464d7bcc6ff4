#include "unroll/objective.hpp"

namespace ratecheck {

std::pair<long, long> ObjectiveBuilder::range_of(const Component& component) const {
  if (!component.first || !component.last) return {0, 1};
  const auto whole = [&](std::size_t end) { return to_long(*build_.value_of(definition_(end))).value(); };
  const long first = whole(*component.first);
  return {first, whole(*component.last) - first + 1};
}

// `term` gives kNoNode for one that adds nothing.
NodeId ObjectiveBuilder::sum_over_terms(const std::function<NodeId(std::size_t, std::size_t)>& term) {
  NodeId sum = build_.zero();
  for (std::size_t place = 0; place < claim_.components.size(); ++place) {
    const Component& component = claim_.components[place];
    for (long member = 0; component.is_term() && member < range_of(component).second; ++member) {
      const NodeId value = term(place, static_cast<std::size_t>(member));
      if (value == kNoNode) continue;
      const NodeId weight = component.weight ? definition_(*component.weight) : build_.one();
      sum = build_.number(Code::kAdd, sum, build_.number(Code::kMultiply, weight, value));
    }
  }
  return sum;
}

NodeId ObjectiveBuilder::minimum() {
  return sum_over_terms([&](std::size_t place, std::size_t member) {
    return claim_.components[place].kind == Component::kFunction ? build_.minimum(place, member) : kNoNode;
  });
}

NodeId ObjectiveBuilder::value(const VectorTerm& point) {
  const NodeId gap = sum_over_terms([&](std::size_t place, std::size_t member) {
    const Component& term = claim_.components[place];
    VectorTerm at = point;
    if (term.inner)
      at = build_.direction(build_.add_node(
          Builder::of({Code::kCall, {build_.absolute(point)}, 0, &primitive::kLinearValue}, *term.inner)));
    const NodeId relative = build_.relative(at);
    const bool is_set = term.kind == Component::kSet;
    if (is_set && is_in_set(relative, place, member)) return kNoNode;
    return build_.add_node(
        Builder::of({Code::kCall, {relative}, 0, is_set ? &primitive::kCompositeValue : &primitive::kValue},
                    place, member));
  });
  return build_.number(Code::kAdd, gap, minimum());
}

// Enclosures cannot show that a point on the edge of a set is in it, but the way it was made can. Points are
// relative to x*, which is in the set, so their weights may add up to less than 1.
bool ObjectiveBuilder::is_in_set(NodeId point, std::size_t set, std::size_t member) {
  std::vector<std::optional<Rational>>& weights = weights_[{set, member}];
  while (std::ssize(weights) <= point)
    weights.push_back(weight_in_set(build_.node(static_cast<NodeId>(weights.size())), set, member));
  return weights[static_cast<std::size_t>(point)].value_or(2) <= 1;
}

std::optional<Rational> ObjectiveBuilder::weight_in_set(const Node& node, std::size_t set,
                                                        std::size_t member) const {
  using enum Code;
  const auto weight = [&](NodeId id) { return weights_.at({set, member})[static_cast<std::size_t>(id)]; };
  const auto sum = [&](const Rational& a, NodeId u, const Rational& b, NodeId v) -> std::optional<Rational> {
    if (a < 0 || b < 0 || !weight(u) || !weight(v)) return std::nullopt;
    return a * weight(u).value() + b * weight(v).value();
  };
  const auto& args = node.args;
  if (is_any_of(node.code, kZero, kMinimiser)) return 0;
  if (node.code == kStart && claim_.components[set].holds_start) return 1;
  if (node.code == kCall && node.primitive->result == 'p' && node.component == set && node.member == member)
    return 1;
  if (node.code == kIterate) return weight(args[0]);
  if (node.code == kVectorAdd) return sum(1, args[0], 1, args[1]);
  const Rational* factor =
      is_any_of(node.code, kScale, kAddScaled) ? build_.value_of(args[node.code == kScale ? 0 : 1]) : nullptr;
  if (factor == nullptr) return std::nullopt;
  if (node.code == kScale) return sum(*factor, args[1], 0, args[1]);
  const Node& step = build_.node(args[2]);
  // x + t (s - x)
  if (step.code == kVectorSubtract && step.args[1] == args[0])
    return sum(1 - *factor, args[0], *factor, step.args[0]);
  return sum(1, args[0], *factor, args[2]);
}

}  // namespace ratecheck
