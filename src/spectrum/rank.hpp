#pragma once

#include "io/sparse_matrix.hpp"

// Exact tests for a singular matrix.

namespace ratecheck {

// Whether the rows of some connected part of the matrix all add up to zero, as those of a Laplacian do.
bool has_constant_null_vector(const SymmetricMatrix& matrix);

// The principal submatrix on a basis of the columns. It is not singular, and the matrix is congruent to it
// with a border of zeros. Empty if exact elimination would take too long.
std::optional<SymmetricMatrix> nonsingular_core(const SymmetricMatrix& matrix);

}  // namespace ratecheck
