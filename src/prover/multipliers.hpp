#pragma once

#include "induction/obligations.hpp"
#include "prover/effort.hpp"

namespace ratecheck::induction {

// An identity that check_identity accepts for the obligation, if one is found.
std::optional<Identity> find_identity(const Obligation& obligation, Effort& effort);

}  // namespace ratecheck::induction
