#pragma once

#include <boost/algorithm/string/replace.hpp>

#include "function/kinds.hpp"
#include "function/penalties/geometry.hpp"

namespace ratecheck {

// An operator or a map that is zero at 0. Its gradient() is its value, and its prox() its resolvent.
template <class T>
class OperatorOracle : public Oracle<T> {
 public:
  T gap(In<T> /*u*/) final { lacks("value, being an operator"); }
};

// From the lines that define a function phi, those that define phi as its gradient.
inline std::vector<std::string> formula_of_gradient(std::vector<std::string> lines) {
  for (std::string& line : lines) boost::replace_all(line, "phi", "psi");
  lines.insert(lines.begin(), "phi(z) = the slope of psi at z");
  return lines;
}

// What a class asks of an operator or a map, with a drawn Lipschitz constant where it sets none.
template <class S>
struct OperatorLimits {
  OperatorLimits(GeneCursor cursor, const Request<S>& request)
      : is_map(request.limit(kLipschitzMap)),
        is_cocoercive(request.limit(kCocoercive)),
        least(request.convex_floor()),
        most(is_map                    ? request.limit(kLipschitzMap).value()
             : request.upper_curvature ? *request.upper_curvature
                                       : S(least + cursor.spread<S>(-3, 3))) {}

  bool is_map, is_cocoercive;
  S least, most;  // its monotonicity and its Lipschitz constant
};

// The cosine and sine of an angle up to a half turn, exactly. The simplest is a quarter turn.
template <class S>
std::pair<S, S> random_angle(GeneCursor& cursor) {
  const auto share = cursor.signed_unit<S>();
  const S tangent = 1 - abs(share);  // of half the angle from the nearer end
  const S cosine = (1 - tangent * tangent) / (1 + tangent * tangent);
  return {share < 0 ? S(-cosine) : cosine, 2 * tangent / (1 + tangent * tangent)};
}

}  // namespace ratecheck
