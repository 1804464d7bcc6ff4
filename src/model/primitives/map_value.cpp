#include "model/formula_run.hpp"
#include "model/primitive.hpp"

// T(v). It fixes x*, so its value relative to x* serves as a slope that is zero there.
const ratecheck::Primitive ratecheck::primitive::kMapValue{
    .name = "T",
    .arguments = "p",
    .result = 'p',
    .kinds = Component::kMap,
    .of_run = []<class T>(const Call<T>& call) -> void { call.oracle->gradient(call.args[0], call.out); },
    .term_sizes = like_its_argument,
    .units = point_to_point,
    .meaning = [](SymbolicCall& call) -> Meaning {
      return call.run.gradient(call.component, call.vectors[0]);
    },
    .formula = [](const FormulaCall& call) { return call.run.gradient(call.component, call.a); },
};
