
#include "base/deadline.hpp"
#include "certificate/stages.hpp"

namespace ratecheck::pep {
namespace {

constexpr const char* kByCoordinates = "it works by coordinates, which trials and the search alone check";

// offset + origin * x*
struct PlacedVector {
  Vector<Real> offset;
  Real origin = 0;
  Real minimiser = 0;  // the weight of x_star in `offset`, to which it adds nothing
};

// Premises that follow from a condition; perhaps not all of it.
struct Consequences {
  std::vector<Premise<Real>> premises;
  bool complete = true;
};

// A node that has no symbolic value. That matters only if a side of the bound needs it.
struct Obstacle {
  std::string cause;
};

using Symbol = std::variant<Real, Quantity, PlacedVector, StepLength, Consequences, Obstacle>;

class SymbolicRun {
 public:
  SymbolicRun(EstimationProblem& estimation, const UnrolledClaim& program, Scope<Real>& scope,
              std::size_t max_unknowns)
      : estimation_(estimation),
        program_(program),
        scope_(scope),
        run_(with_limits<Real>(
                 estimation.claim().components, estimation.claim().is_system(),
                 [&](std::size_t i) { return scope.value(i); },
                 [&](std::size_t i) { return std::lround(to_double(scope.value(i))); }),
             estimation.claim().points, max_unknowns, estimation.claim().is_system()),
        algebra_([this](const Vector<Real>& v) { return run_.length(v); }) {}

  void run() {
    if (estimation_.radius_is_fixed)
      premises_.push_back({"radius", "R^2 = |x[0] - x_star|^2",
                           Form<Real>()
                               .add_value(kOne, estimation_.radius * estimation_.radius)
                               .add_product(-1, run_.point(0), run_.point(0)),
                           true});
    const std::vector<bool> is_coefficient = evaluate_coefficients();
    const std::vector<bool> on_path = nodes_on_path();
    for (std::size_t id = 0; id < program_.nodes.size(); ++id) {
      poll_deadline();
      const Node& node = program_.nodes[id];
      if (node.code == Code::kCheck && check(node)) return;
      if (node.code == Code::kCheck || is_coefficient[id]) continue;
      symbols_[id] =
          on_path[id] || !presumes_domain(node) ? evaluate(node) : Obstacle{"it branches on the run"};
    }
    assumed_away();
  }

 private:
  [[noreturn]] void assumed_away() const {
    throw InputError(estimation_.claim().id() + ": these values do not meet the claim's assumptions");
  }

  const Symbol& symbol(NodeId id) const { return symbols_[static_cast<std::size_t>(id)]; }

  std::size_t place_of(const Node& node) const {
    return place_among(run_.components(), node.component, node.member);
  }

  // Evaluates the nodes that do not depend on the run, and says which they are.
  std::vector<bool> evaluate_coefficients() {
    std::vector<bool> done;
    for (const Node& node : program_.nodes) {
      const auto is_done = [&](NodeId arg) { return arg == kNoNode || done[static_cast<std::size_t>(arg)]; };
      done.push_back(!node.makes_vector() && node.code != Code::kInitialGap && node.code != Code::kCheck &&
                     std::ranges::all_of(node.args, is_done));
      symbols_.push_back(done.back() ? evaluate(node) : Obstacle());
    }
    return done;
  }

  // The nodes that every run needs: not those in a branch that it may leave aside.
  std::vector<bool> nodes_on_path() const {
    std::vector<bool> needed(program_.nodes.size());
    for (std::size_t id = needed.size(); id-- > 0;) {
      const Node& node = program_.nodes[id];
      if (!needed[id] && node.code != Code::kCheck) continue;
      for (const NodeId arg : node.operands().first(node.is_branch() ? 1 : node.operands().size())) {
        if (arg != kNoNode) needed[static_cast<std::size_t>(arg)] = true;
      }
      const Real* condition = node.is_branch() ? std::get_if<Real>(&symbol(node.args[0])) : nullptr;
      if (condition != nullptr && truth_of(*condition) != Truth::kUnknown)
        needed[static_cast<std::size_t>(node.args[is_zero(*condition) ? 2 : 1])] = true;
    }
    return needed;
  }

  // Whether a sample at the node's point would say that it is in the ball, or in the domain of h.
  bool presumes_domain(const Node& node) const {
    return node.primitive == &primitive::kCompositeValue ||
           (node.code == Code::kCall && node.primitive->asks_f_at_point() &&
            run_.components()[place_of(node)].has(kOnBall));
  }

  // Returns whether this was the bound.
  bool check(const Node& node) {
    if (node.args[2] != kNoNode) assume(consequences(node.args[2]));
    const Check& checked = program_.checks[static_cast<std::size_t>(node.ref)];
    if (!checked.bound) return false;
    estimation_.k = checked.k;
    Quantity smaller = quantity(node.args[0]);
    Quantity larger = quantity(node.args[1]);
    if (never_) assumed_away();
    algebra_.align(smaller, larger);
    add_goals(estimation_, run_, premises_, std::move(smaller), std::move(larger));
    return true;
  }

  void assume(Consequences assumed) {
    if (!assumed.complete) estimation_.omits_assumption = true;
    for (Premise<Real>& premise : assumed.premises) {
      premise.name = fmt::format("assume({})", ++assumptions_);
      premise.text = fmt::format("assumed comparison {}", assumptions_);
      premises_.push_back(std::move(premise));
    }
  }

  // Follows a conjunction down to its comparisons.
  Consequences consequences(NodeId id) {
    Consequences all;
    for (std::vector<NodeId> open = {id}; !open.empty();) {
      const Node& node = program_.nodes[static_cast<std::size_t>(open.back())];
      const Symbol& known = symbol(open.back());
      open.pop_back();
      if (const auto* number = std::get_if<Real>(&known)) {
        never_ = never_ || is_zero(*number);
      } else if (node.primitive == &primitive::kMin) {
        open.insert(open.end(), {node.args[1], node.args[0]});
      } else if (const auto* part = std::get_if<Consequences>(&known)) {
        all.premises.insert(all.premises.end(), part->premises.begin(), part->premises.end());
      } else {
        all.complete = false;
      }
    }
    return all;
  }

  template <class Wanted>
  const Wanted& as(NodeId id, const char* otherwise) const {
    if (const auto* obstacle = std::get_if<Obstacle>(&symbol(id))) throw Ineligible(obstacle->cause);
    if (const auto* known = std::get_if<Wanted>(&symbol(id))) return *known;
    throw Ineligible(otherwise);
  }

  const Real& coefficient(NodeId id) const {
    return as<Real>(id, "a coefficient of the method depends on the function");
  }
  const PlacedVector& placed(NodeId id) const { return as<PlacedVector>(id, "a number stands for a vector"); }

  Quantity quantity(NodeId id) const {
    const auto* number = std::get_if<Real>(&symbol(id));
    if (std::holds_alternative<StepLength>(symbol(id)))
      throw Ineligible("it uses the length of a line search's step as a number");
    return number != nullptr ? Quantity::of(*number) : as<Quantity>(id, "it branches on the run");
  }

  const Vector<Real>& vector(NodeId id) {
    const PlacedVector& v = placed(id);
    if (!contains_zero(v.origin))
      throw Ineligible("it changes when the function and the start are moved together");
    if (!is_zero(v.origin)) restrict_to(estimation_, "x_star = 0");
    return v.offset;
  }

  // A point whose weights on x[0] and x_star add up to w is written relative to the origin by adding w - 1
  // times the origin. That gives the weight of x[0] exactly, where enclosures would not show that it cancels.
  const PlacedVector& anchored(NodeId id) {
    const PlacedVector& point = placed(id);
    const Real of_start = Real(1) + point.origin - point.minimiser;
    if (!estimation_.claim().points.empty() || run_.is_system() || of_start.exact() == nullptr ||
        point.offset->empty() || point.offset->front().exact() != nullptr)
      return point;
    std::vector<Real> weights = *point.offset;
    weights[0] = of_start;
    std::get<PlacedVector>(symbols_[static_cast<std::size_t>(id)]).offset = make_vector(std::move(weights));
    return point;
  }

  // In prox_h(u - t * grad(v), t) the slope at x* cancels, even where t is known only by an enclosure.
  bool cancels_solution_slope(const Node& prox) const {
    const Node& sum = program_.node(prox.args[0]);
    const auto is_opposite = [&](const Node& gradient) {
      const auto& all = run_.components();
      return gradient.primitive == &primitive::kGradient && place_of(gradient) != place_of(prox) &&
             all[place_of(gradient)].solution_slope == all[place_of(prox)].solution_slope;
    };
    return sum.code == Code::kAddScaled && is_opposite(program_.node(sum.args[2])) &&
           program_.node(sum.args[1]).code == Code::kNegate &&
           program_.node(sum.args[1]).args[0] == prox.args[1] &&
           is_zero(run_.solution_slope_in(placed(sum.args[0]).offset, place_of(prox)));
  }

  Symbol call(const Node& node) {
    const Primitive& called = *node.primitive;
    if (called.meaning == nullptr && !called.is_arithmetic())
      throw Ineligible(called.kinds != 0 ? "a line search makes its steps depend on the function"
                                         : kByCoordinates);
    SymbolicCall call{run_, algebra_, node, place_of(node)};
    for (std::size_t i = 0; i < call.vectors.size() && node.args[i] != kNoNode; ++i) {
      if (called.argument(i) == 'p') anchored(node.args[i]);
      if (called.argument(i) == 'n') call.numbers[i] = quantity(node.args[i]);
      if (called.argument(i) != 'n') call.vectors[i] = vector(node.args[i]);
    }
    if (called.meaning == nullptr) Algebra::not_linear();
    call.cancels = called.result == 'p' && cancels_solution_slope(node);
    Meaning result = called.meaning(call);
    if (auto* step = std::get_if<StepLength>(&result)) return std::move(*step);
    if (!node.makes_vector()) return std::get<Quantity>(std::move(result));
    PlacedVector image =
        called.result == 'p' && called.arguments[0] == 'p' ? placed(node.args[0]) : PlacedVector();
    image.offset = std::get<Vector<Real>>(std::move(result));
    return image;
  }

  static PlacedVector combined(const PlacedVector& u, const Real& weight, const PlacedVector& v) {
    return {add_scaled(u.offset, weight, v.offset), u.origin + weight * v.origin,
            u.minimiser + weight * v.minimiser};
  }

  // factor * v, added to u. The step of a line search scales only its own direction.
  PlacedVector moved(const PlacedVector& u, NodeId factor, NodeId v) {
    const auto* step = std::get_if<StepLength>(&symbol(factor));
    if (step == nullptr) return combined(u, coefficient(factor), placed(v));
    const Vector<Real>& along = vector(v);
    const bool is_same = along == step->direction;
    const Real share = is_same || along->empty() || step->direction->empty()
                           ? Real(1)
                           : along->back() / step->direction->back();
    if (!is_same && !add_scaled(along, -share, step->direction)->empty())
      throw Ineligible("the step of a line search scales something other than its direction");
    return {add_scaled(u.offset, share, step->move), u.origin, u.minimiser};
  }

  // Empty unless the node is a constant multiple of such a step.
  std::optional<StepLength> scaled_step(const Node& node) const {
    for (std::size_t i = 0; i < (node.code == Code::kMultiply                         ? 2
                                 : is_any_of(node.code, Code::kNegate, Code::kDivide) ? 1
                                                                                      : 0);
         ++i) {
      const auto* step = std::get_if<StepLength>(&symbol(node.args[i]));
      if (step == nullptr) continue;
      const Real other = node.code == Code::kNegate ? Real(-1) : coefficient(node.args[1 - i]);
      const Real factor = node.code == Code::kDivide ? Real(1) / other : other;
      if (!is_finite(factor)) throw Ineligible("a coefficient has no value at these parameters");
      return StepLength{step->direction, add_scaled(make_vector<Real>(), factor, step->move)};
    }
    return std::nullopt;
  }

  Symbol evaluate(const Node& node) {
    for (const NodeId arg : node.operands()) {
      if (!node.is_branch() && arg != kNoNode && std::holds_alternative<Obstacle>(symbol(arg)))
        return symbol(arg);
    }
    try {
      Symbol result = value_of(node);
      if (const auto* number = std::get_if<Real>(&result); number != nullptr && !is_finite(*number))
        return Obstacle{"a coefficient has no value at these parameters"};
      return result;
    } catch (const Ineligible& reason) {
      return Obstacle{reason.what()};
    }
  }

  Symbol selected(const Node& node) const {
    const Truth answer = truth_of(as<Real>(node.args[0], "it branches on the run"));
    if (answer == Truth::kUnknown) throw Ineligible("it branches on a tie that enclosures do not resolve");
    return symbol(node.args[certainly(answer) ? 1 : 2]);
  }

  Symbol comparison(Code code, Quantity a, Quantity b) const {
    algebra_.align(a, b);
    const bool single = a.options.size() == 1 && b.options.size() == 1;
    const bool splits = (a.options.size() == 1 || a.greatest) && (b.options.size() == 1 || !b.greatest);
    if (!splits || (code == Code::kEqual && !single)) throw Ineligible("it branches on the run");
    Consequences all;
    for (const Form<Real>& left : a.options) {
      for (Form<Real> rest : b.options) {
        rest.add(-1, left);
        if (!rest.values.empty() && rest.values.begin()->first < 0)
          throw Ineligible("it branches on the run");
        all.premises.push_back({"", "", std::move(rest), code == Code::kEqual, true});
      }
    }
    return all;
  }

  Symbol value_of(const Node& node) {
    const auto& args = node.args;
    const auto ref = static_cast<std::size_t>(node.ref);
    if (node.is_arithmetic() && std::holds_alternative<Real>(symbol(args[0])) &&
        std::holds_alternative<Real>(symbol(args[1])))
      return apply(node.code, node.primitive, coefficient(args[0]), coefficient(args[1]));
    if (auto step = scaled_step(node)) return std::move(*step);
    switch (node.code) {
      case Code::kConstant: return Real(program_.constants[ref]);
      case Code::kPi: return pi<Real>();
      case Code::kParameter:
        if (open_scale(estimation_.claim(), ref)) return scope_.value(ref);
        throw Ineligible(fmt::format("it depends on {}, which varies over the class",
                                     estimation_.claim().definitions[ref].name));
      case Code::kMinimum:
        return Quantity::of(Form<Real>().add_value(minimum_value(static_cast<int>(place_of(node))), 1));
      case Code::kRadius: return estimation_.radius;
      case Code::kInitialGap: return Quantity::of(run_.initial_gap());
      case Code::kNegate: return algebra_.scaled(quantity(args[0]), -1);
      case Code::kAdd: return algebra_.sum(quantity(args[0]), quantity(args[1]));
      case Code::kSubtract: return algebra_.sum(quantity(args[0]), algebra_.scaled(quantity(args[1]), -1));
      case Code::kMultiply: return algebra_.product(quantity(args[0]), quantity(args[1]), args[0] == args[1]);
      case Code::kDivide:
        if (const auto divisor = quantity(args[1]).number())
          return algebra_.scaled(quantity(args[0]), Real(1) / *divisor);
        throw Ineligible("it divides by a number that depends on the function");
      case Code::kPower: return Algebra::power(quantity(args[0]), quantity(args[1]).number());
      case Code::kLess:
      case Code::kLessEqual:
      case Code::kEqual: return comparison(node.code, quantity(args[0]), quantity(args[1]));
      case Code::kSelect:
      case Code::kVectorSelect: return selected(node);
      case Code::kZero: return PlacedVector{make_vector<Real>()};
      case Code::kMinimiser: return PlacedVector{make_vector<Real>(), 0, 1};
      case Code::kOrigin:
        return PlacedVector{make_vector<Real>(), estimation_.claim().has_function() ? 1 : 0};
      case Code::kStart: return PlacedVector{run_.point(0)};
      case Code::kPoint: return PlacedVector{run_.point(ref + 1, ref < estimation_.claim().vector_count)};
      case Code::kVectorAdd: return combined(placed(args[0]), 1, placed(args[1]));
      case Code::kVectorSubtract: return combined(placed(args[0]), -1, placed(args[1]));
      case Code::kScale: return moved({make_vector<Real>()}, args[0], args[1]);
      case Code::kAddScaled: return moved(placed(args[0]), args[1], args[2]);
      case Code::kIterate:
        run_.name_point(anchored(args[0]).offset, fmt::format("x[{}]", node.ref));
        return placed(args[0]);
      case Code::kCall: return call(node);
      case Code::kEach: throw Ineligible(kByCoordinates);
      case Code::kSupplied:
      case Code::kCoordinate:
      case Code::kLift:
      case Code::kInside:
      case Code::kCheck: break;
    }
    throw Ineligible("its points are supplied, or are numbers");
  }

  EstimationProblem& estimation_;
  const UnrolledClaim& program_;
  Scope<Real>& scope_;
  SampledRun run_;
  Algebra algebra_;
  std::vector<Symbol> symbols_;
  std::vector<Premise<Real>> premises_;
  std::size_t assumptions_ = 0;
  bool never_ = false;
};

}  // namespace

void derive_goals(EstimationProblem& estimation, const UnrolledClaim& program, Scope<Real>& scope,
                  std::size_t max_unknowns) {
  SymbolicRun(estimation, program, scope, max_unknowns).run();
}

}  // namespace ratecheck::pep
