#include "check/proof_writer.hpp"

#include "base/words.hpp"
#include "numerics/decimals.hpp"
#include "worst/composite.hpp"
#include "worst/reading.hpp"

namespace ratecheck {
namespace {

// A factor above 1 by more than one part in this is no longer the solver's error, and is not called a proof.
constexpr long kWeakestFactor = 100000;
constexpr std::size_t kLongestSample = 24;  // terms that a reader can add up
constexpr int kShownDigits = 6;

double rounded_double(const Rational& x, double toward) {
  const double near = to_double(x);
  return std::isfinite(near) && Rational(near) != x ? std::nextafter(near, toward) : near;
}

// "1..4, 7"
std::string counts_text(const std::vector<long>& counts) {
  std::vector<std::string> parts;
  for (std::size_t i = 0, end = 0; i < counts.size(); i = ++end) {
    while (end + 1 < counts.size() && counts[end + 1] == counts[end] + 1) ++end;
    parts.push_back(end == i ? std::to_string(counts[i]) : fmt::format("{}..{}", counts[i], counts[end]));
  }
  return join(parts, ", ");
}

// All that limits a proof beside the counter.
std::string parameters_of(const ProofPlan& plan, const WorstCase& worst) {
  std::vector<std::string> scope = scope_of(worst.estimation, Shown(worst.proofs));
  std::erase_if(scope, [&](const std::string& line) { return line.starts_with(plan.counter + " = "); });
  return join(scope, ", ");
}

std::string scope_text(const ProofPlan& plan, const std::vector<long>& counts,
                       const std::string& parameters) {
  std::vector<std::string> parts;
  if (!plan.counter.empty()) parts.push_back(plan.counter + " = " + counts_text(counts));
  if (!parameters.empty()) parts.push_back(parameters);
  return parts.empty() ? "" : " at " + join(parts, ", ");
}

// "x[0] - x_star - 0.5 g(x[0])"
std::string text_of(const pep::Goal<Real>& goal, const pep::Vector<Real>& vector) {
  std::string text;
  for (std::size_t i = 0; i < vector->size(); ++i) {
    const Real& weight = (*vector)[i];
    if (contains_zero(weight)) continue;
    const bool negative = certainly(less(weight, Real(0)));
    text += text.empty() ? (negative ? "-" : "") : (negative ? " - " : " + ");
    if (const std::string size = to_string(abs(weight), kShownDigits); size != "1") text += size + " ";
    const std::string& name = goal.vectors[i].name;
    text += name.find(' ') == std::string::npos ? name : "(" + name + ")";
  }
  return text.empty() ? "0" : text;
}

std::string text_of(const pep::Goal<Real>& goal, const pep::Inequality& known) {
  if (known.is_premise()) return goal.premises[known.i].text;
  const SampledComponent<Real>& component = goal.components[known.component];
  return conditions()[known.condition]->text(component, component.samples[known.i].name,
                                             component.samples[known.j].name);
}

}  // namespace

void ProofWriter::record(const ProofPlan& plan, long count, const WorstCase& worst) {
  if (worst.proofs.empty()) return;
  const pep::EstimationProblem& estimation = worst.estimation;
  const Shown shown(worst.proofs);
  const std::string parameters = parameters_of(plan, worst);
  if (shown.slack == 0) {
    proof_.points.push_back({parameters, estimation.bound, estimation.k,
                             to_double(claimed_value(estimation).value_or(ClaimedValue()).value),
                             std::max(0.0, rounded_double(worst.lower(), 0)),
                             rounded_double(shown.factor, HUGE_VAL)});
  }
  if (shown.factor > 1 + Rational(1, kWeakestFactor)) return;
  const Strength strength = shown.proves_bound() ? Strength::kProved
                            : shown.slack == 0   ? Strength::kUpToFactor
                                                 : Strength::kUpToSlack;
  Stretch& stretch = stretches_[{strength, parameters}];
  stretch.counts.push_back(count);
  stretch.excess = std::max({stretch.excess, Rational(shown.factor - 1), shown.slack});
  if (proof_.sample_scope.empty() && worst.proofs.size() == 1 && !worst.proofs[0].weights.empty() &&
      !estimation.goals[0].spectral && worst.proofs[0].weights.size() <= kLongestSample) {
    show_sample(worst, scope_text(plan, {count}, parameters));
  }
}

void ProofWriter::state(const ProofPlan& plan, std::size_t bound) {
  for (const auto& [kind, stretch] : std::exchange(stretches_, {})) {
    const std::string excess = to_string(round_to_digits(stretch.excess, 1, Rounding::kUp));
    const std::string limit = kind.first == Strength::kProved ? ""
                              : kind.first == Strength::kUpToFactor
                                  ? fmt::format(" up to a factor of 1 + {}", excess)
                                  : fmt::format(" up to a slack of {} times the size of the run", excess);
    proof_.statements.push_back(fmt::format(
        "{}proved{} for {}{}{}", claim_.bounds.size() > 1 ? fmt::format("bound {}: ", bound + 1) : "", limit,
        cases_of(claim_), provisos_of(claim_), scope_text(plan, stretch.counts, kind.second)));
  }
}

void ProofWriter::show_sample(const WorstCase& worst, const std::string& scope) {
  const pep::EstimationProblem& estimation = worst.estimation;
  const pep::Goal<Real>& goal = estimation.goals[0];
  const pep::Combination& proof = worst.proofs[0];
  const Precision precision(estimation.bits);
  std::vector<std::string> legend = {
      h_samples(goal).empty() ? "g is the gradient of f" : "g is the gradient of f and s a subgradient of h"};
  if (!upper_curvature(goal))
    legend[0] = h_samples(goal).empty() ? "g is a subgradient of f" : "g and s are subgradients of f and h";
  if (!claim_.has_function()) legend[0] = "x_star is 0";
  if (is_constrained(goal) && !goal.is_system) legend.emplace_back("h is the indicator of the set");
  if (goal.is_system)
    legend[0] =
        "each operator and map stands for its value, each set for its indicator, and g_f for a subgradient "
        "of f";
  for (const SampledComponent<Real>& component : goal.components) {
    for (const Sample<Real>& sample : component.samples) {
      if (sample.name.find('#') != std::string::npos &&
          text_of(goal, sample.point) != "(" + sample.name + " - x_star)")
        legend.push_back(fmt::format("{} - x_star = {}", sample.name, text_of(goal, sample.point)));
    }
  }
  std::vector<std::string> units;
  std::ranges::copy_if(estimation.normalised, std::back_inserter(units),
                       [&](const std::string& unit) { return scope.find(unit) == std::string::npos; });
  proof_.sample_scope = fmt::format("{}{}{} ({})", scope.empty() ? "any points" : scope.substr(4),
                                    units.empty() ? "" : ", ", join(units, ", "), join(legend, "; "));
  for (const auto& [inequality, weight] : proof.weights)
    proof_.sample_terms.push_back({to_string(Real(weight), kShownDigits), text_of(goal, inequality)});
  proof_.sample_conclusion =
      fmt::format("With squares and gaps, none of which is negative, these add up to {}{}",
                  goal.squared && proof.slack == 0 ? "the square of " : "",
                  certified_inequality(estimation, proof.factor, proof.slack));
}

Proof ProofWriter::finish(const std::string& obstacle) {
  if (proof_.statements.empty() && proof_.points.empty())
    proof_.why_not = obstacle.empty() ? "no certificate was found for its worst-case program" : obstacle;
  return std::move(proof_);
}

}  // namespace ratecheck
