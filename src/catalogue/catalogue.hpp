#pragma once

#include <filesystem>

#include "claim/claim.hpp"

namespace ratecheck {

constexpr std::string_view kClaimFolder = "properties/claims/";

// parse_claim, and the checks and warnings that no proof needs. Throws InputError.
Claim load_claim(ClaimSource source);
// Adds a warning for each parameter and sequence that no bound, assumption or invariant leads to.
void warn_of_unused(Claim& claim);
// For a claim without k: the first whole-number parameter, such as N, that shapes its program.
std::optional<std::size_t> find_horizon(const Claim& claim);
// Reads "name=value".
Setting parse_setting(const std::string& text);

std::vector<BuiltinMethod> builtin_methods();

// The built-in claims, by topic and id.
std::vector<ClaimSource> catalogue();
std::optional<ClaimSource> find_in_catalogue(std::string_view id);
// The folder that a built-in claim stands in ("core", "lower-bounds", ...), or "".
std::string topic_of(const ClaimSource& source);

ClaimSource read_claim_file(const std::filesystem::path& path);
// The claims that a command-line argument names: a file, a folder (searched to any depth) or an id.
std::vector<ClaimSource> find_claims(const std::string& argument);

}  // namespace ratecheck
