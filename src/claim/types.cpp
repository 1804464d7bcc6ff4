// Numbers, vectors and conditions are distinct types. A literal 0 may also stand for the zero vector.

#include "claim/stages.hpp"

namespace ratecheck {
namespace {

std::string_view type_name(Type type) {
  return type == Type::kVector ? "a vector" : type == Type::kCondition ? "a comparison" : "a number";
}

class TypeChecker {
 public:
  explicit TypeChecker(Claim& claim) : claim_(claim) {}

  void run() {
    infer_all();
    for (Definition& definition : claim_.definitions) {
      const bool must_be_number = definition.kind != Definition::kValue || !definition.in_method;
      if (must_be_number && definition.type == Type::kCondition) definition.type = Type::kNumber;
      if (definition.syntax.lower) require(*definition.syntax.lower, definition.type);
      if (definition.syntax.upper) require(*definition.syntax.upper, Type::kNumber);
    }
    for (Rule& rule : claim_.rules) {
      check(rule.target);
      require(rule.value, claim_.sequences[rule.sequence].type);
    }
    for (Expr& bound : claim_.bounds) require(bound, Type::kCondition);
    for (Expr& assumption : claim_.assumptions) require(assumption, Type::kCondition);
    if (claim_.first_step) require(*claim_.first_step, Type::kNumber);
    if (claim_.last_step) require(*claim_.last_step, Type::kNumber);
  }

  void require(Expr& expr, Type wanted) {
    check(expr);
    insist(expr, wanted);
  }

 private:
  Type type_of(char letter) const {
    if (letter == 'p' || letter == 'e')
      return claim_.function_class.has(kUnimodal) ? Type::kNumber : Type::kVector;
    return letter == 'v' ? Type::kVector : Type::kNumber;
  }

  // Rules come in any order, so types spread until nothing changes. What is then left is a number.
  void infer_all() {
    for (Definition& definition : claim_.definitions) {
      if (definition.kind != Definition::kValue) definition.type = Type::kNumber;
    }
    do {
      while (spread()) {
      }
    } while (settle_one());
  }

  bool spread() {
    bool changed = false;
    const auto learn = [&](Type& type, const Expr& value) {
      if (type != Type::kUnknown) return;
      type = infer_unless_zero(value);
      changed = changed || type != Type::kUnknown;
    };
    for (Definition& definition : claim_.definitions) {
      if (definition.syntax.lower) learn(definition.type, *definition.syntax.lower);
    }
    for (const Rule& rule : claim_.rules) learn(claim_.sequences[rule.sequence].type, rule.value);
    return changed;
  }

  bool settle_one() {
    const auto settle = [](Type& type) { return type == Type::kUnknown && (type = Type::kNumber, true); };
    for (const bool zeros_only : {true, false}) {
      for (Definition& definition : claim_.definitions) {
        const bool zero = definition.syntax.lower && definition.syntax.lower->is_zero();
        if ((zero || !zeros_only) && settle(definition.type)) return true;
      }
      for (const Rule& rule : claim_.rules) {
        if ((rule.value.is_zero() || !zeros_only) && settle(claim_.sequences[rule.sequence].type))
          return true;
      }
    }
    return false;
  }

  Type infer_unless_zero(const Expr& expr) const { return expr.is_zero() ? Type::kUnknown : infer(expr); }

  Type infer_alike(const Expr& a, const Expr& b) const {
    const Type first = infer_unless_zero(a);
    return first != Type::kUnknown ? first : infer_unless_zero(b);
  }

  // An operation by coordinates gives a vector if it has one. So does a sum that it is taken of, as in sqrt(v
  // + c).
  Type infer_widest(const Expr& expr) const {
    Type widest = Type::kNumber;
    for (const Expr& arg : expr.args) {
      const Type type = is_sum(arg) ? infer_widest(arg) : infer(arg);
      if (widest != Type::kVector && is_any_of(type, Type::kVector, Type::kUnknown)) widest = type;
    }
    return widest;
  }

  static bool is_sum(const Expr& expr) { return is_any_of(expr.op, Op::kAdd, Op::kSubtract); }

  Type infer(const Expr& expr) const {
    if (expr.may_go_by_coordinates()) return infer_widest(expr);
    if (expr.is_comparison() || expr.op == Op::kAnd || expr.op == Op::kOr) return Type::kCondition;
    switch (expr.op) {
      case Op::kDefinition: return claim_.definitions[expr.ref].type;
      case Op::kElement: return claim_.sequences[expr.ref].type;
      case Op::kPoint:
      case Op::kMinimiser: return type_of('p');
      case Op::kNegate:
      case Op::kDivide:
      case Op::kMean:
      case Op::kSumOver: return infer(expr.args[0]);
      case Op::kAdd:
      case Op::kSubtract: return infer_alike(expr.args[0], expr.args[1]);
      case Op::kIf: return infer_alike(expr.args[1], expr.args[2]);
      case Op::kMultiply: {
        const Type left = infer(expr.args[0]);
        const Type right = infer(expr.args[1]);
        if (left == Type::kVector || right == Type::kVector) return Type::kVector;
        return left == Type::kUnknown || right == Type::kUnknown ? Type::kUnknown : Type::kNumber;
      }
      case Op::kCall: return type_of(expr.primitive->result);
      default: return Type::kNumber;  // check() holds its arguments to that
    }
  }

  static void insist(Expr& expr, Type wanted) {
    if (expr.is_zero() && wanted == Type::kVector) expr.type = wanted;
    if (expr.type == wanted) return;
    const bool size_meant = expr.type == Type::kVector && wanted == Type::kNumber;
    expr.spot.fail(fmt::format("expected {}, but {} is {}{}", type_name(wanted), to_string(expr),
                               type_name(expr.type),
                               size_meant ? "; norm(v) and dot(u, v) are numbers" : ""));
  }

  // The type that the last two arguments share.
  static Type shared_type(const Expr& whole) {
    const Expr& a = whole.args.end()[-2];
    const Expr& b = whole.args.back();
    if (a.type != b.type && !a.is_zero() && !b.is_zero())
      whole.spot.fail(fmt::format("{} is {}, but {} is {}", to_string(a), type_name(a.type), to_string(b),
                                  type_name(b.type)));
    return a.type == Type::kVector || b.type == Type::kVector ? Type::kVector : Type::kNumber;
  }

  Type wanted_as_argument(const Expr& expr, std::size_t i) const {
    if (expr.op == Op::kAnd || expr.op == Op::kOr || (expr.op == Op::kIf && i == 0)) return Type::kCondition;
    if (is_any_of(expr.op, Op::kAdd, Op::kSubtract, Op::kEqual, Op::kIf)) return shared_type(expr);
    if (expr.args[i].op == Op::kComponent) return Type::kNumber;
    if (expr.primitive != nullptr) return type_of(expr.primitive->argument(i));
    const bool may_be_vector =
        expr.op == Op::kMultiply ||
        (i == 0 && is_any_of(expr.op, Op::kNegate, Op::kDivide, Op::kSumOver, Op::kMean));
    return may_be_vector && expr.args[i].type == Type::kVector ? Type::kVector : Type::kNumber;
  }

  void check(Expr& expr, bool by_coordinates = false) {
    const bool may_mix = expr.may_go_by_coordinates() || (by_coordinates && is_sum(expr));
    for (Expr& arg : expr.args) check(arg, may_mix);
    const bool mixes = may_mix && std::ranges::count(expr.args, Type::kVector, &Expr::type) > 0;
    for (std::size_t i = 0; i < expr.args.size(); ++i) {
      Expr& arg = expr.args[i];
      insist(arg, !mixes                      ? wanted_as_argument(expr, i)
                  : arg.type == Type::kVector ? arg.type
                                              : Type::kNumber);
    }
    if (expr.op == Op::kMultiply && std::ranges::count(expr.args, Type::kVector, &Expr::type) == 2)
      expr.spot.fail(
          "two vectors cannot be multiplied; their inner product is dot(u, v), and u .* v goes by "
          "coordinates");
    expr.type = mixes ? Type::kVector : infer(expr) == Type::kUnknown ? Type::kNumber : infer(expr);
  }

  Claim& claim_;
};

}  // namespace

void check_types(Claim& claim) { TypeChecker(claim).run(); }
void check_condition(Claim& claim, Expr& condition) {
  TypeChecker(claim).require(condition, Type::kCondition);
}

}  // namespace ratecheck
