#include "api/solver_words.hpp"

#include <fmt/core.h>

#include "api/standard.hpp"
#include "base/words.hpp"
#include "check/result.hpp"
#include "claim/statement.hpp"

namespace ratecheck {
namespace {

// An iterate counts as the reference's of another step if it is this much closer to it than to the right one.
constexpr double kShiftCloseness = 1e-6;

std::string vector_line(const std::string& name, const std::vector<Ball>& vector, int digits) {
  std::vector<std::string> parts;
  parts.reserve(vector.size());
  for (const Ball& x : vector) parts.push_back(to_string(x, digits));
  return fmt::format("{} = ({})", name, join(parts, ", "));
}

std::string iterate_line(const std::string& name, const Instance& instance, std::vector<Ball> point) {
  for (std::size_t i = 0; i < point.size(); ++i) point[i] += to_ball(instance.objective->placement.centre[i]);
  return vector_line(name, point, 12);
}

std::vector<std::string> comparison_lines(const Problem& problem, const Instance& instance, long k,
                                          const std::vector<Ball>& iterate) {
  Trace trace;
  run_trial(problem, instance, {std::min<long>(k + 1, std::ssize(instance.supplied)), false, &trace});
  if (!trace.iterates.contains(k)) return {};
  const auto difference = [&](long index) {
    std::vector<Ball> offset = iterate;
    for (std::size_t i = 0; i < offset.size(); ++i) offset[i] -= trace.iterates[index][i];
    return offset;
  };
  std::vector<std::string> lines = {
      iterate_line(fmt::format("the reference's x[{}]", k), instance, trace.iterates[k]),
      vector_line("the difference", difference(k), 3)};
  const Ball close = norm<Ball>(difference(k)) * Ball(kShiftCloseness);
  for (const long other : {k + 1, k - 1}) {
    if (trace.iterates.contains(other) && certainly(less(norm<Ball>(difference(other)), close))) {
      lines.push_back(fmt::format("the solver's x[{}] is the reference's x[{}], so it may be one step {}", k,
                                  other, other > k ? "ahead" : "behind"));
    }
  }
  return lines;
}

}  // namespace

std::string failure_text(const Claim& claim, const SolverTrial& trial) {
  const Observation& at = *trial.result.first_violation;
  const std::string bound = to_string(claim.bounds[at.bound]);
  switch (trial.outcome) {
    case SolverOutcome::kThrew:
    case SolverOutcome::kCrashed:
    case SolverOutcome::kTimedOut:
      return fmt::format("the solver {} after {} iterates: {}", SolverFault{trial.outcome, ""}.verb(),
                         trial.reported, trial.cause);
    case SolverOutcome::kBadIterate: return fmt::format("the solver's x[{}] {}", at.k, trial.cause);
    case SolverOutcome::kStoppedEarly:
      if (trial.reported == 0)
        return fmt::format("the solver reported none of the {} iterates", trial.wanted);
      return fmt::format("the solver stopped after {} of {} iterates, and staying there fails at k = {}: {}",
                         trial.reported, trial.wanted, at.k, bound);
    default: break;
  }
  const std::string ratio =
      claim.bounds[at.bound].op == Op::kEqual ? "" : ", with ratio " + ratio_text(at.log_ratio);
  return fmt::format("refuted at k = {}{}, which is more than rounding: {}", at.k, ratio, bound);
}

std::vector<std::string> iterate_lines(const Problem& problem, const SolverTrial& trial) {
  const Precision precision(kAdmissionBits);
  const Instance& instance = trial.instance;
  const long k = trial.result.first_violation->k;
  if (k < 1 || k > trial.reported) return {};
  const auto supplied = [&](long index) {
    return convert_all<Ball>(instance.supplied[static_cast<std::size_t>(index - 1)]);
  };
  std::vector<std::string> lines = {
      iterate_line(fmt::format("the solver's x[{}]", k), instance, supplied(k))};
  if (is_comparison(problem.claim()))
    std::ranges::move(comparison_lines(problem, instance, k, supplied(k)), std::back_inserter(lines));
  if (convert_all<double>(supplied(1)) == convert_all<double>(instance.start))
    lines.emplace_back("the first iterate is the start; report x[1], x[2], ... and leave out x[0]");
  if (trial.reported > 1 &&
      std::ranges::count(instance.supplied, instance.supplied[0]) == std::ssize(instance.supplied))
    lines.emplace_back("all iterates are the same; if the solver collects them, it has to collect copies");
  return lines;
}

std::vector<std::string> reference_lines(const Claim& claim) {
  std::vector<std::string> lines = {"the reference is"};
  for (const Definition& definition : claim.definitions) {
    if (definition.in_method)
      lines.push_back(fmt::format("  {} = {}", definition.name, to_string(definition.syntax)));
  }
  for (const Rule& rule : claim.rules) {
    if (claim.sequences[rule.sequence].name != claim.source.supplied)
      lines.push_back(fmt::format("  {} = {}", to_string(rule.target), to_string(rule.value)));
  }
  return lines;
}

std::string derived_sequences_text(const Claim& claim) {
  if (is_comparison(claim)) return "";
  const auto is_iterate = [&](const Expr& e) {
    return e.op == Op::kElement && claim.sequences[e.ref].name == "x";
  };
  std::vector<std::string> names;
  for (std::size_t index = 0; index < claim.sequences.size(); ++index) {
    const auto is_derived = [&](const Expr& e) {
      return e.op == Op::kElement && e.ref == index && !is_iterate(e) && claim.rests_on(e, is_iterate);
    };
    if (std::ranges::any_of(claim.bounds,
                            [&](const Expr& bound) { return claim.leads_to(bound, is_derived); }))
      names.push_back(claim.sequences[index].name + "[k]");
  }
  if (names.empty()) return "";
  return fmt::format("the claim's rules computed {} from the solver's x[k]", join(names, ", "));
}

}  // namespace ratecheck
