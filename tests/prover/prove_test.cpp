#include <catch2/catch.hpp>

#include "base/words.hpp"
#include "proved.hpp"
#include "prover/written_proof.hpp"

namespace ratecheck {
namespace {

const std::string kGd = "class = 'smooth-convex'\nmethod = 'gd'\n";
const std::string kStrongGd = "class = 'smooth-strongly-convex'\nmethod = 'gd'\n";
const std::string kRate = "bound = 'f(x[k]) - f_star <= R^2/(2*alpha*k)'\n";
const std::string kShortSteps = "[params]\nalpha = '(0, 1/L]'\n";

std::string outcome(const std::string& text) {
  const Claim claim = claim_from(text);
  const induction::Attempt attempt = attempt_at(claim);
  return attempt.proved() ? scope_of(claim, attempt)
         : attempt.flaw   ? "false " + name_of(attempt.flaw->stage)
                          : "not proved";
}

}  // namespace

TEST_CASE("the catalogue's upper bounds are proved within the effort of check") {
  std::set<std::string> proved;
  std::size_t without_invariant = 0;
  for (const ClaimSource& source : catalogue()) {
    INFO(source.id);
    const Claim claim = load_claim(source);
    const induction::Attempt attempt = induction::prove_in_check(claim);
    CHECK((claim.invariants.empty() || attempt.proved()));
    if (!attempt.proved()) continue;
    CHECK_FALSE(claim.expect_refuted);
    CHECK(verified(certificate_text({claim.source, {}, attempt.arguments})).accepted);
    CHECK(std::ranges::none_of(attempt.arguments, &induction::Argument::bounded));
    proved.insert(source.id);
    without_invariant += claim.invariants.empty() ? 1U : 0U;
  }
  for (const char* id : {"gd-convex", "gd-strongly-convex", "gd-pl", "nesterov-convex", "chebyshev",
                         "nesterov-strongly-convex", "fista", "item", "triple-momentum", "flow-accelerated",
                         "steepest-rate", "proximal-gradient"})
    CHECK(proved.contains(id));
  CHECK(proved.size() >= 38);
  CHECK(without_invariant >= 26);
}

TEST_CASE("textbook theorems are proved, and a found invariant can be pasted back") {
  for (ClaimSource source : find_claims(RATECHECK_SOURCE_DIR "/tests/prover/theorems")) {
    INFO(source.id);
    const Claim claim = load_claim(source);
    const induction::Attempt attempt = attempt_at(claim);
    REQUIRE(attempt.obstacle.empty());
    CHECK(verified(certificate_text({claim.source, {}, attempt.arguments})).accepted);
    CHECK_FALSE(written_proof(claim, attempt.arguments[0]).empty());
    const std::vector<std::string>& found = attempt.arguments.back().invariants;
    if (!claim.invariants.empty() || found.empty()) continue;
    source.text.insert(0, "invariant = ['" + join(found, "', '") + "']\n");
    CHECK(attempt_at(load_claim(source)).obstacle.empty());
  }
}

TEST_CASE("an exact line search is proved at its rate and at no better one") {
  const auto with_rate = [](const std::string& rate) {
    return outcome(
        "class = 'smooth-strongly-convex'\nmethod = 'steepest'\n"
        "bound = 'f(x[k]) - f_star <= rho^k * Delta'\ninvariant = 'f(x[k]) - f_star <= rho^k * Delta'\n"
        "[params]\nrho = '" +
        rate + "'");
  };
  CHECK(with_rate("((kappa - 1)/(kappa + 1))^2") ==
        "every k >= 1, every kappa > 1, where each line search has a minimum");
  CHECK_THAT(with_rate("((kappa - 1)/(kappa + 1))^2 * (1 - 1e-30)"), !Catch::StartsWith("every"));
  // This one has the step outside its move.
  CHECK(outcome("class = 'smooth-convex'\nmethod = 'steepest'\nbound = 'dot(x[k+2] - x[k+1], x[k+1] - x[k]) "
                "== 0'") == "every k >= 1, where each line search has a minimum");
}

TEST_CASE("a false obligation is named") {
  const auto with = [](const std::string& invariant) {
    return outcome(kGd + kRate + "invariant = '" + invariant + "'\n" + kShortSteps);
  };
  CHECK(with("2*alpha*k*(f(x[k]) - f_star) + norm(x[k] - x_star)^2 <= R^2") ==
        "every k >= 1, every alpha in (0, 1/L]");
  CHECK(with("2*alpha*k*(f(x[k]) - f_star) + norm(x[k] - x_star)^2 <= 0.99*R^2") == "false base");
  CHECK(with("f(x[k]) - f_star <= R^2/(2*alpha*k)") == "false step");
  CHECK(with("alpha*k*(f(x[k]) - f_star) + norm(x[k] - x_star)^2 <= R^2") == "false conclusion");
  // True on every quadratic, so only data from the solver break it.
  CHECK(outcome(kGd + "invariant = 'f(x[k]) - f_star <= dot(grad(x[k]), x[k] - x_star)/2'\n" + kRate +
                kShortSteps) == "false base");
  // Nothing is assumed about the growth of a sequence that the invariants leave out.
  CHECK(
      outcome("class = 'composite-convex'\nmethod = 'fista'\nbound = 'F(x[k]) - F_star <= 2*L*R^2/(k+1)^2'\n"
              "invariant = 't[k-1]^2*(F(x[k]) - F_star) + L/2*norm(x[k] + t[k]*(y[k] - x[k]) - x_star)^2 <= "
              "L*R^2/2'") == "false conclusion");
}

TEST_CASE("a claim that fails only far away is not proved, but its true part is") {
  const std::string late = kGd +
                           "bound = 'f(x[k]) - f_star <= R^2/(2*alpha*k) * (1 - (k - 1)/20000) * 2'\n"
                           "invariant = '2*alpha*k*(f(x[k]) - f_star) + norm(x[k] - x_star)^2 <= R^2'\n";
  CHECK(outcome(late + kShortSteps) == "not proved");
  CHECK(outcome(late + kShortSteps + "k = '1..10001'") == "every k in 1..10001, every alpha in (0, 1/L]");
  const std::string rate =
      kStrongGd +
      "bound = 'norm(x[k] - x_star) <= (1 - 1/kappa - 1e-41 + 1/kappa)^k * R'\n[params]\nalpha = '1/L'\n";
  CHECK(outcome(rate) == "not proved");
  CHECK(outcome(rate + "kappa = '(1, 1e40]'") == "every k >= 1, every kappa in (1, 1e40]");
  const std::string distance = kGd + "bound = 'norm(x[k] - x_star) <= R'\n[params]\n";
  CHECK(outcome(distance + "alpha = '(0, (2 + 1e-30)/L]'") == "not proved");
  CHECK(outcome(distance + "alpha = '(0, 2/L]'") == "every k >= 1, every alpha in (0, 2/L]");
}

TEST_CASE("what has no value somewhere, or holds only in one dimension, is not proved") {
  for (const std::string& text : std::vector<std::string>{
           "bound = '(k - 500)/(k - 500) <= 1'", "bound = 'a/a <= 1'\n[params]\na = '[0, 1]'",
           "bound = 'sqrt(1000 - k)^2 <= 1000'",
           "method = 't[0] = 1; t[k+1] = t[k] + 0*1/(k - 700)'\nbound = 't[k] <= 1'",
           "method = 't[0] = 1; t[k+1] = t[k]; t[900] = 2'\nbound = 't[k] <= 1'",
           "points = ['u', 'v']\nbound = 'dot(u, v)^2 == dot(u, u)*dot(v, v)'",
           "points = ['u', 'v']\nbound = 'abs(dot(u, v)) >= norm(u)*norm(v)'",
           "class = 'quadratic'\nbound = 'norm(grad(x[0]))*R <= dot(grad(x[0]), x[0] - x_star)'",
           "class = 'convex'\nbound = 'norm(grad(x_star)) <= 0'",
           "class = 'convex'\nbound = 'grad(prox(x[0], 1)) == x[0] - prox(x[0], 1)'",
           "class = 'composite-convex'\npoints = ['u']\nbound = 'F(u) >= F_star'",
           "class = 'smooth-convex'\npoints = ['u']\nbound = 'f(u) >= f_star + 0*norm(project(u))'",
           "bound = 'k >= 5'\n[params]\nm = '1..9'\nk = 'if(m <= 3, 5, 0)..9'"}) {
    INFO(text);
    CHECK(outcome(text) == "not proved");
  }
}

TEST_CASE("a flag in the state has both values, and a root of a power needs a base that is not negative") {
  const std::string flag =
      "class = 'smooth-convex'\nbound = 'f(x[k+1]) <= f(x[k])'\ndefine = ['stop[0] = Delta <= 1', "
      "'stop[k+1] = stop[k] or f(x[k]) - f_star <= 1']\nmethod = 'x[k+1] = if(stop[k], x[k], x[k] - ";
  CHECK(outcome(flag + "3/L*grad(x[k]))'") == "not proved");
  CHECK(outcome(flag + "1/L*grad(x[k]))'") == "every k >= 1");
  CHECK(outcome("bound = 'if((-1)^k > 0, (-1)^(k/2), 1) >= 0'") == "not proved");
  const std::string root = "assume = 'b^N >= 0'\nbound = 'b^(N/2) >= 0'\n[params]\nN = '1..10'\n";
  CHECK(outcome(root + "b = '[-1, 1]'") == "not proved");
  CHECK(outcome(root + "b = '(0, 1]'") == "every N >= 1, every b in (0, 1], where the assumptions are met");
  CHECK(outcome("assume = 'sum(1/(i-3) for i in 0..k) <= 7'\nbound = 'sum(1/(i-3) for i in 0..k) <= 7'") ==
        "not proved");
}

TEST_CASE("no obligation is called false at a k outside the range, or in a state that no run has") {
  CHECK(outcome("define = 't[0] = 0; t[k+1] = t[k] + 1'\ninvariant = 't[k] >= 2'\nbound = 't[k] >= 1'\n"
                "[params]\nN = '2..5'\nk = 'N..50'")
            .find("false") == std::string::npos);
  CHECK(outcome("define = 't[0] = 1; t[k+1] = 1'\nbound = 'sum(t[i] for i in 1..k) <= k'\ninvariant = "
                "['sum(t[i] for i in 0..k) <= k+1', 'sum(t[i] for i in 1..k) <= k+5']") == "not proved");
  CHECK(outcome(kGd +
                "invariant = 'max(norm(x[i] - x_star) for i in 0..k) <= R'\n"
                "bound = 'norm(x[k] - x_star) <= R'\n" +
                kShortSteps) == "every k >= 1, every alpha in (0, 1/L]");
}

TEST_CASE("a written proof says where sides are squared") {
  const Claim claim =
      claim_from(kGd + "invariant = 'norm(x[k] - x_star)/R <= 1'\nbound = '2*norm(x[k] - x_star) <= 2*R'\n" +
                 kShortSteps);
  std::string text;
  for (const induction::Passage& passage : written_proof(claim, attempt_at(claim).arguments.at(0))) {
    text += passage.words;
    for (const auto& term : passage.weighted) text += term.inequality;
  }
  CHECK_THAT(text, Catch::Contains("(norm(x[k] - x_star)/R)^2 <= 1^2") &&
                       Catch::Contains("its squared sides") && !Catch::Contains("difference of its sides"));
}

TEST_CASE("an invariant changes nothing of what a claim asserts") {
  const Claim claim = claim_from(
      "class = 'quadratic'\nmethod = 'gd'\ninvariant = 'norm(project(x[k])) >= mu'\n" + kRate + kShortSteps);
  CHECK_FALSE(claim.is_constrained());
  CHECK(claim.definitions[claim.find_definition("mu").value()].text == "0");
  CHECK_THAT(error_of([] { claim_from(kGd + "invariant = 'f(x[k])'\n" + kRate + kShortSteps); }),
             Catch::Contains("test.toml:3:14: expected a comparison"));
  CHECK_THAT(error_of([] { claim_from(kGd + kRate + kShortSteps + "invariant = 'k >= 0'"); }),
             Catch::Contains("move it above"));
  CHECK(claim_from("bound = 'invariant <= 2'\n[params]\ninvariant = 1").invariants.empty());
}

}  // namespace ratecheck
