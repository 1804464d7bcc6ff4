#pragma once

#include "claim/claim.hpp"
#include "report/math.hpp"

namespace ratecheck {

// A formula in pieces, between which a narrow page may break the line.
using MathLine = std::vector<Math>;

// The parts of a claim as a paper would print them, with every bracket that the meaning needs.
MathLine typeset(const Claim& claim, const Expr& expr);
// A formula of a proof, which may call functions that claims do not have.
MathLine typeset(const Claim& claim, const std::string& formula);
MathLine typeset(const Claim& claim, const Rule& rule);
// "alpha = 1/L", "0 < alpha <= 1/L" or "N = 1, ..., 50"
MathLine typeset(const Claim& claim, const Definition& definition);
// The range of k, for a claim that has one.
MathLine typeset_steps(const Claim& claim);

}  // namespace ratecheck
