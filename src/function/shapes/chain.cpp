// Tridiagonal quadratics f(x) = x^T H x / 2 - b x_1 + constant, started at 0. A gradient at a point of
// the first k coordinates lies in the first k + 1, so a span method learns one coordinate a step.
// H = a T + mu I with a = (L - mu)/4 and T = tridiag(-1, 2, -1), apart from T's two corners.
// Gershgorin's discs put T's spectrum in [0, 4].

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "numerics/in_place.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Chain {
  std::size_t dimension;
  S smoothness;        // L
  S strong_convexity;  // mu; if positive, T_nn = 2 - q and x*_i = q^i
  bool loose;          // T_11 = 1 + 1/n and T_nn = 1, with b = a/n, so that x* = (1, ..., 1) and f* = 0
  S radius;            // if positive, f is rescaled to s^2 f(x/s) so that |x*| is this
};

template <class T>
class ChainOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit ChainOracle(const Chain<S>& data)
      : n_(data.dimension),
        link_(convert<T>(S((data.smoothness - data.strong_convexity) / 4))),
        loose_(data.loose) {
    const T mu = convert<T>(data.strong_convexity);
    diagonal_.assign(n_, T(2) * link_ + mu);
    pull_ = loose_ ? T(link_ / T(static_cast<int>(n_))) : link_;
    if (loose_) {
      diagonal_.front() += pull_ - link_;
      diagonal_.back() -= link_;
    } else if (!is_zero(mu)) {
      const T root = sqrt(convert<T>(S(data.smoothness / data.strong_convexity)));
      diagonal_.back() -= link_ * (root - T(1)) / (root + T(1));
    }
    // With L = mu the chain falls apart; the pull then comes from the diagonal, so that x* is not 0.
    const T radius = convert<T>(data.radius);
    if (is_zero(link_) && !is_zero(radius)) pull_ = mu;
    factorise();
    if (!is_zero(radius)) {
      pull_ *= radius / norm(In<T>(minimiser_));
      factorise();
    }
    error_.resize(n_);
    image_.resize(n_);
  }

  T gap(In<T> u) override {
    for (std::size_t i = 0; i < n_; ++i) set_difference(error_[i], u[i], minimiser_[i]);
    hessian(error_, image_);
    return dot(In<T>(error_), In<T>(image_)) / T(2);
  }

  void gradient(In<T> u, Out<T> out) override {
    hessian(u, out);
    out[0] -= pull_;
  }

  bool is_quadratic() const override { return true; }
  std::size_t distinct_eigenvalues() override { return is_zero(link_) ? 1 : n_; }
  void minimiser(Out<T> out) override { std::ranges::copy(minimiser_, out.begin()); }
  T minimum() override { return loose_ ? T(0) : T(-least(Least::kGap, 0)); }

  void hessian(In<T> v, Out<T> out) override {
    const T off_diagonal = -link_;
    for (std::size_t i = 0; i < n_; ++i) {
      set_product(out[i], diagonal_[i], v[i]);
      if (i > 0) set_sum_scaled(out[i], out[i], off_diagonal, v[i - 1]);
      if (i + 1 < n_) set_sum_scaled(out[i], out[i], off_diagonal, v[i + 1]);
    }
  }

  T least(Least quantity, std::size_t k) override {
    if (k >= n_ || (k > 0 && is_zero(link_))) return T(0);
    if (quantity == Least::kDistance) return norm(In<T>(minimiser_).subspan(k));
    if (quantity == Least::kGap) return remaining_gap_[k];
    // The least residual is orthogonal to H's first k columns, which fixes its direction p.
    T entry(1);
    T square(1);
    for (std::size_t j = 0; j < k; ++j) {
      entry *= pivots_[j] / link_;
      square += entry * entry;
    }
    return pull_ / sqrt(square);
  }

 private:
  // H = L D L^T. Minimising over the first k coordinates stops the elimination after k pivots, so the
  // gap that remains is a sum of positive terms.
  void factorise() {
    pivots_ = diagonal_;
    minimiser_.assign(n_, pull_);
    remaining_gap_.assign(n_ + 1, T(0));
    for (std::size_t j = 1; j < n_; ++j) {
      const T factor = link_ / pivots_[j - 1];
      pivots_[j] -= link_ * factor;
      minimiser_[j] = minimiser_[j - 1] * factor;
    }
    for (std::size_t j = n_; j-- > 0;) {
      remaining_gap_[j] = remaining_gap_[j + 1] + minimiser_[j] * minimiser_[j] / (T(2) * pivots_[j]);
      if (j + 1 < n_) minimiser_[j] += link_ * minimiser_[j + 1];
      minimiser_[j] /= pivots_[j];
    }
  }

  std::size_t n_;
  T link_;  // a
  T pull_;  // b
  bool loose_;
  std::vector<T> diagonal_, pivots_, minimiser_, remaining_gap_, error_, image_;
};

class ChainShape final : public WithOracles<Shape, Chain<Rational>, ChainOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.dimension; }
  bool is_centred() const override { return false; }

  Regularity regularity() const override {
    if (data_.strong_convexity < 0 || data_.smoothness < data_.strong_convexity || data_.smoothness == 0 ||
        data_.radius < 0 || (data_.loose && data_.strong_convexity != 0)) {
      throw InputError("chain: needs 0 <= mu <= L, L > 0, radius >= 0, and mu = 0 if it is loose");
    }
    Regularity result;
    result.lower_curvature = data_.strong_convexity;
    result.upper_curvature = data_.smoothness;
    result.quadratic = true;
    if (data_.radius != 0) result.radius = data_.radius;
    return result;
  }

  std::shared_ptr<const Evaluable> unrounded(const HardConstants& exact) const override {
    return std::make_shared<const WithOracles<Evaluable, Chain<Real>, ChainOracle>>(
        Chain<Real>{data_.dimension, exact.smoothness, exact.strong_convexity, data_.loose,
                    data_.radius == 0 ? Real(0) : exact.radius});
  }

  Record record() const override {
    Record record{"chain", {}};
    record.add("n", Rational(data_.dimension)).add("L", data_.smoothness).add("mu", data_.strong_convexity);
    if (data_.loose) record.add("loose", Rational(1));
    if (data_.radius != 0) record.add("radius", data_.radius);
    return record;
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> lines = {"phi(z) = L/8 (z^T A z - 2 z_1), A = tridiag(-1, 2, -1)"};
    if (data_.loose) lines = {"phi(z) = L/8 ((z_1 - 1)^2 / n + sum of (z_i - z_(i+1))^2)"};
    if (data_.strong_convexity != 0) {
      lines = {
          "phi(z) = (L - mu)/8 (z^T A z - 2 z_1) + mu |z|^2/2, mu = " + to_string(data_.strong_convexity),
          "A = tridiag(-1, 2, -1) but for A_nn = 2 - q, q = (sqrt(L/mu) - 1) / (sqrt(L/mu) + 1)"};
    }
    lines.push_back(fmt::format("L = {}, n = {}", to_string(data_.smoothness), data_.dimension));
    if (data_.radius != 0)
      lines.push_back("rescaled to s^2 phi(z/s), so that its minimiser has length " +
                      to_string(data_.radius));
    return lines;
  }
};

template <class S>
ShapeFrom<S> requested_chain(const Request<S>& request, bool loose) {
  return build<ChainShape>(Chain<S>{request.dimension, request.upper_curvature.value_or(S(1)),
                                    loose ? S(0) : request.convex_floor(), loose,
                                    request.radius_is_pinned ? request.radius : S(0)});
}

}  // namespace

ShapeKind chain_kind() {
  const auto read = [](const Record& record) -> std::shared_ptr<const Shape> {
    return build<ChainShape>(Chain<Rational>{record.count("n", kMaxShapeDimension), record.number("L"),
                                             record.number("mu"), record.number_or("loose", 0) != 0,
                                             record.number_or("radius", 0)});
  };
  constexpr unsigned kTraits = Family::kConvex | Family::kUncentred | Family::kHard;
  return {
      "chain",
      read,
      {Family("nesterov-chain", kTraits,
              [](Genes&, auto& request) { return requested_chain(request, false); }),
       Family("loose-chain", kTraits, [](Genes&, auto& request) { return requested_chain(request, true); })}};
}

}  // namespace ratecheck
