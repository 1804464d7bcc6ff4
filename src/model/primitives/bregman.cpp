#include "model/formula_run.hpp"
#include "model/primitive.hpp"

// w(u) - w(v) - <grad w(v), u - v>. A kernel has the units of a squared length.
const ratecheck::Primitive ratecheck::primitive::kBregman{
    .name = "bregman",
    .arguments = "pp",
    .notation = Notation::kSubscripted,
    .kinds = Component::kKernel,
    .nonnegative = true,
    .of_run = []<class T>(const Call<T>& call) -> void {
      const In<T> u = call.args[0], v = call.args[1];
      std::vector<T> slope(v.size());
      call.oracle->gradient(v, slope);
      call.out[0] = call.oracle->gap(u) - call.oracle->gap(v);
      for (std::size_t i = 0; i < v.size(); ++i) call.out[0] -= slope[i] * (u[i] - v[i]);
    },
    .units = [](Scaling& scaling, const Degree& u,
                const Degree& v) { return scaling.at(u, kLength) + scaling.at(v, kLength); },
    .meaning = [](SymbolicCall& call) -> Meaning {
      return pep::Quantity::of(call.run.bregman(call.component, call.vectors[0], call.vectors[1]));
    },
    .formula =
        [](const FormulaCall& call) {
          const Formula at_u = call.run.value(call.component, call.a);
          const Formula slope = call.run.gradient(call.component, call.b);
          return at_u - call.run.value(call.component, call.b) - slope * (call.a - call.b);
        },
};
