#include "model/formula_run.hpp"
#include "model/primitive.hpp"

const ratecheck::Primitive ratecheck::primitive::kNorm{
    .name = "norm",
    .arguments = "e",
    .notation = Notation::kDoubleBars,
    .nonnegative = true,
    .lower = [](Builder& build, const Node&, std::span<const VectorTerm> args) -> VectorTerm {
      return {args[0].is_number() ? build.call(kAbs, {args[0].node, args[0].node})
                                  : build.call(kNorm, {build.absolute(args[0])})};
    },
    .of_run = []<class T>(const Call<T>& call) -> void { call.out[0] = norm(call.args[0]); },
    .term_sizes = like_its_argument,
    .units = like_arguments,
    .meaning = [](SymbolicCall& call) -> Meaning {
      return pep::Quantity{{pep::Form<Real>().add_product(1, call.vectors[0], call.vectors[0])}, false, true};
    },
    .formula = [](const FormulaCall& call) { return call.run.domain.length(call.a * call.a); },
};
