#pragma once

#include <functional>

#include "eval/instance.hpp"
#include "worst/proof.hpp"

namespace ratecheck {

// What is still open about a claim. With nothing, the programs only serve the report's plot.
enum class Doubt { kNone, kOfTruth, kOfTightness, kOfTightnessAlone };

// Runs worst-case programs for a claim at small k and a few parameter values. Each function that seems to
// violate the claim goes to `refutes`, and the stage ends once that returns true. If tightness is in doubt,
// so do those that come near the bound. If time runs out, what is proved by then stands.
Proof prove(const Claim& claim, Doubt doubt, const std::function<bool(const Instance&)>& refutes);

}  // namespace ratecheck
