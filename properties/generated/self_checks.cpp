#include "self_checks.hpp"

#include <fmt/core.h>
#include <rapidcheck.h>

#include <fstream>

#include "base/words.hpp"
#include "check/check.hpp"
#include "check/proof_plan.hpp"
#include "concrete_goal.hpp"
#include "saved/counterexample.hpp"
#include "worst/worst_case.hpp"

namespace ratecheck::generated {
namespace {

// Many claims with a few cases each find more than few claims with many.
constexpr std::size_t kCases = 3;
// Few claims are proved, so those can have more.
constexpr std::size_t kTrialsOfProved = 20;
constexpr std::size_t kRestartsOfProved = 8;
constexpr long kEffortOfLemma = 60000;          // what a random claim can be proved with is found at once
constexpr long kEffortOfSystem = 300000;        // enough for a bound that is its own invariant
constexpr std::uint64_t kClaimsForTheorem = 4;  // a theorem takes as long as some claims
constexpr WorstOptions kTinyProgram{14, 120, 3, false};

Claim claim_of(const std::string& text) { return load_claim({"generated", "generated.toml", text, {}, ""}); }

std::vector<Instance> draw_cases(const Problem& problem, std::uint64_t seed) {
  std::optional<Sampler> sampler;
  try {
    sampler.emplace(problem);
  } catch (const InputError&) {
    return {};  // Its constants allow no function, say.
  }
  std::vector<Instance> cases;
  for (std::uint64_t draw = 0; cases.size() < kCases && draw < 4 * kCases; ++draw) {
    Case drawn = generate_case(*sampler, child_seed(seed, draw));
    if (auto* instance = std::get_if<Instance>(&drawn.decoded)) cases.push_back(std::move(*instance));
  }
  return cases;
}

void require(bool condition, const std::string& what, const Claim& claim, const Instance& instance) {
  if (!condition) RC_FAIL(what + ", on\n" + counterexample_text({claim.source, instance, 0}));
}

// Empty where precision ran out, which may happen to one spelling and not to another.
std::optional<std::string> outcome_of(const TrialResult& trial) {
  if (trial.status == TrialResult::kViolated) return "violated";
  if (trial.status == TrialResult::kRejected) return "rejected: " + trial.rejection.cause;
  return trial.complete ? std::optional("not violated") : std::nullopt;
}

// Empty for a hard function, which has an x* and an f* of its own.
std::optional<Instance> moved(Instance instance, const Rational& centre, const Rational& minimum) {
  if (!instance.objective || !instance.objective->shape->is_centred()) return std::nullopt;
  Placement<Rational>& placement = instance.objective->placement;
  std::ranges::fill(placement.centre, centre);
  placement.minimum = placement.penalty_minimum = minimum;
  return instance;
}

// The whole claim, with each of these lines ("L = 1") as a setting. Those about x* and f* are left to
// moved().
Claim restricted(const Claim& claim, const std::vector<std::string>& lines) {
  ClaimSource source = claim.source;
  for (const std::string& line : lines) {
    if (line.ends_with(" = 1")) source.settings.push_back(parse_setting(line));
  }
  return load_claim(std::move(source));
}

std::optional<Trace::Row> sides_in_trial(const Problem& problem, const Instance& instance,
                                         std::size_t bound) {
  Trace trace;
  run_trial(problem, instance, {std::numeric_limits<long>::max(), false, &trace});
  const auto row = std::ranges::find(trace.rows, bound, &Trace::Row::bound);
  return row == trace.rows.end() ? std::nullopt : std::optional(*row);
}

// The cases of the whole claim within the scope, each with the sides that a trial gives to the problem's
// bound.
template <class Visit>
void for_each_case(const Claim& claim, const pep::EstimationProblem& estimation,
                   const std::vector<std::string>& scope, bool at_zero, std::uint64_t seed,
                   const Visit& visit) {
  const Problem problem(restricted(claim, scope));
  at_zero = at_zero || estimation.from_minimum ||
            std::ranges::any_of(scope, [](const std::string& line) { return line.ends_with(" = 0"); });
  for (const Instance& drawn : draw_cases(problem, seed)) {
    const std::optional<Instance> instance = at_zero ? moved(drawn, 0, 0) : drawn;
    if (const auto row = instance ? sides_in_trial(problem, *instance, estimation.bound) : std::nullopt)
      visit(problem.claim(), *instance, *row);
  }
}

void require_same_sides(const pep::EstimationProblem& estimation, const Claim& claim,
                        const Instance& instance, const Trace::Row& row) {
  const Inputs<Real> inputs = make_inputs<Real>(instance, std::get<Binding>(admit(claim, instance)));
  const ConcreteGoal concrete(estimation.goals[0], instance, inputs);
  Real smaller = concrete.value_of(estimation.goals[0].smaller);
  Real larger = concrete.value_of(estimation.goals[0].larger);
  for (const pep::Goal<Real>& goal : estimation.goals) {
    smaller = maximum(smaller, concrete.value_of(goal.smaller));
    larger = minimum(larger, concrete.value_of(goal.larger));
  }
  for (const auto& [symbolic, numeric] : {std::pair(smaller, row.smaller), std::pair(larger, row.larger)}) {
    const Real expected(estimation.goals[0].squared ? Ball(numeric * numeric) : numeric);
    require(possibly(equal(symbolic, expected)),
            fmt::format("bound {}: a side is {} in the symbolic run, and {} in the numeric",
                        estimation.bound + 1, to_string(symbolic, 20), to_string(expected, 20)),
            claim, instance);
  }
  for (const pep::Inequality& inequality : all_inequalities(estimation.goals[0])) {
    const Real value = concrete.value_of(inequality).value_or(0);
    require(
        possibly(is_equality(estimation.goals[0], inequality) ? equal(value, 0) : less_equal(0, value)),
        fmt::format("bound {}: {} is false", estimation.bound + 1, name_of(estimation.goals[0], inequality)),
        claim, instance);
  }
}

}  // namespace

void SelfChecks::save(const Claim& claim, const Instance& instance) {
  const TrialResult trial = run_trial(Problem(claim), instance);
  require(trial.status == TrialResult::kViolated, "a counterexample does not replay", claim, instance);
  std::ofstream(folder_ / fmt::format("{}.json", ++counts_["counterexamples saved"]))
      << counterexample_text({claim.source, instance, trial.first_violation.value().k});
}

void SelfChecks::compare_rewrites(const Choices& choices, const Problem& problem,
                                  const std::vector<Instance>& cases) {
  const WrittenClaim written = write_claim(choices);
  for (const Instance& instance : cases) {
    const std::optional<std::string> outcome = outcome_of(run_trial(problem, instance));
    require(!outcome || outcome->ends_with("violated"), outcome.value_or(""), problem.claim(), instance);
    const auto compare = [&](const Problem& other, const Instance& other_case) {
      const std::optional<std::string> again = outcome_of(run_trial(other, other_case));
      if (!outcome || !again) return;
      ++counts_["rewritten trials compared"];
      require(outcome == again, fmt::format("the case is {}, but {} once it is rewritten", *outcome, *again),
              other.claim(), other_case);
    };
    for (const Rewrite rewrite : kRewrites) {
      if (const std::string text = write_claim(choices, rewrite).text; text != written.text)
        compare(Problem(claim_of(text)), instance);
    }
    if (const auto elsewhere = moved(instance, power(Rational(10), 50) / 3, -power(Rational(10), 70));
        elsewhere && written.may_move)
      compare(problem, *elsewhere);
  }
}

void SelfChecks::compare_proof(const Claim& claim, std::uint64_t seed) {
  const std::size_t bound = child_seed(seed, 0) % claim.bounds.size();
  std::optional<Claim> planned;
  WorstCase worst;
  try {
    pep::require_eligible(claim);
    const ProofPlan plan = plan_proofs(claim, child_seed(seed, 1) % kPlanVariants);
    planned = plan.at(std::min(plan.first + static_cast<long>(child_seed(seed, 2) % 2), plan.last));
    worst = worst_case(*planned, bound, kTinyProgram);  // It throws InternalError if its ends cross.
  } catch (const pep::Ineligible&) {
    return;
  } catch (const InputError&) {
    return;  // These values miss an assumption.
  }
  const pep::EstimationProblem& estimation = worst.estimation;
  const Precision precision(std::max(estimation.bits, kAdmissionBits));
  for_each_case(*planned, estimation, estimation.normalised, !claim.is_system(), seed,
                [&](const Claim& whole, const Instance& instance, const Trace::Row& row) {
                  ++counts_["symbolic runs compared"];
                  require_same_sides(estimation, whole, instance, row);
                });
  if (worst.violation) save(*planned, worst.violation->instance);
  if (worst.proofs.empty()) return;

  const std::string file = certificate_text({planned->source, {certified_bound(estimation, worst.proofs)}});
  const Verification verification = verify(parse_certificate(file, "generated.json"), "generated.json");
  if (!verification.accepted) RC_FAIL(verification.text + file);
  ++counts_["certificates verified"];
  if (!worst.upper()) return;
  for_each_case(*planned, estimation, estimation.restrictions, false, seed,
                [&](const Claim& whole, const Instance& instance, const Trace::Row& row) {
                  ++counts_["trials held to a certificate"];
                  const Ball allowed = to_ball(*worst.upper()) * row.larger;

                  require(possibly(less_equal(row.smaller, allowed)),
                          "a trial violates what this proves:\n" + verification.text, whole, instance);
                });
}

void SelfChecks::compare_full_proof(const Claim& claim, std::uint64_t seed, long effort) {
  const induction::Attempt attempt = induction::prove_in_full(claim, effort);
  if (attempt.flaw) ++counts_["proofs shown wrong"];
  if (attempt.arguments.empty()) return;
  const std::string file = certificate_text({claim.source, {}, attempt.arguments});
  const Verification verification = verify(parse_certificate(file, "generated.json"), "generated.json");
  if (!verification.accepted) RC_FAIL(verification.text + file);
  Claim proved = claim;
  proved.bounds.clear();
  for (const induction::Argument& argument : attempt.arguments) {
    for (const std::size_t bound : argument.bounds) proved.bounds.push_back(claim.bounds[bound]);
  }
  CheckOptions options;
  options.seed = seed;
  options.trials = kTrialsOfProved;
  options.restarts = kRestartsOfProved;
  options.proofs = false;
  options.jobs = 1;
  const ClaimResult result = check_claim(proved, options);
  ++counts_["full proofs held to trials"];
  if (result.refutation)
    require(false, "a trial violates what this proves:\n" + file, proved,
            result.refutation->simplest.instance);
  if (result.tally.trouble.find("no value") != std::string::npos)
    RC_FAIL("this proves what has no value:\n" + file);
}

void SelfChecks::examine_theorem(const Choices& choices, std::uint64_t seed) {
  try {
    compare_full_proof(claim_of(write_theorem(choices)), seed, induction::kEffortOfCheck);
  } catch (const InputError&) {
    ++counts_["theorems refused"];  // It calls project in a class that is not convex, say.
  }
}

void SelfChecks::examine(const Choices& choices, std::uint64_t seed) {
  const Problem problem(claim_of(write_claim(choices).text));
  ++counts_["claims"];
  const std::vector<Instance> cases = draw_cases(problem, seed);
  if (cases.empty()) {
    ++counts_["claims with no case"];
    return;
  }
  compare_rewrites(choices, problem, cases);
  compare_stages(problem.claim(), seed, kEffortOfLemma);
  if (seed % kClaimsForTheorem == 0) examine_theorem(choices, seed);
  if (seed % kClaimsForTheorem == 1) examine_system(choices, seed);
}

void SelfChecks::examine_system(const Choices& choices, std::uint64_t seed) {
  const Problem problem(claim_of(write_system(choices)));
  ++counts_["claims beyond one function"];
  for (const Instance& instance : draw_cases(problem, seed)) {
    const TrialResult trial = run_trial(problem, instance);
    require(trial.status != TrialResult::kRejected, trial.rejection.cause, problem.claim(), instance);
  }
  compare_stages(problem.claim(), seed, kEffortOfSystem);
}

void SelfChecks::compare_stages(const Claim& claim, std::uint64_t seed, long effort) {
  CheckOptions options;
  options.seed = seed;
  options.trials = kCases;
  options.restarts = 1;
  options.proofs = false;
  options.jobs = 1;
  const ClaimResult result = check_claim(claim, options);
  ++counts_["verdict: " + to_string(result.verdict())];
  if (result.refutation) {
    save(claim, result.refutation->simplest.instance);
    save(claim, result.refutation->worst.instance);
  }
  compare_proof(claim, seed);
  compare_full_proof(claim, seed, effort);
}

}  // namespace ratecheck::generated
