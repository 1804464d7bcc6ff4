#pragma once

#include "cli/command.hpp"
#include "cli/progress_line.hpp"
#include "data/tasks.hpp"

namespace ratecheck {

// The flags of `check` that put a user's own function in place of random ones.
struct DataArguments {
  std::string matrix_file;
  std::string libsvm_file;
  bool least_squares = false;
  std::string ridge;

  std::vector<Argument> arguments();
  bool names_file() const { return !matrix_file.empty() || !libsvm_file.empty(); }
  // The weight of |x|^2 / 2. For a data set it takes mu out of the settings: that is part of the function.
  Rational take_ridge(std::vector<std::string>& settings) const;
  // Empty without a file.
  std::optional<UserFunction> load(const Rational& weight, unsigned jobs, ProgressLine& progress) const;
  // What a command line needs to repeat the run.
  std::vector<std::string> repeated(const std::vector<std::string>& settings) const;
};

}  // namespace ratecheck
