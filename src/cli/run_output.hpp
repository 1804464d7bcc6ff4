#pragma once

#include "check/result.hpp"
#include "cli/command.hpp"

namespace ratecheck {

// Where `check` and `report` put a run's results.
struct RunOutput {
  std::string folder;
  std::string json_file;
  std::string junit_file;

  std::vector<Argument> arguments();
  bool prints_table() const { return json_file != "-" && junit_file != "-"; }
  // Where the counterexample of each claim belongs; empty without a folder. Ids that repeat are numbered.
  std::vector<std::string> counterexample_paths(const std::vector<std::string>& ids) const;
  // Writes all the files at once, and then prints the verdict table or the JSON.
  void deliver(RunResults& run, unsigned jobs = 0) const;
};

}  // namespace ratecheck
