// Each rewrite of the builder must happen, keep the value, and leave an undefined value undefined.

#include "model/builder.hpp"

#include <catch2/catch.hpp>

#include "model/primitive.hpp"

namespace ratecheck {
namespace {

// Graphs in one dimension, where a vector has a plain value.
class OnTheLine {
 public:
  Graph graph;
  Builder build{graph};

  NodeId given(Real value) {
    parameters_.push_back(std::move(value));
    return build.emit(Code::kParameter, {}, std::ssize(parameters_) - 1);
  }
  VectorTerm direction(Real value) {
    return build.direction(build.emit(Code::kLift, {given(std::move(value))}));
  }
  VectorTerm point(const Real& value) { return build.point(direction(value - Real(kOrigin)).node); }

  bool is(NodeId id, const Real& expected) const { return certainly(equal(value(id), expected)); }
  bool is(const VectorTerm& v, const Real& expected) { return is(build.absolute(v), expected); }

  Real value(NodeId id) const {
    const Node& node = graph.node(id);
    const auto arg = [&](std::size_t i) { return value(node.args[i]); };
    if (node.is_arithmetic()) return apply(node.code, node.primitive, arg(0), arg(1));
    switch (node.code) {
      case Code::kConstant: return *build.value_of(id);
      case Code::kParameter: return parameters_[static_cast<std::size_t>(node.ref)];
      case Code::kMinimum: return kLeastValue + node.component;
      case Code::kOrigin: return kOrigin;
      case Code::kZero: return 0;
      case Code::kLift: return arg(0);
      case Code::kVectorAdd: return arg(0) + arg(1);
      case Code::kVectorSubtract: return arg(0) - arg(1);
      case Code::kScale: return arg(0) * arg(1);
      case Code::kAddScaled: return arg(0) + arg(1) * arg(2);
      case Code::kVectorSelect: return select(arg(0), arg(1), arg(2));
      default: throw InternalError("not a node of these tests");
    }
  }

 private:
  static constexpr int kOrigin = 1000;
  static constexpr int kLeastValue = 70;
  std::vector<Real> parameters_;
};

}  // namespace

TEST_CASE_METHOD(OnTheLine, "equal nodes are one node, and different calls are not") {
  const NodeId a = given(3);
  const NodeId b = given(5);
  const NodeId difference = build.number(Code::kSubtract, a, b);
  CHECK(build.number(Code::kSubtract, a, b) == difference);
  CHECK(build.number(Code::kSubtract, b, a) != difference);
  CHECK(is(build.call(primitive::kMin, {a, b}), 3));
  CHECK(is(build.call(primitive::kMax, {a, b}), 5));
}

TEST_CASE_METHOD(OnTheLine, "constants fold only to exact values") {
  const NodeId two = build.integer(2);
  const NodeId four = build.integer(4);
  CHECK(build.number(Code::kDivide, two, four) == build.constant(Rational(1, 2)));
  CHECK(build.call(primitive::kSqrt, {four, four}) == two);
  CHECK(build.value_of(build.call(primitive::kSqrt, {two, two})) == nullptr);
  CHECK(value(build.number(Code::kDivide, two, build.zero())).is_undefined());
}

TEST_CASE_METHOD(OnTheLine,
                 "every operator keeps its value beside 0 and 1, and with one node on both sides") {
  using enum Code;
  const std::vector<NodeId> operands = {
      build.zero(), build.one(), build.integer(2), build.integer(-3),
      given(0),     given(1),    given(-7),        given(Real::undefined())};
  for (const Code code : {kAdd, kSubtract, kMultiply, kDivide, kPower, kLess, kLessEqual, kEqual}) {
    for (const NodeId a : operands) {
      for (const NodeId b : operands) {
        CAPTURE(code, a, b);
        const Real expected = apply(code, nullptr, value(a), value(b));
        const NodeId built = build.number(code, a, b);
        CHECK((expected.is_undefined() ? value(built).is_undefined() : is(built, expected)));
      }
    }
  }
}

TEST_CASE_METHOD(OnTheLine, "a power comes from the one before it") {
  const long stride = GENERATE(1, 2, -1, -2);
  const NodeId base = given(Rational(-2, 3));
  NodeId latest = kNoNode;
  for (long k = 0; k < 9; ++k) {
    latest = build.number(Code::kPower, base, build.integer(stride * k));
    CHECK(is(latest, power(Rational(-2, 3), stride * k)));
  }
  CHECK(graph.node(latest).code == Code::kMultiply);
}

TEST_CASE_METHOD(OnTheLine, "the square of a norm needs no root") {
  const NodeId length = build.call(primitive::kNorm, {direction(3).node});
  CHECK(graph.node(build.number(Code::kPower, length, build.integer(2))).primitive == &primitive::kDot);
}

TEST_CASE_METHOD(OnTheLine, "a least value cancels against itself alone") {
  const NodeId gap = given(4);
  const NodeId f_star = build.emit(Code::kMinimum);
  const NodeId f = build.number(Code::kAdd, gap, f_star);
  CHECK(build.number(Code::kSubtract, f, f_star) == gap);
  CHECK(is(build.number(Code::kSubtract, f, build.number(Code::kAdd, given(9), f_star)), -5));
  CHECK(is(build.number(Code::kSubtract, f, build.minimum(1)), 3));
  CHECK(is(build.number(Code::kSubtract, f, build.composite_minimum()), -67));
  const NodeId undefined = given(Real::undefined());
  CHECK(value(build.number(Code::kSubtract, build.number(Code::kAdd, gap, undefined), undefined))
            .is_undefined());
}

TEST_CASE_METHOD(OnTheLine, "affine combinations keep the origin out of the arithmetic") {
  const NodeId c = given(Rational(1, 4));
  const VectorTerm x = point(8);
  const VectorTerm y = point(20);
  const auto is_point = [&](const VectorTerm& v, const Real& expected) {
    return v.weight == build.one() && is(v, expected);
  };
  const NodeId rest = build.number(Code::kSubtract, build.one(), c);
  const NodeId more = build.number(Code::kAdd, build.one(), c);
  CHECK(is_point(build.add(x, build.scale(c, direction(12)), true), 5));
  CHECK(is_point(build.add(x, build.scale(c, build.add(x, y, true)), false), 5));
  CHECK(is_point(build.add(build.scale(c, x), build.scale(rest, y), false), 17));
  CHECK(is_point(build.add(build.scale(more, x), build.scale(c, y), true), 5));
}

TEST_CASE_METHOD(OnTheLine, "any two vectors add, subtract and branch to the plain value") {
  const NodeId c = given(Rational(1, 4));
  std::vector<std::pair<VectorTerm, Real>> vectors = {
      {point(8), 8}, {direction(12), 12}, {build.direction(build.emit(Code::kZero)), 0}};
  for (const NodeId factor : {c, build.number(Code::kSubtract, build.one(), c),
                              build.number(Code::kAdd, build.one(), c), build.zero()}) {
    vectors.emplace_back(build.scale(factor, point(20)), value(factor) * Real(20));
    vectors.emplace_back(build.scale(factor, build.scale(c, direction(4))), value(factor));
  }
  for (const auto& [u, u_value] : vectors) {
    for (const auto& [v, v_value] : vectors) {
      CHECK(is(build.add(u, v, false), u_value + v_value));
      CHECK(is(build.add(u, v, true), u_value - v_value));
      CHECK(is(build.choose(given(1), u, v), u_value));
      CHECK(is(build.choose(given(0), u, v), v_value));
    }
  }
}

TEST_CASE_METHOD(OnTheLine, "an undefined factor stays undefined where its weights cancel") {
  const VectorTerm scaled = build.scale(given(Real::undefined()), point(8));
  const VectorTerm difference = build.add(scaled, scaled, true);
  CHECK(difference.weight == build.zero());
  CHECK(value(build.absolute(difference)).is_undefined());
}

}  // namespace ratecheck
