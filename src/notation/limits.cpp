// Sums, products, minima and maxima, and the ranges of their indices.

#include "notation/reader.hpp"

namespace ratecheck::notation {
namespace {

// The parts are the term, its variable, and the first and last index.
Plain over_range(std::size_t offset, const std::string& name, const std::vector<Plain>& parts) {
  Plain whole = spelled(offset, name + "($ for $ in $..$)", parts);
  whole.is_vector = parts[0].is_vector;
  if (name == "sum") whole.sum_ends.push_back(parts.back().stem());
  return whole;
}

}  // namespace

// a, a..b, or a, a+1, ..., b, whose end may be open.
void Reader::read_list(Limits& range) {
  range.first = sum();
  for (Plain listed = *range.first; peek().is(",") && peek(1).kind == Mark::kNumber;) {
    next();
    const Plain following = sum();
    if (following.text != shifted(listed, 1).text)
      refuse(following.offset(), "an index goes up in steps of 1");
    range.last = listed = following;
  }
  if (peek().is(",") && peek(1).is("..")) next();
  range.is_listed = !range.last && !peek().is("..", ":");
  if (!take("..", ":")) return;
  range.last.reset();
  const bool has_end =
      peek().is(",") ? peek(1).gap < Mark::kLineBreak && peek(1).kind != Mark::kEnd : starts_factor();
  if (has_end) take(",");
  if (has_end && !take("inf")) range.last = sum();
}

Limits Reader::limits() {
  ++indices_;
  Limits range;
  const bool is_chain = relations_ahead() > 1;
  if (is_chain || peek().kind == Mark::kNumber) {
    range.first = sum();
    if (!peek().is("<", "<=")) unexpected("'<='");
    if (next().is("<")) range.first = shifted(*range.first, 1);
  }
  if (!peek().is_name()) unexpected("the name of an index");
  range.variable = next();
  const Mark sign = peek().is_relation() ? next() : Mark();
  if (sign.is("<", "<=", ">", ">=")) {
    Plain end = sum();
    // A complexity theorem holds from k >= L*R^2/epsilon on.
    if (sign.is(">", ">=") && !is_integer(parse_rational(end.text).value_or(Rational(1) / 2)))
      end = spelled(sign.offset, sign.is(">") ? "floor($)" : "ceil($)", {end});
    (sign.is("<", "<=") ? range.last : range.first) =
        sign.is("<", ">") ? shifted(end, sign.is("<") ? -1 : 1) : end;
    if (!range.first) range.first = Plain::at(range.variable.offset, std::to_string(names_.first_index));
  } else if (sign.is("=")) {
    read_list(range);
  } else if (sign.is("∈") && take("ℕ")) {
    // Papers differ on whether 0 is a natural number, so that is said only by a subscript.
    const bool has_script = take("_", "^"), has_braces = has_script && take("{");
    if (has_braces) take(">=");
    if (has_script) range.first = take("*", "+") ? Plain::at(sign.offset, "1") : script();
    if (has_braces && !take("}")) unexpected("'}'");
  } else if (sign.is("∈") && peek().is("[", "\\{", "{")) {
    const Mark opener = next();
    const Enclosure inside(*this);
    if (opener.is("[")) range.first = sum();
    if (!opener.is("[")) read_list(range);
    if (opener.is("[") && take(",", "..", ":")) range.last = sum();
    if (opener.is("[") && !range.last) range.last = std::exchange(range.first, Plain::at(opener.offset, "1"));
    close(opener);
  } else if (sign.kind != Mark::kEnd) {
    refuse(sign.offset, "write the values of an index as in 0 \\le i \\le k");
  }
  --indices_;
  return range;
}

Plain Reader::bind(const Mark& variable) {
  variables_.push_back(variable.text);
  return letter(variable);
}

Plain Reader::reduction(const Mark& sign, const std::string& name) {
  const bool is_strict = std::exchange(is_tight_, false) || name == "prod";
  Limits range;
  std::optional<Plain> top;
  ++indices_;
  if (take("^")) top = script();
  if (peek().is("_") && peek(1).is("{", "(")) {
    next();
    const Mark opener = next();
    const Enclosure inside(*this);
    range = limits();
    close(opener);
  }
  if (!top && take("^")) top = script();
  --indices_;
  if (!range.first || range.last.has_value() == top.has_value() || (top && top->text == "inf"))
    refuse(sign.offset, fmt::format("this needs its first and last index, as in {}",
                                    is_any_of(name, "min", "max") ? "\\" + name + "_{0 \\le i \\le k}"
                                                                  : "\\" + name + "_{i=0}^{k}"));
  const bool says_zero = range.first->text == "0" && range.first->offset() != range.variable.offset;
  if (says_zero) findings_.reaches_zero = range.first->offset();
  const Plain variable = bind(range.variable);
  const Plain term = product(is_strict);
  variables_.pop_back();
  open_variable_ = range.variable.text;
  return over_range(sign.offset, name, {term, variable, *range.first, top ? *top : *range.last});
}

// \min f, \inf_x f(x) and \min_{x \in \mathbb{R}^n} F(x).
std::optional<Plain> Reader::least_value(const Mark& name) {
  std::size_t at = 0;
  std::string point;
  bool is_over_set = false;
  if (peek().is("_")) {
    const bool has_braces = peek(1).is("{");
    point = peek(has_braces ? 2 : 1).text;
    const auto set = names_.components.find(peek(4).text);
    is_over_set = has_braces && (set != names_.components.end()
                                     ? set->second.kind == Component::kSet
                                     : !findings_.set_name.empty() && peek(4).is(findings_.set_name));
    if (has_braces && !(peek(3).is("∈") && (peek(4).is("ℝ") || is_over_set))) return std::nullopt;
    at = !has_braces ? 2 : peek(5).is("^") ? 8 : 6;
  }
  const bool has_point = peek(at + 1).is("(") && peek(at + 2).is(point) && peek(at + 3).is(")");
  if (!peek(at).is("f", "F") || (peek(at + 1).is("(") && !has_point)) return std::nullopt;
  const std::string least = peek(at).text + "_star";
  const auto is_set = [](const auto& named) { return named.second.kind == Component::kSet; };
  if (names_.is_constrained && (!is_over_set || std::ranges::count_if(names_.components, is_set) > 1))
    refuse(name.offset,
           fmt::format("this claim has only the least value on all its sets; write {} for that", least));
  for (at += has_point ? 4 : 1; at > 0; --at) next();
  return Plain::at(name.offset, least);
}

// The plain spelling, sum(e for i in a..b), names its variable after the term.
std::optional<Plain> Reader::comprehension(const Mark& name) {
  if (!name.is("sum", "prod", "mean", "min", "max") || !peek().is("(")) return std::nullopt;
  std::size_t at = 1;
  for (int depth = 1; depth > 1 || !peek(at).is("for"); ++at) {
    depth += peek(at).depth_change();
    if (depth == 0 || peek(at).kind == Mark::kEnd) return std::nullopt;
  }
  const Mark opener = next();
  const Enclosure inside(*this);
  const Plain variable = bind(peek(at));
  const Plain term = disjunction();
  variables_.pop_back();
  if (!take("for")) unexpected("'for'");
  next();
  if (!take("in")) unexpected("'in'");
  ++indices_;
  const Plain first = sum();
  if (!take("..")) unexpected("'..'");
  Plain whole = over_range(name.offset, name.text, {term, variable, first, sum()});
  --indices_;
  close(opener);
  return whole;
}

}  // namespace ratecheck::notation
