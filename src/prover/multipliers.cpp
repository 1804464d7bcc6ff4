#include "prover/multipliers.hpp"

#include "prover/exact_solver.hpp"
#include "prover/formula_text.hpp"
#include "prover/moves.hpp"
#include "prover/squares.hpp"

namespace ratecheck::induction {
namespace {

// The middle, both ends, and a few mixtures of them.
constexpr unsigned kSamples = 7;

// An obligation as the search sees it.
struct Target {
  const Obligation& obligation;
  const Moves& moves;
  Formula goal;
  std::vector<Moves::Multiple> known;
};

std::optional<Identity> identity_from(const Target& target, const std::vector<Formula>& multipliers) {
  const Evaluator& evaluator = *target.obligation.evaluator;
  const Domain& domain = evaluator.run.domain;
  Identity identity;
  Formula remainder = target.goal;
  try {
    Formula total;  // of one hypothesis, whose multiples stand together
    for (std::size_t i = 0; i < target.known.size(); ++i) {
      const auto& [known, factor] = target.known[i];
      const Formula& multiplier = multipliers[i + 1];
      if (is_zero(multiplier)) continue;
      if (domain.signs(multiplier.denominator()).zero ||
          (!known.equation && domain.signs(multiplier).negative))
        return std::nullopt;
      remainder = remainder - multiplier * known.value;
      const bool goes_on = !identity.multipliers.empty() && identity.multipliers.back().first == known.name;
      if (goes_on) identity.multipliers.pop_back();
      total = (goes_on ? total : 0) + multiplier * factor;
      identity.multipliers.emplace_back(known.name, formula_text(evaluator, total));
    }
    const auto squares = complete_squares(domain, remainder);
    if (!squares) return std::nullopt;
    for (const auto& [weight, base] : *squares)
      identity.squares.push_back(
          {formula_text(evaluator, weight), formula_text(evaluator, target.moves.with_steps(base))});
    check_identity(target.obligation, identity);
  } catch (const Unsupported&) {
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;  // A formula is too long to be read back.
  }
  return identity;
}

std::optional<Identity> identity_with(const Obligation& obligation, const Moves& moves,
                                      const std::vector<Hypothesis>& known) {
  const std::optional<Formula> goal = moves.with_moves(obligation.goal);
  if (!goal) return std::nullopt;
  const Target target{obligation, moves, *goal, moves.multiples(known)};
  Domain& domain = obligation.evaluator->run.domain;
  System system{&domain};
  Linear remainder = {{0, *goal}};
  std::vector<Formula> formulas = {*goal};
  for (const auto& [hypothesis, factor] : target.known) {
    remainder[system.add_unknown({hypothesis.equation})] = -hypothesis.value;
    formulas.push_back(hypothesis.value);
  }
  system.require_nonnegative(remainder, linear_symbols(domain, formulas, obligation.hypotheses));
  std::vector<SampledSystem::Group> groups;
  for (unsigned i = 0; i < kSamples; ++i) {
    if (auto at = sample_of(domain, obligation.hypotheses, {i, i})) groups.push_back({std::move(*at)});
  }
  std::optional<Identity> identity;
  solve_exactly(system, domain, groups, [&](const std::vector<Formula>& multipliers) {
    return (identity = identity_from(target, multipliers)).has_value();
  });
  return identity;
}

std::optional<Identity> first_identity(const Obligation& obligation, const Moves& moves,
                                       const std::vector<std::vector<Hypothesis>>& choices) {
  std::vector<std::vector<std::string>> tried;
  for (const std::vector<Hypothesis>& choice : choices) {
    std::vector<std::string> names;
    std::ranges::transform(choice, std::back_inserter(names), &Hypothesis::name);
    if (std::ranges::count(tried, names) > 0) continue;
    tried.push_back(names);
    try {
      if (auto identity = identity_with(obligation, moves, choice)) return identity;
    } catch (const Unsupported&) {
      continue;  // Such as a goal that divides by a value of f.
    }
  }
  return std::nullopt;
}

}  // namespace

// The inequalities of textbooks come first, then the class's sharper ones, and last those at every point.
std::optional<Identity> find_identity(const Obligation& obligation) {
  const Domain& domain = obligation.evaluator->run.domain;
  if (const Signs signs = domain.signs(obligation.goal);
      obligation.strict ? signs.is_positive() : signs.is_nonnegative())
    return Identity();

  std::vector<Formula> formulas = {obligation.goal};
  for (const Hypothesis& known : obligation.hypotheses) {
    if (is_premise(known)) formulas.push_back(known.value);
  }
  const std::vector<Hypothesis> relevant =
      relevant_to(formulas, obligation.evaluator->run, obligation.hypotheses);
  std::vector<std::vector<Hypothesis>> choices = {with_strength(relevant, false),
                                                  with_strength(relevant, true),
                                                  with_strength(obligation.hypotheses, true)};
  if (const Symbols measured = measured_symbols(domain); !obligation.goal.has(measured)) {
    choices.insert(choices.begin(), relevant);
    std::erase_if(choices[0], [&](const Hypothesis& known) { return known.value.has(measured); });
  }
  const Moves moves(obligation.evaluator->run, obligation.hypotheses);
  // Only with its step does a move lie along its direction, which a few claims need.
  std::optional<Identity> identity = first_identity(obligation, moves, choices);
  return identity || moves.empty() ? identity : first_identity(obligation, Moves(), choices);
}

}  // namespace ratecheck::induction
