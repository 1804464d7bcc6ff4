// What a component's conditions say of the answers of a FormulaRun.

#include "model/formula_run.hpp"

namespace ratecheck {
namespace {

// The answers as samples: relative to x*, and less the tangent there. Their vectors have one coefficient.
struct Samples {
  SampledComponent<Formula> component;
  std::vector<Formula> values = {1};

  Samples(SampledComponent<Formula> of, const std::vector<FormulaRun::Answer>& answers)
      : component(std::move(of)) {
    const FormulaRun::Answer& solution = answers[0];
    const Formula tangent = solution.slope.value();
    component.solution_slope = pep::make_vector<Formula>({tangent});
    for (const FormulaRun::Answer& answer : answers) {
      const Formula point = answer.point - solution.point;
      component.samples.push_back({answer.name, pep::make_vector<Formula>({point}),
                                   pep::make_vector<Formula>({answer.slope.value_or(0) - tangent}),
                                   static_cast<int>(values.size())});
      values.push_back(answer.value - solution.value - tangent * point);
    }
  }

  // The kernel has an answer at each of the same points.
  void add_kernel(const std::vector<FormulaRun::Answer>& answers) {
    for (std::size_t i = 0; i < answers.size(); ++i) {
      component.samples[i].kernel_slope = pep::make_vector<Formula>({answers[i].slope.value()});
      component.samples[i].kernel_value = static_cast<int>(values.size());
      values.push_back(answers[i].value);
    }
  }

  Formula inequality(const Condition& condition, std::size_t a, std::size_t b) const {
    const pep::Form<Formula> form =
        condition.form.in<Formula>()(component, component.samples[a], component.samples[b]);
    Formula sum;
    for (const auto& [index, weight] : form.values) sum += weight * values[static_cast<std::size_t>(index)];
    for (const auto& [weight, u, v] : form.products) sum += weight * u->front() * v->front();
    return sum;
  }

  // The same samples, with another upper curvature or none.
  Samples with_upper(const std::optional<Formula>& most) const {
    Samples other = *this;
    const auto place = component.find(kUpperCurvature) - component.requirements.data();
    if (most) other.component.limits[static_cast<std::size_t>(place)] = *most;
    if (!most) other.component.limits.erase(other.component.limits.begin() + place);
    if (!most) other.component.requirements.erase(other.component.requirements.begin() + place);
    return other;
  }
};

// With curvatures in [m, M], the interpolation inequality is A - B/(M - m) >= 0, where A >= 0 is the one for
// m alone. Where M may be m it is taken times M - m, which holds there as a limit. A <= (M - m) |dx|^2/2 is
// the descent lemma.
void add_pair(const Domain& domain, const Samples& samples, const Formula& dx, std::size_t a, std::size_t b,
              std::vector<Hypothesis>& all) {
  const SampledComponent<Formula>& f = samples.component;
  const auto add = [&](const std::string& name, Formula value,
                       Hypothesis::Origin origin = Hypothesis::kOfClass) {
    const std::string points = fmt::format("({}, {})", f.samples[a].name, f.samples[b].name);
    all.push_back({name + points, origin, std::move(value), false, false, 0, a, b, f.name + points});
  };
  if (!f.has(kUpperCurvature)) return add(f.name, samples.inequality(kLowerCurvature, a, b));
  const Formula least = f.limit(kLowerCurvature).value();
  const Formula width = f.limit(kUpperCurvature).value() - least;
  const Formula above_tangent = samples.with_upper(std::nullopt).inequality(kLowerCurvature, a, b);
  const Formula excess = above_tangent - samples.with_upper(least + 1).inequality(kLowerCurvature, a, b);
  const Signs sign = domain.signs(width);
  if (sign.is_nonnegative())
    add(sign.zero ? "cleared" + f.tag : f.name, (width * above_tangent - excess).over(sign.zero ? 1 : width));
  add("lower" + f.tag, above_tangent, Hypothesis::kWeakened);
  add("upper" + f.tag, width * dx * dx / 2 - above_tangent, Hypothesis::kWeakened);
}

}  // namespace

void FormulaRun::add_inequalities(std::size_t component, std::vector<Hypothesis>& all) {
  const std::vector<Answer>& known = answers[component];
  Samples samples(components[component], known);
  const SampledComponent<Formula>& f = samples.component;
  if (f.kernel) samples.add_kernel(answers[place_among(components, *f.kernel, 0)]);
  SampledComponent<Real> layout{f, {}, {}, pep::make_vector<Real>({Real(f.solution_slope->empty() ? 0 : 1)})};
  for (const Answer& answer : known) layout.samples.push_back({"", {}, {}, 0, answer.slope.has_value()});

  const std::size_t first_added = all.size();
  for (std::size_t a = 0; a < known.size(); ++a) {
    // A convex component lies above its tangent at x*, and any other is alone, so that x* is its minimiser.
    if (f.has_values())
      all.push_back({fmt::format("least_{}({})", f.name, known[a].name), Hypothesis::kOfClass,
                     samples.values[a + 1], false, false, 0, a});
    for (std::size_t b = 0; b < known.size() && f.has(kLowerCurvature); ++b) {
      if (a != b && known[b].slope) add_pair(domain, samples, known[a].point - known[b].point, a, b, all);
    }
    // The ball on which f is Lipschitz holds x*, the start and the constraint set.
    const bool may_be_outside =
        f.has(kOnBall) && a > 0 && known[a].point != start_ && !is_feasible(1, known[a].point);
    for (const Condition* condition : conditions()) {
      const bool is_pair = condition->pairs != Condition::kNoPairs;
      if (condition == &kLowerCurvature || may_be_outside || (!is_pair && !known[a].slope)) continue;
      for (const auto& [first, b] : places_of(*condition, layout)) {
        if (first != a) continue;
        all.push_back({fmt::format("{}{}({}{})", condition->inequality, f.tag, known[a].name,
                                   is_pair ? ", " + known[b].name : ""),
                       Hypothesis::kOfClass, samples.inequality(*condition, a, b), condition->is_equation,
                       false, 0, a, b});
      }
    }
  }
  for (Hypothesis& added : std::span(all).subspan(first_added)) added.component = component;
}

}  // namespace ratecheck
