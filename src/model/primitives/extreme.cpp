#include "model/formula_run.hpp"
#include "model/primitive.hpp"

const ratecheck::Primitive ratecheck::primitive::kMin{
    .name = "min",
    .arguments = "nn+",
    .notation = Notation::kOperator,
    .increasing = true,
    .of_numbers = []<class T>(const T& a, const T& b) -> T { return minimum(a, b); },
    .term_sizes = like_a_sum,
    .units = like_arguments,
    .meaning = [](SymbolicCall& call) -> Meaning {
      return call.algebra.extreme(call.numbers[0], call.numbers[1], false);
    },
    .formula =
        [](const FormulaCall& call) {
          return call.run.domain.signs(call.b - call.a).positive && call.run.at_most(call.a, call.b) ? call.a
                                                                                                     : call.b;
        },
};

const ratecheck::Primitive ratecheck::primitive::kMax{
    .name = "max",
    .arguments = "nn+",
    .notation = Notation::kOperator,
    .increasing = true,
    .of_numbers = []<class T>(const T& a, const T& b) -> T { return maximum(a, b); },
    .term_sizes = like_a_sum,
    .units = like_arguments,
    .meaning = [](SymbolicCall& call) -> Meaning {
      return call.algebra.extreme(call.numbers[0], call.numbers[1], true);
    },
    .formula =
        [](const FormulaCall& call) {
          return call.run.domain.signs(call.b - call.a).positive && call.run.at_most(call.a, call.b) ? call.b
                                                                                                     : call.a;
        },
};
