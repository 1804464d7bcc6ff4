#pragma once

#include "claim/claim.hpp"

namespace ratecheck {

// One comparison that a trial has to decide: a bound at one k.
struct Check {
  // Indexes Claim::bounds. Empty for the test of the assumptions that hold for the whole trial.
  std::optional<std::size_t> bound;
  bool equality = false;
  // The k of the claim. Where it has none, the last iterate that the bound uses, as with a horizon N.
  long k = 0;
  bool strict = false;
};

// A claim as straight-line code, for one choice of the values in Claim::structure. Indices, sums and tests on
// k are gone, equal subexpressions are one node, and each node is needed by a check.
struct UnrolledClaim : Graph {
  std::vector<Check> checks;  // in the order of their nodes
  long last_iterate = 0;
};

constexpr std::size_t kMaxVisits = 12000000;  // of expressions, in one unrolling
[[noreturn]] void refuse_as_too_large(const Expr& expr);

// Where the term does not depend on the outer indices, a sum up to k continues the one up to k - 1.
inline bool is_reusable(const Expr& sum) {
  return !sum.args[0].contains([&](const Expr& e) { return e.op == Op::kIndex && e.ref < sum.ref; });
}

// Leaves the nodes that a check needs.
void drop_unused(std::vector<Node>& nodes);

// Throws InputError for a cyclic or undefined recurrence, or a program past the size limit.
UnrolledClaim unroll(const Claim& claim, const std::vector<Rational>& structure);

}  // namespace ratecheck
