#pragma once

#include "function/shape.hpp"
#include "function/shapes/quadratic_form.hpp"

namespace ratecheck {

// phi(z) = z^T A z / 2.
struct MatrixQuadratic {
  std::shared_ptr<const QuadraticForm> form;
  std::shared_ptr<const GivenOptimum> optimum{};
  // For a singular A: the p with x[0] - x* = A p. That puts the start in the range of A, at right angles to
  // all the other minimisers, and so proves x* to be the nearest.
  std::vector<Rational> start_preimage{};
};

std::shared_ptr<const Shape> matrix_quadratic(MatrixQuadratic quadratic);

}  // namespace ratecheck
