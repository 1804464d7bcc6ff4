#pragma once

#include "induction/evaluator.hpp"

namespace ratecheck::induction {

// The same value with a short denominator, which is one that is nowhere zero if the roots allow that.
Formula tidy(const Domain& domain, const Formula& x);
// The same value with no root in its denominator: one form for each value, as elimination needs it.
Formula rationalised(const Domain& domain, const Formula& x);

// The formula as a person would write it, in the claim language: factored, and with t[k+1] for its root.
std::string formula_text(const Evaluator& evaluator, const Formula& x);
// "2*k*(a - b) - c" from weights and the texts of what they multiply. An empty text stands for 1.
std::string sum_text(const Evaluator& evaluator, const std::vector<std::pair<Formula, std::string>>& terms);

}  // namespace ratecheck::induction
