#include "prover/squares.hpp"

#include <algorithm>

#include "prover/formula_text.hpp"

namespace ratecheck::induction {
namespace {

constexpr int kMaxPivots = 16;  // some orders of the pivots, for a form in five or six vectors

bool has_value(const Domain& domain, const Formula& x) { return !domain.signs(x.denominator()).zero; }

// A pivot that is zero somewhere may leave a pole in the square, which then moves into its weight.
std::optional<WeightedSquare> square_at(const Domain& domain, const Formula& x, std::size_t vector) {
  const std::vector<Formula> parts = x.coefficients(vector);
  if (parts.size() != 3) return std::nullopt;
  WeightedSquare square{tidy(domain, parts[2]),
                        rationalised(domain, Formula(domain, vector) + parts[1].over(2 * parts[2]))};
  if (!has_value(domain, square.base)) {
    const Formula below = square.base.denominator();
    square = {tidy(domain, square.weight.over(below * below)), square.base.numerator()};
  }
  if (!has_value(domain, square.weight) || domain.signs(square.weight).negative) return std::nullopt;
  return square;
}

bool complete(const Domain& domain, const Formula& x, std::vector<WeightedSquare>& squares, int& pivots) {
  if (!x.has(domain.vectors)) return true;
  std::vector<std::pair<std::size_t, std::size_t>> options;  // the size of a diagonal entry, and its vector
  for (std::size_t vector = domain.symbols.size(); vector-- > 0;) {
    if (!domain.vectors[vector] || !x.symbols()[vector]) continue;
    const std::vector<Formula> parts = x.coefficients(vector);
    if (parts.size() != 3) return false;
    options.emplace_back(parts[2].terms().size() + (domain.symbols[vector].name == "x_star" ? 1 : 0), vector);
  }
  std::ranges::stable_sort(options, {}, &std::pair<std::size_t, std::size_t>::first);
  for (const auto& [size, vector] : options) {
    if (++pivots > kMaxPivots) return false;
    const std::optional<WeightedSquare> found = square_at(domain, x, vector);
    if (!found) continue;
    const WeightedSquare& square = squares.emplace_back(*found);
    if (complete(domain, rationalised(domain, x - square.weight * (square.base * square.base)), squares,
                 pivots))
      return true;
    squares.pop_back();
  }
  return false;
}

}  // namespace

std::optional<std::vector<WeightedSquare>> complete_squares(const Domain& domain, const Formula& x) {
  std::vector<WeightedSquare> squares;
  int pivots = 0;
  return complete(domain, rationalised(domain, x), squares, pivots) ? std::optional(squares) : std::nullopt;
}

}  // namespace ratecheck::induction
