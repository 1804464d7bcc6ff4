#include "numerics/enclosure.hpp"

namespace ratecheck {

namespace {

double log2_of(const mag_struct* size) {
  if (mag_is_zero(size) != 0) return -std::numeric_limits<double>::infinity();
  if (mag_is_inf(size) != 0) return std::numeric_limits<double>::infinity();
  return fmpz_get_d(MAG_EXPREF(size)) + std::log2(static_cast<double>(MAG_MAN(size))) - MAG_BITS;
}

}  // namespace

Ball widen(const Ball& x, const Ball& radius) {
  if (!is_finite(radius)) return indeterminate_ball();
  Ball result = x;
  arb_add_error(arb(result), arb(radius));
  return result;
}

Real widen(const Real& x, const Real& radius) {
  if (is_zero(radius)) return x;
  if (x.is_undefined() || radius.is_undefined()) return Real::undefined();
  return Real(widen(to_ball(x), to_ball(radius)));
}

Real midpoint(const Real& x) { return x.enclosure() != nullptr ? Real(midpoint(*x.enclosure())) : x; }
Real radius(const Real& x) { return x.exact() != nullptr ? Real(0) : Real(radius(to_ball(x))); }

double log2_size(const Real& x) {
  if (x.enclosure() != nullptr) return log2_size(*x.enclosure());
  const Precision few_bits(64);
  return log2_size(to_ball(x));
}

double log2_bound(const Ball& x) {
  Ball bound;
  arb_get_mag(arb_radref(arb(bound)), arb(x));
  return log2_of(arb_radref(arb(bound)));
}

double log2_radius(const Ball& x) { return log2_of(arb_radref(arb(x))); }

bool needs_clamping(const Real& base, const Real& exponent) {
  return is_finite(base) && less(base, Real(0)) == Truth::kUnknown && certainly(less(Real(0), exponent)) &&
         (exponent.exact() == nullptr || !is_integer(*exponent.exact()));
}

}  // namespace ratecheck
