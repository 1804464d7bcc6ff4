#include "prover/lemmas.hpp"

#include "prover/multipliers.hpp"
#include "prover/state.hpp"

namespace ratecheck::induction {
namespace {

// Candidates of one kind, the strongest first.
using Ladder = std::vector<std::string>;

Ladder ladder(const std::string& element, std::initializer_list<const char*> relations) {
  Ladder all;
  for (const char* relation : relations) all.push_back(element + " " + relation);
  return all;
}

// Houdini's method (Flanagan and Leino): assume all candidates, drop those that a step does not keep, and
// repeat. Here a ladder offers one at a time.
std::vector<std::string> inductive_part(const Claim& claim, Argument argument, std::vector<Ladder> ladders) {
  const std::size_t given = argument.invariants.size();
  for (const Stage stage : {Stage::kBase, Stage::kStep}) {
    for (bool changed = true; std::exchange(changed, false);) {
      std::erase(ladders, Ladder());
      argument.invariants.resize(given);
      for (const Ladder& candidates : ladders) argument.invariants.push_back(candidates[0]);
      for (const Obligation& obligation : obligations(claim, argument, stage)) {
        for (std::size_t i = 0; i < ladders.size(); ++i) {
          if (obligation.name.find(fmt::format("invariant {},", given + i + 1)) == std::string::npos &&
              !obligation.name.ends_with(fmt::format("invariant {}", given + i + 1)))
            continue;
          const bool has_sum = obligation.comparison.args[0].is_reduction();
          const Signs signs = obligation.evaluator->run.domain.signs(obligation.goal);
          if (ladders[i].empty() || ladders[i][0] != argument.invariants[given + i] ||
              (obligation.strict ? signs.is_positive() : signs.is_nonnegative()) ||
              (has_sum && find_identity(obligation)))
            continue;
          ladders[i].erase(ladders[i].begin());
          changed = true;
        }
      }
    }
  }
  return argument.invariants;
}

std::vector<Ladder> ladders_of_numbers(const Claim& claim, const State& state, bool growth) {
  std::vector<Ladder> ladders;
  for (const auto& [name, offsets] : state) {
    for (const long offset : offsets) {
      const std::string element = element_text(name, offset);
      ladders.push_back(ladder(element, {">= 1", "> 0", ">= 0"}));
      ladders.push_back(ladder(element, {"< 1", "<= 1"}));
      if (offset > offsets.front()) ladders.push_back({element + " >= " + element_text(name, offset - 1)});
      if (growth && claim.first_step)
        ladders.push_back(ladder(element, {">= k + 1", ">= (k + 2)/2", ">= (k + 1)/2", ">= k/2"}));
    }
  }
  return ladders;
}

std::vector<Ladder> ladders_of_sums(const Claim& claim, const std::vector<std::string>& invariants) {
  std::vector<Ladder> ladders;
  const auto note = [&](const Expr& e) {
    if (e.op != Op::kSumOver || e.type != Type::kNumber || e.ref != 1 || !e.args[2].has_step() ||
        e.args[0].has_step())
      return false;
    if (const Ladder found = ladder(to_string(e), {">= 0"}); std::ranges::count(ladders, found) == 0)
      ladders.push_back(found);
    return false;
  };
  for (const std::string& text : invariants) {
    for (const Expr& invariant : parse_comparisons(claim, Snippet::of("invariant", text)))
      invariant.contains(note);
  }
  return ladders;
}

std::vector<std::string> candidates_for_feasible(const Claim& claim, const Argument& argument) {
  std::vector<std::string> entries;
  for (const auto& [name, offsets] : argument.state) {
    if (claim.components.size() < 2 ||
        claim.sequences[claim.find_sequence(name).value()].type != Type::kVector)
      continue;
    if (!claim.is_system()) entries.push_back(name);
    if (!claim.is_system()) continue;
    const Evaluator evaluator(claim, Argument(), {}, {});
    for (const Component& set : evaluator.run.components) {
      if (set.kind == Component::kSet) entries.push_back(name + " in " + set.name);
    }
  }
  return entries;
}

// Of the powers that the conclusion has: a^k <= b^k where 0 <= a <= b, and likewise for a^k and b^(-k).
std::vector<std::string> orders_of_powers(const Claim& claim, const Argument& argument) {
  const std::vector<Obligation> conclusion = obligations(claim, argument, Stage::kConclusion);
  const Domain& domain = conclusion.back().evaluator->run.domain;
  std::vector<std::string> orders;
  for (std::size_t i = 0; i < domain.symbols.size(); ++i) {
    for (std::size_t j = 0; j < domain.symbols.size() && domain.powers[i]; ++j) {
      const Domain::Symbol& a = domain.symbols[i];
      const Domain::Symbol& b = domain.symbols[j];
      const auto is_at_least_zero = [&](const Formula& x) { return domain.signs(x).is_nonnegative(); };
      if (i == j || !domain.powers[j] || !a.name.ends_with("^k") || !b.name.ends_with("^k") ||
          !is_at_least_zero(a.base) || !is_at_least_zero(b.base))
        continue;
      const bool alike = is_at_least_zero((1 - a.base) * (1 - b.base));
      if (alike && is_at_least_zero(b.base - a.base)) orders.push_back(a.name + " <= " + b.name);
      if (!alike && i < j && is_at_least_zero(a.base * b.base - 1))
        orders.push_back(a.name + " * " + b.name + " >= 1");
      if (!alike && i < j && is_at_least_zero(1 - a.base * b.base))
        orders.push_back(a.name + " * " + b.name + " <= 1");
    }
  }
  return orders;
}

void note_root(const Claim& claim, const Expr& expr, std::map<std::string, Rational>& roots) {
  if (claim.leads_to(expr, [](const Expr& e) { return e.needs_run() || e.op == Op::kIndex; })) return;
  try {
    Evaluator evaluator(claim, Argument(), {}, {});
    evaluator.evaluate(expr);
    const Domain& domain = evaluator.run.domain;
    for (const Domain::Symbol& root : domain.symbols) {
      if (root.square.symbols().count() != 1) continue;
      const std::size_t symbol = domain.last_symbol(root.square);
      const auto parameter = claim.find_definition(domain.symbols[symbol].name);
      const auto shift = (Formula(domain, symbol) - root.square).constant();
      if (parameter && shift && claim.definitions[*parameter].role == Definition::kPlain &&
          !domain.symbols[symbol].lower.empty() &&
          domain.signs(domain.symbols[symbol].lower[0].at - *shift).is_nonnegative())
        roots.emplace(domain.symbols[symbol].name, *shift);
    }
  } catch (const Unsupported&) {
    return;  // The proof will meet that again, and name it.
  }
}

}  // namespace

std::map<std::string, Rational> roots_of_parameters(const Claim& claim) {
  std::map<std::string, Rational> roots;
  const auto note = [&](const Expr& e) {
    if (e.calls(primitive::kSqrt) || (e.op == Op::kPower && e.args[1].op != Op::kNumber))
      note_root(claim, e, roots);
    return false;
  };
  for (const Rule& rule : claim.rules) claim.leads_to(rule.value, note);
  for (const auto* list : {&claim.bounds, &claim.invariants}) {
    for (const Expr& expr : *list) claim.leads_to(expr, note);
  }
  return roots;
}

void add_lemmas(const Claim& claim, Argument& argument, bool growth) {
  Argument part = argument;
  part.invariants.clear();
  std::erase_if(part.state, [&](const auto& entry) { return depends_on_run(claim, entry.first); });
  if (!part.state.empty())
    part.invariants = inductive_part(claim, part, ladders_of_numbers(claim, part.state, growth));

  part.state = argument.state;
  for (const std::string& entry : candidates_for_feasible(claim, argument)) {
    part.feasible.insert(entry);
    try {
      for (const Stage stage : {Stage::kBase, Stage::kStep}) obligations(claim, part, stage);
    } catch (const Unsupported&) {
      part.feasible.erase(entry);
    }
  }
  if (const std::vector<Ladder> sums = ladders_of_sums(claim, argument.invariants);
      !sums.empty() && !argument.by_eigenvalue)
    part.invariants = inductive_part(claim, part, sums);
  argument.feasible = part.feasible;
  argument.invariants.insert(argument.invariants.begin(), part.invariants.begin(), part.invariants.end());
  add_orders_of_powers(claim, argument);
}

void add_orders_of_powers(const Claim& claim, Argument& argument) {
  if (argument.bounds.empty() || !claim.first_step) return;
  for (const std::string& order : orders_of_powers(claim, argument)) {
    if (std::ranges::count(argument.invariants, order) == 0)
      argument.invariants.insert(argument.invariants.begin(), order);
  }
}

}  // namespace ratecheck::induction
