#pragma once

#include <filesystem>

#include "claim/claim.hpp"

namespace ratecheck {

constexpr std::string_view kClaimFolder = "properties/claims/";
// The topic of the results that the catalogue is built around.
constexpr std::string_view kCoreTopic = "core";

// read_statement, and the keys, checks, advice and warnings that no proof needs. Throws InputError.
Claim load_claim(ClaimSource source);
// Warns of each parameter and sequence that no bound, assumption or invariant leads to, and of a doubtful r.
void add_warnings(Claim& claim);
// Throws InputError for a number like 10^10^10, which no trial could work with.
void refuse_huge_literals(Claim& claim);
// For a claim without k: the first whole-number parameter, such as N, that shapes its program.
std::optional<std::size_t> find_horizon(const Claim& claim);
// Reads "name=value".
Setting parse_setting(const std::string& text);

std::string_view version();
std::vector<std::string> embedded_stems(std::string_view folder);
// Those of one function, perhaps with a term h; and all that `given` takes.
const std::vector<FunctionClass>& function_classes();
const std::vector<FunctionClass>& all_classes();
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
