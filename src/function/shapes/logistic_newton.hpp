#pragma once

#include "function/shapes/logistic_loss.hpp"

// Newton's method on a logistic loss, in double. Nothing here decides anything.

namespace ratecheck {

// The Hessian at one point, known by its products with vectors.
class LogisticHessian {
 public:
  LogisticHessian(const LogisticLoss& loss, In<double> point);

  std::vector<double> times(In<double> v) const;
  // By conjugate gradients, scaled by the diagonal.
  std::vector<double> solve(In<double> right_side) const;

 private:
  const LogisticLoss& loss_;
  double mu_;
  std::vector<double> weights_;
  std::vector<double> diagonal_;
  std::vector<double> entries_;  // without mu; empty unless they make products cheaper
};

// Where damped Newton steps from 0 come to rest. With mu = 0 they end at a point that separates the labels.
std::vector<double> approximate_minimiser(const LogisticLoss& loss);

}  // namespace ratecheck
