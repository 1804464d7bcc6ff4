#pragma once

#include "algebra/domain.hpp"

namespace ratecheck::induction {

struct WeightedSquare {
  Formula weight, base;
};

// Completes squares (the factorisation L D L^T) until no vector is left in x. Empty unless every weight is
// shown not to be negative, and everything has a value on the whole domain.
std::optional<std::vector<WeightedSquare>> complete_squares(const Domain& domain, const Formula& x);

}  // namespace ratecheck::induction
