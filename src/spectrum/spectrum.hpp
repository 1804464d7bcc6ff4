#pragma once

#include "spectrum/digit_matrix.hpp"

namespace ratecheck {

// lower <= the eigenvalue <= upper, with upper - lower at most 3e-8 of it. Only a smallest eigenvalue that is
// lost in rounding may be enclosed more loosely.
struct EigenvalueBounds {
  Rational lower;
  Rational upper;
};

// The whole spectrum lies in [smallest.lower, largest.upper], and smallest.lower >= 0.
struct Spectrum {
  EigenvalueBounds smallest;
  EigenvalueBounds largest;
};

// Floating point finds the eigenvalues; enclosed Rayleigh quotients then prove the inner ends, and Cholesky
// factors with an exact residual the outer ones. A singular matrix takes Gershgorin's discs or exact
// elimination. It is an InputError, which names `file`, if the matrix is zero, is not shown to be positive
// semidefinite, or is too costly to factorise.
Spectrum enclose_spectrum(const SymmetricMatrix& matrix, const std::string& file);

// Near unit eigenvectors of the smallest and of the largest eigenvalue. They only steer. The first is empty
// unless smallest.lower > 0.
std::array<std::vector<double>, 2> extreme_eigenvectors(const SymmetricMatrix& matrix,
                                                        const Spectrum& spectrum);

// The largest eigenvalue of X^T X. The mean logistic loss on m rows has L = upper / (4 m).
EigenvalueBounds enclose_squared_norm(const DigitMatrix& x, const std::string& file);

}  // namespace ratecheck
