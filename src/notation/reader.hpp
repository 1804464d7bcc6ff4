#pragma once

#include "notation/plain.hpp"
#include "notation/vocabulary.hpp"

namespace ratecheck::notation {

// A formula that a plain parser could say nothing better about: it has two readings, or a meaning that no
// claim can have.
struct Unclear : InputError {
  using InputError::InputError;
};

// The values of an index: i = 0, ..., k or k >= 1.
struct Limits {
  Mark variable;
  std::optional<Plain> first{}, last{};
  bool is_listed = false;  // one value, with no dots after it

  bool starts_at(long index) const { return first && parse_rational(first->text) == Rational(index); }
};

// What one string of a claim says.
struct Passage {
  std::vector<Plain> lines;
  std::optional<Limits> steps;        // from words such as "for all k >= 1"; of a parameter, its first value
  bool defines_next_iterate = false;  // x[k+1]
};

// What reading has shown of the names, for the next reading to use.
struct Findings {
  std::set<std::string> vectors;
  std::set<std::string> indexed;            // names with an index, and no general rule
  std::set<std::string> index_letters;      // in an index or a limit, and not defined
  std::map<std::string, std::size_t> seen;  // x[0], a subscripted x_1, R, Delta and k, with their places
  bool defines_first_iterate = false;
  bool starts_at_one = false;  // by a line such as x_1 = y_1
  // Signs of a step 0: in the rules, any element 0 and x_{k-1}; elsewhere, an index 0 and one such as k - 1.
  bool rules_have_zero = false, rules_look_back = false;
  std::optional<std::size_t> reaches_zero, looks_back;
  bool has_projection = false;
  std::string set_name;      // in the subscript of a projection, where no set is given
  bool has_horizon = false;  // a constant in an index or a limit
};

// Turns a paper's notation into the plain spelling. A formula in the plain spelling keeps its meaning.
// Unknown names are passed on, for the claim's own reader to report. Throws InputError.
class Reader {
 public:
  // A draft takes the first of two readings, since the vocabulary is not complete yet.
  Reader(const Snippet& snippet, const Vocabulary& names, Findings& findings, bool is_draft);

  // statements.cpp
  Passage rules();
  Passage bounds();
  Passage conditions();  // those of one string all hold
  Passage parameter();

 private:
  // reader.cpp: marks, and the operators from the loosest to the tightest.
  const Mark& peek(std::size_t more = 0) const {
    return ahead_[ahead_.size() - 1 - std::min(more, ahead_.size() - 1)];
  }
  Mark next();
  bool take(const auto&... texts) { return peek().is(texts...) && (next(), true); }
  void cut_after(std::size_t bytes);
  [[noreturn]] void unexpected(std::string_view wanted) const;
  [[noreturn]] void refuse(std::size_t offset, const std::string& cause) const;
  void two_readings(std::size_t offset, const std::string& first, const std::string& second) const;
  std::size_t relations_ahead() const;
  bool starts_statement() const;
  bool starts_factor() const;
  Plain checked(Plain formula) const;
  Plain deeper(const std::function<Plain()>& read);
  Plain disjunction();
  Plain conjunction();
  Plain comparison();
  Plain sum();
  void check_reach(const std::string& variable, std::size_t first_use, const Plain& before, const Mark& sign,
                   const Plain& term) const;
  Plain product(bool is_strict_term = false);
  bool is_used_since(std::size_t first_use, const std::string& letter) const;
  void check_juxtaposed(const Plain& whole) const;
  Plain tight_factor();
  Plain signed_power();
  Plain raised(Plain base);
  void check_bare_exponent(const Plain& base, const Plain& exponent) const;
  Plain transposed(const Plain& left, const Mark& sign);
  Plain script();
  Plain argument();

  // brackets.cpp
  struct Enclosure;
  Plain primary();
  Plain primary_by_kind();
  std::vector<Plain> list_until(const Mark& opener);
  void close(const Mark& opener);
  bool holds_one_bracket() const;
  Plain group();
  Plain between_bars();
  Plain fraction();
  Plain root();
  Plain cases();

  // names.cpp
  bool is_known(const std::string& name) const;
  bool is_bound(const std::string& name) const;
  std::size_t glue_name();
  void split_letters();
  Mark take_name();
  std::optional<std::string> label(std::size_t& marks) const;
  Plain named();
  std::optional<Plain> starred(const Mark& name);
  std::optional<Plain> labelled(const Mark& name);
  Plain index();
  Plain element(const Mark& name);
  void note_element(const std::string& name, const Plain& position, bool has_brackets);
  Plain letter(const Mark& name);

  // calls.cpp
  static bool is_function(const std::string& name);
  bool asks_by_subscript(const Mark& name) const;
  Plain call(const Mark& name, const std::vector<Plain>& arguments) const;
  std::vector<Plain> arguments(const Mark& name);
  Plain function(const Mark& name);
  Plain component(const Mark& name);
  Plain member(const Mark& name);
  Plain gradient(const Mark& sign);
  Plain subscript_step(std::optional<Plain>& asked);
  Plain subscripted(const Mark& name);
  Plain expectation(const Mark& name);

  // limits.cpp
  Limits limits();
  void read_list(Limits& range);
  Plain reduction(const Mark& sign, const std::string& name);
  std::optional<Plain> least_value(const Mark& name);
  std::optional<Plain> comprehension(const Mark& name);
  Plain bind(const Mark& variable);

  // statements.cpp
  bool skip_separators();
  bool starts_range(bool is_first) const;
  bool skip_points();
  void read_range(Passage& passage);
  std::vector<Plain> sides_of_rule();
  void read_rule(Passage& passage);
  Passage comparisons(bool are_bounds);

  std::shared_ptr<const SourceText> source_;
  const Vocabulary& names_;
  Findings& findings_;
  bool is_draft_;
  bool is_latex_;
  std::vector<Mark> ahead_;  // the next mark is the last

  int depth_ = 0, brackets_ = 0, indices_ = 0;
  std::string open_bar_;       // that the next such bar closes; ">" in <u, v>
  bool has_relation_ = false;  // the statement so far
  bool is_rule_ = false;
  std::string step_letter_;                // of the statement
  std::vector<std::string> variables_;     // of the enclosing sums
  std::vector<std::string> letters_used_;  // in order; the variable of a sum is its depth
  std::string open_variable_;              // of a sum that the last factor was
  bool in_cases_ = false;
  std::optional<std::size_t> divisor_;  // where the last one starts
  bool in_bounds_ = false;
  bool is_tight_ = false;                  // the next sum is a divisor, or an argument without brackets
  std::optional<Plain>* asked_ = nullptr;  // in the subscript of a prox: the component found there
};

// Inside brackets, an outer bar or line break has no force.
struct Reader::Enclosure {
  explicit Enclosure(Reader& reader, std::string bar = "")
      : reader_(reader),
        outer_bar_(std::exchange(reader.open_bar_, std::move(bar))),
        in_cases_(std::exchange(reader.in_cases_, false)) {
    ++reader.brackets_;
  }
  Enclosure(const Enclosure&) = delete;
  ~Enclosure() {
    --reader_.brackets_;
    reader_.open_bar_ = outer_bar_;
    reader_.in_cases_ = in_cases_;
    reader_.open_variable_.clear();
  }

 private:
  Reader& reader_;
  std::string outer_bar_;
  bool in_cases_;
};

}  // namespace ratecheck::notation
