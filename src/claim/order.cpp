// Works out which definitions a trial needs before it runs, and in what order.

#include "claim/stages.hpp"

namespace ratecheck {
namespace {

class Orderer {
 public:
  explicit Orderer(Claim& claim) : claim_(claim), state_(claim.definitions.size(), kNew) {}

  void run() {
    for (std::size_t index = 0; index < state_.size(); ++index) refuse_cycle(index);
    for_each_expression(claim_, [&](Expr& expr) { find_structure(expr); });
    if (claim_.first_step) hoist(*claim_.first_step, "the range of k");
    if (claim_.last_step) hoist(*claim_.last_step, "the range of k");
    for (const Component& component : claim_.components) {
      for (const auto& end : {component.first, component.last}) {
        if (!end) continue;
        Expr named{.op = Op::kDefinition,
                   .name = claim_.definitions[*end].text,
                   .spot = claim_.definitions[*end].spot,
                   .type = Type::kNumber,
                   .ref = *end};
        hoist(named, "the range of an index");
      }
    }
    mark_all_used();

    state_.assign(state_.size(), kNew);
    schedule_function();
    order_ = &claim_.after_function;
    for (std::size_t index = 0; index < state_.size(); ++index) {
      const Definition& definition = claim_.definitions[index];
      if (definition.used && (definition.kind != Definition::kValue || is_constant_of_class(index)))
        schedule(index);
    }
    for (const Expr& expr : claim_.structure) schedule_references(expr, "an index");
  }

 private:
  enum State { kNew, kOpen, kDone };

  template <class Visit>
  void for_each_reference(std::size_t index, const Visit& visit) const {
    const Definition& definition = claim_.definitions[index];
    if (definition.kind == Definition::kAboveMu) visit(*claim_.terms.strong_convexity);
    definition.syntax.contains([&](const Expr& e) {
      if (e.op == Op::kDefinition) visit(e.ref);
      return false;
    });
  }

  bool is_constant_of_class(std::size_t index) const {
    return is_any_of(index, claim_.terms.smoothness, claim_.terms.strong_convexity, claim_.terms.condition);
  }

  void refuse_cycle(std::size_t index) {
    if (state_[index] == kDone) return;
    const Definition& definition = claim_.definitions[index];
    if (state_[index] == kOpen)
      definition.spot.fail(fmt::format("'{}' is defined in terms of itself: a cycle", definition.name));
    state_[index] = kOpen;
    for_each_reference(index, [&](std::size_t other) { refuse_cycle(other); });
    state_[index] = kDone;
  }

  void find_structure(Expr& expr) {
    if (is_any_of(expr.op, Op::kElement, Op::kComponent) ||
        (expr.primitive != nullptr && expr.primitive->arguments == "i")) {
      for (Expr& index : expr.args) hoist_index(index);
      return;
    }
    if (expr.op == Op::kPick) {
      for (Expr& end : expr.args) hoist(end, "the range of a pick");
      return;
    }
    if (expr.is_reduction()) {
      hoist(expr.args[1], "the range of an index");
      hoist(expr.args[2], "the range of an index");
      return find_structure(expr.args[0]);
    }
    // A test such as k < N may guard an index, so it is settled while unrolling.
    if (expr.is_comparison() && expr.has_index()) {
      for (Expr& side : expr.args) hoist_whole_numbers(side);
    }
    for (Expr& arg : expr.args) find_structure(arg);
  }

  void hoist_whole_numbers(Expr& expr) {
    if (expr.op == Op::kDefinition && claim_.definitions[expr.ref].kind == Definition::kIntegerRange &&
        claim_.definitions[expr.ref].role == Definition::kPlain)
      hoist(expr, "a test");
    for (Expr& arg : expr.args) hoist_whole_numbers(arg);
  }

  // An index may come from a pick, or from a sequence of whole numbers. Their rules then shape the program
  // too.
  void hoist_index(Expr& expr) {
    const auto is_looked_up = [](const Expr& e) { return is_any_of(e.op, Op::kElement, Op::kPick); };
    if (is_looked_up(expr)) find_structure(expr);
    if (expr.op == Op::kPick) return;
    if (expr.measures_run() || !claim_.leads_to(expr, is_looked_up)) return hoist(expr, "an index");
    if (expr.op == Op::kDefinition && indexing_.emplace(expr.op, expr.ref).second &&
        claim_.definitions[expr.ref].kind == Definition::kValue)
      hoist_index(claim_.definitions[expr.ref].syntax.lower.value());
    if (expr.op == Op::kElement && indexing_.emplace(expr.op, expr.ref).second) {
      for (Rule& rule : claim_.rules) {
        if (rule.sequence == expr.ref) hoist_index(rule.value);
      }
    }
    for (Expr& arg : expr.args) hoist_index(arg);
  }

  // Moves the largest parts that have no index variable into the claim's structure.
  void hoist(Expr& expr, std::string_view what) {
    if (expr.needs_run()) expr.spot.fail(fmt::format("{} may depend only on k and the parameters", what));
    if (expr.op == Op::kNumber || expr.op == Op::kIndex || expr.structural) return;
    if (expr.has_index() || !expr.contains([](const Expr& e) {
          return is_any_of(e.op, Op::kDefinition, Op::kCall, Op::kPi) || e.is_reduction();
        })) {
      for (Expr& arg : expr.args) hoist(arg, what);
      return;
    }
    std::optional<std::size_t>& slot =
        expr.op == Op::kDefinition ? claim_.definitions[expr.ref].structural : expr.structural;
    if (slot) return;
    claim_.structure.push_back(expr);
    slot = claim_.structure.size() - 1;
  }

  void mark_used(std::size_t index) {
    if (!std::exchange(claim_.definitions[index].used, true))
      for_each_reference(index, [&](std::size_t other) { mark_used(other); });
  }

  void mark_references(const Expr& expr) {
    if (expr.op == Op::kDefinition) mark_used(expr.ref);
    for (const Expr& arg : expr.args) mark_references(arg);
  }

  // The dimension and the class's limits.
  std::vector<std::size_t> function_terms() const {
    std::vector<std::size_t> found;
    if (claim_.terms.dimension) found.push_back(*claim_.terms.dimension);
    for (const Component& component : claim_.components) {
      for (const Requirement& requirement : component.requirements) {
        if (requirement.definition) found.push_back(*requirement.definition);
      }
    }
    found.insert(found.end(), claim_.terms.arguments.begin(), claim_.terms.arguments.end());
    return found;
  }

  void mark_all_used() {
    const ClassTerms& terms = claim_.terms;
    for (const std::size_t index : function_terms()) mark_used(index);
    if (terms.radius) mark_used(*terms.radius);
    for (const Rule& rule : claim_.rules) mark_references(rule.value);
    for (const auto* list : {&claim_.bounds, &claim_.assumptions, &claim_.structure}) {
      for (const Expr& expr : *list) mark_references(expr);
    }
    // A stated kappa restricts L and mu even where no formula has it.
    if (terms.condition && claim_.definitions[*terms.condition].stated && claim_.has_function())
      mark_used(*terms.condition);
  }

  void schedule_function() {
    order_ = &claim_.before_function;
    const ClassTerms& terms = claim_.terms;
    for (const std::size_t index : function_terms()) schedule(index);
    if (terms.radius) {
      claim_.radius_is_pinned = state_[*terms.radius] == kDone || claim_.definitions[*terms.radius].stated;
      schedule(*terms.radius);
    }
    for (const std::size_t index : claim_.before_function) {
      const Definition& definition = claim_.definitions[index];
      if (definition.kind != Definition::kMeasured) continue;
      definition.spot.fail(
          fmt::format("{} follows from the function, so n, R and the class's constants cannot depend on it",
                      definition.name));
    }
  }

  void schedule_references(const Expr& expr, std::string_view what) {
    if (expr.needs_run()) expr.spot.fail(fmt::format("{} may depend only on numbers and parameters", what));
    if (expr.op == Op::kDefinition) schedule(expr.ref);
    for (const Expr& arg : expr.args) schedule_references(arg, what);
  }

  void schedule(std::size_t index) {
    if (std::exchange(state_[index], kDone) == kDone) return;
    const Definition& definition = claim_.definitions[index];
    const std::string what = fmt::format("'{}' is needed before the method runs, so it", definition.name);
    if (definition.kind == Definition::kAboveMu) schedule(*claim_.terms.strong_convexity);
    if (definition.syntax.lower) schedule_references(*definition.syntax.lower, what);
    if (definition.syntax.upper) schedule_references(*definition.syntax.upper, what);
    order_->push_back(index);
  }

  Claim& claim_;
  std::vector<State> state_;
  std::set<std::pair<Op, std::size_t>> indexing_;  // the sequences and definitions that indices come from
  std::vector<std::size_t>* order_ = nullptr;
};

}  // namespace

void order_definitions(Claim& claim) { Orderer(claim).run(); }

}  // namespace ratecheck
