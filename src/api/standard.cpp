#include "api/standard.hpp"

#include <fmt/core.h>

#include "base/words.hpp"
#include "catalogue/catalogue.hpp"
#include "text/suggestion.hpp"

namespace ratecheck {
namespace {

ClaimSource named_claim(const std::string& name) {
  std::vector<ClaimSource> found = find_claims(name);
  if (found.size() != 1)
    throw InputError(fmt::format("{} holds {} claims; name one of them", name, found.size()));
  found[0].supplied = std::string("x");
  return std::move(found[0]);
}

// The last step of a method that is tuned to a horizon N, or nothing. One with two phases counts to 2*N.
std::string horizon_of(const BuiltinMethod& method) {
  if (!place_of("N", method.parameters)) return "";
  return method.rules.text.find("2*N") == std::string::npos ? "N" : "2*N";
}

// It is written as a file, since a counterexample saves that text.
ClaimSource agreement_claim(const detail::Standard& standard) {
  ClaimSource source{"reference", "", "", {}, "", "solver"};
  std::string horizon;
  for (const BuiltinMethod& method : builtin_methods()) {
    if (method.name != standard.method) continue;
    source.id = method.name + "-reference";
    source.settings = method.parameters;
    horizon = horizon_of(method);
  }
  // The assumption is for a range of k that the caller sets.
  source.text = fmt::format(R"toml(title = "Agreement with the reference method"
class = '{}'
method = '''{}'''
define = "solver[k] = x[k]"
bound = "solver[k] == x[k]"
{}
[params]
k = "1..{}"
)toml",
                            standard.function_class, standard.method,
                            horizon.empty() ? "" : "assume = 'k <= " + horizon + "'\n",
                            horizon.empty() ? "30" : "min(30, " + horizon + ")");
  return source;
}

}  // namespace

Claim claim_for_solver(const detail::Standard& standard, const SolverOptions& options) {
  ClaimSource source = standard.method.empty() ? named_claim(standard.claim) : agreement_claim(standard);
  for (const auto& [name, value] : options.set) source.settings.push_back({name, value});
  Claim claim = load_claim(std::move(source));
  for (const Setting& setting : claim.unknown_settings) {
    std::vector<std::string> known;
    known.reserve(claim.definitions.size());
    for (const Definition& definition : claim.definitions) known.push_back(definition.name);
    throw InputError(
        fmt::format("'{}' is not a name in {}{}", setting.name, claim.id(), suggestion(setting.name, known)));
  }
  claim.title = fmt::format("Your solver: {}", claim.title);
  claim.expect_refuted = false;
  return claim;
}

}  // namespace ratecheck
