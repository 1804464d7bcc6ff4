#pragma once

#include "function/shape.hpp"
#include "numerics/enclosure.hpp"

namespace ratecheck {

// phi(z) = max(0, max over j of <slopes[j], z> - offsets[j]), with offsets >= 0. The oracle returns the
// slope of the first largest piece, and the zero piece comes first.
std::shared_ptr<const Shape> max_affine(std::vector<std::vector<Rational>> slopes,
                                        std::vector<Rational> offsets);

// The indices that may be the first largest. More than one is a tie, which is noted.
template <class T>
std::vector<std::size_t> first_largest(In<T> values) {
  std::size_t best = 0;
  for (std::size_t j = 1; j < values.size(); ++j) {
    if (certainly(less(midpoint(values[best]), midpoint(values[j])))) best = j;
  }
  std::vector<std::size_t> candidates = {best};
  for (std::size_t j = 0; kRigorous<T> && j < values.size(); ++j) {
    if (j == best ||
        !possibly(j < best ? less_equal(values[best], values[j]) : less(values[best], values[j])))
      continue;
    candidates.push_back(j);
    arithmetic.met_tie = true;
  }
  return candidates;
}

}  // namespace ratecheck
