#include "function/shapes/logistic_loss.hpp"

#include <fmt/core.h>

#include "function/shapes/logistic_newton.hpp"
#include "numerics/decimals.hpp"
#include "numerics/enclosure.hpp"
#include "spectrum/blocks.hpp"
#include "spectrum/iterations.hpp"

namespace ratecheck {
namespace {

constexpr long kBitsPerOptimum = 256;
constexpr std::size_t kMaxUnregularisedDimension = 2000;

// For a few examples: the largest eigenvalue of B B^T is at most its largest row sum.
Rational gram_row_sum(const SparseMatrix& examples) {
  std::vector<std::vector<const MatrixEntry*>> by_column(examples.columns);
  for (const MatrixEntry& entry : examples.entries) by_column[entry.column].push_back(&entry);
  std::vector gram(examples.rows, std::vector<Rational>(examples.rows));
  for (const auto& column : by_column) {
    for (const MatrixEntry* a : column) {
      for (const MatrixEntry* b : column) gram[a->row][b->row] += a->value * b->value;
    }
  }
  Rational largest;
  for (const std::vector<Rational>& row : gram) {
    Rational sum;
    for (const Rational& product : row) sum += abs(product);
    largest = std::max(largest, sum);
  }
  return largest;
}

// All but its value.
LogisticOptimum<Ball> probabilities_at(const LogisticLoss& loss, std::vector<Ball> point) {
  const std::vector<Ball> zeros(loss.count());
  LogisticOptimum<Ball> there{std::move(point), zeros, zeros, Ball(0)};
  loss.rows().multiply(there.point, there.wrong);
  for_blocks(loss.count(), loss.work(), [&](std::size_t first, std::size_t end) {
    const Ball one = 1;
    for (std::size_t j = first; j < end; ++j) {
      const Ball odds = exp(there.wrong[j]);
      there.wrong[j] = one / (one + odds);
      there.right[j] = odds * there.wrong[j];
    }
  });
  return there;
}

LogisticOptimum<Ball> optimum_at(const LogisticLoss& loss, std::vector<Ball> point) {
  LogisticOptimum<Ball> optimum = probabilities_at(loss, std::move(point));
  Ball likelihood = 1;
  for (const Ball& right : optimum.right) likelihood *= right;
  optimum.value = to_ball(loss.data().mu) * dot(optimum.point, optimum.point) / 2 -
                  to_ball(loss.share()) * log(likelihood);
  return optimum;
}

}  // namespace

// Newton steps from a floating-point minimiser, with enclosed gradients and that point's Hessian. Where the
// curvature is at least c, every point w has |w - w*| <= |grad F(w)| / c, however it was found.
class LogisticLoss::Newton {
 public:
  explicit Newton(const LogisticLoss& loss)
      : loss_(loss), guess_(approximate_minimiser(loss)), hessian_(loss, guess_) {
    const Precision precision(kBitsPerOptimum);
    point_ = convert_all<Ball>(guess_);
    gradient_ = gradient_at(point_);
    least_curvature_ = to_ball(loss.data().mu);
    if (loss.data().mu == 0) prove_local_curvature();
    if (!is_finite(norm<Ball>(gradient_))) refuse("the minimiser could not be found; rescale the features");
  }

  std::vector<Ball> enclose(long bits) {
    const Precision precision(bits + 64);
    gradient_ = gradient_at(point_);
    while (!is_zero(distance()) &&
           log2_bound(distance()) > log2_size(norm<Ball>(point_)) - static_cast<double>(bits)) {
      if (!improve()) break;
    }
    std::vector<Ball> enclosure = point_;
    const Ball error = distance();
    for (Ball& x : enclosure) x = widen(x, error);
    return enclosure;
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError({loss_.file(), 0, 0, ""}, cause);
  }

  Ball distance() const { return norm<Ball>(gradient_) / least_curvature_; }

  std::vector<Ball> gradient_at(const std::vector<Ball>& point) const {
    std::vector<Ball> gradient(point.size());
    loss_.columns().multiply(probabilities_at(loss_, point).wrong, gradient);
    const Ball share = to_ball(loss_.share());
    const Ball mu = to_ball(loss_.data().mu);
    for (std::size_t i = 0; i < point.size(); ++i) gradient[i] = mu * point[i] - share * gradient[i];
    return gradient;
  }

  bool is_within_reach(std::vector<Ball> point) const {
    for (std::size_t i = 0; i < point.size(); ++i) point[i] -= Ball(guess_[i]);
    return !reach_ || certainly(less(norm<Ball>(point), *reach_));
  }

  // One step, if it at least halves the gradient.
  bool improve() {
    const Ball size = midpoint(norm<Ball>(gradient_));
    if (contains_zero(size)) return false;
    std::vector<double> scaled;
    scaled.reserve(gradient_.size());
    for (const Ball& slope : gradient_) scaled.push_back(to_double(slope / size));
    const std::vector<double> step = hessian_.solve(scaled);
    std::vector<Ball> next = point_;
    for (std::size_t i = 0; i < next.size(); ++i) next[i] = midpoint(next[i] - size * Ball(step[i]));
    std::vector<Ball> gradient = gradient_at(next);
    if (!is_within_reach(next) || !certainly(less(norm<Ball>(gradient) * 2, size))) return false;
    point_ = std::move(next);
    gradient_ = std::move(gradient);
    return true;
  }

  // A rational matrix below the Hessian at the guess: each example's curvature is rounded down. F ignores a
  // feature that no example has, so that coordinate is left out of the proof by a unit diagonal entry, and
  // stays 0.
  SymmetricMatrix hessian_below() const {
    const std::size_t n = loss_.dimension();
    const LogisticOptimum<Ball> there = probabilities_at(loss_, point_);
    const Rational unit = power(Rational(2), -DigitMatrix::kWeightBits - 2);  // a curvature is at most 1/4
    const Ball units = to_ball(1 / unit);
    std::vector<std::int64_t> weights(loss_.count());
    for (std::size_t j = 0; j < weights.size(); ++j) {
      const Rational least =
          to_rational(there.wrong[j] * there.right[j] * units, Rounding::kDown).value_or(0);
      weights[j] = std::max(to_long(floor(least)).value_or(0), 0L);
    }
    SymmetricMatrix below = loss_.rows().gram(n * n, weights).value();
    for (MatrixEntry& entry : below.lower) entry.value *= unit * loss_.share();
    for (std::size_t i = 0; i < n; ++i) {
      if (loss_.columns().squared_length(i) == 0) below.lower.push_back({i, i, 1});
    }
    return below;
  }

  void refuse_if_separated() const {
    std::vector<Ball> margins(loss_.count());
    loss_.rows().multiply(point_, margins);
    if (std::ranges::all_of(margins, [](const Ball& margin) { return certainly(less(Ball(0), margin)); }))
      refuse(
          "a hyperplane separates the two labels, so with mu = 0 the loss has no minimiser; add --set "
          "mu=0.001, say");
  }

  // Each term's curvature changes by at most the factor exp(|b_j| t) over a distance t. So within
  // 1 / (2 max |b_j|) of the guess F keeps half its least curvature c, and has a minimiser if 2 |grad F| / c
  // is less than that.
  void prove_local_curvature() {
    refuse_if_separated();
    const std::string advice = "; add --set mu=0.001, say";
    if (loss_.dimension() > kMaxUnregularisedDimension)
      refuse(fmt::format("with mu = 0 a minimiser is enclosed only up to {} features{}",
                         kMaxUnregularisedDimension, advice));
    const std::string cause =
        "with mu = 0 no minimiser could be enclosed: there is none if a hyperplane separates some examples "
        "and "
        "holds the rest, and no single one if the features are linearly dependent" +
        advice;
    try {
      least_curvature_ = to_ball(enclose_spectrum(hessian_below(), loss_.file()).smallest.lower / 2);
    } catch (const InputError&) {
      refuse(cause);
    }
    reach_ = Ball(0.5) / loss_.curvature().longest_example;
    if (!certainly(less(distance() * 2, *reach_))) refuse(cause);
  }

  const LogisticLoss& loss_;
  std::vector<double> guess_;
  LogisticHessian hessian_;
  std::vector<Ball> point_;  // exact
  std::vector<Ball> gradient_;
  Ball least_curvature_;
  std::optional<Ball> reach_;  // of that curvature from the guess, unless it holds everywhere
};

LogisticLoss::LogisticLoss(LogisticData data, std::string file)
    : data_(std::move(data)),
      file_(std::move(file)),
      share_(data_.weight / data_.examples.rows()),
      columns_(data_.examples.transposed()) {}

const LogisticLoss::Curvature& LogisticLoss::curvature() const {
  const std::lock_guard lock(mutex_);
  if (curvature_) return *curvature_;
  const Precision precision(64);
  const EigenvalueBounds square = data_.balanced ? EigenvalueBounds{0, gram_row_sum(data_.examples.entries())}
                                                 : enclose_squared_norm(data_.examples, file_);
  // The Hessian is share * B^T D B with D at most 1/4, as it is at 0.
  Curvature bounds{{square.lower * share_ / 4, square.upper * share_ / 4}, {}, Ball(0)};
  const Ball factor = to_ball(bounds.greatest.upper * share_ / 4);
  for (std::size_t i = 0; i < dimension(); ++i)
    bounds.by_coordinate.push_back(sqrt_nonnegative(factor * to_ball(columns_.squared_length(i))));
  for (std::size_t j = 0; j < count(); ++j)
    bounds.longest_example =
        maximum(bounds.longest_example, sqrt_nonnegative(to_ball(rows().squared_length(j))));
  return curvature_.emplace(std::move(bounds));
}

const LogisticOptimum<Ball>& LogisticLoss::optimum() const {
  const std::lock_guard lock(mutex_);
  if (data_.balanced) {
    const std::vector<Ball> halves(count(), Ball(0.5));
    if (optima_.empty()) optima_.push_back({std::vector<Ball>(dimension()), halves, halves, Ball(0)});
    return optima_[0];
  }
  if (!newton_) newton_ = std::make_shared<Newton>(*this);
  // Always by the same stages, so that no result depends on which trial asked first.
  const auto stage = static_cast<std::size_t>((arithmetic.bits - 1) / kBitsPerOptimum);
  while (optima_.size() <= stage) {
    const long bits = (std::ssize(optima_) + 1) * kBitsPerOptimum;
    const Precision precision(bits + 32);
    optima_.push_back(optimum_at(*this, newton_->enclose(bits + 16)));
  }
  return optima_[stage];
}

LogisticOptimum<double> LogisticLoss::approximate_optimum() const {
  if (data_.balanced)
    return {std::vector(dimension(), 0.0), std::vector(count(), 0.5), std::vector(count(), 0.5), 0};
  const Precision precision(kBitsPerOptimum);
  const auto& [point, wrong, right, value] = optimum();
  return {convert_all<double>(point), convert_all<double>(wrong), convert_all<double>(right),
          to_double(value)};
}

std::array<std::vector<double>, 2> LogisticLoss::extreme_directions() const {
  const LogisticHessian hessian(*this, approximate_optimum().point);
  const VectorMap times = [&](In<double> v) { return hessian.times(v); };
  const VectorMap solve = [&](In<double> v) { return hessian.solve(v); };
  return {power_iteration(solve, times, dimension(), 10), power_iteration(times, times, dimension(), 100)};
}

}  // namespace ratecheck
