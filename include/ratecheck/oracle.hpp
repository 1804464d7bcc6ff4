#pragma once

#include <Eigen/Core>
#include <boost/multiprecision/eigen.hpp>

#include "ratecheck/detail/session.hpp"

namespace ratecheck {

template <class Scalar>
using VectorOf = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

namespace detail {

template <class Scalar>
std::vector<Scalar> to_list(const VectorOf<Scalar>& v) {
  return std::vector<Scalar>(v.data(), v.data() + v.size());
}

template <class Scalar>
VectorOf<Scalar> to_eigen(const std::vector<Scalar>& list) {
  return Eigen::Map<const VectorOf<Scalar>>(list.data(), static_cast<Eigen::Index>(list.size()));
}

}  // namespace detail

// The function of one trial. Each answer is computed with more digits and then rounded to Scalar.
template <class S>
class SolverOracle {
 public:
  using Scalar = S;
  using Vector = VectorOf<Scalar>;
  using Matrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

  SolverOracle(detail::Session<Scalar>& session, Eigen::Index dimension)
      : session_(session), dimension_(dimension) {}

  Eigen::Index dimension() const { return dimension_; }
  // This trial's value of a constant of the class (L, mu, kappa, G, R) or of a parameter of the claim.
  Scalar constant(const std::string& name) const { return session_.constant(name); }

  Scalar value(const Vector& x) const { return ask(detail::Query::kValue, x)[0]; }
  // At a kink, a subgradient.
  Vector gradient(const Vector& x) const { return ask(detail::Query::kGradient, x); }

  // On quadratics, where f(x) = x^T A x / 2 - b^T x + c: A v, A and b.
  Vector hessian_product(const Vector& v) const { return ask(detail::Query::kHessianProduct, v); }
  Matrix hessian() const {
    Matrix a(dimension_, dimension_);
    for (Eigen::Index i = 0; i < dimension_; ++i) a.col(i) = hessian_product(Vector::Unit(dimension_, i));
    return a.template selfadjointView<Eigen::Lower>();
  }
  Vector right_side() const { return -gradient(Vector::Zero(dimension_)); }

  // For claims that use prox(v, t).
  Vector prox(const Vector& v, const Scalar& t) const { return ask(detail::Query::kProx, v, t); }
  // For F = f + h. If h is a constraint, prox_h projects onto it.
  Scalar composite_value(const Vector& x) const { return ask(detail::Query::kCompositeValue, x)[0]; }
  Vector prox_h(const Vector& v, const Scalar& t) const { return ask(detail::Query::kProxPenalty, v, t); }

 private:
  Vector ask(detail::Query query, const Vector& point, const Scalar& step = Scalar(0)) const {
    return detail::to_eigen(session_.answer(query, detail::to_list(point), step));
  }

  detail::Session<Scalar>& session_;
  Eigen::Index dimension_;
};

// Takes x[1], x[2], ... in order. The start is x[0], and is not reported.
template <class Scalar>
class Iterates {
 public:
  explicit Iterates(detail::Session<Scalar>& session) : session_(session) {}

  // How many the claim needs. Any more are ignored.
  long wanted() const { return session_.wanted(); }
  long reported() const { return session_.reported(); }
  // False once there are enough for this run, which may be fewer than wanted(), or one was bad.
  bool wants_more() const { return session_.wants_more(); }
  void report(const VectorOf<Scalar>& x) { session_.report(detail::to_list(x)); }

 private:
  detail::Session<Scalar>& session_;
};

}  // namespace ratecheck
