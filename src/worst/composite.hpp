#pragma once

#include "model/goal.hpp"

namespace ratecheck::pep {

// The least and the greatest c for which the slope c x is in the component's class. The second is empty for
// no limit.
template <class T>
std::pair<T, std::optional<T>> linear_members(const SampledComponent<T>& component) {
  std::pair<T, std::optional<T>> range{T(0), std::nullopt};
  for (const Condition* condition : {&kLowerCurvature, &kMonotone, &kRestrictedSecant})
    range.first = component.limit(*condition).value_or(range.first);
  for (const Condition* condition :
       {&kUpperCurvature, &kLipschitzOperator, &kLipschitzMap, &kQuadraticGrowth, &kErrorBound}) {
    if (component.has(*condition)) range.second = component.limit(*condition);
  }
  if (component.has(kCocoercive)) range.second = T(1) / component.limit(kCocoercive).value();
  if (component.has(kLipschitzMap)) range.first = -range.second.value();
  return range;
}

// The rest is a goal of a function f and perhaps a term h, as the witnesses for those see it.

template <class T>
const std::vector<Sample<T>>& f_samples(const Goal<T>& goal) {
  return goal.f().samples;
}

// Empty if there is no h.
template <class T>
const std::vector<Sample<T>>& h_samples(const Goal<T>& goal) {
  static const std::vector<Sample<T>> none;
  return goal.components.size() > 1 ? goal.components[1].samples : none;
}

template <class T>
bool is_constrained(const Goal<T>& goal) {
  return goal.components.back().has(kIndicator);
}

template <class T>
T lower_curvature(const Goal<T>& goal) {
  return goal.f().limit(kLowerCurvature).value_or(T(0));
}

template <class T>
std::optional<T> upper_curvature(const Goal<T>& goal) {
  return goal.f().limit(kUpperCurvature);
}

inline bool is_slope_of_f(const Unknown& unknown) {
  return unknown.kind == Unknown::kSlope && unknown.component == 0;
}

}  // namespace ratecheck::pep
