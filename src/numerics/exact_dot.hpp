#pragma once

#include "number/real.hpp"

namespace ratecheck {

// dot(u, v), with its exact products added over a common denominator and reduced once. Gcds are most of the
// work on long rationals, such as CG's.
Real dot_reduced_once(std::span<const Real> u, std::span<const Real> v);

}  // namespace ratecheck
