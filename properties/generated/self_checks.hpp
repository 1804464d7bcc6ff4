#pragma once

#include <filesystem>
#include <map>

#include "claim_writer.hpp"
#include "eval/trial.hpp"

namespace ratecheck::generated {

// Holds the checker's stages against each other on generated claims. A contradiction fails the RapidCheck
// property that is running.
class SelfChecks {
 public:
  // Counterexamples are saved in the folder, for the plain evaluator.
  explicit SelfChecks(std::filesystem::path folder) : folder_(std::move(folder)) {}

  void examine(const Choices& choices, std::uint64_t seed);

  // How often each kind of comparison was made. One that never is could not have failed.
  const std::map<std::string, std::size_t>& counts() const { return counts_; }

 private:
  void compare_rewrites(const Choices& choices, const Problem& problem, const std::vector<Instance>& cases);
  void compare_proof(const Claim& claim, std::uint64_t seed);
  void compare_full_proof(const Claim& claim, std::uint64_t seed, long effort);
  void examine_system(const Choices& choices, std::uint64_t seed);
  void compare_stages(const Claim& claim, std::uint64_t seed, long effort);
  void examine_theorem(const Choices& choices, std::uint64_t seed);
  void save(const Claim& claim, const Instance& instance);

  std::filesystem::path folder_;
  std::map<std::string, std::size_t> counts_;
};

}  // namespace ratecheck::generated
