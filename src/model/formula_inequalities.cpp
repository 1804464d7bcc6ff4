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
  const std::string& first = f.samples[a].name;
  const std::string& second = f.samples[b].name;
  const auto add = [&](const std::string& name, std::string text, Formula value, Hypothesis::Origin origin) {
    all.push_back(
        {fmt::format("{}({}, {})", name, first, second), std::move(text), std::move(value), false, origin});
  };
  const std::string text = kLowerCurvature.text(f, first, second);
  if (!f.has(kUpperCurvature))
    return add(f.name, text, samples.inequality(kLowerCurvature, a, b), Hypothesis::kOfClass);
  const Formula least = f.limit(kLowerCurvature).value();
  const Formula width = f.limit(kUpperCurvature).value() - least;
  const Samples alone = samples.with_upper(std::nullopt);
  const Formula above_tangent = alone.inequality(kLowerCurvature, a, b);
  const Formula excess = above_tangent - samples.with_upper(least + 1).inequality(kLowerCurvature, a, b);
  if (domain.signs(width).is_positive()) {
    add(f.name, text, above_tangent - excess / width, Hypothesis::kOfClass);
  } else if (domain.signs(width).is_nonnegative()) {
    add("cleared", "", width * above_tangent - excess, Hypothesis::kOfClass);
  }
  add("lower", kLowerCurvature.text(alone.component, first, second), above_tangent, Hypothesis::kWeakened);
  add("upper",
      fmt::format("f({0}) <= f({1}) + <g({1}), {0} - {1}> + {2} |{0} - {1}|^2/2", first, second,
                  f.limit_text(kUpperCurvature)),
      width * dx * dx / 2 - above_tangent, Hypothesis::kWeakened);
}

}  // namespace

void FormulaRun::add_inequalities(std::size_t component, std::vector<Hypothesis>& all) {
  const std::vector<Answer>& known = answers[component];
  const Samples samples(components[component], known);
  const SampledComponent<Formula>& f = samples.component;
  const SampledComponent<Real> layout{
      f, {}, {}, pep::make_vector<Real>({Real(components.size() > 1 ? 1 : 0)})};
  for (std::size_t a = 0; a < known.size(); ++a) {
    // A convex component lies above its tangent at x*, and any other is alone, so that x* is its minimiser.
    all.push_back({fmt::format("least_{}({})", f.name, known[a].name), "", samples.values[a + 1], false,
                   Hypothesis::kOfClass});
    for (std::size_t b = 0; b < known.size() && f.has(kLowerCurvature); ++b) {
      if (a != b && known[b].slope) add_pair(domain, samples, known[a].point - known[b].point, a, b, all);
    }
    // The ball on which f is Lipschitz holds x*, the start and the constraint set.
    if (!known[a].slope ||
        (f.has(kOnBall) && a > 0 && known[a].point != start_ && !is_feasible(known[a].point)))
      continue;
    for (const Condition* condition : conditions()) {
      if (f.has(*condition) && condition->applies != nullptr && condition->applies(layout, a))
        all.push_back({fmt::format("{}({})", condition->inequality, known[a].name),
                       condition->text(f, known[a].name, ""), samples.inequality(*condition, a, a),
                       condition->is_equation, Hypothesis::kOfClass});
    }
  }
}

}  // namespace ratecheck
