#pragma once

#include "claim/claim.hpp"
#include "ratecheck/detail/session.hpp"

namespace ratecheck {

// The claim that a solver is held to, with one of its sequences left for the solver to supply.
Claim claim_for_solver(const detail::Standard& standard, const SolverOptions& options);

// Whether such a claim compares the solver with a reference method, whose iterates are then its x[k].
inline bool is_comparison(const Claim& claim) { return claim.source.supplied != "x"; }

}  // namespace ratecheck
