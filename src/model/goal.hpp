#pragma once

#include <stdexcept>

#include "model/condition.hpp"

namespace ratecheck::pep {

// Past this many unknown vectors a program takes too long to solve.
constexpr std::size_t kMaxUnknowns = 420;

// Thrown where a bound has no worst-case program. what() says why.
struct Ineligible : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Something known beside the class's inequalities: form >= 0, or form = 0.
template <class T>
struct Premise {
  std::string name;
  std::string text;
  Form<T> form;
  bool equality = false;
  bool is_assumption = false;
};

struct Unknown {
  // kAnswer is a point that an oracle gives, and kStep the move of a line search.
  enum Kind { kPoint, kSlope, kSolutionSlope, kDirection, kAnswer, kStep, kNoise };
  Kind kind = kPoint;
  std::string name;
  std::size_t sample = 0;  // of a slope; for a point, 0 for x[0] and 1 + its place among the claim's points
  std::size_t component = 0;  // of a slope or an answer, which has a sample too
  // Of noise: the premise that limits it, and the call that it stands for.
  std::size_t premise = 0, use = 0;
  long step = 0;
};

// What does not depend on the arithmetic.
struct GoalLayout {
  std::vector<Unknown> vectors;     // the first is x[0] - x*
  std::vector<std::string> values;  // their names
  bool is_system = false;           // see FunctionClass
  bool squared = false;             // the sides are the squares of the claim's
  bool has_ratio = false;           // one side cannot be negative, so a factor below 1 implies the bound
  bool spectral = false;  // f is quadratic, and every vector is a polynomial in its Hessian times x[0] - x*
};

// One inequality to prove, smaller <= larger, with all that is known about its unknowns.
template <class T>
struct Goal : GoalLayout {
  std::vector<SampledComponent<T>> components;
  std::vector<Premise<T>> premises;
  Form<T> smaller, larger;
  Form<T> size;  // the sum of the unknown values and of the squares of the unknown vectors

  const SampledComponent<T>& f() const { return components[0]; }
  const Sample<T>& sample_of(const Unknown& slope) const {
    return components[slope.component].samples[slope.sample];
  }
};

// One known inequality, by reference: a condition's, at the samples i and j of a component, or premise i.
struct Inequality {
  static constexpr std::size_t kPremise = -1UL;
  std::size_t condition = kPremise;  // its place in conditions()
  std::size_t component = 0;
  std::size_t i = 0;
  std::size_t j = 0;

  static Inequality premise(std::size_t index) { return {kPremise, 0, index, 0}; }
  bool is_premise() const { return condition == kPremise; }
  bool is_pair() const { return !is_premise() && conditions()[condition]->pairs != Condition::kNoPairs; }
  auto operator<=>(const Inequality&) const = default;
};

std::vector<Inequality> all_inequalities(const Goal<Real>& goal);
// As a certificate names it: "f(x[1], x[0])".
std::string name_of(const Goal<Real>& goal, const Inequality& known);

template <class T>
bool is_equality(const Goal<T>& goal, const Inequality& known) {
  return known.is_premise() ? goal.premises[known.i].equality : conditions()[known.condition]->is_equation;
}

// The inequality says that this is not negative, or for an equality that it is zero.
template <class T>
Form<T> form_of(const Goal<T>& goal, const Inequality& known) {
  if (known.is_premise()) return goal.premises[known.i].form;
  const SampledComponent<T>& component = goal.components[known.component];
  return conditions()[known.condition]->form.in<T>()(component, component.samples[known.i],
                                                     component.samples[known.j]);
}

// The same goal in another arithmetic or basis. `number` maps a T to a U, and `vector` their lists.
template <class U, class T, class NumberMap, class VectorMap>
Goal<U> transformed(const Goal<T>& goal, const NumberMap& number, const VectorMap& vector) {
  std::map<Vector<T>, Vector<U>> done;
  const auto image = [&](const Vector<T>& v) {
    Vector<U>& known = done[v];
    return known ? known : known = make_vector<U>(vector(*v));
  };
  const auto form = [&](const Form<T>& from) {
    Form<U> to;
    for (const auto& [index, weight] : from.values) to.values.emplace(index, number(weight));
    for (const auto& [weight, u, v] : from.products)
      to.products.push_back({number(weight), image(u), image(v)});
    return to;
  };
  Goal<U> result{goal, {}, {}, form(goal.smaller), form(goal.larger), form(goal.size)};
  for (const SampledComponent<T>& from : goal.components) {
    SampledComponent<U> to{
        from,          {},          {},      image(from.solution_slope), from.sign, number(from.share),
        from.declared, from.member, from.tag};
    for (const T& limit : from.limits) to.limits.push_back(number(limit));
    for (const auto& [name, point, slope, value, has_slope, kernel_slope, kernel_value] : from.samples)
      to.samples.push_back(
          {name, image(point), image(slope), value, has_slope, image(kernel_slope), kernel_value});
    result.components.push_back(std::move(to));
  }
  for (const auto& [name, text, known, equality, is_assumption] : goal.premises)
    result.premises.push_back({name, text, form(known), equality, is_assumption});
  return result;
}

Goal<Ball> enclosed(const Goal<Real>& goal);

}  // namespace ratecheck::pep
