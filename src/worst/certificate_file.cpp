#include "worst/certificate_file.hpp"

#include "io/text_file.hpp"
#include "saved/json.hpp"

namespace ratecheck {

Certificate::Bound certified_bound(const pep::EstimationProblem& estimation,
                                   const std::vector<pep::Combination>& proofs) {
  Certificate::Bound bound{estimation.bound, {}, estimation.exact_roots};
  for (std::size_t i = 0; i < proofs.size(); ++i) {
    bound.cases.push_back({proofs[i].factor, proofs[i].slack, {}});
    for (const auto& [inequality, weight] : proofs[i].weights)
      bound.cases.back().multipliers.emplace_back(name_of(estimation.goals[i], inequality), weight);
  }
  return bound;
}

Json argument_json(const induction::Argument& argument) {
  Json bounds = Json::array();
  for (const std::size_t bound : argument.bounds) bounds.push_back(bound + 1);
  Json roots = Json::object();
  for (const auto& [name, shift] : argument.roots) roots[name] = to_string(shift);
  Json identities = Json::object();
  for (const auto& [name, identity] : argument.identities) {
    Json& terms = identities[name] = {{"multipliers", Json::object()}, {"squares", Json::array()}};
    for (const auto& [hypothesis, weight] : identity.multipliers) terms["multipliers"][hypothesis] = weight;
    for (const auto& [weight, base] : identity.squares)
      terms["squares"].push_back({{"weight", weight}, {"base", base}});
  }
  return {{"bounds", bounds},
          {"invariants", argument.invariants},
          {"state", argument.state},
          {"feasible", argument.feasible},
          {"horizon", argument.horizon},
          {"start", argument.start},
          {"lag", argument.lag},
          {"bounded", argument.bounded},
          {"by_eigenvalue", argument.by_eigenvalue},
          {"roots", roots},

          {"identities", identities}};
}

namespace {

// Whether a proof of it speaks of anything that formats 1 to 3 lack.
bool needs_format_4(const ClaimSource& source) {
  Claim claim;
  claim.source = source;
  const bool has_given = !read_statement(claim).list("given").empty();
  const auto is_strict = [](const Expr& bound) { return bound.is_strict(); };
  return has_given || claim.is_system() || claim.is_random || !claim.choices.empty() ||
         claim.uses(primitive::kLineMin) || std::ranges::any_of(claim.bounds, is_strict);
}

}  // namespace

std::string certificate_text(const Certificate& certificate) {
  const bool is_recent = needs_format_4(certificate.claim);
  Json arguments = Json::array();
  for (const induction::Argument& argument : certificate.arguments)
    arguments.push_back(argument_json(argument));
  if (!arguments.empty())
    return write_json({{"format", is_recent ? 4 : 3},
                       {"kind", "proof"},
                       {"claim", source_json(certificate.claim)},
                       {"arguments", arguments}});
  Json bounds = Json::array();
  for (const Certificate::Bound& bound : certificate.bounds) {
    Json cases = Json::array();
    for (const Certificate::Case& proof : bound.cases) {
      Json multipliers = Json::object();
      for (const auto& [name, weight] : proof.multipliers) multipliers[name] = to_string(weight);
      cases.push_back({{"factor", to_string(proof.factor)},
                       {"slack", to_string(proof.slack)},
                       {"multipliers", multipliers}});
    }
    bounds.push_back({{"bound", bound.index + 1}, {"cases", cases}});
    if (bound.exact_roots) bounds.back()["exact_roots"] = true;
  }
  // The oldest format that can hold it, so that more releases can check it.
  return write_json(
      {{"format", is_recent                                                                   ? 4
                  : std::ranges::any_of(certificate.bounds, &Certificate::Bound::exact_roots) ? 2
                                                                                              : 1},
       {"kind", "certificate"},
       {"claim", source_json(certificate.claim)},
       {"bounds", bounds}});
}

Certificate read_certificate(const std::filesystem::path& path) {
  return parse_certificate(read_text(path, kMaxSavedBytes), path.string());
}

}  // namespace ratecheck
