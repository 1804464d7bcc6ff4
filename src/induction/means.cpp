// Proofs about E. A step starts from the state that some earlier picks have left, and averages over the new
// ones. Its identity holds after any earlier picks, and so for the mean over them, as long as the means enter
// it linearly and with weights that no pick changes.

#include "algebra/effort.hpp"
#include "induction/evaluator.hpp"

namespace ratecheck::induction {
namespace {

constexpr long kMaxPathsOfStep = 64;  // each has its own gradients, and there are few symbols

bool has(const Claim& claim, const Expr& expr, Op op) {
  return claim.rests_on(expr, [op](const Expr& e) { return e.op == op; });
}

bool is_certain(const Claim& claim, const Expr& expr) {
  return !has(claim, expr, Op::kPick) && !has(claim, expr, Op::kMean);
}

bool is_linear_in_means(const Claim& claim, const Expr& expr, std::vector<const Expr*> open) {
  if (is_certain(claim, expr)) return true;
  if (expr.type == Type::kVector || std::ranges::count(open, &expr) > 0 || open.size() > kMaxNesting)
    return false;
  spend_effort(1);
  open.push_back(&expr);
  const std::vector<Expr>& args = expr.args;
  const auto is_linear = [&](const Expr& part) { return is_linear_in_means(claim, part, open); };
  if (expr.op == Op::kMean) return !has(claim, args[0], Op::kMean);
  if (expr.op == Op::kDefinition) return is_linear(claim.definitions[expr.ref].syntax.lower.value());
  if (expr.op == Op::kElement)
    return is_certain(claim, args[0]) && std::ranges::all_of(claim.rules, [&](const Rule& rule) {
             return rule.sequence != expr.ref || is_linear(rule.value);
           });
  if (expr.op == Op::kMultiply && is_certain(claim, args[0])) return is_linear(args[1]);
  if (is_any_of(expr.op, Op::kMultiply, Op::kDivide)) return is_certain(claim, args[1]) && is_linear(args[0]);
  return is_any_of(expr.op, Op::kAdd, Op::kSubtract, Op::kNegate, Op::kSumOver) &&
         std::ranges::all_of(args, is_linear);
}

// For each sequence that rests on picks: element j does so on those of the steps up to j plus this.
std::map<std::size_t, long> reach_of_picks(const Claim& claim) {
  std::map<std::size_t, long> reach;
  for (std::size_t round = 0; round <= claim.rules.size() + 1; ++round) {
    const std::map<std::size_t, long> before = reach;
    for (const Rule& rule : claim.rules) {
      rule.value.contains([&](const Expr& e) {
        const bool is_random = e.op == Op::kPick || (e.op == Op::kElement && reach.contains(e.ref)) ||
                               (e.op == Op::kDefinition && has(claim, e, Op::kPick));
        if (!is_random) return false;
        const std::optional<long> offset = e.op == Op::kPick      ? 0
                                           : e.op == Op::kElement ? offset_from_step(e.args[0])
                                                                  : std::nullopt;
        if (!rule.offset || !offset)
          throw Unsupported("the step at which " + to_string(e) + " is picked is not k plus a number");
        const long latest = *offset - *rule.offset + (e.op == Op::kPick ? 0 : reach.at(e.ref));
        long& known = reach.try_emplace(rule.sequence, latest).first->second;
        known = std::max(known, latest);
        return false;
      });
    }
    if (reach == before) return reach;
  }
  throw Unsupported("its rules look ahead to ever later picks");
}

}  // namespace

bool Evaluator::is_in_mean(const Expr& comparison) const {
  if (!claim_.is_random || is_certain(claim_, comparison)) return false;
  if (!has(claim_, comparison, Op::kMean)) {
    // What is known in the mean says nothing about one path.
    if (!paths_) throw Unsupported("it has a pick outside E");
    return false;
  }
  if (!std::ranges::all_of(comparison.args, [&](const Expr& side) {
        return side.type == Type::kNumber && is_linear_in_means(claim_, side, {});
      }))
    throw Unsupported(to_string(comparison) + " is not linear in its means");
  return true;
}

void Evaluator::note_picks_of_state(const Formula& index) {
  for (const auto& [name, offsets] : argument_.state) {
    const Expr any{.op = Op::kElement, .ref = sequence_called(name)};
    if (has(claim_, any, Op::kMean)) throw Unsupported(name + " is in the state, and rests on a mean");
    if (!has(claim_, any, Op::kPick)) continue;
    for (const long offset : offsets)
      latest_picks_.push_back(index + Rational(offset + reach_of_picks(claim_).at(any.ref)));
  }
}

// A sum that becomes a symbol hides its picks, so they have to be ones that no step draws again.
void Evaluator::require_picks_in_state(const Expr& reduction, const Formula& last) const {
  const bool hides_a_pick = reduction.args[0].contains([&](const Expr& e) {
    if (!is_any_of(e.op, Op::kPick, Op::kElement, Op::kDefinition) || !has(claim_, e, Op::kPick))
      return false;
    const auto offset = e.op == Op::kElement ? offset_from_step(e.args[0], reduction.ref) : std::nullopt;
    return !offset || std::ranges::none_of(latest_picks_, [&](const Formula& latest) {
      return to_long(latest - last - Rational(*offset + reach_of_picks(claim_).at(e.ref))).value_or(-1) >= 0;
    });
  });
  if (hides_a_pick) throw Unsupported(to_string(reduction) + " has picks that come after those of the state");
}

void Evaluator::for_each_path(const std::function<void()>& visit) {
  const auto elements = std::ssize(elements_), reductions = std::ssize(reductions_);
  const auto forget_path = [&] {
    if (paths_.value().depth() == 0) return;
    elements_.erase(elements_.begin() + elements, elements_.end());
    reductions_.erase(reductions_.begin() + reductions, reductions_.end());
  };
  // Also where a path fails, since the proof goes on without an assumption that it cannot use.
  const std::shared_ptr<void> done(nullptr,
                                   [&, outer = std::exchange(paths_, Paths<PickKey<Formula>>())](void*) {
                                     forget_path();
                                     paths_ = outer;
                                   });
  for (long count = 1; count <= kMaxPathsOfStep; ++count) {
    visit();
    forget_path();
    if (!paths_.value().advance()) return;
  }
  throw Unsupported("a step has too many paths through its picks");
}

Formula Evaluator::mean(const Expr& expr) {
  if (paths_ && claim_.is_random) throw Unsupported("it has a mean inside another, or inside its method");
  Formula sum;
  for_each_path([&] {
    const Formula value = compute(expr.args[0]);
    sum += value.over(paths_.value().odds());
  });
  return sum;
}

Formula Evaluator::pick(const Expr& expr) {
  const std::optional<long> first = to_long(compute(expr.args[0])), last = to_long(compute(expr.args[1]));
  if (!first || !last || *last < *first)
    throw Unsupported("the range of a pick is not fixed; give its ends values with --set");
  if (!paths_) throw Unsupported("it has a pick outside E");
  for (const Formula& latest : latest_picks_) {
    if (to_long(variables_[0] - latest).value_or(0) <= 0)
      throw Unsupported("a step needs a pick that its state may depend on");
  }
  // Two draws at one place are independent only if their indices never meet, as k and 3 do.
  const auto may_meet = [&](const Formula& a, const Formula& b) { return domain_.signs(a - b).zero; };
  for (std::size_t place = 0; place < paths_->depth(); ++place) {
    const auto& [source, offset, indices] = paths_->key(place);
    if (source == expr.spot.source.get() && offset == expr.spot.offset && indices != variables_ &&
        (indices.size() != variables_.size() || std::ranges::equal(indices, variables_, may_meet)))
      throw Unsupported("it has two picks that may be one and the same");
  }
  return Rational(paths_->value({expr.spot.source.get(), expr.spot.offset, variables_}, *first, *last));
}

}  // namespace ratecheck::induction
