#include "certificate/stages.hpp"

namespace ratecheck::pep {
namespace {

Degree of_number(const Rational& value) {
  return {value == 0 ? std::nullopt : std::optional(Rational(0)), value};
}

// If every sum and comparison joins terms of one degree, both sides grow alike and their ratio stays.
class UnitCheck {
 public:
  UnitCheck(const Claim& claim, const Scaling& scaling) : claim_(claim), scaling_(scaling) {}

  bool run(const UnrolledClaim& program) {
    for (const Component& component : claim_.components) {
      if (component.weight) scaling_.same(of_definition(*component.weight), {});
      for (const Requirement& requirement : component.requirements) {
        if (requirement.definition)
          scaling_.same(of_definition(*requirement.definition), scaling_.of(requirement.condition->units));
      }
    }
    scaling_.same(of_definition(*claim_.terms.radius), scaling_.of(kLength));
    for (const Expr& expr : claim_.structure) scaling_.same(of_expression(expr), {});
    for (const Node& node : program.nodes) {
      const auto arg = [&](std::size_t i) {
        return node.args[i] == kNoNode ? Degree{std::nullopt}
                                       : nodes_[static_cast<std::size_t>(node.args[i])];
      };
      const auto ref = static_cast<std::size_t>(node.ref);
      nodes_.push_back(node.code == Code::kConstant ? of_number(program.constants[ref])
                       : node.code == Code::kParameter
                           ? of_definition(ref)
                           : of_operation(node.code, node.primitive, arg(0), arg(1), arg(2)));
    }
    return scaling_.consistent;
  }

 private:
  Degree of_operation(Code code, const Primitive* called, const Degree& a, const Degree& b,
                      const Degree& c = {}) {
    using enum Code;
    // clang-format off
    switch (code) {
      case kPi: return {};
      case kZero: return {std::nullopt};
      case kMinimum: case kInitialGap: return scaling_.of(kHeight);
      case kRadius: case kOrigin: case kMinimiser: case kStart: case kPoint: return scaling_.of(kLength);
      case kNegate: case kIterate: return {a.power};
      case kAdd: case kSubtract: case kVectorAdd: case kVectorSubtract: case kCheck: return scaling_.same(a, b);
      case kMultiply: case kScale: return a + b;
      case kDivide: return a + b.times(-1);
      case kPower: return b.literal && a.power ? a.times(*b.literal) : (scaling_.same(b, {}), scaling_.same(a, {}));
      case kLess: case kLessEqual: case kEqual: return scaling_.same(a, b), Degree();
      case kSelect: case kVectorSelect: return scaling_.same(b, c);
      case kAddScaled: return scaling_.same(a, b + c);
      case kCall:
        if (called->units != nullptr) return called->units(scaling_, a, b);
        break;
      case kConstant: case kParameter: case kCoordinate: case kInside: case kSupplied: case kLift:
      case kEach: break;
    }
    // clang-format on
    scaling_.consistent = false;
    return {};
  }

  Degree of_definition(std::size_t index) {
    const Definition& definition = claim_.definitions[index];
    if (const auto units = open_scale(claim_, index)) return scaling_.of(*units);
    if (definition.role == Definition::kInitialGap) return scaling_.of(kHeight);
    if (definition.kind != Definition::kValue) return {};
    if (!definitions_.contains(index)) definitions_[index] = of_expression(*definition.syntax.lower);
    return definitions_[index];
  }

  Degree of_expression(const Expr& expr) {
    if (expr.op == Op::kNumber) return of_number(expr.value);
    if (expr.op == Op::kDefinition) return of_definition(expr.ref);
    if (expr.args.empty() || expr.op == Op::kIf || expr.is_reduction()) {
      for (const Expr& arg : expr.args) scaling_.same(of_expression(arg), {});
      return {};
    }
    return spell_all(
        expr, [&](const Expr& arg) { return of_expression(arg); },
        [&](Code code, const Primitive* called, const Degree& a, const Degree& b) {
          return of_operation(code, called, a, b);
        });
  }

  const Claim& claim_;
  Scaling scaling_;
  std::vector<Degree> nodes_;
  std::map<std::size_t, Degree> definitions_;
};

}  // namespace

bool is_invariant(const Claim& claim, const UnrolledClaim& program, const Scaling& scaling) {
  return UnitCheck(claim, scaling).run(program);
}

}  // namespace ratecheck::pep
