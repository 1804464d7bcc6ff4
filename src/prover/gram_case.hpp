#pragma once

#include "induction/obligations.hpp"
#include "prover/samples.hpp"

namespace ratecheck::induction {

// Completes a sample with vectors and values that seem to meet the obligation's hypotheses and to break its
// goal, from a semidefinite program. They are short decimals, and those of low dimension come first.
std::vector<Assignment> cases_from_gram(const Obligation& obligation, const Assignment& sample);

}  // namespace ratecheck::induction
