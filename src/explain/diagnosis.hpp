#pragma once

#include "explain/long_run.hpp"
#include "explain/repair.hpp"

namespace ratecheck {

enum class Fault {
  kConstant,        // the worst ratio stays bounded as k grows, and a factor repairs the bound
  kRate,            // it keeps growing
  kConstantOrRate,  // too few steps show anything
  kUnknown,         // the ratio seems bounded, but each factor that was tried is refuted
  kConvergence,     // the method diverges, cycles or stops short
  kMinimiser,       // it converges, but to another minimiser than x*
  kSign,            // the limit is zero or of the wrong sign, so that no factor helps
  kIdentity,        // an equality fails
};

// What is wrong with a refuted claim. Every ratio in it is enclosed; the reading of them is an estimate.
struct Diagnosis {
  struct Peak {
    long k = 0;
    double log_ratio = -HUGE_VAL;  // the highest seen at or a little before k
  };
  // A constant on which the ratio depends strongly, and the highest ratio once it is held at `value`.
  struct Dependence {
    Setting held;
    double log_ratio = 0;
  };

  Fault fault = Fault::kConstant;
  std::size_t bound = 0;    // the one with the highest ratio
  double log_factor = 0;    // that ratio
  std::size_t cases = 0;    // that were examined
  std::vector<Peak> peaks;  // at an early, a middle and the last k; none for too short a range
  // For kRate, the ratio grows like k^power, or geometrically, or in a way that the peaks do not tell.
  std::optional<double> power;
  bool geometric = false;
  std::optional<Repair> repair;
  std::vector<Dependence> dependences;
  std::optional<Breakdown> breakdown;
  std::optional<Instance> breakdown_case;
  std::optional<Witness> quadratic;  // a quadratic among the counterexamples
};

// Looks at the given counterexamples, and climbs to the worst ones at an early, a middle and the last k.
// One function is not enough: where a bound is tight, each k has a worst function of its own.
Diagnosis diagnose(const Problem& problem, const std::vector<Trajectory>& counterexamples,
                   const ProbeOptions& options, Workers& workers);

// "The rate is at fault."
std::string headline(Fault fault);
// The evidence for it, as sentences.
std::string reasons(const Claim& claim, const Diagnosis& diagnosis);
// A number not below exp(log_ratio): "1.1667" or "1 + 1.01e-20".
std::string covering_factor(double log_ratio);

}  // namespace ratecheck
