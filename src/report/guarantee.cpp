#include "report/guarantee.hpp"

#include "explain/probes.hpp"
#include "report/horizon.hpp"

namespace ratecheck {
namespace {

bool read_measure(const Expr& side, Guarantee& guarantee) {
  const std::vector<Expr>& args = side.args;
  if (side.op == Op::kMinOver) return read_measure(args[0], guarantee);
  if (side.op == Op::kPower && args[0].calls(primitive::kNorm) && args[1].op == Op::kNumber &&
      args[1].value > 0) {
    const bool known = read_measure(args[0], guarantee);
    guarantee.degree = to_double(args[1].value);
    return known;
  }
  if (side.op == Op::kSubtract) {
    return (args[0].calls(primitive::kValue) && args[1].op == Op::kMinimum) ||
           (args[0].calls(primitive::kCompositeValue) && args[1].op == Op::kCompositeMinimum);
  }
  if (!side.calls(primitive::kNorm)) return false;
  guarantee.degree = 1;
  guarantee.measure = args[0].calls(primitive::kGradient) ? Guarantee::kGradient : Guarantee::kDistance;
  return args[0].calls(primitive::kGradient) ||
         (args[0].op == Op::kSubtract && args[0].args[1].op == Op::kMinimiser);
}

bool mentions_role(const Claim& claim, const Expr& expr, Definition::Role role) {
  return expr.contains(
      [&](const Expr& e) { return e.op == Op::kDefinition && claim.definitions[e.ref].role == role; });
}

std::optional<double> plain_number(const std::optional<Expr>& expr) {
  return expr && expr->op == Op::kNumber ? std::optional(to_double(expr->value)) : std::nullopt;
}

}  // namespace

std::vector<Guarantee> guarantees_of(const std::shared_ptr<const Claim>& claim) {
  std::vector<Guarantee> found;
  const bool general = claim->has_function() && !claim->is_system() && claim->choices.empty() &&
                       !claim->is_random && (claim->is_span() || claim->function_name.empty());
  if (!general || (!claim->first_step && !find_horizon(*claim))) return found;
  for (std::size_t index = 0; index < claim->bounds.size(); ++index) {
    const BoundSides sides(claim->bounds[index]);
    Guarantee guarantee{claim, index};
    if (sides.is_equality() || sides.relates_steps() || sides.limits_above() == claim->is_span() ||
        !read_measure(sides.measured(), guarantee))
      continue;
    const bool radius = mentions_role(*claim, sides.limit(), Definition::kRadius);
    const bool gap = mentions_role(*claim, sides.limit(), Definition::kInitialGap);
    guarantee.start = radius ? Guarantee::kRadius : gap ? Guarantee::kInitialGap : Guarantee::kConstantsAlone;
    if (!radius || !gap) found.push_back(std::move(guarantee));
  }
  return found;
}

bool limits_class(const Guarantee& lower, const FunctionClass& other) {
  const FunctionClass& native = lower.claim->function_class;
  if (native.name == other.name) return true;
  const auto limits = [](const FunctionClass& c) {
    std::vector<std::string> texts;
    for (const Condition* condition : conditions()) texts.push_back(c.limit_text(*condition));
    return texts;
  };
  if (limits(native) != limits(other) || native.is_composite()) return false;
  if (!other.has(kQuadratic)) return other.is_composite();  // with h = 0
  const auto hard = simplest_case(Problem(*lower.claim));
  return hard && regularity(*hard->objective).quadratic;
}

bool range_allows(const Definition& definition, double value) {
  if (!definition.stated) return true;
  const auto& [kind, lower, upper, lower_open, upper_open] = definition.syntax;
  if (kind == ParameterSyntax::kValue) return plain_number(lower) == value;
  const double least = lower ? plain_number(lower).value_or(NAN) : -HUGE_VAL;
  const double most = upper ? plain_number(upper).value_or(NAN) : HUGE_VAL;
  return (lower_open ? value > least : value >= least) && (upper_open ? value < most : value <= most);
}

std::optional<double> least_kappa(const Claim& claim) {
  return claim.terms.condition ? plain_number(claim.definitions[*claim.terms.condition].syntax.lower)
                               : std::nullopt;
}

}  // namespace ratecheck
