#include "explain/explanation.hpp"

#include <fmt/core.h>

#include "base/words.hpp"
#include "catalogue/catalogue.hpp"
#include "explain/step_table.hpp"
#include "plot/escape.hpp"
#include "rate/rate.hpp"
#include "text/utf8.hpp"

namespace ratecheck {
namespace {

// As a share of R: what the rounding errors of a stable method can add up to in a run.
constexpr double kRoundingDeparture = 1e-11;

// Indented, and broken at spaces.
std::string wrapped(std::string_view text) {
  constexpr std::size_t kWidth = 98;
  std::string lines;
  while (text.size() > kWidth && text.rfind(' ', kWidth) != std::string_view::npos) {
    const std::size_t space = text.rfind(' ', kWidth);
    lines += fmt::format("  {}\n", text.substr(0, space));
    text.remove_prefix(space + 1);
  }
  return lines + fmt::format("  {}\n", text);
}

std::string claim_text(const Claim& claim) {
  std::string text = claim.title == claim.id() ? "\nClaim\n" : "\nClaim: " + printable(claim.title) + "\n";
  for (const Expr& bound : claim.bounds) text += "  " + to_string(bound) + "\n";
  return claim.has_function() ? text + "  class: " + claim.function_class.title + "\n" : text;
}

std::string case_text(const Claim& claim, const Instance& instance) {
  constexpr std::size_t kMostLines = 40;
  const std::vector<std::string> lines = case_lines(claim, instance);
  std::string text;
  for (std::size_t i = 0; i < std::min(lines.size(), kMostLines); ++i)
    text += "  " + shorten(lines[i], 600) + "\n";
  return lines.size() > kMostLines ? text + fmt::format("  and {} more lines\n", lines.size() - kMostLines)
                                   : text;
}

std::string rate_line(const char* label, const std::vector<Term>& terms) {
  const Rate rate = classify_rate(terms, TermAccuracy::kExact);
  std::string text = fmt::format("  {:<10}{}", label, summary(rate));
  if (!rate.converges()) text += ": " + rate.reason;
  if (!rate.tests) return text + "\n";
  return text + fmt::format("\n{:12}ratio test {:.6g}, root test {:.6g}, log-log slope {:.3g}\n", "",
                            rate.tests->ratio, rate.tests->root, rate.tests->log_log_slope);
}

std::string rates_text(const Claim& claim, const Trajectory& trajectory, std::size_t bound) {
  const BoundSides sides(claim.bounds[bound]);
  std::vector<Term> observed;
  std::vector<Term> claimed;
  const std::vector<Trace::Row> rows = trajectory.rows_of(bound);
  for (const Trace::Row& row : rows) {
    if (certainly(less(row.smaller, Ball(0))) || certainly(less(row.larger, Ball(0)))) return "";
    observed.push_back({static_cast<double>(row.k), log_of(sides.measured(row))});
    claimed.push_back({static_cast<double>(row.k), log_of(sides.limit(row))});
  }
  if (observed.size() < 6 || sides.is_equality()) return "";
  const auto last_positive = std::find_if(
      rows.rbegin(), rows.rend(), [&](const Trace::Row& row) { return !contains_zero(sides.measured(row)); });
  if (last_positive != rows.rbegin())
    return fmt::format("\n  observed  no rate: {} is 0 from k = {} on\n", sides.measured_text(),
                       last_positive.base()->k) +
           rate_line("claimed", claimed);
  return "\n" + rate_line("observed", observed) + rate_line("claimed", claimed);
}

std::string counterexample_section(const Claim& claim, const std::string& title, const Trajectory& trajectory,
                                   std::size_t bound) {
  const Observation& first = *trajectory.result.first_violation;
  const Observation& worst = *trajectory.result.worst;
  return fmt::format(
      "\n{}\n{}\n{}{}\n  First violation at k = {}, with ratio {}. Largest ratio {}, at k = {}.\n{}", title,
      case_text(claim, trajectory.instance),
      claim.bounds.size() > 1 ? "  " + to_string(claim.bounds[bound]) + "\n" : "",
      step_table(claim, trajectory, bound), first.k, ratio_text(first.log_ratio), ratio_text(worst.log_ratio),
      worst.k, rates_text(claim, trajectory, bound));
}

std::string smallest_section(const Claim& claim, const Trajectory& trajectory) {
  const Observation& first = *trajectory.result.first_violation;
  const BoundSides sides(claim.bounds[first.bound]);
  std::string text = "\nSmallest counterexample found\n" + case_text(claim, trajectory.instance);
  for (const Trace::Row& row : trajectory.rows_of(first.bound)) {
    if (row.k != first.k) continue;
    text += wrapped(
        fmt::format("{} is {} against {}{}.",
                    (claim.first_step ? fmt::format("At k = {}, ", first.k) : "") + sides.measured_text(),
                    to_string(sides.measured(row), 6), to_string(sides.limit(row), 6),
                    std::isinf(first.log_ratio) ? "" : ": a ratio of " + ratio_text(first.log_ratio)));
  }
  return text;
}

std::string quadratics_text(const Problem& problem, const Diagnosis& diagnosis, std::uint64_t seed,
                            Workers& workers) {
  const Claim& claim = problem.claim();
  if (!claim.has_function()) return "";
  const std::string which = claim.function_class.is_composite() ? "quadratics f (with an h)" : "quadratics";
  std::optional<Witness> witness = diagnosis.quadratic;
  if (!witness) {
    const auto check = check_on_quadratics(problem, seed, workers);
    if (!check || check->trials + (check->counterexample ? 1 : 0) == 0) return "";
    if (!check->counterexample) {
      return wrapped(
          fmt::format("No failure was found on {}: it holds on {} trials and a search, with worst ratio {}.",
                      which, check->trials, ratio_text(check->log_ratio)));
    }
    witness = check->counterexample;
  }
  return wrapped(fmt::format("It fails on {} too: one with n = {} breaks it at k = {}.", which,
                             witness->instance.dimension, witness->at.k));
}

std::string repair_text(const Claim& claim, const Diagnosis& diagnosis, std::uint64_t seed,
                        Workers& workers) {
  const BoundSides sides(claim.bounds[diagnosis.bound]);
  std::string text;
  if (diagnosis.fault == Fault::kIdentity && !sides.compares_vectors()) {
    for (const Op relation : {Op::kLessEqual, Op::kGreaterEqual}) {
      const SideCheck check = check_one_way(claim, diagnosis.bound, relation, seed, workers);
      if (!check.counterexample && check.trials > 0)
        text += wrapped(fmt::format("With {} for == it holds on {} trials.",
                                    relation == Op::kLessEqual ? "<=" : ">=", check.trials));
    }
  }
  if (diagnosis.repair) text += "    " + diagnosis.repair->bound + "\n";
  for (const ClaimSource& source : claim.source.path.empty() ? catalogue() : std::vector<ClaimSource>()) {
    if (source.text.find(claim.id()) != std::string::npos &&
        std::ranges::count(load_claim(source).corrects, claim.id()) > 0)
      text += wrapped(fmt::format("The catalogue's correction: ratecheck show {}", source.id));
  }
  return text;
}

// The log of the largest distance between an iterate and its value in double, as a share of R.
double log_departure(const Trajectory& trajectory, const DoubleRun& in_double) {
  double largest = -HUGE_VAL;
  for (const auto& [k, point] : trajectory.trace.iterates) {
    const std::vector<double>& rounded = in_double.iterates.at(k);
    if (all_finite<double>(rounded))
      largest = std::max(largest, log_distance(point, convert_all<Ball>(rounded)));
  }
  const double radius = log_distance(trajectory.trace.iterates.at(0), minimiser_of(trajectory.instance));
  return std::isinf(radius) ? -HUGE_VAL : largest - radius;
}

std::string rounding_section(const Problem& problem, std::uint64_t seed, Workers& workers) {
  constexpr std::size_t kCases = 200;
  const Sampler sampler(problem);
  const auto traced = [&](std::size_t index) {
    const Case generated = generate_case(sampler, child_seed(seed, index));
    const auto* instance = std::get_if<Instance>(&generated.decoded);
    return instance != nullptr ? trace_case(problem, *instance) : std::nullopt;
  };
  std::vector<double> departures(kCases, -HUGE_VAL);
  workers.for_each(kCases, [&](std::size_t i) {
    if (const auto trajectory = traced(i); trajectory && trajectory->trace.iterates.size() > 1)
      departures[i] = log_departure(*trajectory, run_in_double(problem, trajectory->instance));
  });
  const auto most = std::ranges::max_element(departures);
  if (std::isinf(*most)) return "";
  std::string text =
      "\nFloating point\n" +
      wrapped(fmt::format(
          "On {} random cases, an iterate in double is at most {:.2g} R from the true one{}", kCases,
          std::exp(*most),
          *most < std::log(kRoundingDeparture) ? ", which is rounding level." : ". That is on this case:"));
  if (*most < std::log(kRoundingDeparture)) return text;
  const Trajectory farthest = *traced(static_cast<std::size_t>(most - departures.begin()));
  return text + "\n" + case_text(problem.claim(), farthest.instance) + "\n" +
         distance_table(farthest, run_in_double(problem, farthest.instance));
}

}  // namespace

Explanation explain_counterexamples(const Problem& problem, const std::vector<Trajectory>& counterexamples,
                                    std::uint64_t seed, Workers& workers, bool details) {
  constexpr std::size_t kClimbs = 32;  // enough to reach the cycle of the heavy ball
  const Claim& claim = problem.claim();
  const Trajectory& first = counterexamples.front();
  const Diagnosis diagnosis = diagnose(problem, counterexamples, {seed, kClimbs}, workers);
  std::string text = fmt::format("{} is false. {}\n", printable(claim.id()), headline(diagnosis.fault)) +
                     wrapped(reasons(claim, diagnosis)) + repair_text(claim, diagnosis, seed, workers) +
                     quadratics_text(problem, diagnosis, seed, workers) + smallest_section(claim, first);
  if (diagnosis.fault == Fault::kConvergence &&
      case_text(claim, *diagnosis.breakdown_case) != case_text(claim, first.instance))
    text += "\nA case that does not converge\n" + case_text(claim, *diagnosis.breakdown_case);
  if (details)
    text += claim_text(claim) +
            counterexample_section(claim, "Counterexample", first, first.result.first_violation->bound);
  for (const Trajectory& other : std::span(counterexamples).subspan(1)) {
    if (details && other.result.worst->log_ratio > first.result.worst->log_ratio)
      text += counterexample_section(claim, "Counterexample with the largest ratio", other,
                                     other.result.worst->bound);
  }
  text += "\nThe violations are rigorous. The diagnosis is an estimate from the cases seen.\n";
  return {text + (details ? "" : "--details shows each step.\n"), first};
}

Explanation explain_survivor(const Problem& problem, const ClaimResult& result, std::uint64_t seed,
                             Workers& workers, bool details) {
  const Claim& claim = problem.claim();
  const std::string covered = coverage_text(result);
  const std::string verdict = result.full_proof() != nullptr
                                  ? "proved for " + scope_of(claim, *result.full_proof()) + "."
                                  : verdict_text(result) + (covered.empty() ? "" : " (" + covered + ")") +
                                        ". Trials are evidence, not proof.";
  Explanation explanation{printable(claim.id()) + ": " + verdict + "\n" + (details ? claim_text(claim) : ""),
                          {}};
  std::string& text = explanation.text;
  if (result.worst() != nullptr) explanation.shown = trace_case(problem, result.worst()->instance);
  if (!explanation.shown) return explanation;
  const auto& [instance, at] = *result.worst();
  const DoubleRun in_double = run_in_double(problem, instance);
  text += fmt::format("\nWorst case: ratio {} at k = {}\n{}\n", ratio_text(at.log_ratio), at.k,
                      case_text(claim, instance));
  if (claim.bounds.size() > 1) text += "  " + to_string(claim.bounds[at.bound]) + "\n";
  if (!details)
    return {text + "--details shows each step, and what floating point makes of it.\n", explanation.shown};
  text += step_table(claim, *explanation.shown, at.bound, &in_double) +
          rates_text(claim, *explanation.shown, at.bound);
  if (claim.has_function() && !claim.is_span()) text += rounding_section(problem, seed, workers);
  return explanation;
}

}  // namespace ratecheck
