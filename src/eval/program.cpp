#include "eval/program.hpp"

#include "catalogue/span.hpp"

namespace ratecheck {
namespace {

std::size_t position(NodeId id) { return static_cast<std::size_t>(id); }

struct RegisterFile {
  std::size_t& count;
  std::vector<std::int32_t> vacant;

  std::int32_t take() {
    if (vacant.empty()) return static_cast<std::int32_t>(count++);
    const std::int32_t slot = vacant.back();
    vacant.pop_back();
    return slot;
  }
};

void allocate_registers(Program& program) {
  const std::vector<Node>& nodes = program.nodes;
  std::vector<std::size_t> last_use(nodes.size());
  std::vector<bool> invariant(nodes.size());
  std::vector<bool> from_run(nodes.size());
  std::vector<std::int32_t> slot(nodes.size());
  for (std::size_t id = 0; id < nodes.size(); ++id) {
    const Node& node = nodes[id];
    invariant[id] = is_any_of(node.code, Code::kConstant, Code::kPi) || node.is_arithmetic();
    from_run[id] = node.makes_vector();
    for (const NodeId arg : node.args) {
      if (arg == kNoNode) continue;
      last_use[position(arg)] = id;
      invariant[id] = invariant[id] && invariant[position(arg)];
      from_run[id] = from_run[id] || from_run[position(arg)];
    }
    if (invariant[id]) slot[id] = static_cast<std::int32_t>(program.number_registers++);
    if (node.primitive == &primitive::kLineMin ||
        (node.code == Code::kDivide && from_run[position(node.args[1])]))
      program.divides_by_run = true;
    if (is_any_of(node.code, Code::kScale, Code::kAddScaled, Code::kVectorSelect))
      program.adapts = program.adapts || from_run[position(node.args[node.code == Code::kAddScaled ? 1 : 0])];
  }

  RegisterFile numbers{program.number_registers, {}};
  RegisterFile vectors{program.vector_registers, {}};
  const auto file_of = [&](std::size_t id) -> RegisterFile& {
    return nodes[id].makes_vector() ? vectors : numbers;
  };
  for (std::size_t id = 0; id < nodes.size(); ++id) {
    const Node& node = nodes[id];
    const auto release = [&](NodeId arg) {
      if (arg == kNoNode || last_use[position(arg)] != id || invariant[position(arg)]) return;
      file_of(position(arg)).vacant.push_back(slot[position(arg)]);
      last_use[position(arg)] = 0;
    };
    // An iterate takes over the register of its rule's value. No other result overlaps an argument.
    if (node.code == Code::kIterate && node.args[0] != node.args[1]) release(node.args[0]);
    if (!invariant[id] && node.code != Code::kCheck) slot[id] = file_of(id).take();
    Instruction instruction{node, slot[id], node.makes_vector()};
    for (std::size_t i = 0; i < node.args.size(); ++i) {
      instruction.args[i] = node.args[i] == kNoNode ? kNoNode : slot[position(node.args[i])];
      instruction.takes_vector[i] = node.args[i] != kNoNode && nodes[position(node.args[i])].makes_vector();
      release(node.args[i]);
    }
    (invariant[id] ? program.prelude : program.body).push_back(instruction);
  }
}

UnrolledClaim unrolled(const Claim& claim, const std::vector<Rational>& structure) {
  refuse_long_sums(claim, structure);
  return claim.is_span() ? unroll(at_best_reachable_point(claim), structure) : unroll(claim, structure);
}

}  // namespace

Program::Program(const Claim& claim, const std::vector<Rational>& structure)
    : UnrolledClaim(unrolled(claim, structure)),
      checks_in_order(std::ranges::is_sorted(checks, {}, &Check::k)) {
  if (claim.uses(primitive::kLineMin)) {
    stay_along_zero_directions(*this);
    drop_unused(nodes);
  }
  if (claim.function_class.has(kOnBall) ||
      (!claim.function_name.empty() && claim.function_class.has(kLipschitz))) {
    guard_against_leaving_ball(*this);
    drop_unused(nodes);
  }
  allocate_registers(*this);
}

}  // namespace ratecheck
