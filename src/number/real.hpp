#pragma once

#include <memory>
#include <variant>

#include "number/surd.hpp"

namespace ratecheck {

// A number that stays an exact rational as long as it can, and becomes an enclosure after an
// irrational operation or when exactness grows too costly. Unlike a Ball it can tell a value that
// certainly does not exist (undefined) from one that precision failed to find (not finite).
class Real {
 public:
  Real() : Real(0) {}
  Real(int value) : value_(Rational(value)) {}
  Real(long value) : value_(Rational(value)) {}
  Real(double value) = delete;
  Real(Rational value) : value_(std::move(value)) {}
  explicit Real(Ball value) : value_(std::move(value)) {}
  explicit Real(const Surd& value);
  static Real undefined() { return Real(std::monostate()); }

  // Null unless the value is exact.
  const Rational* exact() const { return std::get_if<Rational>(&value_); }
  const Ball* enclosure() const { return std::get_if<Ball>(&value_); }
  // Empty unless the value is known exactly, as a rational or with roots.
  std::optional<Surd> surd() const;
  bool has_roots() const { return surd_ != nullptr; }
  bool is_undefined() const { return std::holds_alternative<std::monostate>(value_); }

 private:
  explicit Real(std::monostate nothing) : value_(nothing) {}

  std::variant<std::monostate, Rational, Ball> value_;
  std::shared_ptr<const Surd> surd_;  // what the enclosure encloses, if that is known
};

Ball to_ball(const Real& x);
// Charges an exact operation on this many limbs to the thread's budget, if it can pay.
bool afford_exact(std::size_t size);

Real operator-(const Real& x);
Real operator+(const Real& a, const Real& b);
Real operator-(const Real& a, const Real& b);
Real operator*(const Real& a, const Real& b);
Real operator/(const Real& a, const Real& b);
inline Real& operator+=(Real& a, const Real& b) { return a = a + b; }
inline Real& operator-=(Real& a, const Real& b) { return a = a - b; }
inline Real& operator*=(Real& a, const Real& b) { return a = a * b; }
inline Real& operator/=(Real& a, const Real& b) { return a = a / b; }

// These mean what they mean for a Ball.
Real sqrt(const Real& x);
Real sqrt_nonnegative(const Real& x);
Real exp(const Real& x);
Real log(const Real& x);
Real sin(const Real& x);
Real cos(const Real& x);
Real abs(const Real& x);
Real floor(const Real& x);
Real pow(const Real& base, const Real& exponent);
// The power without the part of the base's enclosure below zero.
Real clamped_pow(const Real& base, const Real& exponent);
Real minimum(const Real& a, const Real& b);
Real maximum(const Real& a, const Real& b);
Real hull(const Real& a, const Real& b);

Truth less(const Real& a, const Real& b);
Truth less_equal(const Real& a, const Real& b);
Truth equal(const Real& a, const Real& b);
bool is_finite(const Real& x);
bool is_zero(const Real& x);
bool contains_zero(const Real& x);
double to_double(const Real& x);

// The exact value if it is short, else `digits` significant digits.
std::string to_string(const Real& x, int digits);

inline void add_product(Real& sum, const Real& a, const Real& b) { sum += a * b; }
Real dot(std::span<const Real> u, std::span<const Real> v);

}  // namespace ratecheck
