#include <catch2/catch.hpp>

#include "claim_support.hpp"
#include "eval/rate_expression.hpp"

namespace ratecheck {
namespace {

std::string value_of(const std::string& text, long k = 0) {
  return to_string(RateExpression("test", text, {{"mu", "4"}}).at(k), 20);
}

std::string plain(const std::string& text) { return to_string(parse_expression(Snippet::of("test", text))); }

}  // namespace

TEST_CASE("operators bind as on paper") {
  CHECK(value_of("-2^2") == "-4");
  CHECK(value_of("2^3^2") == "512");
  CHECK(value_of("2^-2") == "0.25");
  CHECK(value_of("1 - 2 - 3") == "-4");
  CHECK(value_of("12 / 2 / 3") == "2");
  CHECK(value_of("1/2*k", 3) == "1.5");
  CHECK(value_of("0.1 + 0.2 - 0.3") == "0");
  CHECK(value_of("√mu^2 + √(mu)^3") == "12");
}

TEST_CASE("functions and reductions have their documented values") {
  CHECK(value_of("sum(i^2 for i in 1..k)", 4) == "30");
  CHECK(value_of("prod(i for i in 1..k)", 0) == "1");
  CHECK(value_of("sum(sum(i*j for j in 1..i) for i in 1..3)") == "25");
  CHECK(value_of("max(1, 5, 3) - min(abs(i - 2) for i in 0..k)", 5) == "5");
  CHECK(value_of("mod(-7, 3) + floor(-1/2) + ceil(sqrt(2))") == "3");
  CHECK(value_of("if(1 < k <= 2 or k != k, 1/(k - 1), 7)", 1) == "7");
  CHECK(value_of("if(1 < k <= 2 or k != k, 1/(k - 1), 7)", 2) == "1");
}

TEST_CASE("pasted mathematics reads as its plain spelling") {
  CHECK(plain("‖x[k] − x_star‖² ≤ (1 − μ/L)**k · R²") ==
        plain("norm(x[k] - x_star)^2 <= (1 - mu/L)^k * R^2"));
  CHECK(plain("⟨∇f(u), v⟩ ≥ α × √κ⁻¹") == plain("dot(grad(u), v) >= alpha * sqrt(kappa^-1)"));
  CHECK(plain("|γ_0\u00A0– µ|") == "abs(gamma_0 - mu)");
}

TEST_CASE("printing an expression keeps its meaning") {
  for (const char* text :
       {"a - (b - c)", "(a^b)^c", "(-a)^2", "a/(b*c)", "-(a + b)", "sum(x[i] for i in 0..k - 1)"})
    CHECK(plain(text) == text);
}

}  // namespace ratecheck
