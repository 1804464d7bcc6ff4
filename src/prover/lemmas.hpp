#pragma once

#include "induction/argument.hpp"

namespace ratecheck::induction {

// The parameters under a root, each with the c of its sqrt(p - c).
std::map<std::string, Rational> roots_of_parameters(const Claim& claim);

// Adds what a written proof takes for granted: which points are feasible, the signs of numbers in the state
// and of sums, and the order of powers. These become the argument's first invariants. With `growth`, so does
// the best of some bounds such as t[k] >= k/2. Throws Unsupported if the state has no value at the start or
// after a step.
void add_lemmas(const Claim& claim, Argument& argument, bool growth);
// The last of those alone.
void add_orders_of_powers(const Claim& claim, Argument& argument);

}  // namespace ratecheck::induction
