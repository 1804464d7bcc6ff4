#pragma once

#include "claim/paths.hpp"
#include "induction/argument.hpp"
#include "model/formula_run.hpp"

namespace ratecheck::induction {

// The values of the counter, which is k or the horizon, that one obligation is about.
struct CounterRange {
  std::optional<long> value;  // just this one
  std::optional<long> least;  // else all from here on; or from the claim's own first, if empty
};

// Works out a claim's expressions as formulas, in one case of one obligation. All that it returns is shown to
// have a value; otherwise it throws Unsupported.
class Evaluator {
 public:
  Evaluator(const Claim& claim, const Argument& argument, CounterRange range, std::vector<bool> choices);

  Formula evaluate(const Expr& expr, const Formula& k = 0);
  // The counter in a conclusion, and the k from which a step goes.
  Formula counter();
  Formula step_index();
  // Makes the state at this index unknown; or shows that it has a value there, and is feasible.
  void assume_state(const Formula& index);
  void require_state(const Formula& index);
  void assume(const Expr& comparison, const Formula& k, const std::string& name, bool is_invariant);
  // Formulas that imply the comparison if none is negative or, for a strict one, if all are positive.
  std::vector<Formula> goals(const Expr& comparison, const Formula& k);
  // Elements and definitions by name, as far as they have been needed.
  std::vector<std::pair<std::string, Formula>> named() const;

  FormulaRun run;

 private:
  struct Element {
    std::size_t sequence;
    Formula index, value;
  };
  struct Reduction {
    Expr expr;
    Formula first, last, value;
  };

  void add_components();
  std::size_t place_asked(const Expr& call);
  Formula call(const Expr& expr, Formula a, const Formula& b);
  std::vector<std::size_t> domains_of(const std::string& sequence) const;

  // These are in means.cpp.
  void for_each_path(const std::function<void()>& visit);
  Formula mean(const Expr& expr);
  Formula pick(const Expr& expr);
  void note_picks_of_state(const Formula& index);
  void require_picks_in_state(const Expr& reduction, const Formula& last) const;
  bool is_in_mean(const Expr& comparison) const;
  Formula compute(const Expr& expr);
  Formula compound(const Expr& expr);
  bool holds(const Expr& condition);
  Formula slack(const Expr& comparison, bool assumed);
  bool eliminate(const Formula& zero_vector);
  Formula definition(std::size_t index);
  Formula parameter(const Definition& defined);
  Formula add_whole(Domain::Symbol symbol);
  std::vector<Domain::End> end(const std::optional<Expr>& written, bool open);
  Formula element(std::size_t sequence, const Formula& index);
  Formula by_rule(const Sequence& sequence, const Formula& index);
  Formula term_at(const Expr& reduction, const Formula& index);
  void limit_by_last_term(const Expr& extreme, const Formula& last, const Formula& value);
  Formula reduction(const Expr& expr);
  std::string index_text(const Formula& index) const;
  std::size_t sequence_called(const std::string& name) const;
  Formula within(std::vector<Formula> variables, const Expr& expr);

  const Claim& claim_;
  const Argument argument_;
  const CounterRange range_;
  Domain& domain_ = run.domain;
  std::map<std::size_t, Formula> definitions_, points_;
  std::vector<std::pair<std::string, Formula>> whole_numbers_;
  std::vector<Element> elements_;
  std::vector<Reduction> reductions_;
  std::vector<Formula> variables_;  // k, then the variables of the enclosing sums
  Symbols state_vectors_;
  std::optional<Paths<PickKey<Formula>>> paths_;  // while an E is worked out
  std::vector<Formula> latest_picks_;             // the steps of those that the state may depend on
  bool in_invariant_ = false;                     // whose sums the induction shows to have a value
  int depth_ = 0;
  long visits_ = 0;
};

}  // namespace ratecheck::induction
