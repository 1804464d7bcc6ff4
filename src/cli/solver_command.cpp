#include <iostream>

#include "api/protocol.hpp"
#include "cli/commands.hpp"

namespace ratecheck {

Command solver_command() {
  return {
      "solver",
      "Check a solver in any language, by JSON lines on standard input and output",
      "The solver's process starts this command; protocol.md in the manual has the messages, and the "
      "Python package speaks them. Exit codes: 0 the solver passes; 1 it fails; 2 bad input; 3 undecided.",
      {},
      [] {
        const SolverResult result = check_remote_solver(std::cin, std::cout);
        if (result.outcome == SolverOutcome::kUndecided) return kUndecided;
        return result.passed() ? kSuccess : kFailure;
      }};
}

}  // namespace ratecheck
