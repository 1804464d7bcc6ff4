#pragma once

#include "function/parabola_hull.hpp"

namespace ratecheck {

// phi(z) = lower |z|^2 / 2 + the hull of the parabolas with the curvature upper - lower. Data that satisfy
// the interpolation inequalities of these limits are matched by one parabola for each point.
std::shared_ptr<const Shape> interpolant(Rational lower, Rational upper, std::vector<Parabola> parabolas);

}  // namespace ratecheck
