#include "eval/constants.hpp"

#include "numerics/decimals.hpp"

namespace ratecheck {

template <class T>
void measure(const Claim& claim, const Inputs<T>& inputs, Scope<T>& scope) {
  for (const std::size_t index : claim.after_function) {
    const Definition::Role role = claim.definitions[index].role;
    if (role == Definition::kInitialGap) scope.set(index, initial_gap(inputs));
    if (role == Definition::kDistinctEigenvalues)
      scope.set(index, T(static_cast<int>(inputs.model.f->distinct_eigenvalues())));
  }
  if (!claim.radius_is_pinned && !claim.function_class.has(kUnimodal))
    scope.set(*claim.terms.radius, initial_distance(inputs));
}

Truth is_in_range(const Definition& definition, const Real& value, Scope<Real>& scope,
                  const Expr* known_end) {
  const ParameterSyntax& range = definition.syntax;
  const auto respects = [&](const std::optional<Expr>& end, bool open, bool is_upper) {
    if (!end || (is_upper && range.is_endless())) return Truth::kTrue;
    if (known_end != nullptr && to_string(*end) == to_string(*known_end)) return truth(!open);
    const Real limit = scope.evaluate(*end);
    const Real& low = is_upper ? value : limit;
    const Real& high = is_upper ? limit : value;
    return !is_finite(limit) ? Truth::kFalse : open ? less(low, high) : less_equal(low, high);
  };
  if (definition.kind == Definition::kIntegerRange &&
      (value.exact() == nullptr || !is_integer(*value.exact())))
    return Truth::kFalse;
  return both(
      respects(range.lower, range.lower_open, false),
      respects(definition.kind == Definition::kValue ? range.lower : range.upper, range.upper_open, true));
}

namespace {

template <class S, class T>
S rounded_value(const Claim& claim, Scope<T>& scope, std::size_t term, [[maybe_unused]] Rounding inward) {
  if constexpr (kRigorous<T>) {
    auto value = to_rational(scope.value(term), inward);
    if (!value)
      claim.definitions[term].spot.fail(claim.definitions[term].name + " is too large or too small");
    return *value;
  } else {
    return scope.value(term);
  }
}

// `component` is null for no limits.
template <class S, class T>
Request<S> request_for(const Claim& claim, const Component* component, Scope<T>& scope) {
  Request<S> request;
  request.dimension = static_cast<std::size_t>(to_double(scope.value(*claim.terms.dimension)));
  if (!is_undefined(scope.value(*claim.terms.radius)))
    request.radius = rounded_value<S>(claim, scope, *claim.terms.radius, Rounding::kUp);
  request.radius_is_pinned = claim.radius_is_pinned;
  for (std::size_t i = 0; component != nullptr && i < component->requirements.size(); ++i) {
    const auto& [condition, text, definition] = component->requirements[i];
    if (!definition) continue;
    const S limit =
        rounded_value<S>(claim, scope, *definition, condition->is_floor ? Rounding::kUp : Rounding::kDown);
    if (condition == &kLowerCurvature)
      request.lower_curvature = limit;
    else if (condition == &kUpperCurvature)
      request.upper_curvature = limit;
    else if (condition == &kPl)
      request.pl = limit;
    else if (condition == &kLipschitz)
      request.lipschitz = limit;
    else
      request.limits[condition] = limit;
  }
  return request;
}

}  // namespace

template <class S, class T>
Request<S> make_request(const Claim& claim, Scope<T>& scope) {
  return request_for<S>(claim, claim.has_function() && !claim.is_system() ? claim.components.data() : nullptr,
                        scope);
}

template <class S, class T>
std::vector<PartRequest<S>> make_part_requests(const Claim& claim, Scope<T>& scope) {
  std::vector<PartRequest<S>> requests;
  for (const Component& component : claim.components) {
    PartRequest<S>& request = requests.emplace_back(PartRequest<S>{
        &component, {component.name, component.kind}, 1, request_for<S>(claim, &component, scope)});
    request.part.inner = component.inner;
    if (component.weight)
      request.part.weight = rounded_value<S>(claim, scope, *component.weight, Rounding::kNearest);
    if (!component.first || !component.last) continue;
    request.part.first = std::lround(to_double(scope.value(*component.first)));
    request.count = static_cast<std::size_t>(std::lround(to_double(scope.value(*component.last))) -
                                             *request.part.first + 1);
  }
  return requests;
}

template std::vector<PartRequest<double>> make_part_requests(const Claim&, Scope<double>&);
template std::vector<PartRequest<Rational>> make_part_requests(const Claim&, Scope<Real>&);
template Request<double> make_request(const Claim&, Scope<double>&);
template Request<Rational> make_request(const Claim&, Scope<Real>&);
template void measure(const Claim&, const Inputs<double>&, Scope<double>&);
template void measure(const Claim&, const Inputs<Real>&, Scope<Real>&);

}  // namespace ratecheck
