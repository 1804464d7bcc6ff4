#include "catalogue/advice.hpp"

#include "catalogue/catalogue.hpp"
#include "notation/spellings.hpp"
#include "text/suggestion.hpp"

namespace ratecheck {
namespace {

std::string advice_on_toml(const std::string& line) {
  if (line.starts_with("```")) return "; remove the ``` lines of the Markdown block";
  if (line.find("“") != std::string::npos || line.find("‘") != std::string::npos)
    return "; use straight quotes (\")";
  for (const char quote : {'"', '\''}) {
    if (std::ranges::count(line, quote) == 1)
      return fmt::format("; close the quotes, or put a text of several lines between {0}{0}{0} and {0}{0}{0}",
                         quote);
  }
  const bool unquoted = line.find('=') != std::string::npos && line.find_first_of("\"'") == std::string::npos;
  return unquoted ? "; text and formulas go in double quotes" : "";
}

std::string advice_on_name(const std::string& name, const Claim& claim) {
  const bool composite = claim.has_objective() && !claim.has_one_function();
  if (claim.find_sequence(name)) return fmt::format("; the sequence needs an index, as in {}[k]", name);
  if (name == "f_star" && composite) return "; the least value of F = f + h is F_star";
  if (claim.is_system() && place_of(name, claim.components))
    return fmt::format("; {} is given, and has to be called or named first in a call", name);
  if (claim.is_system() && is_any_of(name, "f_star", "F_star", "Delta"))
    return "; only a problem of functions and sets has values";
  if (name == "f" || name == "x") return "; f* and x* are written f_star and x_star";
  if (const std::size_t bar = name.find('_');
      bar != std::string::npos && bar + 2 == name.size() && claim.find_sequence(name.substr(0, bar)))
    return fmt::format("; did you mean '{}[{}]'?", name.substr(0, bar), name.back());
  if (is_any_of(name, "L", "mu", "kappa", "G", "r", "R", "n", "Delta", "x_star", "f_star", "F_star"))
    return claim.has_function() ? fmt::format("; the class {} has no {}", claim.function_class.name, name)
                                : "; give the claim a class, or define it in [params]";
  if (name.ends_with("_star") && !is_any_of(name, "x_star", "f_star", "F_star") && claim.has_solution)
    return "; the iterates are called x, a minimiser x_star and the least value f_star";
  if (is_any_of(name, "i", "j"))
    return fmt::format("; give it a range, as in min(f(x[{0}]) for {0} in 0..k) or \\sum_{{{0}=0}}^{{k}}",
                       name);
  if (is_any_of(name, "N", "T", "K"))
    return fmt::format("; a horizon gets its range in [params], as in {} = \"1..inf\"", name);

  std::vector<std::string> known = {"x_star", composite ? "F_star" : "f_star", "pi"};
  for (const Definition& definition : claim.definitions) known.push_back(definition.name);
  known.insert(known.end(), claim.points.begin(), claim.points.end());
  known.emplace_back("k");
  const std::string nearest = suggestion(name, known);
  if (nearest.empty()) return "; define it in [params]";
  return notation::is_greek(name) ? "; define it in [params]" + nearest : nearest;
}

std::string advice_on_function(const std::string& name, const Claim& claim) {
  if (name == "sum" || name == "prod" || name == "mean")
    return fmt::format("; write {}(term for i in first..last)", name);
  if (claim.find_sequence(name)) return "; an index goes in square brackets";
  if (claim.find_definition(name)) return "; a product needs '*'";
  std::vector<std::string> known = {"sum", "prod", "if"};
  for (const Component& component : claim.components) known.push_back(component.name);
  for (const Primitive* primitive : primitives()) known.emplace_back(primitive->name);
  return suggestion(name, known);
}

std::string advice_on(const Misread& mistake, const Claim& claim) {
  const std::string& word = mistake.word;
  std::vector<std::string> known;
  switch (mistake.kind) {
    case Misread::kToml: return advice_on_toml(mistake.spot.place().line_text);
    case Misread::kKey: return choices(word, claim_keys(), "keys");
    case Misread::kClass: return choices(word, embedded_stems(kClassFolder));
    case Misread::kMethod:
      known = embedded_stems(kMethodFolder);
      known.emplace_back("span");
      return choices(word, known);
    case Misread::kName: return advice_on_name(word, claim);
    case Misread::kSequence:
      for (const Sequence& sequence : claim.sequences) known.push_back(sequence.name);
      return suggestion(word, known);
    case Misread::kFunction: return advice_on_function(word, claim);
  }
  return "";
}

}  // namespace

std::string with_advice(const Misread& mistake, const Claim& claim) {
  return mistake.cause() + advice_on(mistake, claim);
}

std::string choices(const std::string& word, const std::vector<std::string>& known, std::string_view called) {
  const std::string nearest = suggestion(word, known);
  return nearest.empty() ? fmt::format("; the {} are {}", called, join(known, ", ")) : nearest;
}

}  // namespace ratecheck
