#pragma once

#include "induction/evaluator.hpp"

namespace ratecheck::induction {

// The induction shows that at each k >= start the state has a value and the invariants hold.
enum class Stage { kBase, kStep, kConclusion };
std::string name_of(Stage stage);

// To show: goal >= 0, or goal > 0, wherever the hypotheses hold.
struct Obligation {
  Stage stage = Stage::kBase;
  std::string name;  // "step, invariant 1"
  Expr comparison;
  Formula k;  // at which the comparison is taken
  Formula goal;
  bool strict = false;
  std::vector<Hypothesis> hypotheses;
  std::shared_ptr<Evaluator> evaluator;  // owns the domain of the formulas
};

// These throw Unsupported, or InputError for an invariant that is not one.
std::vector<Obligation> obligations(const Claim& claim, const Argument& argument, Stage stage);
// A formula of a certificate, in the names of the evaluator's symbols, elements and definitions.
Formula read_formula(Evaluator& evaluator, const std::string& text);
// What is left of the goal. Throws unless that, and every multiplier and weight, has its sign.
Formula check_identity(const Obligation& obligation, const Identity& identity);
void check_argument(const Claim& claim, const Argument& argument);

// "every k >= 1, every alpha in (0, 1/L]"
std::string scope_of(const Claim& claim, const Argument& argument);

}  // namespace ratecheck::induction
