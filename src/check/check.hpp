#pragma once

#include "check/result.hpp"

namespace ratecheck {

struct CheckOptions {
  std::uint64_t seed = 1;
  std::size_t trials = 200;
  std::size_t restarts = SearchOptions().restarts;  // of the search; 0 turns it off
  bool proofs = true;
  bool full_proofs = true;   // with `proofs`, also try for every k
  unsigned jobs = 0;         // 0: one for each core
  double time_limit = 3600;  // seconds for each claim, after which it is undecided
  Shard shard;
  // Called from any thread with the trials and the claims finished since the last call.
  std::function<void(std::size_t trials, std::size_t claims)> on_progress = [](std::size_t, std::size_t) {};
};

// One claim to check.
struct CheckTask {
  Claim claim;
  std::vector<Instance> saved;  // counterexamples of earlier runs, which are tried first
  // For a user's matrix or data: the one family that replaces those of the class, and its constants.
  std::shared_ptr<const Family> family{};
  std::optional<ProblemFacts> facts{};
};

// Checks every claim. Throws InputError, before any trial, if one of them has no case or cannot run.
RunResults check_claims(std::vector<CheckTask> tasks, const CheckOptions& options);
ClaimResult check_claim(Claim claim, const CheckOptions& options = {});

}  // namespace ratecheck
