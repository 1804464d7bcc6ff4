#pragma once

#include "claim/claim.hpp"

namespace ratecheck {

// The claims that command-line arguments name (with none, the catalogue), each with the `--set` values
// that it knows. A setting that no claim knows is an error. Warnings go to standard error.
// How pasted text was read goes to `readings`.
std::vector<Claim> load_claims(const std::vector<std::string>& arguments,
                               const std::vector<std::string>& settings, std::FILE* readings = stderr);

// For a command that takes exactly one claim.
Claim load_one_claim(const std::string& argument, const std::vector<std::string>& settings);

}  // namespace ratecheck
