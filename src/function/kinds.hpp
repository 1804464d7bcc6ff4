#pragma once

#include "function/family.hpp"

namespace ratecheck {

// Each is defined in the file of its name under shapes/ or penalties/, and listed in kinds.cpp.
ShapeKind quadratic_kind();
ShapeKind separable_kind();
ShapeKind ridge_sum_kind();
ShapeKind max_affine_kind();
ShapeKind chain_kind();
ShapeKind max_coordinate_kind();
ShapeKind matrix_kind();
ShapeKind least_squares_kind();
ShapeKind logistic_kind();
ShapeKind interpolant_kind();
ShapeKind nonconvex_chain_kind();
ShapeKind polar_kind();
ShapeKind exact_chain_kind();
ShapeKind chebyshev_chain_kind();
ShapeKind floored_max_kind();
// These are under parts/.
ShapeKind rotations_kind();
ShapeKind skewed_kind();
ShapeKind projections_kind();
ShapeKind linear_map_kind();
ShapeKind kernel_kind();
ShapeKind table_kind();
ShapeKind system_kind();

PenaltyKind piecewise_linear_kind();
PenaltyKind half_space_kind();
PenaltyKind ball_kind();
PenaltyKind group_norm_kind();
PenaltyKind hull_kind();
PenaltyKind polytope_kind();
PenaltyKind hyperplane_kind();

}  // namespace ratecheck
