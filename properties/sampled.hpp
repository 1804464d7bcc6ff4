#pragma once

// Random functions from the product's own RapidCheck generators, with their oracles in Real.

#include <catch2/catch.hpp>
// clang-format off
#include <rapidcheck/catch.h>
// clang-format on

#include "claim_support.hpp"
#include "numerics/enclosure.hpp"
#include "saved/counterexample.hpp"
#include "search/cases.hpp"

namespace ratecheck {

using Point = std::vector<Real>;

inline void showValue(const Case& drawn, std::ostream& out) {
  if (const auto* instance = std::get_if<Instance>(&drawn.decoded))
    out << counterexample_text({{}, *instance, 0});
}

inline Point along(Point u, const Real& t, const Point& v) {
  for (std::size_t i = 0; i < u.size(); ++i) u[i] += t * v[i];
  return u;
}

inline Point minus(const Point& u, const Point& v) { return along(u, -1, v); }
inline Real product(const Point& u, const Point& v) { return dot(In<Real>(u), In<Real>(v)); }

// Not refuted, and not for want of digits.
inline bool at_most(const Real& a, const Real& b) {
  return certainly(less_equal(a, b)) || (possibly(less_equal(a, b)) && log2_bound(to_ball(a - b)) < -300);
}

// One sampled function with two arbitrary points, all relative to the origin.
struct Sampled {
  Instance instance;
  Inputs<Real> inputs;
  Point u, v;
  std::optional<Real> lower, upper, pl, lipschitz;  // what the class promises

  Sampled(const Claim& claim, const Case& drawn) : instance(std::get<Instance>(drawn.decoded)) {
    const auto admitted = admit(claim, instance);
    if (const auto* rejection = std::get_if<Rejection>(&admitted)) RC_FAIL(rejection->cause);
    inputs = make_inputs<Real>(instance, std::get<Binding>(admitted));
    u = inputs.points[0];
    v = inputs.points[1];
    const auto value = [&](const std::optional<std::size_t>& term) {
      return term ? std::optional(inputs.parameters[*term]) : std::nullopt;
    };
    lower = value(claim.limit(kLowerCurvature));
    upper = value(claim.limit(kUpperCurvature));
    pl = value(claim.limit(kPl));
    lipschitz = value(claim.limit(kLipschitz));
  }

  Oracle<Real>& f() const { return *inputs.model.f; }

  Point gradient(const Point& x) const {
    Point out(x.size());
    f().gradient(x, out);
    return out;
  }
};

// Runs the property on functions of a class. `keys` are further lines of the claim, such as its function.
template <class Property>
void for_sampled(const std::string& function_class, const std::string& keys, const Property& property,
                 const Family* only = nullptr) {
  const Problem problem(claim_from("class = '" + function_class +
                                   "'\npoints = ['u', 'v']\nbound = '0 <= 1'\n" + keys + "\n[params]\n" +
                                   (function_class == "unimodal" ? "" : "n = '1..6'")));
  Population population = population_for(problem.claim());
  if (only != nullptr) population.families = {only};
  const Sampler sampler(problem, population);
  CHECK(rc::check(function_class + " " + keys, [&] {
    const Precision precision(1024);
    property(Sampled(problem.claim(), *case_generator(sampler)));
  }));
}

}  // namespace ratecheck
