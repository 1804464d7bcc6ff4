#pragma once

#include "search/search.hpp"

namespace ratecheck {

struct Refutation {
  Witness simplest;  // `at` is its first violation
  Witness worst;     // `at` is its largest ratio
  std::string found_by;
};

// Looks for a simpler and for a worse counterexample, by shrinking the genes and by further climbs. The
// sampler is the one that made the failure.
Refutation shrink_counterexample(const Sampler& sampler, Failure failure, const SearchOptions& options,
                                 Workers& workers);

// Drops coordinates, pieces and digits from the case itself, for as long as it still fails by the same k.
// That needs no genes, so it also serves a solver's counterexample.
Witness round_counterexample(const Problem& problem, Witness witness);

// The rigorous trials that one walk down the shrinks of such a case may take.
std::size_t shrink_budget(const Instance& instance, long k);

}  // namespace ratecheck
