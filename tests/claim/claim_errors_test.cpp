#include <catch2/catch.hpp>

#include "claim_support.hpp"

namespace ratecheck {
namespace {

std::string load_error(const std::string& text) {
  return error_of([&] { claim_from(text); });
}

std::string with_bound(const std::string& bound, const std::string& more = "") {
  return "class = 'smooth-convex'\nmethod = 'x[k+1] = x[k] - grad(x[k])/L'\nbound = '" + bound + "'\n" + more;
}

}  // namespace

TEST_CASE("an error gives the file, line, column, a caret and the nearest name") {
  CHECK(load_error("class = \"smooth-convex\"\nmethod = \"\"\"\ny[0] = x[0]\nx[k+1] = x[k] − alhpa * "
                   "grad(x[k])\n\"\"\"\n"
                   "bound = \"f(x[k]) <= f(x[0])\"\n[params]\nalpha = \"1/L\"\n") ==
        "test.toml:4:17: unknown name 'alhpa'; did you mean 'alpha'?\n"
        "  x[k+1] = x[k] − alhpa * grad(x[k])\n"
        "                  ^");
}

TEST_CASE("columns count the escapes of a TOML string") {
  CHECK_THAT(load_error("bound = \"1\\t\\u2264 zz\""),
             Catch::StartsWith("test.toml:1:20: unknown name 'zz'"));
}

TEST_CASE("each kind of mistake names its cause") {
  const std::pair<std::string, std::string> cases[] = {
      {with_bound("x[k] <= 1"), "expected a number, but x[k] is a vector"},
      {with_bound("norm(x[k] + 1) <= 1"), "x[k] is a vector, but 1 is a number"},
      {with_bound("x[k] * x[k] <= 1"), "two vectors cannot be multiplied"},
      {with_bound("f(x[k]) != 1"), "a bound compares two sides with"},
      {with_bound("f(x[k] <= 1"), "this '(' is never closed"},
      {with_bound("f(y[k]) <= 1"), "no rule defines the sequence 'y'"},
      {with_bound("f(x[k]) <= mu"), "the class smooth-convex has no mu"},
      {with_bound("sqrt(1, 2) <= 1"), "takes 1 argument, not 2"},
      {with_bound("norm(hess(x[k])) <= 1"), "needs the class quadratic"},
      {with_bound("f(x[floor(f(x[0]))]) <= 1"), "an index may depend only on k and the parameters"},
      {with_bound("1 <= 10^10^10"), "past the limit of 100000 digits"},
      {with_bound("1 <= 1e999999"), "at most 10000 digits"},
      {with_bound(std::string(300, '(') + "1" + std::string(300, ')') + " <= 1"),
       "nested more than 200 deep"},
      {with_bound("a <= 1", "[params]\na = 'b'\nb = 'a + 1'"), "defined in terms of itself"},
      {with_bound("a <= 1", "[params]\na = '1/k'"), "cannot depend on k"},
      {with_bound("a <= 1", "[params]\na = [0, 1]"), "a range is a string"},
      {with_bound("1 <= 2", "[params]\nexpect = 'refuted'"), "stands below [params]"},
      {with_bound("1 <= 2", "[params]\nDelta = 1"), "is given and cannot be set"},
      {with_bound("1 <= 2", "define = 'x[0] = x_star'"), "given by each trial"},
      {with_bound("1 <= 2", "define = 'x[k] = x_star'"), "already has a rule for every k"},
      {with_bound("1 <= 2", "define = 't[2*k] = 1'"), "the index on the left"},
      {with_bound("1 <= 2", "asume = ['k > 1']"), "unknown key 'asume'; did you mean 'assume'?"},
      {with_bound("1 <= 2", "expect = 'hold'"), "did you mean 'holds'?"},
      {with_bound("1 <= 2", "format = 3"), "this release reads claims of format"},
      {"class = 'smoth-convex'\nbound = '1 <= 2'", "did you mean 'smooth-convex'?"},
      {"class = 'smooth'\nmethod = 'gd'\nbound = '1 <= 2'", "needs 'alpha' in [params]"},
      {"class = 'smooth'\nmethod = 'span'\nbound = '1 <= 2'", "decided on one hard function"},
      {"```toml\nbound = '1 <= 2'\n```", "remove the ``` lines"},
      {"title = 'nothing'", "has no 'bound'"},
      {"bound = “1 <= 2”", "use straight quotes"},
  };
  for (const auto& [text, cause] : cases) {
    INFO(text);
    CHECK_THAT(load_error(text), Catch::StartsWith("test.toml:") && Catch::Contains(cause));
  }
}

TEST_CASE("span refuses a bound that the best point would not decide") {
  const auto span_error = [](const std::string& bound) {
    return load_error("class = 'smooth-convex'\nfunction = 'nesterov-chain'\nmethod = 'span'\nbound = '" +
                      bound + "'");
  };
  for (const char* bound : {"f(x[k]) <= 1", "f(x[k]) + norm(x[k] - x_star) >= 0", "f(x[k]) - f(x[k+1]) >= 0",
                            "1/norm(grad(x[k])) >= 0", "norm(x[k]) >= 0", "f(x[k]) == 0",
                            "(1 - k) * f(x[k]) >= 0", "f(x[k])^2 >= 0"}) {
    INFO(bound);
    CHECK_THAT(span_error(bound), Catch::Contains("'span'"));
  }
  for (const char* bound : {"k^2 * (f(x[k]) - f_star) / (L*R^2) >= 0",
                            "0 <= min(norm(grad(x[i]))^2 for i in 0..k)", "f(x[k]) - f(x[0]) >= -Delta"}) {
    CHECK(span_error(bound) == "no error");
  }
}

}  // namespace ratecheck
