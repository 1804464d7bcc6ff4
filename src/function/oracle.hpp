#pragma once

#include <memory>
#include <span>

#include "model/oracle.hpp"
#include "numerics/enclosure.hpp"
#include "numerics/quick_less.hpp"

namespace ratecheck {

// One term of a derivative: curvature * (t - anchor, limited to [low, high]).
struct Ramp {
  double anchor, low, high, curvature;
};

template <class T>
using Parts = std::vector<std::vector<std::shared_ptr<ComponentOracle<T>>>>;

// The function f, or an operator, a map or a kernel.
template <class T>
class Oracle : public ComponentOracle<T> {
 public:
  T line_minimum(In<T> u, In<T> d) final;
  T armijo_step(In<T> u, In<T> d, const T& shrink, const T& share) final;

  T wolfe_step(In<T> u, In<T> d, const T& c1, const T& c2, const T& aim) final;

  virtual void minimiser(Out<T> out) { std::ranges::fill(out, T(0)); }
  // For a case with `given`: the oracles of its parts, by component and member, with x* at this origin.
  virtual Parts<T> parts(In<T> /*origin*/) { return {}; }

  // For a hard function that is Lipschitz on a ball only: that ball's radius.
  virtual std::optional<T> reach() { return std::nullopt; }
  virtual bool is_quadratic() const { return false; }
  virtual std::size_t distinct_eigenvalues() { lacks("r"); }
  // For the search: appends the ramps whose sum is the i-th partial derivative, if it is such a sum.
  virtual bool as_ramps(std::size_t /*i*/, std::vector<Ramp>& /*ramps*/) const { return false; }
};

// The convex term h of F = f + h, or the indicator of a constraint set. Points are relative to x*.
template <class T>
class PenaltyOracle : public ComponentOracle<T> {
 public:
  T gap(In<T> /*u*/) override { return T(0); }
};

// A nonexpansive map of an enclosure: `at_point` takes its midpoint, and the result grows by its radius.
template <class T, class AtPoint>
void apply_nonexpansive(In<T> u, Out<T> out, const AtPoint& at_point) {
  std::vector<T> middle, radii;
  for (const T& x : u) middle.push_back(midpoint(x)), radii.push_back(radius(x));
  const T error = at_point(In<T>(middle)) + norm(In<T>(radii));
  for (T& x : out) x = widen(x, error);
}

// x limited to [low, high]. Exact when it is clear which of the three it is.
template <class T>
T clamp_between(const T& x, const T& low, const T& high) {
  if (certainly(quick_less_equal(x, low))) return low;
  if (certainly(quick_less_equal(high, x))) return high;
  if (certainly(quick_less(low, x)) && certainly(quick_less(x, high))) return x;
  return maximum(low, minimum(x, high));
}

template <class T>
T positive_part(const T& x) {
  T zero(0);
  if (certainly(quick_less_equal(x, zero))) return zero;
  return certainly(quick_less(zero, x)) ? x : maximum(x, zero);
}

}  // namespace ratecheck
