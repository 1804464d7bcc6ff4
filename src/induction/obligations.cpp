#include "induction/obligations.hpp"

#include "base/words.hpp"
#include "claim/statement.hpp"

namespace ratecheck::induction {
namespace {

constexpr std::size_t kMaxCases = 64;  // six comparisons that the domain leaves open
constexpr long kMaxEarlyValues = 12;   // of the counter, each with a proof of its own

class Lister {
 public:
  Lister(const Claim& claim, const Argument& argument, Stage stage)
      : claim_(claim), argument_(argument), stage_(stage), invariants_(parsed(argument.invariants)) {
    if (std::ranges::any_of(argument.bounds, [&](std::size_t bound) { return bound >= claim.bounds.size(); }))
      throw Unsupported("the claim has no such bound");
    const auto horizon = claim.find_definition(argument.horizon);
    if (!argument.horizon.empty() &&
        (claim.first_step || !horizon || claim.definitions[*horizon].kind != Definition::kIntegerRange))
      throw Unsupported("a horizon is a range of whole numbers, in a claim without k");
    if (claim.first_step || horizon)
      first_ = horizon ? &claim.definitions[*horizon].syntax.lower : &claim.first_step;
    if (first_ == nullptr || !*first_) return;
    Evaluator evaluator(claim, Argument(), {}, {});
    const std::optional<long> least = to_long(evaluator.evaluate(**first_));
    if (evaluator.run.choices().empty()) least_ = least;
  }

  std::vector<Obligation> run() {
    const long covered = argument_.start + argument_.lag;
    if (first_ == nullptr && stage_ == Stage::kConclusion) add_cases({0, {}});
    if (first_ == nullptr) return std::move(all_);
    // Values of the counter that come before the induction reaches them are taken one by one.
    if (least_ && covered - *least_ > kMaxEarlyValues) throw Unsupported("the induction starts too late");
    for (long early = least_.value_or(covered); early < covered && stage_ == Stage::kConclusion; ++early)
      add_cases({early, {}});
    add_cases({{},
               least_ ? std::optional(std::max(*least_, stage_ == Stage::kStep ? covered + 1 : covered))
                      : std::nullopt});
    return std::move(all_);
  }

 private:
  std::vector<Expr> parsed(const std::vector<std::string>& texts) const {
    std::vector<Expr> all;
    for (const std::string& text : texts)
      std::ranges::move(parse_comparisons(claim_, Snippet::of("invariant", text)), std::back_inserter(all));
    const auto has_pick = [&](const Expr& invariant) {
      return claim_.rests_on(invariant, [](const Expr& e) { return e.op == Op::kPick; });
    };
    // The guards on means go by the claim.
    if (!claim_.is_random && std::ranges::any_of(all, has_pick))
      throw Unsupported("an invariant has a pick, and the claim has none");
    return all;
  }

  // Walks the tree of open comparisons: the next case turns the last true choice to false.
  void add_cases(const CounterRange& range) {
    std::vector<bool> choices;
    for (std::size_t number = 1; number <= kMaxCases; ++number) {
      const auto evaluator = std::make_shared<Evaluator>(claim_, argument_, range, choices);
      const std::size_t first = all_.size();
      add_goals(evaluator, range);
      choices = evaluator->run.choices();
      // Multipliers that differ from case to case would depend on the picks.
      if (claim_.is_random && !choices.empty()) throw Unsupported("it has picks, and falls into cases");
      const std::vector<Hypothesis> hypotheses = evaluator->run.hypotheses();
      for (Obligation& obligation : std::span(all_).subspan(first)) {
        obligation.hypotheses = hypotheses;
        if (!choices.empty()) obligation.name += fmt::format(", case {}", number);
      }
      while (!choices.empty() && !choices.back()) choices.pop_back();
      if (choices.empty()) return;
      choices.back() = false;
    }
    throw Unsupported("it falls into too many cases");
  }

  // Leaving out an assumption only weakens what is known.
  void assume(Evaluator& evaluator, const Expr& assumption, const Formula& k, const std::string& name) const {
    for (std::size_t i = 0; assumption.op == Op::kAnd && i < assumption.args.size(); ++i)
      assume(evaluator, assumption.args[i], k, fmt::format("{}.{}", name, i + 1));
    const auto needs_run = [&](const Expr& e) {
      return e.needs_run() ||
             (e.op == Op::kDefinition &&
              is_any_of(claim_.definitions[e.ref].role, Definition::kRadius, Definition::kInitialGap));
    };
    if (argument_.by_eigenvalue && claim_.leads_to(assumption, needs_run)) return;
    try {
      evaluator.assume(assumption, k, name, false);
    } catch (const Unsupported&) {
      return;
    }
  }

  void assume_all(Evaluator& evaluator, bool with_k, const Formula& k) const {
    for (std::size_t i = 0; i < claim_.assumptions.size(); ++i) {
      if (claim_.assumptions[i].has_step() == with_k)
        assume(evaluator, claim_.assumptions[i], k, fmt::format("assumption {}", i + 1));
    }
  }

  void assume_invariants(Evaluator& evaluator, const Formula& k) const {
    if (evaluator.run.domain.signs(k - Rational(argument_.start)).negative)
      throw Unsupported("the bound may be needed before the induction starts");
    evaluator.assume_state(k);
    for (std::size_t i = 0; i < invariants_.size(); ++i)
      evaluator.assume(invariants_[i], k, fmt::format("invariant {}", i + 1), true);
  }

  void add_goals(const std::shared_ptr<Evaluator>& evaluator, const CounterRange& range) {
    assume_all(*evaluator, false, 0);
    const bool concludes = stage_ == Stage::kConclusion;
    Formula k = stage_ == Stage::kStep           ? evaluator->step_index()
                : concludes && first_ != nullptr ? evaluator->counter()
                                                 : Rational(argument_.start);
    if (stage_ != Stage::kBase && !range.value)
      assume_invariants(*evaluator, concludes ? k - Rational(argument_.lag) : k);
    if (concludes) assume_all(*evaluator, true, k);
    if (stage_ == Stage::kStep) k += 1;
    if (!concludes) evaluator->require_state(k);
    const std::string stage =
        name_of(stage_) + (range.value && first_ != nullptr ? fmt::format(" at {}", *range.value) : "");
    for (std::size_t i = 0; i < (concludes ? argument_.bounds.size() : invariants_.size()); ++i) {
      const Expr& comparison = concludes ? claim_.bounds[argument_.bounds[i]] : invariants_[i];
      const std::vector<Formula> goals = evaluator->goals(comparison, k);
      for (std::size_t side = 0; side < goals.size(); ++side) {
        if (concludes && argument_.by_eigenvalue) require_additive(evaluator->run.domain, goals[side]);
        const std::string name =
            fmt::format("{}, {} {}{}", stage, concludes ? "bound" : "invariant",
                        (concludes ? argument_.bounds[i] : i) + 1, side == 0 ? "" : " reversed");
        all_.push_back({stage_, name, comparison, k, goals[side], comparison.is_strict(), {}, evaluator});
      }
    }
  }

  // A quadratic form is the sum of its values in the coordinates of the Hessian's eigenvectors.
  static void require_additive(const Domain& domain, const Formula& goal) {
    if (goal.has(domain.norms) || (goal.has(domain.vectors) && goal.degrees(domain.vectors).first != 2))
      throw Unsupported("the bound is not a sum over the eigenvalues");
  }

  const Claim& claim_;
  const Argument& argument_;
  Stage stage_;
  std::vector<Expr> invariants_;
  const std::optional<Expr>* first_ = nullptr;  // the lower end of the counter, if there is a counter
  std::optional<long> least_;                   // the same, if it is a number
  std::vector<Obligation> all_;
};

}  // namespace

std::string name_of(Stage stage) {
  return stage == Stage::kBase ? "base" : stage == Stage::kStep ? "step" : "conclusion";
}

std::vector<Obligation> obligations(const Claim& claim, const Argument& argument, Stage stage) {
  return Lister(claim, argument, stage).run();
}

std::string scope_of(const Claim& claim, const Argument& argument) {
  std::vector<std::string> parts;
  const auto add_whole = [&](const std::string& name, const Expr& first, const Expr& last, bool ends) {
    const std::string from = to_string(first);
    parts.push_back(!ends ? fmt::format("every {} >= {}", name, from)
                    : from == to_string(last)
                        ? fmt::format("{} = {}", name, from)
                        : fmt::format("every {} in {}..{}", name, from, to_string(last)));
  };
  if (claim.first_step)
    add_whole("k", *claim.first_step, claim.last_step.value(), argument.bounded && !claim.steps_go_on);
  for (const Definition& definition : claim.definitions) {
    const ParameterSyntax& syntax = definition.syntax;
    const bool was_set = std::ranges::count(claim.source.settings, definition.name, &Setting::name) > 0;
    if (!definition.used || definition.name == "k") continue;
    if (definition.kind == Definition::kCondition) parts.push_back("every " + definition.name + " > 1");
    if (definition.kind == Definition::kAboveMu &&
        claim.definitions[claim.terms.strong_convexity.value()].stated)
      parts.push_back("every " + definition.name + " > mu");
    if (definition.kind == Definition::kValue && was_set)
      parts.push_back(definition.name + " = " + to_string(syntax));
    if (definition.kind == Definition::kRealRange && definition.stated)
      parts.push_back("every " + definition.name + " in " + to_string(syntax));
    if (definition.kind == Definition::kIntegerRange && definition.stated)
      add_whole(definition.name, syntax.lower.value(), syntax.upper.value(),
                argument.bounded && !syntax.is_endless());
  }
  return parts.empty() ? "every case" : join(parts, ", ");
}

}  // namespace ratecheck::induction
