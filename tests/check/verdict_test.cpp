// What a claim means, and what each verdict rests on.

#include <catch2/catch.hpp>

#include "check/check_support.hpp"

namespace ratecheck {
namespace {

std::string verdict_of(const std::string& text) { return verdict_text(quick_check(text)); }

std::string gd_claim(const std::string& function_class, const std::string& bound,
                     const std::string& more = "") {
  return "class = '" + function_class + "'\nmethod = 'x[k+1] = x[k] - grad(x[k])/L'\nbound = '" + bound +
         "'\n" + more;
}

const auto kHolds = Catch::StartsWith("holds");
const auto kRefuted = Catch::StartsWith("refuted");

}  // namespace

TEST_CASE("there is no tolerance") {
  const std::string tight = "norm(x[k] - x_star) <= c * (1 - mu/L)^k * R";
  const ClaimResult attained = quick_check(gd_claim("quadratic", tight, "[params]\nc = 1"));
  CHECK(attained.verdict() == Verdict::kHolds);
  CHECK(attained.tally.attained > 0);
  CHECK_THAT(verdict_of(gd_claim("quadratic", tight, "[params]\nc = '1 - 1e-38'")), kRefuted);
  CHECK_THAT(verdict_of("bound = 'sqrt(2)^2 == 2'"), kHolds);
  CHECK_THAT(verdict_of("bound = 'sqrt(2)^2 - 2 == 0'"), kHolds);
  CHECK_THAT(verdict_of("bound = 'sqrt(2)^2 - 2 == 1e-80'"), kRefuted);
  CHECK_THAT(verdict_of("bound = '1 + 1e-500 == 1'"), kRefuted);
}

TEST_CASE("tiny values are not zero") {
  CHECK_THAT(verdict_of(gd_claim("quadratic", "x[200] == x_star", "[params]\nkappa = 1.01")), kRefuted);
  const ClaimResult fast = quick_check(gd_claim(
      "smooth-strongly-convex", "f(x[k]) - f_star <= (1 - mu/L)^(2*k) * L*R^2/2", "[params]\nkappa = 1.01"));
  CHECK(fast.verdict() == Verdict::kHolds);
  CHECK(fast.tally.complete == fast.tally.trials);
}

TEST_CASE("the sign of the difference decides where a side is not positive") {
  CHECK_THAT(verdict_of("bound = '-2*a <= -a'\n[params]\na = '(0, 1]'"), kHolds);
  CHECK_THAT(verdict_of("bound = '-a <= -2*a'\n[params]\na = '(0, 1]'"), kRefuted);
  CHECK_THAT(verdict_of("bound = 'a <= 0'\n[params]\na = '[-1, 0]'"), kHolds);
  CHECK_THAT(verdict_of("bound = 'a >= 0'\n[params]\na = '[-1e-30, 1]'"), kRefuted);
}

TEST_CASE("a value that does not exist is neither a pass nor a refutation") {
  for (const char* bound :
       {"0 <= 1/(1 - a)", "sqrt(a - 1/2) <= 1", "log(a) <= 1", "0 * (1/(k - 7)) <= 1",
        "min(1/(k - 200), 0) <= 1", "1/(sqrt(2)^2 - 2) >= 5", "0 <= abs(1/(sqrt(k)^2 - 3))"}) {
    INFO(bound);
    CHECK_THAT(verdict_of(std::string("bound = '") + bound + "'\n[params]\na = '[0, 1]'"),
               Catch::StartsWith("undecided"));
  }
  CHECK_THAT(verdict_of("bound = 'if(a < 1, 1/(1 - a), 1) >= 1'\n[params]\na = '[0, 1]'"), kHolds);
  CHECK_THAT(verdict_of("bound = '1/(k - 1) <= 1/3'"), Catch::Equals("refuted at k = 2"));
}

TEST_CASE("a method stays at a zero gradient in place of dividing by it") {
  const std::string polyak =
      "class = 'quadratic'\nmethod = 'x[k+1] = x[k] - 2*(f(x[k]) - f_star) / norm(grad(x[k]))^2 * "
      "grad(x[k])'\n";
  const ClaimResult result = quick_check(polyak + "bound = 'x[k] == x_star'\n[params]\nn = 1");
  CHECK(result.verdict() == Verdict::kHolds);
  CHECK(result.tally.exact == result.tally.trials);
  CHECK(result.tally.last_decided_k == 200);
  CHECK_THAT(verdict_of("class = 'quadratic'\nmethod = 'x[k+1] = x[k] - grad(x[k]) / (L*(k - 2)^2)'\nbound = "
                        "'f(x[k]) >= f_star'"),
             Catch::StartsWith("undecided: at k = 3"));
}

TEST_CASE("a stop that only enclosures show lets a bound pass, and refutes none") {
  // The irrational step size lands on x*, which no rational shows.
  const std::string lands =
      "class = 'quadratic'\nmethod = 'x[k+1] = x[k] - sqrt(2)^2 * (f(x[k]) - f_star) / norm(grad(x[k]))^2 * "
      "grad(x[k])'\n";
  const ClaimResult passes = quick_check(lands + "bound = 'norm(x[k] - x_star) <= R/k'\n[params]\nn = 1");
  CHECK(passes.tally.ended_early() == 0);
  CHECK(passes.verdict() == Verdict::kHolds);
  CHECK_THAT(verdict_of(lands + "bound = 'norm(x[k] - x_star) <= R*(9.5 - k)'\n[params]\nn = 1"),
             Catch::StartsWith("undecided"));

  CheckOptions few = quick_options();
  few.trials = 2;
  few.restarts = 0;
  const ClaimResult large =
      check_claim(claim_from("function = 'uniform-spectrum'\n" + find_in_catalogue("cg-rate")->text,
                             {{"n", "60"}, {"L", "pi"}, {"mu", "1"}}),
                  few);
  CHECK((large.tally.trials == 2 && large.tally.ended_early() == 0));
}

TEST_CASE("indices mean what they say") {
  const std::string fibonacci = "method = '''\nt[k+2] = t[k+1] + t[k]\nt[0] = 0\nt[1] = 1\nt[N] = -1\n'''\n";
  CHECK_THAT(verdict_of(fibonacci + "bound = ['t[10] == 55', 't[12] == 54']\n[params]\nN = 11"), kHolds);
  CHECK_THAT(
      verdict_of(
          "method = '''\ns[N] = 0\ns[k] = s[k+1] + 1\n'''\nbound = 's[0] == N'\n[params]\nN = '1..3000'"),
      kHolds);
  CHECK_THAT(
      verdict_of("method = 't[k] = if(k < N, t[k+1]/2, 1)'\nbound = 't[0] == 2^-N'\n[params]\nN = '1..9'"),
      kHolds);
  CHECK_THAT(verdict_of("method = 't[k] = 1 + sum(t[i] for i in 0..k-1)'\nbound = 't[k] == 2^k'"), kHolds);
  CHECK_THAT(verdict_of("bound = 'k^2 <= 39999'"), Catch::Equals("refuted at k = 200"));
}

TEST_CASE("trials move x* and f* away from zero, and L and R away from one") {
  for (const char* bound :
       {"f(x[k]) <= L*R^2/k", "norm(x[k]) <= R", "f(x[k]) - f_star <= R^2/k", "f(x[k]) - f_star <= L*R/k"}) {
    INFO(bound);
    CHECK_THAT(verdict_of(gd_claim("smooth-convex", bound, "[params]\nk = '1..5'")), kRefuted);
  }
  CHECK_THAT(verdict_of("class = 'smooth-convex'\nmethod = 'x[k+1] = 0.999*x[k] - grad(x[k])/L'\nbound = "
                        "'norm(x[k] - x_star) <= R'"),
             kRefuted);
}

TEST_CASE("assumptions restrict a claim, and cannot empty it") {
  CHECK_THAT(verdict_of("assume = ['k >= 5']\nbound = 'k^2 <= 2^k - 1'"), kHolds);
  CHECK_THAT(verdict_of("assume = ['k >= 4']\nbound = 'k^2 <= 2^k - 1'"), Catch::Equals("refuted at k = 4"));
  CHECK_THAT(verdict_of("assume = ['a < b']\nbound = 'a^2 <= b^2'\n[params]\na = '[0, 1]'\nb = '[0, 1]'"),
             kHolds);
  CHECK_THAT(verdict_of("assume = ['a > 2']\nbound = 'a <= 5'\n[params]\na = '[0, 1]'"),
             Catch::Contains("fell outside the assumptions"));
  // The assumption is false, though no enclosure shows it, so the violation does not count.
  CHECK_THAT(verdict_of("assume = ['sqrt(2)^2 < 2']\nbound = '2 <= 1'"), Catch::StartsWith("undecided"));
}

TEST_CASE("tight needs a ratio of 0.99") {
  CHECK_THAT(verdict_of(gd_claim("smooth-convex", "f(x[k]) - f_star <= L*R^2/(2*k)", "tight = true")),
             Catch::Contains("said to be tight"));
}

TEST_CASE("any two of L, mu and kappa fix the third") {
  for (const char* params : {"L = 8\nmu = 2", "L = 8\nkappa = 4", "mu = 2\nkappa = 4", "L = '4*mu'",
                             "mu = 'L/4'", "kappa = 4", "L = 8\nmu = 2\nkappa = 'L/mu'"}) {
    INFO(params);
    CHECK_THAT(
        verdict_of(std::string("class = 'quadratic'\nbound = ['L == 4*mu', 'kappa == 4']\n[params]\n") +
                   params),
        kHolds);
  }
  CHECK_THAT(verdict_of(gd_claim("quadratic", "norm(x[k] - x_star) <= (1 - mu/L)^k * R",
                                 "[params]\nL = 'pi'\nmu = 'sqrt(2)'\nR = 'sqrt(3)'")),
             kHolds);
}

TEST_CASE("a claim with no case at all is bad input") {
  const std::pair<std::string, std::string> cases[] = {
      {gd_claim("quadratic", "1 <= 2", "[params]\nL = 1\nmu = 2"), "mu cannot be above L"},
      {gd_claim("quadratic", "1 <= 2", "[params]\nkappa = 0.5"), "mu cannot be above L"},
      {gd_claim("quadratic", "1 <= 2", "[params]\nL = 8\nmu = 2\nkappa = 5"), "contradict"},
      {gd_claim("smooth", "1 <= 2", "[params]\nL = -1"), "cannot be negative"},
      {gd_claim("smooth", "a <= 2", "[params]\na = '(1, 1]'"), "is empty"},
      {gd_claim("smooth", "k <= 2", "[params]\nk = '5..1'"), "the range of k is empty"},
      {gd_claim("smooth", "k <= 2", "[params]\nk = '1..1e9'"), "at most 100000"},
      {gd_claim("smooth", "1 <= 2", "[params]\nn = 1e12"), "whole number from 1 to 100000"},
      {gd_claim("smooth", "f(x[k-2]) <= 2"), "no rule defines x[-1]"},
      {gd_claim("smooth", "f(x[k/2]) <= 2"), "an index is a whole number"},
      {"method = 'a[k] = b[k]; b[k] = a[k]'\nbound = 'a[k] <= 1'", "cyclic"},
      {"method = 'a[k] = a[k+1]'\nbound = 'a[k] <= 1'", "run forward without end"},
      {"bound = 'sum(sum(sin(i*j) for j in 1..99999) for i in 1..99999) <= 1'", "too large"},
      {gd_claim("lipschitz-convex", "1 <= 2", "function = 'nesterov-chain'\n[params]\nL = 1"),
       "not in the class"},
  };
  for (const auto& [text, cause] : cases) {
    INFO(text);
    CHECK_THAT(error_of([&text = text] { quick_check(text); }),
               Catch::StartsWith("test.toml:") && Catch::Contains(cause));
  }
}

TEST_CASE("a recurrence can be raced on a hard function") {
  const std::string race = "function = 'nesterov-chain'\n[params]\nn = 21\nk = '1..10'";
  CHECK_THAT(verdict_of(gd_claim("smooth-convex", "f(x[k]) >= least_value(k)", race)), kHolds);
  CHECK_THAT(verdict_of(gd_claim("smooth-convex", "f(x[k]) >= least_value(k - 1)", race)), kRefuted);
  const ClaimResult span = check_claim(example_claim("lower-smooth-convex"), quick_options());
  CHECK_THAT(span.follow_up->raced,
             Catch::Contains(std::vector<std::string>{"cg", "gd", "nesterov", "random-span"}));
}

TEST_CASE("a class that is Lipschitz on a ball says nothing outside it") {
  const std::string wild =
      "class = 'lipschitz-strongly-convex'\nmethod = 'x[k+1] = x[k] - 3/mu * grad(x[k])'\n";
  CHECK_THAT(verdict_of(wild + "bound = 'norm(grad(x[k])) <= G'\n[params]\nk = '0..9'"), kHolds);
  CHECK_THAT(verdict_of(wild + "bound = 'norm(grad(x[k])) <= 0.99*G'\n[params]\nk = '0..9'"), kRefuted);
}

TEST_CASE("CG ends exactly at step r, and generically not before") {
  const ClaimResult ends = check_claim(example_claim("cg-distinct-eigenvalues"), quick_options());
  CHECK(ends.tally.exact == ends.tally.trials);
  CHECK_THAT(verdict_of("class = 'quadratic'\nmethod = 'cg'\nbound = 'norm(x[r-1] - x_star) >= "
                        "1e-300*R'\n[params]\nmu = '(0, L]'\nn = '1..8'"),
             kHolds);
}

}  // namespace ratecheck
