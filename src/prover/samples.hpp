#pragma once

#include "model/formula_run.hpp"

namespace ratecheck::induction {

// A value for each symbol of a domain: one number, or the coordinates of a vector.
using Assignment = std::vector<std::vector<Real>>;

// A formula that is a number. Symbols without a value count as zero.
Real value_at(const Domain& domain, const Formula& x, const Assignment& at);
// Works out the roots, norms, powers and exponentials from the other symbols.
void derive_values(const Domain& domain, Assignment& at, bool with_exponentials);
// Whether the symbols of this rank or less are certainly within their ends.
bool is_within_ends(const Domain& domain, const Assignment& at, int rank);

// Sample 0 is in the middle of each range, 1 and 2 are at or near its ends, and the others are drawn. The
// parameters follow the first number, and k and the state the second.
struct SampleIndex {
  unsigned parameters = 0;
  unsigned step = 0;
};
// A value for each symbol that no oracle gives. Empty if none was found at which the hypotheses on them hold.
// An exponential takes its true value, or else any that its ends allow.
std::optional<Assignment> sample_of(const Domain& domain, const std::vector<Hypothesis>& hypotheses,
                                    SampleIndex index, bool true_exponentials = false);

// The symbols that stand for vectors, and for numbers that the oracle gives.
Symbols measured_symbols(const Domain& domain);
// Those, and all others that are not parameters.
Symbols step_symbols(const Domain& domain);

}  // namespace ratecheck::induction
