#include "check/result.hpp"

#include <fmt/core.h>

#include "base/deadline.hpp"
#include "base/words.hpp"

namespace ratecheck {
namespace {

std::string shell_word(const std::string& word) {
  const auto plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("-_./=+,:").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

std::string with_thousands(long count) {
  return count < 1000 ? std::to_string(count)
                      : fmt::format("{},{:03}", with_thousands(count / 1000), count % 1000);
}

}  // namespace

std::string to_string(Verdict verdict) {
  return verdict == Verdict::kHolds ? "holds" : verdict == Verdict::kRefuted ? "refuted" : "undecided";
}

Tally Tally::out_of_time() {
  Tally tally;
  tally.trouble = OutOfTime().what();
  tally.stopped = true;
  return tally;
}

void Tally::append(const Tally& later) {
  if (stopped) return;
  if (later.trials > 0) least_bits = trials == 0 ? later.least_bits : std::min(least_bits, later.least_bits);
  most_bits = std::max(most_bits, later.most_bits);
  last_decided_k = std::max(last_decided_k, later.last_decided_k);
  trials += later.trials;
  most_dimensions = std::max(most_dimensions, later.most_dimensions);
  complete += later.complete;
  shortened += later.shortened;
  attained += later.attained;
  exact += later.exact;
  discarded += later.discarded;
  ties += later.ties;
  for (const auto& [family, count] : later.families) families[family] += count;
  for (const auto& [key, count] : later.shortcuts) shortcuts[key] += count;
  if (later.worst && (!worst || later.worst->at.log_ratio > worst->at.log_ratio)) worst = later.worst;
  if (trouble.empty()) trouble = later.trouble;
  stopped = later.stopped;
}

const Witness* ClaimResult::worst() const {
  if (refutation) return &refutation->worst;
  const Witness* sampled = tally.worst ? &*tally.worst : nullptr;
  const Witness* climbed = follow_up && follow_up->best ? &*follow_up->best : nullptr;
  return climbed != nullptr && (sampled == nullptr || climbed->at.log_ratio > sampled->at.log_ratio)
             ? climbed
             : sampled;
}

bool ClaimResult::is_near_bound() const { return worst() != nullptr && ratecheck::is_near_bound(*worst()); }

std::string ClaimResult::why_undecided() const {
  if (refutation) return "";
  if (!tally.trouble.empty()) return tally.trouble;
  if (follow_up && !follow_up->trouble.empty()) return follow_up->trouble;
  if (tally.trials == 0) return "no trial was run";
  if (tally.complete == 0) return fmt::format("no trial was decided past k = {}", tally.last_decided_k);
  if (tally.ties > tally.trials)
    return "most inputs sit on a jump (an if, a floor or a kink) that no precision resolves";
  // Tightness is said of a class, not of one user's function or solver.
  if (claim->tight && !problem && claim->source.supplied.empty() && follow_up && !is_near_bound()) {
    return fmt::format("it is said to be tight, but the highest ratio found is {}, below {}",
                       ratio_text(worst() != nullptr ? worst()->at.log_ratio : -HUGE_VAL), kTightRatio);
  }
  return "";
}

Verdict ClaimResult::verdict() const {
  return refutation ? Verdict::kRefuted : why_undecided().empty() ? Verdict::kHolds : Verdict::kUndecided;
}

int RunResults::exit_code() const {
  int code = 0;
  for (const ClaimResult& result : claims) {
    // A shard that did not search has not had its chance to refute.
    const bool partial = !result.follow_up && !result.refutation && shard.count > 1;
    if (partial && result.tally.trouble.empty()) continue;
    if (result.verdict() == Verdict::kUndecided) {
      code = 3;
    } else if (result.verdict() != result.expected() && (result.refutation || shard.count == 1)) {
      return 1;
    }
  }
  return code;
}

std::string repeat_command(const RunResults& run, const ClaimResult& result) {
  const ClaimSource& source = result.claim->source;
  if (!source.supplied.empty())
    return fmt::format("# run the solver's own test with seed {} and {} trials", run.seed, run.trials);
  std::string command =
      fmt::format("ratecheck check {} --seed {} --trials {}",
                  shell_word(source.path.empty() ? source.id : source.path), run.seed, run.trials);
  if (run.restarts != SearchOptions().restarts) command += fmt::format(" --restarts {}", run.restarts);
  if (!run.proofs) command += " --no-proofs";
  // With a user's function the settings hold its constants, and the extra arguments those that were typed.
  for (const Setting& setting : result.problem ? std::vector<Setting>() : source.settings)
    command += " --set " + shell_word(setting.name + "=" + setting.value);
  for (const std::string& argument : run.extra_arguments) command += " " + shell_word(argument);
  return command;
}

std::string ratio_text(double log_ratio) {
  if (std::isinf(log_ratio)) return log_ratio > 0 ? "infinite" : "0";
  if (log_ratio == std::numeric_limits<double>::min()) return "1";  // a tie, which breaks a strict bound
  if (log_ratio != 0 && std::abs(log_ratio) < 1e-4)
    return fmt::format("1 {} {:.2g}", log_ratio > 0 ? '+' : '-', std::abs(log_ratio));
  if (std::abs(log_ratio) < 700) return fmt::format("{:.5g}", std::exp(log_ratio));
  const double digits = log_ratio / std::numbers::ln10 + 1e-9;  // so that no mantissa rounds up to 10
  return fmt::format("{:.2f}e{:+.0f}", std::pow(10.0, digits - std::floor(digits)), std::floor(digits));
}

std::vector<std::string> shortcut_notes(const ClaimResult& result) {
  std::vector<std::string> notes;
  if (result.refutation && result.refutation->simplest.at.clamped)
    notes.emplace_back(kShortcuts[Shortcut::kClamped].phrase);
  for (const Shortcut& shortcut : kShortcuts) {
    const auto found = result.tally.shortcuts.find(std::string(shortcut.key));
    if (result.verdict() == Verdict::kHolds && found != result.tally.shortcuts.end())
      notes.push_back(
          fmt::format("in {} trial{}, {}", found->second, found->second == 1 ? "" : "s", shortcut.phrase));
  }
  return notes;
}

const induction::Attempt* ClaimResult::full_proof() const {
  return follow_up && follow_up->full_proof && follow_up->full_proof->proved() ? &*follow_up->full_proof
                                                                               : nullptr;
}

std::string coverage_text(const ClaimResult& result) {
  if (result.verdict() != Verdict::kHolds) return "";
  const Tally& tally = result.tally;
  const Coverage further = result.follow_up ? result.follow_up->coverage : Coverage();
  std::vector<std::string> tried, searched, parts;
  if (tally.last_decided_k > 0) {
    tried.push_back("k <= " + with_thousands(tally.last_decided_k));
    if (tally.shortened > 0)
      tried.back() += fmt::format(" in {} of the trials", tally.trials - tally.shortened);
  }
  const auto dimension = static_cast<long>(tally.most_dimensions);
  if (dimension > 0) tried.push_back("n <= " + with_thousands(dimension));
  if (further.last_k > tally.last_decided_k) searched.push_back("k = " + with_thousands(further.last_k));
  if (further.dimension > dimension) searched.push_back("n = " + with_thousands(further.dimension));
  if (further.far_values) searched.emplace_back("constants of 1e-12..1e12");
  if (!tried.empty()) parts.push_back(join(tried, ", "));
  if (!searched.empty()) parts.push_back("searched to " + join(searched, ", "));
  return join(parts, "; ");
}

std::string proof_status(const ClaimResult& result) {
  if (result.verdict() != Verdict::kHolds) return "";
  const bool at_some_values =
      result.follow_up && result.follow_up->proof && !result.follow_up->proof->statements.empty();
  return std::string(result.full_proof() != nullptr ? kProvedInFull
                     : at_some_values               ? kProvedAtSomeValues
                                                    : kTrialsOnly);
}

std::string proof_totals(const RunResults& run) {
  const auto count = [&](std::string_view status) {
    return std::ranges::count(run.claims, status, proof_status);
  };
  if (count("") == std::ssize(run.claims)) return "";
  return fmt::format("Of those that hold: {} proved in full, {} proved at some values, {} on trials only.",
                     count(kProvedInFull), count(kProvedAtSomeValues), count(kTrialsOnly));
}

std::string verdict_text(const ClaimResult& result) {
  if (result.verdict() == Verdict::kUndecided) return "undecided: " + result.why_undecided();
  if (!result.refutation)
    return fmt::format("holds on {} trial{}", result.tally.trials, result.tally.trials == 1 ? "" : "s");
  const Witness& simplest = result.refutation->simplest;
  std::string text = "refuted";
  if (result.claim->first_step || simplest.at.k > 0) text += fmt::format(" at k = {}", simplest.at.k);
  if (simplest.instance.dimension > 0)
    text += fmt::format("{} n = {}", text == "refuted" ? " at" : ",", simplest.instance.dimension);
  return text;
}

}  // namespace ratecheck
