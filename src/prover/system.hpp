#pragma once

#include <map>

#include "model/formula_run.hpp"

namespace ratecheck::induction {

// A sum of weights times unknowns. Unknown 0 is the number 1.
using Linear = std::map<std::size_t, Formula>;

// Conditions on some unknown coefficients, under which what is left of each goal is a sum of squares and of
// terms that cannot be negative.
struct System {
  struct Unknown {
    bool any_sign = false;
    bool is_constant = false;  // the same at every k and in every state
  };
  struct Row {
    enum Kind { kZero, kNonnegative, kEntry };
    Kind kind = kZero;
    Linear value;
    // An entry is the weight of the inner product of two vectors, i <= j, in a quadratic form.
    std::size_t form = 0, i = 0, j = 0;
  };

  const Domain* domain = nullptr;
  std::vector<Unknown> unknowns = {{true, true}};
  std::vector<Row> rows{};
  std::size_t forms = 0;

  std::size_t add_unknown(Unknown unknown);
  // Asks that the sum of unknown times formula cannot be negative. The coefficients may not depend on the
  // `columns`.
  void require_nonnegative(const Linear& remainder, const Symbols& columns);
};

// The parts of a formula by monomial in some symbols. A monomial lists each symbol as often as it has it.
std::map<std::vector<std::size_t>, Formula> by_monomial(const Formula& x, const Symbols& some);

// The symbols that the oracle gives, and those others that the formulas are linear in: R^2, Delta, sums.
Symbols linear_symbols(const Domain& domain, const std::vector<Formula>& formulas,
                       const std::vector<Hypothesis>& hypotheses);

// The hypotheses that speak only of the points that these formulas involve.
std::vector<Hypothesis> relevant_to(const std::vector<Formula>& formulas, const FormulaRun& run,
                                    const std::vector<Hypothesis>& hypotheses);

// With only the class's sharp inequalities, or with the weaker ones of textbooks in their place.
std::vector<Hypothesis> with_strength(const std::vector<Hypothesis>& hypotheses, bool sharp);

// Whether it holds by the case in hand, and not by the class or by what R and Delta are.
inline bool is_premise(const Hypothesis& known) {
  return known.origin == Hypothesis::kAssumed || known.origin == Hypothesis::kCase ||
         known.origin == Hypothesis::kMinimum || known.origin == Hypothesis::kLastTerm ||
         known.origin == Hypothesis::kOfCall;
}

}  // namespace ratecheck::induction
