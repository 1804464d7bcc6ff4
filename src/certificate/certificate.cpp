#include "certificate/certificate.hpp"

namespace ratecheck {
namespace {

Surd read_surd(const JsonView& view) {
  const std::optional<Surd> value = parse_surd(view.text());
  if (!value) view.fail("expected an exact number such as \"3/7\" or \"1/2 - 3/7*sqrt(10)\"");
  return *value;
}

long read_index(const JsonView& view) {
  if (view.integer() < -kMaxIndex || view.integer() > kMaxIndex)
    view.fail("this is past the limit of an index");
  return view.integer();
}

}  // namespace

induction::Argument read_argument(const JsonView& view) {
  view.allow_only({"bounds", "invariants", "state", "feasible", "horizon", "start", "lag", "bounded",
                   "by_eigenvalue", "roots", "identities"});
  induction::Argument argument;
  for (const JsonView& bound : view["bounds"].items()) argument.bounds.push_back(bound.count() - 1);
  for (const JsonView& text : view["invariants"].items()) argument.invariants.push_back(text.text());
  for (const auto& [name, offsets] : view["state"].members())
    std::ranges::transform(offsets.items(), std::back_inserter(argument.state[name]), read_index);
  for (const JsonView& name : view["feasible"].items()) argument.feasible.insert(name.text());
  argument.horizon = view["horizon"].text();
  argument.start = read_index(view["start"]);
  argument.lag = read_index(view["lag"]);
  argument.bounded = view["bounded"].flag();
  argument.by_eigenvalue = view["by_eigenvalue"].flag();
  for (const auto& [name, shift] : view["roots"].members()) argument.roots[name] = shift.rational();

  for (const auto& [name, terms] : view["identities"].members()) {
    terms.allow_only({"multipliers", "squares"});
    induction::Identity& identity = argument.identities[name];
    for (const auto& [hypothesis, weight] : terms["multipliers"].members())
      identity.multipliers.emplace_back(hypothesis, weight.text());
    for (const JsonView& square : terms["squares"].items()) {
      square.allow_only({"weight", "base"});
      identity.squares.push_back({square["weight"].text(), square["base"].text()});
    }
  }
  return argument;
}

Certificate parse_certificate(const std::string& text, const std::string& file_name) {
  const Json json = parse_json(text, file_name);
  const JsonView view(json, file_name);
  const bool is_proof = view.has("kind") && view["kind"].json() == "proof";
  view.expect_format(4, is_proof ? "proof" : "certificate");
  const long format = view["format"].integer();
  if (format < 4 && is_proof != (format == 3))
    view.fail("format 3 has the kind \"proof\", and formats 1 and 2 do not");
  if (is_proof) {
    view.allow_only({"format", "kind", "claim", "arguments"});
    Certificate certificate{read_source(view["claim"]), {}};
    std::ranges::transform(view["arguments"].items(), std::back_inserter(certificate.arguments),
                           read_argument);
    return certificate;
  }
  view.allow_only({"format", "kind", "claim", "bounds"});
  Certificate certificate{read_source(view["claim"]), {}};
  for (const JsonView& bound : view["bounds"].items()) {
    format == 1 ? bound.allow_only({"bound", "cases"}) : bound.allow_only({"bound", "cases", "exact_roots"});
    const bool exact_roots = bound.has("exact_roots") && bound["exact_roots"].flag();
    if (bound["bound"].count() == 0) bound["bound"].fail("bounds count from 1");
    certificate.bounds.push_back({bound["bound"].count() - 1, {}, exact_roots});
    for (const JsonView& proof : bound["cases"].items()) {
      proof.allow_only({"factor", "slack", "multipliers"});
      Certificate::Case read{proof["factor"].rational(), proof["slack"].rational(), {}};
      for (const auto& [name, weight] : proof["multipliers"].members())
        read.multipliers.emplace_back(name, exact_roots ? read_surd(weight) : weight.rational());
      certificate.bounds.back().cases.push_back(std::move(read));
    }
  }
  return certificate;
}

}  // namespace ratecheck
