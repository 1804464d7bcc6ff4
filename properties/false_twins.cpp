// Every check must be able to fail: each true claim has a twin, a little too good, that must be refuted.

#include <catch2/catch.hpp>

#include "catalogue/catalogue.hpp"
#include "check/check.hpp"

namespace ratecheck {
namespace {

// The claim's file with the first `from` after its title replaced by `to`.
struct Twin {
  std::string id, from, to;
};

const std::vector<Twin>& twins() {
  // clang-format off
  static const std::vector<Twin> all = {
      {"gd-convex", "2*alpha*k", "4.1*alpha*k"},
      {"gd-convex", "alpha*k)", "alpha*k^1.2)"},
      {"gd-strongly-convex", "^k * Delta", "^(2.01*k) * Delta"},
      {"gd-strongly-convex", "^k * R^2", "^k * R^2 * 0.99"},
      {"gd-pl", "^k", "^(2.01*k)"},
      {"gd-pl", "* Delta", "* Delta * 0.99"},
      {"nesterov-convex", "2*L", "1.9*L"},
      {"nesterov-convex", "k^2", "k^2.05"},
      {"chebyshev", "<= 2", "<= 1.3"},
      {"chebyshev", "(-k)", "(-1.5*k)"},
      {"cg-distinct-eigenvalues", "x[r]", "x[r-1]"},
      {"lower-smooth-convex", "3*L", "3.1*L"},
      {"lower-smooth-convex", "(N+1)^2", "(N+1)^1.9"},
      {"gd-quadratic", "(2*k)", "(2*k + 1)"},
      {"gd-quadratic-any-step", "max(", "min("},
      {"gd-optimal-step", "rho^k", "0.999 * rho^k"},
      {"gd-convex-tight", "+ 2)", "+ 2.001)"},
      {"gd-descent", "alpha/2", "alpha/1.99"},
      {"gd-monotone", ">= alpha", ">= 1.01 * alpha"},
      {"gd-nonconvex", "2*Delta", "1.99*Delta"},
      {"gd-iteration-count", "-k/kappa", "-k/sqrt(kappa)"},
      {"steepest-orthogonal", "dot(g[k+1], g[k])", "dot(g[k+2], g[k])"},
      {"steepest-rate", "rho^(2*k)", "0.98 * rho^(2*k)"},
      {"backtracking-convex", "min(t0, s/L)", "t0"},
      {"wolfe-step", "(1 - c2)", "1.01 * (1 - c2)"},
      {"goldstein-step", "2 * (1", "2.01 * (1"},
      {"dichotomy", "2^(k+1)", "2.001^(k+1)"},
      {"golden-section", "phi^(-k)", "1.62^(-k)"},
      {"heavy-ball-quadratic", "(1 + q)*k", "k"},
      {"heavy-ball-spectrum", "4*beta", "3.999*beta"},
      {"heavy-ball-unrolled", "(k-i)", "(k-i+1)"},
      {"heavy-ball-average-short", "2*(k+1))", "2*(k+1.1))"},
      {"heavy-ball-average-long", "<= R^2", "<= 0.99 * R^2"},
      {"heavy-ball-lyapunov", " + beta * (f(x[k-1]) - f_star)", ""},
      {"nesterov-strongly-convex", "^k", "^(2*k)"},
      {"estimate-sequence-gap", " + gamma0*R^2/2", ""},
      {"estimate-sequence-lambda", "2*sqrt(L)", "2.1*sqrt(L)"},
      {"estimate-sequence-rate", "4/(k+2)^2", "1/(k+2)^2"},
      {"estimate-sequence-model", "f(x[k]) <= low[k]", "f(y[k]) <= low[k]"},
      {"estimate-sequence-momentum", "a[k]^2 + a[k+1]", "a[k]^2 + a[k]"},
      {"coupling-halves", "Delta/2", "Delta/6"},
      {"coupling-restarted", "2^(-s)", "7^(-s)"},
      {"ogm", "2*theta", "2.01*theta"},
      {"ogm-g", "2*L", "1.99*L"},
      {"chebyshev-exact", "t[k]\"", "t[k] * 0.999\""},
      {"chebyshev-exponential", "1.23", "1.22"},
      {"cg-rate", "<= 2", "<= 1.9"},
      {"cg-orthogonality", "dot(d[i], g[k])", "dot(d[k], g[i])"},
      {"conjugate-directions", "x[n]", "x[n-1]"},
      {"fletcher-reeves-is-cg", "p[k+1] = -h[k+1] +", "p[k+1] = -h[k+1] -"},
      {"polak-ribiere-is-cg", "== z[k]", "== z[k-1]"},
      {"subgradient-convex", "G*R / sqrt(N+1)", "G*R / (N+1)"},
      {"subgradient-strongly-convex", "2*G^2", "G^2"},
      {"subgradient-weakly-convex", "<= 2 *", "<= 0.9 *"},
      {"proximal-point", "4*gamma", "4.01*gamma"},
      {"proximal-gradient", "4*k", "4.01*k"},
      {"proximal-gradient-strong", "max(", "min("},
      {"fista", "2*t[k-1]^2) <= 2*L*R^2 / (k+1)^2", "2*t[k-1]^3)"},
      {"strong-convexity-implies-pl", "2*mu", "2.01*mu"},
      {"lipschitz-parabola", "L/2", "L/2.01"},
      {"strong-convexity-first-order", "mu/2", "mu/1.99"},
      {"strong-convexity-chord", "mu/2", "mu/1.99"},
      {"jensen", "<=", ">="},
      {"cocoercivity", "smooth-convex", "smooth"},
      {"conjugate-smooth", "/ mu", "/ (1.01*mu)"},
      {"pl-sine", "0.175 *", "0.1756 *"},
      {"pl-valley", "(y - sin(x))^2 <=", "1.001 * (y - sin(x))^2 <="},
      {"lower-strongly-convex", "mu/2", "L/2"},
      {"lower-iteration-count", "<= 4", "<= 3.9"},
      {"lower-gradient-distance", "3*L", "3.01*L"},
      {"lower-gradient-gap", "14*", "13*"},
      {"lower-lipschitz-convex", "(1 + sqrt", "(0.99 + sqrt"},
      {"lower-lipschitz-strongly-convex", "(N+1))", "N)"},
      {"lower-nonconvex", "152 * 12", "50 * 12"},
      {"lower-exact-smooth-convex", ">= L", ">= 1.000001 * L"},
      {"lower-exact-strongly-convex", ">= R", ">= 1.000001 * R"},
      {"lower-exact-lipschitz", ">= G", ">= 1.000001 * G"},
      {"lower-exact-quadratic", ">= R", ">= 1.000001 * R"},
      {"item", "<= R^2", "<= 0.999 * R^2"},
      {"triple-momentum", "R^2 / 2", "R^2 / 2.01"},
      {"ogm-then-ogm-g", "<= L^2", "<= 0.99 * L^2"},
      {"steepest-direction", ">= -norm", ">= -0.999 * norm"},
      {"steepest-direction", "-grad(u)) ==", "v) =="},
      {"flow-convex", "f(u) - f_star +", "1.01 * (f(u) - f_star) +"},
      {"flow-pl", "-2*mu", "-2.01*mu"},
      {"flow-accelerated", "-3*v/t", "-2.99*v/t"},
      {"parabola-inside", "<= (v + w)/2", "<= 0.51*v + 0.49*w"},
      {"parabola-exact", "function = \"quadratic\"", ""},
      {"constrained-optimality", "project(u) - x_star", "project(u) - x[0]"},
      {"halpern", "<= 4", "<= 3.88"},
      {"krasnoselskii-mann", "<= R^2", "<= R^2/3"},
      {"monotone-proximal-point", "* R^2", "* 0.97 * R^2"},
      {"accelerated-proximal-point", "<= R^2", "<= 0.97 * R^2"},
      {"extragradient", "<= R^2", "<= R^2/3"},
      {"douglas-rachford", "<= max", "<= 0.97 * max"},
      {"chambolle-pock", "1/(tau", "1.5/(tau"},
      {"lagrangian-saddle", "f(u) + dot", "f(u) - dot"},
      {"frank-wolfe", "<= 2*L", "<= 0.9*L"},
      {"alternating-projections", "(2*k)", "(6*k)"},
      {"mirror-descent", "<= bregman", "<= 0.97 * bregman"},
      {"online-gradient-descent", "<= G", "<= 0.97 * G"},
      {"inexact-gd", "* Delta", "* 0.97 * Delta"},
      {"sgd", "+ 2*gamma", "+ gamma/4"},
      {"saga", "<= (1 - gamma*mu)", "<= 0.97 * (1 - gamma*mu)"},
      {"coordinate-descent", "(n*L)", "L"},
      {"gd-quadratic-growth", "<= L/2", "<= 0.97 * L/2"},
      {"gd-rsi-eb", "* R^2", "* 0.97 * R^2"},
      {"sign-descent", "(2*n*L)", "(1.9*n*L)"},
      {"fletcher-reeves-descends", "(0, 1/2)", "(0, 0.9)"},
  };
  // clang-format on
  return all;
}

}  // namespace

TEST_CASE("every true claim has a false twin") {
  for (const ClaimSource& source : catalogue()) {
    INFO(source.id);
    CHECK((load_claim(source).expect_refuted || std::ranges::count(twins(), source.id, &Twin::id) > 0));
  }
}

TEST_CASE("every false twin is refuted, and is not proved") {
  for (const auto& [id, from, to] : twins()) {
    INFO(id << ": " << from << " -> " << to);
    ClaimSource source = find_in_catalogue(id).value();
    const std::size_t at = source.text.find(from, source.text.find('\n'));
    REQUIRE(at != std::string::npos);
    source.text.replace(at, from.size(), to);
    const Claim claim = load_claim(source);
    CHECK_THAT(verdict_text(check_claim(claim)), Catch::StartsWith("refuted"));
    CHECK_FALSE(induction::prove_in_check(claim).proved());
  }
}

}  // namespace ratecheck
