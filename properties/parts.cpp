// Each family of the classes that `given` takes, against the inequalities that define its class.

#include <rapidcheck/Shrinkable.h>

#include "numerics/enclosure.hpp"
#include "sampled.hpp"

namespace ratecheck {
namespace {

// The last component of a drawn case, with two arbitrary points.
struct Part {
  Instance instance;
  Inputs<Real> inputs;
  Point u, v;
  const Component& component;

  Part(const Claim& claim, const Case& drawn)
      : instance(std::get<Instance>(drawn.decoded)), component(claim.components.back()) {
    const auto admitted = admit(claim, instance);
    if (const auto* rejection = std::get_if<Rejection>(&admitted)) RC_FAIL(rejection->cause);
    inputs = make_inputs<Real>(instance, std::get<Binding>(admitted));
    u = inputs.points[0];
    v = inputs.points[1];
  }

  ComponentOracle<Real>& oracle() const { return *inputs.model.parts.back()[0]; }
  ComponentOracle<Real>& first() const { return *inputs.model.parts[0][0]; }

  std::optional<Real> limit(const Condition& condition) const {
    return component.has(condition)
               ? std::optional(inputs.parameters[component.find(condition)->definition.value()])
               : std::nullopt;
  }

  Point at(const Point& x) const { return answer(&ComponentOracle<Real>::gradient, oracle(), x); }

  Point resolvent(const Point& x, const Real& t) const {
    Point out(x.size());
    oracle().prox(x, t, out);
    return out;
  }

  static Point answer(void (ComponentOracle<Real>::*call)(In<Real>, Out<Real>), ComponentOracle<Real>& of,
                      const Point& x) {
    Point out(x.size());
    (of.*call)(x, out);
    return out;
  }
};

Real square(const Point& v) { return product(v, v); }

// Where enclosures cannot tell, the sides agree to 25 digits: a solved step has half the digits of the
// others.
bool about_at_most(const Real& a, const Real& b) {
  return certainly(less_equal(a, b)) || (possibly(less_equal(a, b)) && log2_bound(to_ball(a - b)) < -80);
}

// Runs the property on each family of the last of the components. `calls` are made in the bound.
template <class Property>
void for_each_family(const std::string& given, const std::string& calls, const Property& property) {
  const Problem problem(claim_from("given = '" + given + "'\npoints = ['u', 'v']\nbound = '0 <= " + calls +
                                   "'\n[params]\nn = '1..5'"));
  const Population all = population_for(problem.claim());
  for (const std::string& name : problem.claim().components.back().families) {
    Population population = all;
    std::erase_if(population.parts.back().shapes, [&](const Family* family) { return family->name != name; });
    std::erase_if(population.parts.back().sets,
                  [&](const PenaltyFamily* family) { return family->name != name; });
    if (population.parts.back().shapes.empty() && population.parts.back().sets.empty()) continue;
    const Sampler sampler(problem, population);
    CHECK(rc::check(fmt::format("{}, from {}", given, name), [&] {
      const Precision precision(512);
      property(Part(problem.claim(), *case_generator(sampler)));
    }));
  }
}

void assert_pair_in_class(const Part& part, const Point& dx, const Point& dg) {
  if (const auto mu = part.limit(kMonotone)) RC_ASSERT(about_at_most(*mu * square(dx), product(dg, dx)));
  if (const auto beta = part.limit(kCocoercive))
    RC_ASSERT(about_at_most(*beta * square(dg), product(dg, dx)));
  for (const Condition* condition : {&kLipschitzOperator, &kLipschitzMap, &kOperatorNorm}) {
    if (const auto most = part.limit(*condition))
      RC_ASSERT(about_at_most(square(dg), *most * *most * square(dx)));
  }
}

Real bregman_distance(ComponentOracle<Real>& f, const Point& u, const Point& v) {
  return f.gap(u) - f.gap(v) - product(Part::answer(&ComponentOracle<Real>::gradient, f, v), minus(u, v));
}

constexpr const char* kOperators[] = {"monotone", "strongly-monotone(mu)", "cocoercive(beta)",
                                      "monotone-lipschitz(L)", "strongly-monotone-lipschitz(mu, L)"};

}  // namespace

TEST_CASE("every operator meets its class's inequalities, and balances the other term at x*") {
  for (const std::string name : kOperators) {
    for_each_family("h: convex; A: " + name, "1", [](const Part& part) {
      const Point zero(part.u.size());
      for (const Point& other : {part.v, zero})
        assert_pair_in_class(part, minus(part.u, other), minus(part.at(part.u), part.at(other)));
      RC_ASSERT(is_zero(square(
          along(part.at(zero), 1, Part::answer(&ComponentOracle<Real>::gradient, part.first(), zero)))));
    });
  }
}

TEST_CASE("a resolvent ends at a point of its operator's graph") {
  for (const std::string name : kOperators) {
    for_each_family("h: convex; A: " + name, "norm(resolvent(A, u, 1))", [](const Part& part) {
      const Real t = Rational(*rc::gen::inRange(1, 200), 20);
      const Point end = part.resolvent(part.u, t);
      const Point slope = along(Point(end.size()), Real(1) / t, minus(part.u, end));
      assert_pair_in_class(part, minus(end, part.v), minus(slope, part.at(part.v)));
      if (part.component.is_single_valued()) RC_ASSERT(about_at_most(square(minus(slope, part.at(end))), 0));
    });
  }
}

TEST_CASE("every map has its Lipschitz constant and fixes x*, and a linear one has its adjoint") {
  for (const std::string given : {"T: nonexpansive", "T: lipschitz-map(q)", "f: convex; K: linear(M)"}) {
    for_each_family(given, "1", [](const Part& part) {
      assert_pair_in_class(part, minus(part.u, part.v), minus(part.at(part.u), part.at(part.v)));
      RC_ASSERT(about_at_most(square(part.at(Point(part.u.size()))), 0));
      if (part.component.kind != Component::kLinear) return;
      const Point back = Part::answer(&ComponentOracle<Real>::adjoint, part.oracle(), part.v);
      RC_ASSERT(is_zero(product(part.at(part.u), part.v) - product(part.u, back)));
    });
  }
}

TEST_CASE("every set is convex, has its normal at x*, and keeps to its diameter") {
  for (const std::string name : {"set", "bounded-set(D)"}) {
    for_each_family("f: smooth-convex(L); Q: " + name, "1", [](const Part& part) {
      const Point p = part.resolvent(part.u, 1), q = part.resolvent(part.v, 1), zero(p.size());
      for (const Point& inside : {q, zero})
        RC_ASSERT(about_at_most(product(minus(part.u, p), minus(inside, p)), 0));
      RC_ASSERT(
          about_at_most(0, product(Part::answer(&ComponentOracle<Real>::gradient, part.first(), zero), p)));
      const std::optional<Real> diameter = part.limit(kDiameter);
      if (!diameter) return;
      const Point lowest = Part::answer(&ComponentOracle<Real>::linear_minimiser, part.oracle(), part.v);
      RC_ASSERT(about_at_most(square(minus(part.resolvent(lowest, 1), lowest)), 0));
      for (const Point& inside : {p, q, part.inputs.start}) {
        RC_ASSERT(about_at_most(product(part.v, lowest), product(part.v, inside)));
        RC_ASSERT(about_at_most(square(minus(lowest, inside)), *diameter * *diameter));
      }
    });
  }
}

TEST_CASE("a kernel's gradient has its inverse, and bounds a function that is smooth relative to it") {
  for_each_family("w: kernel; f: relatively-smooth-convex(L, w)", "1", [](const Part& part) {
    const Real of_f = bregman_distance(part.oracle(), part.u, part.v);
    RC_ASSERT(about_at_most(0, of_f));
    RC_ASSERT(about_at_most(
        of_f, part.limit(kRelativeSmoothness).value() * bregman_distance(part.first(), part.u, part.v)));
    const Point point = Part::answer(&ComponentOracle<Real>::inverse_gradient, part.first(), part.u);
    RC_ASSERT(about_at_most(
        square(minus(Part::answer(&ComponentOracle<Real>::gradient, part.first(), point), part.u)), 0));
  });
}

TEST_CASE("functions with quadratic growth, or a restricted secant and an error bound, have them") {
  for_each_family("f: convex-qg(L)", "1", [](const Part& part) {
    const Point g = part.at(part.u);
    RC_ASSERT(about_at_most(0, bregman_distance(part.oracle(), part.v, part.u)));
    RC_ASSERT(
        about_at_most(part.oracle().gap(part.u) + square(g) / (2 * part.limit(kQuadraticGrowth).value()),
                      product(g, part.u)));
  });
  for_each_family("f: rsi-eb(mu, L)", "1", [](const Part& part) {
    const Point g = part.at(part.u);
    const Real most = part.limit(kErrorBound).value();
    RC_ASSERT(about_at_most(part.limit(kRestrictedSecant).value() * square(part.u), product(g, part.u)));
    RC_ASSERT(about_at_most(square(g), most * most * square(part.u)));
  });
}

TEST_CASE("a Wolfe step meets the strong Wolfe conditions wherever it aims") {
  for_sampled("smooth", "", [](const Sampled& sampled) {
    const Point g = sampled.gradient(sampled.u);
    const Point d =
        along(Point(g.size()), certainly(less(product(g, sampled.v), Real(0))) ? 1 : -1, sampled.v);
    const Real start = product(g, d), c1 = Rational(1, 10), c2 = Rational(*rc::gen::inRange(2, 10), 10);
    RC_PRE(certainly(less(start, Real(0))));
    const Real t = sampled.f().wolfe_step(sampled.u, d, c1, c2, Rational(*rc::gen::inRange(-10, 11), 10));
    RC_ASSERT(at_most(sampled.f().gap(along(sampled.u, t, d)), sampled.f().gap(sampled.u) + c1 * t * start));
    RC_ASSERT(at_most(abs(product(sampled.gradient(along(sampled.u, t, d)), d)), -c2 * start));
  });
}

}  // namespace ratecheck
