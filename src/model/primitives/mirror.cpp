#include "model/formula_run.hpp"
#include "model/primitive.hpp"

// The u that minimises <d, u> + bregman(u, v): the kernel's gradient there is that at v, less d.
const ratecheck::Primitive ratecheck::primitive::kMirror{
    .name = "mirror",
    .arguments = "pv",
    .result = 'p',
    .notation = Notation::kSubscripted,
    .kinds = Component::kKernel,
    .of_run = []<class T>(const Call<T>& call) -> void {
      std::vector<T> slope(call.out.size());
      call.oracle->gradient(call.args[0], slope);
      for (std::size_t i = 0; i < slope.size(); ++i) slope[i] -= call.args[1][i];
      call.oracle->inverse_gradient(slope, call.out);
    },
    .units = [](Scaling& scaling, const Degree& v,
                const Degree& d) { return scaling.at(scaling.same(v, d), kLength); },
    .meaning = [](SymbolicCall& call) -> Meaning {
      return call.run.point_with_slope(
          call.component,
          pep::difference(call.run.gradient(call.component, call.vectors[0]), call.vectors[1]));
    },
    .formula =
        [](const FormulaCall& call) {
          return call.run.point_with_slope(call.component,
                                           call.run.gradient(call.component, call.a) - call.b);
        },
};
