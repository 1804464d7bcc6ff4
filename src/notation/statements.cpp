// Whole strings of a claim: rules, comparisons and parameters, with the words and punctuation between them.

#include "notation/reader.hpp"

namespace ratecheck::notation {
namespace {

// Spelled as the reader would, to compare with what it has read.
Plain minus(const std::string& left, const std::string& right) {
  return joined(Plain::at(0, left), "-", Plain::at(0, right), kOfSum, 0);
}

bool is_distance_from(const std::string& point, const Plain& value) {
  return is_any_of(value.text, spelled(0, "norm($)", {minus(point, "x_star")}).text,
                   spelled(0, "norm($)", {minus("x_star", point)}).text);
}

}  // namespace

// Returns whether a statement follows. An equation's number, such as (3.1), stands apart.
bool Reader::skip_separators() {
  bool is_apart = peek().gap == Mark::kWide;
  while (true) {
    std::size_t end = 1;
    while (peek(end).kind == Mark::kNumber) ++end;
    const bool is_tag = is_apart && peek().is("(") && end > 1 && peek(end).is(")") &&
                        (peek(end + 1).kind == Mark::kEnd || peek(end + 1).gap >= Mark::kLineBreak);
    if (is_tag) ahead_.resize(ahead_.size() - end - 1);
    const bool is_decimal_comma =
        peek().is(",") && peek(1).kind == Mark::kNumber && peek(1).gap == Mark::kNone;
    if (is_decimal_comma)
      refuse(peek().offset, "decimals are written with a point, and thousands with no comma");
    if (!is_tag && !take(",", ".", ";", ":") && !(is_rule_ && take("and", "where", "with"))) break;
    is_apart = true;
  }
  has_relation_ = false;
  step_letter_.clear();
  return peek().kind != Mark::kEnd;
}

// "for all k >= 1", or after a statement just "k = 0, 1, ..." or "1 <= k <= N".
bool Reader::starts_range(bool is_first) const {
  const std::size_t at = peek().is("(") ? 1 : 0;
  if (peek(at).is("∀", "for", "For")) return true;
  const auto is_step = [&](const Mark& mark) {
    return names_.steps.contains(mark.text) || (is_draft_ && mark.text.size() == 1 && !names_.has(mark.text));
  };
  return !is_first &&
         (peek(at).kind == Mark::kNumber ? peek(at + 1).is("<", "<=") && is_step(peek(at + 2))
                                         : is_step(peek(at)) && peek(at + 1).is(">", ">=", "=", "∈"));
}

// "for all u, v in R^n" says again what `points` does.
bool Reader::skip_points() {
  const auto is_point = [&] {
    return names_.constants.contains(peek().text) && names_.vectors.contains(peek().text);
  };
  if (!is_point()) return false;
  do next();
  while (take(",") && is_point());
  if (peek().is("∈") && peek(1).is("ℝ") && peek(2).is("^") && peek(3).is("n", "d"))
    ahead_.resize(ahead_.size() - 4);
  return true;
}

void Reader::read_range(Passage& passage) {
  const std::optional<Mark> opener = peek().is("(") ? std::optional(next()) : std::nullopt;
  take("∀", "for", "For");
  take("all", "every", "any", "each");
  take("integer", "integers");
  if (!opener && skip_points()) return;
  has_relation_ = true;
  Limits range = limits();
  if (opener) close(*opener);
  if (range.is_listed && is_rule_)
    refuse(range.variable.offset,
           "give a single element its index, as in x_1 = ..., and a constant a name that "
           "counts no steps");
  if (range.is_listed) range.last = range.first;
  if (range.starts_at(0)) {
    if (is_rule_) findings_.rules_have_zero = true;
    if (!is_rule_) findings_.reaches_zero = range.variable.offset;
  }
  const std::string& word = range.variable.text;
  if (!names_.steps.contains(word) && !is_draft_)
    refuse(range.variable.offset,
           fmt::format(
               "'{}' does not count steps; a parameter gets its range in [params], and an arbitrary point "
               "goes in 'points'",
               word));
  const auto ends = [](const Limits& of) {
    return of.first.value_or(Plain()).text + ".." + of.last.value_or(Plain()).text;
  };
  if (passage.steps && ends(*passage.steps) != ends(range))
    refuse(range.variable.offset, "the steps are given twice here; a claim has one range of them");
  passage.steps = std::move(range);
}

// None for x_0 in R^n alone.
std::vector<Plain> Reader::sides_of_rule() {
  std::vector<Plain> sides = {sum()};
  while (peek().is("=", ":=", "∈")) {
    const Mark sign = next();
    if (sign.is("∈") && take("ℝ")) {
      if (!take("^") || !is_any_of(script().text, "n", "d", "p", "k"))
        refuse(sign.offset,
               "fix the dimension in [params], as in n = 1; a parameter gets its range there too");
      findings_.starts_at_one = findings_.starts_at_one || sides[0].is_iterate(1);
      return sides.size() == 1 ? std::vector<Plain>() : sides;
    }
    if (sign.is("∈") && !peek().is("∂"))
      refuse(sign.offset, "a rule says what its left side equals; a parameter gets its range in [params]");
    has_relation_ = true;
    sides.push_back(sum());
    if (sides.size() > kMaxDefinitions) refuse(sign.offset, "this chain of equations is too long");
  }
  if (peek().is_relation() && sides.size() == 1)
    refuse(peek().offset,
           "a method has rules alone; a condition goes in 'assume', or as a range in [params]");
  if (sides.size() == 1) unexpected("'='");
  return sides;
}

// In x_0 = y_0 = x_{-1} the start is the value, wherever it stands.
void Reader::read_rule(Passage& passage) {
  std::vector<Plain> sides = sides_of_rule();
  if (sides.empty()) return;
  const std::string start = fmt::format("x[{}]", names_.first_index);
  const auto has_same_index = [&](const Plain& side) {
    return !side.index.empty() && side.index == sides[0].index;
  };
  const auto is_single_element = [](const Plain& side) { return parse_rational(side.index).has_value(); };
  const bool is_of_starts = std::ranges::all_of(sides, has_same_index);
  if (const auto given = std::ranges::find(sides, start, &Plain::text);
      given != sides.end() && std::ranges::all_of(sides, is_single_element))
    std::rotate(given, given + 1, sides.end());
  const bool has_first = std::ranges::any_of(sides, [](const Plain& side) { return side.is_iterate(1); });
  const bool measures_first = sides[0].text == "R" && is_distance_from("x[1]", sides[1]);
  findings_.starts_at_one = findings_.starts_at_one || (is_of_starts && has_first) || measures_first;
  const Plain value = sides.back();
  sides.pop_back();
  for (const Plain& target : sides) {
    const std::string name = target.sequence.empty() ? target.text : target.sequence;
    if (target.level != kOfName || name.find('(') != std::string::npos)
      refuse(target.offset(),
             fmt::format("a rule defines a constant or one element, such as x_{{k+1}}, and this "
                         "is read as {}",
                         target.text));
    if (value.is_vector) findings_.vectors.insert(name);
    findings_.defines_first_iterate =
        findings_.defines_first_iterate || (target.is_iterate(1) && !is_of_starts);
    if (name == "x" && target.index == shifted(Plain::at(0, "k"), 1).text)
      passage.defines_next_iterate = true;
    const bool says_what_is_given =
        (name == "R" && is_distance_from(start, value)) ||
        (name == "Delta" && value.text == minus("f(" + start + ")", "f_star").text);
    if (!says_what_is_given) passage.lines.push_back(spelled(value.offset(), "$ = $", {target, value}));
  }
}

Passage Reader::rules() {
  is_rule_ = true;
  Passage passage;
  while (skip_separators()) {
    starts_range(false) ? read_range(passage) : read_rule(passage);
    if (!peek().is(",", ".", ";", ":", "and", "where", "with", "for", "∀") && peek().kind != Mark::kEnd &&
        peek().gap < Mark::kLineBreak && !passage.steps)
      unexpected("an operator");
  }
  return passage;
}

Passage Reader::comparisons(bool are_bounds) {
  in_bounds_ = are_bounds;
  Passage passage;
  for (bool is_beside = false; skip_separators();) {
    if (peek().is("where", "with", "if", "when") && !peek(1).is("("))
      refuse(peek().offset, "move what follows to 'define' if it defines a name, or else to 'assume'");
    if (are_bounds ? starts_range(passage.lines.empty()) : peek().is("∀", "for")) {
      read_range(passage);
      continue;
    }
    const std::size_t offset = peek().offset;
    passage.lines.push_back(disjunction());
    // What shares a line with a bound, or has no iterate, may as well be its condition.
    if (are_bounds && passage.lines.size() > 1 && (is_beside || !passage.lines.back().has_later_iterate))
      two_readings(offset, "a second bound (write the bounds as a list)",
                   "a condition (move it to 'assume')");
    if (!peek().is(",", ".", ";", ":", "where", "with", "if", "when", "for", "∀") &&
        peek().kind != Mark::kEnd && peek().gap < Mark::kLineBreak)
      unexpected("an operator");
    const std::size_t after = peek().is(",", ".", ";") ? 1 : 0;

    is_beside = peek(after).gap != Mark::kLineBreak;
  }
  if (passage.lines.empty()) unexpected("a comparison");
  return passage;
}

Passage Reader::bounds() { return comparisons(true); }

Passage Reader::conditions() { return comparisons(false); }

Passage Reader::parameter() {
  const Mark opener = peek();
  bool is_interval = false;
  int depth = opener.is("(", "[") ? 1 : 0;
  for (std::size_t at = 1; depth > 0 && peek(at).kind != Mark::kEnd; ++at) {
    is_interval = is_interval || (depth == 1 && peek(at).is(","));
    depth += peek(at).depth_change();
  }
  if (is_interval) next();
  Plain whole = sum();
  const Limits values{opener, whole};
  if (is_interval) {
    if (!take(",")) unexpected("','");
    const Plain upper = sum();
    if (!peek().is(")", "]")) unexpected("')' or ']'");
    whole = spelled(opener.offset, opener.text + "$, $" + next().text, {whole, upper});
  } else if (take("..")) {
    whole = spelled(opener.offset, "$..$", {whole, sum()});
  }
  if (peek().kind != Mark::kEnd) unexpected("an operator");
  return {{whole}, values};
}

}  // namespace ratecheck::notation
