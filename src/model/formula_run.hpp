#pragma once

#include "algebra/domain.hpp"
#include "model/condition.hpp"

namespace ratecheck {

// Something known in a step of an induction: value >= 0, or value = 0.
struct Hypothesis {
  // kDefinition is that of R or Delta. kWeakened follows from the class's, where those have a value. kOfCall
  // is what noise or a line search promises.
  enum Origin { kAssumed, kCase, kMinimum, kLastTerm, kDefinition, kOfClass, kWeakened, kOfCall };

  std::string name;
  Origin origin = kAssumed;
  Formula value;
  bool equation = false;
  bool in_mean = false;                     // it holds only as a mean over the earlier picks
  std::size_t component = 0, a = 0, b = 0;  // of one of a class: its answers
  std::string pair{};  // shared by the inequalities on a function's curvature between the same two points
};

// The oracle of a proof for every k. Like SampledRun it answers each question with new unknowns, but these
// are symbols, and so may the coefficients be.
class FormulaRun {
 public:
  // `choices` decides the comparisons that the domain leaves open, in turn. Past its end they come out true.
  explicit FormulaRun(std::vector<bool> choices) : choices_(std::move(choices)) {}

  // Each comes with its limits. With `by_eigenvalue`, f is a quadratic of one variable.
  void set_components(std::vector<SampledComponent<Formula>> components, bool is_system, bool by_eigenvalue);
  Formula add_vector(const std::string& name);
  void name_point(const Formula& point, const std::string& name) { names_.emplace_back(point, name); }
  const Formula& minimiser() const { return minimiser_; }
  const Formula& start() const { return start_; }

  Formula value(std::size_t component, const Formula& point);
  // The sum of the terms.
  Formula objective(const Formula& point);
  Formula gradient(std::size_t component, const Formula& point);
  Formula hessian(std::size_t component, const Formula& vector);
  // A point at which the component has this slope.
  Formula point_with_slope(std::size_t component, const Formula& slope);
  Formula line_minimum(std::size_t component, const Formula& point, const Formula& direction);
  Formula noise(const Formula& size);
  Formula prox(std::size_t component, const Formula& point, const Formula& step);
  // Whether the point is known to be in the domain of h or of a set, and the way to say so.
  bool is_feasible(std::size_t component, const Formula& point) const;
  void add_feasible(std::size_t component, const Formula& point);

  void assume(Hypothesis hypothesis, bool strict = false);
  // Whether a <= b. Where the domain leaves that open, this run takes one case.
  bool at_most(const Formula& a, const Formula& b);
  // A new symbol that is at most a and at most b.
  Formula least(const Formula& a, const Formula& b, const std::string& name);
  const std::vector<bool>& choices() const { return choices_; }

  // Names the symbols of the answers, and lists all that is known.
  std::vector<Hypothesis> hypotheses();

  // The name of an answer's point that has none in the claim.
  std::string made_up_name(std::size_t component, std::size_t answer) const;

  // An answer of the oracle: the component has this value at the point, and this slope if there is one.
  struct Answer {
    Formula point, value;
    std::optional<Formula> slope;
    bool is_gradient = false;  // the slope that grad gives, also at a kink
    Formula step{};            // of the proximal step that found it
    bool by_slope = false;     // the slope was given, and the point is the answer
    std::string name{};
  };

  Domain domain;
  std::vector<SampledComponent<Formula>> components;
  std::vector<std::vector<Answer>> answers;  // by component; x* comes first
  std::optional<Formula> eigenvalue;
  bool is_system = false;  // see FunctionClass

 private:
  const Answer* find(std::size_t component, const Formula& point) const;
  const Answer& add_answer(std::size_t component, const Answer& answer);
  void add_solution();
  void name_answers(std::size_t component);
  void add_inequalities(std::size_t component, std::vector<Hypothesis>& all);

  Formula minimiser_, start_;
  std::vector<std::pair<Formula, std::string>> names_;
  std::vector<Hypothesis> assumed_;
  std::size_t calls_ = 0;  // of noise and line_min
  std::vector<bool> choices_;
  std::vector<std::pair<Formula, bool>> decided_;
};

}  // namespace ratecheck
