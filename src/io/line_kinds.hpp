#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/lines.hpp"

namespace ratecheck {

// The lines of a log that have the same labels.
struct LineKind {
  std::vector<std::string> names;
  std::vector<std::string> keys;  // the words of each name, made to differ
  std::vector<TextLine> lines;
  std::optional<std::size_t> petsc_depth;  // set for a monitor of PETSc

  // The field that counts the steps.
  std::optional<std::size_t> step_field() const;
  // Those that are named like a measure, or else all but the steps.
  std::vector<std::size_t> value_fields() const;
};

// The most frequent first.
std::vector<LineKind> kinds_of_line(std::span<const TextLine> lines);

}  // namespace ratecheck
