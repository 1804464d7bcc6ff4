#include "function/shapes/interpolant.hpp"

#include <fmt/core.h>

#include "function/kinds.hpp"

namespace ratecheck {
namespace {

struct InterpolantData {
  Rational lower, upper;
  std::vector<Parabola> parabolas;
};

template <class T>
class InterpolantOracle final : public Oracle<T> {
 public:
  explicit InterpolantOracle(const InterpolantData& data) : hull_(data.parabolas) {
    const Precision precision(2 * arithmetic.bits + 64);
    lower_ = to_ball(data.lower);
    curvature_ = to_ball(Rational(data.upper - data.lower));
    inverse_ = 1 / curvature_;
  }

  T gap(In<T> u) override {
    const std::vector<Ball> z = enclose_all(u);
    return convert<T>(
        Ball(lower_ * dot(In<Ball>(z), In<Ball>(z)) / 2 + curvature_ * hull_.foot(z, inverse_).value));
  }

  void gradient(In<T> u, Out<T> out) override {
    const std::vector<Ball> z = enclose_all(u);
    const std::vector<Ball> offset = hull_.foot(z, inverse_).offset;
    for (std::size_t i = 0; i < z.size(); ++i)
      out[i] = convert<T>(Ball(lower_ * z[i] + curvature_ * offset[i]));
  }

  void prox(In<T> u, const T& t, Out<T> out) override {
    const Ball stretch = 1 + convert<Ball>(t) * lower_;
    if (!certainly(less(Ball(0), stretch))) {
      std::ranges::fill(out, indeterminate<T>());
      return;
    }
    std::vector<Ball> z = enclose_all(u);
    for (Ball& x : z) x /= stretch;
    std::ranges::copy(convert_all<T>(hull_.prox(z, convert<Ball>(t) / stretch, curvature_)), out.begin());
  }

 private:
  ParabolaHull hull_;
  Ball lower_, curvature_, inverse_;
};

class Interpolant final : public WithOracles<Shape, InterpolantData, InterpolantOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.parabolas[0].centre.size(); }

  // The hull is above every convex function that all the parabolas are above: 0, or -lower |z|^2 / 2.
  Regularity regularity() const override {
    const auto& [lower, upper, parabolas] = data_;
    if (upper <= 0 || upper <= lower)
      throw InputError("interpolant: 'upper' must be above 0 and above 'lower'");
    const Rational least = std::max(Rational(0), Rational(-lower * (upper - lower) / (2 * upper)));
    for (const auto& [centre, height] : parabolas) {
      if (height < least * inner(centre, centre))
        throw InputError("interpolant: a parabola takes the function below its value at the centre");
    }
    Regularity result;
    result.lower_curvature = lower;
    result.upper_curvature = upper;
    return result;
  }

  Record record() const override {
    return Record{"interpolant", {}}
        .add("lower", data_.lower)
        .add("upper", data_.upper)
        .add("parabolas", parabola_records(data_.parabolas));
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> lines =
        hull_formula(data_.lower == 0 ? "phi" : "e", data_.upper - data_.lower, data_.parabolas);
    if (data_.lower != 0)
      lines.insert(lines.begin(), fmt::format("phi(z) = {} |z|^2/2 + e(z)", to_string(data_.lower)));
    return lines;
  }
};

}  // namespace

std::shared_ptr<const Shape> interpolant(Rational lower, Rational upper, std::vector<Parabola> parabolas) {
  return std::make_shared<const Interpolant>(
      InterpolantData{std::move(lower), std::move(upper), std::move(parabolas)});
}

ShapeKind interpolant_kind() {
  const auto read = [](const Record& record) {
    return interpolant(record.number("lower"), record.number("upper"), read_parabolas(record));
  };
  return {"interpolant", read, {}};
}

}  // namespace ratecheck
