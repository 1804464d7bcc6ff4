#include "model/formula_run.hpp"
#include "model/primitive.hpp"

const ratecheck::Primitive ratecheck::primitive::kAbs{
    .name = "abs",
    .notation = Notation::kBars,
    .nonnegative = true,
    .of_numbers = []<class T>(const T& a, const T&) -> T { return abs(a); },
    .term_sizes = like_its_argument,
    .units = like_arguments,
    .meaning = [](SymbolicCall& call) -> Meaning {
      const pep::Quantity& a = call.numbers[0];
      return std::ranges::all_of(a.options, pep::is_plainly_nonnegative)
                 ? a
                 : call.algebra.extreme(a, call.algebra.scaled(a, -1), true);
    },
    .formula =
        [](const FormulaCall& call) {
          return call.run.domain.signs(call.a).positive && call.run.at_most(0, call.a) ? call.a : -call.a;
        },
};
