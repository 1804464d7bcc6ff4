#include "model/formula_run.hpp"
#include "model/primitive.hpp"

// The proximal map of a set's indicator, which is the same for every step. The set gives f a slope at x*, as
// a term h does.
const ratecheck::Primitive ratecheck::primitive::kProject{
    .name = "project",
    .arguments = "p",
    .result = 'p',
    .notation = Notation::kSubscripted,
    .kinds = Component::kSet,
    .of_run = []<class T>(const Call<T>& call) -> void { proximal_step(call, T(1)); },
    .term_sizes = like_its_argument,
    .units = point_to_point,
    .meaning = [](SymbolicCall& call) -> Meaning {
      return call.run.prox(call.component, call.vectors[0], 1, false);
    },
    .formula = [](const FormulaCall& call) { return call.run.prox(call.component, call.a, 1); },
};
