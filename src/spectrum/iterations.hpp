#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

// Iterations in double on a positive semidefinite matrix that is known by its products. They only steer.

namespace ratecheck {

using VectorMap = std::function<std::vector<double>(std::span<const double>)>;

std::vector<double> plus_multiple(std::vector<double> u, double factor, std::span<const double> v);

// Conjugate gradients, scaled by a positive diagonal. With a diagonal of ones the result is near the shortest
// solution, where there are many.
std::vector<double> conjugate_gradients(const VectorMap& times, std::span<const double> diagonal,
                                        std::span<const double> right_side, std::size_t most_steps);

// The unit vector that repeating the map leads to, from a start in the range of `times`.
std::vector<double> power_iteration(const VectorMap& map, const VectorMap& times, std::size_t dimension,
                                    int steps);

}  // namespace ratecheck
