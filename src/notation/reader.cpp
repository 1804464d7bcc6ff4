// The operators of a formula, among them the product that has no sign.

#include "notation/reader.hpp"

namespace ratecheck::notation {
namespace {

bool is_keyword(const Mark& mark) {
  return mark.is("and", "or", "for", "in", "where", "with", "otherwise", "else", "when");
}

Plain with_sign(const Mark& sign, Plain formula) {
  if (sign.is("+")) return formula;
  Plain negative = spelled(sign.offset, "-$", {operand(formula, kOfNegation)});
  negative.level = kOfNegation;
  negative.is_vector = formula.is_vector;
  return negative;
}

// Such as f^*, f(u) or x^*.
bool is_reference(const Plain& term) {
  return term.text.ends_with("_star") || term.text.ends_with("(x_star)") || term.text.starts_with("f(") ||
         term.text.starts_with("F(");
}

// What is taken from 1/k*sum(... for i in 1..k) may as well be taken from each term.
bool is_sum_but_no_mean(const Plain& term) {
  return !term.sum_ends.empty() &&
         (term.divisor.empty() || (term.sum_ends.size() == 1 && term.sum_ends[0] != term.divisor));
}

Plain multiplied(const Plain& left, const Plain& right, const Mark& sign) {
  if (sign.is("%")) return spelled(sign.offset, "mod($, $)", {left, right});
  if (sign.is("·") && left.is_vector && right.is_vector)
    return spelled(sign.offset, "dot($, $)", {left, right});
  return joined(left, sign.is("·") ? "*" : sign.text, right, kOfProduct, sign.offset);
}

}  // namespace

Reader::Reader(const Snippet& snippet, const Vocabulary& names, Findings& findings, bool is_draft)
    : source_(snippet.source),
      names_(names),
      findings_(findings),
      is_draft_(is_draft),
      is_latex_(snippet.text.find('\\') != std::string::npos),
      ahead_(read_marks(snippet)) {
  std::ranges::reverse(ahead_);
}

Mark Reader::next() {
  Mark mark = ahead_.back();
  if (ahead_.size() > 1) ahead_.pop_back();
  return mark;
}

// Makes two marks of the next one.
void Reader::cut_after(std::size_t bytes) {
  if (bytes >= peek().text.size()) return;
  Mark head = peek();
  head.text.resize(bytes);
  Mark& tail = ahead_.back();
  tail.text.erase(0, bytes);
  tail.offset += bytes;
  tail.gap = Mark::kNone;
  ahead_.push_back(std::move(head));
}

void Reader::unexpected(std::string_view wanted) const {
  const Mark& mark = peek();
  Spot{source_, mark.offset}.fail(
      fmt::format("expected {}, found {}{}", wanted,
                  mark.kind == Mark::kEnd ? "the end of the text" : "'" + mark.text + "'",
                  mark.is("..") ? "; write a sum with its limits, as in \\sum_{i=0}^{k}" : ""));
}

void Reader::refuse(std::size_t offset, const std::string& cause) const {
  throw Unclear(Spot{source_, offset}.place(), cause);
}

void Reader::two_readings(std::size_t offset, const std::string& first, const std::string& second) const {
  if (!is_draft_)
    refuse(offset,
           fmt::format("this can be read as {} or as {}; write the one that you mean", first, second));
}

// Up to the end of the line, the next separator or the closing bracket.
std::size_t Reader::relations_ahead() const {
  std::size_t count = 0;
  int depth = 0;
  for (std::size_t i = 0; peek(i).kind != Mark::kEnd && depth >= 0; ++i) {
    const Mark& mark = peek(i);
    const bool breaks = i > 0 && mark.gap >= Mark::kLineBreak && !mark.is_relation();
    if (depth == 0 && (mark.is(",", ";", ":") || breaks)) break;
    if (depth == 0 && mark.is_relation()) ++count;
    depth += mark.depth_change();
  }
  return count;
}

// LaTeX breaks its lines anywhere, so a new one starts a statement only if it has a relation of its own.
bool Reader::starts_statement() const {
  if (in_cases_) return peek().gap >= Mark::kLineBreak || peek().is("if");
  if (brackets_ > 0 || peek().gap < Mark::kLineBreak) return false;
  return peek().gap == Mark::kWide || (has_relation_ && (!is_latex_ || relations_ahead() > 0));
}

bool Reader::starts_factor() const {
  const Mark& mark = peek();
  if (is_keyword(mark) || (mark.is("if") && !peek(1).is("(")) || starts_statement()) return false;
  if (mark.is("‖", "|"))
    return mark.side == Mark::kLeft || (mark.side == Mark::kEither && mark.text != open_bar_);
  return mark.is_name() || mark.kind == Mark::kNumber || mark.opens() ||
         mark.is("\\frac", "√", "∇", "∂", "∑", "∏");
}

Plain Reader::checked(Plain formula) const {
  if (std::max(formula.height, depth_) > kMaxNesting)
    Spot{source_, peek().offset}.fail(fmt::format("the expression is nested more than {} deep", kMaxNesting));
  return formula;
}

// Every recursion passes through here.
Plain Reader::deeper(const std::function<Plain()>& read) {
  ++depth_;
  checked({});
  Plain result = checked(read());
  --depth_;
  return result;
}

Plain Reader::disjunction() {
  Plain whole = conjunction();
  while (peek().is("or")) {
    const std::size_t offset = next().offset;
    whole = checked(joined(whole, "or", conjunction(), kOfOr, offset));
  }
  return whole;
}

Plain Reader::conjunction() {
  Plain whole = comparison();
  while (peek().is("and")) {
    const std::size_t offset = next().offset;
    const Plain more = comparison();
    if (in_bounds_ && is_latex_ && brackets_ == 0 && whole.has_later_iterate && !more.has_later_iterate)
      two_readings(offset, "a second bound (write the bounds as a list)",
                   "a condition (move it to 'assume')");
    whole = checked(joined(whole, "and", more, kOfAnd, offset));
  }
  return whole;
}

Plain Reader::comparison() {
  Plain chain = sum();
  char direction = 0;
  for (bool is_first = true; peek().is_relation() && peek().text != open_bar_; is_first = false) {
    const Mark sign = next();
    if (sign.is(":=", "∈"))
      refuse(sign.offset, sign.is("∈")
                              ? "a comparison cannot have ∈; write it with <=, or give a range in [params]"
                              : "a comparison cannot define a name; do that in 'define'");
    if (is_any_of(sign.text[0], '<', '>') &&
        !is_any_of(std::exchange(direction, sign.text[0]), 0, sign.text[0]))
      refuse(sign.offset,
             "this chain turns round; set a condition apart with a comma, or move it to 'assume'");
    has_relation_ = has_relation_ || brackets_ == 0;
    if (is_first) chain = operand(std::move(chain), kOfSum);
    chain = checked(joined(chain, sign.is("=") ? "==" : sign.text, sum(), kOfComparison, sign.offset));
  }
  return chain;
}

Plain Reader::sum() {
  Plain total = product(), last_term = total;
  std::string variable = open_variable_;
  while (peek().is("+", "-") && !(in_cases_ && starts_statement())) {
    if (!is_rule_ && has_relation_ && brackets_ == 0 && peek().gap >= Mark::kLineBreak &&
        relations_ahead() > 0)
      two_readings(peek().offset, "a new comparison (write the comparisons as a list)",
                   "more of the line before (end that line with the sign)");
    const Mark sign = next();
    const std::size_t first_use = letters_used_.size();
    Plain term = product();
    if (!variable.empty()) check_reach(variable, first_use, last_term, sign, term);
    if (!open_variable_.empty()) variable = open_variable_;
    last_term = term;
    total = checked(joined(total, sign.text, term, kOfSum, sign.offset));
  }
  return total;
}

bool Reader::is_used_since(std::size_t first_use, const std::string& letter) const {
  return std::ranges::count(std::span(letters_used_).subspan(first_use), letter) > 0;
}

// A sum ends at the next + or -. Papers also write regrets without brackets, as \sum f(x_t) - f^*.
void Reader::check_reach(const std::string& variable, std::size_t first_use, const Plain& before,
                         const Mark& sign, const Plain& term) const {
  if (is_used_since(first_use, variable) || (is_reference(term) && is_sum_but_no_mean(before)))
    two_readings(
        sign.offset, fmt::format("{} {} {}", before.text, sign.text, term.text),
        fmt::format("the same with {} inside, as in \\sum (... {} {})", term.text, sign.text, term.text));
}

// After a bound, a space may be all that sets a condition such as k >= 1 apart.
void Reader::check_juxtaposed(const Plain& whole) const {
  const bool is_apart =
      peek().gap == Mark::kTypeset ||
      (peek().gap == Mark::kSpace && names_.steps.contains(peek().text) && peek(1).is_relation());
  if (is_apart && has_relation_ && brackets_ == 0 && relations_ahead() > 0)
    two_readings(peek().offset, fmt::format("a factor of {}", whole.text),
                 "a new statement (put a comma before it)");
}

// In a strict term, each later factor has to have the innermost variable, or it might stand outside.
Plain Reader::product(bool is_strict_term) {
  Plain whole = signed_power();
  std::optional<Plain> dividend, divisor;  // of a slash just before
  while (starts_factor() || peek().is("*", "·", "/", ".*", "./", "%")) {
    const bool is_juxtaposed = starts_factor();
    if (is_juxtaposed) check_juxtaposed(whole);
    const Mark sign = is_juxtaposed ? Mark{Mark::kSign, "*", peek().offset} : next();
    const bool is_numeral =
        peek().kind == Mark::kNumber ||
        (peek().is("(") && peek(1).kind == Mark::kNumber && peek(2).is(")") && peek().gap != Mark::kNone);
    const std::size_t first_use = letters_used_.size();
    const Plain factor = sign.is("/") ? tight_factor() : signed_power();
    const Plain both = checked(multiplied(whole, factor, sign));
    if (is_juxtaposed &&
        ((whole.text == "1" && asked_ == nullptr) || (is_numeral && factor.level != kOfPower)))
      two_readings(sign.offset, both.text,
                   "a power, an index or an equation's number that lost its place in copying");
    if (is_juxtaposed && dividend && divisor && !factor.is_vector)
      two_readings(sign.offset,
                   joined(*dividend, "/", multiplied(*divisor, factor, sign), kOfProduct, 0).text, both.text);
    if (is_strict_term && !is_used_since(first_use, std::to_string(variables_.size())))
      two_readings(sign.offset, fmt::format("the term {}", both.text),
                   fmt::format("the term {}, with {} outside", whole.text, operand(factor, kOfPower).text));
    dividend = sign.is("/") ? std::optional(whole) : std::nullopt;
    divisor = factor;
    whole = both;
  }
  return whole;
}

Plain Reader::tight_factor() {
  divisor_ = peek().offset;
  is_tight_ = peek().is("∑", "Sigma", "min", "max") && peek(1).is("_", "^");
  return signed_power();
}

Plain Reader::signed_power() {
  open_variable_.clear();
  if (!peek().is("-", "+")) return raised(primary());
  const Mark sign = next();
  return with_sign(sign, deeper([&] { return signed_power(); }));
}

Plain Reader::raised(Plain base) {
  if (!peek().is("^", ".^")) return base;
  Mark sign = next();
  const bool has_letter_t = peek().kind == Mark::kLetters ? peek().text[0] == 'T' : peek().is("T");
  if (peek().is("⊤") || (base.is_vector && has_letter_t && sign.is("^"))) {
    if (has_letter_t) cut_after(1);
    next();
    return transposed(base, sign);
  }
  if (peek().is("{") && peek(1).is(".*")) {
    ahead_.erase(ahead_.end() - 2);
    sign.text = ".^";
  }
  const bool is_bare = peek().kind == Mark::kNumber || peek().is("-");
  Plain exponent = deeper([&] { return raised(script()); });
  if (is_bare) check_bare_exponent(base, exponent);
  if (base.text == "exp(1)") return spelled(base.offset(), "exp($)", {exponent});
  return checked(joined(base, sign.text, exponent, kOfPower, sign.offset));
}

// Text from a PDF does not show where an exponent ends: q^2k, k^1/2, e^-k/kappa.
void Reader::check_bare_exponent(const Plain& base, const Plain& exponent) const {
  const bool has_step = !is_latex_ && peek().gap == Mark::kNone && names_.steps.contains(peek().text);
  const bool has_root = !is_latex_ && peek().is("/") && peek(1).kind == Mark::kNumber &&
                        (is_any_of(exponent.text, "1", "-1") || (base.text == "k" && exponent.text == "3"));
  const bool has_rate =
      base.text == "exp(1)" && exponent.text[0] == '-' && (peek().is("/") || starts_factor());
  if (!has_step && !has_root && !has_rate) return;
  const std::string stem = base.text == "exp(1)" ? "e" : operand(base, kOfName).text;
  const std::string more = peek().is("/") ? "/" + peek(1).text : "*" + peek().text;
  two_readings(peek().offset, fmt::format("{}^({}{})", stem, exponent.text, more),
               fmt::format("{}^{}{}", stem, operand(exponent, kOfName).text, more));
}

Plain Reader::transposed(const Plain& left, const Mark& sign) {
  Plain right = signed_power();
  while (left.is_vector && !right.is_vector && starts_factor())
    right = checked(joined(right, "*", signed_power(), kOfProduct, sign.offset));
  return spelled(sign.offset, "dot($, $)", {left, right});
}

// What follows _ or ^. Without braces that is one number or name, or a call in the plain spelling.
Plain Reader::script() {
  if (peek().is("-", "+")) {
    const Mark sign = next();
    if (peek().is("-", "+")) unexpected("a number or a name");
    return with_sign(sign, raised(script()));
  }
  if (peek().is("{")) return argument();
  if (!peek().is_name()) return primary();
  const Mark name = take_name();
  const bool goes_on = (peek().is("[") && names_.sequences.contains(name.text) && !is_bound(name.text)) ||
                       (peek().is("(") && (is_function(name.text) || names_.components.contains(name.text)));
  if (!goes_on) return letter(name);
  ahead_.push_back(name);
  return primary();
}

// An argument of a LaTeX command: braces, or one character.
Plain Reader::argument() {
  if (peek().is("{")) {
    const Mark opener = next();
    std::vector<Plain> parts = list_until(opener);
    if (parts.size() > 1)
      refuse(parts[1].offset(), "braces hold one formula here; decimals are written with a point");
    return std::move(parts[0]);
  }
  if (peek().kind == Mark::kNumber || peek().kind == Mark::kLetters) cut_after(1);
  if (peek().is("(")) unexpected("'{'");
  return peek().is_name() ? letter(next()) : primary();
}

}  // namespace ratecheck::notation
