#pragma once

#include <fmt/core.h>

#include <map>
#include <vector>
#include "model/form.hpp"
#include "model/in_each.hpp"

namespace ratecheck {

struct Condition;
class Formula;

// What is proved about a concrete function from its exact data. An empty bound is infinite.
struct Regularity {
  std::optional<Rational> lower_curvature;  // f - c|x|^2/2 is convex
  std::optional<Rational> upper_curvature;  // c|x|^2/2 - f is convex
  std::optional<Rational> lipschitz;        // |grad f| <= c
  Rational pl;                              // |grad f|^2 >= 2c (f - f*)
  bool quadratic = false;
  bool unimodal = false;                    // one variable, strictly falling and then strictly rising
  bool indicator = false;                   // zero on its domain
  std::optional<Rational> reach;            // `lipschitz` holds only this far from the origin
  std::optional<Rational> radius;           // |x*|, for a hard function that is scaled to have it
  std::vector<std::size_t> flat_axes;       // of a quadratic: the coordinates on which it does not depend
  std::map<const Condition*, Real> limits;  // the best ones under any other conditions
  std::vector<Rational> slope;              // at x*, for one that has a slope there by its own data

  std::optional<Real> limit(const Condition& condition, const std::optional<Real>& otherwise = {}) const {
    return limits.contains(&condition) ? limits.at(&condition) : otherwise;
  }
};

struct Requirement {
  const Condition* condition = nullptr;
  std::string limit{};                      // an expression in the class's constants, if it has one
  std::optional<std::size_t> definition{};  // in a claim: where that is worked out; empty for 0
};

inline constexpr std::string_view kKindNames[] = {"function", "set", "operator", "map", "kernel", "linear"};

// One of the things that a claim is about. Functions, sets and operators are terms, whose slopes add up to
// zero at x*. That is also a fixed point of each map.
struct Component {
  enum Kind : unsigned { kFunction = 1, kSet = 2, kOperator = 4, kMap = 8, kKernel = 16, kLinear = 32 };

  std::string name;
  std::string slope_name;
  std::vector<Requirement> requirements;
  Kind kind = kFunction;
  // Definitions of the claim: its weight in the sum if that is not 1, and the range of an f[1..m].
  std::optional<std::size_t> weight{}, first{}, last{};
  // Other components: the kernel that it is smooth relative to, and the K of a term g(K).
  std::optional<std::size_t> kernel{}, inner{};
  std::vector<std::string> families{};  // that trials draw it from, where the claim has `given`
  bool holds_start = false;             // of a set

  static constexpr unsigned kTerms = kFunction | kSet | kOperator;
  bool is_term() const { return (kind & kTerms) != 0; }
  bool has_values() const { return (kind & (kFunction | kSet | kKernel)) != 0; }
  // Whether it has one slope at each point.
  bool is_single_valued() const;

  const Requirement* find(const Condition& condition) const;
  bool has(const Condition& condition) const { return find(condition) != nullptr; }
  // Empty if it does not have the condition.
  std::string limit_text(const Condition& condition) const {
    return has(condition) ? find(condition)->limit : "";
  }
};

// A point at which a run meets a component. Points are relative to x*, and the component is taken less its
// tangent at x*: it then has the slope 0 there, and no negative value.
template <class T>
struct Sample {
  std::string name;
  pep::Vector<T> point;
  pep::Vector<T> slope;  // of a map, its value
  int value = 0;         // none at x*
  bool has_slope = true;
  // For a function that is smooth relative to a kernel: the kernel's, at the same point.
  pep::Vector<T> kernel_slope = pep::make_vector<T>();
  int kernel_value = 0;
};

template <class T>
struct SampledComponent : Component {
  std::vector<T> limits{};           // by requirement
  std::vector<Sample<T>> samples{};  // x* comes first
  pep::Vector<T> solution_slope{};   // its slope at x* is `sign` times this
  int sign = 1;
  T share{1};                            // its weight
  std::size_t declared = 0, member = 0;  // its place among the claim's components, and in an f[1..m]
  std::string tag{};                     // ends the names of its inequalities, where the claim has `given`

  std::optional<T> limit(const Condition& condition) const {
    if (!has(condition)) return std::nullopt;
    return limits[static_cast<std::size_t>(find(condition) - requirements.data())];
  }
};

// With each of an f[1..m] on its own. `value_of` gives the value of a definition, and `whole` that of an
// index.
template <class T>
std::vector<SampledComponent<T>> with_limits(const std::vector<Component>& components, bool is_system,
                                             const auto& value_of, const auto& whole) {
  std::vector<SampledComponent<T>> all;
  for (const Component& component : components) {
    const long first = component.first ? whole(*component.first) : 0;
    for (long i = first, last = component.last ? whole(*component.last) : 0; i <= last; ++i) {
      SampledComponent<T>& one = all.emplace_back(SampledComponent<T>{component});
      for (const Requirement& requirement : component.requirements)
        one.limits.push_back(requirement.definition ? value_of(*requirement.definition) : T(0));
      if (component.weight) one.share = value_of(*component.weight);
      one.declared = static_cast<std::size_t>(&component - components.data());
      one.member = static_cast<std::size_t>(i - first);
      if (component.first) one.name += "[" + std::to_string(i) + "]";
      if (is_system) one.tag = "_" + one.name;
    }
  }
  return all;
}

// The place in such a list of one member of a claim's component.
template <class T>
std::size_t place_among(const std::vector<SampledComponent<T>>& all, std::size_t declared,
                        std::size_t member) {
  return static_cast<std::size_t>(std::ranges::find(all, declared, &SampledComponent<T>::declared) -
                                  all.begin()) +
         member;
}

// The places of a kernel and of the functions that are smooth relative to it, if this is one of them; else
// its own. They are all sampled at the same points, the kernel first.
template <class T>
std::vector<std::size_t> sampled_together(const std::vector<SampledComponent<T>>& all, std::size_t place) {
  const std::size_t leader = all[place].kernel.value_or(all[place].declared);
  std::vector<std::size_t> places = {all[place].kernel ? place_among(all, leader, 0) : place};
  for (std::size_t other = 0; other < all.size(); ++other) {
    if (all[other].kernel == leader) places.push_back(other);
  }
  return places;
}

// Why proofs cannot treat these components together; else null.
const char* why_unprovable(const std::vector<Component>& components);

// A quantity of these units grows by s^length t^height when lengths grow by s and values of f by t.
struct Units {
  int length = 0;
  int height = 0;
};
constexpr Units kLength{1, 0}, kHeight{0, 1}, kSlope{-1, 1}, kCurvature{-2, 1};

template <class T>
using InequalityForm = pep::Form<T>(const SampledComponent<T>&, const Sample<T>& a, const Sample<T>& b);

// What a class file may ask of a component. Each is one file of model/conditions/. A null function has
// nothing to say, which can only weaken a proof.
struct Condition {
  enum Pairs { kNoPairs, kOrderedPairs, kUnorderedPairs };

  std::string_view key;                // in class files
  std::string_view limit_name{};       // empty for one that is only true or false
  Units units{};                       // of its limit
  bool sets_scale = false;             // its limit is positive, and a scaling can make it 1
  bool is_floor = false;               // a greater limit asks for more
  bool single_valued = false;          // it leaves one slope at each point
  bool interpolates_strictly = false;  // only distinct points with strict inequalities are known to fit
  // Why the proofs cannot treat it beside the component's other conditions, or beside a term h; else null.
  const char* (*why_unsound)(const Component&, bool beside_h) = nullptr;
  // Why a concrete function is not shown to meet it; else empty.
  std::string (*why_unmet)(const Regularity&, const Real& limit) = nullptr;

  // Its interpolation inequality, form >= 0: for each pair of samples, or each sample a that it applies to.
  std::string_view inequality{};  // the name in certificates; if empty, the component's
  Pairs pairs = kNoPairs;
  bool (*applies)(const SampledComponent<Real>&, std::size_t a) = nullptr;
  bool is_equation = false;
  InEach<InequalityForm, Real, Ball, long double, Formula> form{};
  std::string (*text)(const Component&, const std::string& a, const std::string& b) = nullptr;
  // Why the inequalities may allow functions that the condition does not; else null.
  const char* (*why_relaxed)(const SampledComponent<Real>&, bool spectral) = nullptr;
};

extern const Condition kLowerCurvature, kUpperCurvature, kPl, kLipschitz, kIndicator, kConvex, kQuadratic,
    kOnBall, kUnimodal, kMonotone, kCocoercive, kLipschitzOperator, kLipschitzMap, kOperatorNorm, kDiameter,
    kStrictlyConvex, kRelativeSmoothness, kQuadraticGrowth, kRestrictedSecant, kErrorBound;
// A program lists its inequalities in this order.
// clang-format off
inline constexpr const Condition* kConditions[] = {
    &kLowerCurvature, &kUpperCurvature, &kPl, &kLipschitz, &kIndicator, &kConvex, &kQuadratic, &kOnBall, &kUnimodal,
    &kMonotone, &kCocoercive, &kLipschitzOperator, &kLipschitzMap, &kOperatorNorm, &kDiameter, &kStrictlyConvex,
    &kRelativeSmoothness, &kQuadraticGrowth, &kRestrictedSecant, &kErrorBound};
// clang-format on
inline std::span<const Condition* const> conditions() { return kConditions; }

// For Condition::why_unmet. `proved` is a function's constant, and `what` its name.
std::string unless_within(const std::optional<Real>& proved, const Real& limit, bool at_least,
                          std::string_view what);
// For Condition::why_unsound.
inline const char* only_alone(const Component& /*f*/, bool beside_h) {
  return beside_h ? "it needs the slope 0 at x*" : nullptr;
}

// The pairs (a, b) of samples, or the single ones (a, 0), that have the condition's inequality.
std::vector<std::pair<std::size_t, std::size_t>> places_of(const Condition& condition,
                                                           const SampledComponent<Real>& component);

}  // namespace ratecheck
