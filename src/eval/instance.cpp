#include "eval/instance.hpp"

#include <fmt/core.h>

#include <functional>

namespace ratecheck {
namespace {

// A start this near the distance R stands for one at exactly that distance. Irrationals are saved with 60
// digits.
constexpr long kRoundedRadiusDigits = 50;

// Throws Rejection.
class Admission {
 public:
  Admission(const Claim& claim, const Instance& instance)
      : claim_(claim), instance_(instance), scope_(claim), family_(find_family(claim.function_name)) {}

  Binding run() {
    check_sizes();
    if (instance_.objective) {
      poll_deadline();
      regularity_ = proved_regularity();
      inputs_ = make_inputs<Real>(instance_, {});
    }
    poll_deadline();
    for (const std::size_t index : claim_.before_function) settle(index);
    check_constants();
    if (instance_.objective) {
      claim_.is_system() ? check_parts() : check_class();
      check_start();
      if (family_ != nullptr) is_hard_function() ? check_hard_function() : check_kind();
      if (binding_.unrounded || !binding_.start.empty()) inputs_ = make_inputs<Real>(instance_, binding_);
      measure(claim_, inputs_, scope_);
    }
    for (const std::size_t index : claim_.after_function) settle(index);
    check_constants();
    for (const Expr& expr : claim_.structure) {
      const Real value = scope_.evaluate(expr);
      if (value.exact() == nullptr)
        throw Rejection{expr.spot,
                        fmt::format("{} is used as an index, but has no exact value", to_string(expr))};
      binding_.structure.push_back(*value.exact());
    }
    binding_.last_k = claim_.steps_go_on ? instance_.last_k : 0;
    binding_.parameters = values_of(scope_);
    return std::move(binding_);
  }

 private:
  bool is_hard_function() const { return family_ != nullptr && family_->has(Family::kUncentred); }

  void require(bool condition, const std::string& cause) const {
    if (!condition) throw Rejection{claim_.function_spot, cause};
  }

  void check_constants() {
    if (auto rejection = scope_.check_constants()) throw std::move(*rejection);
  }

  void check_sizes() const {
    const std::size_t n = instance_.dimension;
    require(instance_.objective.has_value() == claim_.has_function(),
            "a function is given if and only if the claim has a class");
    require((n > 0) == claim_.terms.dimension.has_value(), "the dimension does not suit the claim");
    require(
        !instance_.objective || (instance_.objective->shape->dimension() == n && instance_.start.size() == n),
        "the function and the start do not have the stated dimension");
    require(instance_.points.size() == claim_.points.size() + (claim_.function_class.has(kUnimodal) ? 1 : 0),
            "the number of points is not the claim's");
    require(instance_.vector_count == claim_.vector_count, "the number of vectors is not the claim's");
    for (const std::vector<Rational>& point : instance_.points)
      require(point.size() == n, "a point does not have the stated dimension");
    require(!instance_.objective || (as_system(*instance_.objective) != nullptr) == claim_.is_system(),
            "the case has parts if and only if the claim is about several, or about more than a function");
    require(instance_.choices.size() == claim_.choices.size(), "the number of choices is not the claim's");
    for (std::size_t use = 0; use < claim_.choices.size(); ++use) {
      const std::size_t size = claim_.choices[use].primitive->chooses == 'v' ? n : 1;
      const auto is_allowed = [&](const std::vector<Rational>& v) {
        return v.size() == size && inner(v, v) <= 1;
      };
      require(!instance_.choices[use].empty() && std::ranges::all_of(instance_.choices[use], is_allowed),
              "a choice is longer than 1, or has the wrong dimension");
    }
    require(instance_.supplied.empty() || !claim_.source.supplied.empty(),
            "the iterates are a solver's, not the method's");
    for (const std::vector<Rational>& point : instance_.supplied)
      require(point.size() == n, "an iterate does not have the stated dimension");
  }

  Regularity proved_regularity() const {
    try {
      return regularity(*instance_.objective);
    } catch (const InputError& error) {
      throw Rejection{claim_.function_spot, error.cause()};
    }
  }

  Choice choice_for(const Definition& definition) const {
    if (definition.role == Definition::kDimension) return {Choice::kValue, instance_.dimension};
    const auto found = instance_.parameters.find(definition.name);
    if (found == instance_.parameters.end())
      throw Rejection{definition.spot, fmt::format("the parameter {} has no value", definition.name)};
    return found->second;
  }

  // Null unless the definition has that end, and includes it.
  static const Expr* closed_end(const Definition& definition, Choice::Kind which) {
    const ParameterSyntax& range = definition.syntax;
    const bool lower = which == Choice::kLowerEnd || definition.kind == Definition::kValue;
    const std::optional<Expr>& end = lower ? range.lower : range.upper;
    return end && !(lower ? range.lower_open : range.upper_open) ? &*end : nullptr;
  }

  void set_within_range(std::size_t index, const Real& value, const Expr* known_end) {
    const Definition& definition = claim_.definitions[index];
    const bool is_condition = definition.kind == Definition::kCondition;
    const Truth allowed = !is_finite(value)   ? Truth::kFalse
                          : definition.stated ? is_in_range(definition, value, scope_, known_end)
                          : is_condition      ? less_equal(Real(1), value)
                                              : less(Real(0), value);
    if (!possibly(allowed)) {
      const std::string range = definition.stated ? definition.text : is_condition ? "[1, inf)" : "(0, inf)";
      throw Rejection{definition.spot, fmt::format("{} = {} is outside the claim's {}", definition.name,
                                                   to_string(value, 12), range)};
    }
    binding_.hypotheses = both(binding_.hypotheses, allowed);
    scope_.set(index, value);
  }

  void settle(std::size_t index) {
    const Definition& definition = claim_.definitions[index];
    if (definition.kind == Definition::kMeasured) return;
    if (definition.role == Definition::kRadius) return settle_radius(index);
    if (definition.kind == Definition::kValue && definition.role != Definition::kDimension) {
      scope_.value(index);
      return;
    }
    const auto [kind, value] = choice_for(definition);
    if (kind == Choice::kValue) return set_within_range(index, value, nullptr);
    const Expr* end = definition.kind == Definition::kRealRange ? closed_end(definition, kind) : nullptr;
    if (end == nullptr)
      throw Rejection{definition.spot,
                      fmt::format("the range of {} has no such closed end", definition.name)};
    set_within_range(index, scope_.evaluate(*end), end);
  }

  void settle_radius(std::size_t index) {
    const Definition& definition = claim_.definitions[index];
    const bool scaled_to_radius = regularity_.radius && is_zero_vector(instance_.start);
    const Real distance = scaled_to_radius ? Real(*regularity_.radius) : initial_distance(inputs_);
    // A function whose least value is not attained has no R, which matters only to a claim that uses it.
    if (distance.is_undefined() && !claim_.radius_is_pinned) return scope_.set(index, distance);
    const bool may_be_rounded = definition.stated && !certainly(is_in_range(definition, distance, scope_));
    for (const Choice::Kind which : {Choice::kLowerEnd, Choice::kUpperEnd}) {
      const Expr* end = may_be_rounded ? closed_end(definition, which) : nullptr;
      if (end == nullptr) continue;
      const Real radius = scope_.evaluate(*end);
      if (!certainly(less(abs(distance - radius), radius * power(Rational(10), -kRoundedRadiusDigits))))
        continue;
      // A hard function starts at 0, so it is the function that is scaled.
      if (!is_hard_function()) stretch_start(radius / distance);
      if (is_hard_function() && !scaled_to_radius) break;
      return set_within_range(index, radius, end);
    }
    set_within_range(index, distance, nullptr);
  }

  void stretch_start(const Real& stretch) {
    std::vector<Real> minimiser(instance_.dimension);
    inputs_.model.f->minimiser(minimiser);
    for (std::size_t i = 0; i < minimiser.size(); ++i)
      binding_.start.push_back(minimiser[i] + stretch * (inputs_.start[i] - minimiser[i]));
    start_moved_inward_ = certainly(less_equal(stretch, Real(1)));
  }

  void require_of_function(bool condition, std::string_view cause) const {
    if (!condition)
      require(false,
              fmt::format("the function is not in the class {}: {}", claim_.function_class.name, cause));
  }

  void check_class() {
    const FunctionClass& function_class = claim_.function_class;
    const Objective& objective = *instance_.objective;
    require_of_function(regularity_.slope.empty(), "a table is a part of a case with 'given'");
    check_component(claim_.components[0], regularity_);
    require_of_function(!regularity_.reach || !function_class.has(kLipschitz) ||
                            function_class.has(kOnBall) || is_hard_function(),
                        "it is Lipschitz on a ball only");
    require_of_function(!regularity_.reach || !function_class.is_composite(),
                        "a 'reach' has no meaning beside a term h");
    require_of_function(!claim_.uses(primitive::kLineMin) || regularity_.lower_curvature.value_or(-1) >= 0,
                        "line_min is decided on convex functions only");
    if (!objective.penalty) return;
    require_of_function(claim_.components.size() > 1, "the class has no such term h");
    Regularity of_penalty;
    of_penalty.lower_curvature = 0;
    of_penalty.indicator = objective.penalty->is_constraint();
    check_component(claim_.components[1], of_penalty);
  }

  void check_parts() {
    const std::vector<PartFrom<Rational>>& parts = as_system(*instance_.objective)->parts;
    const std::vector<PartRequest<Rational>> wanted = make_part_requests<Rational>(claim_, scope_);
    require(parts.size() == wanted.size() && instance_.objective->placement.minimum == 0,
            "its parts are not the claim's");
    for (std::size_t place = 0; place < parts.size(); ++place) {
      const Component& component = claim_.components[place];
      const PartFrom<Rational>&part = parts[place], &asked = wanted[place].part;
      require(std::tie(part.name, part.kind, part.first, part.inner) ==
                      std::tie(asked.name, asked.kind, asked.first, asked.inner) &&
                  part.members.size() == wanted[place].count,
              fmt::format("its part {} is not the claim's {}", place + 1, component.name));
      require(
          certainly(equal(component.weight ? scope_.value(*component.weight) : Real(1), Real(part.weight))),
          fmt::format("the weight of {} has to be a rational number, and the one in 'objective'",
                      component.name));
      for (std::size_t i = 0; i < part.members.size(); ++i) check_member(place, i, parts);
    }
  }

  void check_member(std::size_t place, std::size_t member, const std::vector<PartFrom<Rational>>& parts) {
    const Component& component = claim_.components[place];
    const bool shares_kernel =
        component.first || std::ranges::count(claim_.components, component.kernel, &Component::kernel) > 1;
    const Regularity proved =
        regularity(parts[place].members[member],
                   component.kernel ? parts[*component.kernel].members.data() : nullptr, shares_kernel);
    check_component(component, proved);
    require_of_function(
        !claim_.questions.contains({place, &primitive::kLineMin}) || proved.lower_curvature.value_or(-1) >= 0,
        "line_min is decided on convex functions only");
    require(!component.holds_start ||
                start_is_within([&](In<Real> u) { return inputs_.model.oracle(place, member)->contains(u); }),
            "the start is outside " + component.name);
  }

  void check_component(const Component& component, const Regularity& proved) {
    for (const auto& [condition, text, definition] : component.requirements) {
      if (condition->why_unmet == nullptr) continue;
      const std::string cause =
          condition->why_unmet(proved, definition ? scope_.value(*definition) : Real(0));
      require_of_function(cause.empty(), claim_.is_system() && !cause.empty()
                                             ? fmt::format("for {}, {}", component.name, cause)
                                             : cause);
    }
  }

  // Whether the start is in a convex set that holds x*, and so holds all between a point and x*.
  bool start_is_within(const std::function<Truth(In<Real>)>& contains) const {
    if (!binding_.start.empty() && certainly(contains(binding_.start))) return true;
    return (binding_.start.empty() || start_moved_inward_) && certainly(contains(inputs_.start));
  }

  void check_start() const {
    const Objective& objective = *instance_.objective;
    const Model<Real>& model = inputs_.model;
    require_of_function(
        !claim_.function_class.has(kUnimodal) || (instance_.start[0] <= 0 && instance_.points.back()[0] >= 0),
        "a[0] and b[0] do not bracket its minimiser");
    require_of_function(!model.reach || start_is_within([&](In<Real> u) {
      return less_equal(dot(u, u), *model.reach * *model.reach);
    }),
                        "the start is outside the ball on which it is Lipschitz");
    require_of_function(!model.h || start_is_within([&](In<Real> u) { return model.h->contains(u); }),
                        "the start is outside the domain of h");
    require((objective.penalty && !claim_.function_class.has(kQuadratic)) ||
                is_centre_nearest(objective, regularity_, instance_.start),
            "the quadratic has many minimisers, and its centre is not shown to be the one nearest to x[0]");
  }

  void check_kind() const {
    for (const ShapeKind& kind : shape_kinds()) {
      require(std::ranges::count(kind.families, family_->name, &Family::name) == 0 ||
                  instance_.objective->shape->record().kind == kind.name,
              "the function is not the claim's " + family_->name);
    }
  }

  // A hard function has no genes: it follows from the claim's constants alone.
  void check_hard_function() {
    const Shape& shape = *instance_.objective->shape;
    const Placement<Rational>& placement = instance_.objective->placement;
    Genome none;
    Genes genes(none);
    Request<Rational> request = make_request<Rational>(claim_, scope_);
    if (regularity_.radius) request.radius = *regularity_.radius;
    require(shape.record() == family_->make(genes, request)->record() && is_zero_vector(instance_.start) &&
                is_zero_vector(placement.centre) && placement.minimum == 0,
            fmt::format("the function is not the claim's {}, started at 0", family_->name));

    const auto constant = [&](const std::optional<std::size_t>& term, int otherwise) {
      return term ? scope_.value(*term) : Real(otherwise);
    };
    const HardConstants exact{
        constant(claim_.limit(kUpperCurvature), 1),
        maximum(Real(0), maximum(constant(claim_.limit(kLowerCurvature), 0), constant(claim_.limit(kPl), 0))),
        constant(claim_.limit(kLipschitz), 1),
        regularity_.radius ? constant(claim_.terms.radius, 1) : Real(1)};
    const bool rounded = std::ranges::any_of(
        std::array{exact.smoothness, exact.strong_convexity, exact.lipschitz, exact.radius},
        [](const Real& value) { return value.exact() == nullptr; });
    if (rounded || (regularity_.radius && *exact.radius.exact() != *regularity_.radius))
      binding_.unrounded = shape.unrounded(exact);
    // Its R then follows from the constants, and was checked on the rounded ones.
    if (rounded && claim_.radius_is_pinned && !regularity_.radius) binding_.hypotheses = Truth::kUnknown;
  }

  const Claim& claim_;
  const Instance& instance_;
  Scope<Real> scope_;
  const Family* family_;  // that the claim names
  Inputs<Real> inputs_;
  Regularity regularity_;
  Binding binding_;
  bool start_moved_inward_ = false;
};

}  // namespace

std::variant<Binding, Rejection> admit(const Claim& claim, const Instance& instance) {
  try {
    return Admission(claim, instance).run();
  } catch (Rejection& rejection) {
    return std::move(rejection);
  }
}

bool Binding::has_enclosures() const {
  return !start.empty() || unrounded || !certainly(hypotheses) ||
         std::ranges::any_of(parameters, [](const Real& value) { return value.enclosure() != nullptr; });
}

template <class T>
Inputs<T> make_inputs(const Instance& instance, const Binding& binding) {
  Inputs<T> inputs{instance.dimension,
                   {},
                   binding.start.empty() ? convert_all<T>(instance.start) : convert_all<T>(binding.start),
                   {},
                   convert_all<T>(binding.parameters)};
  inputs.model.origin.assign(instance.dimension, T(0));
  if (instance.objective) inputs.model = make_model<T>(*instance.objective, binding.unrounded.get());
  for (const std::vector<Rational>& point : instance.points) inputs.points.push_back(convert_all<T>(point));
  for (const std::vector<std::vector<Rational>>& list : instance.choices)
    std::ranges::transform(list, std::back_inserter(inputs.choices.emplace_back()), convert_all<T, Rational>);
  for (const std::vector<Rational>& point : instance.supplied)
    inputs.supplied.push_back(convert_all<T>(point));
  return inputs;
}

template Inputs<double> make_inputs(const Instance&, const Binding&);
template Inputs<Ball> make_inputs(const Instance&, const Binding&);
template Inputs<Real> make_inputs(const Instance&, const Binding&);

}  // namespace ratecheck
