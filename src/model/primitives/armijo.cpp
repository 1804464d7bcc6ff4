#include "model/primitive.hpp"

// armijo(v, d, t0, s, c) is t0 times the step along t0 d that starts from 1.
const ratecheck::Primitive ratecheck::primitive::kArmijo{
    .name = "armijo",
    .arguments = "pvnnn",
    .kinds = Component::kFunction,
    .asks = "f",
    .lower = [](Builder& build, const Node& call, std::span<const VectorTerm> args) -> VectorTerm {
      const NodeId share = build.add_node(
          call.with({build.relative(args[0]), build.absolute(build.scale(args[2].node, args[1])),
                     args[3].node, args[4].node}));
      return {build.number(Code::kMultiply, args[2].node, share)};
    },
    .of_run = []<class T>(const Call<T>& call) -> void {
      call.out[0] = call.oracle->armijo_step(call.args[0], call.args[1], call.args[2][0], call.args[3][0]);
    },
};
