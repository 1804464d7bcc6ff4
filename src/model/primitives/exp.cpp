#include "model/formula_run.hpp"
#include "model/primitive.hpp"

const ratecheck::Primitive ratecheck::primitive::kExp{
    .name = "exp",
    .notation = Notation::kOperator,
    .increasing = true,
    .nonnegative = true,
    .of_numbers = []<class T>(const T& a, const T&) -> T { return exp(a); },
    .term_sizes = against_one,
    .units = unitless,
    .formula = [](const FormulaCall& call) { return call.run.domain.exp(call.a); },
};
