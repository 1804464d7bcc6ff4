#include "report/statement.hpp"

#include <algorithm>

#include "base/words.hpp"
#include "catalogue/catalogue.hpp"

namespace ratecheck {
namespace {

bool is_from_builtin_method(const Claim& claim, const Spot& spot) {
  return spot.source && !claim.source.method_file.empty() && spot.source->text == claim.source.method_file;
}

std::vector<MathLine> method_lines(const Claim& claim, bool builtin) {
  std::vector<MathLine> lines;
  for (const Definition& definition : claim.definitions) {
    if (definition.in_method && is_from_builtin_method(claim, definition.spot) == builtin)
      lines.push_back(typeset(claim, definition));
  }
  for (const Rule& rule : claim.rules) {
    if (is_from_builtin_method(claim, rule.target.spot) == builtin) lines.push_back(typeset(claim, rule));
  }
  return lines;
}

Markup method_text(const Claim& claim, const std::string& anchor) {
  if (claim.is_span())
    return "every method whose iterates stay in the start plus the span of the earlier gradients";
  const std::string title = method_title(claim);
  if (title.empty()) return {};
  if (anchor.empty()) return title + Markup::raw("", ": ") + markup::formulas(method_lines(claim, true));
  // A page of HTML has room to repeat the rules; GitHub limits the formulas on one of Markdown.
  return Markup::raw(method_text(claim, "").html, markup::link(title, "#" + anchor).markdown);
}

std::vector<MathLine> parameter_lines(const Claim& claim) {
  std::vector<MathLine> lines;
  for (const Definition& definition : claim.definitions) {
    if (definition.stated && !definition.in_method && definition.name != "k")
      lines.push_back(typeset(claim, definition));
  }
  if (claim.first_step) lines.push_back(typeset_steps(claim));
  return lines;
}

}  // namespace

std::string method_anchor(const Claim& claim) { return "method." + claim.method_name; }

Markup method_list(const std::vector<const Claim*>& claims) {
  std::map<std::string, const Claim*> by_name;
  for (const Claim* claim : claims) by_name.emplace(claim->method_name, claim);
  Markup list = by_name.empty() ? Markup() : markup::heading(2, "Methods");
  for (const auto& [name, claim] : by_name) {
    list += markup::heading(3, method_title(*claim) + " (" + markup::code(name) + ")", method_anchor(*claim));
    list += markup::paragraph(markup::formulas(method_lines(*claim, true)));
  }
  return list;
}

std::string method_title(const Claim& claim) {
  return claim.source.method_file.empty() ? ""
                                          : read_method(claim.method_name, claim.source.method_file).title;
}

Markup statement(const Claim& claim, const std::string& rules_anchor) {
  Markup bounds;
  for (const Expr& bound : claim.bounds) bounds += markup::display(typeset(claim, bound));
  std::vector<MathLine> assumptions;
  for (const Expr& assumption : claim.assumptions) assumptions.push_back(typeset(claim, assumption));
  std::vector<Markup> points, vectors;
  for (const std::string& name : claim.points)
    (vectors.size() < claim.vector_count ? vectors : points).push_back(markup::code(name));
  const bool method_is_inline =
      claim.method_name.empty() && std::ranges::any_of(claim.rules, [&](const Rule& rule) {
        return claim.sequences[rule.sequence].given != Sequence::kNothing;
      });
  return bounds +
         markup::facts(
             {{claim.is_system() ? "Given" : "Class", with_greek_letters(claim.function_class.title)},
              {"Function", claim.function_name},
              {"Any points", markup::separated(points, ", ")},
              {"Any vectors", markup::separated(vectors, ", ")},
              {"Method", method_text(claim, rules_anchor)},
              {method_is_inline ? "Method" : "With", markup::formulas(method_lines(claim, false))},
              {"Where", markup::formulas(parameter_lines(claim))},
              {"Assuming", markup::formulas(assumptions)}});
}

std::string class_name(const Claim& claim) {
  std::vector<std::string> kinds;
  for (const Component& component : claim.components)
    kinds.emplace_back(kKindNames[std::countr_zero(unsigned{component.kind})])
        .append(component.first ? "s" : "");
  return claim.is_system() ? join(kinds, ", ") : claim.has_function() ? claim.function_class.name : "numbers";
}

std::string with_greek_letters(const std::string& text) {
  const auto in_word = [](unsigned char c) { return std::isalpha(c) != 0 || c >= 0x80 || c == '_'; };
  std::string result;
  for (auto start = text.begin(); start != text.end();) {
    const auto end = std::max(std::find_if_not(start, text.end(), in_word), start + 1);
    const std::string_view letter = math::greek_letter({start, end});
    result += letter.empty() ? std::string_view(start, end) : letter;
    start = end;
  }
  return result;
}

std::string with_math_signs(const std::string& text) {
  // In this order. The brackets of an inner product have no space on their inner side.
  constexpr std::pair<std::string_view, std::string_view> kSigns[] = {
      {"*", "·"},       {"_star", "*"}, {" - ", " − "}, {" <= ", " ≤ "}, {" >= ", " ≥ "},
      {"<", "⟨"},       {">", "⟩"},     {" ⟨ ", " < "}, {" ⟩ ", " > "},  {"sqrt(", "√("},
      {"grad(", "∇f("}, {"^2 ", "² "},  {"^2·", "²·"},  {"^2/", "²/"},   {"^2)", "²)"},
      {"[0]", "₀"},     {"[1]", "₁"},   {"[2]", "₂"},   {"[3]", "₃"}};
  std::string result = with_greek_letters(text) + " ";
  for (const auto& [from, to] : kSigns) {
    for (std::size_t at = result.find(from); at != std::string::npos; at = result.find(from, at + to.size()))
      result.replace(at, from.size(), to);
  }
  result.pop_back();
  return result;
}

std::string topic_title(const std::string& topic) {
  std::string title = topic;
  std::ranges::replace(title, '-', ' ');
  if (!title.empty()) title[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(title[0])));
  return title;
}

}  // namespace ratecheck
