#include "prover/system.hpp"

#include "model/node.hpp"
#include "prover/samples.hpp"

namespace ratecheck::induction {
namespace {

void split(const Formula& x, const Symbols& some, std::vector<std::size_t> monomial,
           std::map<std::vector<std::size_t>, Formula>& parts) {
  if (is_zero(x)) return;
  std::size_t symbol = 0;
  while (symbol < kMaxSymbols && !(some[symbol] && x.symbols()[symbol])) ++symbol;
  if (symbol == kMaxSymbols) {
    parts[monomial] = x;
    return;
  }
  for (const Formula& part : x.coefficients(symbol)) {
    split(part, some, monomial, parts);
    monomial.push_back(symbol);
  }
}

// Whether the symbol has one exponent in all the formulas, and meets no other column in a term.
bool stands_alone(std::size_t symbol, const std::vector<Formula>& formulas, const Symbols& columns) {
  std::size_t exponent = 0;
  for (const Formula& x : formulas) {
    if (!x.symbols()[symbol]) continue;
    if (x.denominator().symbols()[symbol]) return false;
    const std::vector<Formula> parts = x.coefficients(symbol);
    for (std::size_t power = 1; power < parts.size(); ++power) {
      if (is_zero(parts[power])) continue;
      if (parts[power].has(columns) || (exponent != 0 && exponent != power)) return false;
      exponent = power;
    }
  }
  return true;
}

}  // namespace

std::map<std::vector<std::size_t>, Formula> by_monomial(const Formula& x, const Symbols& some) {
  std::map<std::vector<std::size_t>, Formula> parts;
  // Each part is reduced once, and not at every level.
  const Formula below = x.denominator().has(some) ? 1 : x.denominator();
  split(below == 1 ? x : x.numerator(), some, {}, parts);
  for (auto& [monomial, part] : parts) part = part.over(below);
  return parts;
}

std::size_t System::add_unknown(Unknown unknown) {
  unknowns.push_back(unknown);
  if (!unknown.any_sign) rows.push_back({Row::kNonnegative, {{unknowns.size() - 1, 1}}});
  return unknowns.size() - 1;
}

void System::require_nonnegative(const Linear& remainder, const Symbols& columns) {
  std::map<std::vector<std::size_t>, Linear> parts;
  for (const auto& [unknown, formula] : remainder) {
    for (const auto& [monomial, weight] : by_monomial(formula, columns)) parts[monomial][unknown] = weight;
  }
  for (const auto& [monomial, value] : parts) {
    const auto is_vector = [&](std::size_t symbol) { return domain->vectors[symbol]; };
    const auto has_sign = [&](std::size_t symbol) {
      return domain->signs({*domain, symbol}).is_nonnegative();
    };
    if (monomial.size() == 2 && std::ranges::all_of(monomial, is_vector)) {
      rows.push_back({Row::kEntry, value, forms, monomial[0], monomial[1]});
    } else {
      rows.push_back({std::ranges::all_of(monomial, has_sign) ? Row::kNonnegative : Row::kZero, value});
    }
  }
  ++forms;
}

Symbols linear_symbols(const Domain& domain, const std::vector<Formula>& formulas,
                       const std::vector<Hypothesis>& hypotheses) {
  Symbols columns = measured_symbols(domain);
  std::vector<std::size_t> candidates;
  for (std::size_t i = 0; i < domain.symbols.size(); ++i) {
    const auto defines = [&](const Hypothesis& known) {
      return known.origin == Hypothesis::kDefinition && known.name == domain.symbols[i].name;
    };
    if (std::ranges::any_of(hypotheses, defines)) candidates.push_back(i);
  }
  for (const int rank : {Domain::kState, Domain::kPower}) {
    for (std::size_t i = 0; i < domain.symbols.size(); ++i) {
      if (domain.symbols[i].rank == rank && !domain.roots[i]) candidates.push_back(i);
    }
  }
  for (const std::size_t symbol : candidates) {
    const bool under_root = std::ranges::any_of(domain.symbols, [&](const Domain::Symbol& other) {
      return other.square.symbols()[symbol] && !other.square.has(domain.geometric()) &&
             other.name.starts_with("sqrt");
    });
    if (!under_root && stands_alone(symbol, formulas, columns)) columns.set(symbol);
  }
  return columns;
}

std::vector<Hypothesis> with_strength(const std::vector<Hypothesis>& hypotheses, bool sharp) {
  const auto has_beside = [&](const Hypothesis& known, const auto& is_wanted) {
    return !known.pair.empty() && std::ranges::any_of(hypotheses, [&](const Hypothesis& other) {
      return other.pair == known.pair && is_wanted(other);
    });
  };
  std::vector<Hypothesis> chosen = hypotheses;
  std::erase_if(chosen, [&](const Hypothesis& known) {
    if (sharp)
      return known.origin == Hypothesis::kWeakened &&
             !has_beside(known, [](const Hypothesis& other) { return other.name.starts_with("cleared"); });
    return known.origin == Hypothesis::kOfClass &&
           has_beside(known, [](const Hypothesis& other) { return other.name.starts_with("lower"); });
  });
  return chosen;
}

std::vector<Hypothesis> relevant_to(const std::vector<Formula>& formulas, const FormulaRun& run,
                                    const std::vector<Hypothesis>& hypotheses) {
  const Symbols measured = measured_symbols(run.domain);
  Symbols involved = ~measured;
  for (const Formula& x : formulas) involved |= x.symbols();
  for (Symbols before; before != involved;) {
    before = involved;
    for (const std::vector<FormulaRun::Answer>& answers : run.answers) {
      for (const FormulaRun::Answer& answer : answers) {
        const Symbols given =
            answer.value.symbols() | (answer.by_slope ? answer.point : answer.slope.value_or(0)).symbols();
        if (&answer == answers.data() || (given & involved).any())
          involved |= given | answer.point.symbols() | answer.slope.value_or(0).symbols();
      }
    }
    // A kernel's answers go with its functions', and a noise or line search brings what it was promised.
    for (std::size_t place = 0; place < run.answers.size(); ++place) {
      const std::vector<std::size_t> group = sampled_together(run.components, place);
      for (std::size_t i = 0; i < run.answers[place].size() && group.size() > 1; ++i) {
        const FormulaRun::Answer& answer = run.answers[place][i];
        if (!answer.point.has(~involved))
          involved |= answer.value.symbols() | answer.slope.value_or(0).symbols();
      }
    }
    for (const Hypothesis& known : hypotheses) {
      if (is_premise(known) && known.value.has(involved & measured)) involved |= known.value.symbols();
    }
  }
  std::vector<Hypothesis> relevant;
  std::ranges::copy_if(hypotheses, std::back_inserter(relevant),
                       [&](const Hypothesis& known) { return !known.value.has(~involved); });
  return relevant;
}

}  // namespace ratecheck::induction
