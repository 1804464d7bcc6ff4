#pragma once

#include <optional>

#include "function/oracle.hpp"
#include "function/record.hpp"
#include "model/condition.hpp"

namespace ratecheck {

constexpr long kMaxShapeDimension = 100000;

// Selects the overload that makes an oracle in the arithmetic T.
template <class T>
using Of = std::type_identity<T>;

// One function, in each arithmetic.
class Evaluable {
 public:
  virtual ~Evaluable() = default;
  virtual std::shared_ptr<Oracle<double>> oracle(Of<double>) const = 0;
  virtual std::shared_ptr<Oracle<Ball>> oracle(Of<Ball>) const = 0;
  virtual std::shared_ptr<Oracle<Real>> oracle(Of<Real>) const = 0;
};

// The constants that a hard function is built from. One that its class lacks is 0.
struct HardConstants {
  Real smoothness, strong_convexity, lipschitz, radius;
};

// x* and f*.
struct GivenOptimum {
  std::vector<Rational> point;
  Rational value;
};

// A function given by exact data. Unless it says otherwise, its least value is 0, at 0.
class Shape : public Evaluable {
 public:
  virtual std::size_t dimension() const = 0;
  // Throws InputError if the data do not define a function with its minimum where it belongs.
  virtual Regularity regularity() const = 0;
  // False for a function that comes with its own x* and f*, and so cannot be moved or given a penalty.
  virtual bool is_centred() const { return true; }
  // Of a linear map.
  virtual std::vector<Rational> adjoint(const std::vector<Rational>& /*v*/) const { lacks("adjoint"); }
  // An L for which L times the kernel, less this, is convex; empty if none is proved. `shared` says that the
  // kernel serves another function too.
  virtual std::optional<Real> smoothness_relative_to(const Shape& /*kernel*/, bool /*shared*/) const {
    return std::nullopt;
  }
  virtual Record record() const = 0;
  // Lines of plain text that define phi(z).
  virtual std::vector<std::string> formula() const = 0;
  // For a hard function, whose data are the claim's constants rounded: the same with the constants
  // themselves.
  virtual std::shared_ptr<const Evaluable> unrounded(const HardConstants& /*constants*/) const {
    return nullptr;
  }
  // For a singular quadratic: whether z is shown to be orthogonal to its flat directions, other than the
  // `flat_axes` of its Regularity.
  virtual bool is_across_flat_directions(const std::vector<Rational>& /*z*/) const { return true; }
  // Where trials place a centred function that comes from a user's data. Null if they may choose.
  virtual const GivenOptimum* given_optimum() const { return nullptr; }
  // The entries of a matrix or data set, which each evaluation reads and record() lists.
  virtual std::size_t data_size() const { return 0; }
};

// A closed convex function h given by exact data, with h(0) = 0.
class Penalty {
 public:
  virtual ~Penalty() = default;

  virtual std::size_t dimension() const = 0;
  virtual bool has_subgradient_at_zero(const std::vector<Rational>& slope) const = 0;
  // Whether h is 0 on its domain, and how far from 0 that domain extends at most.
  virtual bool is_constraint() const = 0;
  virtual std::optional<Rational> extent() const { return std::nullopt; }
  virtual std::optional<Real> diameter() const { return std::nullopt; }
  virtual Record record() const = 0;
  virtual std::vector<std::string> formula() const = 0;

  virtual std::shared_ptr<PenaltyOracle<double>> oracle(Of<double>) const = 0;
  virtual std::shared_ptr<PenaltyOracle<Ball>> oracle(Of<Ball>) const = 0;
  virtual std::shared_ptr<PenaltyOracle<Real>> oracle(Of<Real>) const = 0;
};

// Supplies the three oracles of a Shape or Penalty that keeps its data in `data_`.
template <class Base, class Data, template <class> class Evaluator>
class WithOracles : public Base {
  template <class T>
  using Made =
      std::shared_ptr<std::conditional_t<std::is_same_v<Base, Penalty>, PenaltyOracle<T>, Oracle<T>>>;

 public:
  explicit WithOracles(Data data) : data_(std::move(data)) {}

  // The search skips exact arithmetic: it builds the oracle straight from data in double.
  template <class Steering>
  static Made<double> steering_oracle(const Steering& data) {
    return std::make_shared<Evaluator<double>>(data);
  }

  Made<double> oracle(Of<double>) const override { return std::make_shared<Evaluator<double>>(data_); }
  Made<Ball> oracle(Of<Ball>) const override { return std::make_shared<Evaluator<Ball>>(data_); }
  Made<Real> oracle(Of<Real>) const override { return std::make_shared<Evaluator<Real>>(data_); }

 protected:
  Data data_;
};

// What a generator makes from numbers of type S: exact data from Rational, an oracle from double.
template <class S>
using ShapeFrom = std::conditional_t<std::is_same_v<S, double>, std::shared_ptr<Oracle<double>>,
                                     std::shared_ptr<const Shape>>;
template <class S>
using PenaltyFrom = std::conditional_t<std::is_same_v<S, double>, std::shared_ptr<PenaltyOracle<double>>,
                                       std::shared_ptr<const Penalty>>;

template <class Exact, template <class> class Data, class S>
auto build(Data<S> data) {  // NOLINT(performance-unnecessary-value-param): exact data is moved
  if constexpr (std::is_same_v<S, double>) {
    return Exact::steering_oracle(data);
  } else {
    return std::make_shared<const Exact>(std::move(data));
  }
}

}  // namespace ratecheck
