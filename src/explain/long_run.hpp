#pragma once

#include "explain/trajectory.hpp"

namespace ratecheck {

// How a method fails to converge on one case.
struct Breakdown {
  enum Kind { kDiverges, kCycles, kStalls, kWanders, kDrifts };
  Kind kind = kDiverges;
  long period = 0;  // of a cycle
  // "the iterates settle into a cycle of period 3, through 0.6465, -1.802, 2.116"
  std::string account;
};

// Follows a counterexample that shows no progress well past the claim's last k, so that a slow start is
// not taken for a breakdown. Empty unless the bound promises what the iterates then fail to do.
std::optional<Breakdown> find_breakdown(const Claim& claim, const Trajectory& trajectory);

}  // namespace ratecheck
