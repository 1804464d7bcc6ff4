#pragma once

// The boundary of the compiled library. No Eigen type crosses it, because their alignment depends on
// compiler flags. Use <ratecheck/solver.hpp>.

#include <functional>

#include "ratecheck/precise.hpp"
#include "ratecheck/result.hpp"

namespace ratecheck::detail {

enum class Query { kValue, kCompositeValue, kGradient, kHessianProduct, kProx, kProxPenalty };

// One run of a solver on one function.
template <class Scalar>
class Session {
 public:
  virtual ~Session() = default;

  virtual std::vector<Scalar> start() = 0;
  virtual Scalar constant(const std::string& name) = 0;
  // A number comes back as a list of one. Only the proximal maps read `step`.
  virtual std::vector<Scalar> answer(Query query, const std::vector<Scalar>& point, const Scalar& step) = 0;

  virtual long wanted() const = 0;
  // Those of the wanted iterates that this run reads.
  virtual long needed() const = 0;
  virtual long reported() const = 0;
  virtual bool wants_more() const = 0;
  virtual void report(const std::vector<Scalar>& iterate) = 0;
};

template <class Scalar>
using SolverRun = std::function<void(Session<Scalar>&)>;

// A claim, or else a reference method with the class to compare on.
struct Standard {
  std::string claim;
  std::string method;
  std::string function_class;
};

// Defined for double and Precise.
template <class Scalar>
SolverResult hold_to(const Standard& standard, const SolverRun<Scalar>& solver, const SolverOptions& options);

}  // namespace ratecheck::detail
