#pragma once

#include "induction/obligations.hpp"

namespace ratecheck::induction {

// An identity that check_identity accepts for the obligation, if one is found.
std::optional<Identity> find_identity(const Obligation& obligation);

}  // namespace ratecheck::induction
