#include "prover/potential.hpp"

#include "prover/exact_solver.hpp"
#include "prover/formula_text.hpp"
#include "prover/lemmas.hpp"
#include "prover/state.hpp"

namespace ratecheck::induction {
namespace {

// Four values of k tell polynomials of the degrees here apart. Samples of the parameters are dearer.
constexpr unsigned kStepSamples = 4;
constexpr unsigned kParameterSamples = 3;
constexpr std::size_t kMaxVectors = 3;  // x - x*, a momentum, and a gradient

Formula substituted(const Formula& x, std::size_t symbol, const Formula& value) {
  return x.numerator().substitute(symbol, value).over(x.denominator().substitute(symbol, value));
}

class PotentialSearch {
 public:
  PotentialSearch(const Claim& claim, Argument frame, const PotentialShape& shape)
      : claim_(claim), frame_(std::move(frame)), shape_(shape) {
    const Expr& bound = claim.bounds[frame_.bounds.at(0)];
    const bool reversed = bound.has_larger_first();
    smaller_ = to_string(shifted(bound.args[reversed ? 1 : 0], frame_.lag, frame_.horizon));
    larger_ = to_string(shifted(bound.args[reversed ? 0 : 1], frame_.lag, frame_.horizon));
    std::vector<std::pair<Expr, long>> expressions;
    for (const std::string& text : {smaller_, larger_, std::string("norm(x[k])")}) {
      for (const long offset : {0, 1}) expressions.emplace_back(parsed(text), offset);
    }
    frame_.state = state_for(claim, expressions, shape.depth);
    Argument without_bounds = frame_;
    without_bounds.bounds.clear();
    add_lemmas(claim, without_bounds, true);
    frame_.invariants = without_bounds.invariants;
    frame_.feasible = without_bounds.feasible;
    enter_step();
  }

  bool run(const std::function<bool(const Argument&)>& accept) {
    if ((at_k(smaller_) - at_k(larger_)).has(domain().norms)) {
      for (std::string* side : {&smaller_, &larger_}) *side = "(" + *side + ")^2";
    }
    find_scale();
    // Only a bound like 1/k comes from a sum that telescopes.
    if (shape_.telescopes && scale_.degrees(k_.symbols()).second != 1) return false;
    list_terms();
    if (shape_.of_state && (weights_.size() == 1 || !frame_.horizon.empty() ||
                            (scale_ * at_k(larger_)).has(step_symbols(domain()))))
      return false;
    const std::vector<Linear> remainders = list_remainders();
    const std::vector<Hypothesis> hypotheses = evaluator_->run.hypotheses();
    for (const bool sharp : {false, true}) {
      const System system = system_for(remainders, hypotheses, sharp);
      const auto accepts = [&](const std::vector<Formula>& values) {
        Argument argument = frame_;
        argument.invariants.push_back(invariant_text(values));
        return accept(argument);
      };
      if (solve_exactly(system, domain(), samples(system, hypotheses), accepts)) return true;
      if (std::ranges::none_of(claim_.components, [](const Component& f) { return f.has(kUpperCurvature); }))
        break;
    }
    return false;
  }

 private:
  struct Term {
    std::string text;  // empty for the number 1
    std::optional<std::pair<std::size_t, std::size_t>> vectors{};
  };

  Domain& domain() const { return evaluator_->run.domain; }
  Expr parsed(const std::string& number) const {
    return parse_comparisons(claim_, Snippet::of("potential", number + " <= 0"))[0].args[0];
  }
  Formula at(const std::string& text, const Formula& k) {
    return text.empty() ? 1 : evaluator_->evaluate(parsed(text), k);
  }
  Formula at_k(const std::string& text) { return at(text, k_); }

  void enter_step() {
    const CounterRange range{
        {},
        frame_.horizon.empty() ? std::nullopt : std::optional(std::max(frame_.start + frame_.lag + 1, 1L))};
    evaluator_ = std::make_unique<Evaluator>(claim_, frame_, range, std::vector<bool>());
    for (const Expr& assumption : claim_.assumptions) {
      if (!assumption.has_step()) evaluator_->assume(assumption, 0, "assumption", false);
    }
    k_ = evaluator_->step_index();
    evaluator_->assume_state(k_);
    // A comparison of each side with itself makes its sums part of the state.
    std::vector<std::string> known = frame_.invariants;
    for (const std::string& side : {smaller_, larger_}) known.push_back(fmt::format("{0} <= {0}", side));
    for (const std::string& text : known)
      evaluator_->assume(parse_comparisons(claim_, Snippet::of("lemma", text))[0], k_, "lemma", true);
  }

  // A(k), and the rate by which a step shrinks the slack where the bound has a power.
  void find_scale() {
    const Formula larger = at_k(larger_);
    for (const auto& [factor, exponent] : larger.denominator().factors()) {
      if (factor.has(step_symbols(domain())) && !factor.has(domain().powers))
        scale_ =
            scale_ * domain().power(domain().signs(factor).positive ? factor : -factor, Rational(exponent));
    }
    for (int i = 0; i < shape_.extra_degree && frame_.horizon.empty(); ++i) scale_ = scale_ * k_;
    for (std::size_t i = 0; i < domain().symbols.size(); ++i) {
      const Symbols power = Symbols().set(i);
      if (domain().powers[i] && larger.symbols()[i])
        rate_ = rate_ * domain().power(domain().symbols[i].base,
                                       Rational(larger.degrees(power).second -
                                                larger.denominator().degrees(power).second));
    }
    weights_ = {""};
    long degree = !frame_.horizon.empty()                ? 1 + shape_.extra_degree
                  : shape_.telescopes || shape_.of_state ? 0
                                                         : scale_.degrees(k_.symbols()).second;

    // Where a gap falls like 1/k, a squared gradient or step falls like 1/k^2.
    if (degree == 1 && (shape_.has_gradient || shape_.depth > 0)) degree = 2;
    for (long power = 1; power <= degree; ++power) weights_.push_back(fmt::format("k^{}", power));
  }

  // Moving x[0] and x* together moves a point with them, and leaves a direction as it is.
  bool is_point(const std::string& element) {
    const Formula value = at("dot(" + element + ", x[0] - x_star)", Rational(frame_.start));
    const std::size_t start = domain().last_symbol(evaluator_->run.start());
    const Formula moved = value.over(evaluator_->run.start() - evaluator_->run.minimiser())
                              .substitute(start, evaluator_->run.minimiser());
    return moved.has(evaluator_->run.minimiser().symbols());
  }

  void list_terms() {
    if (!shape_.of_state) terms_ = {{smaller_}};
    vectors_ = {"x[k] - x_star"};
    for (const auto& [name, offsets] : frame_.state) {
      for (long offset = offsets.front(); offset <= 0; ++offset) {
        const std::string element = element_text(name, offset);
        if (claim_.sequences[claim_.find_sequence(name).value()].type == Type::kNumber) {
          if (depends_on_run(claim_, name)) terms_.push_back({element});
          if (depends_on_run(claim_, name) || offset < 0 || !shape_.of_state) continue;
          for (const std::string& weight : {element, element + "^2"}) weights_.push_back(weight);
          continue;
        }
        const bool point = is_point(element);
        if (element != "x[k]") vectors_.push_back(point ? element + " - x[k]" : element);
        if (point && (name == "x" || shape_.has_gradient)) add_gaps(name, element);
      }
    }
    if (shape_.has_gradient) add_oracle_vectors();
    if (vectors_.size() > kMaxVectors)
      throw Unsupported("its state is too large for a potential to be found");
    for (std::size_t i = 0; i < vectors_.size(); ++i) {
      for (std::size_t j = i; j < vectors_.size(); ++j)
        terms_.push_back({product_text(i, j), std::pair(i, j)});
    }
    if (!frame_.horizon.empty() || shape_.extra_degree > 0) {
      for (const char* constant : {"", "R^2", "Delta"}) terms_.push_back({constant});
    }
  }

  std::string averaged(const std::string& text) const { return claim_.is_random ? "E(" + text + ")" : text; }

  void add_term(const std::string& text) {
    if (shape_.of_state || at_k(averaged(text)) != at_k(smaller_)) terms_.push_back({averaged(text)});
  }

  void add_gaps(const std::string& sequence, const std::string& element) {
    const auto is_set = [](const Component& one) { return one.kind == Component::kSet; };
    for (const Component& one : claim_.components) {
      if (one.kind == Component::kKernel) add_term(fmt::format("bregman({}, x_star, {})", one.name, element));
      if (one.kind == Component::kFunction && claim_.has_one_function())
        add_term(fmt::format("{}({}) - f_star", one.name, element));
    }
    const bool has_value = claim_.is_system()
                               ? std::ranges::none_of(claim_.components, is_set) || !frame_.feasible.empty()
                               : frame_.feasible.contains(sequence);
    if (claim_.has_objective() && !claim_.has_one_function() && has_value)
      add_term("F(" + element + ") - F_star");
  }

  // What the oracles give at x[k]; and the start, for a method that goes back to it.
  void add_oracle_vectors() {
    for (const Component& one : claim_.components) {
      const std::string at = one.kind == Component::kFunction ? "grad(" + one.name + ", " : one.name + "(";
      const std::string call = one.name == "f" && one.kind == Component::kFunction ? "grad(" : at;
      const bool is_term = one.kind == Component::kFunction || one.kind == Component::kOperator;
      if (one.first || (claim_.is_system() ? !one.is_single_valued() : &one != claim_.components.data()))
        continue;
      if (one.kind == Component::kMap) vectors_.push_back(call + "x[k]) - x[k]");
      if (is_term)
        vectors_.push_back(call + "x[k])" + (claim_.components.size() > 1 ? " - " + call + "x_star)" : ""));
    }
    const auto is_start = [](const Expr& e) {
      return e.op == Op::kElement && e.name == "x" && e.args[0].is_zero();
    };
    if (claim_.is_system() && std::ranges::any_of(claim_.rules, [&](const Rule& rule) {
          return rule.offset && rule.value.contains(is_start);
        }))
      vectors_.emplace_back("x[0] - x[k]");
  }
  std::string product_text(std::size_t i, std::size_t j) const {
    return averaged(i == j ? "norm(" + vectors_[i] + ")^2" : "dot(" + vectors_[i] + ", " + vectors_[j] + ")");
  }

  // A(k) (b - a) - W, where unknown 1 + i is the weight of the i-th product of a term and a function of k.
  Linear slack(const Formula& k, bool with_bound) {
    Linear all;
    if (with_bound && frame_.horizon.empty())
      all[0] = at(formula_text(*evaluator_, scale_), k) *
               (at(larger_, k) - (shape_.of_state ? 0 : at(smaller_, k)));
    std::size_t unknown = 0;
    std::vector<Formula> values;
    for (const Term& term : terms_) values.push_back(at(term.text, k));
    for (const std::string& function : weights_) {
      const Formula weight = at(function, k);
      for (const Formula& value : values) all[++unknown] = -weight * value;
    }
    return all;
  }

  // Of the base, the step and the conclusion.
  std::vector<Linear> list_remainders() {
    std::vector<Linear> all = {slack(Rational(frame_.start), true), slack(k_ + 1, true), slack(k_, false)};
    for (const auto& [unknown, value] : slack(k_, true)) all[1][unknown] += -rate_ * value;
    for (auto& [unknown, value] : all[2]) value = -value;
    if (!frame_.horizon.empty()) all[2][0] = at_k(larger_) - at_k(smaller_);
    if (shape_.of_state) all[2][0] = -scale_ * at_k(smaller_);
    return all;
  }

  System system_for(std::vector<Linear> remainders, const std::vector<Hypothesis>& hypotheses,
                    bool sharp) const {
    System system{&domain()};
    for (std::size_t i = 0; i < terms_.size() * weights_.size(); ++i) system.add_unknown({true, true});
    std::vector<Formula> everything;
    for (Linear& remainder : remainders) {
      std::vector<Formula> formulas;
      for (const auto& [unknown, value] : remainder) formulas.push_back(value);
      for (const Hypothesis& known :
           with_strength(relevant_to(formulas, evaluator_->run, hypotheses), sharp)) {
        const bool in_base = &remainder == remainders.data();
        if (known.value.has(measured_symbols(domain())) &&
            (in_base || known.origin != Hypothesis::kDefinition))
          remainder[system.add_unknown({known.equation, in_base})] = -known.value;
      }
      for (const auto& [unknown, value] : remainder) everything.push_back(value);
    }
    for (auto& [unknown, value] : remainders[2]) {
      if (!frame_.horizon.empty())
        value = substituted(value, domain().last_symbol(k_), evaluator_->counter() - Rational(frame_.lag));
    }
    const Symbols columns = linear_symbols(domain(), everything, hypotheses);
    for (const Linear& remainder : remainders) system.require_nonnegative(remainder, columns);
    return system;
  }

  std::vector<SampledSystem::Group> samples(const System& system,
                                            const std::vector<Hypothesis>& hypotheses) const {
    const bool varies = std::ranges::any_of(system.rows, [&](const System::Row& row) {
      return std::ranges::any_of(row.value,
                                 [&](const auto& term) { return term.second.has(step_symbols(domain())); });
    });
    // L, G, R and Delta only set the scale.
    const bool has_parameters = std::ranges::any_of(claim_.definitions, [](const Definition& definition) {
      return definition.used && definition.is_free() && definition.name != "k" &&
             (definition.stated || definition.kind == Definition::kCondition ||
              definition.kind == Definition::kAboveMu);
    });
    std::vector<SampledSystem::Group> groups(!varies          ? kParameterSamples + kStepSamples
                                             : has_parameters ? kParameterSamples
                                                              : 1);
    for (unsigned group = 0; group < groups.size(); ++group) {
      for (unsigned step = 0; step < (!varies          ? 1
                                      : has_parameters ? kStepSamples
                                                       : kStepSamples + 1);
           ++step) {
        auto at = sample_of(domain(), hypotheses, {group, step});
        const auto differs = [&](std::size_t i) {
          return !(*at)[i].empty() && !possibly(equal((*at)[i][0], groups[group][0][i][0]));
        };
        bool is_alike = true;
        for (std::size_t i = 0; at && !groups[group].empty() && i < domain().symbols.size(); ++i)
          is_alike = is_alike && !(domain().symbols[i].rank == Domain::kParameter && differs(i));
        if (at && is_alike) groups[group].push_back(std::move(*at));
      }
    }
    return groups;
  }

  // Each vector is one name, or the difference of two.
  void add_vector(std::size_t i, const Formula& weight, std::map<std::string, Formula>& weights) const {
    const std::size_t minus = vectors_[i].find(" - ");
    weights[vectors_[i].substr(0, minus)] += weight;
    if (minus != std::string::npos) weights[vectors_[i].substr(minus + 3)] += -weight;
  }

  // Completes squares among the inner products, as far as their weights are positive.
  std::vector<std::pair<Formula, std::string>> squares_text(
      std::map<std::pair<std::size_t, std::size_t>, Formula> form) const {
    std::vector<std::pair<Formula, std::string>> parts;
    for (std::size_t i = 0; i < vectors_.size(); ++i) {
      const Formula pivot = form[{i, i}];
      std::map<std::string, Formula> weights;
      add_vector(i, 1, weights);
      for (std::size_t j = i + 1; j < vectors_.size(); ++j) {
        if (domain().signs(pivot).zero) {
          parts.emplace_back(form[{i, j}], product_text(i, j));
          continue;
        }
        add_vector(j, form[{i, j}].over(2 * pivot), weights);
        for (std::size_t l = j; l < vectors_.size(); ++l)
          form[{j, l}] =
              tidy(domain(), form[{j, l}] - (form[{i, j}] * form[{i, l}]).over((l == j ? 4 : 2) * pivot));
      }
      std::vector<std::pair<Formula, std::string>> base;
      base.reserve(weights.size());
      for (const auto& [name, weight] : weights) base.emplace_back(tidy(domain(), weight), name);
      parts.emplace_back(pivot, averaged("norm(" + sum_text(*evaluator_, base) + ")^2"));
    }
    return parts;
  }

  std::string invariant_text(const std::vector<Formula>& values) {
    std::vector<std::pair<Formula, std::string>> left, right;
    std::map<std::pair<std::size_t, std::size_t>, Formula> form;
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      const Term& term = terms_[i];
      Formula weight = i == 0 && frame_.horizon.empty() && !shape_.of_state ? scale_ : 0;
      for (std::size_t j = 0; j < weights_.size(); ++j)
        weight += values[1 + j * terms_.size() + i] * at_k(weights_[j]);
      const bool is_constant = term.text.find_first_of("[(") == std::string::npos;
      if (term.vectors) form[*term.vectors] = weight;
      if (!term.vectors) (is_constant ? right : left).emplace_back(is_constant ? -weight : weight, term.text);
    }
    std::ranges::move(squares_text(std::move(form)), std::back_inserter(left));
    const Formula larger = frame_.horizon.empty() ? scale_ * at_k(larger_) : 0;
    right.insert(right.begin(), larger.has(measured_symbols(domain())) || scale_ == 1
                                    ? std::pair(is_zero(larger) ? 0 : scale_, larger_)
                                    : std::pair(larger, std::string()));
    return sum_text(*evaluator_, left) + " <= " + sum_text(*evaluator_, right);
  }

  const Claim& claim_;
  Argument frame_;
  PotentialShape shape_;
  std::string smaller_, larger_;  // the bound's sides, in the k of the invariant
  std::unique_ptr<Evaluator> evaluator_;
  Formula k_, scale_ = 1, rate_ = 1;

  std::vector<Term> terms_;
  std::vector<std::string> vectors_, weights_;
};

}  // namespace

bool find_potential(const Claim& claim, Argument frame, const PotentialShape& shape,
                    const std::function<bool(const Argument&)>& accept) {
  return PotentialSearch(claim, std::move(frame), shape).run(accept);
}

}  // namespace ratecheck::induction
