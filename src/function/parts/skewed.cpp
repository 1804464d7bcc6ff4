// The subdifferential of a separable convex function, plus a skew map that couples each pair of coordinates.
// That is the operator of a saddle problem: piecewise linear and monotone, and no gradient.

#include "function/parts/operator.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Skewing {
  ShapeFrom<S> separable;
  S skew;
};

template <class T>
class SkewedOracle final : public OperatorOracle<T> {
 public:
  template <class S>
  explicit SkewedOracle(const Skewing<S>& data) : skew_(convert<T>(data.skew)) {
    if constexpr (kRigorous<S>)
      separable_ = data.separable->oracle(Of<T>());
    else
      separable_ = data.separable;
  }

  void gradient(In<T> u, Out<T> out) override {
    separable_->gradient(u, out);
    for (std::size_t i = 0; i + 1 < u.size(); i += 2) {
      out[i] -= skew_ * u[i + 1];
      out[i + 1] += skew_ * u[i];
    }
  }

  void prox(In<T> u, const T& t, Out<T> out) override {
    apply_nonexpansive(u, out, [&](In<T> point) { return solve(point, t, out); });
  }

 private:
  // With the second of each pair guessed, gives the first and then the second again.
  void sweep(In<T> u, const T& t, const auto& roots, Out<T> out) {
    std::vector<T> shifted(u.begin(), u.end());
    for (std::size_t i = 0; i + 1 < u.size(); i += 2) shifted[i] += t * skew_ * roots[i / 2].guess;
    separable_->prox(shifted, t, out);
    for (std::size_t i = 0; i + 1 < u.size(); i += 2) shifted[i + 1] -= t * skew_ * out[i];
    separable_->prox(shifted, t, out);
  }

  // One pair's search for the root of its residual.
  struct Root {
    T guess{0};
    std::optional<std::pair<T, T>> earlier{};  // a guess and its residual
    std::optional<T> below{}, above{};

    // The root is no further than the residual. Secant steps are exact on a linear piece, and halving finds
    // it.
    void step(const T& residual, bool halve) {
      const bool is_high = certainly(less(T(0), residual));
      (is_high ? above : below) = guess;
      std::optional<T>& other = is_high ? below : above;
      const T reach = guess - T(2) * residual;
      if (!other || certainly(less(abs(T(reach - guess)), abs(T(*other - guess))))) other = midpoint(reach);
      const T secant = earlier ? T(guess - residual * (guess - earlier->first) / (residual - earlier->second))
                               : T(guess - residual);
      earlier = {guess, residual};
      const bool is_inside = certainly(both(less(below.value(), secant), less(secant, above.value())));
      guess = midpoint(is_inside && !halve ? secant : T((below.value() + above.value()) / T(2)));
    }
  };

  // A guess less its sweep is piecewise linear, and rises at a rate of 1 at least. Returns a bound on the
  // error.
  T solve(In<T> u, const T& t, Out<T> out) {
    constexpr int kMaxSweeps = 200, kSweepsPerHalving = 4;
    constexpr double kRoundingShare = 1e-15;
    const T coupling = T(1) + abs(T(t * skew_));
    const double noise = kRigorous<T> ? 0 : kRoundingShare * to_double(T(coupling * coupling * norm(u)));
    std::vector<Root> roots(u.size() / 2);
    std::vector<T> residuals(roots.size(), T(0));
    for (int round = 1, moved = 1; moved > 0 && round <= kMaxSweeps; ++round) {
      sweep(u, t, roots, out);
      moved = 0;
      for (std::size_t j = 0; j < roots.size(); ++j) {
        residuals[j] = roots[j].guess - out[2 * j + 1];
        if (!certainly(less(convert<T>(noise), abs(residuals[j]) - T(2) * radius(residuals[j])))) continue;
        roots[j].step(midpoint(residuals[j]), round % kSweepsPerHalving == 0);
        ++moved;
      }
    }
    return coupling * coupling * norm(In<T>(residuals));
  }

  std::shared_ptr<Oracle<T>> separable_;
  T skew_;
};

class Skewed final : public WithOracles<Shape, Skewing<Rational>, SkewedOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.separable->dimension(); }

  Regularity regularity() const override {
    const Regularity of_function = data_.separable->regularity();
    if (of_function.lower_curvature.value_or(-1) < 0) throw InputError("skewed: its function is not convex");
    Regularity result;
    result.limits[&kMonotone] = *of_function.lower_curvature;
    if (of_function.upper_curvature)
      result.limits[&kLipschitzOperator] = Rational(*of_function.upper_curvature + abs(data_.skew));
    return result;
  }

  Record record() const override {
    return Record{"skewed", {}}.add("shape", std::vector{data_.separable->record()}).add("skew", data_.skew);
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> lines = formula_of_gradient(data_.separable->formula());
    lines[0] += fmt::format(", plus {} (-t, s) on each pair of coordinates (s, t)", to_string(data_.skew));
    return lines;
  }
};

template <class S>
ShapeFrom<S> random_skewed(Genes& genes, Request<S> request) {
  const OperatorLimits<S> limits(genes.whole(whole_slot::kShape + 10), request);
  const S skew =
      (limits.most - limits.least) * genes.whole(whole_slot::kShape + 11).fraction<S>(0, GeneCursor::kOpen);
  const char* family = request.upper_curvature ? "piecewise-quadratic" : "kinked";
  if (request.upper_curvature) *request.upper_curvature -= skew;
  return build<Skewed>(Skewing<S>{find_family(family)->make(genes, request), skew});
}

}  // namespace

ShapeKind skewed_kind() {
  const auto read = [](const Record& record) -> std::shared_ptr<const Shape> {
    record.require(record.record("shape").kind == "separable", "'shape' must be separable");
    return build<Skewed>(Skewing<Rational>{read_shape(record.record("shape")), record.number("skew")});
  };
  return {
      "skewed", read, {Family("skewed", Family::kHasProx | Family::kPart, [](Genes& genes, auto& request) {
        return random_skewed(genes, request);
      })}};
}

}  // namespace ratecheck
