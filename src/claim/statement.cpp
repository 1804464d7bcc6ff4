#include "claim/statement.hpp"

#include "base/embedded.hpp"
#include "base/words.hpp"

namespace ratecheck {
namespace {

using Lines = std::vector<std::string>;

Lines rules_of_method(const std::string& name, const std::string& file) {
  Lines rules;
  for (const auto& [target, value] : parse_rules(read_method(name, file).rules))
    rules.push_back(to_string(target) + " = " + to_string(value));
  return rules;
}

Lines class_lines(const Claim& claim) {
  if (!claim.has_function()) return {};
  const FunctionClass& function_class = claim.function_class;
  Lines lines = {function_class.name +
                 (function_class.title == function_class.name ? "" : ": " + function_class.title)};
  for (const Component& set : claim.components) {
    if (set.holds_start) lines.push_back("x[0] is in " + set.name);
  }
  if (!claim.function_name.empty()) lines.push_back("function = " + claim.function_name);
  if (claim.is_constrained())
    lines.emplace_back("with a constraint set; x_star and f_star are the constrained ones");
  return lines;
}

Lines method_lines(const Claim& claim) {
  Lines lines;
  if (!claim.method_name.empty())
    lines.push_back(
        claim.method_name +
        (has_altered_method(claim) ? ", but these rules differ from the built-in method of that name" : ""));
  for (const Definition& definition : claim.definitions) {
    if (definition.in_method) lines.push_back(definition.name + " = " + to_string(definition.syntax));
  }
  for (const Rule& rule : claim.rules) {
    const bool covers_start =
        claim.sequences[rule.sequence].given != Sequence::kNothing && rule.offset.value_or(1) <= 0;
    lines.push_back(fmt::format("{} = {}{}", to_string(rule.target), to_string(rule.value),
                                covers_start ? ", after the start" : ""));
  }
  if (!claim.source.supplied.empty())
    lines.push_back(fmt::format("{0}[1], {0}[2], ... are supplied by a solver, and follow no rule",
                                claim.source.supplied));
  return lines;
}

Lines parameter_lines(const Claim& claim) {
  Lines lines;
  for (const Definition& definition : claim.definitions) {
    const bool zero_by_default = definition.kind == Definition::kValue && definition.name == "mu" &&
                                 definition.syntax.lower->is_zero();
    if (definition.in_method || !definition.used || !(definition.stated || zero_by_default)) continue;
    lines.push_back(definition.name + (definition.is_free() ? " in " : " = ") + to_string(definition.syntax));
  }
  if (claim.first_step && claim.last_step) {
    const std::string first = to_string(*claim.first_step);
    const std::string last = claim.steps_go_on ? "inf" : to_string(*claim.last_step);
    lines.push_back(first == last ? "k = " + first : fmt::format("k in {}..{}", first, last));
  }
  return lines;
}

}  // namespace

std::string hypotheses_text(const Claim& claim) {
  std::string text;
  const auto add = [&](std::string_view label, const Lines& lines) {
    for (const std::string& line : lines)
      text += fmt::format("  {:<12}{}\n", std::exchange(label, ""), printable(line));
  };
  Lines assumptions;
  for (const Expr& assumption : claim.assumptions) assumptions.push_back(to_string(assumption));
  add(claim.is_system() ? "given" : "class", class_lines(claim));
  add("points", {claim.points.begin() + static_cast<long>(claim.vector_count), claim.points.end()});
  add("vectors", {claim.points.begin(), claim.points.begin() + static_cast<long>(claim.vector_count)});
  add("method", method_lines(claim));
  add("parameters", parameter_lines(claim));
  add("assume", assumptions);
  return text;
}

bool has_altered_method(const Claim& claim) {
  const auto built_in = find_embedded(kMethodFolder, claim.method_name);
  return built_in && rules_of_method(claim.method_name, claim.source.method_file) !=
                         rules_of_method(claim.method_name, std::string(built_in->text));
}

std::string to_string(const ParameterSyntax& syntax) {
  std::string lower = syntax.lower ? to_string(*syntax.lower) : "-inf";
  const std::string upper = syntax.upper && !syntax.is_endless() ? to_string(*syntax.upper) : "inf";
  if (syntax.kind == ParameterSyntax::kValue) return lower;
  if (syntax.kind == ParameterSyntax::kIntegerRange) return lower + ".." + upper;
  return fmt::format("{}{}, {}{}", syntax.lower_open ? '(' : '[', lower, upper,
                     syntax.upper_open ? ')' : ']');
}

}  // namespace ratecheck
