#pragma once

#include <filesystem>
#include <string_view>
#include <variant>

#include "io/sparse_matrix.hpp"

namespace ratecheck {

// The matrix of a quadratic, or that of least squares.
using MarketMatrix = std::variant<SymmetricMatrix, SparseMatrix>;

// Reads a matrix exactly: coordinate or array; real, integer or pattern. One that is not square is for least
// squares. Otherwise it has to be marked symmetric, or general with equal mirror entries. Anything else is an
// InputError. Whether it is positive semidefinite is for enclose_spectrum to say.
MarketMatrix parse_matrix_market(std::string_view text, const std::string& file,
                                 LeastSquares least_squares = LeastSquares::kIfEvident);
MarketMatrix read_matrix_market(const std::filesystem::path& path, LeastSquares least_squares);

}  // namespace ratecheck
