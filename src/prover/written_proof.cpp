#include "prover/written_proof.hpp"

#include "base/words.hpp"
#include "induction/obligations.hpp"
#include "prover/formula_text.hpp"
#include "prover/samples.hpp"
#include "prover/state.hpp"
#include "prover/system.hpp"

namespace ratecheck::induction {
namespace {

Expr parsed(const std::string& text) { return parse_expression(Snippet::of("formula", text)); }

class ObligationWriter {
 public:
  ObligationWriter(const Claim& claim, const Obligation& obligation)
      : claim_(claim), obligation_(obligation), evaluator_(*obligation.evaluator), run_(evaluator_.run) {}

  // Written out by its values and inner products.
  std::string expanded(const Formula& x) const {
    std::vector<std::pair<Formula, std::string>> terms;
    const auto name = [&](std::size_t symbol) { return run_.domain.symbols[symbol].name; };
    for (const auto& [monomial, weight] :
         by_monomial(x, measured_symbols(run_.domain) & ~x.denominator().symbols())) {
      std::vector<std::string> names;
      std::ranges::transform(monomial, std::back_inserter(names), name);
      const bool is_product = monomial.size() == 2 && run_.domain.vectors[monomial[0]];
      terms.emplace_back(weight, !is_product                  ? join(names, "*")
                                 : monomial[0] == monomial[1] ? "norm(" + names[0] + ")^2"
                                                              : "dot(" + join(names, ", ") + ")");
    }
    std::stable_partition(terms.begin(), terms.end(), [](const auto& term) { return !term.second.empty(); });
    return sum_text(evaluator_, terms);
  }

  std::string statement(const Hypothesis& known) const {
    if (known.origin == Hypothesis::kDefinition && known.name == "R") return "R^2 == norm(x[0] - x_star)^2";
    if (known.origin == Hypothesis::kDefinition)
      return claim_.has_one_function() && !claim_.is_system()
                 ? fmt::format("Delta == {}(x[0]) - f_star", claim_.components[0].name)
                 : "Delta == F(x[0]) - F_star";
    if (known.origin == Hypothesis::kOfClass || known.origin == Hypothesis::kWeakened) {
      if (std::string text = of_class(known); !text.empty()) return text;
    }
    return expanded(known.value) + (known.equation ? " == 0" : " >= 0");
  }

  std::string remainder(const Identity& identity) const {
    std::vector<std::pair<Formula, std::string>> terms;
    for (const auto& [weight, base] : identity.squares)
      terms.emplace_back(read_formula(evaluator_, weight), "norm(" + base + ")^2");
    const Formula rest = check_identity(obligation_, identity);
    if (!is_zero(rest)) terms.emplace_back(1, formula_text(evaluator_, tidy(run_.domain, rest)));
    return sum_text(evaluator_, terms);
  }

  // Whether the checker squared both sides of the comparison at k, to get this difference.
  bool has_squared(const Expr& comparison, const Formula& k, const Formula& difference) const {
    const Formula left = evaluator_.evaluate(comparison.args[0], k);
    const Formula plain = left - evaluator_.evaluate(comparison.args[1], k);
    return plain.has(run_.domain.norms) && difference != plain && difference != -plain;
  }

  // The points that have no name in the claim, if the text has them.
  std::vector<std::string> unnamed_points(const std::string& text) const {
    std::vector<std::string> all;
    for (const std::vector<FormulaRun::Answer>& answers : run_.answers) {
      for (const FormulaRun::Answer& answer : answers) {
        const bool is_made_up =
            !answer.by_slope &&
            answer.name == run_.made_up_name(static_cast<std::size_t>(&answers - run_.answers.data()),
                                             static_cast<std::size_t>(&answer - answers.data()));
        if (is_made_up && text.find(answer.name + ")") != std::string::npos)
          all.push_back(answer.name + " == " + formula_text(evaluator_, answer.point));
      }
    }
    return all;
  }

 private:
  std::string of_other_class(const std::string& name, const Component& f, const FormulaRun::Answer& a,
                             const FormulaRun::Answer& b) const {
    const auto text = [&](const Formula& x) { return formula_text(evaluator_, x); };
    const auto limit = [&](const Condition& condition) { return "(" + f.limit_text(condition) + ")"; };
    const std::string dx = a.name + " - " + b.name,
                      dg = text(a.slope.value_or(0)) + " - (" + text(b.slope.value_or(0)) + ")";
    const std::string product = fmt::format("dot({}, {})", dg, dx);
    if (name == kDiameter.inequality) return fmt::format("norm({})^2 <= {}^2", dx, limit(kDiameter));
    if (name == kMonotone.inequality)
      return product + " >= " +
             (f.limit_text(kMonotone) == "0" ? "0" : fmt::format("{}*norm({})^2", limit(kMonotone), dx));
    if (name == kCocoercive.inequality)
      return fmt::format("{} >= {}*norm({})^2", product, limit(kCocoercive), dg);
    for (const Condition* condition : {&kLipschitzOperator, &kLipschitzMap}) {
      if (name == condition->inequality && f.has(*condition))
        return fmt::format("norm({})^2 <= {}norm({})^2", dg,
                           f.limit_text(*condition) == "1" ? "" : limit(*condition) + "^2*", dx);
    }
    return "";
  }

  // Empty for an inequality that has no usual form here.
  std::string of_class(const Hypothesis& known) const {
    const SampledComponent<Formula>& f = run_.components[known.component];
    const FormulaRun::Answer& a = run_.answers[known.component][known.a];
    const FormulaRun::Answer& b = run_.answers[known.component][known.b];
    std::string name = known.name.substr(0, known.name.find('('));
    if (name.ends_with(f.tag) && !name.starts_with("least_")) name.resize(name.size() - f.tag.size());
    const auto text = [&](const Formula& x) { return formula_text(evaluator_, x); };
    const auto squared = [](const std::string& vector) { return "norm(" + vector + ")^2"; };
    const auto limit = [&](const Condition& condition) { return "(" + f.limit_text(condition) + ")"; };
    const std::string dx = a.name + " - (" + b.name + ")";
    if (known.pair.empty() && !name.starts_with("least_")) {
      if (std::string usual = of_other_class(name, f, a, b); !usual.empty()) return usual;
    }
    if (!b.slope) return "";
    std::string tangent = is_zero(b.value) ? "0" : text(b.value);
    if (!is_zero(b.slope.value())) tangent += " + dot(" + text(b.slope.value()) + ", " + dx + ")";
    if (name.starts_with("least_")) return text(a.value) + " >= " + tangent;
    if (name == "upper")
      return text(a.value) + " <= " + tangent + " + " + limit(kUpperCurvature) + "/2*" + squared(dx);
    if (name == kLipschitz.inequality && f.has(kLipschitz))
      return squared(text(a.slope.value())) + " <= " + limit(kLipschitz) + "^2";
    if (name == kPl.inequality)
      return squared(text(a.slope.value())) + " >= 2*" + limit(kPl) + "*(" + text(a.value) + " - f_star)";
    if (name == kUpperCurvature.inequality)
      return text(a.value) + " - f_star >= " + squared(text(a.slope.value())) + "/(2*" +
             limit(kUpperCurvature) + ")";
    if (known.pair.empty()) return "";
    const Formula least = f.limit(kLowerCurvature).value();
    const std::string lower =
        tangent + (is_zero(least) ? "" : " + " + limit(kLowerCurvature) + "/2*" + squared(dx));
    if (name == "lower" || !f.has(kUpperCurvature)) return text(a.value) + " >= " + lower;
    const std::string excess =
        squared(text(a.slope.value() - b.slope.value()) +
                (is_zero(least) ? "" : " - " + limit(kLowerCurvature) + "*(" + dx + ")"));
    const std::string width = is_zero(least)
                                  ? limit(kUpperCurvature)
                                  : "(" + limit(kUpperCurvature) + " - " + limit(kLowerCurvature) + ")";
    if (name == "cleared") return width + "*(" + text(a.value) + " - (" + lower + ")) >= " + excess + "/2";
    return text(a.value) + " >= " + lower + " + " + excess + "/(2*" + width + ")";
  }

  const Claim& claim_;
  const Obligation& obligation_;
  Evaluator& evaluator_;
  const FormulaRun& run_;
};

class ProofWriter {
 public:
  ProofWriter(const Claim& claim, const Argument& argument) : claim_(claim), argument_(argument) {
    for (const std::string& text : argument.invariants)
      std::ranges::move(parse_comparisons(claim, Snippet::of("invariant", text)),
                        std::back_inserter(invariants_));
  }

  std::vector<Passage> run() {
    if (argument_.by_eigenvalue)
      passages_.push_back({"Reduction",
                           "In the eigenvectors of the Hessian the method acts on each coordinate alone, and "
                           "the bound is a sum over them. So let f have one variable, and the curvature "
                           "eigenvalue(f). The ends of its range follow by continuity."});
    for (std::size_t i = 0; i < invariants_.size(); ++i) {
      const std::string last =
          argument_.horizon.empty() ? "" : " up to " + index_text(argument_.horizon, -argument_.lag);
      passages_.push_back({fmt::format("Invariant {}", i + 1),
                           fmt::format("For each k from {}{}:", argument_.start, last),
                           to_string(invariants_[i])});
    }
    for (const Stage stage : {Stage::kBase, Stage::kStep, Stage::kConclusion}) {
      std::vector<std::string> plain;
      for (const Obligation& obligation : obligations(claim_, argument_, stage)) {
        const auto identity = argument_.identities.find(obligation.name);
        if (identity != argument_.identities.end()) add(obligation, identity->second);
        if (identity == argument_.identities.end())
          plain.push_back(obligation.name.substr(obligation.name.find(", ") + 2));
      }
      if (!plain.empty())
        passages_.push_back(
            {capitalised(name_of(stage)),
             "For " + join(plain, "; ") +
                 ": the difference of the sides has the right sign, by the ranges of its numbers" +
                 (stage == Stage::kBase || invariants_.empty() ? "." : " and the invariants about them.")});
    }
    return std::move(passages_);
  }

 private:
  static std::string capitalised(std::string text) {
    return text.replace(0, 1, 1, static_cast<char>(std::toupper(text[0])));
  }
  static std::string index_text(const std::string& counter, long offset) {
    return offset == 0 ? counter : fmt::format("{} {} {}", counter, offset > 0 ? '+' : '-', std::abs(offset));
  }

  std::string lead_of(const Obligation& obligation) const {
    if (obligation.stage == Stage::kBase) return fmt::format("At k = {}, add", argument_.start);
    if (obligation.stage == Stage::kStep) return "To go from k to k + 1, add";
    if (invariants_.empty() || obligation.k.constant() || (argument_.lag == 0 && argument_.horizon.empty()))
      return "Add";
    return "With the invariants at " +
           index_text(argument_.horizon.empty() ? "k" : argument_.horizon, -argument_.lag) + ", add";
  }

  void add(const Obligation& obligation, const Identity& identity) {
    const ObligationWriter writer(claim_, obligation);
    std::string heading = capitalised(obligation.name);
    for (const Hypothesis& known : obligation.hypotheses) {
      if (known.origin == Hypothesis::kCase)
        passages_.push_back({std::exchange(heading, ""), "Suppose that", writer.statement(known)});
    }
    Passage sum{heading, lead_of(obligation) + " these, with the weights shown:"};
    const std::string rest = writer.remainder(identity);
    std::string all_text = rest;
    for (const auto& [name, weight] : identity.multipliers) {
      const Hypothesis& known = *std::ranges::find(obligation.hypotheses, name, &Hypothesis::name);
      sum.weighted.push_back({weight, known.origin == Hypothesis::kAssumed
                                          ? assumed_text(obligation, known, writer)
                                          : writer.statement(known)});
      all_text += sum.weighted.back().inequality;
    }
    const bool squared = writer.has_squared(obligation.comparison, obligation.k, obligation.goal);
    const std::string difference =
        squared ? "The difference of its squared sides" : "The difference of its sides";
    if (!sum.weighted.empty()) passages_.push_back(sum);
    for (const std::string& point : writer.unnamed_points(all_text)) passages_.push_back({"", "Here", point});
    if (sum.weighted.empty()) {
      passages_.push_back({heading, difference + " is this, which has the right sign:", rest});
    } else if (rest == "0") {
      passages_.push_back({"", difference + " is exactly that sum."});
    } else {
      passages_.push_back({"", difference + " is that sum, plus this, which is not negative:", rest});
    }
  }

  // The weight of an equation goes with its left side less its right, and that of norms with their squares.
  std::string assumed_text(const Obligation& obligation, const Hypothesis& known,
                           const ObligationWriter& writer) const {
    if (!known.name.starts_with("invariant ")) return writer.statement(known);
    Expr invariant = invariants_.at(std::stoul(known.name.substr(known.name.find(' '))) - 1);
    if (invariant.args[0].type == Type::kVector) return writer.statement(known);
    const long lag = obligation.stage == Stage::kStep ? 1 : argument_.lag;
    const bool squared = writer.has_squared(invariant, obligation.k - Rational(lag), known.value);
    if (obligation.stage == Stage::kConclusion) invariant = shifted(invariant, -lag, "");
    if (known.equation) std::swap(invariant.args[0], invariant.args[1]);
    for (Expr& side : invariant.args) side = squared ? parsed("(" + to_string(side) + ")^2") : side;
    return argument_.horizon.empty() || obligation.stage != Stage::kConclusion
               ? to_string(invariant)
               : to_string(with_name_for_step(invariant));
  }

  Expr with_name_for_step(Expr expr) const {
    if (expr.op == Op::kIndex && expr.ref == 0) expr.name = argument_.horizon;
    for (Expr& arg : expr.args) arg = with_name_for_step(arg);
    return expr;
  }

  const Claim& claim_;
  const Argument& argument_;
  std::vector<Expr> invariants_;
  std::vector<Passage> passages_;
};

}  // namespace

std::vector<Passage> written_proof(const Claim& claim, const Argument& argument) {
  std::vector<Passage> passages = ProofWriter(claim, argument).run();
  // Reading a formula back drops the brackets that it does not need.
  for (Passage& passage : passages) {
    if (!passage.formula.empty()) passage.formula = to_string(parsed(passage.formula));
    for (Passage::Weighted& term : passage.weighted) term.inequality = to_string(parsed(term.inequality));
  }
  return passages;
}

}  // namespace ratecheck::induction
