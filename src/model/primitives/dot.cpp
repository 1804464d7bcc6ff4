#include "model/formula_run.hpp"
#include "model/primitive.hpp"

const ratecheck::Primitive ratecheck::primitive::kDot{
    .name = "dot",
    .arguments = "vv",
    .notation = Notation::kAngles,
    .of_run = []<class T>(const Call<T>& call) -> void { call.out[0] = dot(call.args[0], call.args[1]); },
    .term_sizes = [](double u, double v) { return TermSizes{u + v}; },
    .units = [](Scaling&, const Degree& u, const Degree& v) { return u + v; },
    .meaning = [](SymbolicCall& call) -> Meaning {
      return pep::Quantity::of(pep::Form<Real>().add_product(1, call.vectors[0], call.vectors[1]));
    },
    .formula = [](const FormulaCall& call) { return call.a * call.b; },
};
