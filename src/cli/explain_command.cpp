#include <fmt/core.h>

#include "base/words.hpp"
#include "check/check.hpp"
#include "cli/claim_arguments.hpp"
#include "cli/commands.hpp"
#include "explain/explanation.hpp"
#include "explain/step_table.hpp"
#include "io/output_files.hpp"
#include "saved/counterexample.hpp"

namespace ratecheck {
namespace {

struct ExplainArguments {
  std::string subject;
  std::vector<std::string> settings;
  std::uint64_t seed = CheckOptions().seed;
  std::string csv_file;
  bool details = false;
};

void show_explanation(const Problem& problem, const Explanation& explanation, const std::string& csv_file) {
  if (!csv_file.empty() && !explanation.shown)
    throw InputError("--csv: no case of this claim could be run to its end");
  if (csv_file == "-") return fmt::print("{}", trajectory_csv(problem, *explanation.shown));
  if (!csv_file.empty()) write_atomically(csv_file, trajectory_csv(problem, *explanation.shown));
  fmt::print("{}", explanation.text);
}

void add_if_violated(const Problem& problem, const Instance& instance,
                     std::vector<Trajectory>& counterexamples) {
  if (auto trajectory = trace_case(problem, instance); trajectory && trajectory->is_violated())
    counterexamples.push_back(std::move(*trajectory));
}

[[noreturn]] void refuse_long_trace(const std::string& subject) {
  throw InputError(fmt::format(
      "{}: the counterexample's run is too long to keep every step; shorten it with --set k=1..N", subject));
}

Claim saved_claim_with(ClaimSource source, const ExplainArguments& arguments) {
  for (const std::string& setting : arguments.settings) source.settings.push_back(parse_setting(setting));
  Claim claim = load_saved_claim(source, arguments.subject);
  if (!claim.unknown_settings.empty())
    throw InputError(
        fmt::format("--set {0}: '{0}' is not a name in {1}", claim.unknown_settings[0].name, claim.id()));
  return claim;
}

ExitCode explain_saved(const ExplainArguments& arguments) {
  const Counterexample saved = read_counterexample(arguments.subject);
  const Problem problem(saved_claim_with(saved.claim, arguments));
  std::vector<Trajectory> counterexamples;
  add_if_violated(problem, saved.instance, counterexamples);
  if (counterexamples.empty()) {
    const TrialResult trial = run_trial(problem, saved.instance);
    if (trial.status == TrialResult::kViolated) refuse_long_trace(arguments.subject);
    fmt::print(stderr, "{}: not a counterexample to {}: {}\n", arguments.subject, problem.claim().id(),
               trial.status == TrialResult::kRejected ? trial.rejection.cause
                                                      : "it shows no violation of the bound");
    return kFailure;
  }
  std::error_code ignored;
  if (const auto worst = worst_case_path(arguments.subject); std::filesystem::exists(worst, ignored)) {
    try {
      add_if_violated(problem, read_counterexample(worst).instance, counterexamples);
    } catch (const InputError& error) {
      fmt::print(stderr, "ratecheck: warning: leaving out the worst counterexample: {}\n", error.what());
    }
  }
  Workers workers(0);
  show_explanation(
      problem, explain_counterexamples(problem, counterexamples, arguments.seed, workers, arguments.details),
      arguments.csv_file);
  return kSuccess;
}

ExitCode explain_claim(const ExplainArguments& arguments) {
  const Problem problem(load_one_claim(arguments.subject, arguments.settings));
  CheckOptions options;
  options.seed = arguments.seed;
  const ClaimResult result = check_claim(problem.claim(), options);
  Workers workers(0);
  if (!result.refutation) {
    show_explanation(problem, explain_survivor(problem, result, arguments.seed, workers, arguments.details),
                     arguments.csv_file);
    return result.verdict() == Verdict::kUndecided ? kUndecided : kSuccess;
  }
  std::vector<Trajectory> counterexamples;
  add_if_violated(problem, result.refutation->simplest.instance, counterexamples);
  add_if_violated(problem, result.refutation->worst.instance, counterexamples);
  if (counterexamples.empty()) refuse_long_trace(arguments.subject);
  show_explanation(
      problem, explain_counterexamples(problem, counterexamples, arguments.seed, workers, arguments.details),
      arguments.csv_file);
  return kSuccess;
}

}  // namespace

Command explain_command() {
  const auto arguments = std::make_shared<ExplainArguments>();
  return {
      "explain",
      "Show why a claim fails, and what would be true",
      "For a claim that holds, --details sets the run in double beside the exact one. Exit codes: 0 "
      "explained; 1 "
      "the "
      "file is not a counterexample; 3 the claim is undecided; 2 bad input.",
      {{"FILE|ID", "", "A saved counterexample (.json), a claim file or a built-in id", &arguments->subject,
        true},
       {"--set", "NAME=VALUE", "Replace or add a line of [params]; may be repeated", &arguments->settings},
       {"--seed", "N", fmt::format("The results depend on this alone (default {})", arguments->seed),
        &arguments->seed},
       {"--details", "", "Also show each step, the observed rates, and the run in floating point",
        &arguments->details},
       {"--csv", "FILE", "Write the whole trajectory as CSV; - is standard output", &arguments->csv_file}},
      [arguments] {
        return lower_case(arguments->subject).ends_with(".json") ? explain_saved(*arguments)
                                                                 : explain_claim(*arguments);
      }};
}

}  // namespace ratecheck
