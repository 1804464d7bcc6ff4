#pragma once

#include "claim/claim.hpp"
#include "notation/marks.hpp"

namespace ratecheck::notation {

// What a claim's names stand for. A formula cannot be read without it: LR may be one name or two, and y^k an
// iterate or a power.
struct Vocabulary {
  struct Sequence {
    std::string index_sign{};              // how its rules write the index: _ or ^ or [
    std::set<std::string> single_rules{};  // their indices
  };

  std::set<std::string> constants;  // and points
  std::map<std::string, Sequence> sequences;
  std::map<std::string, Component> components;
  std::set<std::string> vectors;        // among the constants and sequences
  std::set<std::string> steps = {"k"};  // the letters that count steps
  bool is_system = false, is_composite = false, is_constrained = false;
  std::string iterate = "x";  // the paper's letter for it
  long first_index = 0;       // of the start

  bool has(const std::string& name) const {
    return constants.contains(name) || sequences.contains(name) || components.contains(name) ||
           steps.contains(name);
  }
};

// The names that the class, the points and the parameters give. Throws InputError.
Vocabulary given_names(const TomlFile& file, const std::vector<std::string>& parameters);
// Adds what the left sides of the rules define, and the letters that they count steps with.
void add_defined_names(Vocabulary& names, const std::vector<std::vector<Mark>>& rules,
                       const std::vector<std::string>& parameters);

}  // namespace ratecheck::notation
