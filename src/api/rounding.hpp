#pragma once

#include <set>

#include "api/solver_run.hpp"

namespace ratecheck {

// How far rounding can have moved each of a solver's iterates, in every coordinate.
struct RoundingAllowance {
  std::vector<double> usual;      // small enough to call rounding
  std::vector<double> amplified;  // infinite once the solver is seen to magnify rounding errors
  bool jumps = false;             // that begins with a single step which loses half the digits, as at a kink
};

// `instance.supplied` is the solver's path; `rerun` runs it again with the given noise.
RoundingAllowance measure_rounding(const Instance& instance, int bits, std::uint64_t noisy_runs,
                                   const std::function<SolverPath(std::uint64_t noise)>& rerun);

// The checks, as (k, bound), that fail for all iterates within `allowance` of those supplied.
std::set<std::pair<long, std::size_t>> firm_violations(const Program& program, const Instance& instance,
                                                       const Binding& binding,
                                                       const std::vector<double>& allowance);

// Whether the bounds run a recurrence of their own on top of the supplied iterates. Enclosures then
// widen with each step, and would take in real misses too.
bool compounds_allowance(const Program& program);

}  // namespace ratecheck
