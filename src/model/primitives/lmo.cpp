#include "model/formula_run.hpp"
#include "model/primitive.hpp"

// A point of a set that minimises <d, .>. That is one at which -d is a normal.
const ratecheck::Primitive ratecheck::primitive::kLmo{
    .name = "lmo",
    .arguments = "v",
    .result = 'p',
    .notation = Notation::kSubscripted,
    .kinds = Component::kSet,
    .why_unavailable =
        [](const Component& set, bool) {
          return set.has(kDiameter) ? nullptr : "needs a bounded-set(D), or it may have no value";
        },
    .of_run = []<class T>(const Call<T>& call) -> void {
      if (all_finite(call.args[0])) return call.oracle->linear_minimiser(call.args[0], call.out);
      std::ranges::fill(call.out, norm(call.args[0]));
    },
    .units = [](Scaling& scaling, const Degree&, const Degree&) { return scaling.of(kLength); },
    .meaning = [](SymbolicCall& call) -> Meaning {
      return call.run.point_with_slope(call.component,
                                       pep::difference(pep::make_vector<Real>(), call.vectors[0]));
    },
    .formula = [](const FormulaCall& call) { return call.run.point_with_slope(call.component, -call.a); },
};
