#include "saved/counterexample.hpp"

#include "catalogue/catalogue.hpp"
#include "io/text_file.hpp"
#include "saved/json.hpp"

namespace ratecheck {

std::string counterexample_text(const Counterexample& counterexample) {
  return write_json({{"format", needs_format_2(counterexample.instance) ? 2 : 1},
                     {"kind", "counterexample"},
                     {"claim", source_json(counterexample.claim)},
                     {"k", counterexample.k},
                     {"case", instance_json(counterexample.instance)}});
}

Counterexample parse_counterexample(const std::string& text, const std::string& file_name) {
  const Json json = parse_json(text, file_name);
  const JsonView view(json, file_name);
  view.expect_format(2, "counterexample");
  view.allow_only({"format", "kind", "claim", "k", "case"});
  return {read_source(view["claim"]), read_instance(view["case"]), view["k"].integer()};
}

Counterexample read_counterexample(const std::filesystem::path& path) {
  return parse_counterexample(read_text(path, kMaxSavedBytes), path.string());
}

std::filesystem::path worst_case_path(std::filesystem::path simplest) {
  return simplest.replace_extension(".worst.json");
}

Claim load_saved_claim(const ClaimSource& source, const std::string& file_name) {
  ClaimSource renamed = source;
  renamed.path = file_name + " (its claim)";
  Claim claim = load_claim(std::move(renamed));
  claim.source.path = source.path;
  return claim;
}

}  // namespace ratecheck
