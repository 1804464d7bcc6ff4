#pragma once

#include "data/user_function.hpp"

namespace ratecheck {

// f(x) = (x - x*)^T (A + ridge I) (x - x*) / 2 + f*. Throws InputError unless that is proved to be convex.
UserFunction matrix_function(SymmetricMatrix matrix, const std::string& file, const Rational& ridge = 0);

// f(x) = |A x - b|^2 / 2 + ridge |x|^2 / 2, for any b. With targets, b is those and the first term is a mean.
UserFunction least_squares_function(SparseMatrix rows, const std::vector<Rational>& targets,
                                    const std::string& file, const Rational& ridge = 0);

}  // namespace ratecheck
