#include "concrete_goal.hpp"

namespace ratecheck::generated {
namespace {

std::vector<Real> plus_multiple(std::vector<Real> sum, const Real& weight, const std::vector<Real>& term) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += weight * term[i];
  return sum;
}

}  // namespace

ConcreteGoal::ConcreteGoal(const pep::Goal<Real>& goal, const Instance& instance, const Inputs<Real>& inputs)
    : goal_(goal),
      instance_(instance),
      inputs_(inputs),
      vectors_(goal.vectors.size(), Point(inputs.dimension)),
      values_(goal.values.size()) {
  values_[pep::kOne] = 1;
  Point minimiser(inputs.dimension);
  inputs.model.f->minimiser(minimiser);
  require_invariant(std::ranges::all_of(minimiser, [](const Real& x) { return is_zero(x); }),
                    "x* is not the centre");
  std::size_t solution_slopes = 0;
  for (std::size_t i = 0; i < vectors_.size(); ++i) {
    const pep::Unknown& unknown = goal.vectors[i];
    switch (unknown.kind) {
      case pep::Unknown::kPoint:
        vectors_[i] = unknown.sample == 0 ? inputs.start : inputs.points[unknown.sample - 1];
        break;
      case pep::Unknown::kSolutionSlope: vectors_[i] = solution_slope(solution_slopes++); break;
      case pep::Unknown::kSlope:
        vectors_[i] = slope(goal.components[unknown.component], goal.sample_of(unknown));
        break;
      case pep::Unknown::kAnswer:
        vectors_[i] = answer(goal.components[unknown.component], goal.sample_of(unknown));
        break;
      case pep::Unknown::kStep: vectors_[i] = line_step(i); break;
      case pep::Unknown::kNoise: vectors_[i] = noise(unknown); break;
      case pep::Unknown::kDirection: break;
    }
  }
  for (const SampledComponent<Real>& component : goal.components) {
    for (const Sample<Real>& sample : component.samples) {
      if (sample.value == pep::kOne) continue;
      const Point point = point_of(sample.point);
      values_[static_cast<std::size_t>(sample.value)] =
          (oracle(component) != nullptr ? oracle(component)->gap(point) : Real(0)) -
          dot(tangent(component), point);
    }
  }
  settle_named_values();
}

ConcreteGoal::Point ConcreteGoal::point_of(const pep::Vector<Real>& vector) const {
  Point sum(inputs_.dimension);
  for (std::size_t i = 0; i < vector->size(); ++i) sum = plus_multiple(sum, (*vector)[i], vectors_[i]);
  return sum;
}

ComponentOracle<Real>* ConcreteGoal::oracle(const SampledComponent<Real>& component) const {
  return inputs_.model.oracle(component.declared, component.member);
}

ConcreteGoal::Point ConcreteGoal::tangent(const SampledComponent<Real>& component) const {
  return plus_multiple(Point(inputs_.dimension), component.sign, point_of(component.solution_slope));
}

// That of the term in this place among the terms.
ConcreteGoal::Point ConcreteGoal::solution_slope(std::size_t term) const {
  Point slope(inputs_.dimension);
  if (!goal_.is_system) inputs_.model.f->gradient(Point(slope), slope);
  for (const SampledComponent<Real>& component : goal_.components) {
    if (goal_.is_system && component.is_term() && term-- == 0)
      slope = convert_all<Real>(
          as_system(instance_.objective.value())->parts[component.declared].members[component.member].slope);
  }
  return slope;
}

// Less the tangent at x*. The point of a proximal step has minus the step's length times that slope, which is
// still zero here.
ConcreteGoal::Point ConcreteGoal::slope(const SampledComponent<Real>& component,
                                        const Sample<Real>& sample) const {
  Point point = point_of(sample.point);
  Point slope(inputs_.dimension);
  if (sample.point->size() == sample.slope->size()) {
    const Real step = -sample.point->back();
    const Point from = point = plus_multiple(point, step, tangent(component));
    if (oracle(component) != nullptr) oracle(component)->prox(from, step, point);
    slope = plus_multiple(slope, Real(1) / step, plus_multiple(from, -1, point));
  } else if (goal_.is_system || component.declared == 0) {
    oracle(component)->gradient(point, slope);
  }
  return plus_multiple(slope, -1, tangent(component));
}

ConcreteGoal::Point ConcreteGoal::answer(const SampledComponent<Real>& component,
                                         const Sample<Real>& sample) const {
  const Point slope = plus_multiple(point_of(sample.slope), 1, tangent(component));
  Point point(inputs_.dimension);
  if (component.kind == Component::kKernel) oracle(component)->inverse_gradient(slope, point);
  // A projection's normal has minus the answer, which is still zero here.
  if (sample.slope->size() == sample.point->size())
    oracle(component)->prox(slope, 1, point);
  else if (component.kind == Component::kSet)
    oracle(component)->linear_minimiser(plus_multiple(point, -1, slope), point);
  return point;
}

// The next unknown is the gradient where the search ends, and a premise has its direction.
ConcreteGoal::Point ConcreteGoal::line_step(std::size_t unknown) const {
  const pep::Unknown& next = goal_.vectors[unknown + 1];
  const std::string name =
      "line_min(" + goal_.vectors[unknown].name.substr(std::string("move").size()) + ", direction)";
  const pep::Form<Real>& orthogonality =
      std::ranges::find(goal_.premises, name, &pep::Premise<Real>::name)->form;
  const Point direction =
      orthogonality.products.empty() ? Point(inputs_.dimension) : point_of(orthogonality.products[0].v);
  const Real step = oracle(goal_.components[next.component])
                        ->line_minimum(point_of(goal_.sample_of(next).point), direction);
  return plus_multiple(Point(inputs_.dimension), step, direction);
}

ConcreteGoal::Point ConcreteGoal::noise(const pep::Unknown& unknown) const {
  const std::vector<Point>& choices = inputs_.choices[unknown.use];
  return plus_multiple(Point(inputs_.dimension),
                       sqrt_nonnegative(value_of(goal_.premises[unknown.premise].form)),
                       choices[static_cast<std::size_t>(unknown.step) % choices.size()]);
}

// A norm, a minimum or a maximum follows from the premises that limit it.
void ConcreteGoal::settle_named_values() {
  std::map<std::size_t, Real> extremes;
  for (const pep::Premise<Real>& premise : goal_.premises) {
    if (premise.form.values.empty()) continue;
    const auto value = static_cast<std::size_t>(premise.form.values.rbegin()->first);
    if (premise.name.starts_with("norm(") && !premise.form.products.empty())
      values_[value] = norm<Real>(point_of(premise.form.products[0].v));
    const bool greatest = premise.name.starts_with("max(");
    if (!greatest && !premise.name.starts_with("min(")) continue;
    const Real term = greatest ? -value_of(premise.form) : value_of(premise.form);
    Real& extreme = extremes.try_emplace(value, term).first->second;
    extreme = greatest ? maximum(extreme, term) : minimum(extreme, term);
  }
  for (const auto& [value, extreme] : extremes) values_[value] = extreme;
}

Real ConcreteGoal::value_of(const pep::Form<Real>& form) const {
  Real sum;
  for (const auto& [index, weight] : form.values) sum += weight * values_[static_cast<std::size_t>(index)];
  for (const auto& [weight, u, v] : form.products) sum += weight * dot(point_of(u), point_of(v));
  return sum;
}

std::optional<Real> ConcreteGoal::value_of(const pep::Inequality& inequality) const {
  if (inequality.is_premise() && goal_.premises[inequality.i].name.starts_with("norm(")) return std::nullopt;
  const auto lacks_slope = [](const Sample<Real>& sample) {
    return sample.point->size() != sample.slope->size();
  };
  if (inequality.is_pair() && inequality.component > 0 && !goal_.is_system &&
      lacks_slope(goal_.components[inequality.component].samples[inequality.j]))
    return std::nullopt;
  return value_of(form_of(goal_, inequality));
}

}  // namespace ratecheck::generated
