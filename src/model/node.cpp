#include "base/error.hpp"
#include "model/primitive.hpp"

namespace ratecheck {

bool Node::makes_vector() const {
  using enum Code;
  if (code == kCall) return is_any_of(primitive->result, 'v', 'p');
  return is_any_of(code, kZero, kOrigin, kMinimiser, kStart, kPoint, kSupplied, kLift, kVectorAdd,
                   kVectorSubtract, kScale, kAddScaled, kVectorSelect, kEach, kIterate);
}

bool Node::is_arithmetic() const {
  using enum Code;
  return code == kCall ? primitive->is_arithmetic()
                       : is_any_of(code, kNegate, kAdd, kSubtract, kMultiply, kDivide, kPower, kLess,
                                   kLessEqual, kEqual);
}

bool Graph::is_feasible(NodeId point) const {
  while (node(point).code == Code::kIterate) point = node(point).args[0];
  const Node& source = node(point);
  if (source.code == Code::kCall) return source.component == 1 && source.makes_vector();
  return source.code == Code::kSupplied ? supplied_are_feasible
                                        : is_any_of(source.code, Code::kStart, Code::kMinimiser);
}

template <class T>
T apply(Code code, const Primitive* primitive, const T& a, const T& b) {
  const auto compared = [&](Truth answer) {
    return is_finite(a) && is_finite(b) ? condition_value<T>(answer) : T(a - b);
  };
  switch (code) {
    case Code::kNegate: return -a;
    case Code::kAdd: return a + b;
    case Code::kSubtract: return a - b;
    case Code::kMultiply: return a * b;
    case Code::kDivide: return a / b;
    case Code::kPower: return pow(a, b);
    case Code::kLess: return compared(less(a, b));
    case Code::kLessEqual: return compared(less_equal(a, b));
    case Code::kEqual: return compared(equal(a, b));
    case Code::kCall: return primitive->of_numbers.in<T>()(a, b);
    default: throw InternalError("not an operation on numbers");
  }
}

template double apply(Code, const Primitive*, const double&, const double&);
template Ball apply(Code, const Primitive*, const Ball&, const Ball&);
template Real apply(Code, const Primitive*, const Real&, const Real&);

}  // namespace ratecheck
