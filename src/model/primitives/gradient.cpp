#include "model/formula_run.hpp"
#include "model/primitive.hpp"

// Also A(v). Node::ref is 1 where the point is known to be the component's share of the solution.
const ratecheck::Primitive ratecheck::primitive::kGradient{
    .name = "grad",
    .arguments = "p",
    .result = 'v',
    .notation = Notation::kGradient,
    .kinds = Component::kFunction | Component::kOperator,
    .asks = "f",
    .of_run = []<class T>(const Call<T>& call) -> void {
      call.ref == 1 ? call.oracle->solution_slope(call.out) : call.oracle->gradient(call.args[0], call.out);
    },
    .units = [](Scaling& scaling, const Degree& point, const Degree&) { return scaling.at(point, kSlope); },
    .meaning = [](SymbolicCall& call) -> Meaning {
      return call.run.gradient(call.component, call.vectors[0]);
    },
    .formula = [](const FormulaCall& call) { return call.run.gradient(call.component, call.a); },
};
