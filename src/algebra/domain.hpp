#pragma once

#include <deque>
#include <string>

#include "algebra/formula.hpp"

namespace ratecheck {

// The signs that a formula may take. One that is not ruled out need not occur.
struct Signs {
  bool negative = true, zero = true, positive = true;

  bool is_nonnegative() const { return !negative; }
  bool is_positive() const { return !negative && !zero; }
  bool is_negative() const { return !positive && !zero; }
  bool is_strict() const { return is_positive() || is_negative(); }
  bool is_mixed() const { return negative && positive; }
};

// Symbols, and the values that they may have together.
class Domain {
 public:
  struct End {
    Formula at;  // in earlier symbols
    bool open = false;
  };
  // Symbols are in order of their rank, and then of their making.
  static constexpr int kParameter = 0, kCounter = 1, kPower = 2, kState = 3, kMeasured = 4;
  struct Symbol {
    std::string name;
    int rank = kMeasured;
    std::vector<End> lower{}, upper{};  // each one holds
    Formula square{};                   // of a root or norm
    Formula base{}, exponent{};         // of a power; an exponential has only the second
  };

  Domain() = default;
  Domain(const Domain&) = delete;

  // Also enters it in `kind`, which is one of the sets below.
  Formula add(Symbol symbol, Symbols* kind = nullptr);
  // Takes note that x >= 0, or x > 0, if that can be written as an end of one symbol's range.
  void narrow(const Formula& x, bool strict);
  Signs signs(const Formula& x) const;
  std::size_t last_symbol(const Formula& x) const;
  Symbols geometric() const { return vectors | norms; }

  // Each throws Unsupported unless it can show that there is a value. `label` is the base as written.
  Formula sqrt(const Formula& x);
  Formula power(const Formula& base, const Formula& exponent, const std::string& label = "");
  Formula exp(const Formula& x);
  // The root of a squared norm, or of the least of some.
  Formula length(const Formula& square);

  std::deque<Symbol> symbols;
  Symbols vectors, norms, roots, whole, powers, exponentials;  // norms are roots too

 private:
  Formula root(const Formula& square, bool is_norm);
  Formula whole_power(const Formula& base, std::size_t exponent, const std::string& label);
  int rank_above(const Formula& x, int least) const;
};

}  // namespace ratecheck
