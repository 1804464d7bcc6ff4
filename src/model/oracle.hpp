#pragma once

#include "base/error.hpp"
#include "number/scalar.hpp"

namespace ratecheck {

template <class T>
using In = std::span<const T>;
template <class T>
using Out = std::span<T>;

// What a span method can at best reach after k steps on a hard function.
enum class Least { kGap, kDistance, kGradient };

[[noreturn]] inline void lacks(const std::string& what) { throw InputError("this function has no " + what); }

// A concrete component in one arithmetic. With Ball and Real, each result encloses the truth for every point
// of the arguments' enclosures. Points are relative to an origin, which is x* for all but the hard functions,
// and values relative to that at x*: that keeps gaps like 10^-900 within a modest precision. Oracles hold
// scratch space, so one serves one thread. `out` never overlaps an argument.
template <class T>
class ComponentOracle {
 public:
  virtual ~ComponentOracle() = default;

  virtual Truth contains(In<T> /*u*/) { return Truth::kTrue; }
  // f(u) - f(x*), for a point of the domain.
  virtual T gap(In<T> u) = 0;
  // f(x*), or what an origin elsewhere adds to that.
  virtual T minimum() { return T(0); }
  // Also the value of an operator or a map. At a kink, the one subgradient that this function's oracle
  // returns.
  virtual void gradient(In<T> /*u*/, Out<T> /*out*/) { lacks("gradient"); }
  // Its slope at x*.
  virtual void solution_slope(Out<T> out) { std::ranges::fill(out, T(0)); }
  // The point at which a kernel has this gradient.
  virtual void inverse_gradient(In<T> /*slope*/, Out<T> /*out*/) { lacks("mirror step"); }
  // A point of a set that minimises <d, .>, the same one for the same d.
  virtual void linear_minimiser(In<T> /*d*/, Out<T> /*out*/) { lacks("lmo"); }
  virtual void adjoint(In<T> /*v*/, Out<T> /*out*/) { lacks("adjoint"); }
  virtual void hessian(In<T> /*v*/, Out<T> /*out*/) { lacks("hess(v), not being quadratic"); }
  // argmin over z of f(z) + |z - u|^2 / (2t), for t >= 0.
  virtual void prox(In<T> /*u*/, const T& /*t*/, Out<T> /*out*/) { lacks("closed-form prox(v, t)"); }
  // The t that minimises f(u + t d); and the first power of `shrink` at which f falls by `share` of its
  // tangent's fall.
  virtual T line_minimum(In<T> /*u*/, In<T> /*d*/) { lacks("line search"); }
  virtual T armijo_step(In<T> /*u*/, In<T> /*d*/, const T& /*shrink*/, const T& /*share*/) {
    lacks("line search");
  }
  // A t that meets the strong Wolfe conditions, with a slope near `aim` times the steepest that they allow.
  virtual T wolfe_step(In<T> /*u*/, In<T> /*d*/, const T& /*c1*/, const T& /*c2*/, const T& /*aim*/) {
    lacks("line search");
  }
  // An enclosure of the least value over the points whose coordinates past the first k are zero.
  virtual T least(Least /*quantity*/, std::size_t /*k*/) {
    lacks("zero chain, so 'span' cannot be decided on it");
  }
};

template <class T>
bool all_finite(In<T> v) {
  return std::ranges::all_of(v, [](const T& x) { return is_finite(x); });
}

}  // namespace ratecheck
