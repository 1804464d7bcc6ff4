#include "explain/explanation.hpp"

#include <catch2/catch.hpp>

#include "check/check_support.hpp"
#include "explain/step_table.hpp"
#include "explain/written_claim.hpp"
#include "function/shapes/quadratic.hpp"

namespace ratecheck {
namespace {

using Catch::Contains;

// f(x) = (x - 5)^2/2 from x = 6.
Instance unit_parabola() {
  Instance instance;
  instance.dimension = 1;
  instance.objective = Objective{diagonal_quadratic({1}), nullptr, {}};
  instance.objective->placement.centre = {5};
  instance.start = {1};
  return instance;
}

std::string explanation_of(const Claim& claim) {
  const ClaimResult result = check_claim(claim, quick_options(20, 12));
  const Problem problem(claim);
  Workers workers(1);
  if (!result.refutation) return explain_survivor(problem, result, 1, workers, true).text;
  return explain_counterexamples(problem, {retrace(problem, result.refutation->simplest).value()}, 1, workers,
                                 true)
      .text;
}

}  // namespace

TEST_CASE("the table, the rates and the CSV of a run that is known in closed form") {
  const Problem problem(
      written_claim("quadratic", "gd", "3*R/4^k >= norm(x[k] - x_star)", "alpha = 0.5; L = 1; k = '1..30'"));
  const Trajectory run = trace_case(problem, unit_parabola()).value();
  Workers workers(1);
  const std::string text = explain_counterexamples(problem, {run}, 1, workers, true).text;
  CHECK_THAT(text, Contains("First violation at k = 2, with ratio 1.3333"));
  CHECK_THAT(text, Contains("observed  linear, factor 0.5 per step") &&
                       Contains("claimed   linear, factor 0.25 per step"));
  CHECK_THAT(trajectory_csv(problem, run),
             Catch::StartsWith("k,bound,left,right,ratio,finding,left_in_double,right_in_double,x1\n"
                               "0,,,,,,,,6\n"
                               "1,1,0.75,0.5,0.6666666667,holds,0.75,0.5,5.5\n"
                               "2,1,0.1875,0.25,1.333333333,violated,0.1875,0.25,5.25\n"));
}

TEST_CASE("it says whether quadratics break the claim too") {
  // On quadratics the gap is at most L R^2/(4 e k); on a Huber function it is nearly L R^2/(4k).
  const auto with = [](const char* bound) {
    return explanation_of(written_claim("smooth-convex", "gd", bound, "alpha = '1/L'; k = '1..40'"));
  };
  CHECK_THAT(with("f(x[k]) - f_star <= L*R^2/(8*k)"), Contains("No failure was found on quadratics"));
  CHECK_THAT(with("f(x[k]) - f_star <= L*R^2/(12*k)"), Contains("It fails on quadratics too"));
}

TEST_CASE("a false identity is offered the inequality that holds") {
  const std::string text = explanation_of(
      written_claim("smooth-convex", "gd", "f(x[k+1]) == f(x[k])", "alpha = '1/L'; k = '0..3'"));
  CHECK_THAT(text, Contains("With <= for == it holds") && !Contains("With >="));
}

TEST_CASE("CG is seen to miss its termination in double") {
  CHECK_THAT(explanation_of(written_claim("quadratic", "cg", "x[r] == x_star", "n = 12; kappa = 10000")),
             !Contains("rounding level") && Contains("norm(x[k] - x_star)   in double"));
  CHECK_THAT(explanation_of(
                 written_claim("quadratic", "gd", "norm(x[k] - x_star) <= R", "alpha = '1/L'; k = '1..5'")),
             Contains("rounding level"));
}

TEST_CASE("a witness that the claim's own method does not repeat has no trajectory") {
  const Problem problem(
      written_claim("quadratic", "gd", "norm(x[k] - x_star) <= R", "alpha = 0.5; L = 1; k = '1..3'"));
  CHECK(retrace(problem, {unit_parabola(), {std::log(0.25), 2, 0}}));
  CHECK(!retrace(problem, {unit_parabola(), {std::log(0.3), 2, 0}}));
  CHECK(!retrace(problem, {Instance(), {std::log(0.25), 2, 0}}));
}

}  // namespace ratecheck
