#pragma once

#include <mutex>

#include "function/shapes/exact_rows.hpp"
#include "spectrum/spectrum.hpp"

namespace ratecheck {

// The largest matrix, other than a diagonal one, whose distinct eigenvalues are counted.
constexpr std::size_t kMaxCountedDimension = 100;

// The Hessian of least squares, weight * B^T B + ridge * I, with neither number negative.
struct GramFactor {
  SparseMatrix rows;
  Rational weight = 1;
  Rational ridge;
};

// A positive semidefinite matrix, by its entries or by a factor, with what is worked out once for all its
// trials and threads.
class QuadraticForm {
 public:
  // Errors name `file`.
  QuadraticForm(SymmetricMatrix entries, std::string file);
  QuadraticForm(GramFactor factor, std::string file);

  // One of the two is null.
  const SymmetricMatrix* entries() const { return std::get_if<SymmetricMatrix>(&data_); }
  const GramFactor* factor() const { return std::get_if<GramFactor>(&data_); }
  std::size_t dimension() const { return columns_ ? columns_->rows() : rows_.rows(); }
  // Roughly the multiplications in one product.
  std::size_t work() const;

  // Defined for double, Ball and Real.
  template <class T>
  void multiply(In<T> v, Out<T> out) const;
  std::vector<double> times(In<double> v) const;
  std::vector<Rational> times(const std::vector<Rational>& v) const;

  // Throws InputError unless the matrix is shown to be positive semidefinite.
  const Spectrum& spectrum() const;
  bool may_be_singular() const { return spectrum().smallest.lower == 0; }
  // Exact. Throws InputError past kMaxCountedDimension.
  std::size_t distinct_eigenvalues() const;

 private:
  Spectrum spectrum_of_factor() const;

  std::variant<SymmetricMatrix, GramFactor> data_;
  std::string file_;
  ExactRows rows_;
  std::optional<ExactRows> columns_;  // of a factor
  mutable std::mutex mutex_;
  mutable std::optional<Spectrum> spectrum_;
  mutable std::optional<std::size_t> distinct_;
};

// matrix + ridge * I
SymmetricMatrix with_ridge(SymmetricMatrix matrix, const Rational& ridge);

}  // namespace ratecheck
