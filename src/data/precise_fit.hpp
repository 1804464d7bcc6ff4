#pragma once

#include "function/shape.hpp"
#include "function/shapes/quadratic_form.hpp"

namespace ratecheck {

// The least-squares solution of least norm. It places the function, whose class it does not affect.
struct LeastSquaresFit {
  GivenOptimum optimum;
  // If the Hessian H may be singular: a p with H p near x*.
  std::vector<Rational> preimage{};
};

// For the mean of (<row, x> - target)^2 / 2 plus ridge |x|^2 / 2, whose Hessian is given. Empty if that takes
// more than a second or two.
std::optional<LeastSquaresFit> precise_fit(const QuadraticForm& hessian, const DigitMatrix& rows,
                                           const std::vector<Rational>& targets, const Rational& ridge);

}  // namespace ratecheck
