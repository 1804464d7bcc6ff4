#pragma once

#include "rate/trend.hpp"

namespace ratecheck {

struct Plateau {
  double first_step = 0;
  double last_step = 0;
};

struct LateFall {
  Plateau plateau;
  Rate rate;  // of the fall; its reason tells of both
};

// Set if the terms stay level for long, and then fall by a steady factor to their end, as conjugate gradients
// often do. `whole` is the rate of all the terms.
std::optional<LateFall> find_late_fall(Terms terms, const Rate& whole);

}  // namespace ratecheck
