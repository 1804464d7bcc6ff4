#pragma once

#include "catalogue/catalogue.hpp"
#include "eval/program.hpp"

namespace ratecheck {

// The same claim, about the steps up to this one and no others.
Claim with_last_step(Claim claim, long last);

// A claim together with its unrolled programs. Safe to share between threads.
class Problem {
 public:
  explicit Problem(Claim claim);

  const Claim& claim() const { return claim_; }
  // The program for these values of Claim::structure. A `last_k` other than 0 replaces Claim::last_step.
  std::shared_ptr<const Program> program(const std::vector<Rational>& structure, long last_k = 0) const;

  // For each rule that may cover index 0 of a sequence whose start is given: the claim that it gives that
  // start back.
  const std::vector<std::unique_ptr<const Problem>>& start_equations() const { return start_equations_; }

 private:
  Problem() = default;

  Claim claim_;
  std::vector<std::unique_ptr<const Problem>> start_equations_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::vector<Rational>, long>, std::shared_ptr<const Program>> programs_;
  mutable std::size_t cached_nodes_ = 0;
};

}  // namespace ratecheck
