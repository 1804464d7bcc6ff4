#include "model/formula_run.hpp"
#include "model/primitive.hpp"

// Proofs know only that the gradient at the minimum is orthogonal to the direction.
const ratecheck::Primitive ratecheck::primitive::kLineMin{
    .name = "line_min",
    .arguments = "pv",
    .kinds = Component::kFunction,
    .asks = "f",
    .why_unavailable = if_smooth,
    .of_run = []<class T>(const Call<T>& call) -> void {
      call.out[0] = call.oracle->line_minimum(call.args[0], call.args[1]);
    },
    .units = [](Scaling& scaling, const Degree& point,
                const Degree& d) { return scaling.at(point, kLength) + d.times(-1); },
    .meaning = [](SymbolicCall& call) -> Meaning {
      return call.run.line_minimum(call.component, call.vectors[0], call.vectors[1]);
    },
    .formula = [](const FormulaCall& call) { return call.run.line_minimum(call.component, call.a, call.b); },
};
