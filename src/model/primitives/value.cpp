#include "model/formula_run.hpp"
#include "model/primitive.hpp"

const ratecheck::Primitive ratecheck::primitive::kValue{
    .name = "f",
    .arguments = "p",
    .result = 'h',
    .kinds = Component::kFunction,
    .asks = "f",
    .of_run = []<class T>(const Call<T>& call) -> void { call.out[0] = call.oracle->gap(call.args[0]); },
    .units = [](Scaling& scaling, const Degree& point, const Degree&) { return scaling.at(point, kHeight); },
    .meaning = [](SymbolicCall& call) -> Meaning {
      return pep::Quantity::of(call.run.gap(call.component, call.vectors[0]));
    },
    .formula = [](const FormulaCall& call) { return call.run.value(call.component, call.a); },
};
