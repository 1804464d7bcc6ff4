#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <ostream>
#include <string>
#include <vector>

namespace ratecheck {

struct SolverOptions {
  std::uint64_t seed = 1;
  std::size_t trials = 200;
  // Lines of [params] to replace or add, as with --set: {{"k", "1..50"}, {"kappa", "[2, 100]"}}.
  std::map<std::string, std::string> set;
  // If not empty, this folder gets report.html, report.md, results.json, junit.xml and counterexamples/.
  std::string out;
  // Climbs of the search for a failure that the trials missed; 0 turns it off.
  std::size_t restarts = 16;
};

enum class SolverOutcome {
  kHolds,            // on every trial: evidence, not proof
  kHoldsToRounding,  // likewise, apart from misses that rounding of the iterates accounts for
  kRefuted,          // it misses the bound, or leaves the reference, by more than rounding accounts for
  kStoppedEarly,     // it reported too few iterates, and staying at the last one does not do
  kBadIterate,       // NaN, infinite, of the wrong size or outside the constraint set
  kThrew,
  kUndecided,  // never a pass; the summary says why
  // Only for a solver in another process, which speaks the protocol of `ratecheck solver`.
  kCrashed,
  kTimedOut,
};

struct SolverResult {
  SolverOutcome outcome = SolverOutcome::kUndecided;
  // For people: the outcome, and the simplest failing case that was found.
  std::string summary;

  std::size_t trials = 0;
  std::size_t trials_at_rounding = 0;    // with a miss that rounding accounts for
  std::size_t trials_stopped_early = 0;  // in which staying at the last iterate did no harm
  // Of the smaller side to the larger, leaving out those misses. Above 1 is a violation.
  double worst_ratio = 0;

  // The simplest failing case; k is the first step that fails.
  long k = 0;
  std::vector<double> start;

  std::size_t candidates = 0;  // cases that the search tried

  bool passed() const {
    return outcome == SolverOutcome::kHolds || outcome == SolverOutcome::kHoldsToRounding;
  }
};

inline std::ostream& operator<<(std::ostream& out, const SolverResult& result) {
  return out << result.summary;
}

}  // namespace ratecheck
