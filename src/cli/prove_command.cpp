#include <fmt/core.h>

#include "base/words.hpp"
#include "check/check.hpp"
#include "cli/claim_arguments.hpp"
#include "cli/commands.hpp"
#include "io/output_files.hpp"
#include "prover/written_proof.hpp"
#include "report/full_proof.hpp"
#include "saved/json.hpp"
#include "threads/deadline.hpp"
#include "worst/certificate_file.hpp"

namespace ratecheck {
namespace {

struct ProveArguments {
  std::string claim;
  std::vector<std::string> settings;
  std::string certificate, json, latex;
  bool steps = false;
  std::optional<std::uint64_t> time_limit;
};

// A short run of `check`, to tell a false claim from a true one that lacks a proof.
std::optional<ClaimResult> refutation_of(const Claim& claim) {
  constexpr std::size_t kTrials = 40;
  constexpr double kSeconds = 1.5;
  CheckOptions options;
  options.trials = kTrials;
  options.full_proofs = false;
  options.time_limit = std::min(kSeconds, Deadline::seconds_left());
  ClaimResult result = check_claim(claim, options);
  return result.refutation ? std::optional(std::move(result)) : std::nullopt;
}

std::vector<std::string> invariants_of(const induction::Attempt& attempt) {
  std::vector<std::string> all;
  for (const induction::Argument& argument : attempt.arguments) {
    for (const std::string& invariant : argument.invariants) {
      if (std::ranges::count(all, invariant) == 0) all.push_back(invariant);
    }
  }
  return all;
}

std::string steps_text(const Claim& claim, const induction::Attempt& attempt) {
  std::string text;
  for (const induction::Argument& argument : attempt.arguments) {
    for (const auto& [heading, words, formula, weighted] : induction::written_proof(claim, argument)) {
      if (!heading.empty()) text += fmt::format("\n{}. ", heading);
      text += fmt::format("{}\n", words);
      if (!formula.empty()) text += fmt::format("    {}\n", formula);
      for (const auto& [weight, inequality] : weighted)
        text += fmt::format("    {}  times  {}\n", weight, inequality);
    }
  }
  return text;
}

std::string proved_text(const Claim& claim, const induction::Attempt& attempt) {
  std::string text = fmt::format("{}: proved for {}\n", printable(claim.id()), scope_of(claim, attempt));
  const std::vector<std::string> invariants = invariants_of(attempt);
  if (!claim.invariants.empty() || invariants.empty()) return text;
  if (invariants.size() == 1)
    return text + "The invariant found, to paste into the claim:\n  invariant = \"" + invariants[0] + "\"\n";
  return text + "The invariants found, to paste into the claim:\n  invariant = [\n    \"" +
         join(invariants, "\",\n    \"") + "\",\n  ]\n";
}

std::string unproved_text(const Claim& claim, const induction::Attempt& attempt,
                          const std::optional<ClaimResult>& refuted) {
  const std::string id = printable(claim.id());
  std::string text = refuted ? fmt::format("{}: the claim is false: {}. 'ratecheck explain' shows why.\n", id,
                                           verdict_text(*refuted))
                     : attempt.flaw ? id + ": the theorem may be true, but this proof of it is wrong.\n"
                                    : fmt::format("{}: not proved, and not shown false: {}.\n", id,
                                                  printable(attempt.obstacle));
  for (const induction::Argument& argument : attempt.arguments) {
    for (const std::size_t bound : argument.bounds)
      text += fmt::format("Bound {} is proved for {}.\n", bound + 1, scope_of(claim, argument));
  }
  if (!attempt.flaw) return text;
  text += fmt::format(
      "The {} is false for\n  {}\n{}:\n", name_of(attempt.flaw->stage), attempt.flaw->comparison,
      attempt.flaw->stage == induction::Stage::kBase ? "In this case" : "This state meets every invariant");
  for (const std::string& line : attempt.flaw->lines) text += "  " + line + "\n";
  return text;
}

void add_proof_files(const ProveArguments& arguments, const Claim& claim, const induction::Attempt& attempt,
                     OutputFiles& files) {
  for (const std::string* file : {&arguments.certificate, &arguments.latex}) {
    if (file->empty()) continue;
    if (!attempt.proved()) {
      fmt::print(stderr, "ratecheck: warning: {} was not written: the claim is not proved\n", *file);
    } else {
      files.add(*file, file == &arguments.latex ? full_proof_latex(claim, attempt)
                                                : certificate_text({claim.source, {}, attempt.arguments}));
    }
  }
}

ExitCode run_prove(const ProveArguments& arguments) {
  const Claim claim = load_one_claim(arguments.claim, arguments.settings);
  induction::Attempt attempt{{}, OutOfTime().what()};
  std::optional<ClaimResult> refuted;
  within_deadline([&] {
    const Deadline deadline(arguments.time_limit ? static_cast<double>(*arguments.time_limit) : HUGE_VAL);
    // A claim that has no case, or cannot be run, is bad input here as it is in `check`.
    const Problem problem(claim);
    const Sampler sampler(problem);
    attempt = induction::prove_in_full(claim, induction::kEffortOfProve);
    if (!attempt.proved()) refuted = refutation_of(claim);
  });
  const std::string json = write_json({{"format", 1},
                                       {"proved", attempt.proved()},
                                       {"scope", attempt.proved() ? Json(scope_of(claim, attempt)) : Json()},
                                       {"failed", attempt.flaw ? Json(name_of(attempt.flaw->stage)) : Json()},
                                       {"id", claim.id()},
                                       {"refuted", refuted.has_value()},
                                       {"invariants", invariants_of(attempt)},
                                       {"obstacle", attempt.proved() ? Json() : Json(attempt.obstacle)}});
  OutputFiles files;
  add_proof_files(arguments, claim, attempt, files);
  if (!arguments.json.empty() && arguments.json != "-") files.add(arguments.json, json);
  files.commit();
  fmt::print("{}", arguments.json == "-" ? json
                   : !attempt.proved()
                       ? unproved_text(claim, attempt, refuted)
                       : proved_text(claim, attempt) + (arguments.steps ? steps_text(claim, attempt) : ""));
  return attempt.proved() ? kSuccess : refuted || attempt.flaw ? kFailure : kUndecided;
}

}  // namespace

Command prove_command() {
  const auto arguments = std::make_shared<ProveArguments>();
  return {"prove",
          "Prove a claim for every k and every parameter",
          "Checks the claim's 'invariant' by induction, or looks for one if it has none.\n"
          "Exit codes: 0 proved; 1 the claim, or a part of its proof, is false; 2 bad input; 3 neither was "
          "shown.",
          {{"CLAIM", "", "A claim file, or the id of a built-in claim", &arguments->claim, true},
           {"--set", "NAME=VALUE", "Fix or restrict a parameter, such as kappa=10", &arguments->settings},
           {"--steps", "", "Print the proof: its weighted inequalities and squares", &arguments->steps},
           {"--certificate", "FILE", "Save the proof, for 'ratecheck verify'", &arguments->certificate},
           {"--latex", "FILE", "Write the theorem and its proof as a LaTeX document", &arguments->latex},
           {"--time-limit", "SECONDS", "Give up after this, with exit code 3", &arguments->time_limit},
           {"--json", "FILE", "Write the outcome as JSON; - is standard output", &arguments->json}},
          [arguments] { return run_prove(*arguments); }};
}

}  // namespace ratecheck
