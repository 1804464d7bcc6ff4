#pragma once

#include "check/result.hpp"
#include "explain/probes.hpp"

namespace ratecheck {

// A bound with a constant factor, on which `check` has found nothing.
struct Repair {
  std::string factor;    // "1.25" or "1 + 2e-20"
  std::string bound;     // in the claim language
  std::string evidence;  // "is proved for every k >= 1" or "holds on 200 trials (k <= 200, ...)"
};

struct RepairAttempt {
  std::optional<Repair> repair;
  std::vector<Instance> counterexamples;  // to the factors that were too small
};

// Tries a round factor that covers exp(log_ratio), and then a few larger ones.
RepairAttempt try_factors(const Claim& claim, std::size_t bound, double log_ratio,
                          const ProbeOptions& options);

}  // namespace ratecheck
