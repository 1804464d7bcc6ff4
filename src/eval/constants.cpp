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

template <class S, class T>
Request<S> make_request(const Claim& claim, Scope<T>& scope) {
  const auto limit = [&](const std::optional<std::size_t>& term,
                         [[maybe_unused]] Rounding inward) -> std::optional<S> {
    if (!term) return std::nullopt;
    if constexpr (kRigorous<T>) {
      auto value = to_rational(scope.value(*term), inward);
      if (!value)
        claim.definitions[*term].spot.fail(claim.definitions[*term].name + " is too large or too small");
      return value;
    } else {
      return scope.value(*term);
    }
  };
  const ClassTerms& terms = claim.terms;
  Request<S> request;
  request.dimension = static_cast<std::size_t>(to_double(scope.value(*terms.dimension)));
  if (!is_undefined(scope.value(*terms.radius))) request.radius = *limit(terms.radius, Rounding::kUp);
  request.radius_is_pinned = claim.radius_is_pinned;
  request.lower_curvature = limit(claim.limit(kLowerCurvature), Rounding::kUp);
  request.upper_curvature = limit(claim.limit(kUpperCurvature), Rounding::kDown);
  request.pl = limit(claim.limit(kPl), Rounding::kUp);
  request.lipschitz = limit(claim.limit(kLipschitz), Rounding::kDown);
  return request;
}

template Request<double> make_request(const Claim&, Scope<double>&);
template Request<Rational> make_request(const Claim&, Scope<Real>&);
template void measure(const Claim&, const Inputs<double>&, Scope<double>&);
template void measure(const Claim&, const Inputs<Real>&, Scope<Real>&);

}  // namespace ratecheck
