#include "saved/counterexample.hpp"
#include "saved/json.hpp"

#include <catch2/catch.hpp>

#include "check/check_support.hpp"
#include "io/text_file.hpp"

namespace ratecheck {
namespace {

CheckOptions searching_options(std::uint64_t seed) {
  CheckOptions options;
  options.seed = seed;
  options.proofs = false;
  return options;
}

TrialResult replayed(const std::string& text) {
  const Counterexample saved = parse_counterexample(text, "saved.json");
  return run_trial(Problem(load_saved_claim(saved.claim, "saved.json")), saved.instance);
}

std::string sample_counterexample() {
  return read_text(RATECHECK_SOURCE_DIR "/tests/formats/counterexample-1.json", kMaxSavedBytes);
}

std::string edited(const std::string& from, const std::string& to) {
  std::string text = sample_counterexample();
  REQUIRE(text.find(from) != std::string::npos);
  return text.replace(text.find(from), from.size(), to);
}

}  // namespace

TEST_CASE("counterexamples shrink to one dimension and the earliest step") {
  const auto seed = GENERATE(range<std::uint64_t>(1, 4));
  const std::pair<const char*, long> cases[] = {{"heavy-ball-without-transient", 1},
                                                {"gd-convex-too-good", 1},
                                                {"one-part-in-1e20", 1},
                                                {"misplaced-bracket", 70}};
  for (const auto& [id, latest_k] : cases) {
    INFO(id << ", seed " << seed);
    const ClaimResult result = check_claim(example_claim(id), searching_options(seed));
    REQUIRE(result.refutation);
    CHECK(result.refutation->simplest.instance.dimension == 1);
    CHECK(result.refutation->simplest.at.k <= latest_k);
    CHECK(result.refutation->worst.at.log_ratio >= result.refutation->simplest.at.log_ratio);
  }
}

TEST_CASE("the search finds what sampling misses") {
  CheckOptions options = searching_options(GENERATE(range<std::uint64_t>(1, 6)));
  options.trials = 1;
  const ClaimResult found = check_claim(example_claim("nesterov-on-pl"), options);
  REQUIRE(found.refutation);
  CHECK(found.refutation->found_by == "the search");
  CHECK(
      check_claim(load_claim(*find_in_catalogue("gd-convex-tight")), options).follow_up->best->at.log_ratio >
      std::log(0.99));
}

TEST_CASE("every kind of function survives saving") {
  for (const FunctionClass& function_class : function_classes()) {
    const Problem problem(claim_from("class = '" + function_class.name +
                                     "'\npoints = ['u']\nbound = 'a <= 0'\n[params]\na = '[1, sqrt(2)]'"));
    const Sampler sampler(problem);
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
      const Instance instance = std::get<Instance>(generate_case(sampler, seed).decoded);
      const std::string text = counterexample_text({problem.claim().source, instance, 0});
      INFO(text);
      CHECK(counterexample_text(parse_counterexample(text, "saved.json")) == text);
      CHECK(replayed(text).status == TrialResult::kViolated);
    }
  }
}

TEST_CASE("a counterexample of format 1 replays") {
  const TrialResult result = replayed(sample_counterexample());
  REQUIRE(result.status == TrialResult::kViolated);
  CHECK(result.first_violation->k == 1);
  // With the break at R/3 the gap after one step is L R^2 / 6, against a claimed L R^2 / 7.
  CHECK(result.first_violation->log_ratio == Approx(std::log(7.0 / 6)));
}

TEST_CASE("an edited counterexample is rejected with the reason") {
  const auto rejection = [](const std::string& from, const std::string& to) {
    return replayed(edited(from, to)).rejection.cause;
  };
  CHECK_THAT(rejection(R"("curvature": "1")", R"("curvature": "1.0001")"),
             Catch::Contains("greatest curvature is 1.0001"));
  CHECK_THAT(rejection(R"("curvature": "0")", R"("curvature": "-0.1")"), Catch::Contains("no minimum"));
  CHECK_THAT(rejection(R"("curvature": "0")", R"("curvature": "0", "jump": "1")"),
             Catch::Contains("not in the class"));
  CHECK_THAT(rejection(R"("L": "1")", R"("L": "0.5")"), Catch::Contains("needs at most 0.5"));
  CHECK_THAT(rejection(R"("alpha": "1")", R"("alpha": "1.5")"),
             Catch::Contains("outside the claim's (0, 1/L]"));
  CHECK_THAT(rejection(R"("minimum": "0")", R"("minimum": "0", "tilt": ["1"])"),
             Catch::Contains("not a minimiser"));
  CHECK_THAT(rejection(R"("dimension": 1)", R"("dimension": 2)"), Catch::Contains("dimension"));
  CHECK(replayed(edited("+ 3)", "+ 2)")).status == TrialResult::kHolds);
  CHECK_THAT(error_of([] { replayed(edited(R"("minimum": "0")", R"("minimum": "0", "tlit": ["1"])")); }),
             Catch::Contains("unknown key 'tlit'"));
  CHECK_THAT(error_of([] { replayed(edited(R"("format": 1)", R"("format": 3)")); }),
             Catch::Contains("reads up to format 2"));
  CHECK_THAT(error_of([] { replayed(sample_counterexample().substr(0, 200)); }),
             Catch::Contains("not valid JSON"));
}

TEST_CASE("a saved counterexample is tried first, against the claim as it now stands") {
  CheckOptions options = quick_options();
  options.trials = 1;
  options.restarts = 0;
  const Counterexample saved = parse_counterexample(sample_counterexample(), "saved.json");
  const auto check_with_saved = [&](Claim claim) {
    std::vector<CheckTask> tasks(1);
    tasks[0].claim = std::move(claim);
    tasks[0].saved = {saved.instance};
    return check_claims(std::move(tasks), options).claims[0];
  };
  REQUIRE(check_claim(load_claim(saved.claim), options).verdict() == Verdict::kHolds);
  CHECK(check_with_saved(load_claim(saved.claim)).verdict() == Verdict::kRefuted);
  CHECK(check_with_saved(example_claim("gd-convex")).verdict() == Verdict::kHolds);
}

}  // namespace ratecheck
