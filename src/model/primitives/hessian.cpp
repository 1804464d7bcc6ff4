#include "model/formula_run.hpp"
#include "model/primitive.hpp"

// For a quadratic, A v is the gradient at x* + v less that at x*.
const ratecheck::Primitive ratecheck::primitive::kHessian{
    .name = "hess",
    .arguments = "v",
    .result = 'v',
    .notation = Notation::kHessian,
    .kinds = Component::kFunction,
    .asks = "f",
    .why_unavailable =
        [](const Component& f, bool hard) {
          return f.has(kQuadratic) || hard ? nullptr : "needs the class quadratic";
        },
    .of_run = []<class T>(const Call<T>& call) -> void { call.oracle->hessian(call.args[0], call.out); },
    .units = [](Scaling& scaling, const Degree& v, const Degree&) { return v + scaling.of(kCurvature); },
    .meaning = [](SymbolicCall& call) -> Meaning {
      if (call.run.components().size() > 1) throw pep::Ineligible("it has hess beside a set or another term");
      return call.run.gradient(0, call.vectors[0]);
    },
    .formula = [](const FormulaCall& call) { return call.run.hessian(call.component, call.a); },
};
