#pragma once

#include "eval/trial.hpp"
#include "ratecheck/detail/session.hpp"

namespace ratecheck {

// Why a run ended badly. A solver may throw one.
struct SolverFault {
  SolverOutcome outcome = SolverOutcome::kThrew;  // or kBadIterate, kCrashed or kTimedOut
  std::string cause;

  // Unlike a bad iterate, it counts even in a run whose oracle is inexact.
  bool is_breakdown() const {
    return outcome != SolverOutcome::kBadIterate && outcome != SolverOutcome::kUndecided;
  }
  // "threw", "crashed" or "timed out"
  std::string_view verb() const {
    return outcome == SolverOutcome::kCrashed    ? "crashed"
           : outcome == SolverOutcome::kTimedOut ? "timed out"
                                                 : "threw";
  }
};

// Shrinking and climbing often look at the first iterates only.
struct Steps {
  long wanted = 0;  // by the whole claim; a solver may tune itself to this
  long needed = 0;  // by this run
};

// For the checks up to `last_k`.
Steps steps_up_to(const Program& program, long last_k);

// What a solver did on one case.
struct SolverPath {
  // Exactly as reported, relative to the objective's centre, up to the first fault.
  std::vector<std::vector<Rational>> iterates;
  std::optional<SolverFault> fault;
};

// A solver, whatever its scalar.
struct ExternalSolver {
  int bits = 0;  // of its significand
  // A `noise` other than 0 seeds errors of a few units in the last place of every number that the solver is
  // given, and of every point that it asks about.
  std::function<SolverPath(const Claim&, const Instance&, const Binding&, Steps, std::uint64_t noise)> run;
  // With an oracle in double, for the search. The iterates go to Inputs::supplied. A run that the oracle cut
  // short has the fault kUndecided.
  std::function<std::optional<SolverFault>(const Claim&, Inputs<double>&, Steps)> steer;
};

template <class Scalar>
ExternalSolver external_solver(const detail::SolverRun<Scalar>& solver);

}  // namespace ratecheck
