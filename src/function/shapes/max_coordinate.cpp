// f(x) = c max_i x_i + m |x|^2 / 2, started at 0. The oracle resists: it takes the first largest
// coordinate, so a span method learns one coordinate a step, and f >= 0 while one is still zero.

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "function/shapes/max_affine.hpp"
#include "numerics/in_place.hpp"

namespace ratecheck {
namespace {

// With mu > 0: c = G/2 and m = mu, G-Lipschitz within G/(2 mu) of 0.
// Otherwise, with s = sqrt(n): c = G s/(1 + s) and m = G/((1 + s) R), G-Lipschitz within R of 0.
template <class S>
struct Resisting {
  std::size_t dimension;
  S lipschitz;
  S strong_convexity;
  S radius;
};

template <class T>
class ResistingOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit ResistingOracle(const Resisting<S>& data) : n_(data.dimension), count_(static_cast<int>(n_)) {
    const T lipschitz = convert<T>(data.lipschitz);
    const T root = sqrt(count_);
    const bool strong = !is_zero(convert<T>(data.strong_convexity));
    slope_ = strong ? T(lipschitz / T(2)) : T(lipschitz * root / (T(1) + root));
    curvature_ =
        strong ? convert<T>(data.strong_convexity) : T(lipschitz / ((T(1) + root) * convert<T>(data.radius)));
    depth_ = slope_ / (curvature_ * count_);
    reach_ = strong ? T(slope_ / curvature_) : convert<T>(data.radius);
  }

  T gap(In<T> u) override {
    T largest = u[0];
    for (const T& x : u.subspan(1)) largest = maximum(largest, x);
    return slope_ * largest + curvature_ * dot(u, u) / T(2) - minimum();
  }

  void gradient(In<T> u, Out<T> out) override {
    for (std::size_t i = 0; i < n_; ++i) set_product(out[i], curvature_, u[i]);
    const std::vector<std::size_t> candidates = first_largest(u);
    for (const std::size_t i : candidates) out[i] += candidates.size() == 1 ? slope_ : hull(slope_, T(0));
  }

  void minimiser(Out<T> out) override { std::ranges::fill(out, T(-depth_)); }
  T minimum() override { return -slope_ * depth_ / T(2); }
  std::optional<T> reach() override { return reach_; }

  T least(Least quantity, std::size_t k) override {
    if (quantity == Least::kGradient) return k < n_ ? slope_ : T(slope_ * sqrt(T(T(1) - T(1) / count_)));
    if (k >= n_) return T(0);
    return quantity == Least::kGap ? T(-minimum()) : T(depth_ * sqrt(T(static_cast<int>(n_ - k))));
  }

 private:
  std::size_t n_;
  T count_;
  T slope_;      // c
  T curvature_;  // m
  T depth_;      // -x*_i
  T reach_;
};

class MaxCoordinate final : public WithOracles<Shape, Resisting<Rational>, ResistingOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.dimension; }
  bool is_centred() const override { return false; }

  Regularity regularity() const override {
    if (data_.lipschitz <= 0 || data_.strong_convexity < 0 || data_.radius <= 0) {
      throw InputError("max-coordinate: needs G > 0, mu >= 0 and R > 0");
    }
    Regularity result;
    result.lower_curvature = data_.strong_convexity;
    result.lipschitz = data_.lipschitz;
    result.reach =
        data_.strong_convexity != 0 ? Rational(data_.lipschitz / (2 * data_.strong_convexity)) : data_.radius;
    if (data_.strong_convexity == 0) result.radius = data_.radius;
    return result;
  }

  std::shared_ptr<const Evaluable> unrounded(const HardConstants& exact) const override {
    return std::make_shared<const WithOracles<Evaluable, Resisting<Real>, ResistingOracle>>(
        Resisting<Real>{data_.dimension, exact.lipschitz, exact.strong_convexity, exact.radius});
  }

  Record record() const override {
    Record record{"max-coordinate", {}};
    record.add("n", Rational(data_.dimension)).add("G", data_.lipschitz);
    return data_.strong_convexity != 0 ? record.add("mu", data_.strong_convexity)
                                       : record.add("R", data_.radius);
  }

  std::vector<std::string> formula() const override {
    return {"phi(z) = c max_i z_i + m |z|^2/2",
            data_.strong_convexity != 0
                ? "c = G/2, m = " + to_string(data_.strong_convexity)
                : "c = G s/(1 + s), m = G/((1 + s) R), s = sqrt(n), R = " + to_string(data_.radius),
            fmt::format("G = {}, n = {}", to_string(data_.lipschitz), data_.dimension)};
  }
};

template <class S>
ShapeFrom<S> requested_max_coordinate(const Request<S>& request) {
  return build<MaxCoordinate>(Resisting<S>{request.dimension, request.lipschitz.value_or(S(1)),
                                           request.convex_floor(), request.radius});
}

}  // namespace

ShapeKind max_coordinate_kind() {
  const auto read = [](const Record& record) -> std::shared_ptr<const Shape> {
    return build<MaxCoordinate>(Resisting<Rational>{record.count("n", kMaxShapeDimension), record.number("G"),
                                                    record.number_or("mu", 0), record.number_or("R", 1)});
  };
  return {"max-coordinate",
          read,
          {Family("max-coordinate", Family::kConvex | Family::kUncentred,
                  [](Genes&, auto& request) { return requested_max_coordinate(request); })}};
}

}  // namespace ratecheck
