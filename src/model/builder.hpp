#pragma once

#include <memory_resource>
#include <unordered_map>

#include "model/node.hpp"

namespace ratecheck {

// The vector node + weight * origin. Keeping the origin's share apart lets a point near x* keep its
// digits: in x - a*g or x + b*(x - y) the weights fold to 1 and the origin never enters the arithmetic.
struct VectorTerm {
  NodeId node = kNoNode;
  NodeId weight = kNoNode;  // none for a number

  bool is_number() const { return weight == kNoNode; }
};

// Appends nodes to a graph, folding constants and sharing equal nodes. No rewrite changes a value,
// or makes an undefined value defined.
class Builder {
 public:
  explicit Builder(Graph& graph);

  const Graph& graph() const { return graph_; }

  NodeId emit(Code code, std::initializer_list<NodeId> args = {}, long ref = 0) {
    return add_node({code, args, ref});
  }
  // One of numbers has two arguments; with one, that stands twice.
  NodeId call(const Primitive& primitive, std::initializer_list<NodeId> args, long ref = 0) {
    return add_node({Code::kCall, args, ref, &primitive});
  }
  static Node of(Node node, std::size_t component, std::size_t member = 0) {
    node.component = static_cast<std::uint16_t>(component);
    node.member = static_cast<std::uint32_t>(member);
    return node;
  }
  // Folds it if it can, and shares it if it is there already.
  NodeId add_node(const Node& node);
  const Node& node(NodeId id) const { return graph_.node(id); }
  NodeId minimum(std::size_t component, std::size_t member = 0) {
    return add_node(of({Code::kMinimum, {}}, component, member));
  }
  NodeId composite_minimum() { return emit(Code::kAdd, {minimum(0), minimum(1)}); }

  NodeId constant(const Rational& value);
  NodeId integer(long value);
  // Null unless the node is a constant. Valid until the next node is added.
  const Rational* value_of(NodeId id) const;
  NodeId zero() const { return zero_; }
  NodeId one() const { return one_; }

  // An operator on numbers.
  NodeId number(Code code, NodeId a, NodeId b);

  VectorTerm direction(NodeId node) const { return {node, zero_}; }
  VectorTerm point(NodeId node) const { return {node, one_}; }
  VectorTerm add(const VectorTerm& a, const VectorTerm& b, bool subtract);
  VectorTerm scale(NodeId factor, const VectorTerm& v);
  VectorTerm choose(NodeId condition, const VectorTerm& a, const VectorTerm& b);
  // The vector itself, and the vector less the origin.
  NodeId absolute(const VectorTerm& v) { return with_origin(v.node, v.weight); }
  NodeId relative(const VectorTerm& v) {
    return with_origin(v.node, number(Code::kSubtract, v.weight, one_));
  }

 private:
  struct NodeHash {
    std::size_t operator()(const Node& node) const;
  };

  NodeId with_origin(NodeId vector, NodeId weight);
  NodeId add_nodes(NodeId a, NodeId b, bool subtract);
  std::optional<NodeId> fold(const Node& node);
  bool is_minimum(NodeId id) const;
  std::optional<NodeId> cancel(NodeId a, NodeId b);
  NodeId power(NodeId base, NodeId exponent);

  Graph& graph_;
  std::pmr::monotonic_buffer_resource arena_;  // spares a malloc for each node
  std::pmr::unordered_map<Node, NodeId, NodeHash> known_{&arena_};
  std::pmr::unordered_map<Rational, NodeId> constants_{&arena_};
  std::pmr::unordered_map<long, NodeId> integers_{&arena_};
  NodeId zero_;
  NodeId one_;
};

}  // namespace ratecheck
