#pragma once

#include <filesystem>

#include "eval/instance.hpp"
#include "json/json_view.hpp"

namespace ratecheck {

constexpr std::size_t kMaxSavedBytes = std::size_t{1} << 28;

// Indented, with each list of plain values on one line.
std::string write_json(const Json& json);

Json real_json(double value);
Json rationals_json(const std::vector<Rational>& values);

Json source_json(const ClaimSource& source);

// Points are written in absolute coordinates, as a reader would expect them.
Json instance_json(const Instance& instance);
// Format 1 of counterexamples and results has no parts and no choices.
bool needs_format_2(const Instance& instance);
Instance read_instance(const JsonView& view);

}  // namespace ratecheck
