// Logistic regression, evaluated from its minimiser so that small gaps keep their digits. With u = w - w*,
// d_j = -<b_j, u>, e_j = exp(d_j) - 1, and p_j, q_j the probabilities of the wrong and the right label at w*,
//   F(w) - F* = share * sum of (log(1 + p_j e_j) - p_j d_j) + mu |u|^2 / 2,
//   grad F(w) = mu u - share * sum of b_j p_j q_j e_j / (1 + p_j e_j).

#include "function/shapes/logistic.hpp"

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "function/shapes/exact_rows.hpp"
#include "numerics/enclosure.hpp"
#include "numerics/special.hpp"

namespace ratecheck {
namespace {

using SharedLoss = std::shared_ptr<const LogisticLoss>;

constexpr std::size_t kMaxBalancedExamples = 64;

template <class T>
class LogisticOracle;

template <>
class LogisticOracle<double> final : public Oracle<double> {
 public:
  explicit LogisticOracle(SharedLoss loss)
      : loss_(std::move(loss)),
        best_(loss_->approximate_optimum()),
        mu_(to_double(loss_->data().mu)),
        share_(to_double(loss_->share())),
        offset_(loss_->dimension()),
        terms_(loss_->count()) {}

  double gap(In<double> w) override {
    move_to(w);
    double sum = 0;
    for (std::size_t j = 0; j < terms_.size(); ++j) {
      const double d = -terms_[j];
      const double p = best_.wrong[j];
      const double q = best_.right[j];
      sum += std::abs(d) < 1e-4 ? p * q * d * d / 2 * (1 + (q - p) * d / 3)
             : d > kOverflow    ? std::log(p) + q * d
                                : std::log1p(p * std::expm1(d)) - p * d;
    }
    return share_ * sum + mu_ * dot(offset_, offset_) / 2;
  }

  void gradient(In<double> w, Out<double> out) override {
    move_to(w);
    for (std::size_t j = 0; j < terms_.size(); ++j) {
      const double change = best_.wrong[j] * std::expm1(std::min(-terms_[j], kOverflow));
      terms_[j] = best_.right[j] * change / (1 + change);
    }
    loss_->columns().multiply(terms_, out);
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = mu_ * offset_[i] - share_ * out[i];
  }

  void minimiser(Out<double> out) override { std::ranges::copy(best_.point, out.begin()); }
  double minimum() override { return best_.value; }

 private:
  static constexpr double kOverflow = 600;

  void move_to(In<double> w) {
    for (std::size_t i = 0; i < w.size(); ++i) offset_[i] = w[i] - best_.point[i];
    loss_->rows().multiply(offset_, terms_);
  }

  SharedLoss loss_;
  LogisticOptimum<double> best_;
  double mu_;
  double share_;
  std::vector<double> offset_;
  std::vector<double> terms_;
};

// Evaluates at the centre of its argument and widens by the curvature. On dense data, two interval
// products in a row would lose twice as many digits with each step.
template <>
class LogisticOracle<Ball> final : public Oracle<Ball> {
 public:
  explicit LogisticOracle(SharedLoss loss)
      : loss_(std::move(loss)),
        best_(loss_->optimum()),
        curvature_(loss_->curvature()),
        mu_(to_ball(loss_->data().mu)),
        share_(to_ball(loss_->share())),
        greatest_(to_ball(curvature_.greatest.upper)),
        offset_(loss_->dimension()),
        centre_(loss_->dimension()),
        radii_(loss_->dimension()),
        margins_(loss_->count()),
        changes_(loss_->count()),
        slopes_(loss_->count()) {}

  Ball gap(In<Ball> w) override {
    if (!move_to(w)) return indeterminate_ball();
    const Precision precision(bits_);
    // One logarithm serves many terms: growth is the product of their 1 + p e, less 1. It occurs once in
    // its update, or its radius would grow with each term even where the product shrinks.
    const Ball one = 1;
    Ball sum = dot(best_.wrong, margins_);
    Ball growth = 0;
    for (const Ball& change : changes_) {
      growth = growth * (one + change) + change;
      if (to_double(growth) < -0.999) sum += log1p(std::exchange(growth, Ball(0)));
    }
    const Ball at_centre = share_ * (sum + log1p(growth));
    return widen(at_centre, greatest_ * (length_ + spread_) * spread_) + mu_ * dot(offset_, offset_) / 2;
  }

  void gradient(In<Ball> w, Out<Ball> out) override {
    if (!move_to(w)) return static_cast<void>(std::ranges::fill(out, indeterminate_ball()));
    const Precision precision(bits_);
    const Ball one = 1;
    for (std::size_t j = 0; j < slopes_.size(); ++j)
      slopes_[j] = best_.right[j] * changes_[j] / (one + changes_[j]);
    loss_->columns().multiply(slopes_, out);
    for (std::size_t i = 0; i < out.size(); ++i)
      out[i] = mu_ * offset_[i] - widen(share_ * out[i], curvature_.by_coordinate[i] * spread_);
  }

  void minimiser(Out<Ball> out) override { std::ranges::copy(best_.point, out.begin()); }
  Ball minimum() override { return best_.value; }

 private:
  // False for a point that is not finite. The value and the gradient at one point share this work.
  bool move_to(In<Ball> w) {
    if (!all_finite(w)) return false;
    bool same = bits_ != 0;
    for (std::size_t i = 0; i < w.size(); ++i) {
      Ball difference = w[i] - best_.point[i];
      same = same && arb_equal(arb(difference), arb(offset_[i])) != 0;
      arb_get_mid_arb(arb(centre_[i]), arb(difference));
      arb_get_rad_arb(arb(radii_[i]), arb(difference));
      offset_[i] = std::move(difference);
    }
    if (same) return true;
    choose_precision();
    const Precision precision(bits_);
    loss_->rows().multiply(centre_, margins_);
    for (std::size_t j = 0; j < margins_.size(); ++j) changes_[j] = best_.wrong[j] * expm1(-margins_[j]);
    return true;
  }

  // Digits far below the argument's radius are not worth computing.
  void choose_precision() {
    const auto working = static_cast<double>(arithmetic.bits);
    const Precision precision(64);
    spread_ = norm<Ball>(radii_);
    length_ = norm<Ball>(centre_);
    const double known =
        std::max(log2_size(length_), -log2_size(curvature_.longest_example)) - log2_bound(spread_);
    bits_ = std::lround(known + 48 < working ? std::max(known + 48, 64.0) : working);
  }

  SharedLoss loss_;
  const LogisticOptimum<Ball>& best_;
  const LogisticLoss::Curvature& curvature_;
  Ball mu_, share_, greatest_;
  std::vector<Ball> offset_, centre_, radii_, margins_, changes_, slopes_;
  Ball spread_, length_;  // of radii_ and of centre_
  long bits_ = 0;
};

// No value here is rational, apart from the zeros at a known minimiser.
template <>
class LogisticOracle<Real> final : public Oracle<Real> {
 public:
  explicit LogisticOracle(SharedLoss loss) : enclosed_(std::move(loss)) {}

  Real gap(In<Real> w) override {
    return has_value(w) ? as_real(enclosed_.gap(balls(w))) : Real::undefined();
  }

  void gradient(In<Real> w, Out<Real> out) override {
    std::vector<Ball> result(w.size());
    enclosed_.gradient(balls(w), result);
    std::ranges::transform(result, out.begin(), as_real);
    if (!has_value(w)) std::ranges::fill(out, Real::undefined());
  }

  void minimiser(Out<Real> out) override {
    std::vector<Ball> result(out.size());
    enclosed_.minimiser(result);
    std::ranges::transform(result, out.begin(), as_real);
  }
  Real minimum() override { return as_real(enclosed_.minimum()); }

 private:
  static bool has_value(In<Real> w) { return std::ranges::none_of(w, &Real::is_undefined); }
  static std::vector<Ball> balls(In<Real> w) {
    return convert_all<Ball>(std::vector<Real>(w.begin(), w.end()));
  }
  static Real as_real(const Ball& x) { return is_zero(x) ? Real(0) : Real(x); }

  LogisticOracle<Ball> enclosed_;
};

class LogisticShape final : public WithOracles<Shape, SharedLoss, LogisticOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_->dimension(); }
  std::size_t data_size() const override { return data_->rows().size(); }
  bool is_centred() const override { return data_->data().balanced; }

  Regularity regularity() const override {
    const LogisticData& loss = data_->data();
    if (loss.balanced) {
      std::vector<Rational> sum(dimension());
      for (const MatrixEntry& entry : loss.examples.entries().entries) sum[entry.column] += entry.value;
      if (inner(sum, sum) != 0) throw InputError("logistic: balanced examples must add up to zero");
    }
    data_->optimum();  // It throws unless there is a minimiser.
    Regularity result;
    result.lower_curvature = loss.mu;
    result.upper_curvature = loss.mu + data_->curvature().greatest.upper;
    return result;
  }

  Record record() const override {
    const LogisticData& loss = data_->data();
    Record record{"logistic", {}};
    record.add("n", Rational(dimension())).add("examples", Rational(data_->count()));
    record.add("mu", loss.mu).add("weight", loss.weight);
    if (loss.balanced) record.add("balanced", Rational(1));
    add_entries(record, loss.examples.entries());
    return record;
  }

  std::vector<std::string> formula() const override {
    const LogisticData& loss = data_->data();
    std::vector<std::string> lines = row_lines(loss.examples, "b");
    lines.insert(
        lines.begin(),
        fmt::format("phi(z) = {}mean of {}{}", loss.weight == 1 ? "" : to_string(loss.weight) + " * ",
                    loss.balanced ? "log((1 + exp(-<b_i, z>))/2)" : "log(1 + exp(-<b_i, z>))",
                    loss.mu == 0 ? "" : fmt::format(" + {} |z|^2/2", to_string(loss.mu))));
    return lines;
  }
};

std::shared_ptr<const Shape> read_logistic(const Record& record) {
  SparseMatrix examples{
      record.count("examples", kMaxSavedExamples), record.count("n", kMaxShapeDimension), {}};
  examples.entries = read_entries(record, examples.rows, examples.columns);
  LogisticData data{DigitMatrix(examples), record.number("mu"), record.number("weight"),
                    record.number_or("balanced", 0) != 0};
  record.require(data.mu >= 0 && data.weight >= 0, "'mu' and 'weight' cannot be negative");
  record.require(!data.balanced || examples.rows <= kMaxBalancedExamples, "too many examples for 'balanced'");
  return logistic_regression(std::make_shared<const LogisticLoss>(std::move(data), "logistic"));
}

// A few examples with whole coordinates, the last of which balances the others.
std::vector<std::vector<double>> balanced_examples(Genes& genes, std::size_t dimension) {
  const auto count = static_cast<std::size_t>(genes.whole(whole_slot::kShape).integer(2, 4));
  std::vector examples(count, std::vector<double>(dimension));
  for (std::size_t j = 0; j + 1 < count; ++j) {
    for (std::size_t i = 0; i < dimension; ++i)
      examples[j][i] = std::round(4 * genes.coordinate(i, row_slot::kShape + j).signed_unit<double>());
    if (inner(examples[j], examples[j]) == 0) examples[j][j % dimension] = 1;
    for (std::size_t i = 0; i < dimension; ++i) examples.back()[i] -= examples[j][i];
  }
  return examples;
}

template <class S>
ShapeFrom<S> random_logistic(Genes& genes, const Request<S>& request) {
  const auto examples = balanced_examples(genes, request.dimension);
  // Margins at the start range from the nearly quadratic to the nearly linear part of the loss.
  const double wanted = genes.whole(whole_slot::kShape + 1).spread<double>(-1, 2) / to_double(request.radius);
  const Rational scale(decimal<S>(std::clamp(wanted, 1e-100, 1e100), 2));
  // In double a constant may have overflowed; such a candidate only steers.
  const auto exact = [](const S& x) {
    return kRigorous<S> || std::isfinite(to_double(x)) ? Rational(x) : Rational(1);
  };
  double gram = 0;  // a small whole number, so exact
  SparseMatrix scaled{examples.size(), request.dimension, {}};
  for (std::size_t j = 0; j < examples.size(); ++j) {
    double row = 0;
    for (const std::vector<double>& other : examples) row += std::abs(inner(examples[j], other));
    gram = std::max(gram, row);
    for (std::size_t i = 0; i < request.dimension; ++i) {
      if (examples[j][i] != 0) scaled.entries.push_back({j, i, scale * std::lround(examples[j][i])});
    }
  }
  LogisticData data{DigitMatrix(scaled), exact(request.convex_floor()), 0, true};
  data.weight =
      (exact(*request.upper_curvature) - data.mu) * 4 * examples.size() / (scale * scale * std::lround(gram));
  auto shape = logistic_regression(std::make_shared<const LogisticLoss>(std::move(data), "logistic"));
  if constexpr (kRigorous<S>) {
    return shape;
  } else {
    return shape->oracle(Of<double>());
  }
}

}  // namespace

std::shared_ptr<const Shape> logistic_regression(SharedLoss loss) {
  return std::make_shared<const LogisticShape>(std::move(loss));
}

ShapeKind logistic_kind() {
  const auto make = [](Genes& genes, auto& request) { return random_logistic(genes, request); };
  return {"logistic", read_logistic, {Family("logistic", Family::kConvex, make)}};
}

}  // namespace ratecheck
