#include "unroll/scope.hpp"

namespace ratecheck {

template <class T>
const T& Scope<T>::value(std::size_t definition) {
  if (!values_[definition]) {
    const Definition& wanted = claim_.definitions[definition];
    if (wanted.kind != Definition::kValue && !draw)
      wanted.spot.fail(fmt::format("'{0}' has no value; give it one with --set {0}=...", wanted.name));
    std::vector<T> outer = std::exchange(variables_, {});
    values_[definition] =
        wanted.kind == Definition::kValue ? compute(*wanted.syntax.lower) : draw(definition);
    variables_ = std::move(outer);
  }
  return *values_[definition];
}

template <class T>
T Scope<T>::evaluate(const Expr& expr, const T& k) {
  variables_.assign(1, k);
  terms_ = 0;
  return compute(expr);
}

template <class T>
T Scope<T>::compute(const Expr& expr) {
  const std::vector<Expr>& args = expr.args;
  switch (expr.op) {
    case Op::kNumber: return convert<T>(expr.value);
    case Op::kPi: return pi<T>();
    case Op::kDefinition: return value(expr.ref);
    case Op::kIndex: return variables_[expr.ref];
    case Op::kIf: return select(compute(args[0]), compute(args[1]), compute(args[2]));
    default: break;
  }
  if (expr.is_reduction()) return reduce(expr);
  return spell_all(
      expr, [this](const Expr& arg) { return compute(arg); }, apply<T>);
}

template <class T>
T Scope<T>::reduce(const Expr& expr) {
  const T last = compute(expr.args[2]);
  std::optional<T> result;
  for (T index = compute(expr.args[1]); certainly(less_equal(index, last)); index += T(1)) {
    if (++terms_ > static_cast<std::size_t>(kMaxIndex))
      expr.spot.fail(fmt::format("a parameter may have at most {} terms", kMaxIndex));
    variables_.resize(expr.ref + 1);
    variables_[expr.ref] = index;
    const T term = compute(expr.args[0]);
    result = result ? spell(expr, *result, term, apply<T>) : term;
  }
  if (result) return *result;
  return expr.op == Op::kSumOver ? T(0) : expr.op == Op::kProductOver ? T(1) : undefined<T>();
}

template <class T>
std::string Scope<T>::text_of(std::size_t definition) {
  if constexpr (kRigorous<T>)
    return fmt::format("{} = {}", claim_.definitions[definition].name, to_string(value(definition), 6));
  return "";
}

template <class T>
std::optional<Rejection> Scope<T>::check_constants() {
  const ClassTerms& terms = claim_.terms;
  const auto known = [&](const std::optional<std::size_t>& index) { return index && values_[*index]; };
  const auto reject = [&](std::size_t index, const std::string& cause) {
    // Point at what the user wrote, not at a default that follows from it.
    for (const auto& other : {terms.condition, terms.strong_convexity, terms.smoothness}) {
      if (!claim_.definitions[index].stated && other && claim_.definitions[*other].stated) index = *other;
    }
    return Rejection{claim_.definitions[index].spot, cause};
  };
  for (const std::string& name : claim_.function_class.constants) {
    const auto index = claim_.find_definition(name);
    if (known(index) && !certainly(less_equal(T(0), value(*index))))
      return reject(*index, fmt::format("{}, but it cannot be negative", text_of(*index)));
  }
  for (const std::size_t index : claim_.nonnegative_terms()) {
    if (known(index) && !certainly(less_equal(T(0), value(index))))
      return Rejection{claim_.definitions[index].spot,
                       fmt::format("{}, but it cannot be negative", text_of(index))};
  }
  for (const Component& several : claim_.components) {
    if (!known(several.first) || !known(several.last)) continue;
    const T first = value(*several.first), last = value(*several.last);
    if (!certainly(both(equal(floor(first), first), equal(floor(last), last))) ||
        !(to_double(first) <= to_double(last) && to_double(last - first) < kMaxMembers &&
          std::abs(to_double(last)) < kMaxIndex))
      return Rejection{claim_.definitions[*several.last].spot,
                       fmt::format("{}, but its range has from 1 to {} whole numbers", text_of(*several.last),
                                   kMaxMembers)};
  }
  std::vector<std::optional<std::size_t>> positive = claim_.positive_terms();
  positive.push_back(terms.radius);
  for (const auto& index : positive) {
    if (index == terms.radius && !claim_.radius_is_pinned && known(index) && is_undefined(value(*index)))
      continue;
    if (known(index) && !certainly(less(T(0), value(*index))))
      return reject(*index, fmt::format("{}, but it has to be positive", text_of(*index)));
  }
  if (!known(terms.smoothness) || !known(terms.strong_convexity)) return std::nullopt;
  const T& smoothness = value(*terms.smoothness);
  const T& strong_convexity = value(*terms.strong_convexity);
  const auto both_values = [&] {
    return text_of(*terms.strong_convexity) + " and " + text_of(*terms.smoothness);
  };
  if (!possibly(less_equal(strong_convexity, smoothness)))
    return reject(*terms.strong_convexity, both_values() + ", but mu cannot be above L");
  if (kRigorous<T> && known(terms.condition) && is_finite(value(*terms.condition)) &&
      !possibly(equal(T(value(*terms.condition) * strong_convexity), smoothness)))
    return reject(*terms.condition,
                  both_values() + " contradict " + text_of(*terms.condition) + "; give any two of the three");
  return std::nullopt;
}

template class Scope<double>;
template class Scope<Real>;

// Two cases show it, with each value near one end of its range and then near the other.
void refuse_other_kappa(const Claim& claim) {
  const std::vector<Definition>& all = claim.definitions;
  const auto is_free = [&](const Expr& e) { return e.op == Op::kDefinition && all[e.ref].is_free(); };
  if (!claim.terms.condition) return;
  const Definition& kappa = all[*claim.terms.condition];
  const std::size_t mu = claim.terms.strong_convexity.value();
  if (!kappa.stated || kappa.is_free() || !all[mu].used || !claim.leads_to(*kappa.syntax.lower, is_free))
    return;
  const Precision precision(kAdmissionBits);
  int misses = 0;
  for (const bool turned : {false, true}) {
    Scope<Real> scope(claim);
    scope.draw = [&](std::size_t index) {
      const auto &lower = all[index].syntax.lower, &upper = all[index].syntax.upper;
      const Real up = power(Rational(970 + 13 * index, 7), (index == mu) != turned ? -1 : 1);  // no two alike
      if (!upper) return up + (lower ? scope.evaluate(*lower) : Real(0));
      const Real high = scope.evaluate(*upper);
      return lower ? (scope.evaluate(*lower) + up * high) / (1 + up) : high - 1 / up;
    };
    const Real ratio = scope.value(claim.terms.smoothness.value()) / scope.value(mu);
    if (possibly(equal(scope.value(*claim.terms.condition), ratio))) continue;
    // Where mu is above L there is no case, and max(1, L/mu) may differ.
    if (++misses == 2 || certainly(less(Real(1), ratio))) kappa.spot.fail(kOtherKappa);
  }
}

}  // namespace ratecheck
