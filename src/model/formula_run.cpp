#include "model/formula_run.hpp"

namespace ratecheck {

void FormulaRun::set_components(std::vector<SampledComponent<Formula>> all, bool of_system,
                                bool by_eigenvalue) {
  components = std::move(all);
  is_system = of_system;
  minimiser_ = add_vector("x_star");
  start_ = add_vector("x[0]");
  answers.resize(components.size());
  add_solution();
  for (std::size_t place = 0; place < components.size(); ++place) {
    if (is_system ? components[place].holds_start : place > 0) add_feasible(place, start_);
  }
  const SampledComponent<Formula>& f = components[0];
  if (!by_eigenvalue) return;
  if (!f.has(kQuadratic) || components.size() > 1 || is_system)
    throw Unsupported("f is not a quadratic alone");
  // At each k a bound is continuous in the eigenvalue, so the ends of its range follow from the inside.
  const Formula least = f.limit(kLowerCurvature).value();
  const Formula most = f.limit(kUpperCurvature).value();
  const bool open = domain.signs(most - least).is_positive();
  eigenvalue = domain.add({"eigenvalue(f)", Domain::kPower, {{least, open}}, {{most, open}}});
}

// Fermat's rule: the terms' slopes at x* add up to zero. Sets alone may all have the slope 0, and a kernel is
// taken less its tangent there.
void FormulaRun::add_solution() {
  const auto is_free = [](const Component& one) { return one.is_term() && one.kind != Component::kSet; };
  auto unknown =
      std::ranges::any_of(components, is_free) ? std::ranges::count_if(components, &Component::is_term) : 0;
  Formula sum;
  for (std::size_t place = 0; place < components.size(); ++place) {
    const SampledComponent<Formula>& f = components[place];
    Formula slope = f.kind == Component::kMap ? minimiser_ : 0;
    if (f.is_term()) slope = --unknown > 0 ? domain.add({}, &domain.vectors) : -sum.over(f.share);
    if (f.is_term()) sum += f.share * slope;
    const bool has_value = f.kind == Component::kFunction;
    answers[place].push_back(
        {minimiser_, has_value ? domain.add({}) : 0, slope, is_system || f.is_single_valued()});
  }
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

// Gives it a value, and asks those that go with the component at the same point.
const FormulaRun::Answer& FormulaRun::add_answer(std::size_t component, const Answer& answer) {
  for (const std::size_t place : sampled_together(components, component)) {
    Answer next =
        place == component ? answer : Answer{answer.point, {}, domain.add({}, &domain.vectors), true};
    const Answer* twin = find(place, answer.point);
    const bool has_value = components[place].has_values() && !components[place].has(kIndicator);
    next.value = twin != nullptr ? twin->value : has_value ? domain.add({}) : 0;
    answers[place].push_back(std::move(next));
  }
  return answers[component].back();
}

// A set also holds the means of its points. The weights are guessed from each point's latest vector.
bool FormulaRun::is_feasible(std::size_t component, const Formula& point) const {
  if (find(component, point) != nullptr) return true;
  if (!is_system) return false;
  Formula rest = point, total;
  for (auto known = answers[component].rbegin(); known != answers[component].rend(); ++known) {
    std::size_t latest = kMaxSymbols - 1;
    while (latest > 0 && !(known->point.symbols() & domain.vectors)[latest]) --latest;
    if (!rest.symbols()[latest] || !known->point.symbols()[latest]) continue;
    const Formula step = known->point.coefficients(latest)[1];
    if (domain.signs(step).zero || rest.has(domain.norms) || step.has(domain.geometric())) return false;
    const Formula weight = rest.coefficients(latest)[1].over(step);
    if (weight.has(domain.geometric()) || domain.signs(weight).negative) return false;
    rest = rest - weight * known->point;
    total += weight;
  }
  return is_zero(rest) && total == 1;
}

void FormulaRun::add_feasible(std::size_t component, const Formula& point) {
  if (component >= components.size())
    throw Unsupported("there is no set or term h for a point to be feasible for");
  if (find(component, point) == nullptr) add_answer(component, {point, {}, std::nullopt});
}

Formula FormulaRun::value(std::size_t component, const Formula& point) {
  if (eigenvalue) return answers[0][0].value + gradient(0, point) * (point - minimiser_) / 2;
  const bool is_finite = is_system ? !components[component].has(kIndicator) : component == 0;
  if (is_finite && find(component, point) == nullptr) gradient(component, point);
  if (const Answer* known = find(component, point)) return known->value;
  if (is_feasible(component, point)) return 0;
  throw Unsupported(fmt::format("it needs {} at a point that is not shown to be in its domain",
                                components[component].name));
}

Formula FormulaRun::objective(const Formula& point) {
  Formula sum;
  for (std::size_t place = 0; place < components.size(); ++place) {
    if (components[place].is_term()) sum += components[place].share * value(place, point);
  }
  return sum;
}

Formula FormulaRun::gradient(std::size_t component, const Formula& point) {
  if (eigenvalue) return *eigenvalue * (point - minimiser_);
  for (const Answer& known : answers[component]) {
    if (known.is_gradient && known.point == point) return known.slope.value();
  }
  return add_answer(component, {point, {}, domain.add({}, &domain.vectors), true}).slope.value();
}

// For a quadratic, A v is the gradient at x* + v less that at x*.
Formula FormulaRun::hessian(std::size_t component, const Formula& vector) {
  const Formula moved = gradient(component, minimiser_ + vector);
  return moved - gradient(component, minimiser_);
}

// Of a set's other points with that normal, the oracle may give any.
Formula FormulaRun::point_with_slope(std::size_t component, const Formula& slope) {
  for (const Answer& known : answers[component]) {
    if (known.by_slope && known.slope == slope) return known.point;
  }
  return add_answer(component, {.point = domain.add({}, &domain.vectors),
                                .value = {},
                                .slope = slope,
                                .is_gradient = components[component].is_single_valued(),
                                .by_slope = true})
      .point;
}

Formula FormulaRun::line_minimum(std::size_t component, const Formula& point, const Formula& direction) {
  if (eigenvalue) throw Unsupported("a line search couples the eigenvalues");
  const std::string name = fmt::format("line_min({})", ++calls_);
  Formula step = domain.add({name, Domain::kState});
  assumed_.push_back(
      {name, Hypothesis::kOfCall, gradient(component, point + step * direction) * direction, true});
  return step;
}

Formula FormulaRun::noise(const Formula& size) {
  if (eigenvalue) throw Unsupported("noise couples the eigenvalues");
  if (domain.signs(size).negative)
    throw Unsupported("the size of its noise is not shown to be at least zero");
  const std::string name = fmt::format("noise({})", ++calls_);
  // A factor that may vanish goes on the vector. In the hypothesis it would give the multiplier a pole.
  Formula scale = 1;
  for (const auto& [factor, power] : size.factors()) {
    if (power > 0 && !factor.has(domain.geometric()) && domain.signs(factor).zero) scale = scale * factor;
  }
  const Formula rest = size.over(scale);
  const Formula error = domain.add({name}, &domain.vectors);
  assumed_.push_back({name, Hypothesis::kOfCall, rest * rest - error * error});
  return scale * error;
}

// Fermat's rule: p = prox(v, t) is v - t g for a slope g at p. It has a value while 1 + t m > 0.
Formula FormulaRun::prox(std::size_t component, const Formula& point, const Formula& step) {
  if (component >= components.size()) throw Unsupported("an invariant cannot bring in a set");
  const SampledComponent<Formula>& f = components[component];
  if (f.has(kOnBall)) throw Unsupported("prox may leave the ball on which f is Lipschitz");
  if (step.has(domain.geometric()) || !domain.signs(step).is_positive() ||
      !domain.signs(1 + step * f.limit(kLowerCurvature).value_or(0)).is_positive())
    throw Unsupported("a proximal step is not shown to be positive, and short enough for the class");
  if (eigenvalue) return minimiser_ + (point - minimiser_) / (1 + step * *eigenvalue);
  for (const Answer& known : answers[component]) {
    if (known.step == step && known.point + step * known.slope.value() == point) return known.point;
  }
  const Formula slope = domain.add({}, &domain.vectors);
  return add_answer(component, {point - step * slope, {}, slope, f.is_single_valued(), step}).point;
}

void FormulaRun::assume(Hypothesis hypothesis, bool strict) {
  if (!hypothesis.in_mean) domain.narrow(hypothesis.value, strict);
  if (!hypothesis.in_mean && hypothesis.equation) domain.narrow(-hypothesis.value, false);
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
  const auto name = [&](const Formula& symbol, const std::string& text) {
    if (symbol.symbols().count() != 1 || symbol != Formula(domain, domain.last_symbol(symbol))) return;
    std::string& known = domain.symbols[domain.last_symbol(symbol)].name;
    if (known.empty()) known = text;
  };
  for (std::size_t i = 0; i < all.size(); ++i) {
    const auto named = std::ranges::find(names_, all[i].point, &std::pair<Formula, std::string>::first);
    const bool free = named != names_.end() &&
                      std::ranges::count(std::span(all).first(i), named->second, &Answer::name) == 0;
    all[i].name = free ? named->second : made_up_name(component, i);
    if (all[i].by_slope) name(all[i].point, all[i].name);
    const bool is_minimum =
        i == 0 && !is_system && (components.size() == 1 || components.back().has(kIndicator));
    name(all[i].value, is_minimum ? "f_star" : fmt::format("{}({})", f.name, all[i].name));
    const std::string slope = !is_system                  ? (all[i].is_gradient ? "grad" : f.slope_name) + "("
                              : f.kind == Component::kSet ? "normal(" + f.name + ", "
                              : !all[i].is_gradient       ? "slope(" + f.name + ", "
                              : f.has_values()            ? "grad(" + f.name + ", "
                                                          : f.name + "(";
    if (!all[i].by_slope) name(all[i].slope.value_or(0), slope + all[i].name + ")");
  }
}

std::string FormulaRun::made_up_name(std::size_t component, std::size_t answer) const {
  for (std::size_t before = 0; before < component && is_system; ++before) answer += answers[before].size();
  return fmt::format("{}{}", component == 0 || is_system ? 'p' : 'q', answer);
}

std::vector<Hypothesis> FormulaRun::hypotheses() {
  std::vector<Hypothesis> all = assumed_;
  for (std::size_t component = 0; component < components.size(); ++component) name_answers(component);
  for (std::size_t component = 0; component < components.size(); ++component)
    add_inequalities(component, all);
  std::erase_if(all, [](const Hypothesis& known) { return is_zero(known.value); });
  return all;
}

}  // namespace ratecheck
