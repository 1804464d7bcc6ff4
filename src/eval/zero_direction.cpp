// Along a direction of zero every step is as good as another. So line_min has no value there, but the
// method goes on, as it does in papers and in the proofs.

#include "eval/program.hpp"

namespace ratecheck {

// Each node that rests on a line search gets a twin that takes such a step as 0. Only iterates use the twins.
void stay_along_zero_directions(Graph& graph) {
  const std::vector<Node> plain = std::exchange(graph.nodes, {});
  const auto append = [&](const Node& node) {
    graph.nodes.push_back(node);
    return static_cast<NodeId>(graph.nodes.size()) - 1;
  };
  const NodeId zero = append({Code::kConstant, {}, std::ssize(graph.constants)});
  graph.constants.emplace_back(0);
  std::vector<NodeId> renamed, twins;
  const auto taking = [](Node node, const std::vector<NodeId>& names) {
    for (NodeId& arg : node.args) arg = arg == kNoNode ? arg : names[static_cast<std::size_t>(arg)];
    return node;
  };
  for (const Node& node : plain) {
    const Node twin = taking(node, twins),
               as_written = node.code == Code::kIterate ? twin : taking(node, renamed);
    renamed.push_back(append(as_written));
    twins.push_back(twin == as_written || node.code == Code::kCheck ? renamed.back() : append(twin));
    if (node.primitive != &primitive::kLineMin) continue;
    const NodeId length = append({Code::kCall, {twin.args[1]}, 0, &primitive::kMaxNorm});
    twins.back() = append({Code::kSelect, {append({Code::kEqual, {length, zero}}), zero, twins.back()}});
  }
}

}  // namespace ratecheck
