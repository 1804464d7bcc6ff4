#include "report/typeset.hpp"

#include <cctype>

namespace ratecheck {
namespace {

using math::Fence;
using math::fenced;

constexpr int kSumLevel = 3;
constexpr int kProductLevel = 4;
constexpr int kAtomLevel = 7;

Math relation_sign(Op op) {
  switch (op) {
    case Op::kAdd: return math::infix("+", "+");
    case Op::kSubtract: return math::infix("−", "-");
    case Op::kLess: return math::sign("<", "\\lt");
    case Op::kLessEqual: return math::sign("≤", "\\le");
    case Op::kGreater: return math::sign(">", "\\gt");
    case Op::kGreaterEqual: return math::sign("≥", "\\ge");
    case Op::kEqual: return math::sign("=", "=");
    case Op::kNotEqual: return math::sign("≠", "\\ne");
    case Op::kAnd: return math::words(" and ");
    default: return math::words(" or ");
  }
}

Math joined(const MathLine& pieces) {
  Math whole;
  for (const Math& piece : pieces) whole += piece;
  return whole;
}

// What follows it would read as part of a sum's term.
bool ends_in_reduction(const Expr& expr) {
  const bool runs_on =
      expr.op == Op::kAdd || expr.op == Op::kSubtract || expr.op == Op::kMultiply || expr.op == Op::kNegate;
  return expr.is_reduction() || (runs_on && ends_in_reduction(expr.args.back()));
}

Notation notation_of(const Expr& expr) {
  return expr.primitive != nullptr ? expr.primitive->notation : Notation::kName;
}

Expr with_primitives(const Claim& claim, Expr expr) {
  const auto found = std::ranges::find(primitives(), expr.name, &Primitive::name);
  if (expr.op == Op::kCall && found != primitives().end() && expr.named_component() == nullptr)
    expr.primitive = *found;
  if (expr.primitive != nullptr && expr.primitive->kinds != 0 &&
      expr.args.size() > expr.primitive->arguments.size()) {
    expr.args[0].op = Op::kComponent;
    std::rotate(expr.args.begin(), expr.args.begin() + 1, expr.args.end());
  }
  if (expr.primitive != nullptr && expr.args.size() < expr.primitive->arguments.find_last_not_of('+') + 1)
    expr.primitive = nullptr;
  if (expr.primitive != nullptr && expr.primitive->kinds != 0) {
    const auto suits = [&](const Component& one) { return (one.kind & expr.primitive->kinds) != 0; };
    expr.ref = place_of(expr.primitive->asks, claim.components)
                   .value_or(static_cast<std::size_t>(std::ranges::find_if(claim.components, suits) -
                                                      claim.components.begin()));
  }
  if (expr.op == Op::kCall && expr.name == "if") expr.op = Op::kIf;
  if (expr.op == Op::kName && expr.name == "x_star") expr.op = Op::kMinimiser;
  for (Expr& arg : expr.args) arg = with_primitives(claim, std::move(arg));
  return expr;
}

class Typesetter {
 public:
  // In a script, a quotient takes a slash.
  explicit Typesetter(const Claim& claim, bool script = false) : claim_(claim), script_(script) {}

  MathLine line(const Expr& expr) const {
    const int precedence = level(expr);
    if (precedence > kSumLevel) return {term(expr)};
    const Expr& left = expr.args[0];
    const bool closed = level(left) < precedence || (precedence == kSumLevel && ends_in_reduction(left));
    MathLine pieces = closed ? MathLine{fenced(whole(left))} : line(left);
    MathLine right = precedence == kSumLevel ? MathLine{later_operand(expr.args[1], precedence + 1)}
                                             : led_line(expr.args[1], precedence + 1);
    right[0] = relation_sign(expr.op) + right[0];
    pieces.insert(pieces.end(), right.begin(), right.end());
    return pieces;
  }

  // For use after a relation.
  MathLine led_line(const Expr& expr, int least = 0) const {
    return level(expr) < least ? MathLine{fenced(whole(expr))} : line(expr);
  }

  Math whole(const Expr& expr) const { return joined(line(expr)); }

  // A subscript is an index wherever a sequence has that name, so t0 beside t[0] keeps its spelling.
  Math name(const std::string& written) const {
    const std::string base = written.substr(0, written.find_first_of("_0123456789"));
    return base != written && claim_.find_sequence(base) ? math::upright(written) : math::name(written);
  }

 private:
  int level(const Expr& expr) const {
    if (expr.op == Op::kNumber && expr.name.find_first_of("eE") != std::string::npos) return kProductLevel;
    return expr.is_reduction() ? kProductLevel : precedence(expr);
  }

  Math script(const Expr& expr) const { return Typesetter(claim_, true).whole(expr); }

  Math operand(const Expr& expr, int least) const {
    return level(expr) < least ? fenced(whole(expr)) : whole(expr);
  }

  Math later_operand(const Expr& expr, int least) const {
    const Math math = operand(expr, least);
    return math.latex.starts_with('-') ? fenced(math) : math;
  }

  Math arguments(const Expr& expr) const {
    Math list;
    for (const Expr& arg :
         std::span(expr.args).first(expr.args.size() - (expr.named_component() != nullptr ? 1 : 0)))
      list += (&arg == expr.args.data() ? Math() : math::sign(",", ",")) + whole(arg);
    return list;
  }

  Math product(const Expr& expr) const {
    const Expr& first = expr.args[0];
    const bool closed = ends_in_reduction(first) || (script_ && first.op == Op::kDivide);
    const Math left = closed ? fenced(whole(first)) : operand(first, kProductLevel);
    const Math right = later_operand(expr.args[1], kProductLevel);
    const bool numeric = std::isalpha(static_cast<unsigned char>(right.latex[0])) == 0 &&
                         (right.latex.find_first_of("0123456789.") == 0 || right.latex.starts_with("\\frac"));
    // A word runs into its neighbours, and one before a bracket would read as a function.
    const auto is_word = [&](const Expr& factor) {
      return is_any_of(factor.op, Op::kDefinition, Op::kName) &&
             name(factor.name).latex.starts_with("\\mathrm");
    };
    if (numeric || is_word(expr.args[1]) || is_word(first.op == Op::kMultiply ? first.args[1] : first))
      return left + math::sign("⋅", "\\cdot") + right;
    const bool spaced = right.mathml.starts_with("<mi>") && right.mathml.find("</mi>") > 6;
    return left + (spaced ? Math{math::thin_space().mathml, ""} : Math()) + right;
  }

  Math quotient(const Expr& expr) const {
    if (!script_) return math::fraction(whole(expr.args[0]), whole(expr.args[1]));
    const Expr& top = expr.args[0];
    return (ends_in_reduction(top) ? fenced(whole(top)) : operand(top, kProductLevel)) +
           Math{"<mi>/</mi>", "/"} + later_operand(expr.args[1], kProductLevel + 1);
  }

  Math reduction(const Expr& expr) const {
    const Math variable = name(expr.name);
    const Math body = later_operand(expr.args[0], kProductLevel);
    if (expr.op == Op::kMinOver || expr.op == Op::kMaxOver) {
      const Math at_most = relation_sign(Op::kLessEqual);
      return math::over_range(expr.op == Op::kMinOver ? "min" : "max",
                              script(expr.args[1]) + at_most + variable + at_most + script(expr.args[2])) +
             body;
    }
    return math::with_limits(expr.op == Op::kSumOver ? math::sign("∑", "\\sum") : math::sign("∏", "\\prod"),
                             variable + relation_sign(Op::kEqual) + script(expr.args[1]),
                             script(expr.args[2])) +
           body;
  }

  Math proximal(const Expr& expr, const Math& function) const {
    return math::subscript(
               expr.calls(primitive::kResolvent) ? math::name("J") : math::upright("prox"),
               (expr.args[1].args.empty() ? script(expr.args[1]) : fenced(script(expr.args[1]))) + function) +
           fenced(whole(expr.args[0]));
  }

  // The function, set or operator that a call asks.
  Math asked(const Expr& call) const {
    if (const Expr* named = call.named_component()) return term(*named);
    return math::name(call.primitive != nullptr && call.ref < claim_.components.size()
                          ? claim_.components[call.ref].name
                          : call.name);
  }

  Math by_coordinates(const Expr& expr) const {
    if (expr.op == Op::kDotPower)
      return math::superscript(fenced(whole(expr.args[0])), math::sign("⊙", "\\odot") + script(expr.args[1]));
    return operand(expr.args[0], kProductLevel) +
           (expr.op == Op::kDotMultiply ? math::sign("⊙", "\\odot") : math::sign("⊘", "\\oslash")) +
           later_operand(expr.args[1], kProductLevel + 1);
  }

  Math call(const Expr& expr) const {
    const Math function = asked(expr);
    // A(v), T(v) and f[i](v) go by the name of what they ask.
    if (expr.primitive == nullptr ? expr.named_component() != nullptr
                                  : expr.primitive->kinds != 0 && expr.name != expr.primitive->name)
      return function + fenced(arguments(expr));
    if (expr.calls(primitive::kSumNorm) || expr.calls(primitive::kMaxNorm))
      return math::subscript(
          fenced(whole(expr.args[0]), Fence::kDoubleBars),
          expr.calls(primitive::kSumNorm) ? math::number("1") : Math{"<mi>∞</mi>", "\\infty"});
    switch (notation_of(expr)) {
      case Notation::kRoot: return math::root(arguments(expr));
      case Notation::kBars: return fenced(arguments(expr), Fence::kBars);
      case Notation::kDoubleBars: return fenced(arguments(expr), Fence::kDoubleBars);
      case Notation::kAngles: return fenced(arguments(expr), Fence::kAngle);
      case Notation::kFloor: return fenced(arguments(expr), Fence::kFloor);
      case Notation::kCeiling: return fenced(arguments(expr), Fence::kCeiling);
      case Notation::kGradient: return nabla() + function + fenced(arguments(expr));
      case Notation::kHessian:
        return math::superscript(nabla(), math::number("2")) + function + math::thin_space() +
               operand(expr.args[0], kAtomLevel);
      case Notation::kProximal: return proximal(expr, function);
      case Notation::kOperator:
        return Math{math::upright(expr.name).mathml, "\\" + expr.name} + fenced(arguments(expr));
      case Notation::kSubscripted:
        if (!claim_.is_system()) break;
        return math::subscript(expr.calls(primitive::kBregman) ? math::name("D") : math::upright(expr.name),
                               function) +
               fenced(arguments(expr));
      case Notation::kAdjoint:
        return math::superscript(function, math::sign("⊤", "\\top")) + fenced(arguments(expr));
      case Notation::kName: break;
    }
    if (expr.calls(primitive::kValue)) return function + fenced(arguments(expr));
    return (expr.name.size() == 1 ? math::name(expr.name) : math::upright(expr.name)) +
           fenced(arguments(expr));
  }

  static Math sequence_name(const Expr& element) {
    const bool plain = element.name.find_first_of("_0123456789") == std::string::npos;
    return plain ? math::name(element.name) : math::upright(element.name);
  }

  static Math nabla() { return {"<mi mathvariant=\"normal\">∇</mi>", "\\nabla"}; }

  Math term(const Expr& expr) const {
    if (expr.is_reduction()) return reduction(expr);
    switch (expr.op) {
      case Op::kNumber: return math::number(expr.name.empty() ? to_string(expr.value) : expr.name);
      case Op::kMinimiser:
      case Op::kMinimum:
      case Op::kCompositeMinimum: return math::name(expr.name);
      case Op::kElement: return math::subscript(sequence_name(expr), script(expr.args[0]));
      case Op::kNegate:
        return Math{"<mo form=\"prefix\">−</mo>", "-"} + later_operand(expr.args[0], kProductLevel);
      case Op::kMultiply: return product(expr);
      case Op::kDivide: return quotient(expr);
      case Op::kPower: {
        const Expr& base = expr.args[0];
        if (base.op == Op::kElement)
          return math::both_scripts(sequence_name(base), script(base.args[0]), script(expr.args[1]));
        const bool closed =
            base.op == Op::kIf || is_any_of(notation_of(base), Notation::kHessian, Notation::kRoot);
        return math::superscript(closed ? fenced(whole(base)) : operand(base, kAtomLevel),
                                 script(expr.args[1]));
      }
      case Op::kIf: return math::cases(whole(expr.args[0]), whole(expr.args[1]), whole(expr.args[2]));
      case Op::kCall: return call(expr);
      case Op::kComponent:
        return expr.args.empty() ? math::name(expr.name)
                                 : math::subscript(sequence_name(expr), script(expr.args[0]));
      case Op::kMean: return Math{"<mi>𝔼</mi>", "\\mathbb E"} + fenced(whole(expr.args[0]), Fence::kSquare);
      case Op::kPick:
        return math::upright("pick") +
               fenced(whole(expr.args[0]) + math::sign(",", ",") + Math{"<mi>…</mi>", "\\dots"} +
                      math::sign(",", ",") + whole(expr.args[1]));
      case Op::kDotMultiply:
      case Op::kDotDivide:
      case Op::kDotPower: return by_coordinates(expr);
      default: return name(expr.name);
    }
  }

  const Claim& claim_;
  bool script_;
};

MathLine equation(const Math& left, MathLine right) {
  right[0] = left + relation_sign(Op::kEqual) + right[0];
  return right;
}

MathLine whole_numbers(const Math& variable, const Math& first, const std::optional<Math>& last) {
  const Math comma = math::sign(",", ",");
  const Math dots = first + comma + Math{"<mi>…</mi>", "\\dots"};
  return equation(variable, {last ? dots + comma + *last : dots});
}

}  // namespace

MathLine typeset(const Claim& claim, const Expr& expr) { return Typesetter(claim).line(expr); }

MathLine typeset(const Claim& claim, const std::string& formula) {
  return typeset(claim, with_primitives(claim, parse_expression(Snippet::of("formula", formula))));
}

MathLine typeset(const Claim& claim, const Rule& rule) {
  const Typesetter setter(claim);
  return equation(setter.whole(rule.target), setter.line(rule.value));
}

MathLine typeset(const Claim& claim, const Definition& definition) {
  const Typesetter setter(claim);
  const Math variable = setter.name(definition.name);
  const auto& [kind, lower, upper, lower_open, upper_open] = definition.syntax;
  if (!lower && !upper) return {variable + math::sign("∈", "\\in") + Math{"<mi>ℝ</mi>", "\\mathbb R"}};
  if (kind == ParameterSyntax::kValue) return equation(variable, setter.line(*lower));
  if (kind == ParameterSyntax::kIntegerRange && lower)
    return whole_numbers(variable, setter.whole(*lower),
                         upper && !upper_open ? std::optional(setter.whole(*upper)) : std::nullopt);
  if (!upper)
    return {variable + relation_sign(lower_open ? Op::kGreater : Op::kGreaterEqual) + setter.whole(*lower)};
  const Math below =
      lower ? setter.whole(*lower) + relation_sign(lower_open ? Op::kLess : Op::kLessEqual) : Math();
  return {below + variable, relation_sign(upper_open ? Op::kLess : Op::kLessEqual) + setter.whole(*upper)};
}

MathLine typeset_steps(const Claim& claim) {
  const Typesetter setter(claim);
  const Math first = setter.whole(*claim.first_step);
  const Math last = setter.whole(*claim.last_step);
  if (claim.steps_go_on) return whole_numbers(math::name("k"), first, std::nullopt);
  return first.latex == last.latex ? equation(math::name("k"), {first})
                                   : whole_numbers(math::name("k"), first, last);
}

}  // namespace ratecheck
