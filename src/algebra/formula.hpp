#pragma once

#include <bitset>
#include <memory>
#include <stdexcept>
#include <vector>

#include "number/rational.hpp"

namespace ratecheck {

// A step of a method needs about 30, and each costs a byte in every term.
constexpr std::size_t kMaxSymbols = 96;
using Symbols = std::bitset<kMaxSymbols>;

// Thrown where exact algebra cannot go on, or cannot show that something has a value. what() says why.
struct Unsupported : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Domain;

// A quotient of polynomials in the symbols of a domain, whose denominator is not zero anywhere on it.
//
// Some symbols are vectors, and the product of two is their inner product. An identity between quadratic
// forms holds in every dimension if it holds in one, so products of more than two are refused, and vectors
// then need no arithmetic of their own.
class Formula {
 public:
  struct Term {
    Rational weight;
    std::vector<std::pair<std::size_t, long>> powers;  // of symbols
  };

  Formula(int value = 0) : Formula(Rational(value)) {}
  Formula(const Rational& value);
  Formula(const Domain& domain, std::size_t symbol);

  const Symbols& symbols() const { return symbols_; }
  bool has(const Symbols& some) const { return (symbols_ & some).any(); }
  std::optional<Rational> constant() const;
  Formula numerator() const;
  Formula denominator() const;
  std::vector<Term> terms() const;  // of the numerator
  // The least and greatest degree of the numerator's terms in these symbols.
  std::pair<long, long> degrees(const Symbols& some) const;
  // By power of the symbol, which the denominator must not have.
  std::vector<Formula> coefficients(std::size_t symbol) const;
  Formula substitute(std::size_t symbol, const Formula& value) const;
  // A constant, and then the irreducible factors. Those of the denominator have negative exponents.
  std::vector<std::pair<Formula, long>> factors() const;
  // For a divisor that the caller knows to be nowhere zero. operator/ shows that first.
  Formula over(const Formula& divisor) const;

  Formula operator-() const;
  friend Formula operator+(const Formula& a, const Formula& b);
  friend Formula operator*(const Formula& a, const Formula& b);
  friend Formula operator/(const Formula& a, const Formula& b);
  friend bool is_zero(const Formula& x);
  friend std::string to_string(const Formula& x);

 private:
  class Polynomial;
  // From two that have no common factor. The square of each root is replaced.
  Formula(const Domain* domain, Polynomial top, Polynomial bottom);
  Formula times(const Domain* other_domain, Polynomial above, Polynomial below) const;
  bool is_one() const;
  Formula part(std::shared_ptr<const Polynomial> polynomial) const;
  void replace_squares();

  const Domain* domain_ = nullptr;
  std::shared_ptr<const Polynomial> top_, bottom_;
  Symbols symbols_;
};

inline Formula operator-(const Formula& a, const Formula& b) { return a + -b; }
inline Formula& operator+=(Formula& a, const Formula& b) { return a = a + b; }
inline bool operator==(const Formula& a, const Formula& b) { return is_zero(a - b); }
// Empty unless it is a whole number.
inline std::optional<long> to_long(const Formula& x) {
  const std::optional<Rational> value = x.constant();
  return value ? to_long(*value) : std::nullopt;
}

}  // namespace ratecheck
