#pragma once

#include <variant>

#include "model/builder.hpp"
#include "model/oracle.hpp"
#include "model/quantity.hpp"
#include "model/sampled_run.hpp"
#include "model/units.hpp"

namespace ratecheck {

class FormulaRun;

// A call in a trial. A number is a vector of one coordinate, and a result that is one goes to out[0].
template <class T>
struct Call {
  ComponentOracle<T>* oracle;  // of its component; null where that is zero
  std::array<In<T>, 4> args;
  std::size_t ref;  // Node::ref
  Out<T> out;
  In<T> choice{};  // for one that chooses: what the case has chosen, of length 1 at most
};

template <class T>
using OfNumbers = T(const T& a, const T& b);
template <class T>
using OfRun = void(const Call<T>& call);

// A call in a proof. Each argument is in `vectors` or in `numbers`, at its place.
struct SymbolicCall {
  pep::SampledRun& run;
  const pep::Algebra& algebra;
  const Node& node;
  std::size_t component;  // its place in the run
  std::array<pep::Vector<Real>, 2> vectors{};
  std::array<pep::Quantity, 2> numbers{};
  bool cancels = false;  // see SampledRun::prox
};
using Meaning = std::variant<pep::Quantity, pep::Vector<Real>, pep::StepLength>;

// A call in a proof for every k.
struct FormulaCall {
  FormulaRun& run;
  const Formula& a;
  const Formula& b;
  std::size_t component;
};

// How large a result's terms are and how far apart, in bits, given the sizes of two arguments' terms. A trial
// needs that before it takes a result that encloses zero for zero.
struct TermSizes {
  double scale = 0;
  double apart = 0;
};
inline TermSizes like_a_sum(double a, double b) { return {std::max(a, b), a - b}; }
inline TermSizes like_its_argument(double a, double /*b*/) { return {a, 0}; }
inline TermSizes against_one(double a, double /*b*/) { return {std::min(a, 0.0), a}; }

// clang-format off
enum class Notation { kName, kOperator, kRoot, kBars, kDoubleBars, kAngles, kFloor, kCeiling, kGradient,
                      kHessian, kProximal, kSubscripted, kAdjoint };
// clang-format on

// A function of the claim language. Each is one file of model/primitives/. What is left null is never
// guessed: a claim that needs it gets no proof, no proof for other scales, or no shortcut.
struct Primitive {
  std::string_view name;
  // A letter for each argument, where a final + repeats the last: n number, i index, v vector, p point (a
  // number in one-dimensional search), e either. The result is n, v, p, or h for a value of its component.
  std::string_view arguments = "n";
  char result = 'n';
  Notation notation = Notation::kName;
  unsigned kinds = 0;       // of the components that it may ask
  std::string_view asks{};  // the one that it asks if none is named; if empty, the only one of those kinds
  char chooses = 0;         // v or n, if each case chooses its answer among those allowed
  bool increasing = false;  // in every argument
  bool nonnegative = false;
  // Why that component does not allow it, or null.
  const char* (*why_unavailable)(const Component&, bool hard_function) = nullptr;
  // For one that is more than its own node, `call`, on its arguments.
  VectorTerm (*lower)(Builder&, const Node& call, std::span<const VectorTerm> args) = nullptr;
  // Its value: of_numbers where it is arithmetic, else of_run.
  InEach<OfNumbers, double, Ball, Real> of_numbers{};
  InEach<OfRun, double, Ball, Real> of_run{};
  TermSizes (*term_sizes)(double a, double b) = nullptr;
  Degree (*units)(Scaling&, const Degree& a, const Degree& b) = nullptr;
  // Its value in a proof, where that depends on the run. Throws pep::Ineligible.
  Meaning (*meaning)(SymbolicCall&) = nullptr;
  // Its value in a proof for every k. Throws Unsupported.
  Formula (*formula)(const FormulaCall&) = nullptr;

  bool is_arithmetic() const {
    return result == 'n' && arguments.find_first_not_of("n+") == std::string_view::npos;
  }
  char argument(std::size_t i) const { return arguments[std::min(i, arguments.find_last_not_of('+'))]; }
  // Whether it asks for f or its slope at its first argument.
  bool asks_f_at_point() const { return asks == "f" && arguments[0] == 'p'; }
};

namespace primitive {
extern const Primitive kSqrt, kExp, kLog, kSin, kCos, kAbs, kFloor, kCeil, kMod, kSign, kMin, kMax, kNorm,
    kDot, kValue, kCompositeValue, kGradient, kHessian, kLineMin, kArmijo, kProx, kPenaltyProx, kProject,
    kLeastValue, kLeastDistance, kLeastGradient, kResolvent, kLmo, kBregman, kMirror, kAdjoint, kNoise, kUnit,
    kWolfe;
// These have no names of their own: T(v), K(v), norm(v, 1) and norm(v, inf).
extern const Primitive kMapValue, kLinearValue, kSumNorm, kMaxNorm;
// clang-format off
inline constexpr const Primitive* kAll[] = {
    &kSqrt, &kExp, &kLog, &kSin, &kCos, &kAbs, &kFloor, &kCeil, &kMod, &kSign, &kMin, &kMax, &kNorm, &kDot,
    &kValue, &kCompositeValue, &kGradient, &kHessian, &kLineMin, &kArmijo, &kProx, &kPenaltyProx, &kProject,
    &kLeastValue, &kLeastDistance, &kLeastGradient, &kResolvent, &kLmo, &kBregman, &kMirror, &kAdjoint, &kNoise,
    &kUnit, &kWolfe};
// clang-format on
}  // namespace primitive
inline std::span<const Primitive* const> primitives() { return primitive::kAll; }

// For Primitive::why_unavailable.
inline const char* if_smooth(const Component& f, bool /*hard_function*/) {
  return f.has(kUpperCurvature) ? nullptr : "needs a class of smooth functions";
}

// For Primitive::units.
inline Degree point_to_point(Scaling& scaling, const Degree& point, const Degree& /*b*/) {
  return scaling.at(point, kLength);
}

// The proximal map of the call's component, where t is not negative.
template <class T>
void proximal_step(const Call<T>& call, const T& t) {
  const Truth valid = less_equal(T(0), t);
  if (!certainly(valid)) {
    std::ranges::fill(call.out, possibly(valid) && !is_undefined(t) ? indeterminate<T>() : undefined<T>());
  } else if (call.oracle == nullptr || !all_finite(call.args[0])) {
    std::ranges::copy(call.args[0], call.out.begin());
  } else {
    call.oracle->prox(call.args[0], t, call.out);
  }
}
}  // namespace ratecheck
