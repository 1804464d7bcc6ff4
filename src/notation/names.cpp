// Names and their scripts: where a run of letters splits, and what a subscript or superscript means.

#include "base/words.hpp"
#include "notation/reader.hpp"
#include "notation/spellings.hpp"

namespace ratecheck::notation {
namespace {

constexpr std::size_t kLongestProduct = 24;  // in letters, of a run that is split into names
constexpr std::size_t kMostGluedMarks = 16;

bool is_star(const std::string& label) { return is_any_of(label, "*", "star", "opt", "min", "infimum"); }

}  // namespace

bool Reader::is_bound(const std::string& name) const { return std::ranges::count(variables_, name) > 0; }

bool Reader::is_known(const std::string& name) const {
  return names_.has(name) || is_bound(name) || is_function(name);
}

// Joins the next marks into one if they spell a known name, such as x_star or c1. Returns how many they were.
std::size_t Reader::glue_name() {
  std::string spelled = peek().text, longest = spelled;
  std::size_t count = 1;
  for (std::size_t i = 1; i < kMostGluedMarks && peek(i).gap == Mark::kNone; ++i) {
    const Mark& mark = peek(i);
    if (!mark.is("_") && mark.kind != Mark::kNumber && mark.kind != Mark::kLetters) break;
    if (mark.kind == Mark::kLetters && peek(i - 1).is_name()) break;
    spelled += mark.text;
    const auto sequence = names_.sequences.find(peek().text);
    const bool is_element = i == 2 && peek(1).is("_") && sequence != names_.sequences.end() &&
                            sequence->second.index_sign != "[" &&
                            sequence->second.single_rules.contains(mark.text);
    if (is_known(spelled) && !is_element) longest = spelled, count = i + 1;
  }
  if (count == 1) return 1;
  Mark name = peek();
  name.kind = Mark::kWord;
  name.text = longest;
  ahead_.resize(ahead_.size() - count);
  ahead_.push_back(std::move(name));
  return count;
}

// Cuts the first name off a run of letters that is a product of known names in one way alone.
void Reader::split_letters() {
  const std::string run = peek().text;
  if (peek().kind != Mark::kLetters || run.size() < 2 || run.size() > kLongestProduct) return;
  // The last name may need its subscript to be known, as in 2Lc_1.
  std::size_t marks = 0;
  const Mark whole = next();
  const std::string ending = peek().kind == Mark::kNumber ? peek().text : label(marks).value_or("");
  ahead_.push_back(whole);
  if (is_known(run) ? !is_latex_ || is_function(run) || !names_.has(run) : is_greek(run)) return;
  // ways[i]: the first two ways to split the letters from i on.
  std::vector<std::vector<std::vector<std::string>>> ways(run.size() + 1);
  ways.back() = {{}};
  for (std::size_t first = run.size(); first-- > 0;) {
    for (std::size_t end = run.size(); end > first; --end) {
      const std::string name = run.substr(first, end - first);
      const bool is_last = end == run.size();
      const bool fits = names_.has(name) || is_bound(name) || (is_last && is_function(name)) ||
                        (is_last && name == "e" && peek(1).is("^")) ||
                        (is_last && !ending.empty() &&
                         (names_.has(name + ending) || names_.has(fmt::format("{}_{}", name, ending))));
      for (std::size_t way = 0; fits && way < ways[end].size() && ways[first].size() < 2; ++way) {
        ways[first].push_back(ways[end][way]);
        ways[first].back().insert(ways[first].back().begin(), name);
      }
    }
  }
  if (ways[0].size() > 1) two_readings(peek().offset, join(ways[0][0], "*"), join(ways[0][1], "*"));
  if (!ways[0].empty()) cut_after(ways[0][0][0].size());
}

Mark Reader::take_name() {
  if (glue_name() == 1) {
    split_letters();
    glue_name();
  }
  Mark name = next();
  const std::string_view accent = accent_of(name.text);
  const std::string other =
      fmt::format("{}_{}", name.text.substr(0, name.text.size() - accent.size()), accent);
  if (!accent.empty() && !names_.has(name.text) && names_.has(other)) name.text = other;
  return name;
}

// A script that is one word, number or star, and the number of its marks.
std::optional<std::string> Reader::label(std::size_t& marks) const {
  const bool has_braces = peek(1).is("{") && peek(3).is("}");
  const Mark& mark = peek(has_braces ? 2 : 1);
  if (!peek().is("_", "^") || !(mark.is_name() || mark.kind == Mark::kNumber || mark.is("*")))
    return std::nullopt;
  marks = has_braces ? 4 : 2;
  return mark.text;
}

Plain Reader::named() {
  const Mark name = take_name();
  if (peek().is("^") &&
      (peek(1).is("+") ? !name.is("e") && peek(2).gap != Mark::kNone : peek(2).is("+") && peek(3).is("}")))
    refuse(name.offset,
           fmt::format("give the steps their indices: {0}_{{k+1}} for {0}^+, and {0}_k for {0}", name.text));
  const std::string& word = name.text;
  const bool is_scalar = names_.constants.contains(word) || is_bound(word) || names_.steps.contains(word);
  if (auto star = starred(name)) return std::move(*star);
  if (auto constant = labelled(name)) return std::move(*constant);
  if (names_.components.contains(word) && (!is_scalar || peek().is("(") || asked_ != nullptr) &&
      (!names_.sequences.contains(word) || peek().is("(", ",") || asked_ != nullptr))
    return component(name);
  if (const auto sequence = names_.sequences.find(word); sequence != names_.sequences.end()) {
    if (!is_scalar || peek().is("_", "[")) return element(name);
    if (peek().is("^") && sequence->second.index_sign == "^")
      two_readings(peek().offset, word + "[...]", fmt::format("({})^...", word));
  }
  if (!is_scalar && word == "Sigma" && peek().is("_")) return reduction(name, "sum");
  if (asks_by_subscript(name)) return subscripted(name);
  if (is_function(word) && (!is_scalar || peek().is("("))) return function(name);
  if (!is_scalar && is_any_of(word, "O", "o", "Omega", "Theta") && peek().is("("))
    refuse(name.offset, "a bound needs its constant: write, say, 2*L*R^2/k in place of O(1/k)");
  if (!is_scalar && is_any_of(word, "arg", "argmin", "argmax"))
    refuse(name.offset,
           "write this minimiser as prox(v, t), project(v), line_min(v, d), lmo(Q, d) or mirror(w, v, d)");
  if (!is_scalar && name.is_command && word.size() > 1 && !is_greek(word) && !is_any_of(word, "inf", "ell") &&
      accent_of(word).empty())
    refuse(name.offset,
           fmt::format("unknown command '\\{}'; if it is the paper's own macro, write what it stands for",
                       word));
  if (is_scalar && peek().is("(") && names_.steps.contains(peek(1).text) && peek(2).is(")"))
    two_readings(name.offset, word + "*k", word + "[k]");
  if (word == "Delta" && names_.vectors.contains(peek().text))
    two_readings(name.offset, "Delta*" + peek().text, "a difference, such as x[k+1] - x[k]");
  if (peek().is("_") || (!is_scalar && peek().is("["))) return element(name);
  if (!is_scalar && word != "e" && peek().is("(") && peek().gap == Mark::kNone && !is_greek(word) &&
      (word.size() > 1 || !is_draft_))
    return call(name, arguments(name));
  return letter(name);
}

// x^*, x_\star, f* and f_{\min}. Without an index x has no other meaning, nor has f without a point.
std::optional<Plain> Reader::starred(const Mark& name) {
  std::size_t marks = 0;
  const std::string star = (name.is(names_.iterate) ? "x" : name.text) + "_star";
  const bool is_bare =
      name.is(names_.iterate, "f", "F") && !names_.constants.contains(name.text) && peek().is("*");
  const std::optional<std::string> script = label(marks);
  const bool is_linear =
      names_.components.contains(name.text) && names_.components.at(name.text).kind == Component::kLinear;
  if (is_linear ||
      !(is_bare || (script && (*script == "*" || (is_star(*script) && name.is(names_.iterate, "f", "F"))))))
    return std::nullopt;
  for (marks = is_bare ? 1 : marks; marks > 0; --marks) next();
  if (!name.is(names_.iterate) && peek().is("(") && peek().gap == Mark::kNone)
    two_readings(name.offset, star + "*(...)",
                 fmt::format("the conjugate of {}, which claims lack", name.text));
  Plain plain = Plain::at(name.offset, star);
  plain.is_vector = names_.vectors.contains(star);
  return plain;
}

// A constant whose name has a subscript, such as c_1 for c1 or \alpha_{\max} for alpha_max.
std::optional<Plain> Reader::labelled(const Mark& name) {
  std::size_t marks = 0;
  const std::optional<std::string> script = peek().is("_") ? label(marks) : std::nullopt;
  if (!script) return std::nullopt;
  const auto sequence = names_.sequences.find(name.text);
  if (sequence != names_.sequences.end() && (sequence->second.single_rules.contains(*script) ||
                                             names_.steps.contains(*script) || is_bound(*script)))
    return std::nullopt;
  const bool may_cut = marks == 2 && peek(1).kind == Mark::kLetters;
  for (std::size_t size = script->size(); size > 0; size = may_cut && size > 1 ? 1 : 0) {
    for (const char* joint : {"_", ""}) {
      Mark whole = name;
      whole.text += joint + script->substr(0, size);
      if (!names_.constants.contains(whole.text) || (*joint == '\0' && !is_digit(script->front()))) continue;
      next();
      if (may_cut) cut_after(size);
      while (--marks > 0) next();
      return letter(whole);
    }
  }
  return std::nullopt;
}

Plain Reader::index() {
  ++indices_;
  Plain position = peek().is("[", "(") ? group() : take("_", "^") ? script() : primary();
  --indices_;
  return position;
}

Plain Reader::element(const Mark& name) {
  const auto sequence = names_.sequences.find(name.text);
  const bool is_sequence = sequence != names_.sequences.end(), is_vector = names_.vectors.contains(name.text);
  std::size_t marks = 0;
  if (const auto script = label(marks); script && !is_sequence && peek().is("_") && !is_known(*script)) {
    while (marks-- > 0) next();
    return Plain::at(name.offset, name.text + "_" + *script);
  }
  if (!is_sequence) findings_.indexed.insert(name.text);
  const bool has_digits = peek().kind == Mark::kNumber && peek().gap == Mark::kNone;
  if (!peek().is("_", "^", "[", "(") && !has_digits)
    refuse(name.offset, fmt::format("the sequence needs an index, as in {0}[k] or {0}_{{k+1}}", name.text));
  const Mark sign = peek();
  const bool has_braces = !sign.is("_", "^") || peek(1).opens();
  const Plain position = index();
  if (name.is("x") && names_.iterate != "x")
    refuse(name.offset,
           fmt::format("{0} has no first element; give it one, as in {0}_0 = x_0", names_.iterate));
  const std::string word = name.is(names_.iterate) ? "x" : name.text;
  Plain whole = indexed(name.offset, word, position);
  const bool may_be_power =
      is_sequence && sequence->second.index_sign == "^" ? position.text == "2" : position.text != "0";
  if (sign.is("^") && !is_vector && may_be_power)
    two_readings(sign.offset, whole.text,
                 fmt::format("{}[k]^{}", name.text, operand(position, kOfPower).text));
  // Copying from a PDF loses the braces, and a vector plus a number has a meaning by coordinates.
  if (!has_braces && (is_vector || (name.offset == divisor_ && !is_latex_)) && peek().is("+", "-") &&
      peek(1).kind == Mark::kNumber && peek().gap == Mark::kNone && peek(1).gap == Mark::kNone &&
      (peek(2).closes() || peek(2).gap != Mark::kNone || peek(2).kind == Mark::kEnd ||
       peek(2).is_relation() || peek(2).is("+", "-", ",", "‖")))
    two_readings(peek().offset,
                 fmt::format("{}[{}{}{}]", name.text, position.text, peek().text, peek(1).text),
                 fmt::format("{} {} {}", whole.text, peek().text, peek(1).text));
  note_element(word, position, sign.is("["));
  whole.is_vector = is_vector;
  return whole;
}

// What tells where the paper starts to count.
void Reader::note_element(const std::string& name, const Plain& position, bool has_brackets) {
  const bool is_zero = position.text == "0", is_earlier = position.has_difference;
  if (name == "x" && (is_zero || (position.text == "1" && !has_brackets)))
    findings_.seen.emplace("x[" + position.text + "]", position.offset());
  if (is_rule_) {
    findings_.rules_have_zero = findings_.rules_have_zero || is_zero;
    findings_.rules_look_back = findings_.rules_look_back || (is_earlier && name == "x");
  } else if (is_zero || is_earlier) {
    (is_zero ? findings_.reaches_zero : findings_.looks_back) = position.offset();
  }
}

// A name with no script of its own.
Plain Reader::letter(const Mark& name) {
  std::string word = name.text;
  const auto binder = std::find(variables_.rbegin(), variables_.rend(), word);
  letters_used_.push_back(is_bound(word) ? std::to_string(variables_.rend() - binder) : word);
  if (is_bound(word)) return Plain::at(name.offset, word == "k" && names_.steps.size() > 1 ? "kk" : word);
  if (names_.steps.contains(word)) {
    if (!step_letter_.empty() && step_letter_ != word && !is_draft_)
      refuse(name.offset,
             fmt::format("both {0} and {1} count steps here; use one letter, or give the horizon its "
                         "range in [params], as in {1} = \"1..inf\"",
                         std::max(step_letter_, word), std::min(step_letter_, word)));
    step_letter_ = std::exchange(word, "k");
  } else if (!names_.has(word) && word == "e") {
    word = "exp(1)";
  } else if (!names_.has(word) && word.size() == 1 && indices_ > 0) {
    findings_.index_letters.insert(word);
  }
  findings_.has_horizon = findings_.has_horizon || (indices_ > 0 && names_.constants.contains(word));
  if (is_any_of(word, "R", "Delta") || (word == "k" && !is_rule_)) findings_.seen.emplace(word, name.offset);
  Plain plain = Plain::at(name.offset, word);
  plain.is_vector = names_.vectors.contains(word) && names_.constants.contains(word);
  return plain;
}

}  // namespace ratecheck::notation
