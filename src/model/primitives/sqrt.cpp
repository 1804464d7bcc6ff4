#include "model/formula_run.hpp"
#include "model/primitive.hpp"

const ratecheck::Primitive ratecheck::primitive::kSqrt{
    .name = "sqrt",
    .notation = Notation::kRoot,
    .increasing = true,
    .nonnegative = true,
    .of_numbers = []<class T>(const T& a, const T&) -> T { return sqrt(a); },
    .term_sizes = [](double a, double) { return TermSizes{a / 2}; },
    .units = [](Scaling&, const Degree& a, const Degree&) { return a.times(Rational(1, 2)); },
    .meaning = [](SymbolicCall& call) -> Meaning {
      return pep::Algebra::power(call.numbers[0], Real(Rational(1, 2)));
    },
    .formula = [](const FormulaCall& call) { return call.run.domain.sqrt(call.a); },
};
