#pragma once

#include "check/result.hpp"
#include "explain/diagnosis.hpp"

namespace ratecheck {

struct Explanation {
  std::string text;
  std::optional<Trajectory> shown;  // the case that the text starts with
};

// What is at fault and what would be true, and then the first counterexample. The details are the steps and
// rates of each.
Explanation explain_counterexamples(const Problem& problem, const std::vector<Trajectory>& counterexamples,
                                    std::uint64_t seed, Workers& workers, bool details);

// For a claim that no trial refuted: its worst case, and what floating point does to the method.
Explanation explain_survivor(const Problem& problem, const ClaimResult& result, std::uint64_t seed,
                             Workers& workers, bool details);

}  // namespace ratecheck
