#include "model/condition.hpp"

// A kernel: its gradient is one to one and onto. Proofs use only that it is convex and differentiable.
const ratecheck::Condition ratecheck::kStrictlyConvex{
    .key = "strictly_convex",
    .single_valued = true,
    .interpolates_strictly = true,
    .why_unmet = [](const Regularity& proved, const Real&) -> std::string {
      return proved.limit(kStrictlyConvex) ? "" : "it is not shown to be differentiable and strictly convex";
    },
};
