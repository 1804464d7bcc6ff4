#pragma once

#include <array>
#include <cstdint>

#include "number/scalar.hpp"

namespace ratecheck {

// The instructions of an unrolled claim. Points are relative to the origin, and values of a component to its
// value at x*. A condition is a number: 1, 0, or an enclosure of both.
// clang-format off
enum class Code : std::uint8_t {
  kConstant, kParameter,  // Node::ref is its place among the constants or definitions
  kMinimum,               // a component's value at x*
  kPi, kRadius, kInitialGap,
  kNegate, kAdd, kSubtract, kMultiply, kDivide, kPower, kLess, kLessEqual, kEqual,
  kSelect,      // (condition, if true, if false)
  kCoordinate,  // the only coordinate of a vector
  kInside,      // whether a point is in the ball on which f is Lipschitz
  kZero, kOrigin, kMinimiser, kStart,
  kPoint, kSupplied,  // Node::ref is its place among the claim's points, or among a solver's iterates
  kLift,              // a number as a vector of one coordinate
  kVectorAdd, kVectorSubtract,
  kScale,         // (number, vector)
  kAddScaled,     // (u, number, v): u + number * v
  kVectorSelect,  // (condition, if true, if false)
  kEach,          // the Code in Node::ref by coordinates, where a number stands for each of them
  kIterate,       // x[Node::ref] from (its rule's value, the iterate before): the method may have stopped
  kCall,          // of Node::primitive
  kCheck,  // check Node::ref, on (smaller side, larger side, assumption, latest iterate, inside the ball)
};
// clang-format on

// Whether the value is one of the candidates.
template <class Value, class... Candidates>
constexpr bool is_any_of(const Value& value, const Candidates&... candidates) {
  return ((value == candidates) || ...);
}

using NodeId = std::int32_t;
constexpr NodeId kNoNode = -1;
struct Primitive;

struct Node {
  using Arguments = std::array<NodeId, 5>;

  Node(Code node_code, std::initializer_list<NodeId> node_args, long node_ref = 0,
       const Primitive* called = nullptr)
      : primitive(called), code(node_code), ref(static_cast<std::int32_t>(node_ref)) {
    args.fill(kNoNode);
    std::ranges::copy(node_args, args.begin());
  }

  const Primitive* primitive;
  Code code;
  std::uint8_t use = 0;         // of a call that chooses: its place in Claim::choices; `ref` is then its step
  std::uint16_t component = 0;  // the one that it asks
  std::uint32_t member = 0;     // which of an f[1..m], from 0
  Arguments args{};
  std::int32_t ref;

  bool operator==(const Node&) const = default;
  // The same node on other arguments.
  Node with(std::initializer_list<NodeId> others) const {
    Node node = *this;
    node.args = Node(code, others).args;
    return node;
  }
  bool makes_vector() const;
  // Whether it makes a number from numbers alone.
  bool is_arithmetic() const;
  bool is_branch() const { return is_any_of(code, Code::kSelect, Code::kVectorSelect); }
  // The arguments that its value is computed from. The others only tell whether the method has stopped.
  std::span<const NodeId> operands() const {
    return std::span(args).first(code == Code::kIterate ? 1 : code == Code::kCheck ? 3 : args.size());
  }
};

// Straight-line code: each node comes after its arguments.
struct Graph {
  std::vector<Node> nodes;
  std::vector<Rational> constants;
  // A solver's projections are rounded. Whoever supplies them has seen that they are that near the domain.
  bool supplied_are_feasible = false;

  const Node& node(NodeId id) const { return nodes[static_cast<std::size_t>(id)]; }
  // Whether the point is in the domain of h by construction.
  bool is_feasible(NodeId point) const;
};

// An unknown one is [0, 1] and no wider, so that its minimum with a false one is false.
template <class T>
T condition_value(Truth answer) {
  return answer == Truth::kUnknown ? convert<T>(unit_interval()) : T(certainly(answer) ? 1 : 0);
}

template <class T>
Truth truth_of(const T& condition) {
  if (is_zero(condition)) return Truth::kFalse;
  return certainly(equal(condition, T(1))) ? Truth::kTrue : Truth::kUnknown;
}

template <class T>
T select(const T& condition, const T& if_true, const T& if_false) {
  if (!is_finite(condition)) return condition;
  const Truth answer = truth_of(condition);
  if (answer != Truth::kUnknown) return certainly(answer) ? if_true : if_false;
  arithmetic.met_tie = true;
  return hull(if_true, if_false);
}

// The value of a node that is_arithmetic(), for T = double, Ball or Real. One of one argument ignores b.
template <class T>
T apply(Code code, const Primitive* primitive, const T& a, const T& b);

}  // namespace ratecheck
