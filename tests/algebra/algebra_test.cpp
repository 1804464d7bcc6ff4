#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include "prover/samples.hpp"

namespace ratecheck {
namespace {

Formula in_range(Domain& domain, const std::string& name, std::vector<Domain::End> lower,
                 std::vector<Domain::End> upper = {}) {
  return domain.add({name, Domain::kParameter, std::move(lower), std::move(upper)});
}

std::string text_of(Signs signs) {
  return std::string(signs.negative ? "-" : "") + (signs.zero ? "0" : "") + (signs.positive ? "+" : "");
}

}  // namespace

TEST_CASE("formulas cancel, and a root keeps to its equation") {
  Domain domain;
  const Formula a = in_range(domain, "a", {{1, true}});
  CHECK((a * a - 1) / (a - 1) == a + 1);
  CHECK_FALSE((a * a + 1) / (a - 1) == a + 1);
  const Formula root = domain.sqrt(1 + 4 * a * a);
  const Formula next = (1 + root) / 2;
  CHECK(next * next - next == a * a);
  CHECK(domain.sqrt(9 * a * a * a) == 3 * a * domain.sqrt(a));
  CHECK(domain.sqrt((1 - a) * (1 - a)) == a - 1);
}

TEST_CASE("sums, products and quotients have their values, in lowest terms") {
  rc::prop("for random formulas", [] {
    Domain domain;
    const Formula a = in_range(domain, "a", {}), b = in_range(domain, "b", {});
    const Rational at_a(17, 5), at_b(-29, 11);
    std::vector<std::pair<Formula, Rational>> made = {
        {a, at_a}, {b, at_b}, {a - b, at_a - at_b}, {6, 6}, {Rational(1, 4), Rational(1, 4)}};
    const auto below = [](std::size_t count) {
      return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, count));
    };
    for (int step = 0; step < 7; ++step) {
      const auto [x, u] = made[below(made.size())];
      const auto [y, v] = made[below(made.size())];
      made.insert(made.end(), {{x + y, u + v}, {x - y, u - v}, {x * y, u * v}});
      if (v != 0) made.emplace_back(x.over(y), u / v);
    }
    for (const auto& [x, value] : made) {
      const auto at = [&](const Formula& side) {
        return side.substitute(0, at_a).substitute(1, at_b).constant().value();
      };
      RC_ASSERT(at(x.numerator()) == value * at(x.denominator()));
      RC_ASSERT(to_string(x.numerator().over(x.denominator())) == to_string(x));
    }
  });
}

TEST_CASE("what may have no value is refused") {
  Domain domain;
  const Formula a = in_range(domain, "a", {{0}}, {{1}});
  const Formula k = domain.add({"k", Domain::kCounter, {{0}}}, &domain.whole);
  const Formula v = domain.add({"v"}, &domain.vectors);
  CHECK_THROWS_AS(1 / a, Unsupported);
  CHECK_THROWS_AS(a / a, Unsupported);
  CHECK_THROWS_AS(domain.sqrt(2 * a - 1), Unsupported);
  CHECK_THROWS_AS(domain.power(a, k - 1), Unsupported);
  CHECK_THROWS_AS(domain.power(a - 2, k / 2), Unsupported);
  CHECK_THROWS_AS(domain.power(2, a), Unsupported);
  // In one dimension these would pass for identities that fail in two.
  CHECK_THROWS_AS(v * v * v, Unsupported);
  CHECK_THROWS_AS(1 / (1 + domain.length(v * v)), Unsupported);
  CHECK(domain.power(a, k + 1) == a * domain.power(a, k));
}

TEST_CASE("signs respect open and closed ends") {
  Domain domain;
  const Formula smoothness = in_range(domain, "L", {{0, true}});
  const Formula step = in_range(domain, "alpha", {{0, true}}, {{1 / smoothness}});
  const Formula any = in_range(domain, "x", {});
  CHECK(text_of(domain.signs(step)) == "+");
  CHECK(text_of(domain.signs(1 - step * smoothness)) == "0+");
  CHECK(text_of(domain.signs(step * smoothness - 2)) == "-");
  CHECK(text_of(domain.signs(any * any - any + 1)) == "+");
  CHECK(text_of(domain.signs((any - step) * (any - step))) == "0+");
  CHECK(domain.signs(1 - power(Rational(10), -30) - step * smoothness).is_mixed());
  CHECK(domain.signs(power(Rational(10), 40) - smoothness).is_mixed());
}

TEST_CASE("a hypothesis narrows a range, and roots follow their radicands") {
  Domain domain;
  const Formula k = domain.add({"k", Domain::kCounter, {{1}}}, &domain.whole);
  const Formula weight = domain.add({"A", Domain::kState});
  domain.narrow(weight - k * k / 4, false);
  const Formula next = weight + (1 + domain.sqrt(4 * weight + 1)) / 2;
  CHECK(domain.signs(next - (k + 1) * (k + 1) / 4).is_nonnegative());
  CHECK(domain.signs(next - (k + 2) * (k + 2) / 4).negative);
}

TEST_CASE("no formula takes a sign that was ruled out") {
  std::size_t ruled_out = 0;
  rc::prop("at samples of random domains", [&] {
    const Precision precision(200);
    Domain domain;
    std::vector<Formula> made = {1, 2, Rational(1, 2), 3};
    const auto some = [&] {
      return made[*rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, made.size()))];
    };
    const auto choice = [](int count) {
      return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, count));
    };
    const Formula k = made.emplace_back(domain.add({"k", Domain::kParameter, {{0}}}, &domain.whole));
    for (int step = 0; step < 14; ++step) {
      const Formula a = some();
      const Formula b = some();
      try {
        switch (choice(11)) {
          case 0: made.push_back(in_range(domain, "p", {{a - b, choice(2) == 0}})); break;
          case 1:
            made.push_back(in_range(domain, "q", {{a - 1, choice(2) == 0}}, {{a + b, choice(2) == 0}}));
            break;
          case 2: made.push_back(a * b); break;
          case 3: made.push_back(a / b); break;
          case 4: made.push_back(domain.sqrt(a * a + b)); break;
          case 5: made.push_back(domain.sqrt(a)); break;
          case 6: made.push_back(choice(2) == 0 ? domain.power(a, k) : domain.exp(a - b)); break;
          case 7: domain.narrow(a - b, choice(2) == 0); break;
          default: made.push_back(a - b);
        }
      } catch (const Unsupported&) {
        continue;
      }
    }
    for (const Formula& x : made) {
      const Signs signs = domain.signs(x);
      for (unsigned sample = 0; sample < 8 && !x.constant(); ++sample) {
        const auto at = induction::sample_of(domain, {}, {sample, sample}, true);
        if (!at) break;
        const Real value = induction::value_at(domain, x, *at);
        ruled_out += signs.is_mixed() ? 0U : 1U;
        RC_ASSERT_FALSE(value.is_undefined());
        RC_ASSERT(signs.negative || !certainly(less(value, Real(0))));
        RC_ASSERT(signs.positive || !certainly(less(Real(0), value)));
        RC_ASSERT(signs.zero || !is_zero(value));
      }
    }
  });
  CHECK(ruled_out > 100);
}

}  // namespace ratecheck
