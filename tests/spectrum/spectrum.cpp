#include "spectrum/spectrum.hpp"
#include "numerics/decimals.hpp"

#include <catch2/catch.hpp>
#include <random>

#include "number/ball.hpp"
#include "spectrum/cholesky.hpp"

using namespace ratecheck;
using Catch::Contains;

namespace {

SymmetricMatrix second_difference(std::size_t n, int corner = 2) {
  SymmetricMatrix matrix{n, {}};
  for (std::size_t i = 0; i < n; ++i) {
    if (i > 0) matrix.lower.push_back({i, i - 1, -1});
    matrix.lower.push_back({i, i, i == 0 || i + 1 == n ? corner : 2});
  }
  return matrix;
}

// H diag(eigenvalues) H for a random rational reflection H: dense, with a spectrum that is known exactly.
SymmetricMatrix with_eigenvalues(const std::vector<Rational>& eigenvalues, unsigned seed) {
  const std::size_t n = eigenvalues.size();
  std::mt19937 random(seed);
  std::vector<Rational> v;
  Rational squared = 0;
  for (std::size_t i = 0; i < n; ++i) squared += power(v.emplace_back(1 + random() % 9), 2);
  const auto h = [&](std::size_t i, std::size_t k) {
    return Rational(i == k ? 1 : 0) - 2 * v[i] * v[k] / squared;
  };
  SymmetricMatrix matrix{n, {}};
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      Rational sum = 0;
      for (std::size_t k = 0; k < n; ++k) sum += h(i, k) * eigenvalues[k] * h(j, k);
      matrix.lower.push_back({i, j, sum});
    }
  }
  return matrix;
}

void check_encloses(const EigenvalueBounds& bounds, const Rational& truth) {
  CHECK(bounds.lower <= truth);
  CHECK(truth <= bounds.upper);
  CHECK(bounds.upper - bounds.lower <= truth * Rational(3, 100000000));
}

Rational ten_to(long exponent) { return power(Rational(10), exponent); }

}  // namespace

TEST_CASE("known eigenvalues are enclosed at any scale and condition number, also in clusters") {
  const long condition = GENERATE(1, 6, 12, 18, 27);
  const long scale = GENERATE(-350, 0, 300);
  const unsigned seed = GENERATE(1U, 2U, 3U);
  const Rational mu = ten_to(scale) / 3;
  const Rational top = mu * ten_to(condition);
  const Rational near = 1 + ten_to(-4 * static_cast<long>(seed));
  CAPTURE(condition, scale, seed);
  const Spectrum spectrum =
      enclose_spectrum(with_eigenvalues({mu * near, top / 2, mu, top, top / near, 2 * mu}, seed), "a");
  check_encloses(spectrum.smallest, mu);
  check_encloses(spectrum.largest, top);
}

TEST_CASE("the second difference matrix has its textbook spectrum") {
  const int n = GENERATE(1, 2, 5000);
  const Spectrum spectrum = enclose_spectrum(second_difference(static_cast<std::size_t>(n)), "a");
  const Ball gap = 2 * cos(ball_pi() / (n + 1));
  check_encloses(spectrum.smallest, round_to_digits(to_rational(2 - gap, Rounding::kNearest).value(), 40));
  check_encloses(spectrum.largest, round_to_digits(to_rational(2 + gap, Rounding::kNearest).value(), 40));
}

TEST_CASE("a diagonal matrix gets exact bounds") {
  const Spectrum spectrum = enclose_spectrum({2, {{0, 0, Rational(1, 3)}, {1, 1, 7}}}, "a");
  CHECK(spectrum.smallest.lower == Rational(1, 3));
  CHECK(spectrum.largest.upper == 7);
}

TEST_CASE("no shift at or above the smallest eigenvalue is proved, however close") {
  const FactorPrecision precision = GENERATE(FactorPrecision::kFast, FactorPrecision::kWide);
  for (unsigned seed = 0; seed < 40; ++seed) {
    const SymmetricMatrix matrix = with_eigenvalues({1, 2, 3, 50, 700}, seed);
    CHECK(proves_eigenvalues_above(matrix, 1 - ten_to(-10), precision));
    CHECK_FALSE(proves_eigenvalues_above(matrix, 1, precision));
    for (const long closeness : {0, 10, 17, 19, 25, 58, 70})
      CHECK_FALSE(proves_eigenvalues_above(matrix, 1 + ten_to(-closeness), precision));
  }
}

TEST_CASE("a singular matrix is proved to be semidefinite") {
  const SymmetricMatrix matrix =
      GENERATE(SymmetricMatrix{2, {{0, 0, 1}}}, second_difference(3000, 1),
               SymmetricMatrix{2, {{0, 0, 1}, {1, 0, 1}, {1, 1, 1}}}, with_eigenvalues({0, 1, 2}, 1),
               with_eigenvalues({3, 0, ten_to(-25), 0, 2}, 2));
  const EigenvalueBounds smallest = enclose_spectrum(matrix, "a").smallest;
  CHECK((smallest.lower == 0 && smallest.upper == 0));
}

TEST_CASE("a negative eigenvalue is refused, however small, and also beside zeros") {
  const auto refusal = Contains("a.mtx: the matrix is not positive definite");
  CHECK_THROWS_WITH(enclose_spectrum({2, {{0, 0, 1}, {1, 1, -1}}}, "a.mtx"),
                    refusal && Contains("(2, 2) is -1"));
  CHECK_THROWS_WITH(enclose_spectrum({2, {{0, 0, 1}, {1, 0, 3}, {1, 1, 1}}}, "a.mtx"),
                    refusal && Contains("at most -") && !Contains("--ridge"));
  // Its rows add up to zero, but it is no Laplacian.
  CHECK_THROWS_WITH(
      enclose_spectrum({3, {{0, 0, 1}, {1, 0, 2}, {1, 1, 1}, {2, 0, -3}, {2, 1, -3}, {2, 2, 6}}}, "a.mtx"),
      refusal);
  for (const long exponent : {-12, -25, -45, -100}) {
    const Rational tiny = ten_to(exponent);
    SymmetricMatrix laplacian = second_difference(20, 1);
    laplacian.lower[0].value -= tiny;
    for (const SymmetricMatrix& matrix :
         {with_eigenvalues({-tiny, 1, 2}, 1), with_eigenvalues({0, -tiny, 1, 0}, 1),
          SymmetricMatrix{2, {{0, 0, 1}, {1, 0, tiny}}}, laplacian})
      CHECK_THROWS_WITH(enclose_spectrum(matrix, "a.mtx"), refusal && Contains("--ridge"));
  }
}

TEST_CASE("a factor past the limits is noticed before it is made") {
  const SymmetricMatrix dense = with_eigenvalues({1, 2, 3, 4, 5, 6}, 1);
  CHECK(order_for_cholesky(dense, 1e9, 15));
  CHECK_FALSE(order_for_cholesky(dense, 1e9, 14));
  CHECK_FALSE(order_for_cholesky(dense, 20, 15));
}

TEST_CASE("the squared norm of a data matrix is enclosed") {
  // (1, -2, 2)^T (3, 0, 4) has norm 3 * 5.
  const auto squared_norm = [](const SparseMatrix& x) { return enclose_squared_norm(DigitMatrix(x), "a"); };
  check_encloses(squared_norm({4, 3, {{0, 0, 3}, {0, 2, 4}, {1, 0, -6}, {1, 2, -8}, {3, 0, 6}, {3, 2, 8}}}),
                 225);
  check_encloses(squared_norm({2, 2, {{0, 0, 1}, {0, 1, 1}, {1, 0, 1}, {1, 1, -1}}}), 2);
  check_encloses(squared_norm({1, 1, {{0, 0, Rational(-1, 3)}}}), Rational(1, 9));
  for (const std::size_t rows : {1U, 1500U})
    check_encloses(squared_norm({rows, 1600, {{0, 5, 3}, {0, 1599, 4}}}), 25);
}
