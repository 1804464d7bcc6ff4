#include "report/math.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "plot/escape.hpp"
#include "text/greek.hpp"

namespace ratecheck {
namespace {

bool is_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; }

bool ends_in_command(std::string_view latex) {
  const auto last = std::find_if_not(latex.rbegin(), latex.rend(), is_letter);
  return last != latex.rbegin() && last != latex.rend() && *last == '\\';
}

std::string latex_join(const std::string& first, const std::string& next) {
  return first + (ends_in_command(first) && !next.empty() && is_letter(next[0]) ? " " : "") + next;
}

// One character or one command needs no braces.
std::string latex_argument(const std::string& latex) {
  const bool token = latex.size() == 1 || (latex.rfind('\\') == 0 && ends_in_command(latex));
  return token ? latex : "{" + latex + "}";
}

std::string one_element(const Math& part) {
  return std::ranges::count(part.mathml, '<') == 2 ? part.mathml : "<mrow>" + part.mathml + "</mrow>";
}

std::string two_part(std::string_view tag, const Math& first, const Math& second) {
  return fmt::format("<{0}>{1}{2}</{0}>", tag, one_element(first), one_element(second));
}

}  // namespace

Math& Math::operator+=(const Math& next) {
  mathml += next.mathml;
  latex = latex_join(latex, next.latex);
  tall = tall || next.tall;
  return *this;
}

namespace math {

std::string_view greek_letter(std::string_view name) {
  constexpr std::string_view kLetters = "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΣΦΨΩ";  // two bytes each
  static const auto by_name = [&] {
    std::map<std::string, std::string_view, std::less<>> letters;
    for (std::size_t at = 0; at < kLetters.size(); at += 2)
      letters[greek_name(kLetters.substr(at, 2))] = kLetters.substr(at, 2);
    return letters;
  }();
  const auto found = by_name.find(name);
  return found == by_name.end() ? "" : found->second;
}

Math upright(std::string_view word) {
  std::string latex;
  for (const char c : word) {
    if (c == '_') latex += "\\_";
    if (std::isalnum(static_cast<unsigned char>(c)) != 0) latex += c;
  }
  return {fmt::format("<mi{}>{}</mi>", word.size() == 1 ? " mathvariant=\"normal\"" : "", escape_xml(word)),
          "\\mathrm{" + latex + "}"};
}

Math name(std::string_view written) {
  if (const std::string_view letter = greek_letter(written); !letter.empty()) {
    const bool variant = written == "epsilon" || written == "phi";
    return {fmt::format("<mi{}>{}</mi>", written[0] < 'a' ? " mathvariant=\"normal\"" : "", letter),
            fmt::format("\\{}{}", variant ? "var" : "", written)};
  }
  if (written.size() == 1 && is_letter(written[0]))
    return {fmt::format("<mi>{}</mi>", written), std::string(written)};
  const std::size_t split = std::min(written.find_first_of("_0123456789"), written.size());
  const std::string_view base = written.substr(0, split);
  const std::string_view ending = written.substr(split + (written.substr(split).starts_with('_') ? 1 : 0));
  if (ending.empty() || (base.size() != 1 && greek_letter(base).empty())) return upright(written);
  if (ending == "star") return subscript(name(base), sign("⋆", "\\star"));
  const bool digits = ending.find_first_not_of("0123456789") == std::string_view::npos;
  return subscript(name(base), digits ? number(ending) : upright(ending));
}

Math number(std::string_view written) {
  const std::size_t mark = written.find_first_of("eE");
  if (mark == std::string_view::npos) return {"<mn>" + escape_xml(written) + "</mn>", std::string(written)};
  std::string_view digits = written.substr(mark + 1);
  const Math minus = digits.starts_with('-') ? sign("−", "-") : Math();
  digits.remove_prefix(std::min(digits.find_first_not_of("+-0"), digits.size() - 1));
  const Math power = superscript(number("10"), minus + number(digits));
  return written.substr(0, mark) == "1" ? power
                                        : number(written.substr(0, mark)) + sign("⋅", "\\cdot") + power;
}

Math words(std::string_view text) {
  std::string kept;
  for (const char c : text) kept += c == ' ' ? std::string("\u00A0") : std::string(1, c);
  return {"<mtext>" + escape_xml(kept) + "</mtext>", fmt::format("\\text{{{}}}", text)};
}

Math sign(std::string_view character, std::string_view latex) {
  return {"<mo>" + escape_xml(character) + "</mo>", std::string(latex)};
}

Math infix(std::string_view character, std::string_view latex) {
  return {"<mo form=\"infix\">" + escape_xml(character) + "</mo>", std::string(latex)};
}

Math thin_space() { return {"<mspace width=\".17em\"/>", "\\,"}; }

Math fenced(const Math& inside, Fence left, Fence right) {
  using Pair = std::pair<std::string_view, std::string_view>;
  constexpr Pair kLeft[] = {{"(", "("},        {"[", "["},        {"|", "\\lvert"}, {"‖", "\\lVert"},
                            {"⟨", "\\langle"}, {"⌊", "\\lfloor"}, {"⌈", "\\lceil"}};
  constexpr Pair kRight[] = {{")", ")"},        {"]", "]"},        {"|", "\\rvert"}, {"‖", "\\rVert"},
                             {"⟩", "\\rangle"}, {"⌋", "\\rfloor"}, {"⌉", "\\rceil"}};
  const auto side = [&](const Pair& fence, const char* growing) {
    return Math{fmt::format("<mo{}>{}</mo>", inside.tall ? "" : " stretchy=\"false\"", fence.first),
                fmt::format("{}{}", inside.tall ? growing : "", fence.second)};
  };
  // A row of its own makes a leading minus unary.
  const Math middle =
      inside.latex.starts_with('-') ? Math{one_element(inside), inside.latex, inside.tall} : inside;
  Math whole = side(kLeft[static_cast<int>(left)], "\\left") + middle +
               side(kRight[static_cast<int>(right)], "\\right");
  whole.mathml = one_element(whole);
  return whole;
}

Math fraction(const Math& top, const Math& bottom) {
  return {two_part("mfrac", top, bottom),
          latex_join(latex_join("\\frac", latex_argument(top.latex)), latex_argument(bottom.latex)), true};
}

Math root(const Math& inside) {
  return {
      "<msqrt>" + inside.mathml + "</msqrt>",
      latex_join("\\sqrt", inside.latex.size() > 1 && inside.latex[0] == '[' ? "{" + inside.latex + "}"
                                                                             : latex_argument(inside.latex)),
      inside.tall};
}

Math subscript(const Math& base, const Math& index) {
  return {two_part("msub", base, index), base.latex + "_" + latex_argument(index.latex), base.tall};
}

Math superscript(const Math& base, const Math& exponent) {
  return {two_part("msup", base, exponent), base.latex + "^" + latex_argument(exponent.latex), base.tall};
}

Math both_scripts(const Math& base, const Math& index, const Math& exponent) {
  return {"<msubsup>" + one_element(base) + one_element(index) + one_element(exponent) + "</msubsup>",
          superscript(subscript(base, index), exponent).latex, base.tall};
}

Math with_limits(const Math& sign, const Math& first, const Math& last) {
  return {"<munderover>" + sign.mathml + one_element(first) + one_element(last) + "</munderover>",
          sign.latex + "_" + latex_argument(first.latex) + "^" + latex_argument(last.latex), true};
}

Math over_range(std::string_view word, const Math& range) {
  return {two_part("munder", upright(word), range) + thin_space().mathml,
          fmt::format("\\{}_{}", word, latex_argument(range.latex)), true};
}

Math cases(const Math& condition, const Math& then, const Math& otherwise) {
  const Math when = words("if ") + condition;
  return {fmt::format("<mrow><mo>{{</mo><mtable><mtr><mtd>{}</mtd><mtd>{}</mtd></mtr><mtr><mtd>{}</mtd>"
                      "<mtd>{}</mtd></mtr></mtable></mrow>",
                      then.mathml, when.mathml, otherwise.mathml, words("otherwise").mathml),
          fmt::format("\\begin{{cases}}{} & {} \\cr {} & \\text{{otherwise}}\\end{{cases}}", then.latex,
                      when.latex, otherwise.latex),
          true};
}

}  // namespace math
}  // namespace ratecheck
