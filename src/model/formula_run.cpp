#include "model/formula_run.hpp"

namespace ratecheck {

// Fermat's rule: with two components their slopes at x* are opposite, and with one its slope is 0.
void FormulaRun::set_components(std::vector<SampledComponent<Formula>> all, bool by_eigenvalue) {
  components = std::move(all);
  if (components.size() > 2) throw Unsupported("it has more than two components");
  minimiser_ = add_vector("x_star");
  start_ = add_vector("x[0]");
  answers.resize(components.size());
  const SampledComponent<Formula>& f = components[0];
  const Formula slope = components.size() == 1 ? 0 : domain.add({}, &domain.vectors);
  add_answer(0, {minimiser_, {}, slope, f.has(kUpperCurvature)});
  if (components.size() > 1) {
    add_answer(1, {minimiser_, {}, -slope});
    add_feasible(start_);
  }
  if (!by_eigenvalue) return;
  if (!f.has(kQuadratic) || components.size() > 1) throw Unsupported("f is not a quadratic alone");
  // At each k a bound is continuous in the eigenvalue, so the ends of its range follow from the inside.
  const Formula least = f.limit(kLowerCurvature).value();
  const Formula most = f.limit(kUpperCurvature).value();
  const bool open = domain.signs(most - least).is_positive();
  eigenvalue = domain.add({"eigenvalue(f)", Domain::kPower, {{least, open}}, {{most, open}}});
}

Formula FormulaRun::add_vector(const std::string& name) {
  Formula vector = domain.add({name}, &domain.vectors);
  name_point(vector, name);
  return vector;
}

const FormulaRun::Answer* FormulaRun::find(std::size_t component, const Formula& point) const {
  if (component >= answers.size()) return nullptr;
  const auto found = std::ranges::find(answers[component], point, &Answer::point);
  return found == answers[component].end() ? nullptr : &*found;
}

const FormulaRun::Answer& FormulaRun::add_answer(std::size_t component, Answer answer) {
  const Answer* twin = find(component, answer.point);
  answer.value = twin != nullptr ? twin->value : components[component].has(kIndicator) ? 0 : domain.add({});
  return answers[component].emplace_back(std::move(answer));
}

void FormulaRun::add_feasible(const Formula& point) {
  if (components.size() < 2) throw Unsupported("there is no set or term h for a point to be feasible for");
  if (!is_feasible(point)) add_answer(1, {point, {}, std::nullopt});
}

Formula FormulaRun::value(std::size_t component, const Formula& point) {
  if (eigenvalue) return answers[0][0].value + gradient(point) * (point - minimiser_) / 2;
  if (component == 0 && find(0, point) == nullptr) gradient(point);
  if (const Answer* known = find(component, point)) return known->value;
  throw Unsupported("it needs h at a point that is not shown to be in its domain");
}

Formula FormulaRun::gradient(const Formula& point) {
  if (eigenvalue) return *eigenvalue * (point - minimiser_);
  for (const Answer& known : answers[0]) {
    if (known.is_gradient && known.point == point) return known.slope.value();
  }
  return add_answer(0, {point, {}, domain.add({}, &domain.vectors), true}).slope.value();
}

// For a quadratic, A v is the gradient at x* + v less that at x*.
Formula FormulaRun::hessian(const Formula& vector) {
  const Formula moved = gradient(minimiser_ + vector);
  return moved - gradient(minimiser_);
}

// Fermat's rule: p = prox(v, t) is v - t g for a slope g at p. It has a value while 1 + t m > 0.
Formula FormulaRun::prox(std::size_t component, const Formula& point, const Formula& step) {
  if (component >= components.size()) throw Unsupported("an invariant cannot bring in a set");
  const SampledComponent<Formula>& f = components[component];
  if (f.has(kOnBall)) throw Unsupported("prox may leave the ball on which f is Lipschitz");
  if (step.has(domain.geometric()) || !domain.signs(step).is_positive() ||
      !domain.signs(1 + step * f.limit(kLowerCurvature).value()).is_positive())
    throw Unsupported("a proximal step is not shown to be positive, and short enough for the class");
  if (eigenvalue) return minimiser_ + (point - minimiser_) / (1 + step * *eigenvalue);
  for (const Answer& known : answers[component]) {
    if (known.step == step && known.point + step * known.slope.value() == point) return known.point;
  }
  const Formula slope = domain.add({}, &domain.vectors);
  return add_answer(component, {point - step * slope, {}, slope, f.has(kUpperCurvature), step}).point;
}

void FormulaRun::assume(Hypothesis hypothesis, bool strict) {
  domain.narrow(hypothesis.value, strict);
  if (hypothesis.equation) domain.narrow(-hypothesis.value, false);
  assumed_.push_back(std::move(hypothesis));
}

bool FormulaRun::at_most(const Formula& a, const Formula& b) {
  const Formula slack = b - a;
  const Signs known = domain.signs(slack);
  if (known.is_nonnegative() || known.is_negative()) return known.is_nonnegative();
  if (eigenvalue && slack.has(domain.geometric())) throw Unsupported("a comparison couples the eigenvalues");
  for (const auto& [earlier, holds] : decided_) {
    if (earlier == slack) return holds;
  }
  if (decided_.size() == choices_.size()) choices_.push_back(true);
  const bool holds = choices_[decided_.size()];
  decided_.emplace_back(slack, holds);
  assume({fmt::format("case {}", decided_.size()), Hypothesis::kCase, holds ? slack : -slack}, !holds);
  return holds;
}

Formula FormulaRun::least(const Formula& a, const Formula& b, const std::string& name) {
  if (!domain.signs(b - a).is_mixed() || eigenvalue) return at_most(a, b) ? a : b;
  Formula made = domain.add({name});
  for (const Formula& above : {a, b})
    assumed_.push_back({fmt::format("minimum {}", assumed_.size() + 1), Hypothesis::kMinimum, above - made});
  return made;
}

void FormulaRun::name_answers(std::size_t component) {
  const Component& f = components[component];
  std::vector<Answer>& all = answers[component];
  for (std::size_t i = 0; i < all.size(); ++i) {
    const auto named = std::ranges::find(names_, all[i].point, &std::pair<Formula, std::string>::first);
    const bool free = named != names_.end() &&
                      std::ranges::count(std::span(all).first(i), named->second, &Answer::name) == 0;
    all[i].name = free ? named->second : fmt::format("{}{}", component == 0 ? 'p' : 'q', i);
    const auto name = [&](const Formula& symbol, const std::string& text) {
      if (symbol.symbols().any() && domain.symbols[domain.last_symbol(symbol)].name.empty())
        domain.symbols[domain.last_symbol(symbol)].name = text;
    };
    const bool is_minimum = i == 0 && (components.size() == 1 || components.back().has(kIndicator));
    name(all[i].value, is_minimum ? "f_star" : fmt::format("{}({})", f.name, all[i].name));
    name(all[i].slope.value_or(0),
         fmt::format("{}({})", all[i].is_gradient ? "grad" : f.slope_name, all[i].name));
  }
}

std::vector<Hypothesis> FormulaRun::hypotheses() {
  std::vector<Hypothesis> all = assumed_;
  for (std::size_t component = 0; component < components.size(); ++component) {
    name_answers(component);
    add_inequalities(component, all);
  }
  std::erase_if(all, [](const Hypothesis& known) { return is_zero(known.value); });
  return all;
}

}  // namespace ratecheck
