#include "certificate/estimation.hpp"

#include "certificate/stages.hpp"

namespace ratecheck::pep {
namespace {

void require_closed(const Claim& claim) {
  for (std::size_t index = 0; index < claim.definitions.size(); ++index) {
    const Definition& definition = claim.definitions[index];
    if (!definition.used || !definition.is_free() || definition.role == Definition::kDimension ||
        open_scale(claim, index))
      continue;
    throw InputError(fmt::format("{0}: '{1}' has no value; give it one with --set {1}=...{2}", claim.id(),
                                 definition.name,
                                 definition.kind == Definition::kCondition ? " or --set mu=..." : ""));
  }
}

constexpr long kExactWork = 20000000;  // keeps the coefficients of some tens of steps exact

// a / Delta <= c becomes a <= c * Delta, which has the same ratio.
Expr multiplied_out(const Claim& claim, Expr bound) {
  for (std::size_t side = 0; side < 2; ++side) {
    const Expr quotient = bound.args[side];
    if (quotient.op != Op::kDivide || quotient.structural || quotient.args[1].op != Op::kDefinition ||
        claim.definitions[quotient.args[1].ref].role != Definition::kInitialGap ||
        varies_over_class(claim, bound.args[1 - side]) ||
        bound.args[1 - side].contains([](const Expr& e) { return e.measures_run(); }))
      continue;
    bound.args[1 - side] = {Op::kMultiply, "",           0, {bound.args[1 - side], quotient.args[1]},
                            quotient.spot, quotient.type};
    bound.args[side] = quotient.args[0];
    break;
  }
  return bound;
}

std::vector<Rational> structure_of(const Claim& claim) {
  const Precision precision(kAdmissionBits);
  Scope<Real> scope = unit_scope(claim);
  for (const std::size_t index : claim.before_function) {
    if (claim.definitions[index].kind == Definition::kValue) scope.value(index);
  }
  if (const auto rejection = scope.check_constants()) rejection->spot.fail(rejection->cause);
  std::vector<Rational> structure;
  for (const Expr& expr : claim.structure) {
    const Real value = scope.evaluate(expr);
    if (value.exact() == nullptr)
      expr.spot.fail(to_string(expr) + " is used as an index, but has no exact value");
    structure.push_back(*value.exact());
  }
  if (claim.first_step &&
      !certainly(equal(scope.evaluate(*claim.first_step), scope.evaluate(*claim.last_step))))
    throw InputError(fmt::format("{}: 'k' has no single value; give it one with --set k=...", claim.id()));
  return structure;
}

// Enclosures widen with each step, and a step may shrink the iterates by a factor of about (L - mu)/L.
long bits_for(const Claim& claim, std::size_t steps) {
  constexpr double kLeastBits = 192;
  constexpr double kBitsPerStep = 12;         // the run and the elimination each lose a few
  constexpr double kTimesOfShrinking = 4;     // the elimination multiplies squares of the iterates
  constexpr double kFastestShrinking = -100;  // in bits a step
  double per_step = kBitsPerStep;
  if (const auto upper = claim.limit(kUpperCurvature); upper && claim.terms.strong_convexity) {
    const Precision precision(kAdmissionBits);
    Scope<Real> scope = unit_scope(claim);
    const Real share = Real(1) - scope.value(*claim.terms.strong_convexity) / scope.value(*upper);
    if (!contains_zero(share))
      per_step -= kTimesOfShrinking * std::max(log2_size(to_ball(share)), kFastestShrinking);
  }
  return std::lround(kLeastBits + per_step * static_cast<double>(steps));
}

// The powers by which values may grow with lengths, so that the scale of values stays as it is: 2 for L, 1
// for G.
std::vector<int> heights_with_length(const Claim& claim) {
  for (std::size_t index = 0; index < claim.definitions.size(); ++index) {
    if (const auto units = open_scale(claim, index); units && units->height != 0)
      return {-units->length / units->height};
  }
  return claim.is_system() ? std::vector{2, 1} : std::vector{claim.limit(kLipschitz) ? 1 : 2};
}

// A bound that scaling the start leaves as it is needs no R. Any other is taken at the claim's R, or at 1.
void settle_scope(EstimationProblem& estimation, const UnrolledClaim& program) {
  const Claim& claim = estimation.claim();
  const auto has = [&](Code code) { return std::ranges::count(program.nodes, code, &Node::code) > 0; };
  const std::size_t radius = *claim.terms.radius;
  const bool any_radius = std::ranges::any_of(heights_with_length(claim), [&](int height) {
    return is_invariant(claim, program, {1, height});
  });
  const bool is_bounded =
      claim.function_class.has(kOnBall) ||
      std::ranges::any_of(claim.components, [](const Component& set) { return set.has(kDiameter); });
  const bool any_height = is_invariant(claim, program, {0, 1});
  estimation.radius_is_fixed = has(claim.has_function() ? Code::kRadius : Code::kParameter) ||
                               claim.radius_is_pinned ||
                               (!any_radius && !is_bounded && (has(Code::kStart) || has(Code::kInitialGap)));
  // The indices were worked out at R = 1, which the goals would then not speak of.
  const auto is_radius = [&](const Expr& e) { return e.op == Op::kDefinition && e.ref == radius; };
  if (!estimation.radius_is_fixed &&
      std::ranges::any_of(claim.structure, [&](const Expr& e) { return claim.leads_to(e, is_radius); }))
    throw InputError(claim.id() +
                     ": an index depends on R, which has no value; give it one with --set R=...");
  std::vector<std::pair<std::string, bool>> scales;  // each, and whether it is a length
  for (std::size_t index = 0; index < claim.definitions.size(); ++index) {
    const std::optional<Units> units = open_scale(claim, index);
    if (units && (index != radius || estimation.radius_is_fixed))
      scales.emplace_back(claim.definitions[index].name + " = 1", units->height == 0);
  }
  // One scaling cannot reach every R and every D.
  const bool any_length =
      any_radius && std::ranges::count(scales, true, &std::pair<std::string, bool>::second) <= 1;
  for (const auto& [scale, is_length] : scales) {
    estimation.normalised.push_back(scale);
    if (!(is_length ? any_length : any_height)) estimation.restrictions.push_back(scale);
  }
}

void require_radius_in_range(const EstimationProblem& estimation, Scope<Real>& scope) {
  const Definition& definition = estimation.claim().definitions[*estimation.claim().terms.radius];
  if (!estimation.radius_is_fixed || !definition.is_free() || !definition.syntax.upper) return;
  if (!possibly(less_equal(estimation.radius, scope.evaluate(*definition.syntax.upper))))
    throw InputError(fmt::format("{}: no function of the class has R = 1; choose R with --set R=...",
                                 estimation.claim().id()));
}

}  // namespace

bool varies_over_class(const Claim& claim, const Expr& expr) {
  return claim.leads_to(expr, [&](const Expr& e) {
    if (e.op != Op::kDefinition) return false;
    const Definition& definition = claim.definitions[e.ref];
    return definition.kind == Definition::kMeasured ||
           (definition.role == Definition::kDimension && definition.is_free());
  });
}

std::optional<Units> open_scale(const Claim& claim, std::size_t index) {
  const Definition& definition = claim.definitions[index];
  if (!definition.is_free() || definition.stated) return std::nullopt;
  if (index == claim.terms.radius) return kLength;
  // Only the first open constant of each sort is a scale.
  std::map<bool, std::pair<std::size_t, Units>> scales;
  for (const Component& component : claim.components) {
    for (const auto& [condition, limit, unused] : component.requirements) {
      const auto open = condition->sets_scale ? claim.find_definition(limit) : std::nullopt;
      if (open && claim.definitions[*open].is_free() && !claim.definitions[*open].stated)
        scales.try_emplace(condition->units.height == 0, *open, condition->units);
    }
  }
  for (const auto& [is_length, scale] : scales) {
    if (scale.first == index) return scale.second;
  }
  return std::nullopt;
}

Scope<Real> unit_scope(const Claim& claim) {
  Scope<Real> scope(claim);
  for (std::size_t index = 0; index < claim.definitions.size(); ++index) {
    if (open_scale(claim, index)) scope.set(index, 1);
  }
  return scope;
}

void restrict_to(EstimationProblem& estimation, const std::string& restriction) {
  if (std::ranges::count(estimation.restrictions, restriction) > 0) return;
  estimation.restrictions.push_back(restriction);
  estimation.normalised.push_back(restriction);
}

void require_eligible(const Claim& claim) {
  if (!claim.has_function() && claim.points.empty())
    throw Ineligible("it has no class of functions, and no points");
  if (claim.is_span()) throw Ineligible("it speaks of every span method, not of one recurrence");
  if (!claim.function_name.empty()) throw Ineligible("it speaks of a named function, not of a whole class");
  if (claim.has_function() && !claim.is_system() && !claim.limit(kLowerCurvature))
    throw Ineligible("its class has no interpolation inequalities");
  if (const char* cause = why_unprovable(claim.components)) throw Ineligible(cause);
  if (claim.is_random && !claim.choices.empty()) throw Ineligible("its noise may depend on its picks");
  if (std::ranges::any_of(claim.structure, [&](const Expr& expr) { return varies_over_class(claim, expr); }))
    throw Ineligible("its number of steps depends on the function or its dimension");
}

EstimationProblem make_estimation_problem(const Claim& claim, std::size_t bound, std::size_t max_unknowns,
                                          bool exact_roots) {
  require_eligible(claim);
  if (claim.bounds[bound].op == Op::kEqual) throw Ineligible("it is an equality, which has no worst ratio");
  if (claim.bounds[bound].is_strict()) throw Ineligible("it is strict, and a program shows <= only");
  require_closed(claim);
  Claim alone = claim;
  alone.bounds = {multiplied_out(claim, claim.bounds[bound])};
  if (!claim.has_function()) alone.components = {convex_term()};  // which nothing asks about
  EstimationProblem estimation;
  estimation.bound = bound;
  estimation.alone = std::make_shared<const Claim>(std::move(alone));
  const UnrolledClaim program = unroll(estimation.claim(), structure_of(claim));
  if (std::ranges::count_if(program.checks, [](const Check& check) { return check.bound.has_value(); }) > 1)
    throw Ineligible("it speaks of each path through its picks, not of their mean");
  const auto steps = static_cast<std::size_t>(std::ranges::count_if(
      program.nodes, [](const Node& node) { return node.code == Code::kCall && node.makes_vector(); }));
  estimation.bits = bits_for(claim, std::min(steps, max_unknowns));
  const Precision precision(estimation.bits, kExactWork);
  arithmetic.exact_roots = estimation.exact_roots = exact_roots;
  Scope<Real> scope = unit_scope(estimation.claim());
  estimation.radius = scope.value(*claim.terms.radius);
  settle_scope(estimation, program);
  require_radius_in_range(estimation, scope);
  derive_goals(estimation, program, scope, max_unknowns);
  return estimation;
}

}  // namespace ratecheck::pep
