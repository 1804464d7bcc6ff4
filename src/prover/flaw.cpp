#include "prover/flaw.hpp"

#include <random>

#include "base/words.hpp"
#include "prover/gram_case.hpp"
#include "prover/system.hpp"

namespace ratecheck::induction {
namespace {

// Together about a tenth of a second for an obligation.
constexpr unsigned kScalarSamples = 24;
constexpr int kStatesForQuadratic = 12;
constexpr unsigned kGramSamples = 10;
constexpr int kShownDigits = 8;

class FlawSearch {
 public:
  // Works out both sides of every comparison, since a hypothesis or goal may stand for their squares.
  FlawSearch(const Claim& claim, const Argument& argument, Obligation obligation)
      : claim_(claim),
        obligation_(std::move(obligation)),
        run_(obligation_.evaluator->run),
        domain_(run_.domain) {
    const std::size_t choices = run_.choices().size();
    for (const Expr& assumption : claim.assumptions) {
      if (!assumption.has_step() || obligation_.stage == Stage::kConclusion)
        add_assumed(assumption, obligation_.k);
    }
    for (const std::string& text : argument.invariants) {
      if (obligation_.stage == Stage::kBase ||
          (obligation_.k.constant() && obligation_.stage == Stage::kConclusion))
        break;
      for (const Expr& invariant : parse_comparisons(claim, Snippet::of("invariant", text)))
        add_assumed(invariant,
                    obligation_.k - Rational(obligation_.stage == Stage::kStep ? 1 : argument.lag));
    }
    goal_ = sides(obligation_.comparison, obligation_.k);
    if (run_.choices().size() != choices) throw Unsupported("a comparison is left open");
    // With a slope at each point, the interpolation inequalities say that some h passes through the data.
    for (std::vector<FormulaRun::Answer>& answers : run_.answers) {
      for (FormulaRun::Answer& answer : answers) {
        if (!answer.slope) answer.slope = domain_.add({}, &domain_.vectors);
      }
    }
    obligation_.hypotheses = run_.hypotheses();
  }

  std::optional<Flaw> run() {
    for (const bool quadratic : {true, false}) {
      for (unsigned i = 0; i < (quadratic ? kScalarSamples : kGramSamples); ++i) {
        const std::optional<Assignment> sample = sample_of(domain_, obligation_.hypotheses, {i, i}, true);
        if (auto flaw = !sample ? std::nullopt : quadratic ? on_quadratics(*sample) : on_data(*sample))
          return flaw;
      }
    }
    return std::nullopt;
  }

 private:
  struct Sides {
    Op relation = Op::kEqual;
    Formula left, right;
    Formula slack = is_any_of(relation, Op::kGreater, Op::kGreaterEqual) ? left - right : right - left;
  };

  Sides sides(const Expr& comparison, const Formula& k) const {
    if (!comparison.is_comparison()) throw Unsupported("an assumption is no comparison");
    const Formula left = obligation_.evaluator->evaluate(comparison.args[0], k);
    const Formula right = obligation_.evaluator->evaluate(comparison.args[1], k);
    if (comparison.args[0].type == Type::kVector)
      return {comparison.op, domain_.length((left - right) * (left - right)), 0};
    return {comparison.op, left, right};
  }

  void add_assumed(const Expr& comparison, const Formula& k) {
    for (const Expr& part : comparison.args) {
      if (comparison.op == Op::kAnd) add_assumed(part, k);
    }
    if (comparison.op == Op::kAnd) return;
    assumed_.push_back(sides(comparison, k));
    comparison.contains(
        [&](const Expr& e) { return e.is_reduction() && e.ref == 1 && (add_history(e, k), false); });
  }

  // A sum or an extreme over steps is an unknown of the state, but no reader accepts one that no run could
  // have: a sum below its last term, or unrelated values for two ranges of the same terms.
  void add_history(const Expr& reduction, const Formula& k) {
    if (obligation_.stage == Stage::kBase || !reduction.args[2].has_step()) return;
    const std::string whole = to_string(reduction);
    if (histories_.try_emplace(to_string(reduction.args[0]), whole).first->second != whole)
      throw Unsupported("two unknowns of the state share their terms");
    if (reduction.op != Op::kSumOver || reduction.type != Type::kNumber) return;
    Expr last_term = reduction;
    last_term.args[1] = last_term.args[2];
    try {
      assumed_.push_back({Op::kGreaterEqual, obligation_.evaluator->evaluate(reduction, k),
                          obligation_.evaluator->evaluate(last_term, k)});
    } catch (const Unsupported&) {
      return;  // The term is older than the state.
    }
  }

  Real value(const Formula& x, const Assignment& at) const { return value_at(domain_, x, at); }

  Truth holds(const Sides& both, const Assignment& at) const {
    const Real slack = value(both.slack, at);
    if (!is_finite(slack)) return Truth::kUnknown;
    if (both.relation == Op::kNotEqual) return contains_zero(slack) ? Truth::kUnknown : Truth::kTrue;
    if (both.relation == Op::kEqual) return equal(slack, Real(0));
    return is_any_of(both.relation, Op::kLess, Op::kGreater) ? less(Real(0), slack)
                                                             : less_equal(Real(0), slack);
  }

  // R, Delta and each least of two follow from the rest.
  void derive(Assignment& at) const {
    for (const Hypothesis& known : obligation_.hypotheses) {
      for (std::size_t i = 0; i < domain_.symbols.size() && known.origin == Hypothesis::kDefinition; ++i) {
        if (domain_.symbols[i].name != known.name) continue;
        const Real measured = value(-known.value.substitute(i, 0), at);
        at[i] = {known.name == "R" ? sqrt(measured) : measured};
      }
    }
    derive_values(domain_, at, true);
    std::set<std::size_t> done;
    for (const Hypothesis& known : obligation_.hypotheses) {
      if (known.origin != Hypothesis::kMinimum) continue;
      const std::size_t least = domain_.last_symbol(known.value);
      const Real above = value(known.value.substitute(least, 0), at);
      at[least] = {done.insert(least).second ? above : minimum(at[least][0], above)};
      derive_values(domain_, at, true);
    }
  }

  bool is_flaw(Assignment& at, bool needs_inequalities) const {
    derive(at);
    const auto is_met = [&](const Hypothesis& known) {
      if (is_any_of(known.origin, Hypothesis::kAssumed, Hypothesis::kMinimum)) return true;
      if (!needs_inequalities && is_any_of(known.origin, Hypothesis::kOfClass, Hypothesis::kWeakened))
        return true;
      const bool is_case = known.origin == Hypothesis::kCase;
      return certainly(holds({known.equation ? Op::kEqual
                              : is_case      ? Op::kLess
                                             : Op::kLessEqual,
                              0, known.value, known.value},
                             at));
    };
    // A sum or least value below zero would meet the invariants, but is seldom a state that a reader accepts.
    for (std::size_t i = 0; i < domain_.symbols.size(); ++i) {
      const bool is_reduction = domain_.symbols[i].rank == Domain::kState &&
                                domain_.symbols[i].name.find(" for ") != std::string::npos;
      if (is_reduction && !domain_.roots[i] && !certainly(less_equal(Real(0), at[i].at(0)))) return false;
    }
    return !possibly(holds(goal_, at)) &&
           std::ranges::all_of(assumed_, [&](const Sides& both) { return certainly(holds(both, at)); }) &&
           is_within_ends(domain_, at, Domain::kState) && std::ranges::all_of(obligation_.hypotheses, is_met);
  }

  // The curvatures at which c x^2/2 is in the class, as is h = 0.
  std::vector<Real> curvatures(const Assignment& at) const {
    if (run_.components.empty() && claim_.choices.empty()) return {1};
    if (claim_.is_system() || !claim_.choices.empty()) return {};
    const SampledComponent<Formula>& f = run_.components[0];
    Real least = 0;
    for (const Requirement& requirement : f.requirements) {
      if (is_any_of(requirement.condition, &kLowerCurvature, &kPl))
        least = maximum(least, value(f.limit(*requirement.condition).value(), at));
      else if (!is_any_of(requirement.condition, &kUpperCurvature, &kConvex, &kQuadratic))
        return {};
    }
    const Real most = f.has(kUpperCurvature) ? value(f.limit(kUpperCurvature).value(), at) : least + 2;
    return {most, (least + most) / 2, is_zero(least) ? most / 10 : least};
  }

  // A proximal step's slope is in its own point, and solves a linear equation.
  void answer_as_quadratic(const Real& curvature, Assignment& at) const {
    for (std::size_t symbol = 0; symbol < domain_.symbols.size(); ++symbol) {
      for (std::size_t component = 0; component < run_.answers.size(); ++component) {
        const Real c = component == 0 ? curvature : Real(0);
        for (const FormulaRun::Answer& answer : run_.answers[component]) {
          if (answer.value.symbols()[symbol]) at[symbol] = {c * pow(value(answer.point, at), Real(2)) / 2};
          if (!answer.slope.value().symbols()[symbol]) continue;
          at[symbol] = {0};
          at[symbol] = {c * value(answer.point, at) / (1 + c * value(answer.step, at))};
        }
      }
    }
  }

  std::optional<Flaw> on_quadratics(const Assignment& sample) {
    for (const Real& curvature : curvatures(sample)) {
      for (int draw = 0; draw < kStatesForQuadratic; ++draw) {
        Assignment at = sample;
        for (std::size_t i = 0; i < domain_.symbols.size(); ++i) {
          const long reach = 1 + draw / 3;
          if (domain_.vectors[i])
            at[i] = {static_cast<long>(random_() % static_cast<unsigned>(2 * reach + 1)) - reach};
        }
        if (!run_.components.empty()) {
          at[domain_.last_symbol(run_.minimiser())] = {0};
          const Real* radius = draw % 2 == 0 ? nullptr : fixed_radius();
          at[domain_.last_symbol(run_.start())] = {
              radius != nullptr ? *radius : Real(1 + static_cast<long>(random_() % 4))};
        }
        // Twice, since the method may depend on R or Delta.
        for (int round = 0; round < 2; ++round) answer_as_quadratic(curvature, at), derive(at);
        const Assignment settled = at;
        answer_as_quadratic(curvature, at);
        if (!is_flaw(at, false) || !is_same(at, settled) ||
            !std::ranges::equal(curvatures(at), curvatures(sample), is_same_number))
          continue;
        return flaw_at(at,
                       fmt::format("f(x) = {} * x^2/2{}, in one variable", to_string(curvature, kShownDigits),
                                   run_.components.size() > 1 ? " with no set or term h" : ""),
                       false);
      }
    }
    return std::nullopt;
  }

  const Real* fixed_radius() {
    for (const auto& [name, formula] : obligation_.evaluator->named()) {
      if (name == "R" && formula.constant()) return &(radius_ = *formula.constant());
    }
    return nullptr;
  }

  static bool is_same_number(const Real& a, const Real& b) { return possibly(equal(a, b)); }
  static bool is_same(const Assignment& a, const Assignment& b) {
    return std::ranges::equal(
        a, b, [](const auto& x, const auto& y) { return std::ranges::equal(x, y, is_same_number); });
  }

  // Whether data that meet the inequalities come from a function of the class.
  bool interpolates(const Assignment& at) const {
    return std::ranges::all_of(run_.components, [&](const SampledComponent<Formula>& f) {
      SampledComponent<Real> sampled{f};
      for (const Formula& limit : f.limits) sampled.limits.push_back(value(limit, at));
      const bool is_sharp =
          !f.has(kUpperCurvature) ||
          certainly(less(sampled.limit(kLowerCurvature).value(), sampled.limit(kUpperCurvature).value()));
      return is_sharp && !f.has(kOnBall) &&
             std::ranges::none_of(
                 f.requirements,
                 [](const Requirement& one) { return one.condition->interpolates_strictly; }) &&
             std::ranges::none_of(f.requirements, [&](const Requirement& requirement) {
               return requirement.condition->why_relaxed != nullptr &&
                      requirement.condition->why_relaxed(sampled, false) != nullptr;
             });
    });
  }

  std::optional<Flaw> on_data(const Assignment& sample) const {
    const auto dimension = claim_.terms.dimension;
    const bool any_dimension =
        !dimension || (!claim_.definitions[*dimension].stated &&
                       std::ranges::count(domain_.symbols, "n", &Domain::Symbol::name) == 0);
    if (!interpolates(sample)) return std::nullopt;
    for (Assignment& at : cases_from_gram(obligation_, sample)) {
      if ((any_dimension || std::ranges::max(at, {}, &std::vector<Real>::size).size() == 1) &&
          is_flaw(at, true) && interpolates(at))
        return flaw_at(at,
                       "any function of the class with the values and slopes below; the interpolation "
                       "theorem says that there is one",
                       true);
    }
    return std::nullopt;
  }

  Flaw flaw_at(const Assignment& at, const std::string& function, bool with_answers) const {
    std::vector<std::string> numbers, state, answers;
    const std::size_t dimension = std::ranges::max(at, {}, &std::vector<Real>::size).size();
    for (std::size_t i = 0; i < domain_.symbols.size(); ++i) {
      const Domain::Symbol& symbol = domain_.symbols[i];
      if (domain_.roots[i] || domain_.powers[i] || domain_.exponentials[i]) continue;
      if (symbol.rank == Domain::kMeasured && !domain_.vectors[i] && symbol.name.starts_with("min("))
        continue;
      std::vector<std::string> coordinates(domain_.vectors[i] ? dimension : 1, "0");
      std::ranges::transform(at[i], coordinates.begin(),
                             [](const Real& x) { return to_string(x, kShownDigits); });
      const bool is_answer = symbol.rank == Domain::kMeasured &&
                             symbol.name.find(" for ") == std::string::npos &&
                             (!domain_.vectors[i] || symbol.name.ends_with(')'));
      (is_answer                         ? answers
       : symbol.rank <= Domain::kCounter ? numbers
                                         : state)
          .push_back(symbol.name + " = " +
                     (coordinates.size() == 1 ? coordinates[0] : "(" + join(coordinates, ", ") + ")"));
    }
    if (const auto k = obligation_.k.constant(); k && claim_.first_step)
      numbers.push_back("k = " + to_string(*k));
    const auto decimal = [&](const Formula& side) {
      return to_string(Real(to_ball(value(side, at))), kShownDigits);
    };
    Flaw flaw{obligation_.stage, to_string(obligation_.comparison), {}};
    const auto add = [&](std::string_view label, const std::string& text) {
      if (!text.empty()) flaw.lines.push_back(fmt::format("{:<12}{}", label, text));
    };
    add("function", claim_.has_function() ? function : "");
    add("numbers", join(numbers, ", "));
    add("state", join(state, ", "));
    for (const std::string& answer : with_answers ? answers : std::vector<std::string>()) add("", answer);
    add(obligation_.stage == Stage::kStep ? "at k + 1" : "then",
        fmt::format("the left side is {}, and the right side is {}", decimal(goal_.left),
                    decimal(goal_.right)));
    return flaw;
  }

  const Claim& claim_;
  Obligation obligation_;
  FormulaRun& run_;
  Domain& domain_;
  std::vector<Sides> assumed_;
  std::map<std::string, std::string> histories_;  // the reductions over steps, by their term
  Sides goal_;
  Real radius_;
  std::mt19937 random_{1};
};

}  // namespace

std::optional<Flaw> find_flaw(const Claim& claim, Argument argument, Stage stage) {
  const Precision precision(Arithmetic().bits);
  // Samples have to be cases of the claim, in which whole numbers are whole.
  argument.bounded = true;
  argument.by_eigenvalue = false;
  argument.roots.clear();
  // A gradient that is orthogonal to a direction does not show a minimum along it.
  if (claim.uses(primitive::kLineMin)) return std::nullopt;
  try {
    for (const Obligation& obligation : obligations(claim, argument, stage)) {
      // The number of distinct eigenvalues is not free to be drawn.
      const auto is_counted = [&](const Domain::Symbol& symbol) {
        return symbol.name == "r" && claim.function_class.has(kQuadratic);
      };
      if (obligation.evaluator->run.domain.signs(obligation.goal).is_positive() ||
          std::ranges::any_of(obligation.evaluator->run.domain.symbols, is_counted))
        continue;
      if (auto flaw = FlawSearch(claim, argument, obligation).run()) return flaw;
    }
  } catch (const Unsupported&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace ratecheck::induction
