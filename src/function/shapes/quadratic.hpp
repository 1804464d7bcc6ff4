#pragma once

#include "function/shape.hpp"

namespace ratecheck {

// phi(z) = sum of eigenvalues[i] z_i^2 / 2.
std::shared_ptr<const Shape> diagonal_quadratic(std::vector<Rational> eigenvalues);

}  // namespace ratecheck
