#include <fstream>
#include <ratecheck/catch2.hpp>
#include <ratecheck/solver.hpp>

#include "eval/trial.hpp"
#include "io/scratch_folder.hpp"
#include "io/text_file.hpp"
#include "saved/counterexample.hpp"

namespace {

using ratecheck::SolverOutcome;
using Function = const ratecheck::SolverOracle<double>&;
using Output = ratecheck::Iterates<double>&;

// Gradient descent with the claim's step times `stretch`. `meddle` sees each iterate, and may end the run.
auto descent(double stretch = 1, const std::function<bool(long, Eigen::VectorXd&)>& meddle = nullptr) {
  return [=](Function f, Eigen::VectorXd x, Output out) {
    while (out.wants_more()) {
      x -= stretch * f.constant("alpha") * f.gradient(x);
      if (meddle && !meddle(out.reported() + 1, x)) return;
      out.report(x);
    }
  };
}

ratecheck::SolverOptions few_trials() {
  ratecheck::SolverOptions options;
  options.trials = 30;
  options.set = {{"k", "1..40"}};
  return options;
}

template <class Solver>
ratecheck::SolverResult on(const char* claim, const Solver& solver) {
  return ratecheck::check_solver(solver, claim, few_trials());
}

}  // namespace

TEST_CASE("on a bound that is attained, rounding is excused and a step that is off by 1e-11 is not") {
  CHECK(on("gd-quadratic", descent()).outcome == SolverOutcome::kHoldsToRounding);
  CHECK_THAT(on("gd-quadratic", descent(1 + 1e-11)), ratecheck::IsRefuted());
}

TEST_CASE("the search finds a step that is 2% short, which the trials miss") {
  ratecheck::SolverOptions options;
  options.trials = 10;
  options.set = {{"k", "5..10"}};
  const auto honest = ratecheck::check_solver(descent(), "gd-convex-tight", options);
  CHECK_THAT(honest, ratecheck::Passes());
  CHECK(honest.worst_ratio > 0.999);
  const auto found = ratecheck::check_solver(descent(0.98), "gd-convex-tight", options);
  CHECK_THAT(found, ratecheck::IsRefuted());
  CHECK(found.k == 5);
  options.restarts = 0;
  CHECK_THAT(ratecheck::check_solver(descent(0.98), "gd-convex-tight", options), ratecheck::Passes());
}

TEST_CASE("a solver may tune itself to wanted(), and report that many, when a run reads fewer") {
  const auto counting = [](Function f, Eigen::VectorXd x, Output out) {
    if (out.wanted() != 40) throw std::length_error("the horizon has changed");
    while (out.reported() < out.wanted()) out.report(x -= f.constant("alpha") * f.gradient(x));
  };
  CHECK_THAT(on("gd-convex", counting), ratecheck::Passes());
}

TEST_CASE("the search does not hang a precise solver that iterates until it has more digits than double") {
  const auto exacting = [](const auto& f, auto x, auto& out) {
    const auto step = 1 / f.constant("L");
    while (out.wants_more()) {
      // In place of an inner solve, it waits for two forms of the gradient to agree.
      auto gradient = x;
      do gradient = f.gradient(x);
      while ((f.hessian_product(x) - f.right_side() - gradient).norm() * step > 1e-80 * (1 + x.norm()));
      out.report(x -= step * gradient);
    }
  };
  ratecheck::SolverOptions options;
  options.trials = 3;
  options.restarts = 2;
  options.set = {{"k", "1..3"}, {"n", "2"}, {"alpha", "1/L"}};
  CHECK_THAT(ratecheck::check_solver(exacting, "gd-quadratic-any-step", options), ratecheck::Passes());
}

TEST_CASE("a projected point has a composite value, though rounding may put it outside the set") {
  const auto watchful = [](Function f, Eigen::VectorXd x, Output out) {
    const double step = 1 / f.constant("L");
    while (out.wants_more()) {
      x = f.prox_h(x - step * f.gradient(x), step);
      if (std::isnan(f.composite_value(x))) throw std::domain_error("no value");
      out.report(x);
    }
  };
  CHECK_THAT(on("proximal-gradient", watchful), ratecheck::Passes());
}

TEST_CASE("a solver's own randomness is not excused as rounding") {
  int calls = 0;
  const auto jitter = [&](long, Eigen::VectorXd& x) {
    x *= 1 + 1e-9 * std::sin(++calls);
    return true;
  };
  CHECK_THAT(on("gd-quadratic", descent(1, jitter)), ratecheck::IsRefuted());
}

TEST_CASE("each fault of a solver has its own outcome and step") {
  const auto at_third = [](const std::function<bool(Eigen::VectorXd&)>& fault) {
    return on("gd-strongly-convex",
              descent(1, [=](long k, Eigen::VectorXd& x) { return k < 3 || fault(x); }));
  };
  const auto nan = at_third([](Eigen::VectorXd& x) { return std::isnan(x[0] = NAN); });
  CHECK(nan.outcome == SolverOutcome::kBadIterate);
  CHECK(nan.k == 3);
  CHECK(nan.start.size() == 1);
  CHECK(at_third([](Eigen::VectorXd& x) { return x.setZero(99).size() > 0; }).outcome ==
        SolverOutcome::kBadIterate);
  const auto threw = at_third([](Eigen::VectorXd&) -> bool { throw std::domain_error("no descent"); });
  CHECK(threw.outcome == SolverOutcome::kThrew);
  CHECK_THAT(threw.summary, Catch::Contains("after 2 iterates: no descent"));
  CHECK(at_third([](Eigen::VectorXd&) { return false; }).outcome == SolverOutcome::kStoppedEarly);
  CHECK(on("gd-monotone", [](Function, const Eigen::VectorXd&, Output) {}).outcome ==
        SolverOutcome::kStoppedEarly);
}

TEST_CASE("bad usage is an error, not an outcome") {
  CHECK_THROWS_WITH(on("gd-convx", descent()), Catch::Contains("gd-convex"));
  CHECK_THROWS_WITH(on("nesterov-convex", descent()), Catch::Contains("asks for 'alpha'"));
  const auto idle = [](Function, const Eigen::VectorXd&, Output) {};
  for (const char* claim : {"cocoercivity", "lower-smooth-convex", "golden-section"})
    CHECK_THROWS_WITH(ratecheck::check_solver(idle, claim), Catch::Contains("does not bound the iterates"));
}

TEST_CASE("composite and nonsmooth claims get their oracles") {
  const auto proximal_gradient = [](Function f, Eigen::VectorXd x, Output out) {
    const double step = 1 / f.constant("L");
    while (out.wants_more()) out.report(x = f.prox_h(x - step * f.gradient(x), step));
  };
  CHECK_THAT(on("proximal-gradient", proximal_gradient), ratecheck::Passes());
  CHECK_THAT(on("fista", proximal_gradient), ratecheck::IsRefuted());
  // It is right unless the step leaves a constraint set.
  const auto forgets_constraints = [](Function f, Eigen::VectorXd x, Output out) {
    const double step = 1 / f.constant("L");
    while (out.wants_more()) {
      x -= step * f.gradient(x);
      if (!std::isnan(f.composite_value(x))) x = f.prox_h(x, step);
      out.report(x);
    }
  };
  CHECK_THAT(on("proximal-gradient", forgets_constraints).summary,
             Catch::Contains("outside the constraint set"));
  ratecheck::SolverOptions options = few_trials();
  options.set["alpha"] = "[0.01, 1]";
  CHECK_THAT(
      ratecheck::compare_solver(descent(), "x[k+1] = x[k] - alpha * grad(x[k])", "lipschitz-convex", options),
      ratecheck::Passes());
}

TEST_CASE("a claim file needs no method, and the saved failure refutes the solver but not the theorem") {
  const ratecheck::ScratchFolder folder;
  const std::string claim = (folder / "mine.toml").string();
  std::ofstream(claim)
      << "class = 'smooth-convex'\nbound = 'f(x[k]) - f_star <= R^2/(2*alpha*k)'\n[params]\nalpha = '1/L'\n";
  ratecheck::SolverOptions options = few_trials();
  options.out = (folder / "out").string();
  CHECK_THAT(ratecheck::check_solver(descent(), claim, options), ratecheck::Passes());
  const auto result = ratecheck::check_solver(descent(2.5), claim, options);
  CHECK_THAT(ratecheck::read_text(options.out + "/report.html", 1 << 24),
             Catch::Contains("Your solver") && Catch::Contains("<svg"));

  ratecheck::Counterexample saved =
      ratecheck::read_counterexample(options.out + "/counterexamples/mine.json");
  const auto replay = [&] { return run_trial(ratecheck::Problem(load_claim(saved.claim)), saved.instance); };
  CHECK(replay().first_violation.value().k == result.k);
  saved.claim.supplied.clear();
  CHECK(replay().status == ratecheck::TrialResult::kRejected);
}
