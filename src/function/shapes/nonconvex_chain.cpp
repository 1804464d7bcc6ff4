// The chain of Carmon, Duchi, Hinder and Sidford, started at 0 and scaled by L/152:
//   f(x) = sum over i = 1..n of Psi(-x_{i-1}) Phi(-x_i) - Psi(x_{i-1}) Phi(x_i),  with x_0 = 1,
//   Psi(t) = exp(1 - 1/(2t - 1)^2) for t > 1/2 and 0 otherwise,  Phi(t) = sqrt(e) * integral of exp(-s^2/2)
//   up to t.
// Its Hessian is tridiagonal. With Psi < e, Psi' < 4.46, |Psi''| < 32.5, Phi < 4.133, Phi' <= sqrt(e) and
// |Phi''| <= 1, each row sums to less than 152. Its infimum is approached as every x_i grows, so it has no
// x*.

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "numerics/enclosure.hpp"
#include "numerics/special.hpp"

namespace ratecheck {
namespace {

constexpr int kChainSmoothness = 152;

template <class S>
struct NonconvexChain {
  std::size_t dimension;
  S smoothness;
};

template <class T>
class NonconvexChainOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit NonconvexChainOracle(const NonconvexChain<S>& data)
      : n_(data.dimension), scale_(convert<T>(S(data.smoothness / kChainSmoothness))) {}

  T gap(In<T> u) override {
    T sum(0);
    for (std::size_t i = 0; i < n_; ++i) {
      for (const int sign : {1, -1}) {
        const T weight = psi(T(T(sign) * before(u, i)), false);
        if (!is_zero(weight)) sum -= T(sign) * weight * phi(T(T(sign) * u[i]));
      }
    }
    return scale_ * sum - minimum();
  }

  void gradient(In<T> u, Out<T> out) override {
    for (std::size_t i = 0; i < n_; ++i) {
      T sum =
          (psi(before(u, i), false) + psi(T(-before(u, i)), false)) * root_e_ * exp(T(-u[i] * u[i] / T(2)));
      for (const int sign : {1, -1}) {
        const T slope = i + 1 < n_ ? psi(T(T(sign) * u[i]), true) : T(0);
        if (!is_zero(slope)) sum += slope * phi(T(T(sign) * u[i + 1]));
      }
      out[i] = -scale_ * sum;
    }
  }

  void minimiser(Out<T> out) override { std::ranges::fill(out, undefined<T>()); }
  T minimum() override { return -scale_ * descent(n_); }

  T least(Least quantity, std::size_t k) override {
    if (quantity == Least::kDistance) return undefined<T>();
    if (k >= n_) return T(0);
    // The term after the k-th is then half-way down.
    if (quantity == Least::kGap) return scale_ * (descent(n_) - (descent(k) + descent(k + 1)) / T(2));
    // At the first i with |x_i| < 1, Psi(|x_{i-1}|) >= 1 and Phi'(x_i) > 1, and all terms of the partial
    // derivative have one sign. At 0 the gradient's length is sqrt(e).
    return scale_ * (k == 0 ? root_e_ : hull(T(1), root_e_));
  }

 private:
  static T before(In<T> u, std::size_t i) { return i == 0 ? T(1) : u[i - 1]; }

  // How far the first `terms` terms can fall below 0.
  T descent(std::size_t terms) const {
    return terms == 0 ? T(0)
                      : T(T(2) * half_phi_ * (T(1) + T(static_cast<int>(terms) - 1) * root_e_ * root_e_));
  }

  T phi(const T& t) const { return half_phi_ * (T(1) + erf(T(t / sqrt(T(2))))); }

  // Psi or its derivative. Both rise from 0 up to t = 0.9, which encloses them across t = 1/2.
  static T psi(const T& t, bool derivative) {
    const T z = T(2) * t - T(1);
    if (certainly(less_equal(z, T(0)))) return T(0);
    const bool straddles = !certainly(less(T(0), z));
    const T top = straddles ? T(abs(midpoint(z)) + T(2) * radius(z)) : z;
    if (straddles && !certainly(less(top, T(T(4) / T(5))))) return indeterminate<T>();
    T value = exp(T(T(1) - T(1) / (top * top)));
    if (derivative) value *= T(4) / (top * top * top);
    return straddles ? hull(T(0), value) : value;
  }

  std::size_t n_;
  T scale_;
  T root_e_ = exp(T(T(1) / T(2)));
  T half_phi_ = root_e_ * sqrt(T(pi<T>() / T(2)));  // Phi(0)
};

class NonconvexChainShape final : public WithOracles<Shape, NonconvexChain<Rational>, NonconvexChainOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.dimension; }
  bool is_centred() const override { return false; }

  Regularity regularity() const override {
    if (data_.smoothness <= 0) throw InputError("nonconvex-chain: needs L > 0");
    Regularity result;
    result.lower_curvature = -data_.smoothness;
    result.upper_curvature = data_.smoothness;
    return result;
  }

  std::shared_ptr<const Evaluable> unrounded(const HardConstants& exact) const override {
    return std::make_shared<const WithOracles<Evaluable, NonconvexChain<Real>, NonconvexChainOracle>>(
        NonconvexChain<Real>{data_.dimension, exact.smoothness});
  }

  Record record() const override {
    return Record{"nonconvex-chain", {}}.add("n", Rational(data_.dimension)).add("L", data_.smoothness);
  }

  std::vector<std::string> formula() const override {
    return {"phi(z) = L/152 sum of Psi(-z_(i-1)) Phi(-z_i) - Psi(z_(i-1)) Phi(z_i), with z_0 = 1",
            "Psi(t) = exp(1 - 1/(2t - 1)^2) for t > 1/2, else 0",
            "Phi(t) = sqrt(e) integral of exp(-s^2/2) for s < t",
            fmt::format("L = {}, n = {}", to_string(data_.smoothness), data_.dimension)};
  }
};

template <class S>
ShapeFrom<S> requested_nonconvex_chain(const Request<S>& request) {
  return build<NonconvexChainShape>(
      NonconvexChain<S>{request.dimension, request.upper_curvature.value_or(S(1))});
}

}  // namespace

ShapeKind nonconvex_chain_kind() {
  const auto read = [](const Record& record) -> std::shared_ptr<const Shape> {
    return build<NonconvexChainShape>(
        NonconvexChain<Rational>{record.count("n", kMaxShapeDimension), record.number("L")});
  };
  return {"nonconvex-chain", read, {Family("nonconvex-chain", Family::kUncentred, [](Genes&, auto& request) {
            return requested_nonconvex_chain(request);
          })}};
}

}  // namespace ratecheck
