#include "model/primitive.hpp"

// wolfe(v, d, c1, c2) is any step that meets the strong Wolfe conditions. A case chooses the slope to aim at.
const ratecheck::Primitive ratecheck::primitive::kWolfe{
    .name = "wolfe",
    .arguments = "pvnn",
    .kinds = Component::kFunction,
    .asks = "f",
    .chooses = 'n',
    .why_unavailable = if_smooth,
    .of_run = []<class T>(const Call<T>& call) -> void {
      call.out[0] = call.oracle->wolfe_step(call.args[0], call.args[1], call.args[2][0], call.args[3][0],
                                            call.choice[0]);
    },
};
