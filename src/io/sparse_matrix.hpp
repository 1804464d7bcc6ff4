#pragma once

#include <array>
#include <string>
#include <vector>

#include "number/rational.hpp"

namespace ratecheck {

// Rows and columns count from 0.
struct MatrixEntry {
  std::size_t row = 0;
  std::size_t column = 0;
  Rational value;

  bool operator==(const MatrixEntry&) const = default;
};

// An n by n matrix, held as the entries of its lower triangle (row >= column), each position at most once.
// The readers leave out zeros, and sort by row and then by column.
struct SymmetricMatrix {
  std::size_t n = 0;
  std::vector<MatrixEntry> lower;
};

// Entries as in a SymmetricMatrix, but from the whole matrix.
struct SparseMatrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<MatrixEntry> entries;
};

inline SparseMatrix both_triangles(const SymmetricMatrix& matrix) {
  SparseMatrix whole{matrix.n, matrix.n, matrix.lower};
  for (const MatrixEntry& entry : matrix.lower) {
    if (entry.row != entry.column) whole.entries.push_back({entry.column, entry.row, entry.value});
  }
  return whole;
}

// Whether a file is read as least squares only where it can be nothing else, or in any case.
enum class LeastSquares { kIfEvident, kAlways };

// Row i of `features` is of the class labels[i], which is -1 or +1. For least squares there are no classes,
// and it has the value targets[i].
struct LabelledData {
  SparseMatrix features;
  std::vector<int> labels;
  std::vector<Rational> targets;
};

}  // namespace ratecheck
