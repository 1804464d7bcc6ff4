#include "number/rational.hpp"
#include "numerics/decimals.hpp"

#include <catch2/catch.hpp>
#include "numerics/exact_dot.hpp"

namespace ratecheck {

TEST_CASE("written numbers are exact") {
  CHECK(*parse_rational("0.1") == Rational(1, 10));
  CHECK(*parse_rational("-1.5e3") == -1500);
  CHECK(*parse_rational("010") == 10);
  CHECK(*parse_rational(".5") == Rational(1, 2));
  CHECK(*parse_rational("3/0.7") == Rational(30, 7));
  CHECK(*parse_rational("1e-20") * power(Rational(10), 20) == 1);
  for (const char* bad : {"", "-", ".", "1e", "1/0", "1.2.3", "0x10", "1e99999", "nan", "1 "})
    CHECK_FALSE(parse_rational(bad));
}

TEST_CASE("a rational prints in its shorter exact form, and reads back") {
  const std::pair<const char*, const char*> cases[] = {{"1/4", "0.25"},    {"1/3", "1/3"},
                                                       {"-1200", "-1200"}, {"1e-20", "1e-20"},
                                                       {"25e9", "2.5e10"}, {"1/1048576", "1/1048576"},
                                                       {"0", "0"}};
  for (const auto& [written, printed] : cases) {
    CHECK(to_string(*parse_rational(written)) == printed);
    CHECK(*parse_rational(printed) == *parse_rational(written));
  }
}

TEST_CASE("a dot product that is reduced once is exact while it can pay, and encloses the truth after that") {
  std::vector<Real> u, v;
  for (long i = 0; i < 6; ++i) {
    u.emplace_back(power(Rational(-2 - i, 21), 150 + i));
    v.emplace_back(i == 2 ? Rational(0) : power(Rational(7, 6 + i), 140));
  }
  const Real truth = dot(u, v);
  CHECK(*dot_reduced_once(u, v).exact() == *truth.exact());
  const Precision poor(256, 1000);
  const Real enclosed = dot_reduced_once(u, v);
  CHECK(enclosed.exact() == nullptr);
  CHECK(possibly(equal(enclosed, truth)));
  CHECK(certainly(less(abs(enclosed - truth), abs(truth) * power(Rational(10), -60))));
  v[4] = Real::undefined();
  CHECK(dot_reduced_once(u, v).is_undefined());
}

TEST_CASE("rounding to digits goes the way it is told") {
  CHECK(round_to_digits(Rational(2, 3), 2, Rounding::kDown) == Rational(66, 100));
  CHECK(round_to_digits(Rational(-2, 3), 2, Rounding::kDown) == Rational(-67, 100));
  CHECK(round_to_digits(Rational(1001), 2, Rounding::kUp) == 1100);
  CHECK(round_to_digits(Rational(1000), 1, Rounding::kUp) == 1000);
}

TEST_CASE("sqrt_above is exact on squares and just above otherwise") {
  CHECK(sqrt_above(Rational(9, 4)) == Rational(3, 2));
  for (const Rational& value : {Rational(2), Rational(1, 3000000), Rational(power(Rational(10), 41))}) {
    const Rational root = sqrt_above(value);
    CHECK(root * root > value);
    CHECK(root * root < value * (1 + Rational(1, 1000000000)));
  }
}

}  // namespace ratecheck
