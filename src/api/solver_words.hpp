#pragma once

// The parts of a summary.

#include "api/solver_trial.hpp"

namespace ratecheck {

// What went wrong in a trial that failed.
std::string failure_text(const Claim& claim, const SolverTrial& trial);

// For a refutation: the iterate that fails, the reference's, and advice on usual mistakes.
std::vector<std::string> iterate_lines(const Problem& problem, const SolverTrial& trial);

// The rules of the method that a solver is compared with.
std::vector<std::string> reference_lines(const Claim& claim);

// Names the sequences in the bounds that the solver does not supply, though they rest on its iterates. Empty
// if there are none.
std::string derived_sequences_text(const Claim& claim);

}  // namespace ratecheck
