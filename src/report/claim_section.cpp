#include "report/claim_section.hpp"

#include <fmt/core.h>

#include "base/words.hpp"
#include "explain/diagnosis.hpp"
#include "numerics/decimals.hpp"
#include "report/claim_plots.hpp"
#include "report/full_proof.hpp"
#include "report/statement.hpp"
#include "text/utf8.hpp"
#include "threads/deadline.hpp"

namespace ratecheck {
namespace {

using markup::paragraph;
using markup::styled;

Markup entry_link(const ReportEntry& entry) {
  return markup::link(markup::code(entry.result->claim->id()), "#" + entry.anchor);
}

std::string trials_text(const Tally& tally) {
  std::vector<std::string> families;
  for (const auto& [family, count] : tally.families) {
    if (!family.empty()) families.push_back(fmt::format("{} {}", family, count));
  }
  std::string text =
      std::to_string(tally.trials) + (families.empty() ? "" : " (" + join(families, ", ") + ")");
  if (tally.attained > 0) text += fmt::format(". The bound was attained in {}", tally.attained);
  if (tally.discarded + tally.ties > 0)
    text += fmt::format(". {} further inputs were outside the hypotheses or on a jump, and do not count",
                        tally.discarded + tally.ties);
  return tally.trials == 0 ? "" : text;
}

std::string precision_text(const Tally& tally) {
  if (tally.trials == 0) return "";
  if (tally.exact == tally.trials) return "exact rationals";
  const std::string bits = tally.least_bits == tally.most_bits
                               ? std::to_string(tally.most_bits)
                               : fmt::format("{} to {}", tally.least_bits, tally.most_bits);
  return fmt::format("intervals of {} bits{}", bits,
                     tally.exact > 0 ? fmt::format("; {} in exact rationals", tally.exact) : "");
}

// A trial that finds a violation stops there, which is no loss.
std::string early_text(const ClaimResult& result) {
  const Tally& tally = result.tally;
  if (tally.ended_early() == 0 || result.refutation) return "";
  return fmt::format("{} trials ran out of precision before their last k; the largest k decided is {}",
                     tally.ended_early(), tally.last_decided_k);
}

std::string worst_text(const ClaimResult& result) {
  if (result.worst() == nullptr) return "";
  const Claim& claim = *result.claim;
  const auto& [instance, at] = *result.worst();
  std::string text = ratio_text(at.log_ratio);
  if (at.log_ratio == 0) text += claim.bounds[at.bound].op == Op::kEqual ? " (equal)" : " (attained)";
  if (claim.bounds.size() > 1) text += fmt::format(" in bound {}", at.bound + 1);
  if (claim.first_step || at.k > 0) text += fmt::format(" at k = {}", at.k);
  if (!instance.family.empty()) text += ", on " + instance.family;
  const std::string parameters = with_greek_letters(parameter_text(claim, instance));
  return parameters.empty() ? text : text + " with " + shorten(parameters, 300);
}

std::string search_text(const ClaimResult& result) {
  if (result.refutation)
    return result.refutation->found_by.empty() ? "" : "found by " + result.refutation->found_by;
  if (!result.follow_up || result.follow_up->candidates == 0) return "";
  return fmt::format("{} further candidates in double, with the best of them enclosed",
                     result.follow_up->candidates);
}

std::string problem_text(const std::optional<ProblemFacts>& facts) {
  if (!facts) return "";
  const auto outward = [](const std::array<double, 2>& ends) {
    return fmt::format("[{}, {}]", to_string(round_to_digits(Rational(ends[0]), 9, Rounding::kDown)),
                       to_string(round_to_digits(Rational(ends[1]), 9, Rounding::kUp)));
  };
  return fmt::format("one given function in place of the class, with n = {}, μ in {} and L in {}",
                     facts->dimension, outward(facts->strong_convexity), outward(facts->smoothness));
}

class ClaimSection {
 public:
  ClaimSection(const RunResults& run, const ReportEntry& entry)
      : run_(run), entry_(entry), result_(*entry.result), claim_(*result_.claim), problem_(claim_) {
    if (result_.follow_up && result_.follow_up->proof) proof_ = &*result_.follow_up->proof;
    within_deadline([&] {
      if (result_.worst() != nullptr) worst_ = retrace(problem_, *result_.worst());
      if (result_.refutation) simplest_ = retrace(problem_, result_.refutation->simplest);
    });
  }

  Markup whole(const LowerBounds& lower_bounds, Workers& workers) const {
    Markup body = markup::heading(3, claim_.title, entry_.anchor);
    body += paragraph(markup::code(claim_.id()) + " " + verdict_badge(result_), "byline");
    body += statements() + paragraph(claim_.note, "note") + diagnosis(workers) + counterexample();
    body += styled("div", "evidence", evidence()) + figures(lower_bounds);
    if (const induction::Attempt* full = result_.full_proof()) {
      const Deadline unlimited(HUGE_VAL);
      body += full_proof_section(claim_, *full);
    } else if (proof_ != nullptr) {
      body += sample_proof(*proof_);
    }
    return markup::element("article", filter_attributes(result_), body);
  }

 private:
  Markup statements() const {
    Markup as_stated = statement(claim_, entry_.method_anchor);
    if (entry_.corrections.empty()) return styled("div", "statement", as_stated);
    Markup pair =
        styled("div", "statement stated", paragraph(markup::strong("As stated"), "label") + as_stated);
    for (const ReportEntry* correction : entry_.corrections) {
      const Markup label = markup::strong("Corrected") + " in " + entry_link(*correction) + ", " +
                           verdict_badge(*correction->result);
      pair += styled(
          "div", "statement corrected",
          paragraph(label, "label") + statement(*correction->result->claim, correction->method_anchor));
    }
    return styled("div", "pair", pair);
  }

  // The probes run the claim's own method on its whole class, so they say nothing of a user's problem.
  Markup diagnosis(Workers& workers) const {
    if (!simplest_ || !worst_ || result_.problem || !claim_.source.supplied.empty()) return {};
    constexpr long kLongestDiagnosed = 2000;  // `explain` has the time for more
    if (worst_->instance.last_k > kLongestDiagnosed) return {};
    Diagnosis found;
    // Trials that are cut short do not throw, so a diagnosis that ends late may rest on too few.
    if (!within_deadline([&] {
          found = diagnose(problem_, {*simplest_, *worst_}, {run_.seed, 6}, workers);
        }) ||
        deadline_has_passed())
      return {};
    return paragraph(markup::strong(headline(found.fault)) + " " + with_math_signs(reasons(claim_, found)),
                     "diagnosis");
  }

  Markup counterexample() const {
    constexpr std::size_t kMostLines = 24;
    if (!result_.refutation) return {};
    const auto& [instance, at] = result_.refutation->simplest;
    std::string text = claim_.first_step || at.k > 0 ? fmt::format(" At k = {} the", at.k) : " The";
    text += " ratio is " + ratio_text(at.log_ratio);
    for (const Trace::Row& row : simplest_ ? simplest_->rows_of(at.bound) : std::vector<Trace::Row>()) {
      const BoundSides sides(claim_.bounds[at.bound]);
      if (row.k == at.k)
        text +=
            fmt::format(": {} against {}", to_string(sides.measured(row), 6), to_string(sides.limit(row), 6));
    }
    Markup lead = markup::strong("Smallest counterexample found.") + (text + ".");
    if (!entry_.counterexample_path.empty())
      lead += " Saved as " +
              markup::link(markup::code(entry_.counterexample_path), entry_.counterexample_path) + ".";
    std::vector<std::string> lines = case_lines(claim_, instance);
    if (lines.size() > kMostLines) {
      lines.resize(kMostLines);
      lines.emplace_back("…");
    }
    for (std::string& line : lines) line = shorten(line, 240);
    return paragraph(lead) + (lines.empty() ? Markup() : markup::code_block(lines));
  }

  Markup proof_text() const {
    if (const induction::Attempt* full = result_.full_proof())
      return markup::strong("proved") + (" for " + with_math_signs(scope_of(claim_, *full)));
    return proof_ != nullptr ? proof_statements(*proof_) : Markup();
  }

  Markup evidence() const {
    std::vector<Markup> repaired;
    for (const ReportEntry* misstatement : entry_.misstatements)
      repaired.push_back(entry_link(*misstatement));
    const Tally& tally = result_.tally;
    return markup::facts(
        {{"Undecided", result_.why_undecided()},
         {"Source", claim_.citation},
         {"Corrects", markup::separated(repaired, ", ")},
         {"Problem", problem_text(result_.problem)},
         {"Proof", proof_text()},
         {"No full proof",
          result_.follow_up && result_.follow_up->full_proof ? result_.follow_up->full_proof->obstacle : ""},
         {"Worst ratio", worst_text(result_)},
         {"Trials", trials_text(tally)},
         {"Covered", with_math_signs(coverage_text(result_))},
         {"Precision", precision_text(tally)},
         {"Rests on", join(shortcut_notes(result_), "; ")},
         {"Ended early", early_text(result_)},
         {"Search", search_text(result_)},
         {"Raced", result_.follow_up ? join(result_.follow_up->raced, ", ") : ""},
         {"Repeat", markup::code(repeat_command(run_, result_))}});
  }

  Markup figures(const LowerBounds& lower_bounds) const {
    Markup all;
    const auto add = [&](const char* ending, const std::optional<Plot>& plot) {
      if (plot) all += markup::figure(entry_.anchor + ending, *plot);
    };
    within_deadline([&] {
      if (simplest_) add(".function", function_plot(claim_, *simplest_, result_.refutation->simplest.at.k));
      if (worst_) add("", trajectory_plot(problem_, *worst_, result_.worst()->at));
      if (proof_ != nullptr) add(".proof", proof_plot(result_.claim, *proof_, lower_bounds));
    });
    return all.empty() ? all : styled("div", "figures", all);
  }

  const RunResults& run_;
  const ReportEntry& entry_;
  const ClaimResult& result_;
  const Claim& claim_;
  Problem problem_;
  const Proof* proof_ = nullptr;
  std::optional<Trajectory> worst_;
  std::optional<Trajectory> simplest_;
};

}  // namespace

Markup claim_section(const RunResults& run, const ReportEntry& entry, const LowerBounds& lower_bounds,
                     Workers& workers) {
  // Plots and diagnoses run the claim again. They get what is left of its time, and at least a moment.
  constexpr double kLeastSeconds = 0.3;
  const Deadline deadline(std::max(entry.result->seconds_left, kLeastSeconds));
  return ClaimSection(run, entry).whole(lower_bounds, workers);
}

Markup verdict_badge(const ClaimResult& result) {
  const Verdict verdict = result.verdict();
  const std::string text = verdict == Verdict::kUndecided
                               ? "? undecided"
                               : (verdict == Verdict::kHolds ? "✓ " : "✗ ") + verdict_text(result);
  Markup badge = styled("span", "badge " + to_string(verdict), text);
  if (verdict == Verdict::kRefuted && result.claim->expect_refuted)
    return badge + " " + styled("span", "title", "as expected");
  if (verdict == result.expected() || verdict == Verdict::kUndecided) return badge;
  return badge + " " + styled("span", "badge surprise", markup::strong("not as expected"));
}

std::string filter_attributes(const ClaimResult& result) {
  return markup::attribute("data-verdict", to_string(result.verdict())) +
         markup::attribute("data-class", class_name(*result.claim)) +
         markup::attribute("data-words", result.claim->id() + " " + result.claim->title);
}

}  // namespace ratecheck
