#pragma once

#include <mutex>

#include "function/shape.hpp"
#include "function/shapes/exact_rows.hpp"
#include "spectrum/spectrum.hpp"

namespace ratecheck {

// The largest matrix, other than a diagonal one, whose distinct eigenvalues are counted.
constexpr std::size_t kMaxCountedDimension = 100;

// A positive definite matrix, with what is worked out once for all its trials and threads.
class DefiniteMatrix {
 public:
  // Errors name `file`.
  DefiniteMatrix(SymmetricMatrix entries, std::string file);

  const SymmetricMatrix& entries() const { return entries_; }
  const ExactRows& rows() const { return rows_; }
  // Throws InputError unless the matrix is positive definite.
  const Spectrum& spectrum() const;
  // Exact. Throws InputError past kMaxCountedDimension.
  std::size_t distinct_eigenvalues() const;

 private:
  SymmetricMatrix entries_;
  std::string file_;
  ExactRows rows_;
  mutable std::mutex mutex_;
  mutable std::optional<Spectrum> spectrum_;
  mutable std::optional<std::size_t> distinct_;
};

// phi(z) = z^T A z / 2.
std::shared_ptr<const Shape> matrix_quadratic(std::shared_ptr<const DefiniteMatrix> matrix);
std::shared_ptr<const Shape> matrix_quadratic(SymmetricMatrix matrix);

}  // namespace ratecheck
