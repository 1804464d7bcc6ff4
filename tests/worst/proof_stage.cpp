#include "check/proof_stage.hpp"

#include <catch2/catch.hpp>

#include "claims.hpp"
#include "eval/trial.hpp"

namespace ratecheck {
namespace {

struct Staged {
  Proof proof;
  bool refuted = false;

  explicit Staged(const Claim& claim) {
    const Problem problem(claim);
    const auto refutes = [&](const Instance& instance) {
      return refuted = run_trial(problem, instance).status == TrialResult::kViolated;
    };
    proof = prove(claim, Doubt::kOfTruth, refutes);
  }
};

}  // namespace

TEST_CASE("a proof names its scope") {
  const Staged staged(built_in("gd-convex", {}));
  CHECK_FALSE(staged.refuted);
  CHECK(staged.proof.statements.at(0) == "proved for every function of the class at k = 1..10, alpha = 1/L");
  CHECK(staged.proof.points.at(9).lower == Approx(10.0 / 21));
  CHECK_FALSE(staged.proof.sample_terms.empty());
  CHECK_THAT(Staged(built_in("estimate-sequence-gap", {})).proof.statements.at(0),
             Catch::Contains("where the assumptions are met"));
  CHECK_THAT(Staged(built_in("cg-rate", {})).proof.why_not, Catch::Contains("depends on the function"));
}

TEST_CASE("a bound that is false by one part in 10^20 is never called proved") {
  const Staged staged(
      written("smooth-convex", kGradientStep, "f(x[k]) - f_star <= (1 - 1e-20) * L*R^2/(4*k + 2)", {}));
  REQUIRE_FALSE(staged.proof.points.empty());
  for (const std::string& statement : staged.proof.statements)
    CHECK_THAT(statement, Catch::StartsWith("proved up to a factor"));
}

TEST_CASE("the programs refute constants that are a little too small") {
  CHECK(Staged(written("lipschitz-convex", "subgradient",
                       "min(f(x[i]) - f_star for i in 0..N) <= 0.99*G*R/sqrt(N+1)", {},
                       "[params]\nN = '6..50'\nalpha = 'R/(G*sqrt(N+1))'"))
            .refuted);
  CHECK(Staged(written("smooth-convex", "nesterov", "f(x[k]) - f_star <= 1.7*L*R^2/k^2", {})).refuted);
  CHECK(Staged(written("smooth-strongly-convex", "gd", "norm(x[k] - x_star) <= 0.999*(1 - alpha*mu)^k*R", {},
                       "[params]\nalpha = '(0, 1/(sqrt(2)*L)]'"))
            .refuted);
}

}  // namespace ratecheck
