#pragma once

#include "io/sparse_matrix.hpp"

namespace ratecheck {

struct MendedMatrix {
  SymmetricMatrix matrix;
  std::string change;  // in words, for the user
};

// A semidefinite matrix that differs from this one on the diagonal alone, and by no more than the rounding of
// doubles explains. Empty if none is found. Each entry changes by a share of itself, so large entries excuse
// nothing among small ones.
std::optional<MendedMatrix> mend_rounding(const SymmetricMatrix& matrix);

}  // namespace ratecheck
