#pragma once

#include "check/result.hpp"

namespace ratecheck {

struct SamplingOptions {
  std::uint64_t seed = 1;
  // The trials first..end-1. A trial's inputs depend on the seed and its number alone.
  std::size_t first = 0;
  std::size_t end = 0;

  std::function<void(std::size_t trials)> on_progress = [](std::size_t) {};
  // Only one trial in so many goes past `short_last_k`.
  std::size_t whole_one_in = 1;
  long short_last_k = 0;
};

struct Sampling {
  Tally tally;
  std::optional<Failure> failure;  // of the first trial that fails
};

// Sets how many trials run the whole length, so that a long range of k costs a few times the usual one. The
// trials of a claim that is proved only hold the checker against itself.
void shorten_long_runs(const Sampler& sampler, bool is_proved, SamplingOptions& options);

// The tally of one trial that was decided.
Tally tally_of(const Instance& instance, const TrialResult& result);

// Runs random trials through `test` until one fails. Memory does not grow with their number.
Sampling sample(const Sampler& sampler, const CaseTest& test, const SamplingOptions& options,
                Workers& workers);

}  // namespace ratecheck
