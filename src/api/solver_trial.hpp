#pragma once

#include "api/solver_run.hpp"

namespace ratecheck {

// A solver's run on one case, judged.
struct SolverTrial {
  SolverOutcome outcome = SolverOutcome::kHolds;
  // kViolated for every failure, so that each kind can be shrunk. Misses at rounding level are left out.
  TrialResult result;
  Instance instance;  // with the iterates; a solver that stopped stays at its last one
  long reported = 0;
  long wanted = 0;    // for the checks up to the last k
  std::string cause;  // of a fault, or of kUndecided
  // A breakdown that is not the outcome, since it came in a rerun or past the last k. It rules out a pass.
  std::string stray_fault;
  bool met_kink = false;  // in a comparison, which rounding then decides; the status is kTie
};

// Whether a miss gets the many reruns that it takes to call it real. Without them a failure only steers.
enum class Misses { kConfirmed, kUnconfirmed };

SolverTrial run_solver_trial(const Problem& problem, const ExternalSolver& solver, Instance instance,
                             long last_k, Misses misses);

}  // namespace ratecheck
