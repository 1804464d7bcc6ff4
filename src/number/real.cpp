#include "number/real.hpp"

#include <cmath>
#include <functional>

namespace ratecheck {
namespace {

constexpr std::size_t kMaxExactLimbs = 1024;

Real enclose(const Real& x, Ball (*operation)(const Ball&)) {
  if (x.is_undefined()) return x;
  return Real(x.exact() != nullptr ? operation(to_ball(*x.exact())) : operation(*x.enclosure()));
}

template <class Operation>
auto on_balls(const Real& a, const Real& b, Operation operation) {
  Ball spare_a;
  Ball spare_b;
  return operation(a.enclosure() != nullptr ? *a.enclosure() : (spare_a = to_ball(a)),
                   b.enclosure() != nullptr ? *b.enclosure() : (spare_b = to_ball(b)));
}

template <class Operation>
Real enclose(const Real& a, const Real& b, Operation operation) {
  if (a.is_undefined() || b.is_undefined()) return Real::undefined();
  return Real(Ball(on_balls(a, b, operation)));
}

bool both_exact(const Real& a, const Real& b) { return a.exact() != nullptr && b.exact() != nullptr; }

// Both values exactly, if one has roots and the budget allows.
std::optional<std::pair<Surd, Surd>> as_surds(const Real& a, const Real& b) {
  if (!a.has_roots() && !b.has_roots()) return std::nullopt;
  std::optional<Surd> left = a.surd();
  std::optional<Surd> right = b.surd();
  if (!left || !right || !afford_exact(left->limbs() + right->limbs())) return std::nullopt;
  return std::pair(std::move(*left), std::move(*right));
}

template <class Operation>
Real combine(const Real& a, const Real& b, Operation operation) {
  if (both_exact(a, b) && afford_exact(limbs(*a.exact()) + limbs(*b.exact())))
    return Rational(operation(*a.exact(), *b.exact()));
  if (const auto surds = as_surds(a, b)) {
    if constexpr (!std::is_same_v<Operation, std::divides<>>) {
      return Real(operation(surds->first, surds->second));
    } else if (const auto inverse = surds->second.inverse()) {
      return Real(surds->first * *inverse);
    }
  }
  return enclose(a, b, operation);
}

bool are_same_surd(const Real& a, const Real& b) {
  return a.has_roots() && b.has_roots() && a.surd() == b.surd();
}

Real integer_power(const Real& base, long exponent) {
  if (is_zero(base)) return exponent < 0 ? Real::undefined() : Real(exponent == 0 ? 1 : 0);
  if (const Rational* value = base.exact()) {
    if (abs(*value) == 1) return exponent % 2 == 0 ? Real(1) : base;
    const auto times = static_cast<std::size_t>(std::abs(exponent));
    if (times < 16 * kMaxExactLimbs && afford_exact(1 + limbs(*value) * times / 4))
      return power(*value, exponent);
  }
  if (base.has_roots()) {
    if (exponent <= 0) return exponent == 0 ? Real(1) : Real(1) / integer_power(base, -exponent);
    const Real half = integer_power(base, exponent / 2);
    return exponent % 2 == 0 ? half * half : half * half * base;
  }
  return base.is_undefined() ? base : Real(pow(to_ball(base), Ball(exponent)));
}

}  // namespace

bool afford_exact(std::size_t size) {
  constexpr std::size_t kFreeLimbs = 12;  // as cheap as an enclosure
  if (size <= kFreeLimbs) return true;
  if (size > kMaxExactLimbs || arithmetic.exact_work <= 0) return false;
  arithmetic.exact_work -= static_cast<long>(size * (8 + size / 32));
  return true;
}

Real::Real(const Surd& value) {
  if (auto rational = value.rational()) {
    value_ = std::move(*rational);
    return;
  }
  value_ = to_ball(value);
  if (value.is_short()) surd_ = std::make_shared<const Surd>(value);
}

std::optional<Surd> Real::surd() const {
  if (exact() != nullptr) return *exact();
  return surd_ ? std::optional(*surd_) : std::nullopt;
}

Ball to_ball(const Real& x) {
  if (x.is_undefined()) return indeterminate_ball();
  return x.exact() != nullptr ? to_ball(*x.exact()) : *x.enclosure();
}

Real operator-(const Real& x) {
  if (x.has_roots()) return Real(-x.surd().value());
  return x.exact() != nullptr ? Real(Rational(-*x.exact())) : enclose(x, [](const Ball& b) { return -b; });
}

Real operator+(const Real& a, const Real& b) {
  if (is_zero(a) || is_zero(b)) return is_zero(a) ? b : a;
  return combine(a, b, std::plus());
}

Real operator-(const Real& a, const Real& b) { return is_zero(b) ? a : combine(a, b, std::minus()); }

Real operator*(const Real& a, const Real& b) {
  if ((is_zero(a) && is_finite(b)) || (is_zero(b) && is_finite(a))) return 0;
  return combine(a, b, std::multiplies());
}

Real operator/(const Real& a, const Real& b) {
  if (is_zero(b)) return Real::undefined();
  if (is_zero(a) && is_finite(b) && !contains_zero(b)) return 0;
  return combine(a, b, std::divides());
}

Real sqrt(const Real& x) {
  const Truth negative = less(x, Real(0));
  if (certainly(negative) || x.is_undefined()) return Real::undefined();
  if (possibly(negative)) return Real(indeterminate_ball());
  return arithmetic.exact_roots && x.exact() != nullptr ? Real(Surd::root(*x.exact())) : sqrt_nonnegative(x);
}

Real sqrt_nonnegative(const Real& x) {
  if (x.exact() != nullptr) {
    if (auto root = exact_sqrt(*x.exact())) return *root;
  }
  return enclose(x, sqrt_nonnegative);
}

Real exp(const Real& x) { return is_zero(x) ? Real(1) : enclose(x, exp); }
Real sin(const Real& x) { return is_zero(x) ? x : enclose(x, sin); }
Real cos(const Real& x) { return is_zero(x) ? Real(1) : enclose(x, cos); }

Real log(const Real& x) {
  if (certainly(less_equal(x, Real(0)))) return Real::undefined();
  return certainly(equal(x, Real(1))) ? Real(0) : enclose(x, log);
}

Real abs(const Real& x) {
  if (x.exact() != nullptr) return Rational(abs(*x.exact()));
  if (x.has_roots() && !contains_zero(x)) return certainly(less(x, Real(0))) ? -x : x;
  return enclose(x, abs);
}

Real floor(const Real& x) {
  if (x.exact() != nullptr) return floor(*x.exact());
  Real result = enclose(x, floor);
  if (result.is_undefined() || arb_is_exact(arb(*result.enclosure())) == 0) return result;
  const auto whole = to_rational(*result.enclosure(), Rounding::kNearest);
  return whole ? Real(*whole) : result;
}

Real pow(const Real& base, const Real& exponent) {
  if (base.is_undefined() || exponent.is_undefined()) return Real::undefined();
  if (!is_finite(base) || !is_finite(exponent)) return Real(indeterminate_ball());
  if (const Rational* value = exponent.exact()) {
    if (const auto whole = to_long(*value)) return integer_power(base, *whole);
    if (const auto halves = to_long(2 * *value)) return integer_power(sqrt(base), *halves);
    if (!is_integer(*value) && certainly(less(base, Real(0)))) return Real::undefined();
  }
  if (is_zero(base) && certainly(less(exponent, Real(0)))) return Real::undefined();
  if (contains_zero(base) && certainly(less(Real(0), exponent)) && certainly(less_equal(Real(0), base)))
    return is_zero(base) ? Real(0) : clamped_pow(base, exponent);
  return enclose(base, exponent, [](const Ball& a, const Ball& b) { return pow(a, b); });
}

// A positive power rises with its base. Doubling keeps the top clear of the rounding of the sum.
Real clamped_pow(const Real& base, const Real& exponent) {
  const Ball top = (midpoint(abs(to_ball(base))) + radius(to_ball(base))) * 2;
  return hull(Real(0), pow(Real(top), exponent));
}

Real minimum(const Real& a, const Real& b) {
  if (certainly(less_equal(a, b))) return a;
  if (certainly(less_equal(b, a))) return b;
  return enclose(a, b, [](const Ball& x, const Ball& y) { return minimum(x, y); });
}

Real maximum(const Real& a, const Real& b) { return -minimum(-a, -b); }

Real hull(const Real& a, const Real& b) {
  if (certainly(equal(a, b))) return a;
  // One of the two may exist, so the hull is unknown and not undefined.
  return Real(on_balls(a, b, [](const Ball& x, const Ball& y) { return hull(x, y); }));
}

Truth less(const Real& a, const Real& b) {
  if (both_exact(a, b)) return truth(*a.exact() < *b.exact());
  if (are_same_surd(a, b)) return Truth::kFalse;
  return on_balls(a, b, [](const Ball& x, const Ball& y) { return less(x, y); });
}

Truth less_equal(const Real& a, const Real& b) { return negation(less(b, a)); }

Truth equal(const Real& a, const Real& b) {
  if (both_exact(a, b)) return truth(*a.exact() == *b.exact());
  if (are_same_surd(a, b)) return Truth::kTrue;
  return on_balls(a, b, [](const Ball& x, const Ball& y) { return equal(x, y); });
}

bool is_finite(const Real& x) {
  return x.exact() != nullptr || (x.enclosure() != nullptr && is_finite(*x.enclosure()));
}

bool is_zero(const Real& x) {
  return x.exact() != nullptr ? x.exact()->is_zero() : x.enclosure() != nullptr && is_zero(*x.enclosure());
}

bool contains_zero(const Real& x) {
  return x.exact() != nullptr ? x.exact()->is_zero() : x.is_undefined() || contains_zero(*x.enclosure());
}

double to_double(const Real& x) {
  return x.exact() != nullptr ? to_double(*x.exact()) : to_double(to_ball(x));
}

std::string to_string(const Real& x, int digits) {
  if (x.exact() != nullptr && limbs(*x.exact()) <= 4) {
    std::string text = to_string(*x.exact());
    if (std::ssize(text) <= digits + 4) return text;
  }
  return to_string(to_ball(x), digits);
}

Real dot(std::span<const Real> u, std::span<const Real> v) {
  Real sum;
  for (std::size_t i = 0; i < u.size(); ++i) sum += u[i] * v[i];
  return sum;
}

}  // namespace ratecheck
