// Checks the identities of a proof, by expanding them exactly.

#include "induction/obligations.hpp"

namespace ratecheck::induction {
namespace {

std::string without_spaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

// A name that is misread gives another formula, which is then checked like any other.
Formula formula_of(const Expr& expr, const std::map<std::string, Formula>& names, Domain& domain) {
  if (expr.op == Op::kNumber) return expr.value;
  if (const auto found = names.find(without_spaces(to_string(expr))); found != names.end())
    return found->second;
  if (!is_any_of(expr.op, Op::kNegate, Op::kAdd, Op::kSubtract, Op::kMultiply, Op::kDivide, Op::kPower))
    throw Unsupported(to_string(expr) + " is not a name in this obligation");
  const Formula a = formula_of(expr.args[0], names, domain);
  if (expr.op == Op::kNegate) return -a;
  const Formula b = formula_of(expr.args[1], names, domain);
  if (expr.op == Op::kPower && !to_long(b)) throw Unsupported("an exponent is not a whole number");
  if (expr.op == Op::kPower) return domain.power(a, b);
  return expr.op == Op::kAdd        ? a + b
         : expr.op == Op::kSubtract ? a - b
         : expr.op == Op::kMultiply ? a * b
                                    : a / b;
}

}  // namespace

Formula read_formula(Evaluator& evaluator, const std::string& text) {
  Domain& domain = evaluator.run.domain;
  const auto parse = [](const std::string& formula) {
    return parse_expression(Snippet::of("formula", formula));
  };
  std::map<std::string, Formula> names;
  for (std::size_t i = 0; i < domain.symbols.size(); ++i)
    names.emplace(without_spaces(to_string(parse(domain.symbols[i].name))), Formula(domain, i));
  for (const auto& [name, value] : evaluator.named()) names.emplace(name, value);
  return formula_of(parse(text), names, domain);
}

Formula check_identity(const Obligation& obligation, const Identity& identity) {
  Evaluator& evaluator = *obligation.evaluator;
  const Domain& domain = evaluator.run.domain;
  const auto coefficient = [&](const std::string& text, bool any_sign) {
    Formula value = read_formula(evaluator, text);
    if (value.has(domain.geometric()) || (!any_sign && domain.signs(value).negative))
      throw Unsupported(text + " is not shown to be a number that is at least zero");
    return value;
  };
  Formula remainder = obligation.goal;
  for (const auto& [name, multiplier] : identity.multipliers) {
    const auto known = std::ranges::find(obligation.hypotheses, name, &Hypothesis::name);
    if (known == obligation.hypotheses.end()) throw Unsupported(name + " is not one of its hypotheses");
    const Formula weight = coefficient(multiplier, known->equation);
    for (std::size_t i = 0; i < domain.symbols.size() && known->in_mean; ++i) {
      if (weight.symbols()[i] && domain.symbols[i].rank > Domain::kPower)
        throw Unsupported(
            fmt::format("{} holds in the mean, so its multiplier cannot depend on the state", name));
    }
    remainder = remainder - weight * known->value;
  }
  for (const auto& [weight, base] : identity.squares) {
    const Formula value = read_formula(evaluator, base);
    remainder = remainder - coefficient(weight, false) * (value * value);
  }
  const Signs signs = domain.signs(remainder);
  if (obligation.strict ? !signs.is_positive() : signs.negative)
    throw Unsupported(remainder.has(domain.vectors)
                          ? "its terms do not add up to the goal"
                          : "its remainder " + to_string(remainder) + " is not shown to have the right sign");
  return remainder;
}

void check_argument(const Claim& claim, const Argument& argument) {
  std::map<std::string, Identity> unused = argument.identities;
  for (const Stage stage : {Stage::kBase, Stage::kStep, Stage::kConclusion}) {
    for (const Obligation& obligation : obligations(claim, argument, stage)) {
      try {
        check_identity(obligation, unused[obligation.name]);
      } catch (const Unsupported& flaw) {
        throw Unsupported(obligation.name + ": " + flaw.what());
      }
      unused.erase(obligation.name);
    }
  }
  if (!unused.empty()) throw Unsupported("there is no obligation called '" + unused.begin()->first + "'");
}

}  // namespace ratecheck::induction
