#include "io/matrix_market.hpp"

#include <catch2/catch.hpp>

using namespace ratecheck;

TEST_CASE("every layout of a Matrix Market file gives the same exact matrix") {
  const std::string text = GENERATE(
      "%%MatrixMarket matrix coordinate real symmetric\n% note\n\n3 3 4\n1 1 2\n2 1 -0.1\n2 2 2\n3 3 30\n",
      "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n3 3 3D+01\n1 2 -1.0d-1\n2 2 2.\n1 1 +2\n3 1 0",
      "%%MATRIXMARKET MATRIX Coordinate Real General\n3\t3\t5\n1 1 2\n2 1 -.1\n1 2 −1e-1\n2 2 2\n3 3 "
      "0.3+002\n\n",
      "%%MatrixMarket matrix array real symmetric\n3 3\n2\n-0.1\n0\n2\n0\n30\n",
      "%%MatrixMarket matrix array real general\n3 3\n2 -0.1 0\n-0.1 2 0\n0 0 30\n");
  const SymmetricMatrix matrix = std::get<SymmetricMatrix>(parse_matrix_market(text, "a"));
  CHECK(matrix.n == 3);
  CHECK(matrix.lower == std::vector<MatrixEntry>{{0, 0, 2}, {1, 0, Rational(-1, 10)}, {1, 1, 2}, {2, 2, 30}});
}

TEST_CASE("a pattern's entries are ones") {
  const char* text = "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 2\n";
  CHECK(std::get<SymmetricMatrix>(parse_matrix_market(text, "a")).lower ==
        std::vector<MatrixEntry>{{1, 1, 1}});
}

TEST_CASE("a matrix that is not square is read whole, and a square one if that is asked for") {
  const auto whole = [](const std::string& text, LeastSquares least_squares) {
    return std::get<SparseMatrix>(parse_matrix_market("%%MatrixMarket matrix " + text, "a", least_squares));
  };
  for (const char* text : {"array real general\n2 3\n0\n5\n7\n0\n0\n-1\n",
                           "coordinate real general\n2 3 3\n2 3 -1\n2 1 5\n1 2 7\n"}) {
    const SparseMatrix wide = whole(text, LeastSquares::kIfEvident);
    CHECK((wide.rows == 2 && wide.columns == 3));
    CHECK(wide.entries == std::vector<MatrixEntry>{{0, 1, 7}, {1, 0, 5}, {1, 2, -1}});
  }
  CHECK(whole("coordinate real symmetric\n2 2 1\n2 1 5\n", LeastSquares::kAlways).entries ==
        std::vector<MatrixEntry>{{0, 1, 5}, {1, 0, 5}});
}

TEST_CASE("an entry is exact and in lowest terms at any length") {
  const std::string number = GENERATE("0.000", "-0.125", "1200e-2", "9999999999999999999e-7",
                                      "18446744073709551616e-1", "0.00000000000000000000000000640", "2.5e3");
  const auto matrix = std::get<SymmetricMatrix>(
      parse_matrix_market("%%MatrixMarket matrix array real general\n1 1\n" + number, "a"));
  CHECK((matrix.lower.empty() ? "0" : matrix.lower[0].value.str()) == parse_rational(number).value().str());
}

TEST_CASE("a bad Matrix Market file is refused with its place and cause") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"coordinate real general\n2 2 1\n2 1 5\n",
       "a:3: the matrix is not symmetric: entry (2, 1) is 5, but entry (1, 2) is 0"},
      {"array real general\n2 2\n1\n2\n3\n4\n",
       "a:5: the matrix is not symmetric: entry (1, 2) is 3, but entry (2, 1) is 2"},
      {"coordinate real symmetric\n2 2 2\n2 1 5\n1 2 6\n", "not symmetric"},
      {"coordinate real symmetric\n2 2 2\n1 1 5\n1 1 5\n",
       "a:4: entry (1, 1) is given twice, here and on line 3"},
      {"coordinate real general\n2 2 3\n1 2 5\n2 1 5\n2 1 5\n", "given twice"},
      {"coordinate real symmetric\n2 3 0\n", "2 by 3, not square"},
      {"coordinate real general\n2 3 2\n1 3 1\n1 3 1\n", "entry (1, 3) is given twice"},
      {"coordinate real general\n2 3 1\n3 1 1\n", "the row '3' is past"},
      {"coordinate real general\n2 2 2\n1 1 1\n", "ends after 1 of its 2 entries"},
      {"coordinate real general\n2 2 1\n1 1", "a:3:4: the value is missing"},
      {"coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", "a:4:1: there are more entries"},
      {"coordinate real general\n2 2 1\n1 1 NaN\n", "a:3:5: the value 'NaN' is not finite"},
      {"coordinate real general\n2 2 1\n1 1 1,5\n", "has a comma"},
      {"coordinate real general\n2 2 1\n1 1 1e999999999999999999999\n", "limit of 400"},
      {"coordinate real general\n2 2 1\n0 1 1\n", "from 1, not '0'"},
      {"coordinate real general\n2 2 1\n1 3 1\n", "a:3:3: the column '3' is past"},
      {"coordinate real general\n1000000000000 1000000000000 1\n", "limit of 1000000"},
      {"coordinate real general\n2 2 1000000000000\n", "limit of 10000000"},
      {"array real general\n100000 100000\n", "limit of 10000000"},
      {"coordinate integer general\n1 1 1\n1 1 1.5\n", "says integer"},
      {"coordinate pattern general\n1 1 1\n1 1 2\n", "too many"},
      {"coordinate complex general\n", "complex"},
      {"coordinate real skew-symmetric\n", "skew-symmetric"},
      {"coordinate real symetric\n", "did you mean 'symmetric'"},
      {"coordinate real general\n", "no size line"},
  }));
  CHECK_THROWS_WITH(parse_matrix_market("%%MatrixMarket matrix " + text, "a"), Catch::Contains(message));
}

TEST_CASE("a matrix needs its banner") {
  CHECK_THROWS_WITH(parse_matrix_market("1 1 1\n1 1 1\n", "a"), Catch::Contains("%%MatrixMarket"));
  CHECK_THROWS_WITH(parse_matrix_market("\n", "a"), Catch::Contains("empty"));
}
