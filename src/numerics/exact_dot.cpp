#include "numerics/exact_dot.hpp"

namespace ratecheck {

Real dot_reduced_once(std::span<const Real> u, std::span<const Real> v) {
  using boost::multiprecision::mpz_int;
  mpz_int top = 0, bottom = 1;
  std::size_t i = 0;
  for (; i < u.size() && u[i].exact() != nullptr && v[i].exact() != nullptr; ++i) {
    const Rational &a = *u[i].exact(), &b = *v[i].exact();
    if (a.is_zero() || b.is_zero()) continue;
    const std::size_t of_product = limbs(a) + limbs(b);
    const std::size_t of_sum = mpz_size(top.backend().data()) + mpz_size(bottom.backend().data());
    if (!afford_exact(of_product) || (top != 0 && !afford_exact(of_sum + of_product))) break;
    const mpz_int below = denominator(a) * denominator(b), common = gcd(bottom, below),
                  missing = below / common;
    top = top * missing + numerator(a) * numerator(b) * (bottom / common);
    bottom *= missing;
  }
  return Real(Rational(top, bottom)) + dot(u.subspan(i), v.subspan(i));
}

}  // namespace ratecheck
