#include "model/builder.hpp"

#include "model/primitive.hpp"

namespace ratecheck {

std::size_t Builder::NodeHash::operator()(const Node& node) const {
  std::size_t hash =
      static_cast<std::size_t>(node.code) + 64 * (static_cast<std::size_t>(node.ref) + node.member);
  for (const NodeId arg : node.args)
    hash = (hash ^ static_cast<std::size_t>(arg)) * 0x9E3779B97F4A7C15U + (hash >> 29U);
  return hash;
}

Builder::Builder(Graph& graph) : graph_(graph), zero_(integer(0)), one_(integer(1)) {}

NodeId Builder::add_node(const Node& node) {
  if (const auto folded = node.code == Code::kCall ? fold(node) : std::nullopt) return *folded;
  const auto [entry, is_new] = known_.try_emplace(node, static_cast<NodeId>(graph_.nodes.size()));
  if (is_new) graph_.nodes.push_back(node);
  return entry->second;
}

NodeId Builder::constant(const Rational& value) {
  const auto [entry, is_new] = constants_.try_emplace(value, kNoNode);
  if (is_new) {
    entry->second = emit(Code::kConstant, {}, std::ssize(graph_.constants));
    graph_.constants.push_back(value);
  }
  return entry->second;
}

NodeId Builder::integer(long value) {
  const auto [entry, is_new] = integers_.try_emplace(value, kNoNode);
  if (is_new) entry->second = constant(value);
  return entry->second;
}

const Rational* Builder::value_of(NodeId id) const {
  return node(id).code == Code::kConstant ? &graph_.constants[static_cast<std::size_t>(node(id).ref)]
                                          : nullptr;
}

std::optional<NodeId> Builder::fold(const Node& node) {
  constexpr std::size_t kMaxFoldedLimbs = 12;  // a longer rational costs more than its enclosure
  if (!node.is_arithmetic() || value_of(node.args[0]) == nullptr || value_of(node.args[1]) == nullptr)
    return std::nullopt;
  const Real result =
      apply<Real>(node.code, node.primitive, *value_of(node.args[0]), *value_of(node.args[1]));
  if (result.exact() == nullptr || limbs(*result.exact()) > kMaxFoldedLimbs) return std::nullopt;
  return constant(*result.exact());
}

// Whether it is a sum of values at x*, with constant weights.
bool Builder::is_minimum(NodeId id) const {
  const Node& term = node(id);
  return term.code == Code::kMinimum ||
         (term.code == Code::kMultiply && value_of(term.args[0]) != nullptr && is_minimum(term.args[1])) ||
         (term.code == Code::kAdd && is_minimum(term.args[1]) && is_minimum(term.args[0]));
}

// (gap + f*) - f* is the gap, and (gap + f*) - (other + f*) is a difference of gaps.
std::optional<NodeId> Builder::cancel(NodeId a, NodeId b) {
  const Node left = node(a);
  const Node right = node(b);
  if (left.code != Code::kAdd || !is_minimum(left.args[1])) return std::nullopt;
  if (left.args[1] == b) return left.args[0];
  if (right.code == Code::kAdd && right.args[1] == left.args[1])
    return number(Code::kSubtract, left.args[0], right.args[0]);
  return std::nullopt;
}

NodeId Builder::power(NodeId base, NodeId exponent) {
  const auto whole = value_of(exponent) != nullptr ? to_long(*value_of(exponent)) : std::nullopt;
  if (!whole) return emit(Code::kPower, {base, exponent});
  const Node root = node(base);
  if (*whole == 1) return base;
  if (*whole == 2 && root.primitive == &primitive::kNorm)
    return call(primitive::kDot, {root.args[0], root.args[0]});
  if (*whole == 2) return emit(Code::kMultiply, {base, base});
  // q^k comes from q^(k-1), and q^(2k) from q^(2k-2), with one product.
  const Node wanted{Code::kPower, {base, exponent}};
  if (const auto found = known_.find(wanted); found != known_.end()) return found->second;
  const long sign = *whole < 0 ? -1 : 1;
  for (long stride = sign; std::abs(stride) <= 2 && std::abs(*whole) > 3; stride += sign) {
    const auto earlier = known_.find({Code::kPower, {base, integer(*whole - stride)}});
    if (earlier == known_.end()) continue;
    const NodeId lower_power = earlier->second;
    const NodeId product = emit(Code::kMultiply, {lower_power, power(base, integer(stride))});
    return known_[wanted] = product;
  }
  return emit(Code::kPower, {base, exponent});
}

NodeId Builder::number(Code code, NodeId a, NodeId b) {
  if ((code == Code::kAdd && a == zero_) || (code == Code::kMultiply && a == one_)) return b;
  if ((code == Code::kAdd || code == Code::kSubtract) && b == zero_) return a;
  if ((code == Code::kMultiply || code == Code::kDivide) && b == one_) return a;
  if (const auto folded = fold({code, {a, b}})) return *folded;
  if (code == Code::kPower) return power(a, b);
  if (code == Code::kSubtract) {
    if (const auto cancelled = cancel(a, b)) return *cancelled;
  }
  return emit(code, {a, b});
}

NodeId Builder::add_nodes(NodeId a, NodeId b, bool subtract) {
  const Node left = node(a);
  const Node right = node(b);
  if (right.code == Code::kZero) return a;
  if (left.code == Code::kZero && !subtract) return b;
  if (right.code == Code::kScale) {
    const NodeId factor = subtract ? number(Code::kNegate, right.args[0], right.args[0]) : right.args[0];
    return emit(Code::kAddScaled, {a, factor, right.args[1]});
  }
  if (left.code == Code::kScale && !subtract) return emit(Code::kAddScaled, {b, left.args[0], left.args[1]});
  return emit(subtract ? Code::kVectorSubtract : Code::kVectorAdd, {a, b});
}

// Weights may be simplified freely: an undefined factor shows in the node that it also scales.
VectorTerm Builder::add(const VectorTerm& a, const VectorTerm& b, bool subtract) {
  const auto completes = [&](NodeId part, NodeId rest) {
    return node(rest) == Node{Code::kSubtract, {one_, part}};
  };
  // (1 + c) x - c y
  const bool exceeds = node(a.weight) == Node{Code::kAdd, {one_, b.weight}};
  NodeId weight = kNoNode;
  if (subtract && a.weight == b.weight) {
    weight = zero_;
  } else if (subtract ? exceeds : completes(a.weight, b.weight) || completes(b.weight, a.weight)) {
    weight = one_;
  } else {
    weight = number(subtract ? Code::kSubtract : Code::kAdd, a.weight, b.weight);
  }
  return {add_nodes(a.node, b.node, subtract), weight};
}

VectorTerm Builder::scale(NodeId factor, const VectorTerm& v) {
  if (factor == one_) return v;
  const NodeId weight = v.weight == zero_ ? zero_ : number(Code::kMultiply, factor, v.weight);
  const Node inner = node(v.node);
  if (inner.code != Code::kScale) return {emit(Code::kScale, {factor, v.node}), weight};
  return {emit(Code::kScale, {number(Code::kMultiply, factor, inner.args[0]), inner.args[1]}), weight};
}

VectorTerm Builder::choose(NodeId condition, const VectorTerm& a, const VectorTerm& b) {
  if (a.weight == b.weight) return {emit(Code::kVectorSelect, {condition, a.node, b.node}), a.weight};
  return point(emit(Code::kVectorSelect, {condition, relative(a), relative(b)}));
}

NodeId Builder::with_origin(NodeId vector, NodeId weight) {
  return weight == zero_ ? vector : emit(Code::kAddScaled, {vector, weight, emit(Code::kOrigin)});
}

}  // namespace ratecheck
