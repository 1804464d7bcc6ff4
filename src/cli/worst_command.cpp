#include <fmt/core.h>

#include "base/words.hpp"
#include "check/proof_plan.hpp"
#include "cli/claim_arguments.hpp"
#include "cli/commands.hpp"
#include "io/output_files.hpp"
#include "numerics/decimals.hpp"
#include "saved/counterexample.hpp"
#include "saved/json.hpp"
#include "threads/deadline.hpp"
#include "worst/reading.hpp"
#include "worst/searched.hpp"

namespace ratecheck {
namespace {

struct WorstArguments {
  std::string claim;
  std::vector<std::string> settings;
  std::string bound, certificate, counterexample, json;
  std::optional<std::uint64_t> time_limit;
};

// Decimal strings, rounded outward.
struct Ends {
  std::string lower;
  std::string upper;

  Ends(const Rational& low, const std::optional<Rational>& high)
      : lower(to_string(round_to_digits(low, 10, Rounding::kDown))),
        upper(high ? to_string(round_to_digits(*high, 10, Rounding::kUp)) : "inf") {}

  std::string text() const { return fmt::format("[{}, {}]", lower, upper); }
  Json json() const { return {{"lower", lower}, {"upper", upper}}; }
};

// The worst value of the smaller side, where the larger is a known number.
std::optional<Ends> smaller_side(const WorstCase& worst) {
  const std::optional<ClaimedValue> claimed = claimed_value(worst.estimation);
  if (!claimed || !certainly(less(Real(0), claimed->value))) return std::nullopt;
  const auto times = [&](const Rational& ratio, Rounding side) {
    return to_rational(claimed->value * ratio, side);
  };
  const std::optional<Rational> upper = worst.upper();
  return Ends(times(worst.lower(), Rounding::kDown).value_or(0),
              upper ? times(*upper, Rounding::kUp) : std::nullopt);
}

std::string case_noun(const Claim& claim) {
  return claim.is_system() ? "problem" : claim.has_function() ? "function" : "case";
}

std::string conclusion(const WorstCase& worst) {
  if (worst.violation)
    return fmt::format("The bound is false: a {} in dimension {} violates it.",
                       case_noun(worst.estimation.claim()), worst.violation->instance.dimension);
  if (worst.proofs.empty()) return "No violation was found, and no proof either.";
  const Shown shown(worst.proofs);
  if (shown.proves_bound()) return "The bound is proved at these values.";
  if (shown.slack != 0)
    return "Proved only with a slack: " + certified_inequality(worst.estimation, 1, shown.slack) + ".";
  return fmt::format("The bound is proved at these values only up to the factor {}.",
                     Ends(0, shown.factor).upper);
}

std::string worst_text(const WorstCase& worst) {
  const pep::EstimationProblem& estimation = worst.estimation;
  const Claim& claim = estimation.claim();
  std::vector<std::string> scope;
  for (const Setting& setting : claim.source.settings) scope.push_back(setting.name + " = " + setting.value);
  scope.insert(scope.end(), estimation.normalised.begin(), estimation.normalised.end());
  std::string text =
      fmt::format("{}: {}\n  over {}{}{}\n", claim.id(), to_string(claim.bounds[0]),
                  claim.has_function() ? "the class " + claim.function_class.name : "all points",
                  scope.empty() ? "" : ", at ", join(scope, ", "));
  const auto line = [&](std::string_view label, const std::string& content) {
    text += fmt::format("  {:<18}{}\n", label, content);
  };
  line("worst ratio",
       Ends(worst.lower(), worst.upper()).text() + (estimation.from_minimum ? " with f_star = 0" : ""));
  if (const auto ends = smaller_side(worst))
    line(claim.bounds[0].op == Op::kLessEqual ? "worst left side" : "worst right side",
         ends->text() + (claimed_value(estimation).value().per_gap ? " with Delta = 1" : ""));
  std::size_t count = 0;
  for (const pep::Combination& proof : worst.proofs) count += proof.weights.size();
  line("upper end", worst.upper() ? fmt::format("a verified certificate with {} multipliers", count)
                    : worst.unbounded && worst.violation ? "none: the program appears to be unbounded"
                                                         : "none was certified");
  line("lower end", worst.highest
                        ? fmt::format("{} in dimension {}",
                                      claim.has_function() ? "a " + case_noun(claim) + " of the class"
                                                           : "a choice of points",
                                      worst.highest->instance.dimension)
                        : "no function with a positive ratio was built");
  if (worst.highest && worst.highest->instance.dimension == 1) {
    const std::vector<std::string> lines = case_lines(claim, worst.highest->instance);
    constexpr std::size_t kShortFormula = 12;
    for (std::size_t i = 1; i < lines.size() && lines.size() <= kShortFormula; ++i) line("", lines[i]);
  }
  if (const std::string cause = why_relaxed(estimation); !cause.empty())
    text += fmt::format("  The program is a relaxation: {}.\n", cause);
  return text + "  " + conclusion(worst) + "\n";
}

// The ratio of a claim is the largest of its bounds'.
Json worst_json(const std::vector<WorstCase>& cases) {
  Rational lower = cases[0].lower();
  std::optional<Rational> upper = cases[0].upper();
  Json bounds = Json::array();
  for (const WorstCase& worst : cases) {
    const std::optional<Rational> bound_upper = worst.upper();
    lower = std::max(lower, worst.lower());
    upper = upper && bound_upper ? std::max(upper, bound_upper) : std::nullopt;
    const auto side = smaller_side(worst);
    bounds.push_back({{"bound", worst.estimation.bound + 1},
                      {"k", worst.estimation.k},
                      {"ratio", Ends(worst.lower(), bound_upper).json()},
                      {"value", side ? side->json() : Json()},
                      {"dimension", worst.highest ? Json(worst.highest->instance.dimension) : Json()},
                      {"proved", bound_upper && *bound_upper <= 1},
                      {"refuted", worst.violation.has_value()},
                      {"relaxation", !why_relaxed(worst.estimation).empty()}});
  }
  return {{"format", 1},
          {"id", cases[0].estimation.claim().id()},
          {"ratio", Ends(lower, upper).json()},
          {"bounds", bounds}};
}

// Nobody should be asked for the values of open parameters, only to hear that the claim is not eligible.
void require_eligible_somewhere(const Claim& claim, std::size_t bound) {
  try {
    const ProofPlan plan = plan_proofs(claim, 1);
    if (!plan.chosen.empty() || plan.first != plan.last)
      pep::make_estimation_problem(plan.at(std::min(plan.first + 1, plan.last)), bound);
  } catch (const InputError&) {
    return;  // These values are no case of the claim; the user's may be.
  }
}

std::vector<WorstCase> enclose_bounds(const Claim& claim, const std::string& only) {
  std::vector<WorstCase> cases;
  for (std::size_t bound = 0; bound < claim.bounds.size(); ++bound) {
    if (!only.empty() && only != std::to_string(bound + 1)) continue;
    try {
      pep::require_eligible(claim);
      require_eligible_somewhere(claim, bound);
      WorstCase& worst = cases.emplace_back(worst_case(claim, bound));
      if (claim.has_function() &&
          (!worst.is_sharp() || (worst.violation && worst.violation->instance.dimension > 1)))
        within_deadline([&] { raise_by_search(worst); });
    } catch (const pep::Ineligible& reason) {
      const bool several = claim.bounds.size() > 1;
      throw InputError(
          fmt::format("{}{} is not eligible for a worst-case program: {}; {}'ratecheck check' still tries it "
                      "on functions",
                      several ? fmt::format("bound {} of ", bound + 1) : "", claim.id(), reason.what(),
                      several ? "--bound picks one bound, and " : ""));
    }
  }
  if (cases.empty())
    throw InputError(fmt::format("--bound takes a number from 1 to {}, not '{}'", claim.bounds.size(), only));
  return cases;
}

void add_worst_files(const WorstArguments& arguments, const Claim& claim, const std::vector<WorstCase>& cases,
                     OutputFiles& files) {
  Certificate certificate{claim.source, {}};
  const WorstCase* refuted = nullptr;
  for (const WorstCase& worst : cases) {
    if (!worst.proofs.empty()) certificate.bounds.push_back(certified_bound(worst.estimation, worst.proofs));
    if (worst.violation && refuted == nullptr) refuted = &worst;
  }
  const auto skip = [](const std::string& file, std::string_view why) {
    fmt::print(stderr, "ratecheck: warning: {} was not written: {}\n", file, why);
  };
  if (!arguments.certificate.empty()) {
    if (certificate.bounds.empty()) skip(arguments.certificate, "nothing was certified");
    if (!certificate.bounds.empty()) files.add(arguments.certificate, certificate_text(certificate));
  }
  if (arguments.counterexample.empty()) return;
  if (refuted == nullptr) return skip(arguments.counterexample, "no violation was found");
  files.add(arguments.counterexample,
            counterexample_text({claim.source, refuted->violation.value().instance, refuted->estimation.k}));
}

ExitCode run_worst(const WorstArguments& arguments) {
  const Claim claim = load_one_claim(arguments.claim, arguments.settings);
  const Deadline deadline(arguments.time_limit ? static_cast<double>(*arguments.time_limit) : HUGE_VAL);
  std::vector<WorstCase> cases;
  if (!within_deadline([&] { cases = enclose_bounds(claim, arguments.bound); })) {
    fmt::print(stderr, "{}: {}\n", claim.id(), OutOfTime().what());
    return kUndecided;
  }
  OutputFiles files;
  add_worst_files(arguments, claim, cases, files);
  const std::string json = write_json(worst_json(cases));
  if (!arguments.json.empty() && arguments.json != "-") files.add(arguments.json, json);
  files.commit();
  if (arguments.json == "-") fmt::print("{}", json);
  for (const WorstCase& worst : cases) {
    if (arguments.json != "-") fmt::print("{}", worst_text(worst));
  }
  return std::ranges::all_of(cases, [](const WorstCase& worst) { return worst.upper().has_value(); })
             ? kSuccess
             : kUndecided;
}

}  // namespace

Command worst_command() {
  const auto arguments = std::make_shared<WorstArguments>();
  return {
      "worst",
      "Enclose the worst ratio of a claim over its whole class",
      "L, G, D and R are 1 unless the claim or --set fixes them; k and every other parameter need a value.\n"
      "Exit codes: 0 the ratio is enclosed; 2 bad input, or the claim is not eligible; 3 no finite upper "
      "end was certified.",
      {{"CLAIM", "", "A claim file, or the id of a built-in claim", &arguments->claim, true},
       {"--set", "NAME=VALUE", "Fix a parameter, such as k=10", &arguments->settings},
       {"--bound", "I", "Take only this bound of the claim, counting from 1", &arguments->bound},
       {"--certificate", "FILE", "Save the proof of the upper end, for 'ratecheck verify'",
        &arguments->certificate},
       {"--counterexample", "FILE", "Save a function that violates the claim, for 'ratecheck replay'",
        &arguments->counterexample},
       {"--time-limit", "SECONDS", "Give up after this, with exit code 3 (default: never)",
        &arguments->time_limit},
       {"--json", "FILE", "Write the enclosure as JSON; - is standard output", &arguments->json}},
      [arguments] { return run_worst(*arguments); }};
}

}  // namespace ratecheck
