// What is closed on both sides: brackets, norms, fractions, roots and cases.

#include "notation/reader.hpp"

namespace ratecheck::notation {
namespace {

std::string closer_of(const Mark& opener) {
  static const std::map<std::string, std::string> kClosers = {
      {"(", ")"},     {"[", "]"}, {"{", "}"},
      {"\\{", "\\}"}, {"⟨", "⟩"}, {"<", ">"},
      {"⌊", "⌋"},     {"⌈", "⌉"}, {"\\begin{cases}", "\\end{cases}"}};
  return kClosers.contains(opener.text) ? kClosers.at(opener.text) : opener.text;
}

}  // namespace

Plain Reader::primary() {
  return deeper([&] { return primary_by_kind(); });
}

Plain Reader::primary_by_kind() {
  const Mark& mark = peek();
  if (mark.kind == Mark::kNumber) {
    const Mark number = next();
    return Plain::at(number.offset, number.text);
  }
  if (mark.is_name()) return named();
  if (mark.is("\\frac")) return fraction();
  if (mark.is("√")) return root();
  if (mark.is("∇", "∂")) return gradient(next());
  if (mark.is("∑", "∏")) {
    const Mark sign = next();
    return reduction(sign, sign.is("∑") ? "sum" : "prod");
  }
  if (mark.is("\\begin{cases}")) return cases();
  if (mark.is("‖", "|") && mark.side != Mark::kRight) return between_bars();
  if (mark.opens() || mark.is("<")) return group();
  unexpected("a number, a name or '('");
}

void Reader::close(const Mark& opener) {
  const std::string closer = closer_of(opener);
  if (take(closer)) return;
  if (peek().kind == Mark::kEnd)
    Spot{source_, opener.offset}.fail(fmt::format("this '{}' is never closed", opener.text));
  unexpected("'" + closer + "'");
}

std::vector<Plain> Reader::list_until(const Mark& opener) {
  const bool is_angled = opener.is("⟨", "<");
  const Enclosure inside(*this, opener.is("<") ? ">" : is_angled ? "|" : "");
  std::vector<Plain> parts;
  do parts.push_back(is_angled ? sum() : disjunction());
  while (take(",") || (is_angled && take("|", ";")));
  close(opener);
  return parts;
}

// Whether one pair of brackets reaches from here to the next closing one.
bool Reader::holds_one_bracket() const {
  std::size_t at = 0;
  for (int depth = 0; (at == 0 || depth > 0) && peek(at).kind != Mark::kEnd; ++at)
    depth += peek(at).depth_change();
  return peek(at).closes();
}

Plain Reader::group() {
  const Mark opener = next();
  const bool is_unseen = opener.is("{") && is_latex_ && !holds_one_bracket();
  std::vector<Plain> parts = list_until(opener);
  if (opener.is("⟨", "<")) {
    if (parts.size() != 2)
      refuse(opener.offset, "an inner product has two vectors, with a comma between them");
    return spelled(opener.offset, "dot($, $)", parts);
  }
  if (parts.size() > 1)
    refuse(parts[1].offset(),
           "these brackets hold one formula; write an inner product as \\langle u, v \\rangle, "
           "and decimals with a point");
  if (opener.is("⌊", "⌈")) return spelled(opener.offset, opener.is("⌊") ? "floor($)" : "ceil($)", parts);
  // LaTeX does not print these braces.
  if (is_unseen && (parts[0].level == kOfSum || (parts[0].level < kOfName && peek().is("^"))))
    two_readings(opener.offset, "(" + parts[0].text + ")", parts[0].text + " with no brackets");
  return std::move(parts[0]);
}

Plain Reader::between_bars() {
  const Mark opener = next();
  Plain inner;
  {
    const Enclosure inside(*this, opener.text);
    inner = sum();
    close(opener);
  }
  // The coordinates of a vector can be neither compared nor raised with ^.
  const bool is_length = inner.is_vector && (peek().is("^", "_") || (!is_rule_ && brackets_ == 0));
  if (opener.is("|") && !is_length) {
    Plain size = spelled(opener.offset, "abs($)", {inner});
    size.is_vector = inner.is_vector;
    return size;
  }
  std::optional<Plain> exponent;
  if (take("^")) exponent = raised(script());
  std::string pattern = "norm($)";
  if (peek().is("_")) {
    std::size_t marks = 0;
    if (peek(1).kind == Mark::kNumber) {
      const Mark sign = next();
      cut_after(1);
      ahead_.push_back(sign);
    }
    const std::string order = label(marks).value_or("");
    if (!is_any_of(order, "1", "2", "inf"))
      refuse(peek().offset,
             "the norms have the subscripts 1, 2 and \\infty, or none; write any other with dot(u, v)");
    if (order != "2") pattern = "norm($, " + order + ")";
    while (marks-- > 0) next();
  }
  Plain length = spelled(opener.offset, pattern, {inner});
  return exponent ? joined(length, "^", *exponent, kOfPower, exponent->offset()) : length;
}

Plain Reader::fraction() {
  const std::size_t offset = next().offset;
  Plain top = argument();
  Plain bottom = argument();

  if (peek().is("^")) {
    const Plain whole = joined(top, "/", bottom, kOfProduct, offset);
    two_readings(peek().offset, fmt::format("({})^...", whole.text),
                 fmt::format("{}^.../{}", operand(top, kOfName).text, operand(bottom, kOfName).text));
  }
  return joined(top, "/", bottom, kOfProduct, offset);
}

Plain Reader::root() {
  Mark sign = next();
  sign.text = "sqrt";
  if (!sign.is_command || !peek().is("[")) return call(sign, arguments(sign));
  const Plain degree = group();
  const Plain exponent = joined(Plain::at(sign.offset, "1"), "/", degree, kOfProduct, sign.offset);
  return joined(argument(), "^", exponent, kOfPower, sign.offset);
}

// Each line has a value and its condition. Where none is met there is no value.
Plain Reader::cases() {
  const Mark opener = next();
  const Enclosure inside(*this);
  in_cases_ = true;
  std::vector<std::pair<Plain, Plain>> lines;
  Plain value = Plain::at(opener.offset, "0/0");
  while (!peek().is("\\end{cases}")) {
    Plain chosen = sum();
    take(",");
    if (take("otherwise", "else")) {
      value = std::move(chosen);
      break;
    }
    take("if", "for", "when");
    lines.emplace_back(disjunction(), std::move(chosen));
    take(",", ";", ".");
    if (lines.back().second.is_vector && !value.is_vector) {
      value = joined(lines.back().second, "/", Plain::at(opener.offset, "0"), kOfProduct, opener.offset);
    }
  }
  take(".", ",");
  close(opener);
  for (auto line = lines.rbegin(); line != lines.rend(); ++line) {
    const bool is_vector = value.is_vector || line->second.is_vector;
    value = checked(spelled(opener.offset, "if($, $, $)", {line->first, line->second, value}));
    value.is_vector = is_vector;
  }
  return value;
}

}  // namespace ratecheck::notation
