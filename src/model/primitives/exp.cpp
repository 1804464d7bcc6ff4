#include "model/formula_run.hpp"
#include "model/primitive.hpp"

namespace ratecheck::primitive {

extern const Primitive kExp{
    .name = "exp",
    .notation = Notation::kOperator,
    .increasing = true,
    .nonnegative = true,
    .of_numbers = []<class T>(const T& a, const T&) -> T { return exp(a); },
    .term_sizes = against_one,
    .units = unitless,
    .formula = [](FormulaRun& run, const Formula& a, const Formula&) { return run.domain.exp(a); },
};

}  // namespace ratecheck::primitive
