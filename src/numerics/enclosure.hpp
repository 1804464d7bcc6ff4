#pragma once

// The size and width of enclosures, for code that is written once for double, Ball and Real.

#include "number/scalar.hpp"

namespace ratecheck {

// An enclosure of everything within `radius` of x.
inline double widen(double x, double /*radius*/) { return x; }
Ball widen(const Ball& x, const Ball& radius);
Real widen(const Real& x, const Real& radius);

inline double midpoint(double x) { return x; }
Real midpoint(const Real& x);
inline double radius(double /*x*/) { return 0; }
Real radius(const Real& x);

double log2_size(const Real& x);
// log2 of a bound on |x| over the whole ball.
double log2_bound(const Ball& x);
double log2_radius(const Ball& x);

// Whether only the part of the base's enclosure below zero stands in the way of the power.
bool needs_clamping(const Real& base, const Real& exponent);

}  // namespace ratecheck
