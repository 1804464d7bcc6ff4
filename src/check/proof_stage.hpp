#pragma once

#include <functional>

#include "eval/instance.hpp"
#include "worst/proof.hpp"

namespace ratecheck {

// Runs worst-case programs for a claim at small k and a few parameter values. Each function that seems to
// violate the claim goes to `refutes`, and the stage ends once that returns true. If time runs out, what is
// proved by then stands.
// A claim that is not in doubt gets one choice of its parameters, for the report's plot.
Proof prove(const Claim& claim, bool in_doubt, const std::function<bool(const Instance&)>& refutes);

}  // namespace ratecheck
