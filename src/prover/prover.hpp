#pragma once

#include "prover/flaw.hpp"

namespace ratecheck::induction {

// In units of Effort.
constexpr long kEffortOfProve = 4000;
constexpr long kEffortOfCheck = 1200;

struct Attempt {
  std::vector<Argument> arguments;  // each has passed check_argument
  bool proved = false;              // they cover every bound
  std::optional<Flaw> flaw;         // of the claim's own invariants
  std::string obstacle;             // why it is not proved
};

// Checks the claim's invariants if it has any, and else looks for some. Only a time limit makes it throw.
Attempt prove_in_full(const Claim& claim, long effort_units);

// For arguments that cover every bound: the values for which they all hold.
std::string scope_of(const Claim& claim, const std::vector<Argument>& arguments);

}  // namespace ratecheck::induction
