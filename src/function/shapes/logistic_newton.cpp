#include "function/shapes/logistic_newton.hpp"

#include "spectrum/iterations.hpp"

namespace ratecheck {
namespace {

std::vector<double> margins_at(const LogisticLoss& loss, In<double> point) {
  std::vector<double> margins(loss.count());
  loss.rows().multiply(point, margins);
  return margins;
}

double loss_at(const LogisticLoss& loss, In<double> point) {
  double sum = 0;
  for (const double margin : margins_at(loss, point))
    sum += std::max(-margin, 0.0) + std::log1p(std::exp(-std::abs(margin)));
  return to_double(loss.share()) * sum + to_double(loss.data().mu) * dot(point, point) / 2;
}

// Forming the Hessian takes m n^2 dense operations, which are some ten times as fast as the sparse ones of
// the hundred or so products that it saves.
bool is_worth_forming(const LogisticLoss& loss) {
  constexpr std::size_t kDenseOperationsPerEntry = 2000;
  const std::size_t square = loss.dimension() * loss.dimension();
  return square < loss.rows().size() &&
         loss.count() * square <= kDenseOperationsPerEntry * loss.rows().size();
}

}  // namespace

LogisticHessian::LogisticHessian(const LogisticLoss& loss, In<double> point)
    : loss_(loss),
      mu_(to_double(loss.data().mu)),
      weights_(margins_at(loss, point)),
      diagonal_(point.size()) {
  const double share = to_double(loss.share());
  for (double& weight : weights_) weight = share / (2 + 2 * std::cosh(weight));
  if (is_worth_forming(loss)) entries_ = loss.rows().approximate_gram(weights_);
  loss.columns().multiply_squares(weights_, diagonal_);
  for (double& entry : diagonal_) entry = entry + mu_ > 0 ? entry + mu_ : 1;
}

std::vector<double> LogisticHessian::times(In<double> v) const {
  const std::size_t n = v.size();
  std::vector<double> image(n);
  if (entries_.empty()) {
    std::vector<double> terms = margins_at(loss_, v);
    for (std::size_t j = 0; j < terms.size(); ++j) terms[j] *= weights_[j];
    loss_.columns().multiply(terms, image);
  } else {
    for (std::size_t i = 0; i < n; ++i) image[i] = dot(In<double>(entries_).subspan(i * n, n), v);
  }
  return plus_multiple(std::move(image), mu_, v);
}

std::vector<double> LogisticHessian::solve(In<double> right_side) const {
  return conjugate_gradients([this](In<double> v) { return times(v); }, diagonal_, right_side,
                             std::min<std::size_t>(10 * right_side.size() + 10, 3000));
}

std::vector<double> approximate_minimiser(const LogisticLoss& loss) {
  const double mu = to_double(loss.data().mu);
  const double share = to_double(loss.share());
  std::vector<double> point(loss.dimension());
  for (int round = 0, polished = 0; round < 200 && polished < 2; ++round) {
    std::vector<double> terms = margins_at(loss, point);
    if (mu == 0 && std::ranges::min(terms) > 1e-3) break;
    for (double& term : terms) term = share / (1 + std::exp(term));
    std::vector<double> descent(point.size());
    loss.columns().multiply(terms, descent);
    descent = plus_multiple(std::move(descent), -mu, point);
    const std::vector<double> step = LogisticHessian(loss, point).solve(descent);
    const double value = loss_at(loss, point);
    const double gain = dot(descent, step);
    if (!std::isfinite(gain)) break;
    // So near the end, rounding hides the decrease, and full steps are safe.
    const bool near_end = gain <= 1e-12 * value;
    polished += near_end ? 1 : 0;
    double length = 1;
    while (!near_end && length > 1e-12 &&
           !(loss_at(loss, plus_multiple(point, length, step)) <= value - length * gain / 100)) {
      length /= 2;
    }
    if (length <= 1e-12) break;
    point = plus_multiple(std::move(point), length, step);
  }
  return point;
}

}  // namespace ratecheck
