#include <fmt/core.h>

#include "check/result.hpp"
#include "claim/statement.hpp"
#include "cli/commands.hpp"
#include "saved/counterexample.hpp"

namespace ratecheck {
namespace {

std::string why_not_violated(const TrialResult& trial) {
  switch (trial.status) {
    case TrialResult::kRejected: return trial.rejection.cause;
    case TrialResult::kAssumedAway: return "it does not meet the claim's assumptions";
    case TrialResult::kUndefined:
      return fmt::format("at k = {} a side of the bound has no value", trial.trouble_k);
    case TrialResult::kHolds:
      return fmt::format("it does not violate the bound up to k = {}; its highest ratio is {}, at k = {}",
                         trial.last_decided_k, ratio_text(trial.worst->log_ratio), trial.worst->k);
    default: return fmt::format("{} bits do not show a violation at k = {}", trial.bits, trial.trouble_k);
  }
}

void print_statement(const Claim& claim, std::optional<std::size_t> violated) {
  fmt::print("{}", hypotheses_text(claim));
  for (std::size_t index = 0; index < claim.bounds.size(); ++index) {
    fmt::print("  {:<12}{}{}\n", fmt::format("bound {}", index + 1), to_string(claim.bounds[index]),
               index == violated && claim.bounds.size() > 1 ? "  (violated)" : "");
  }
}

// A solver's iterates may miss at earlier steps by rounding alone, which the saved step has ruled out.
Observation step_to_report(const Problem& problem, const Counterexample& saved, const Observation& first) {
  if (saved.instance.supplied.empty() || saved.k <= first.k) return first;
  Trace trace;
  const TrialResult trial = run_trial(problem, saved.instance, {saved.k, false, &trace});
  for (const Trace::Row& row : trace.rows) {
    if (row.k == saved.k && row.finding == Finding::kViolated)
      return {row.log_ratio, row.k, row.bound, trial.shortcuts[Shortcut::kClamped]};
  }
  return first;
}

ExitCode replay(const std::string& file) {
  const Counterexample saved = read_counterexample(file);
  const Problem problem(load_saved_claim(saved.claim, file));
  const Claim& claim = problem.claim();
  if (!claim.unknown_settings.empty())
    throw InputError(fmt::format("{}: it sets '{}', which is not a name in its claim", file,
                                 claim.unknown_settings[0].name));
  TrialOptions options;
  options.stop_at_violation = true;
  const TrialResult trial = run_trial(problem, saved.instance, options);
  if (trial.status != TrialResult::kViolated) {
    fmt::print("{}: rejected as a counterexample to {}: {}\n", file, claim.id(), why_not_violated(trial));
    print_statement(claim, std::nullopt);
    return kFailure;
  }
  const Observation first = step_to_report(problem, saved, *trial.first_violation);
  const bool supplied = !saved.instance.supplied.empty();
  fmt::print("{}: {} {}{} at k = {}, with ratio {}\n", file,
             supplied ? "the supplied iterates violate the bound of" : "still violates", claim.id(),
             has_altered_method(claim) ? ", with an altered method," : "", first.k,
             ratio_text(first.log_ratio));
  print_statement(claim, first.bound);
  if (const std::string values = parameter_text(claim, saved.instance); !values.empty())
    fmt::print("  {:<12}{}\n", "at", values);
  if (claim.has_function())
    fmt::print("  {} {}, in dimension {}.\n",
               claim.is_system() ? "The problem has" : "The function is in the class",
               claim.function_class.name, saved.instance.dimension);
  if (supplied)
    fmt::print("  The iterates were supplied with the file. This refutes them, not the claim's method.\n");
  if (first.clamped) fmt::print("  It rests on this: {}.\n", kShortcuts[Shortcut::kClamped].phrase);
  return kSuccess;
}

}  // namespace

Command replay_command() {
  const auto file = std::make_shared<std::string>();
  return {
      "replay",
      "Recheck a saved counterexample from that file alone",
      "Exit codes: 0 it is in the class and still violates its claim; 1 it does not; 2 bad input.",
      {{"FILE", "", "A file from the counterexamples folder of 'ratecheck check --out'", file.get(), true}},
      [file] { return replay(*file); }};
}

}  // namespace ratecheck
