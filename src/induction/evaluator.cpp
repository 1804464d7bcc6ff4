#include "induction/evaluator.hpp"

namespace ratecheck::induction {
namespace {

constexpr int kMaxDepth = 600;         // well within the stack
constexpr long kMaxVisits = 20000;     // a step of a method takes some hundreds
constexpr long kMaxWrittenTerms = 40;  // of a sum that is written out; each may need two symbols

// Whether two terms of reductions are the same, but for the names of their variables.
bool is_same_term(const Expr& a, std::size_t depth_of_a, const Expr& b, std::size_t depth_of_b) {
  const bool is_variable = a.op == Op::kIndex || a.is_reduction();
  if (a.op != b.op || a.value != b.value || a.primitive != b.primitive || a.op == Op::kPick ||
      (is_variable ? a.ref < depth_of_a || a.ref + depth_of_b != b.ref + depth_of_a : a.ref != b.ref))
    return false;
  return std::ranges::equal(a.args, b.args, [&](const Expr& x, const Expr& y) {
    return is_same_term(x, depth_of_a, y, depth_of_b);
  });
}

bool is_kept_squared(const Expr& reduction) {
  return is_any_of(reduction.op, Op::kMinOver, Op::kMaxOver) && reduction.args[0].calls(primitive::kNorm);
}

}  // namespace

Formula Evaluator::within(std::vector<Formula> variables, const Expr& expr) {
  std::swap(variables, variables_);
  variables_.resize(std::max<std::size_t>(variables_.size(), 1));
  Formula value = compute(expr);
  variables_ = std::move(variables);
  return value;
}

Formula Evaluator::evaluate(const Expr& expr, const Formula& k) { return within({k}, expr); }

Formula Evaluator::compute(const Expr& expr) {
  if (++depth_ > kMaxDepth || ++visits_ > kMaxVisits)
    throw Unsupported("its rules lead back without end, or too far");
  Formula value = expr.type == Type::kCondition ? Formula(holds(expr) ? 1 : 0) : compound(expr);
  --depth_;
  return value;
}

// Arguments are worked out from the left, so that symbols and cases come in one order everywhere.
Formula Evaluator::compound(const Expr& expr) {
  if (expr.is_reduction()) return reduction(expr);
  if (expr.op == Op::kIf) return compute(expr.args[holds(expr.args[0]) ? 1 : 2]);
  if (expr.op == Op::kMean) return mean(expr);
  if (expr.op == Op::kPick) return pick(expr);
  if (expr.depends_on_axes())
    throw Unsupported("it works by coordinates, which trials and the search alone check");
  if (expr.primitive != nullptr && expr.primitive->formula == nullptr)
    throw Unsupported(fmt::format("it calls {}", expr.name));
  const Formula a = expr.args.empty() ? 0 : compute(expr.args[0]);
  const Formula b = expr.args.size() < 2 || expr.args[1].op == Op::kComponent ? 0 : compute(expr.args[1]);
  switch (expr.op) {
    case Op::kNumber: return expr.value;
    case Op::kIndex: return variables_[expr.ref];
    case Op::kDefinition: return definition(expr.ref);
    case Op::kElement: return element(expr.ref, a);
    case Op::kPoint:
      return points_.contains(expr.ref) ? points_[expr.ref] : points_[expr.ref] = run.add_vector(expr.name);
    case Op::kMinimiser: return run.minimiser();
    case Op::kMinimum: return run.value(place_among(run.components, expr.ref, 0), run.minimiser());
    case Op::kCompositeMinimum: return run.objective(run.minimiser());
    case Op::kNegate: return -a;
    case Op::kAdd: return a + b;
    case Op::kSubtract: return a - b;
    case Op::kMultiply: return a * b;
    case Op::kDivide:
      if (b.has(domain_.geometric()) || domain_.signs(b).zero)
        throw Unsupported("it divides by " + to_string(expr.args[1]) +
                          ", which depends on the run or may be zero");
      return a.over(b);
    case Op::kPower:
      return domain_.power(a, b, expr.args[0].has_index() ? "" : "(" + to_string(expr.args[0]) + ")");
    case Op::kCall: return call(expr, a, b);
    default: throw Unsupported("it has " + to_string(expr));
  }
}

std::size_t Evaluator::place_asked(const Expr& call) {
  const Expr* named = call.named_component();
  if (named == nullptr || named->args.empty()) return place_among(run.components, call.ref, 0);
  const Formula index = compute(named->args[0]);
  const auto found = std::ranges::find(run.components, fmt::format("{}[{}]", named->name, to_string(index)),
                                       &Component::name);
  if (found == run.components.end())
    throw Unsupported(to_string(*named) + " is not shown to be one of those given");
  return static_cast<std::size_t>(found - run.components.begin());
}

Formula Evaluator::call(const Expr& expr, Formula a, const Formula& b) {
  const Primitive& called = *expr.primitive;
  const std::size_t place = called.kinds == 0 ? 0 : place_asked(expr);
  if (called.asks_f_at_point() && !expr.args[0].has_index()) run.name_point(a, to_string(expr.args[0]));
  a = called.formula({run, a, b, place});
  for (std::size_t i = 2; i < expr.args.size() && called.is_arithmetic(); ++i)
    a = called.formula({run, a, compute(expr.args[i]), place});
  return a;
}

bool Evaluator::holds(const Expr& condition) {
  if (condition.op != Op::kAnd && condition.op != Op::kOr && !condition.is_comparison())
    return compound(condition).constant().value() != 0;
  const Formula a = compute(condition.args[condition.has_larger_first() ? 1 : 0]);
  const Formula b = compute(condition.args[condition.has_larger_first() ? 0 : 1]);
  if (condition.args[0].type == Type::kVector) return run.at_most((a - b) * (a - b), 0);
  if (!condition.is_comparison()) return !is_zero(condition.op == Op::kAnd ? a * b : a + b);
  if (is_any_of(condition.op, Op::kLess, Op::kGreater)) return !run.at_most(b, a);
  if (is_any_of(condition.op, Op::kLessEqual, Op::kGreaterEqual)) return run.at_most(a, b);
  return (!domain_.signs(a - b).is_strict() && run.at_most(a, b) && run.at_most(b, a)) ==
         (condition.op == Op::kEqual);
}

Formula Evaluator::element(std::size_t sequence, const Formula& index) {
  for (const Element& known : elements_) {
    if (known.sequence == sequence && known.index == index) return known.value;
  }
  const Sequence& wanted = claim_.sequences[sequence];
  const std::string name = fmt::format("{}[{}]", wanted.name, index_text(index));
  const bool given = wanted.given != Sequence::kNothing;
  if (given && !is_zero(index) && domain_.signs(index).zero) throw Unsupported(name + " may be the start");
  Formula value = given && is_zero(index) ? run.start() : by_rule(wanted, index);
  if (wanted.type == Type::kVector) run.name_point(value, name);
  elements_.push_back({sequence, index, value});
  return value;
}

Formula Evaluator::by_rule(const Sequence& sequence, const Formula& index) {
  const std::string name = fmt::format("{}[{}]", sequence.name, index_text(index));
  const Rule* single = nullptr;
  for (const std::size_t place : sequence.single_rules) {
    const Formula apart = index - within({}, claim_.rules[place].target.args[0]);
    if (is_zero(apart) ? single != nullptr : domain_.signs(apart).zero)
      throw Unsupported("more than one rule may define " + name);
    if (is_zero(apart)) single = &claim_.rules[place];
  }
  if (single != nullptr) return within({}, single->value);
  const Rule* rule = sequence.general_rule ? &claim_.rules[*sequence.general_rule] : nullptr;
  const Formula k = index - Rational(rule != nullptr ? rule->offset.value() : 0);
  if (rule == nullptr || domain_.signs(k).negative) throw Unsupported("no rule is shown to define " + name);
  return within({k}, rule->value);
}

Formula Evaluator::term_at(const Expr& reduction, const Formula& index) {
  std::vector<Formula> variables = variables_;
  variables.resize(reduction.ref);
  variables.push_back(index);
  return domain_.power(within(std::move(variables), reduction.args[0]), is_kept_squared(reduction) ? 2 : 1);
}

void Evaluator::limit_by_last_term(const Expr& extreme, const Formula& last, const Formula& value) {
  const std::vector<Formula> variables = variables_;
  try {
    const Formula excess = value - term_at(extreme, last);
    run.assume({fmt::format("last term {}", reductions_.size() + 1), Hypothesis::kLastTerm,
                extreme.op == Op::kMaxOver ? excess : -excess});
  } catch (const Unsupported&) {
    variables_ = variables;  // The term is older than the state.
  }
}

// One that an invariant has is unknown, and a longer one goes on from it.
Formula Evaluator::reduction(const Expr& expr) {
  const Formula first = compute(expr.args[1]);
  const Formula last = compute(expr.args[2]);
  const bool is_extreme = is_any_of(expr.op, Op::kMinOver, Op::kMaxOver);
  const bool squared = is_kept_squared(expr);
  const auto name_to = [&](const Formula& end) {
    const std::string written = to_string(expr);
    return fmt::format("{} for {} in {}..{}){}", written.substr(0, written.rfind(" for ")), expr.name,
                       index_text(first), index_text(end), squared ? "^2" : "");
  };
  const std::string name = name_to(last);
  Formula done = first - 1;
  std::optional<Formula> value;
  for (const Reduction& known : reductions_) {
    if (known.expr.op == expr.op && known.first == first && to_long(last - known.last).value_or(-1) >= 0 &&
        is_same_term(known.expr.args[0], known.expr.ref, expr.args[0], expr.ref))
      std::tie(done, value) = std::pair(known.last, known.value);
  }
  if (!to_long(last - done)) {
    if (!in_invariant_ || run.eigenvalue) throw Unsupported("no invariant speaks of " + name);
    if (domain_.signs(last - first + (is_extreme ? 0 : 1)).negative)
      throw Unsupported(name + " may be empty");
    if (claim_.is_random) require_picks_in_state(expr, last);
    value = expr.type == Type::kVector ? run.add_vector(name) : domain_.add({name, Domain::kState});
    if (squared) domain_.narrow(*value, false);
    if (is_extreme) limit_by_last_term(expr, last, *value);
    done = last;
  }
  const long count = to_long(last - done).value();
  if (count > kMaxWrittenTerms || (is_extreme && !value && count <= 0))
    throw Unsupported(name + " is too long, or empty");
  for (long i = 1; i <= count; ++i) {
    const Formula term = term_at(expr, done + Rational(i));
    value = !value                        ? term
            : expr.op == Op::kSumOver     ? *value + term
            : expr.op == Op::kProductOver ? *value * term
            : expr.op == Op::kMinOver     ? run.least(*value, term, name_to(done + Rational(i)))
            : run.at_most(*value, term)   ? term
                                          : *value;
  }
  if (!value) return expr.op == Op::kProductOver ? 1 : 0;
  reductions_.push_back({expr, first, last, *value});
  if (expr.type == Type::kVector) run.name_point(*value, name);
  return squared ? domain_.length(*value) : *value;
}

}  // namespace ratecheck::induction
