#pragma once

#include "eval/instance.hpp"
#include "eval/machine.hpp"
#include "model/goal.hpp"

namespace ratecheck::generated {

// A goal's unknowns as one concrete function gives them. It asks the function at the goal's own points, so
// where those are not the run's, the sides come out different.
class ConcreteGoal {
 public:
  ConcreteGoal(const pep::Goal<Real>& goal, const Instance& instance, const Inputs<Real>& inputs);

  Real value_of(const pep::Form<Real>& form) const;
  // The inequality's side that is not negative. Empty for one that needs a slope or a direction that no
  // oracle gives.
  std::optional<Real> value_of(const pep::Inequality& inequality) const;

 private:
  using Point = std::vector<Real>;

  Point point_of(const pep::Vector<Real>& vector) const;
  ComponentOracle<Real>* oracle(const SampledComponent<Real>& component) const;
  Point tangent(const SampledComponent<Real>& component) const;
  Point solution_slope(std::size_t term) const;
  Point slope(const SampledComponent<Real>& component, const Sample<Real>& sample) const;
  Point answer(const SampledComponent<Real>& component, const Sample<Real>& sample) const;
  Point line_step(std::size_t unknown) const;
  Point noise(const pep::Unknown& unknown) const;
  void settle_named_values();

  const pep::Goal<Real>& goal_;
  const Instance& instance_;
  const Inputs<Real>& inputs_;
  std::vector<Point> vectors_;
  std::vector<Real> values_;
};

}  // namespace ratecheck::generated
