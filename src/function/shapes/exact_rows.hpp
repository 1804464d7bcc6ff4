#pragma once

#include "function/oracle.hpp"
#include "function/record.hpp"
#include "spectrum/digit_matrix.hpp"

namespace ratecheck {

constexpr long kMaxSavedExamples = 1000000;

// A sparse rational matrix laid out for products with vectors. Each row is held as whole numbers over one
// denominator, so that a fused dot product multiplies long numbers by short ones only.
class ExactRows {
 public:
  // Throws InputError if a row's denominators have no common multiple of a reasonable size.
  explicit ExactRows(const SparseMatrix& matrix);

  std::size_t rows() const { return denominators_.size(); }

  void multiply(In<double> v, Out<double> out) const;
  void multiply(In<Ball> v, Out<Ball> out) const;
  void multiply(In<Real> v, Out<Real> out) const;
  std::vector<Rational> times(const std::vector<Rational>& v) const;

 private:
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> columns_;
  std::vector<double> approximations_;
  std::vector<Ball> numerators_;  // exact, as are the denominators
  std::vector<Ball> denominators_;
};

SparseMatrix transposed(SparseMatrix matrix);

// Entries are saved as the lists "rows", "columns" and "values", and count from 1.
void add_entries(Record& record, const std::vector<MatrixEntry>& entries);
// The same, but a large matrix that is mostly full is saved as "values" alone, row by row with its zeros.
void add_entries(Record& record, SparseMatrix matrix);
// Throws InputError for a position that is out of range or given twice.
std::vector<MatrixEntry> read_entries(const Record& record, std::size_t rows, std::size_t columns);
// One line "NAME_i = (...)" for each row of a small matrix, and else one line with its size.
std::vector<std::string> row_lines(const SparseMatrix& matrix, const std::string& name);
std::vector<std::string> row_lines(const DigitMatrix& matrix, const std::string& name);

}  // namespace ratecheck
