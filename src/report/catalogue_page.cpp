#include "base/words.hpp"
#include "catalogue/catalogue.hpp"
#include "prover/prover.hpp"
#include "report/report.hpp"
#include "report/statement.hpp"

namespace ratecheck {
namespace {

// As far as `check` comes.
std::string proof_line(const Claim& claim) {
  if (claim.expect_refuted) return "";
  const induction::Attempt attempt = induction::prove_in_check(claim);
  if (!attempt.proved()) return "Not proved in full: " + attempt.obstacle + ".";
  return "Proved for " + scope_of(claim, attempt) +
         (claim.invariants.empty() ? "." : ", from the invariants in its file.");
}

Markup catalogue_entry(const Claim& claim, const std::vector<Claim>& all) {
  const auto link = [](const std::string& id) { return markup::link(markup::code(id), "#" + id); };
  std::vector<Markup> corrections;
  for (const Claim& other : all) {
    if (std::ranges::count(other.corrects, claim.id()) > 0) corrections.push_back(link(other.id()));
  }
  Markup lead = markup::code(claim.id());
  if (claim.tight) lead += ", tight";
  if (claim.expect_refuted) lead += ", " + markup::strong("false");
  if (!corrections.empty()) lead += "; corrected in " + markup::separated(corrections, ", ");
  return markup::heading(3, claim.title, claim.id()) + markup::paragraph(lead) +
         statement(claim, claim.source.method_file.empty() ? "" : method_anchor(claim)) +
         markup::paragraph(claim.note) + markup::paragraph(proof_line(claim)) +
         markup::paragraph(claim.citation.empty() ? "" : "Source: " + claim.citation);
}

}  // namespace

std::string catalogue_page() {
  std::vector<Claim> claims;
  for (const ClaimSource& source : catalogue()) claims.push_back(load_claim(source));
  Markup page = markup::heading(1, "The catalogue");
  page += markup::paragraph(
      markup::code("ratecheck list --markdown") + " writes this page from the built-in claims. " +
      markup::code("ratecheck show ID") + " prints one claim's file, and " +
      markup::code("ratecheck check ID") +
      " checks it. The claims marked false are misstatements, which the checker has to refute.");
  std::vector<const Claim*> with_methods;
  std::string topic;
  for (const Claim& claim : claims) {
    if (std::exchange(topic, topic_of(claim.source)) != topic_of(claim.source))
      page += markup::heading(2, topic_title(topic));
    page += catalogue_entry(claim, claims);
    if (!claim.source.method_file.empty()) with_methods.push_back(&claim);
  }
  return std::string(trim((page + method_list(with_methods)).markdown)) + "\n";
}

}  // namespace ratecheck
