#include "model/formula_run.hpp"
#include "model/primitive.hpp"

// Any vector of norm at most r. A case chooses one for each use at each step.
const ratecheck::Primitive ratecheck::primitive::kNoise{
    .name = "noise",
    .result = 'v',
    .chooses = 'v',
    .of_run = []<class T>(const Call<T>& call) -> void {
      const T& r = call.args[0][0];
      // A norm that encloses zero reaches below it, so only a radius that is certainly negative has no value.
      const bool is_negative = certainly(less(r, T(0)));
      for (std::size_t i = 0; i < call.out.size(); ++i)
        call.out[i] = is_negative ? undefined<T>() : T(r * call.choice[i]);
    },
    .term_sizes = like_its_argument,
    .units = like_arguments,
    .meaning = [](SymbolicCall& call) -> Meaning {
      const pep::Quantity& r = call.numbers[0];
      const std::optional<Real> number = r.number();
      if (number ? !pep::is_nonnegative(*number) : !r.root || r.options.size() > 1)
        throw pep::Ineligible(
            "the size of its noise is not a number that is at least zero, a norm or a root");
      return call.run.noise(number ? pep::Quantity::of(*number * *number).options[0] : r.options[0],
                            call.node.use, call.node.ref);
    },
    .formula = [](const FormulaCall& call) { return call.run.noise(call.a); },
};
