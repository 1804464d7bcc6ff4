#include "model/sampled_run.hpp"

#include <set>

namespace ratecheck::pep {
namespace {

// Points that are equal without that being certain get separate samples, which only weakens the goal.
bool is_same_point(const Vector<Real>& a, const Vector<Real>& b) {
  return a == b || std::equal(a->rbegin(), a->rend(), b->rbegin(), b->rend(),
                              [](const Real& x, const Real& y) { return certainly(equal(x, y)); });
}

}  // namespace

SampledRun::SampledRun(std::vector<SampledComponent<Real>> components, std::vector<std::string> point_names,
                       std::size_t max_unknowns, bool is_system)
    : point_names_(std::move(point_names)), max_unknowns_(max_unknowns) {
  const Vector<Real> zero = make_vector<Real>();
  goal_.is_system = is_system;
  goal_.values = {"1"};
  goal_.components = std::move(components);
  name_point(zero, "x_star");
  point(0);
  for (SampledComponent<Real>& component : goal_.components) {
    component.samples = {{"", zero, zero, 0}};
    component.solution_slope = zero;
  }
  add_solution_slopes();
  for (std::size_t set = 0; set < goal_.components.size(); ++set) {
    if (goal_.components[set].holds_start) add_sample(set, {"", points_[0], zero, 0, false});
  }
}

// Fermat's rule: the terms' slopes at x* add up to zero, so all but the last are unknown. Sets alone may all
// have the slope 0, since any point of a set has that normal.
void SampledRun::add_solution_slopes() {
  std::vector<SampledComponent<Real>*> terms;
  for (SampledComponent<Real>& component : goal_.components) {
    if (component.is_term()) terms.push_back(&component);
  }
  if (std::ranges::all_of(terms, [](const Component* term) { return term->kind == Component::kSet; })) return;
  SampledComponent<Real>& last = *terms.back();
  terms.pop_back();
  for (SampledComponent<Real>* term : terms) {
    term->solution_slope = add_vector({Unknown::kSolutionSlope, term->slope_name + "(x_star)"});
    const Real share = term->share / last.share;
    // Two forms cancel at once only if they hold the same vector.
    last.solution_slope = terms.size() == 1 && certainly(equal(share, Real(1)))
                              ? term->solution_slope
                              : add_scaled(last.solution_slope, share, term->solution_slope);
    last.sign = -1;
  }
}

Vector<Real> SampledRun::add_vector(Unknown unknown) {
  if (goal_.vectors.size() >= max_unknowns_)
    throw Ineligible(fmt::format("its program would have more than {} unknown vectors", max_unknowns_));
  goal_.vectors.push_back(std::move(unknown));
  return unit_vector<Real>(goal_.vectors.size() - 1);
}

int SampledRun::add_value(std::string name) {
  goal_.values.push_back(std::move(name));
  return static_cast<int>(goal_.values.size()) - 1;
}

Vector<Real> SampledRun::point(std::size_t index, bool is_vector) {
  if (points_.contains(index)) return points_[index];
  const std::string name = index == 0 ? "x[0]" : point_names_[index - 1];
  points_[index] = add_vector({Unknown::kPoint, is_vector ? name : name + " - x_star", index});
  if (!is_vector) name_point(points_[index], name);
  return points_[index];
}

const Sample<Real>* SampledRun::find(std::size_t component, const Vector<Real>& point) const {
  for (const Sample<Real>& sample : goal_.components[component].samples) {
    if (is_same_point(sample.point, point)) return &sample;
  }
  return nullptr;
}

const Sample<Real>& SampledRun::add_sample(std::size_t component, const Vector<Real>& point,
                                           const Real& step) {
  const Vector<Real> slope =
      add_vector({Unknown::kSlope, "", goal_.components[component].samples.size(), component});
  return add_sample(component, {"", add_scaled(point, -step, slope), slope});
}

// Gives it a value, and samples those that go with the component at the same point.
const Sample<Real>& SampledRun::add_sample(std::size_t component, const Sample<Real>& sample) {
  const std::vector<std::size_t> group = sampled_together(goal_.components, component);
  for (const std::size_t place : group) {
    SampledComponent<Real>& f = goal_.components[place];
    Sample<Real> next = sample;
    if (place != component) next.slope = add_vector({Unknown::kSlope, "", f.samples.size(), place});
    const Sample<Real>* twin = find(place, next.point);
    // A set with no slope at x* has no gap above its tangent there.
    if (f.has_values() && !(f.has(kIndicator) && f.solution_slope->empty()))
      next.value = twin != nullptr && twin->value != 0 ? twin->value : add_value("");
    if (f.kernel) {
      next.kernel_slope = goal_.components[group[0]].samples.back().slope;
      next.kernel_value = goal_.components[group[0]].samples.back().value;
    }
    f.samples.push_back(std::move(next));
  }
  return goal_.components[component].samples.back();
}

// At a kink the oracle's slope need not be the one that a proximal step found there, nor without `given` the
// one at x*. The point of such a step is the only one that has its sample's slope in it.
Vector<Real> SampledRun::gradient(std::size_t component, const Vector<Real>& point) {
  const SampledComponent<Real>& f = goal_.components[component];
  const bool any = f.is_single_valued() || (goal_.is_system && point->empty());
  const auto answers = std::ranges::find_if(f.samples, [&](const Sample<Real>& sample) {
    return (any || sample.point->size() < sample.slope->size()) && is_same_point(sample.point, point);
  });
  return add_scaled((answers != f.samples.end() ? *answers : add_sample(component, point, 0)).slope,
                    Real(f.sign), f.solution_slope);
}

// If the only other term is a set, the tangent at each of its points is that set's gap. So at a combination
// of them the slope at x*, which nothing bounds, stays out of the form.
std::optional<Form<Real>> SampledRun::tangent_by_set(std::size_t component, const Vector<Real>& point) const {
  const auto set = std::ranges::find_if(goal_.components, [&](const SampledComponent<Real>& other) {
    return other.has(kIndicator) && !other.solution_slope->empty() &&
           other.solution_slope == goal_.components[component].solution_slope;
  });
  if (!goal_.is_system || set == goal_.components.end()) return std::nullopt;
  Form<Real> form;
  Vector<Real> rest = point;
  for (auto sample = set->samples.rbegin(); sample != set->samples.rend() && !rest->empty(); ++sample) {
    if (sample->point->size() != rest->size() || contains_zero(sample->point->back())) continue;
    const Real weight = rest->back() / sample->point->back();
    form.add_value(sample->value, weight);
    std::vector<Real> less = *rest;
    add_multiple(less, -weight, *sample->point);
    less.pop_back();
    rest = make_vector(std::move(less));
  }
  return rest->empty() ? std::optional(form) : std::nullopt;
}

Form<Real> SampledRun::gap(std::size_t component, const Vector<Real>& point) {
  if (point->empty()) return {};
  const SampledComponent<Real>& f = goal_.components[component];
  const Sample<Real>* known = find(component, point);
  Form<Real> form;
  form.add_value((known != nullptr ? *known : add_sample(component, point, 0)).value, 1);
  if (const auto tangent = tangent_by_set(component, point)) return form.add(1, *tangent);
  form.add_product(f.sign, f.solution_slope, point);
  // An indicator is zero at a feasible point, and adding it cancels the tangent.
  for (std::size_t set = component + 1; set < goal_.components.size() && !goal_.is_system; ++set) {
    if (goal_.components[set].has(kIndicator) &&
        (is_same_point(point, points_[0]) || find(set, point) != nullptr))
      form.add(1, gap(set, point));
  }
  return form;
}

Form<Real> SampledRun::bregman(std::size_t kernel, const Vector<Real>& u, const Vector<Real>& v) {
  Form<Real> form = gap(kernel, u);
  const Vector<Real> slope = gradient(kernel, v);
  return form.add(-1, gap(kernel, v)).add_product(-1, slope, difference(u, v));
}

Vector<Real> SampledRun::point_with_slope(std::size_t component, const Vector<Real>& slope) {
  const SampledComponent<Real>& f = goal_.components[component];
  const Vector<Real> point = add_vector({Unknown::kAnswer, "", f.samples.size(), component});
  return add_sample(component, {"", point, add_scaled(slope, Real(-f.sign), f.solution_slope)}).point;
}

StepLength SampledRun::line_minimum(std::size_t component, const Vector<Real>& point,
                                    const Vector<Real>& direction) {
  const std::size_t number = ++line_searches_;
  const Vector<Real> move = add_vector({Unknown::kStep, fmt::format("move{}", number)});
  const Vector<Real> slope = gradient(component, add_scaled(point, Real(1), move));
  for (const auto& [name, along] : {std::pair("direction", direction), std::pair("move", move)})
    goal_.premises.push_back(
        {fmt::format("line_min({}, {})", number, name),
         fmt::format("the gradient after line search {} is orthogonal to its {}", number, name),
         Form<Real>().add_product(1, slope, along), true});
  return {direction, move};
}

Vector<Real> SampledRun::noise(Form<Real> square, std::size_t use, long step) {
  const std::size_t number = ++noises_;
  Vector<Real> error = add_vector({.kind = Unknown::kNoise,
                                   .name = fmt::format("noise{}", number),
                                   .premise = goal_.premises.size(),
                                   .use = use,
                                   .step = step});
  goal_.premises.push_back({fmt::format("noise({})", number),
                            fmt::format("the square of its size >= |noise{}|^2", number),
                            square.add_product(-1, error, error)});
  return error;
}

Form<Real> SampledRun::initial_gap() {
  Form<Real> form;
  for (std::size_t component = 0; component < goal_.components.size(); ++component) {
    const SampledComponent<Real>& f = goal_.components[component];
    if (f.kind == Component::kFunction) form.add(f.share, gap(component, points_[0]));
  }
  return form;
}

Real SampledRun::solution_slope_in(const Vector<Real>& vector, std::size_t component) const {
  const SampledComponent<Real>& f = goal_.components[component];
  const std::size_t size = f.solution_slope->size();
  return size > 0 && size <= vector->size() ? (*vector)[size - 1] / (Real(f.sign) * f.solution_slope->back())
                                            : Real(0);
}

// Fermat's rule: p = prox(v, t) is v - t g for a slope g at p. It has a value while 1 + t m > 0.
Vector<Real> SampledRun::prox(std::size_t component, const Vector<Real>& point, const Real& step,
                              bool cancels) {
  const SampledComponent<Real>& f = goal_.components[component];
  // Nothing bounds a free point, so its projection is the unknown and the normal there is what is left.
  const auto is_free = [&](const auto& entry) { return entry.first > 0 && entry.second == point; };
  if (f.kind == Component::kSet && std::ranges::any_of(points_, is_free)) {
    const Vector<Real> foot = add_vector({Unknown::kAnswer, "", f.samples.size(), component});
    return add_sample(component,
                      {"", foot, add_scaled(difference(point, foot), Real(-f.sign), f.solution_slope)})
        .point;
  }
  // A projection is the proximal step of any length. The length that cancels the slope at x* keeps that
  // unknown, which nothing bounds, out of the iterates.
  const Real length = solution_slope_in(point, component);
  if ((f.has(kIndicator) || cancels) && certainly(less(Real(0), length)) && certainly(less(Real(0), step))) {
    std::vector<Real> rest = *point;
    add_multiple(rest, Real(-f.sign) * length, *f.solution_slope);
    rest[f.solution_slope->size() - 1] = 0;
    return add_sample(component, make_vector(std::move(rest)), length).point;
  }
  if (!certainly(less(Real(0), step))) throw Ineligible("a proximal step is not positive");
  if (!certainly(less(Real(0), Real(1) + step * f.limit(kLowerCurvature).value_or(0))))
    throw Ineligible("a proximal step is too long for the class's negative curvature");
  if (f.has(kOnBall)) throw Ineligible("prox may leave the ball on which f is Lipschitz");
  return add_sample(component, add_scaled(point, Real(-f.sign) * step, f.solution_slope), step).point;
}

// |v| = <e, v> for the direction e of v, and |e| <= 1 (Cauchy-Schwarz).
Form<Real> SampledRun::length(const Vector<Real>& vector) {
  for (const auto& [value, known] : lengths_) {
    if (known == vector) return Form<Real>().add_value(value, 1);
  }
  const std::size_t number = lengths_.size() + 1;
  const Vector<Real> direction = add_vector({Unknown::kDirection, fmt::format("e{}", number)});
  const int value = add_value(fmt::format("norm {}", number));
  lengths_[value] = vector;
  goal_.premises.push_back({fmt::format("direction({})", number), fmt::format("1 >= |e{}|^2", number),
                            Form<Real>().add_value(kOne, 1).add_product(-1, direction, direction)});
  goal_.premises.push_back(
      {fmt::format("norm({})", number),
       fmt::format("<e{0}, v> >= |v|, for the direction e{0} of the vector v in norm {0}", number),
       Form<Real>().add_value(value, -1).add_product(1, direction, vector)});
  return Form<Real>().add_value(value, 1);
}

void SampledRun::name_samples(Goal<Real>& goal) const {
  std::size_t unnamed = 0;
  for (SampledComponent<Real>& component : goal.components) {
    std::set<std::string> taken;
    for (std::size_t i = 0; i < component.samples.size(); ++i) {
      Sample<Real>& sample = component.samples[i];
      const auto named = std::ranges::find_if(
          names_, [&](const auto& entry) { return is_same_point(entry.first, sample.point); });
      sample.name = named != names_.end() ? named->second
                    : goal.is_system      ? fmt::format("p#{}", ++unnamed)
                                          : fmt::format("{}#{}", component.sign > 0 ? 'p' : 'q', i);
      while (!taken.insert(sample.name).second) sample.name += "'";
      if (sample.value != kOne)
        goal.values[static_cast<std::size_t>(sample.value)] =
            fmt::format("the gap of {} at {}", component.name, sample.name);
    }
  }
}

Goal<Real> SampledRun::goal() const {
  Goal<Real> goal = goal_;
  name_samples(goal);
  for (Unknown& unknown : goal.vectors) {
    if (unknown.kind == Unknown::kAnswer) unknown.name = goal.sample_of(unknown).name + " - x_star";
    if (unknown.kind != Unknown::kSlope) continue;
    const SampledComponent<Real>& f = goal.components[unknown.component];
    const std::string tangent = f.kind == Component::kMap      ? " - x_star"
                                : f.solution_slope->empty()    ? ""
                                : goal.is_system || f.sign > 0 ? " - " + f.slope_name + "(x_star)"
                                                               : " + " + goal.f().slope_name + "(x_star)";
    unknown.name = fmt::format("{}({}){}", f.slope_name, goal.sample_of(unknown).name, tangent);
  }
  return goal;
}

}  // namespace ratecheck::pep
