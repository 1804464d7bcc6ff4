// Binds each name in a claim to what it stands for.

#include "claim/stages.hpp"

namespace ratecheck {
namespace {

bool is_step(const Expr& expr) { return expr.op == Op::kName && expr.name == "k"; }

// The k of min(f(x[k]) for k in 0..N) is not the claim's.
bool has_free_step(const Expr& expr) {
  const bool hides = expr.is_reduction() && expr.name == "k";
  return is_step(expr) || std::any_of(expr.args.begin() + (hides ? 1 : 0), expr.args.end(), has_free_step);
}

// The c of an index k, k + c, c + k or k - c.
std::optional<long> step_offset(const Expr& index) {
  if (is_step(index)) return 0;
  if (index.op != Op::kAdd && index.op != Op::kSubtract) return std::nullopt;
  const bool step_first = is_step(index.args[0]);
  const Expr& number = index.args[step_first ? 1 : 0];
  if (number.op != Op::kNumber || !(step_first || (index.op == Op::kAdd && is_step(index.args[1]))))
    return std::nullopt;
  if (number.value > kMaxIndex) return std::nullopt;
  return to_long(index.op == Op::kAdd ? number.value : Rational(-number.value));
}

class Resolver {
 public:
  explicit Resolver(Claim& claim) : claim_(claim), class_(claim.function_class) {}

  void run() {
    take_step_range();
    collect_sequences();
    for (Definition& definition : claim_.definitions) {
      const std::string advice = fmt::format(
          "'{0}' has one value in a trial, so it cannot depend on k; write {0}[k] = ... in the method, or "
          "use a horizon such as N in [params]",
          definition.name);
      if (definition.syntax.lower) resolve_root(*definition.syntax.lower, advice);
      if (definition.syntax.upper) resolve_root(*definition.syntax.upper, advice);
    }
    for (Rule& rule : claim_.rules) {
      const std::string advice = rule.offset ? "" : "this rule is for one index, so it has no k";
      resolve_root(rule.target, advice);
      resolve_root(rule.value, advice);
    }
    for (Expr& bound : claim_.bounds) resolve_root(bound, "");
    for (Expr& assumption : claim_.assumptions) resolve_root(assumption, "");
    if (claim_.first_step) resolve_root(*claim_.first_step, "the range of k cannot depend on k");
    if (claim_.last_step) resolve_root(*claim_.last_step, "the range of k cannot depend on k");
  }

  // `no_step` says why k is not allowed here; it is empty where k is allowed.
  void resolve_root(Expr& expr, const std::string& no_step) {
    no_step_ = no_step;
    variables_ = {"k"};
    resolve(expr);
  }

 private:
  void take_step_range() {
    const auto index = claim_.find_definition("k");
    const auto has_step = [&](const Expr& expr) {
      return index ? expr.contains(is_step) : has_free_step(expr);
    };
    const bool ranges =
        std::ranges::any_of(claim_.bounds, has_step) || std::ranges::any_of(claim_.assumptions, has_step);
    const Definition step =
        index ? claim_.definitions[*index] : make_definition("k", {}, Snippet::of("default k", "1..inf"));
    if (step.kind == Definition::kRealRange) step.spot.fail("k counts steps: write its range as \"1..200\"");
    if (ranges) {
      claim_.first_step = step.syntax.lower;
      claim_.steps_go_on = step.syntax.is_endless();
      claim_.last_step = step.syntax.upper ? step.syntax.upper : step.syntax.lower;
    }
    // A setting of k for a claim that has none is reported like any other unknown name.
    auto& settings = claim_.source.settings;
    if (const auto set = std::ranges::find(settings, "k", &Setting::name); set != settings.end() && !ranges) {
      claim_.unknown_settings.push_back(*set);
      settings.erase(set);
    }
  }

  std::size_t sequence(const std::string& name) {
    if (const auto index = claim_.find_sequence(name)) return *index;
    claim_.sequences.push_back({name});
    return claim_.sequences.size() - 1;
  }

  void collect_sequences() {
    if (claim_.has_function()) claim_.sequences = {{"x", Type::kVector, Sequence::kStart}};
    if (class_.has(kUnimodal))
      claim_.sequences = {{"a", Type::kNumber, Sequence::kStart},
                          {"b", Type::kNumber, Sequence::kBracketEnd}};
    for (std::size_t index = 0; index < claim_.rules.size(); ++index) {
      Rule& rule = claim_.rules[index];
      rule.sequence = sequence(rule.target.name);
      Sequence& defined = claim_.sequences[rule.sequence];
      const Expr& position = rule.target.args[0];
      if (claim_.is_span() && defined.given != Sequence::kNothing)
        rule.target.spot.fail("with 'span', x has no rule");
      if (!position.contains(is_step)) {
        if (position.is_zero() && defined.given != Sequence::kNothing) {
          rule.target.spot.fail(
              fmt::format("{}[0] is given by each trial and cannot be defined", defined.name));
        }
        defined.single_rules.push_back(index);
        continue;
      }
      rule.offset = step_offset(position);
      if (!rule.offset)
        position.spot.fail("the index on the left is k, k plus or minus a number, or has no k");
      if (defined.general_rule)
        rule.target.spot.fail(fmt::format("'{}' already has a rule for every k", defined.name));
      defined.general_rule = index;
    }
  }

  void resolve(Expr& expr) {
    if (expr.is_reduction()) {
      resolve(expr.args[1]);
      resolve(expr.args[2]);
      expr.ref = variables_.size();
      variables_.push_back(expr.name);
      resolve(expr.args[0]);
      variables_.pop_back();
      return;
    }
    if (expr.op == Op::kName) resolve_name(expr);
    if (expr.op == Op::kElement) resolve_element(expr);
    if (expr.op == Op::kCall) resolve_call(claim_, expr);
    if (variables_.size() > 1 && expr.primitive != nullptr && expr.primitive->chooses != 0)
      expr.spot.fail(
          fmt::format("{0} cannot stand inside a sum; define e[k] = {0}(...), and sum over e[i]", expr.name));
    for (Expr& arg : expr.args) resolve(arg);
  }

  void resolve_name(Expr& expr) const {
    const std::string& name = expr.name;
    const auto bind = [&](Op op, std::size_t ref = 0) {
      expr.op = op;
      expr.ref = ref;
    };
    for (std::size_t depth = variables_.size(); depth-- > 0;) {
      if (variables_[depth] != name) continue;
      if (depth == 0 && !no_step_.empty()) expr.spot.fail(no_step_);
      return bind(Op::kIndex, depth);
    }
    if (const auto point = std::ranges::find(claim_.points, name); point != claim_.points.end()) {
      return bind(Op::kPoint, static_cast<std::size_t>(point - claim_.points.begin()));
    }
    if (is_any_of(name, "x_star", "R") && claim_.is_system() && !claim_.has_solution)
      expr.spot.fail(
          "this problem has no solution: add a function, set, operator or map to 'given', or use 'points'");
    if (const auto index = claim_.find_definition(name)) return bind(Op::kDefinition, *index);
    if (name == "pi") return bind(Op::kPi);
    if (claim_.has_solution && name == "x_star") return bind(Op::kMinimiser);
    if (name == "f_star" && claim_.has_one_function())
      return bind(Op::kMinimum,
                  static_cast<std::size_t>(
                      std::ranges::find(claim_.components, Component::kFunction, &Component::kind) -
                      claim_.components.begin()));
    if (name == "F_star" && claim_.has_objective() && (class_.is_composite() || class_.is_system))
      return bind(Op::kCompositeMinimum);
    throw Misread(expr.spot, Misread::kName, name, fmt::format("unknown name '{}'", name));
  }

  void resolve_element(Expr& expr) const {
    const auto index = claim_.find_sequence(expr.name);
    if (!index)
      throw Misread(expr.spot, Misread::kSequence, expr.name,
                    fmt::format("no rule defines the sequence '{}'", expr.name));
    expr.ref = *index;
  }

  Claim& claim_;
  const FunctionClass& class_;
  std::vector<std::string> variables_;
  std::string no_step_;
};

}  // namespace

void resolve_names(Claim& claim) { Resolver(claim).run(); }
void resolve_condition(Claim& claim, Expr& condition) { Resolver(claim).resolve_root(condition, ""); }

}  // namespace ratecheck
