#include "io/libsvm.hpp"

#include <catch2/catch.hpp>

using namespace ratecheck;

TEST_CASE("any two labels, and either first index, give the same data") {
  const std::string text =
      GENERATE("+1 1:0.1 3:-2\n-1\n1.0 2:1\n", "# title\n4 3:-2 1:1e-1 # note\n\n2 1:0\n4\tqid:7\t2:1 ",
               "spam 0:.1 2:-2\nham\nSpam 1:1\n");
  const LabelledData data = parse_libsvm(text, "a");
  CHECK(data.labels == std::vector{1, -1, 1});
  CHECK(data.features.rows == 3);
  CHECK(data.features.columns == 3);
  CHECK(data.features.entries == std::vector<MatrixEntry>{{0, 0, Rational(1, 10)}, {0, 2, -2}, {2, 1, 1}});
}

TEST_CASE("labels that are no classes are targets") {
  CHECK(parse_libsvm("1 1:1\n2 1:1\n-0.5 1:1\n", "a").targets ==
        std::vector<Rational>{1, 2, Rational(-1, 2)});
  CHECK(parse_libsvm("0.5 1:1\n1.5 1:1\n", "a").targets.empty());
  CHECK(parse_libsvm("4 1:1\n2 1:1\n", "a", LeastSquares::kAlways).targets == std::vector<Rational>{4, 2});
  CHECK_THROWS_WITH(parse_libsvm("yes 1:1\n", "a", LeastSquares::kAlways), Catch::Contains("needs numbers"));
  std::string digits;
  for (int label = 0; label < 10; ++label) digits += std::to_string(label) + " 1:1\n";
  CHECK_THROWS_WITH(parse_libsvm(digits, "a"), Catch::Contains("add --least-squares"));
  const LabelledData counts = parse_libsvm(digits + "10 1:1\n", "a");
  CHECK((counts.targets.size() == 11 && counts.labels.empty()));
}

TEST_CASE("bad LIBSVM data is refused with its place and cause") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"", "no examples"},
      {"1 1:1\n+1 1:2\n", "two classes"},
      {"1 1:1\n2 1:1\n3 1:1\n", "a:3:1: '3' is a third label"},
      {"a 1:1\nb 1:1\nc 1:1\n", "a:3:1: 'c' is a third label"},
      {"title\n1 1:1\n", "mix words and numbers"},
      {"1 1:1\n0 2:", "a:2:5: the value is missing"},
      {"1 1:1\n0 2", "not index:value"},
      {"1 1:nan\n", "not finite"},
      {"nan 1:1\n", "not finite"},
      {"1 2:1 2:3\n", "feature 2 is given twice"},
      {"1 1000000000000:1\n", "limit of 1000000"},
      {"1,0.5,0.25\n", "index:value pairs"},
      {"1 1:0\n0\n", "other than zero"},
  }));
  CHECK_THROWS_WITH(parse_libsvm(text, "a"), Catch::Contains(message));
}
