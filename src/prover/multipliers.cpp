#include "prover/multipliers.hpp"

#include "prover/exact_solver.hpp"
#include "prover/formula_text.hpp"
#include "prover/squares.hpp"

namespace ratecheck::induction {
namespace {

// The middle, both ends, and a few mixtures of them.
constexpr unsigned kSamples = 7;

std::optional<Identity> identity_from(const Obligation& obligation, const std::vector<Hypothesis>& known,
                                      const std::vector<Formula>& multipliers) {
  const Evaluator& evaluator = *obligation.evaluator;
  const Domain& domain = evaluator.run.domain;
  Identity identity;
  Formula remainder = obligation.goal;
  try {
    for (std::size_t i = 0; i < known.size(); ++i) {
      const Formula& multiplier = multipliers[i + 1];
      if (is_zero(multiplier)) continue;
      if (domain.signs(multiplier.denominator()).zero ||
          (!known[i].equation && domain.signs(multiplier).negative))
        return std::nullopt;
      remainder = remainder - multiplier * known[i].value;
      identity.multipliers.emplace_back(known[i].name, formula_text(evaluator, multiplier));
    }
    const auto squares = complete_squares(domain, remainder);
    if (!squares) return std::nullopt;
    for (const auto& [weight, base] : *squares)
      identity.squares.push_back({formula_text(evaluator, weight), formula_text(evaluator, base)});
    check_identity(obligation, identity);
  } catch (const Unsupported&) {
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;  // A formula is too long to be read back.
  }
  return identity;
}

std::optional<Identity> identity_with(const Obligation& obligation, const std::vector<Hypothesis>& known) {
  Domain& domain = obligation.evaluator->run.domain;
  System system{&domain};
  Linear remainder = {{0, obligation.goal}};
  std::vector<Formula> formulas = {obligation.goal};
  for (const Hypothesis& hypothesis : known) {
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
    return (identity = identity_from(obligation, known, multipliers)).has_value();
  });
  return identity;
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
  std::vector<std::vector<std::string>> tried;
  for (const std::vector<Hypothesis>& choice : choices) {
    std::vector<std::string> names;
    std::ranges::transform(choice, std::back_inserter(names), &Hypothesis::name);
    if (std::ranges::count(tried, names) > 0) continue;
    tried.push_back(names);
    try {
      if (auto identity = identity_with(obligation, choice)) return identity;
    } catch (const Unsupported&) {
      continue;  // Such as a goal that divides by a value of f.
    }
  }
  return std::nullopt;
}

}  // namespace ratecheck::induction
