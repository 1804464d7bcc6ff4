#include "spectrum/digit_matrix.hpp"

#include <catch2/catch.hpp>
#include <random>

#include "numerics/enclosure.hpp"

using namespace ratecheck;

namespace {

// Long and short entries of both signs, far apart in size, with gaps and an empty first row.
SparseMatrix uneven_matrix(unsigned seed) {
  std::mt19937_64 random(seed);
  SparseMatrix matrix{7, 5, {}};
  for (std::size_t i = matrix.columns; i < matrix.rows * matrix.columns; ++i) {
    const Rational digits =
        Rational(static_cast<long>(random()) >> (random() % 60)) + Rational(1, 2 + seed % 2);
    if (random() % 4 != 0)
      matrix.entries.push_back({i / matrix.columns, i % matrix.columns,
                                digits * power(Rational(10), -static_cast<long>(random() % 40))});
  }
  return matrix;
}

}  // namespace

TEST_CASE("a digit matrix keeps its entries, and its Gram matrix is exact") {
  const SparseMatrix matrix = uneven_matrix(GENERATE(1U, 2U, 3U));
  const DigitMatrix digits(matrix);
  CHECK(digits.transposed().transposed().entries().entries == matrix.entries);
  const std::vector<std::int64_t> weights = {3, 0, 1L << DigitMatrix::kWeightBits, 1, 987654321987654, 5, 8};
  std::vector wanted(5, std::vector<Rational>(5));
  Rational squared_length;
  for (const MatrixEntry& a : matrix.entries) {
    if (a.row == 3) squared_length += a.value * a.value;
    for (const MatrixEntry& b : matrix.entries) {
      if (a.row == b.row && a.column >= b.column)
        wanted[a.column][b.column] += a.value * b.value * weights[a.row];
    }
  }
  const SymmetricMatrix gram = digits.gram(15, weights).value();
  std::vector found(5, std::vector<Rational>(5));
  for (const auto& [i, j, value] : gram.lower) found[i][j] = value;
  CHECK(found == wanted);
  CHECK(digits.squared_length(3) == squared_length);
  CHECK_FALSE(digits.gram(3));
}

TEST_CASE("a digit matrix's product encloses that of a corner of the box, and no more than it must") {
  const long bits = GENERATE(40, 64, 150, 204, 205, 1000);
  const Precision precision(bits);
  const SparseMatrix matrix = uneven_matrix(GENERATE(1U, 2U));
  const Rational width = GENERATE(Rational(0), Rational(1, 1024));
  // The second coordinate is far below the last digit of the others.
  const std::vector<Rational> point = {Rational(-1, 3), power(Rational(2), -2000), 0, 1, Rational(5, 7)};
  std::vector<Ball> box(5), image(7);
  for (std::size_t i = 0; i < 5; ++i) box[i] = widen(to_ball(point[i] + width), to_ball(width));
  DigitMatrix(matrix).multiply(box, image);
  std::vector<Rational> exact(7), sizes(7);
  for (const auto& [i, j, value] : matrix.entries) {
    exact[i] += value * point[j];
    sizes[i] += abs(value);
  }
  for (std::size_t i = 0; i < 7; ++i) {
    const Rational low = to_rational(image[i], Rounding::kDown).value();
    const Rational high = to_rational(image[i], Rounding::kUp).value();
    CHECK((low <= exact[i] && exact[i] <= high));
    CHECK(high - low <= sizes[i] * (3 * width + power(Rational(2), 6 - bits)));
  }
}

TEST_CASE("a coordinate that is cut off still widens a digit matrix's product") {
  const Precision precision(64);
  std::vector<Ball> image(1);
  const Ball tiny = to_ball(power(Rational(2), -500));
  DigitMatrix({1, 2, {{0, 1, 1}}}).multiply(std::vector{Ball(1), tiny}, image);
  CHECK(contains_zero(image[0] - tiny));
}
