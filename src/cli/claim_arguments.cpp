#include "cli/claim_arguments.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/words.hpp"
#include "catalogue/catalogue.hpp"
#include "text/suggestion.hpp"

namespace ratecheck {
namespace {

void refuse_unknown(const Setting& setting, const std::vector<Claim>& claims) {
  std::vector<std::string> known;
  for (const Claim& claim : claims) {
    if (std::ranges::count(claim.unknown_settings, setting) == 0) return;
    for (const Definition& definition : claim.definitions) {
      if (definition.name != setting.name) known.push_back(definition.name);
    }
  }
  throw InputError(fmt::format("--set {0}: '{0}' is not a name in {1}{2}", setting.name,
                               claims.size() == 1 ? claims[0].id() : "any of these claims",
                               suggestion(setting.name, known)));
}

}  // namespace

std::vector<Claim> load_claims(const std::vector<std::string>& arguments,
                               const std::vector<std::string>& settings, std::FILE* readings) {
  std::vector<ClaimSource> sources = arguments.empty() ? catalogue() : std::vector<ClaimSource>();
  for (const std::string& argument : arguments)
    std::ranges::move(find_claims(argument), std::back_inserter(sources));
  std::vector<Setting> parsed(settings.size());
  std::ranges::transform(settings, parsed.begin(), parse_setting);
  std::vector<Claim> claims;
  for (ClaimSource& source : sources) {
    source.settings = parsed;
    claims.push_back(load_claim(std::move(source)));
    if (const auto& origin = claims.back().source.origin; origin && !origin->readings.empty())
      fmt::print(readings, "{} is read as\n  {}\n", printable(claims.back().source.file_name()),
                 join(origin->readings, "\n  "));
    for (const std::string& warning : claims.back().warnings)
      fmt::print(stderr, "ratecheck: warning: {}\n", warning);
  }
  for (const Setting& setting : parsed) refuse_unknown(setting, claims);
  return claims;
}

Claim load_one_claim(const std::string& argument, const std::vector<std::string>& settings) {
  std::vector<Claim> claims = load_claims({argument}, settings);
  if (claims.size() != 1)
    throw InputError(fmt::format("{} holds {} claims; name one of them", argument, claims.size()));
  return std::move(claims[0]);
}

}  // namespace ratecheck
