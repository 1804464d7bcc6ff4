#pragma once

#include "induction/argument.hpp"

namespace ratecheck::induction {

// A paragraph of a proof: some words, and then a formula or some weighted inequalities. Formulas are in the
// claim language, with g and s for subgradients of f and h.
struct Passage {
  struct Weighted {
    std::string weight, inequality;
  };

  std::string heading;
  std::string words;
  std::string formula{};
  std::vector<Weighted> weighted{};
};

// A checked argument as a person would write it: the invariants, and for each obligation the weighted
// inequalities and the squares.
std::vector<Passage> written_proof(const Claim& claim, const Argument& argument);

}  // namespace ratecheck::induction
