#pragma once

#include <Eigen/Core>

#include "prover/samples.hpp"
#include "prover/system.hpp"

namespace ratecheck::induction {

// A system at sample values of its symbols, in floating point. It only steers.
class SampledSystem {
 public:
  // The samples of a group share their parameters, and so the unknowns that are constant.
  using Group = std::vector<Assignment>;
  static constexpr std::size_t kAllGroups = -1UL;

  SampledSystem(const System& system, const std::vector<Group>& groups);

  // Whether each group has a solution that uses only these unknowns, and makes these sums zero.
  bool is_feasible(const std::vector<bool>& used, const std::vector<Linear>& equations,
                   std::size_t most_groups = kAllGroups);
  // The sizes of the unknowns in solutions that keep their sum small, added up over the groups.
  std::vector<double> sparse_sizes(const std::vector<bool>& used, std::size_t most_groups);
  // A solution at the first sample, well inside the feasible set.
  std::vector<double> central_solution(const std::vector<bool>& used, const std::vector<Linear>& equations);

 private:
  struct Sample {
    std::vector<double> values;  // of the symbols
    Eigen::MatrixXd rows;        // by row of the system and unknown
  };
  struct Solution {
    double shortfall = HUGE_VAL;   // by which the rows have to be relaxed
    std::vector<double> unknowns;  // at the group's first sample
    std::vector<double> sizes;
  };
  class Program;

  Solution solve(std::size_t group, const std::vector<bool>& used, const std::vector<Linear>& equations,
                 bool sparse);

  const System& system_;
  std::vector<std::vector<Sample>> groups_;
};

}  // namespace ratecheck::induction
