#include "claim/expression.hpp"

#include <climits>
#include "base/words.hpp"

namespace ratecheck {
namespace {

struct Operator {
  Op op;
  std::string_view text;
  Precedence level;
};

// clang-format off
constexpr Operator kOperators[] = {
    {Op::kOr, "or", kOfOr}, {Op::kAnd, "and", kOfAnd},
    {Op::kLess, "<", kOfComparison}, {Op::kLessEqual, "<=", kOfComparison}, {Op::kEqual, "==", kOfComparison},
    {Op::kGreater, ">", kOfComparison}, {Op::kGreaterEqual, ">=", kOfComparison}, {Op::kNotEqual, "!=", kOfComparison},
    {Op::kAdd, "+", kOfSum}, {Op::kSubtract, "-", kOfSum}, {Op::kMultiply, "*", kOfProduct},
    {Op::kDivide, "/", kOfProduct}, {Op::kNegate, "-", kOfNegation}, {Op::kPower, "^", kOfPower},
    {Op::kDotMultiply, ".*", kOfProduct}, {Op::kDotDivide, "./", kOfProduct}, {Op::kDotPower, ".^", kOfPower},
    {Op::kSumOver, "sum", kOfName}, {Op::kProductOver, "prod", kOfName}, {Op::kMinOver, "min", kOfName},
    {Op::kMaxOver, "max", kOfName}};
// clang-format on

Operator operator_of(const Expr& expr) {
  const Operator* found = std::ranges::find(kOperators, expr.op, &Operator::op);
  return found == std::end(kOperators) ? Operator{expr.op, "", kOfName} : *found;
}

std::string operand(const Expr& expr, int least) {
  return precedence(expr) < least ? "(" + to_string(expr) + ")" : to_string(expr);
}

// Whether it is a chain a <= b <= c whose b is drawn. Written out twice, b would be two draws.
bool shares_a_draw(const Expr& both) {
  const Expr& left = both.args[0].op == Op::kAnd ? both.args[0].args[1] : both.args[0];
  if (!left.is_comparison() || !both.args[1].is_comparison()) return false;
  const Spot &spot = left.args[1].spot, &other = both.args[1].args[0].spot;
  // By name, since calls may not be bound yet.
  const auto draws = [](const Expr& e) {
    const auto called = std::ranges::find(primitives(), e.name, &Primitive::name);
    return e.op == Op::kPick || (called != primitives().end() && (*called)->chooses != 0);
  };
  return spot.source && spot.source == other.source && spot.offset == other.offset &&
         left.args[1].contains(draws);
}

}  // namespace

Place Spot::place() const {
  if (!source) return {};
  const Origin* origin = source->origin.get();
  return origin != nullptr ? place_at(source->name, origin->text, origin->offsets.at(offset))
                           : place_at(source->name, source->text, offset);
}

bool Expr::has_step() const {
  return contains([](const Expr& e) { return e.op == Op::kIndex && e.ref == 0; });
}

bool Expr::has_index() const {
  return contains([](const Expr& e) { return e.op == Op::kIndex; });
}

int height(const Expr& expr) {
  int below = 0;
  for (const Expr& arg : expr.args) below = std::max(below, height(arg));
  return below + 1;
}

std::optional<long> offset_from_step(const Expr& index, std::size_t variable) {
  if (index.op == Op::kIndex && index.ref == variable) return 0;
  if (!is_any_of(index.op, Op::kAdd, Op::kSubtract) || index.args[1].op != Op::kNumber ||
      index.args[1].value > INT_MAX)
    return std::nullopt;
  const std::optional<long> rest = offset_from_step(index.args[0], variable),
                            more = to_long(index.args[1].value);
  return rest && more ? std::optional(index.op == Op::kAdd ? *rest + *more : *rest - *more) : std::nullopt;
}

Precedence precedence(const Expr& expr) { return operator_of(expr).level; }

std::optional<Op> find_operator(std::string_view text, Precedence level) {
  for (const Operator& known : kOperators) {
    if (known.level == level && known.text == text) return known.op;
  }
  return std::nullopt;
}

std::string to_string(const Expr& expr) {
  const std::vector<Expr>& args = expr.args;
  const auto [op, text, level] = operator_of(expr);
  if (op == Op::kNegate) return "-" + operand(args[0], level);
  if (is_any_of(op, Op::kElement, Op::kComponent) && !args.empty())
    return fmt::format("{}[{}]", expr.name, to_string(args[0]));
  if (op == Op::kPick) return fmt::format("pick({}..{})", to_string(args[0]), to_string(args[1]));
  if (expr.is_reduction())
    return fmt::format("{}({} for {} in {}..{})", text, to_string(args[0]), expr.name, to_string(args[1]),
                       to_string(args[2]));
  if (op == Op::kAnd && shares_a_draw(expr))
    return fmt::format("{} {} {}", to_string(args[0]), operator_of(args[1]).text,
                       operand(args[1].args[1], kOfSum));
  if (!text.empty())
    return fmt::format("{0}{1}{2}{1}{3}", operand(args[0], level == kOfPower ? level + 1 : level),
                       level > kOfSum && text[0] != '.' ? "" : " ", text,
                       operand(args[1], level == kOfPower ? level : level + 1));
  if (args.empty()) return expr.name;
  std::vector<std::string> parts(args.size());
  std::ranges::transform(args, parts.begin(), [](const Expr& arg) { return to_string(arg); });
  std::string called = expr.name;
  if (const Expr* component = expr.named_component()) {
    std::rotate(parts.begin(), parts.end() - 1, parts.end());
    if (component->name == called) called = parts[0], parts.erase(parts.begin());
  }
  return fmt::format("{}({})", called, join(parts, ", "));
}

}  // namespace ratecheck
