#pragma once

#include "prover/flaw.hpp"

namespace ratecheck::induction {

// In the units of algebra/effort.hpp: about three seconds, and half a second.
constexpr long kEffortOfProve = 7000000;
constexpr long kEffortOfCheck = 1400000;

// What became of a claim, for every k and every parameter.
struct Attempt {
  std::vector<Argument> arguments;  // each has passed check_argument
  std::string obstacle;             // why they do not cover every bound; empty if they do
  std::optional<Flaw> flaw{};       // of the claim's own invariants

  bool proved() const { return obstacle.empty(); }
};

// Checks the claim's invariants if it has any, and else looks for some. Only a time limit makes it throw.
Attempt prove_in_full(const Claim& claim, long effort_units);

// What `check` does. Invariants in the file get the whole effort, since their author wants them checked.
inline Attempt prove_in_check(const Claim& claim) {
  // No potential is sought for an equality, so one that is found is found soon.
  const bool has_equality = std::ranges::count(claim.bounds, Op::kEqual, &Expr::op) > 0;
  return prove_in_full(claim, !claim.invariants.empty() ? kEffortOfProve
                              : has_equality            ? kEffortOfCheck / 3
                                                        : kEffortOfCheck);
}

// For a proved claim: "every k >= 1, every alpha in (0, 1/L]".
std::string scope_of(const Claim& claim, const Attempt& attempt);

}  // namespace ratecheck::induction
