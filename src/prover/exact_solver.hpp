#pragma once

#include <functional>

#include "prover/feasibility.hpp"

namespace ratecheck::induction {

// Looks for formulas that solve a system on its whole domain, and hands each candidate, by unknown, to
// `accept` until that returns true. `domain` is the system's, and may get further symbols.
//
// Unknowns are dropped while the samples stay feasible. The equations then fix most of the others. A tight
// step has no interior to round into, so each that is left is fixed by one more equation, which puts the
// solution on a face: some entry, or some factor of a minor, is zero.
bool solve_exactly(const System& system, Domain& domain, const std::vector<SampledSystem::Group>& groups,
                   const std::function<bool(const std::vector<Formula>&)>& accept);

}  // namespace ratecheck::induction
