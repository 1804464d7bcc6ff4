#include "spectrum/iterations.hpp"

#include <utility>

#include "number/scalar.hpp"

namespace ratecheck {

std::vector<double> plus_multiple(std::vector<double> u, double factor, std::span<const double> v) {
  for (std::size_t i = 0; i < u.size(); ++i) u[i] += factor * v[i];
  return u;
}

std::vector<double> conjugate_gradients(const VectorMap& times, std::span<const double> diagonal,
                                        std::span<const double> right_side, std::size_t most_steps) {
  // Squared residuals, relative to the first. Below kNearEnd, rounding can send a singular system off along
  // a flat direction, so from there on the best iterate is kept.
  constexpr double kEnd = 1e-27, kNearEnd = 1e-12;
  const std::size_t n = right_side.size();
  std::vector<double> solution(n), direction(n), scaled(n), best;
  std::vector<double> residual(right_side.begin(), right_side.end());
  double first_size = 0;
  double last_size = HUGE_VAL;
  double best_size = HUGE_VAL;
  for (std::size_t step = 0; step < most_steps; ++step) {
    for (std::size_t i = 0; i < n; ++i) scaled[i] = residual[i] / diagonal[i];
    const double size = dot(residual, scaled);
    if (step == 0) first_size = size;
    if (size < std::min(best_size, kNearEnd * first_size)) {
      best = solution;
      best_size = size;
    }
    if (!(size > kEnd * first_size)) break;
    direction = plus_multiple(scaled, size / std::exchange(last_size, size), direction);
    const std::vector<double> image = times(direction);
    const double length = size / dot(direction, image);
    if (!(length > 0 && std::isfinite(length))) break;
    solution = plus_multiple(std::move(solution), length, direction);
    residual = plus_multiple(std::move(residual), -length, image);
  }
  return best.empty() ? solution : best;
}

std::vector<double> power_iteration(const VectorMap& map, const VectorMap& times, std::size_t dimension,
                                    int steps) {
  std::vector<double> seed(dimension);
  for (std::size_t i = 0; i < dimension; ++i) seed[i] = std::cos(static_cast<double>(i * i));
  std::vector<double> v = times(seed);
  for (int step = 0; step < steps; ++step) {
    v = map(v);
    const double length = norm<double>(v);
    if (!(length > 0 && std::isfinite(length))) return seed;
    for (double& x : v) x /= length;
  }
  return v;
}

}  // namespace ratecheck
