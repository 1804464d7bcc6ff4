#pragma once

#include "prover/prover.hpp"
#include "report/markup.hpp"

namespace ratecheck {

// For a proved claim: its invariants, and folded below them the weighted inequalities and the squares.
Markup full_proof_section(const Claim& claim, const induction::Attempt& attempt);
// The theorem and the same proof, as a whole LaTeX document.
std::string full_proof_latex(const Claim& claim, const induction::Attempt& attempt);

}  // namespace ratecheck
