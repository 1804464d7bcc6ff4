#pragma once

#include "model/condition.hpp"

namespace ratecheck {

// A class of functions, read from one file of properties/classes/. Membership, the generators and the
// interpolation inequalities all follow from its conditions, so no code knows a class by its name.
struct FunctionClass {
  std::string name;  // empty for a claim with no function
  std::string title;
  std::vector<std::string> constants;
  std::vector<Component> components;  // f, and h in a composite class
  std::vector<std::string> families;
  std::map<std::string, std::string> defaults;  // ranges that replace the usual spread of a constant
  std::vector<std::string> arguments{};  // the constants and any kernel, in the order that `given` takes them
  // Whether a case is made of several parts, or of one that is no function of the classes that `class` takes.
  // Only `components` then says what they are.
  bool is_system = false;
  bool has_kappa = false;  // its constants L and mu are those of one component

  bool has(std::string_view constant) const { return std::ranges::count(constants, constant) > 0; }
  // These speak of f.
  bool has(const Condition& condition) const {
    return !is_system && !components.empty() && components[0].has(condition);
  }
  std::string limit_text(const Condition& condition) const {
    return has(condition) ? components[0].limit_text(condition) : "";
  }
  bool is_composite() const { return !is_system && components.size() > 1; }
};

// A closed convex h.
Component convex_term();

// Throws InputError, also for conditions that the proofs cannot treat soundly.
FunctionClass read_class(const std::string& path, const std::string& text);

}  // namespace ratecheck
