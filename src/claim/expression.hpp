#pragma once

#include "base/error.hpp"
#include "model/primitive.hpp"

namespace ratecheck {

// The user's file, where a text is its translation from a paper's notation.
struct Origin {
  std::string text;
  std::vector<std::size_t> offsets;     // here, of each byte of the translation and of its end
  std::vector<std::string> readings{};  // the lines that were translated, in the plain spelling
};

struct SourceText {
  std::string name;
  std::string text;
  std::shared_ptr<const Origin> origin{};
};

// Where something was written.
struct Spot {
  std::shared_ptr<const SourceText> source;
  std::size_t offset = 0;

  Place place() const;
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(place(), cause); }
};

// A mistake that the program's own reader has more to say about: see catalogue/advice.hpp.
struct Misread : InputError {
  enum Kind { kToml, kKey, kClass, kMethod, kName, kSequence, kFunction };

  Misread(const Spot& at, Kind what, std::string unknown, const std::string& cause)
      : InputError(at.place(), cause), spot(at), kind(what), word(std::move(unknown)) {}

  Spot spot;
  Kind kind;
  std::string word;
};

enum class Type { kUnknown, kNumber, kVector, kCondition };

// clang-format off
enum class Op {
  kNumber,
  kName,         // only before names are resolved
  kCall,         // of Expr::primitive, on Claim::components[ref] if it asks one
  kDefinition,   // a parameter or constant: Claim::definitions[ref]
  kIndex,        // k (ref 0), or the variable of the enclosing sum at depth ref
  kElement,      // Claim::sequences[ref] at the index args[0]
  kPoint,        // Claim::points[ref]
  kComponent,    // the last argument of a call that names Claim::components[ref]; args: its index, if any
  kPick, kMean,  // pick(first..last) and E(e)
  kMinimiser, kMinimum, kCompositeMinimum, kPi,  // x_star, f_star, F_star, pi
  kNegate, kAdd, kSubtract, kMultiply, kDivide, kPower, kDotMultiply, kDotDivide, kDotPower,
  kLess, kLessEqual, kGreater, kGreaterEqual, kEqual, kNotEqual, kAnd, kOr, kIf,
  kSumOver, kProductOver, kMinOver, kMaxOver,  // args: term, first, last; name: the variable
};
// clang-format on

struct Expr {
  Op op = Op::kNumber;
  std::string name{};  // as written, for names, elements and calls
  Rational value{};    // kNumber
  std::vector<Expr> args{};
  Spot spot{};
  Type type = Type::kUnknown;
  std::size_t ref = 0;
  // Where the value shapes the program (an index, the end of a sum): its entry in Claim::structure.
  std::optional<std::size_t> structural{};
  const Primitive* primitive = nullptr;
  std::size_t use = 0;  // of a call that chooses: its place in Claim::choices

  bool is_zero() const { return op == Op::kNumber && value == 0; }
  bool calls(const Primitive& called) const { return primitive == &called; }
  bool is_reduction() const {
    return is_any_of(op, Op::kSumOver, Op::kProductOver, Op::kMinOver, Op::kMaxOver);
  }
  // Whether it works on each coordinate of a vector, or may once its types are known.
  bool may_go_by_coordinates() const {
    return is_any_of(op, Op::kDotMultiply, Op::kDotDivide, Op::kDotPower) ||
           (primitive != nullptr && primitive->is_arithmetic());
  }
  bool goes_by_coordinates() const {
    const bool adds_number = is_any_of(op, Op::kAdd, Op::kSubtract) && args[0].type != args[1].type;
    return type == Type::kVector && (may_go_by_coordinates() || adds_number);
  }
  bool depends_on_axes() const {
    return goes_by_coordinates() ||
           is_any_of(primitive, &primitive::kUnit, &primitive::kSumNorm, &primitive::kMaxNorm);
  }
  // The component that a call names, if it does.
  const Expr* named_component() const {
    return !args.empty() && args.back().op == Op::kComponent ? &args.back() : nullptr;
  }
  // Of a comparison.
  bool is_strict() const { return is_any_of(op, Op::kLess, Op::kGreater); }
  bool has_larger_first() const { return is_any_of(op, Op::kGreater, Op::kGreaterEqual); }
  bool is_comparison() const {
    return is_any_of(op, Op::kLess, Op::kLessEqual, Op::kGreater, Op::kGreaterEqual, Op::kEqual,
                     Op::kNotEqual);
  }
  // Whether this node asks for a point or the function, and whether it needs more than the parameters.
  bool measures_run() const {
    return is_any_of(op, Op::kPoint, Op::kPick, Op::kMean) || type == Type::kVector ||
           (primitive != nullptr && !primitive->is_arithmetic());
  }
  bool needs_run() const {
    return measures_run() || is_any_of(op, Op::kElement, Op::kMinimiser, Op::kMinimum, Op::kCompositeMinimum);
  }
  // Whether it has the index k, or any index, once names are resolved.
  bool has_step() const;
  bool has_index() const;

  // Whether this node or one below it satisfies the predicate.
  template <class Predicate>
  bool contains(const Predicate& predicate) const {
    return predicate(*this) ||
           std::ranges::any_of(args, [&](const Expr& arg) { return arg.contains(predicate); });
  }
};

// Spells the expression's operator or arithmetic call with make(code, primitive, a, b), on values or nodes.
template <class Value, class Make>
Value spell(const Expr& expr, const Value& a, const Value& b, const Make& make) {
  const auto basic = [&](Code code, const Value& x, const Value& y) { return make(code, nullptr, x, y); };
  switch (expr.op) {
    case Op::kCall: return make(Code::kCall, expr.primitive, a, b);
    case Op::kNegate: return basic(Code::kNegate, a, a);
    case Op::kAdd:
    case Op::kSumOver: return basic(Code::kAdd, a, b);
    case Op::kSubtract: return basic(Code::kSubtract, a, b);
    case Op::kMultiply:
    case Op::kDotMultiply:
    case Op::kProductOver: return basic(Code::kMultiply, a, b);
    case Op::kDivide:
    case Op::kDotDivide: return basic(Code::kDivide, a, b);
    case Op::kPower:
    case Op::kDotPower: return basic(Code::kPower, a, b);
    case Op::kAnd:
    case Op::kMinOver: return make(Code::kCall, &primitive::kMin, a, b);
    case Op::kOr:
    case Op::kMaxOver: return make(Code::kCall, &primitive::kMax, a, b);
    case Op::kLess: return basic(Code::kLess, a, b);
    case Op::kLessEqual: return basic(Code::kLessEqual, a, b);
    case Op::kGreater: return basic(Code::kLess, b, a);
    case Op::kGreaterEqual: return basic(Code::kLessEqual, b, a);
    case Op::kEqual: return basic(Code::kEqual, a, b);
    case Op::kNotEqual:
      return make(Code::kCall, &primitive::kMax, basic(Code::kLess, a, b), basic(Code::kLess, b, a));
    default: throw InternalError("not an operator on numbers");
  }
}

// The same over all its arguments, from the left. `value_of` gives the value of one.
template <class ValueOf, class Make>
auto spell_all(const Expr& expr, const ValueOf& value_of, const Make& make) {
  auto result = value_of(expr.args[0]);
  if (expr.args.size() == 1) return spell(expr, result, result, make);
  for (std::size_t i = 1; i < expr.args.size(); ++i)
    result = spell(expr, result, value_of(expr.args[i]), make);
  return result;
}

// The expression in the claim language's plain spelling.
std::string to_string(const Expr& expr);

inline Expr literal(const Rational& value, const Spot& spot = {}) {
  return {Op::kNumber, to_string(value), value, {}, spot, Type::kNumber};
}
int height(const Expr& expr);
// The c of an index k + c, once names are resolved.
std::optional<long> offset_from_step(const Expr& index, std::size_t variable = 0);

// How tightly an operator binds.
enum Precedence { kOfOr, kOfAnd, kOfComparison, kOfSum, kOfProduct, kOfNegation, kOfPower, kOfName };
Precedence precedence(const Expr& expr);
std::optional<Op> find_operator(std::string_view text, Precedence level);

}  // namespace ratecheck
