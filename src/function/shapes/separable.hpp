#pragma once

#include "function/shapes/profile.hpp"

namespace ratecheck {

// phi(z) = sum of profiles[i](z_i).
std::shared_ptr<const Shape> separable_sum(std::vector<Profile<Rational>> profiles);

}  // namespace ratecheck
