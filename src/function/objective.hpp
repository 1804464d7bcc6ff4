#pragma once

#include "function/family.hpp"

namespace ratecheck {

// Sets a shape phi into space. With u = x - centre,
//   f(x) = minimum + phi(Q u) + added_curvature |u|^2 / 2 - <penalty_slope, u>,
//   h(x) = penalty_minimum + penalty(u).
// penalty_slope is a subgradient of the penalty at 0, so the centre minimises f + h.
template <class S>
struct Placement {
  std::vector<S> centre;
  S minimum{0};
  S penalty_minimum{0};
  // Q applies the reflection across each vector's normal plane in turn, so it is exactly orthogonal.
  std::vector<std::vector<S>> reflections;
  S added_curvature{0};
  std::vector<S> penalty_slope;  // empty for zero; "tilt" in saved files
  // For a function that is Lipschitz only on a ball about the origin: that ball's radius.
  std::optional<S> reach;
};

template <class S>
struct ObjectiveFrom {
  ShapeFrom<S> shape;
  PenaltyFrom<S> penalty;  // null for none
  Placement<S> placement;
};
using Objective = ObjectiveFrom<Rational>;

// An objective in one arithmetic.
template <class T>
struct Model {
  std::shared_ptr<Oracle<T>> f;
  std::shared_ptr<PenaltyOracle<T>> h;  // null for none
  std::vector<T> origin;
  T minimum{0};
  T penalty_minimum{0};
  std::optional<T> reach;

  Parts<T> parts;  // of a case with `given`, whose f is their sum

  // By the place of its component in a claim. Null for one that is zero.
  ComponentOracle<T>* oracle(std::size_t component, std::size_t member = 0) const {
    if (!parts.empty()) return parts[component][member].get();
    return component == 0 ? static_cast<ComponentOracle<T>*>(f.get()) : h.get();
  }
  T minimum_of(std::size_t component, std::size_t member) const {
    return !parts.empty() ? oracle(component, member)->minimum() : component == 0 ? minimum : penalty_minimum;
  }
};

// Defined for T = double, Ball and Real from an Objective, and for double from ObjectiveFrom<double>.
// `unrounded` takes the place of the shape.
template <class T, class S>
Model<T> make_model(const ObjectiveFrom<S>& objective, const Evaluable* unrounded = nullptr);

// Proves what it can about f, and that the centre is a minimiser. Throws InputError if it is not.
Regularity regularity(const Objective& objective);

// For a quadratic: whether the centre is shown to be the minimiser nearest to the point, which is relative to
// it.
bool is_centre_nearest(const Objective& objective, const Regularity& regularity, std::vector<Rational> point);

Record to_record(const Objective& objective);
Objective read_objective(const Record& record);
// Lines of plain text that define f (and h).
std::vector<std::string> formula(const Objective& objective, const std::string& name = "f",
                                 const std::string& variable = "x");

}  // namespace ratecheck
