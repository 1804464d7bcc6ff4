// A case of a claim with `given`, from a solver's estimate. Only the unknown vectors are rounded. The points
// and slopes then follow from the goal's own coefficients, so that a run meets them again.

#include "function/parts/system.hpp"
#include "function/parts/table.hpp"
#include "function/penalties/hull.hpp"
#include "worst/witness.hpp"

namespace ratecheck::pep {
namespace {

constexpr int kValueDigits = 14;  // more than the solver resolves

class Tabulation {
 public:
  Tabulation(const EstimationProblem& estimation, const Configuration& data, std::size_t dimension)
      : data_(data), dimension_(dimension) {
    for (const Vector<Wide>& unknown : data.unknowns) unknowns_.push_back(exact_vector(unknown, dimension));
    if (estimation.radius_is_fixed)
      unknowns_[0][0] = to_rational(estimation.radius, Rounding::kUp).value_or(0);
  }

  const std::vector<Rational>& unknown(std::size_t i) const { return unknowns_[i]; }

  MemberFrom<Rational> member(const SampledComponent<Real>& component) const {
    const std::vector<Rational> slope =
        vector(add_scaled(make_vector<Real>(), Real(component.sign), component.solution_slope));
    MemberFrom<Rational> made{{}, std::vector<Rational>(dimension_)};
    if (component.kind == Component::kSet) {
      std::vector<std::vector<Rational>> vertices;
      for (const Sample<Real>& sample :
           std::span(component.samples).subspan(component.samples.size() > 1 ? 1 : 0))
        vertices.push_back(vector(sample.point));
      made.body.penalty = polytope(vertices);
      made.slope = slope;
      return made;
    }
    Table table{{}, slope, {}};
    for (std::size_t i = 0; i < component.limits.size(); ++i) {
      const Condition* condition = component.requirements[i].condition;
      // That one is a matter of two tables.
      if (condition != &kRelativeSmoothness)
        table.limits.emplace_back(
            condition, to_rational(component.limits[i], condition->is_floor ? Rounding::kUp : Rounding::kDown)
                           .value_or(0));
    }
    for (const Sample<Real>& sample : std::span(component.samples).subspan(1))
      table.rows.push_back(
          {vector(sample.point), vector(sample.slope),
           sample.value == kOne
               ? 0
               : to_decimal(data_.values[static_cast<std::size_t>(sample.value)], kValueDigits)});
    made.body.shape = table_shape(std::move(table));
    made.body.placement.centre.resize(dimension_);
    return made;
  }

 private:
  std::vector<Rational> vector(const Vector<Real>& weights) const {
    std::vector<Real> sum(dimension_);
    for (std::size_t i = 0; i < weights->size(); ++i)
      add_multiple(sum, (*weights)[i], convert_all<Real>(unknowns_[i]));
    std::vector<Rational> rounded;
    rounded.reserve(dimension_);
    for (const Real& x : sum)
      rounded.push_back(contains_zero(x) ? 0 : to_rational(x, Rounding::kNearest).value_or(0));
    return rounded;
  }

  const Configuration& data_;
  std::size_t dimension_;
  std::vector<std::vector<Rational>> unknowns_;
};

}  // namespace

Instance tabulated_case(const EstimationProblem& estimation, const Goal<Real>& goal,
                        const Configuration& data) {
  Instance instance = blank_case(estimation, data.dimension);
  const Tabulation tabulation(estimation, data, instance.dimension);
  for (std::size_t i = 0; i < goal.vectors.size(); ++i) {
    const Unknown& unknown = goal.vectors[i];
    if (unknown.kind == Unknown::kPoint && (i > 0 || inner(tabulation.unknown(0), tabulation.unknown(0)) > 0))
      (unknown.sample == 0 ? instance.start : instance.points[unknown.sample - 1]) = tabulation.unknown(i);
  }
  set_noise(data, instance);
  Scope<Real> scope = unit_scope(estimation.claim());
  scope.set(estimation.claim().terms.dimension.value(), Rational(instance.dimension));
  System system;
  for (PartRequest<Rational>& request : make_part_requests<Rational>(estimation.claim(), scope))
    system.parts.push_back(std::move(request.part));
  for (const SampledComponent<Real>& component : goal.components)
    system.parts[component.declared].members.push_back(tabulation.member(component));
  instance.objective.value().shape = system_shape(std::move(system));
  return instance;
}

}  // namespace ratecheck::pep
