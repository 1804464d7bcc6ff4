#pragma once

#include <cstdint>
#include <span>

#include "io/sparse_matrix.hpp"
#include "number/ball.hpp"

namespace ratecheck {

// A sparse rational matrix of millions of entries, held exactly in machine words: it is a sum of planes of
// 15-digit whole numbers, each times a power of 10^15, over one denominator. Products with it are sums of
// 128-bit integers, some twenty times as fast as in Arb.
class DigitMatrix {
 public:
  // The entries are in the order of their rows, and then of their columns. Throws InputError if their
  // denominators have no common multiple of a reasonable size.
  explicit DigitMatrix(const SparseMatrix& matrix);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  // The digits held, which is the work of one product.
  std::size_t size() const;
  DigitMatrix transposed() const;
  SparseMatrix entries() const;
  Rational squared_length(std::size_t row) const;

  void multiply(std::span<const double> v, std::span<double> out) const;
  // Accurate to the thread's precision relative to the largest coordinate of v, not to each one.
  void multiply(std::span<const Ball> v, std::span<Ball> out) const;
  // Near the product with the matrix of the squared entries.
  void multiply_squares(std::span<const double> v, std::span<double> out) const;

  static constexpr int kWeightBits = 52;
  // The multiplications that gram() takes.
  double gram_work() const;
  // A^T W A, exactly, for whole weights of the rows from 0 to 2^kWeightBits, or none for W = I. Empty if it
  // has more than `most_entries`.
  std::optional<SymmetricMatrix> gram(std::size_t most_entries,
                                      std::span<const std::int64_t> weights = {}) const;
  // Near A^T W A, dense and row by row. It only steers.
  std::vector<double> approximate_gram(std::span<const double> weights) const;

 private:
  struct Plane {
    Rational place;   // the power of 10^15
    double unit = 0;  // near place / denominator
    std::vector<std::size_t> starts;
    std::vector<std::uint32_t> columns;
    std::vector<std::int64_t> digits;
  };
  class GramColumn;

  DigitMatrix() = default;
  void append(std::size_t plane, const MatrixEntry& entry, std::int64_t digit);
  void sum_rows();

  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  Rational denominator_ = 1;
  std::vector<Plane> planes_;
  std::vector<Ball> row_sums_;  // at least the sum of the sizes of each row's entries
};

// The least common multiple of `multiple` and the value's denominator. Throws InputError if that is too long.
void include_denominator(Rational& multiple, const Rational& value);

}  // namespace ratecheck
