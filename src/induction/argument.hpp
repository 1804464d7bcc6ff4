#pragma once

#include "claim/claim.hpp"

namespace ratecheck::induction {

// goal = the sum of multiplier * hypothesis + the sum of weight * base^2 + a remainder. Formulas are text.
struct Identity {
  struct Square {
    std::string weight, base;
  };
  std::vector<std::pair<std::string, std::string>> multipliers;  // by the name of the hypothesis
  std::vector<Square> squares;
};

// A proof by induction of some bounds of a claim, as docs/certificate-format.md specifies it. None of it is
// trusted: whatever is chosen here, the obligations that follow from it imply the bounds.
struct Argument {
  std::vector<std::size_t> bounds;  // from 0
  std::vector<std::string> invariants;
  // The elements that a step takes as unknown, by sequence and offset from k. All others follow their rules.
  std::map<std::string, std::vector<long>> state;
  std::set<std::string> feasible;  // the sequences whose state is in the domain of h, or "x in Q"
  std::string horizon;             // in a claim without k: the parameter that takes its place
  long start = 0;                  // the k of the base
  long lag = 0;                    // a bound at k follows from the invariants at k - lag
  bool bounded = false;            // whole numbers keep the upper ends that the claim states
  bool by_eigenvalue = false;
  std::map<std::string, Rational> roots;  // p: c writes the parameter p as sqrt(p - c)^2 + c

  std::map<std::string, Identity> identities;  // by the name of the obligation
};

}  // namespace ratecheck::induction
