#pragma once

#include "eval/instance.hpp"

namespace ratecheck {

// A claim with a value for each open parameter, except for the one that counts its steps.
struct ProofPlan {
  ClaimSource source;
  std::vector<Setting> chosen;  // the settings that the plan has added
  // "k", a horizon such as "N", or empty; and its range.
  std::string counter;
  long first = 0;
  long last = 0;

  // Throws InputError if a chosen value is outside its range there.
  Claim at(long count) const;
};

constexpr std::size_t kPlanVariants = 3;
// These follow, at the very ends of the ranges: all upper ones, all lower ones, and the two alternations.
constexpr std::size_t kEdgeVariants = 4;

// The variants take closed ends and inner points of the ranges. Throws InputError if one is no case of the
// claim.
ProofPlan plan_proofs(const Claim& claim, std::size_t variant);

// A case of a planned claim as a case of the claim itself.
Instance with_parameters(Instance instance, const Claim& planned, const Claim& claim);

}  // namespace ratecheck
