// Unrolls a claim: each element of a sequence is built when a bound first needs it.

#include "unroll/unroll.hpp"

#include <deque>
#include "base/deadline.hpp"
#include "claim/paths.hpp"
#include "unroll/objective.hpp"

namespace ratecheck {
namespace {

constexpr std::size_t kMaxNodes = 2500000;
constexpr std::size_t kVisitsBetweenPolls = 4096;  // some milliseconds
constexpr int kMaxRecursion = 400;                 // well within the stack
constexpr long kFoldingBits = 128;                 // only exact results are folded, so any precision is sound

// Paths for one E. A range of k without end stops before it passes the second, so that trials stay quick.
constexpr long kMaxPaths = 10000, kMaxPathsOfOpenRange = 256;
constexpr std::size_t kMaxNestedMeans = 8;  // each starts its recursion anew

struct PastOpenRange {};

// An element of a sequence, or a definition.
struct Item {
  std::size_t owner;
  long index;

  static constexpr long kDefinition = std::numeric_limits<long>::min();
  auto operator<=>(const Item&) const = default;
};

// Thrown to cut a deep recursion short: the item is then built first, from the top.
struct Postponed {
  Item item;
  const Expr* wanted_by;
};

using Term = VectorTerm;

class Unroller {
 public:
  Unroller(const Claim& claim, const std::vector<Rational>& structure, UnrolledClaim& program)
      : claim_(claim), program_(program), build_(program) {
    for (const Rational& value : structure) structure_.push_back(build_.constant(value));
    find_single_rules();
  }

  void run() {
    if (const NodeId assumed = assumptions(false, 0); assumed != build_.one()) {
      add_check({std::nullopt, false, 0}, build_.zero(), build_.zero(), assumed);
      if (assumed == build_.zero()) return;
    }
    const long first = claim_.first_step ? index_value(*claim_.first_step) : 0;
    const long last = claim_.last_step ? index_value(*claim_.last_step) : 0;
    for (long k = first; k <= last; ++k) {
      try {
        may_end_range_ = claim_.steps_go_on && !checked_.empty();
        check_step(k, k == first);
      } catch (const PastOpenRange&) {
        return;
      }
    }
  }

 private:
  // The picks of the path in hand, and the items that were built from them, each with the depth of the path
  // then.
  struct Enumeration {
    Paths<PickKey<long>> paths;
    std::map<Item, std::pair<Term, std::size_t>> built;
  };

  void check_step(long k, bool is_first) {
    const NodeId assumed = assumptions(true, k);
    for (std::size_t index = 0; index < claim_.bounds.size() && assumed != build_.zero(); ++index) {
      const Expr& bound = claim_.bounds[index];
      if (!is_first && !bound.has_step() && assumed == build_.one() && checked_.contains(index)) continue;
      for_each_path(bound, [&] { check_bound(index, k, assumed); });
    }
  }

  // Calls visit() on each path through the picks that it meets.
  template <class Visit>
  void for_each_path(const Expr& expr, const Visit& visit) {
    if (enumerations_.size() > kMaxNestedMeans) expr.spot.fail("E is nested too deeply");
    enumerations_.emplace_back();
    const std::shared_ptr<void> done(nullptr, [this](void*) { enumerations_.pop_back(); });
    for (long count = 1;; ++count) {
      visit();
      auto& [paths, built] = enumerations_.back();
      const Rational least = std::max(Rational(count), paths.odds());
      if (may_end_range_ && least > kMaxPathsOfOpenRange) throw PastOpenRange();
      if (least > kMaxPaths)
        expr.spot.fail(
            fmt::format("this has {} paths or more through its picks, and the limit is {}; shorten the range "
                        "of k, leave it open, or pick among fewer",
                        to_string(Real(least), 6), kMaxPaths));
      if (!paths.advance()) return;
      std::erase_if(built,
                    [depth = paths.depth()](const auto& entry) { return entry.second.second >= depth; });
    }
  }

  Term mean(const Expr& expr) {
    const bool was_random = is_random_;
    const std::vector<Item> outer = std::exchange(open_, {});
    std::optional<Term> sum;
    for_each_path(expr, [&] {
      const Term value = settled(expr.args[0], variables_);
      const NodeId chance = build_.constant(1 / enumerations_.back().paths.odds());
      if (value.is_number()) {
        const NodeId share = build_.number(Code::kMultiply, chance, value.node);
        sum = Term{sum ? build_.number(Code::kAdd, sum->node, share) : share};
      } else {
        sum = sum ? build_.add(*sum, build_.scale(chance, value), false) : build_.scale(chance, value);
      }
    });
    open_ = outer;
    is_random_ = was_random;
    return sum.value();
  }

  Term pick(const Expr& expr) {
    const long first = index_value(expr.args[0]), last = index_value(expr.args[1]);
    if (last < first)
      expr.spot.fail(fmt::format("the range {}..{} is empty, so there is nothing to pick", first, last));
    if (first == last) return {build_.integer(first)};
    if (enumerations_.empty())
      expr.spot.fail("here a pick has no single value; an assumption has to take E(...) of it");
    is_random_ = true;
    return {build_.integer(enumerations_.back().paths.value(
        {expr.spot.source.get(), expr.spot.offset, variables_}, first, last))};
  }

  const Term* find_built(const Item& wanted) {
    if (const auto found = built_.find(wanted); found != built_.end()) return &found->second;
    if (enumerations_.empty() || !enumerations_.back().built.contains(wanted)) return nullptr;
    is_random_ = true;
    return &enumerations_.back().built.at(wanted).first;
  }
  std::string name_of(const Item& item) const {
    if (item.index == Item::kDefinition) return claim_.definitions[item.owner].name;
    return fmt::format("{}[{}]", claim_.sequences[item.owner].name, item.index);
  }

  void find_single_rules() {
    for (const Rule& rule : claim_.rules) {
      if (rule.offset) continue;
      const Item item{rule.sequence, index_value(rule.target.args[0])};
      // With t[0] and t[N] both given, N = 0 is a clash only if the element is needed.
      if (!single_rules_.emplace(item, &rule).second) clashes_.emplace(item, &rule);
    }
  }

  NodeId assumptions(bool per_step, long k) {
    NodeId all = build_.one();
    for (const Expr& assumption : claim_.assumptions) {
      if (assumption.has_step() != per_step) continue;
      const NodeId holds = root(assumption, k).node;
      if (holds == build_.zero()) return holds;
      if (holds != build_.one())
        all = all == build_.one() ? holds : build_.call(primitive::kMin, {all, holds});
    }
    return all;
  }

  void check_bound(std::size_t index, long k, NodeId assumed) {
    const Expr& bound = claim_.bounds[index];
    furthest_ = 0;
    const Term left = root(bound.args[0], k);
    const Term right = root(bound.args[1], k);
    const bool stepped = claim_.first_step && (bound.has_step() || assumed != build_.one());
    const Check check{index, bound.op == Op::kEqual, stepped ? k : furthest_, bound.is_strict()};
    if (enumerations_.back().paths.depth() > 0 &&
        claim_.rests_on(bound, [](const Expr& e) { return e.op == Op::kMean; }))
      bound.spot.fail(
          "E is the mean over all picks, and this bound also has a pick outside it; take E of both sides, or "
          "of neither");
    if (bound.args[0].type == Type::kVector) {
      add_check(check, distance(left, right), build_.zero(), assumed);
    } else if (bound.has_larger_first()) {
      add_check(check, right.node, left.node, assumed);
    } else {
      add_check(check, left.node, right.node, assumed);
    }
    checked_.insert(index);
  }

  void add_check(const Check& check, NodeId smaller, NodeId larger, NodeId assumed) {
    build_.emit(Code::kCheck, {smaller, larger, assumed == build_.one() ? kNoNode : assumed, latest_},
                std::ssize(program_.checks));
    program_.checks.push_back(check);
  }

  NodeId distance(const Term& a, const Term& b) {
    return build_.call(primitive::kNorm, {build_.absolute(build_.add(a, b, true))});
  }

  // Builds a whole expression, with the items that it needs and that lie too deep built first.
  Term root(const Expr& expr, long k) { return settled(expr, {k}); }

  Term settled(const Expr& expr, const std::vector<long>& at) {
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): `at` may be variables_
    const std::vector<long> variables = at;
    const int outer_depth = depth_;
    const std::shared_ptr<void> done(nullptr, [&](void*) { variables_ = variables, depth_ = outer_depth; });
    std::vector<Postponed> waiting;
    while (true) {
      try {
        depth_ = 0;
        variables_ = variables;
        open_.clear();
        if (waiting.empty()) return term(expr);
        item(waiting.back().item, *waiting.back().wanted_by);
        waiting.pop_back();
      } catch (const Postponed& deeper) {
        if (std::ranges::count(waiting, deeper.item, &Postponed::item) > 0)
          cyclic(deeper.item, *deeper.wanted_by);
        waiting.push_back(deeper);
      }
    }
  }

  [[noreturn]] void cyclic(const Item& wanted, const Expr& wanted_by) const {
    wanted_by.spot.fail(
        fmt::format("{} is defined in terms of itself: the recurrence is cyclic", name_of(wanted)));
  }

  Term item(const Item& wanted, const Expr& wanted_by) {
    if (const Term* found = find_built(wanted)) return *found;
    if (std::ranges::count(open_, wanted) > 0) cyclic(wanted, wanted_by);
    if (depth_ > kMaxRecursion) throw Postponed{wanted, &wanted_by};
    open_.push_back(wanted);
    std::vector<long> outer = std::exchange(variables_, {0});
    const bool was_random = std::exchange(is_random_, false);
    const Term result =
        wanted.index == Item::kDefinition ? definition(wanted.owner) : element(wanted, wanted_by);
    variables_ = std::move(outer);
    open_.pop_back();
    if (is_random_) enumerations_.back().built[wanted] = {result, enumerations_.back().paths.depth()};
    if (!is_random_) built_[wanted] = result;
    is_random_ = is_random_ || was_random;
    return result;
  }

  Term definition(std::size_t index) {
    const Definition& defined = claim_.definitions[index];
    if (defined.structural) return {structure_[*defined.structural]};
    if (defined.role == Definition::kRadius) return {build_.emit(Code::kRadius)};
    if (defined.role == Definition::kInitialGap) return {build_.emit(Code::kInitialGap)};
    if (defined.kind == Definition::kValue) return term(*defined.syntax.lower);
    return {build_.emit(Code::kParameter, {}, static_cast<long>(index))};
  }

  Term given_point(NodeId node, bool is_vector = false) {
    const Term given = is_vector ? build_.direction(node) : build_.point(node);
    if (!claim_.function_class.has(kUnimodal)) return given;
    return {build_.emit(Code::kCoordinate, {build_.absolute(given)})};
  }

  Term element(const Item& wanted, const Expr& wanted_by) {
    const Sequence& sequence = claim_.sequences[wanted.owner];
    if (wanted.index == 0 && sequence.given == Sequence::kBracketEnd)
      return given_point(build_.emit(Code::kPoint, {}, std::ssize(claim_.points)));
    const bool is_iterate = sequence.given == Sequence::kStart && sequence.type == Type::kVector;
    if (wanted.index == 0 && sequence.given == Sequence::kStart) {
      if (is_iterate && latest_ == kNoNode) latest_ = build_.emit(Code::kStart);
      return given_point(build_.emit(Code::kStart));
    }
    const bool supplied =
        wanted.index > 0 && sequence.type == Type::kVector && sequence.name == claim_.source.supplied;
    const Term value = supplied ? build_.point(build_.emit(Code::kSupplied, {}, wanted.index))
                                : term(rule_for(wanted, wanted_by).value);
    if (!is_iterate || wanted.index < 0) return value;
    // The rule has just built the iterate before, unless it does not depend on it.
    const Term* before = find_built({wanted.owner, wanted.index - 1});
    const NodeId by_rule = build_.relative(value);
    const NodeId node =
        build_.emit(Code::kIterate, {by_rule, before == nullptr ? by_rule : before->node}, wanted.index);
    if (wanted.index > program_.last_iterate) latest_ = node;
    program_.last_iterate = std::max(program_.last_iterate, wanted.index);
    return build_.point(node);
  }

  // Also sets k for a general rule.
  const Rule& rule_for(const Item& wanted, const Expr& wanted_by) {
    if (clashes_.contains(wanted))
      clashes_.at(wanted)->target.spot.fail(name_of(wanted) + " is defined twice");
    if (const auto found = single_rules_.find(wanted); found != single_rules_.end()) return *found->second;
    const Sequence& sequence = claim_.sequences[wanted.owner];
    if (!sequence.general_rule)
      wanted_by.spot.fail(
          fmt::format("no rule defines {}; add one such as {}[k+1] = ...", name_of(wanted), sequence.name));
    const Rule& rule = claim_.rules[*sequence.general_rule];
    if (wanted.index < *rule.offset)
      wanted_by.spot.fail(
          fmt::format("no rule defines {0}: the rule for {1} holds for k >= 0; add a line {0} = ...",
                      name_of(wanted), to_string(rule.target)));
    variables_[0] = wanted.index - *rule.offset;
    return rule;
  }

  long index_value(const Expr& expr) {
    // Nearly every index is k plus or minus a number, and needs no node.
    const auto simple = [&](const Expr& e) {
      return e.op == Op::kIndex ? variables_[e.ref] : e.op == Op::kNumber ? to_long(e.value) : std::nullopt;
    };
    std::optional<long> index = simple(expr);
    if ((expr.op == Op::kAdd || expr.op == Op::kSubtract) && simple(expr.args[0]) && simple(expr.args[1]))
      index = *simple(expr.args[0]) + (expr.op == Op::kAdd ? 1 : -1) * *simple(expr.args[1]);
    if (!index) {
      const Rational* value = build_.value_of(term(expr).node);
      if (value == nullptr || !is_integer(*value)) {
        expr.spot.fail(fmt::format("an index is a whole number, but {} is {}", to_string(expr),
                                   value != nullptr ? to_string(*value) : "not"));
      }
      index = to_long(*value);
    }
    // A little more, so that the last k can still look ahead.
    if (!index || std::abs(*index) > kMaxIndex + 10)
      expr.spot.fail(fmt::format("an index may be at most {}{}", kMaxIndex,
                                 open_.empty() ? "" : "; does the recurrence run forward without end?"));
    return *index;
  }

  Term term(const Expr& expr) {
    if (++visits_ > kMaxVisits || program_.nodes.size() > kMaxNodes) refuse_as_too_large(expr);
    if (visits_ % kVisitsBetweenPolls == 0) poll_deadline();
    if (expr.structural) return {structure_[*expr.structural]};
    ++depth_;
    const Term result = compound(expr);
    --depth_;
    return result;
  }

  NodeId number(const Expr& expr) { return term(expr).node; }

  Term compound(const Expr& expr) {
    switch (expr.op) {
      case Op::kNumber: return expr.type == Type::kVector ? zero_vector() : Term{build_.constant(expr.value)};
      case Op::kIndex: return {build_.integer(variables_[expr.ref])};
      case Op::kPi: return {build_.emit(Code::kPi)};
      case Op::kDefinition: return item({expr.ref, Item::kDefinition}, expr);
      case Op::kElement: return item({expr.ref, step_of(expr.args[0])}, expr);
      case Op::kPoint:
        return given_point(build_.emit(Code::kPoint, {}, static_cast<long>(expr.ref)),
                           expr.ref < claim_.vector_count);
      case Op::kMinimiser: return given_point(build_.emit(Code::kMinimiser));
      case Op::kMinimum: return {build_.minimum(expr.ref)};
      case Op::kCompositeMinimum:
        return {claim_.is_system() ? objective_.minimum() : build_.composite_minimum()};
      case Op::kPick: return pick(expr);
      case Op::kMean: return mean(expr);
      case Op::kIf: return branch(expr);
      default: break;
    }
    if (expr.is_reduction()) return reduction(expr);
    if (expr.primitive != nullptr && !expr.primitive->is_arithmetic()) return call(expr);
    if (expr.goes_by_coordinates()) return by_coordinates(expr);
    if (expr.type == Type::kVector) return vector_operation(expr);
    if (expr.args[0].type == Type::kVector)
      return {build_.number(Code::kEqual, distance(term(expr.args[0]), term(expr.args[1])), build_.zero())};
    const NodeId left = number(expr.args[0]);
    if ((expr.op == Op::kAnd && left == build_.zero()) || (expr.op == Op::kOr && left == build_.one()))
      return {left};
    return {spell_all(
        expr, [&](const Expr& arg) { return &arg == expr.args.data() ? left : number(arg); }, make_)};
  }

  long step_of(const Expr& index) {
    const long value = index_value(index);
    if (open_.empty() || open_.back().index == Item::kDefinition) furthest_ = std::max(furthest_, value);
    return value;
  }

  Term zero_vector() { return build_.direction(build_.emit(Code::kZero)); }
  Term branch(const Expr& expr) {
    const NodeId condition = number(expr.args[0]);
    if (build_.value_of(condition) != nullptr) return term(expr.args[condition == build_.one() ? 1 : 2]);
    const Term a = term(expr.args[1]);
    const Term b = term(expr.args[2]);
    if (expr.type == Type::kVector) return build_.choose(condition, a, b);
    return {build_.emit(Code::kSelect, {condition, a.node, b.node})};
  }

  Term by_coordinates(const Expr& expr) {
    return build_.direction(spell_all(
        expr, [&](const Expr& arg) { return argument('v', term(arg)); },
        [&](Code code, const Primitive* called, NodeId a, NodeId b) {
          return build_.add_node({Code::kEach, {a, b}, static_cast<long>(code), called});
        }));
  }

  Term vector_operation(const Expr& expr) {
    const Term a = term(expr.args[0]);
    if (expr.op == Op::kNegate) return build_.scale(build_.integer(-1), a);
    const Term b = term(expr.args[1]);
    if (expr.op == Op::kDivide) return build_.scale(build_.number(Code::kDivide, build_.one(), b.node), a);
    if (expr.op != Op::kMultiply) return build_.add(a, b, expr.op == Op::kSubtract);
    return expr.args[0].type == Type::kVector ? build_.scale(b.node, a) : build_.scale(a.node, b);
  }

  Term reduction(const Expr& expr) {
    const long first = index_value(expr.args[1]);
    const long last = index_value(expr.args[2]);
    if (last < first) {
      if (expr.op == Op::kProductOver) return {build_.one()};
      if (expr.op == Op::kSumOver) return expr.type == Type::kVector ? zero_vector() : Term{build_.zero()};
      expr.spot.fail(
          fmt::format("the range {}..{} is empty, so this has no value; start k later", first, last));
    }
    std::vector<Term> fresh;
    std::vector<Term>& partial =
        is_reusable(expr) && !claim_.is_random ? partial_sums_[{&expr, first}] : fresh;
    while (first + std::ssize(partial) <= last) {
      const std::size_t done = partial.size();
      variables_.resize(expr.ref + 1);
      variables_[expr.ref] = first + std::ssize(partial);
      const Term next = term(expr.args[0]);
      if (partial.size() != done) continue;  // The term's wanted rule extended this sum.
      if (partial.empty()) {
        partial.push_back(next);
      } else if (expr.type == Type::kVector) {
        partial.push_back(build_.add(partial.back(), next, false));
      } else {
        partial.push_back({spell(expr, partial.back().node, next.node, make_)});
      }
    }
    variables_.resize(expr.ref);  // A later pick is known by the variables in force.
    if (open_.empty()) furthest_ = std::max(furthest_, last);
    return partial[static_cast<std::size_t>(last - first)];
  }

  // A point goes in relative to the origin, and a vector as it is.
  NodeId argument(char letter, Term value) {
    if (letter != 'p') return value.is_number() ? value.node : build_.absolute(value);
    return build_.relative(value.is_number() ? build_.direction(build_.emit(Code::kLift, {value.node}))
                                             : value);
  }

  std::size_t member_of(const Expr& call) {
    const Expr* named = call.named_component();
    if (named == nullptr || named->args.empty()) return 0;
    const auto [first, count] = objective_.range_of(claim_.components[call.ref]);
    const long index = index_value(named->args[0]);
    if (index < first || index >= first + count)
      named->spot.fail(fmt::format("there is no {0}[{1}]: 'given' has {0}[{2}..{3}]", named->name, index,
                                   first, first + count - 1));
    return static_cast<std::size_t>(index - first);
  }

  // The node of a call, without its arguments.
  Node call_node(const Expr& expr) {
    const Primitive& called = *expr.primitive;
    Node node = Builder::of({Code::kCall, {}, 0, &called}, expr.ref, member_of(expr));
    const Expr& first = expr.args[0];
    if (called.arguments == "i")
      node.ref = static_cast<std::int32_t>(called.kinds != 0 ? step_of(first) : index_value(first));
    if (node.ref < 0 && called.kinds != 0) first.spot.fail("a span method has no iterate before x[0]");
    if (called.chooses != 0) node.ref = static_cast<std::int32_t>(variables_[0]);
    node.use = static_cast<std::uint8_t>(expr.use);
    // At a kink, no enclosure of K(x_star) would show which slope is meant.
    if (&called == &primitive::kGradient && first.calls(primitive::kLinearValue) &&
        first.args[0].op == Op::kMinimiser && claim_.components[expr.ref].inner == first.ref)
      node.ref = 1;
    return node;
  }

  Term call(const Expr& expr) {
    const Primitive& called = *expr.primitive;
    if (&called == &primitive::kCompositeValue && claim_.is_system())
      return {objective_.value(term(expr.args[0]))};
    Node node = call_node(expr);
    std::vector<Term> args;
    for (std::size_t i = 0; i < called.arguments.size() && called.arguments != "i"; ++i) {
      args.push_back(term(expr.args[i]));
      if (called.lower == nullptr) node.args[i] = argument(called.argument(i), args[i]);
    }
    if (called.lower != nullptr) return called.lower(build_, node, args);
    const NodeId result = build_.add_node(node);
    if (called.result == 'h')
      return {build_.number(Code::kAdd, result, build_.minimum(node.component, node.member))};
    return called.result == 'p'   ? build_.point(result)
           : called.result == 'v' ? build_.direction(result)
                                  : Term{result};
  }

  const Claim& claim_;
  UnrolledClaim& program_;
  Builder build_;
  const std::function<NodeId(Code, const Primitive*, NodeId, NodeId)> make_ =
      [this](Code code, const Primitive* called, NodeId a, NodeId b) {
        return called != nullptr ? build_.call(*called, {a, b}) : build_.number(code, a, b);
      };
  ObjectiveBuilder objective_{claim_, build_, [this](std::size_t index) { return definition(index).node; }};
  std::vector<NodeId> structure_;
  std::deque<Enumeration> enumerations_;  // of the bound, and of each E inside it
  bool is_random_ = false;                // what is being built has met a pick
  bool may_end_range_ = false;
  std::map<Item, const Rule*> single_rules_;
  std::map<Item, const Rule*> clashes_;
  std::pmr::monotonic_buffer_resource arena_;
  std::pmr::map<Item, Term> built_{&arena_};
  std::map<std::pair<const Expr*, long>, std::vector<Term>> partial_sums_;
  std::set<std::size_t> checked_;
  std::vector<Item> open_;
  std::vector<long> variables_ = {0};  // k, then the variables of the enclosing sums
  NodeId latest_ = kNoNode;
  long furthest_ = 0;
  int depth_ = 0;
  std::size_t visits_ = 0;
};

}  // namespace

void refuse_as_too_large(const Expr& expr) {
  expr.spot.fail(fmt::format(
      "the claim is too large: it unrolls to more than {} operations; shorten the range of k or of a sum",
      kMaxNodes));
}

void drop_unused(std::vector<Node>& nodes) {
  std::vector<bool> needed(nodes.size());
  for (std::size_t id = nodes.size(); id-- > 0;) {
    if (nodes[id].code == Code::kCheck) needed[id] = true;
    for (const NodeId arg : nodes[id].args) {
      if (needed[id] && arg != kNoNode) needed[static_cast<std::size_t>(arg)] = true;
    }
  }
  std::vector<NodeId> renamed(nodes.size());
  std::size_t kept = 0;
  for (std::size_t id = 0; id < nodes.size(); ++id) {
    if (!needed[id]) continue;
    renamed[id] = static_cast<NodeId>(kept);
    Node& node = nodes[kept++] = nodes[id];
    for (NodeId& arg : node.args) arg = arg == kNoNode ? arg : renamed[static_cast<std::size_t>(arg)];
  }
  nodes.erase(nodes.begin() + static_cast<std::ptrdiff_t>(kept), nodes.end());
  nodes.shrink_to_fit();
}

UnrolledClaim unroll(const Claim& claim, const std::vector<Rational>& structure) {
  const Precision precision(kFoldingBits);
  UnrolledClaim program;
  program.supplied_are_feasible = claim.components.size() > 1;
  Unroller(claim, structure, program).run();
  drop_unused(program.nodes);
  return program;
}

}  // namespace ratecheck
