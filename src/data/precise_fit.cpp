#include "data/precise_fit.hpp"

#include "numerics/decimals.hpp"

namespace ratecheck {
namespace {

// The normal equations square the data's condition number, and dependent columns with rounded entries make
// that 10^35. So residuals are brought down to 2^-kResidualBits, with as many bits again to spare.
constexpr long kFitBits = 512, kResidualBits = 256;
// What is this far below the rest is what the iteration left of a zero.
constexpr long kNoiseBits = 160;
constexpr std::size_t kWorkOfAPreciseSolve = 20'000'000;
// The Hessian magnifies a preimage's rounding by up to its condition number.
constexpr int kOptimumDigits = 20, kFitPreimageDigits = 60;

Ball halved(const Ball& x, long times) { return x / to_ball(power(Rational(2), times)); }

void add_at_midpoints(std::vector<Ball>& u, const Ball& factor, const std::vector<Ball>& v) {
  for (std::size_t i = 0; i < u.size(); ++i) u[i] = midpoint(u[i] + factor * v[i]);
}

// Conjugate gradients on midpoints. From 0 they stay in the matrix's range.
std::optional<std::vector<Ball>> solve_precisely(const QuadraticForm& form, std::vector<Ball> residual,
                                                 std::size_t most_steps) {
  std::vector<Ball> solution(residual.size()), image(residual.size()), direction = residual;
  Ball size = midpoint(dot(residual, residual));
  const Ball end = halved(size, 2 * kResidualBits);
  for (std::size_t step = 0; step < most_steps && is_finite(size); ++step) {
    if (possibly(less_equal(size, end))) return solution;
    form.multiply<Ball>(direction, image);
    const Ball length = size / midpoint(dot(direction, image));
    if (!is_finite(length)) break;
    add_at_midpoints(solution, length, direction);
    add_at_midpoints(residual, -length, image);
    const Ball last_size = std::exchange(size, midpoint(dot(residual, residual)));
    const std::vector<Ball> last_direction = std::exchange(direction, residual);
    add_at_midpoints(direction, size / last_size, last_direction);
  }
  return std::nullopt;
}

Rational decimal_or_zero(const Ball& x, const Ball& noise, int digits) {
  if (possibly(less_equal(abs(x), noise))) return 0;
  return round_to_digits(to_rational(x, Rounding::kNearest).value_or(0), digits);
}

std::vector<Rational> decimals_or_zeros(const std::vector<Ball>& v, const Ball& noise, int digits) {
  std::vector<Rational> decimals(v.size());
  std::ranges::transform(v, decimals.begin(),
                         [&](const Ball& x) { return decimal_or_zero(x, noise, digits); });
  return decimals;
}

}  // namespace

std::optional<LeastSquaresFit> precise_fit(const QuadraticForm& hessian, const DigitMatrix& rows,
                                           const std::vector<Rational>& targets, const Rational& ridge) {
  constexpr std::size_t kWorkPerVariable = 20;  // of the sums of vectors in a step
  const std::size_t steps = kWorkOfAPreciseSolve / (hessian.work() + kWorkPerVariable * rows.columns());
  if (steps < std::min(rows.rows(), rows.columns())) return std::nullopt;
  const Precision precision(kFitBits);
  const std::vector<Ball> wanted = convert_all<Ball>(targets);
  const Ball count(rows.rows());
  std::vector<Ball> pull(rows.columns());
  rows.transposed().multiply(wanted, pull);
  for (Ball& x : pull) x = contains_zero(x) ? Ball(0) : midpoint(x / count);
  const auto point = solve_precisely(hessian, std::move(pull), steps);
  if (!point) return std::nullopt;

  std::vector<Ball> errors(rows.rows());
  rows.multiply(*point, errors);
  add_at_midpoints(errors, -1, wanted);
  const Ball value = (dot(errors, errors) / count + to_ball(ridge) * dot(*point, *point)) / 2;
  LeastSquaresFit fit{
      {decimals_or_zeros(*point, halved(norm<Ball>(*point), kNoiseBits), kOptimumDigits),
       decimal_or_zero(value, halved(dot(wanted, wanted) / count, 2 * kNoiseBits), kOptimumDigits)}};
  if (!hessian.may_be_singular()) return fit;
  const auto preimage = solve_precisely(hessian, *point, steps);
  if (!preimage) return std::nullopt;
  fit.preimage =
      decimals_or_zeros(*preimage, halved(norm<Ball>(*preimage), kResidualBits), kFitPreimageDigits);
  return fit;
}

}  // namespace ratecheck
