// What the reports typeset, a user may paste: each claim of the catalogue is read back from its own LaTeX.

#include "base/words.hpp"
#include "report/typeset.hpp"
#include "sampled.hpp"

namespace ratecheck {
namespace {

std::string latex_of(const MathLine& line) {
  Math whole;
  for (const Math& piece : line) whole += piece;
  return whole.latex;
}

using Keys = std::map<std::string, std::vector<std::string>>;

Keys typeset_keys(const Claim& claim) {
  Keys keys;
  for (const Definition& definition : claim.definitions) {
    if (definition.in_method) keys["define"].push_back(latex_of(typeset(claim, definition)));
  }
  for (const Rule& rule : claim.rules) keys["define"].push_back(latex_of(typeset(claim, rule)));
  for (const auto& [key, list] : {std::pair("bound", &claim.bounds), std::pair("assume", &claim.assumptions),
                                  std::pair("invariant", &claim.invariants)}) {
    const TomlFile file(claim.id(), claim.source.text, claim_keys());
    // A range in [params] may have become assumptions, which come last.
    const std::size_t count = list == &claim.assumptions ? file.list(key).size() : list->size();
    for (const Expr& expr : std::span(*list).first(count))
      keys[key].push_back(latex_of(typeset(claim, expr)));
  }
  return keys;
}

std::string typeset_file(const Claim& claim) {
  const TomlFile file(claim.id(), claim.source.text, claim_keys());
  std::string text = claim.is_span() ? "method = 'span'\n" : "";
  for (const char* key : {"class", "function", "objective"}) {
    if (const auto value = file.text(key)) text += fmt::format("{} = '{}'\n", key, value->text);
  }
  Keys keys = typeset_keys(claim);
  for (auto& [key, formulas] : keys) {
    for (std::string& formula : formulas) formula = fmt::format("${}$.", formula);
  }
  for (const char* key : {"given", "points", "vectors"}) {
    for (const Snippet& value : file.list(key)) keys[key].push_back(value.text);
  }
  for (const auto& [key, values] : keys)
    text += fmt::format("{} = [{}{}{}]\n", key, "'''", join(values, "''', '''"), "'''");
  text += "[params]\n";
  for (const TomlFile::Entry& entry : file.table("params"))
    text += fmt::format("{} = '{}'\n", entry.name, entry.value.text);
  return text;
}

}  // namespace

TEST_CASE("each claim of the catalogue is read back from its LaTeX") {
  constexpr std::uint64_t kCases = 3;
  constexpr long kSteps = 4;
  for (const ClaimSource& source : catalogue()) {
    const Problem written(load_claim(source));
    const std::string text = typeset_file(written.claim());
    INFO(source.id << "\n" << text);
    const std::string error = error_of([&] { claim_from(text); });
    CHECK(error == "no error");
    if (error != "no error") continue;
    const Problem pasted(claim_from(text));
    REQUIRE(pasted.claim().source.origin != nullptr);
    CHECK(typeset_keys(pasted.claim()) == typeset_keys(written.claim()));

    // Two formulas might be typeset alike, so their values have to agree too.
    const Sampler sampler(written, population_for(written.claim()));
    for (std::uint64_t seed = 0; seed < kCases; ++seed) {
      const Case drawn = generate_case(sampler, seed);
      const auto* instance = std::get_if<Instance>(&drawn.decoded);
      if (instance == nullptr) continue;
      const TrialResult expected = run_trial(written, *instance, {kSteps}),
                        found = run_trial(pasted, *instance, {kSteps});
      CHECK(found.status == expected.status);
      REQUIRE(found.worst.has_value() == expected.worst.has_value());
      if (expected.worst) CHECK(found.worst->log_ratio == Approx(expected.worst->log_ratio).margin(1e-12));
    }
  }
}

}  // namespace ratecheck
