#include <catch2/catch.hpp>

#include "catalogue/catalogue.hpp"
#include "check/results_file.hpp"
#include "data/quadratics.hpp"
#include "data/tasks.hpp"
#include "io/libsvm.hpp"
#include "numerics/enclosure.hpp"
#include "numerics/special.hpp"
#include "saved/counterexample.hpp"

using namespace ratecheck;
using Catch::Contains;

namespace {

// Its eigenvalues are 2 - 2 cos(j pi / (n + 1)).
UserFunction second_difference(std::size_t n) {
  SymmetricMatrix matrix{n, {}};
  for (std::size_t i = 0; i < n; ++i) {
    if (i > 0) matrix.lower.push_back({i, i - 1, -1});
    matrix.lower.push_back({i, i, 2});
  }
  return matrix_function(matrix, "difference.mtx");
}

UserFunction data_set(const char* text, const Rational& mu) {
  return logistic_function(parse_libsvm(text, "data.txt"), mu, "data.txt");
}

constexpr const char* kOverlapping =
    "1 1:0.5 2:-1\n0 1:1\n1 2:2\n0 1:-0.3 2:0.25\n1 1:-1 4:0.1\n0 4:1\n1 4:0.7\n";

Claim builtin(const char* id) {
  ClaimSource source = find_in_catalogue(id).value();
  source.settings = {{"k", "1..30"}};
  return load_claim(source);
}

Claim written(const std::string& text) { return load_claim({"mine", "", text, {}, ""}); }

RunResults run_on(const UserFunction& function, const Claim& claim) {
  CheckOptions options;
  options.trials = 24;
  options.restarts = 0;
  options.proofs = false;
  return check_claims({task_on(function, claim)}, options);
}

Verdict verdict_on(const UserFunction& function, const Claim& claim) {
  return run_on(function, claim).claims[0].verdict();
}

TrialResult::Status replayed(const std::string& text) {
  const Counterexample saved = parse_counterexample(text, "saved.json");
  return run_trial(Problem(load_claim(saved.claim)), saved.instance).status;
}

}  // namespace

TEST_CASE("a matrix's constants are enclosed, and its trials reach the extreme eigenvectors") {
  const RunResults run = run_on(second_difference(30), builtin("gd-quadratic"));
  const ClaimResult result = parse_results(results_text(run), "results.json").claims[0];
  CHECK(result.verdict() == Verdict::kHolds);
  CHECK(result.worst()->at.log_ratio > -1e-7);
  const auto& [n, mu, smoothness] = result.problem.value();
  const double reach = 2 * std::cos(std::numbers::pi / 31);
  CHECK(n == 30);
  CHECK((mu[0] <= 2 - reach && 2 - reach <= mu[1] && mu[1] - mu[0] < 1e-7 * mu[0]));
  CHECK((smoothness[0] <= 2 + reach && 2 + reach <= smoothness[1] && smoothness[1] - smoothness[0] < 1e-6));
}

TEST_CASE("r counts a matrix's distinct eigenvalues exactly") {
  // 2 I plus a matrix of ones has the eigenvalues 2, 2 and 5.
  const UserFunction two =
      matrix_function({3, {{0, 0, 3}, {1, 0, 1}, {1, 1, 3}, {2, 0, 1}, {2, 1, 1}, {2, 2, 3}}}, "two");
  CHECK(two.shape->oracle(Of<double>())->distinct_eigenvalues() == 2);
  CHECK(verdict_on(two, builtin("cg-distinct-eigenvalues")) == Verdict::kHolds);
  CHECK(verdict_on(two, written("class = 'quadratic'\nmethod = 'cg'\nbound = 'x[r-1] == x_star'")) ==
        Verdict::kRefuted);
  CHECK_THROWS_WITH(task_on(second_difference(101), builtin("cg-distinct-eigenvalues")),
                    Contains("only up to n = 100"));
}

TEST_CASE("the identity has kappa = 1") {
  const UserFunction identity = matrix_function({2, {{0, 0, 1}, {1, 1, 1}}}, "identity");
  for (const char* id : {"gd-quadratic", "cg-rate"})
    CHECK(verdict_on(identity, builtin(id)) == Verdict::kHolds);
  // This bound divides by kappa - 1.
  CHECK(verdict_on(identity, builtin("chebyshev")) == Verdict::kUndecided);
  CHECK_THROWS_WITH(
      task_on(identity, written("class = 'quadratic'\nassume = 'kappa > 1'\nbound = 'Delta >= 0'")),
      Contains("assumes kappa > 1"));
}

TEST_CASE("a claim is not stretched to a function that it does not speak of") {
  const UserFunction function = second_difference(5);
  const auto with = [](const std::string& line) {
    return written(
        "class = 'quadratic'\nmethod = 'x[k+1] = x[k] - grad(x[k])/4'\nbound = 'f(x[k]) <= "
        "f(x[0])'\n[params]\nk = 3\n" +
        line);
  };
  for (const char* line :
       {"L = 1", "L = '(0, 2]'", "mu = '[1, 2]'", "kappa = '[1, 3]'", "kappa = 2", "n = 4", "n = '1..3'"})
    CHECK_THROWS_WITH(task_on(function, with(line)), Contains("cannot be checked on difference.mtx"));
  for (const char* line : {"L = 4", "L = '(0, 4]'", "kappa = 100", "n = '2..9'", "R = 3"})
    CHECK(verdict_on(function, with(line)) == Verdict::kHolds);
  CHECK_THROWS_WITH(task_on(function, builtin("subgradient-convex")), Contains("Lipschitz"));
  CHECK_THROWS_WITH(task_on(data_set(kOverlapping, 1), builtin("cg-rate")), Contains("about quadratics"));
  CHECK_THROWS_WITH(task_on(data_set(kOverlapping, 0), builtin("gd-strongly-convex")),
                    Contains("needs mu > 0"));
}

TEST_CASE("a counterexample on a user's function replays from its file, and not with a smaller L") {
  const UserFunction function = GENERATE(second_difference(6), data_set(kOverlapping, Rational(1, 10)));
  const ClaimResult result =
      run_on(function, written("class = 'smooth-convex'\nmethod = 'x[k+1] = x[k] - 9*grad(x[k])/L'\n"
                               "bound = 'f(x[k]) <= f(x[k-1])'\n[params]\nk = '1..9'"))
          .claims[0];
  Counterexample saved{result.claim->source, result.refutation.value().simplest.instance, 1};
  CHECK(replayed(counterexample_text(saved)) == TrialResult::kViolated);
  saved.claim.settings.push_back({"L", to_string(function.smoothness * Rational(999999, 1000000))});
  saved.claim.settings.erase(std::ranges::find(saved.claim.settings, "L", &Setting::name));
  CHECK(replayed(counterexample_text(saved)) == TrialResult::kRejected);
}

TEST_CASE("the logistic minimiser and minimum are enclosed to the working precision") {
  // Two examples of one label and one of the other, at the same point: w* = log 2.
  const Precision precision(1000);
  const auto f = data_set("1 1:1\n1 1:1\n0 1:1\n", 0).shape->oracle(Of<Ball>());
  std::vector<Ball> best(1);
  f->minimiser(best);
  CHECK(contains_zero(best[0] - log(Ball(2))));
  CHECK(contains_zero(f->minimum() - log(Ball(27) / 4) / 3));
  CHECK(log2_bound(radius(best[0])) < -990);
  CHECK(log2_bound(radius(f->minimum())) < -990);
}

TEST_CASE("the logistic oracle encloses the loss as it is usually written, over a whole box") {
  const Precision precision(300);
  const Rational mu = GENERATE(Rational(0), Rational(1, 7));
  const LabelledData data = parse_libsvm(kOverlapping, "data.txt");
  const auto f = logistic_function(data, mu, "data.txt").shape->oracle(Of<Ball>());
  const double size = GENERATE(0.01, -3.0, 80.0);
  const double width = GENERATE(0.0, 0x1p-10);
  const std::vector<Ball> corner = {Ball(size), Ball(-size / 2), Ball(1), Ball(size / 4)};
  std::vector<Ball> margins(data.labels.size());
  for (const auto& [j, i, value] : data.features.entries)
    margins[j] += to_ball(value * data.labels[j]) * corner[i];
  const Ball count(std::ssize(margins));
  Ball value = to_ball(mu) * dot(corner, corner) / 2;
  for (const Ball& margin : margins) value += log1p(exp(-margin)) / count;
  std::vector<Ball> slopes(4);
  for (const auto& [j, i, feature] : data.features.entries)
    slopes[i] -= to_ball(feature * data.labels[j]) / (1 + exp(margins[j])) / count;

  std::vector<Ball> box = corner;
  for (Ball& x : box) x = widen(x + Ball(width), Ball(width));
  const auto agrees = [&](const Ball& error) {
    return contains_zero(error) && log2_bound(error) < (width == 0 ? -150 : 0);
  };
  CHECK(agrees(f->gap(box) + f->minimum() - value));
  std::vector<Ball> gradient(4);
  f->gradient(box, gradient);
  for (std::size_t i = 0; i < 4; ++i) CHECK(agrees(gradient[i] - slopes[i] - to_ball(mu) * corner[i]));
}

TEST_CASE("with mu = 0 a missing minimiser is named") {
  const char* separable = "1 1:1 2:1\n0 1:-1\n1 2:3\n";
  CHECK_THROWS_WITH(data_set(separable, 0), Contains("data.txt") && Contains("has no minimiser"));
  CHECK_THROWS_WITH(data_set("1 1:1\n0 1:1\n1 2:1\n", 0), Contains("no minimiser could be enclosed"));
  CHECK(verdict_on(data_set(separable, Rational(1, 1000)), builtin("nesterov-strongly-convex")) ==
        Verdict::kHolds);
  CHECK(verdict_on(data_set(kOverlapping, 0), builtin("nesterov-convex")) == Verdict::kHolds);
}
