#include "spectrum/spectrum.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "number/ball.hpp"
#include "numerics/decimals.hpp"
#include "spectrum/cholesky.hpp"
#include "spectrum/rank.hpp"

namespace ratecheck {
namespace {

// Multiplications for one factorisation, of which an eigenvalue takes about ten.
constexpr double kMostFastWork = 4e9;
constexpr double kMostWideWork = 3e7;
constexpr std::size_t kMostFactorEntries = 20'000'000;
constexpr int kBoundDigits = 11;
// Up to this size a dense Gram matrix is factorised in a few seconds.
constexpr std::size_t kMostDenseGramRows = 1000;

OrderedMatrix ordered_or_refused(const SymmetricMatrix& matrix, const Place& file) {
  auto ordered = order_for_cholesky(matrix, kMostFastWork, kMostFactorEntries);
  if (ordered) return std::move(*ordered);
  throw InputError(file, fmt::format("the eigenvalues are too costly to certify: a Cholesky factor would "
                                     "pass the limit of {} entries or of {:.0e} multiplications",
                                     kMostFactorEntries, kMostFastWork));
}

std::vector<Rational> diagonal_of(const SymmetricMatrix& matrix) {
  std::vector<Rational> diagonal(matrix.n);
  for (const MatrixEntry& entry : matrix.lower) {
    if (entry.row == entry.column) diagonal[entry.row] = entry.value;
  }
  return diagonal;
}

// The smallest eigenvalue lies between the leftmost Gershgorin disc's end and the smallest diagonal entry.
EigenvalueBounds gershgorin_bounds(const SymmetricMatrix& matrix) {
  std::vector<Rational> ends = diagonal_of(matrix);
  const Rational upper = std::ranges::min(ends);
  for (const MatrixEntry& entry : matrix.lower) {
    if (entry.row == entry.column) continue;
    ends[entry.row] -= abs(entry.value);
    ends[entry.column] -= abs(entry.value);
  }
  return {std::ranges::min(ends), upper};
}

// An upper bound of v^T A v / v^T v, and so of the smallest eigenvalue.
std::optional<Rational> rayleigh_bound(const SymmetricMatrix& matrix, const std::vector<Rational>& vector) {
  const Precision precision(512);
  std::vector<Ball> v(vector.size());
  std::ranges::transform(vector, v.begin(), [](const Rational& x) { return to_ball(x); });
  Ball form = 0;
  for (const MatrixEntry& entry : matrix.lower)
    form += to_ball(entry.value) * v[entry.row] * v[entry.column] * (entry.row == entry.column ? 1 : 2);
  const auto bound = to_rational(form / dot(v, v), Rounding::kUp);
  if (!bound) return std::nullopt;
  return round_to_digits(*bound, kBoundDigits, Rounding::kUp);
}

Rational tight_lower_end(const Rational& upper) {
  return round_to_digits(upper - abs(upper) / 100'000'000, kBoundDigits, Rounding::kDown);
}

bool is_tight(const EigenvalueBounds& bounds) { return bounds.lower >= tight_lower_end(bounds.upper); }

// Always an enclosure of the smallest eigenvalue, and a tight one if precision allows. The search ends
// early once the upper end is at most `enough`.
EigenvalueBounds enclose_lowest(const OrderedMatrix& ordered, const std::optional<Rational>& enough) {
  const SymmetricMatrix& matrix = ordered.matrix;
  EigenvalueBounds bounds = gershgorin_bounds(matrix);
  for (const FactorPrecision precision : {FactorPrecision::kFast, FactorPrecision::kWide}) {
    if (is_tight(bounds) || (precision == FactorPrecision::kWide && ordered.work > kMostWideWork)) break;
    const auto quotient = rayleigh_bound(matrix, lowest_eigenvector(matrix, bounds.lower, precision));
    if (quotient) bounds.upper = std::min(bounds.upper, *quotient);
    if (enough && bounds.upper <= *enough) break;
    const Rational lower = tight_lower_end(bounds.upper);
    if (lower > bounds.lower && proves_eigenvalues_above(matrix, lower, precision)) bounds.lower = lower;
  }
  return bounds;
}

EigenvalueBounds enclose_highest(OrderedMatrix ordered, const Place& file) {
  for (MatrixEntry& entry : ordered.matrix.lower) entry.value = -entry.value;
  const EigenvalueBounds negated = enclose_lowest(ordered, std::nullopt);
  if (!is_tight(negated))
    throw InputError(file, "the largest eigenvalue could not be certified to seven digits");
  return {-negated.upper, -negated.lower};
}

bool proves_above(const OrderedMatrix& ordered, const Rational& shift) {
  return proves_eigenvalues_above(ordered.matrix, shift, FactorPrecision::kFast) ||
         (ordered.work <= kMostWideWork &&
          proves_eigenvalues_above(ordered.matrix, shift, FactorPrecision::kWide));
}

// Rounded entries move an eigenvalue 0 to either side. Names a small shift that is proved to mend that.
std::string advice_on_rounding(const OrderedMatrix& ordered, const Rational& upper) {
  constexpr long kLeastExponent = -17, kMostExponent = -3;  // from a double's rounding to that of four digits
  const Rational scale = std::ranges::max(diagonal_of(ordered.matrix));
  for (long exponent = kLeastExponent; exponent <= kMostExponent && scale > 0; ++exponent) {
    const Rational ridge = round_to_digits(scale * power(Rational(10), exponent), 1, Rounding::kUp);
    if (ridge > -2 * upper && proves_eigenvalues_above(ordered.matrix, -ridge / 2, FactorPrecision::kFast))
      return fmt::format("; if it is a singular matrix with rounded entries, add --ridge {}",
                         to_string(ridge));
  }
  return "";
}

// Of a smallest eigenvalue that floating point cannot tell from 0. Its lower end stays negative unless the
// matrix is proved to be semidefinite.
EigenvalueBounds settle_near_zero(const OrderedMatrix& ordered, EigenvalueBounds bounds, const Place& file) {
  if (const auto core = nonsingular_core(ordered.matrix); core && core->n < ordered.matrix.n) {
    const bool semidefinite = bounds.lower >= 0 || proves_above(ordered_or_refused(*core, file), 0);
    return {semidefinite ? Rational(0) : bounds.lower, 0};
  }
  for (const Rational& lower : {Rational(bounds.upper / 2), Rational(0)}) {
    if (lower > bounds.lower && proves_above(ordered, lower)) bounds.lower = lower;
  }
  return bounds;
}

EigenvalueBounds enclose_smallest(const OrderedMatrix& ordered, const Place& file) {
  const SymmetricMatrix& matrix = ordered.matrix;
  if (has_constant_null_vector(matrix) && gershgorin_bounds(matrix).lower >= 0) return {0, 0};
  const Rational negligible = std::ranges::min(diagonal_of(matrix)) * power(Rational(10), -30);
  EigenvalueBounds bounds = enclose_lowest(ordered, negligible);
  if (bounds.upper >= 0 && !is_tight(bounds)) bounds = settle_near_zero(ordered, bounds, file);
  if (bounds.lower >= 0) return bounds;
  throw InputError(
      file, fmt::format("the matrix is not positive definite{}: its smallest eigenvalue is at most {}{}",
                        bounds.upper < 0 ? " or semidefinite"
                                         : ", or too nearly singular to prove that it is semidefinite",
                        to_string(round_to_digits(bounds.upper, 6, Rounding::kUp)),
                        advice_on_rounding(ordered, bounds.upper)));
}

}  // namespace

Spectrum enclose_spectrum(const SymmetricMatrix& matrix, const std::string& file) {
  const Place place{file, 0, 0, ""};
  if (std::ranges::all_of(matrix.lower, [](const MatrixEntry& entry) { return entry.value == 0; }))
    throw InputError(place, "every entry of the matrix is zero");
  const std::vector<Rational> diagonal = diagonal_of(matrix);
  const auto least = std::ranges::min_element(diagonal);
  if (*least < 0) {
    throw InputError(
        place,
        fmt::format(
            "the matrix is not positive definite or semidefinite: its diagonal entry ({0}, {0}) is {1}",
            least - diagonal.begin() + 1, to_string(*least)));
  }
  OrderedMatrix ordered = ordered_or_refused(matrix, place);
  const EigenvalueBounds smallest = enclose_smallest(ordered, place);
  return {smallest, enclose_highest(std::move(ordered), place)};
}

std::array<std::vector<double>, 2> extreme_eigenvectors(const SymmetricMatrix& matrix,
                                                        const Spectrum& spectrum) {
  OrderedMatrix ordered = ordered_or_refused(matrix, {});
  const auto lowest = [&](const Rational& floor) {
    const std::vector<Rational> found = lowest_eigenvector(ordered.matrix, floor, FactorPrecision::kFast);
    std::vector<double> vector(found.size());
    std::ranges::transform(ordered.new_index, vector.begin(),
                           [&](std::size_t i) { return to_double(found[i]); });
    return vector;
  };
  std::vector<double> flattest;
  if (spectrum.smallest.lower > 0) flattest = lowest(spectrum.smallest.lower);
  for (MatrixEntry& entry : ordered.matrix.lower) entry.value = -entry.value;
  return {std::move(flattest), lowest(-spectrum.largest.upper)};
}

EigenvalueBounds enclose_squared_norm(const DigitMatrix& x, const std::string& file) {
  if (x.size() == 0) return {0, 0};
  const Place place{file, 0, 0, ""};
  if (std::min(x.rows(), x.columns()) <= kMostDenseGramRows) {
    const auto gram =
        x.columns() <= x.rows() ? x.gram(kMostFactorEntries) : x.transposed().gram(kMostFactorEntries);
    return enclose_highest(ordered_or_refused(gram.value(), place), place);
  }
  // The largest eigenvalue of [0 X^T; X 0] is the norm of X, and that matrix is as sparse as X.
  SymmetricMatrix bordered{x.rows() + x.columns(), x.entries().entries};
  for (MatrixEntry& entry : bordered.lower) entry.row += x.columns();
  const auto [lower, upper] = enclose_highest(ordered_or_refused(bordered, place), place);
  return {round_to_digits(lower * lower, kBoundDigits, Rounding::kDown),
          round_to_digits(upper * upper, kBoundDigits, Rounding::kUp)};
}

}  // namespace ratecheck
