#pragma once

#include "induction/obligations.hpp"

namespace ratecheck::induction {

// An obligation that is false, with a case that shows it.
struct Flaw {
  Stage stage = Stage::kBase;
  std::string comparison;
  std::vector<std::string> lines;  // the parameters, the function, the state and the two sides
};

// Looks for a function of the class and a state that meet all that the stage assumes, and break what it has
// to show. Floating point proposes them, and exact values or enclosures decide.
std::optional<Flaw> find_flaw(const Claim& claim, Argument argument, Stage stage);

}  // namespace ratecheck::induction
