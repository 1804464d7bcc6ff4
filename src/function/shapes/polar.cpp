// c (r u(t))^2 / 2 in the polar coordinates r, angle of the first two coordinates, with t = angle - w log r
// and
//   u(t) = (m + (1 - m) cos t) (1 + a cos t + b sin t).
// Any further coordinate adds rest z^2 / 2. Scaling the plane only turns this function, so its Hessian and
// its PL quotient depend on t alone, and bounds over one period hold everywhere. Where u has zeros the
// minimisers form curves, and w winds the valleys into spirals.

#include <fmt/core.h>

#include "function/kinds.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Polar {
  std::size_t dimension = 2;
  S curvature{1};  // c
  S winding{0};    // w
  S level{1};      // m
  S along{0};      // a
  S across{0};     // b
  S rest{0};
};

template <class T, class S>
Polar<T> converted(const Polar<S>& data) {
  return {data.dimension,         convert<T>(data.curvature), convert<T>(data.winding),
          convert<T>(data.level), convert<T>(data.along),     convert<T>(data.across),
          convert<T>(data.rest)};
}

// u and its first two derivatives.
template <class T>
std::array<T, 3> angular_factor(const Polar<T>& data, const T& cosine, const T& sine) {
  const T swing = T(1) - data.level;
  const T first = data.level + swing * cosine;
  const T second = T(1) + data.along * cosine + data.across * sine;
  const T second_slope = data.across * cosine - data.along * sine;
  return {first * second, first * second_slope - swing * sine * second,
          first * (T(1) - second) - swing * (cosine * second + T(2) * sine * second_slope)};
}

template <class T>
struct PolarConstants {
  T smoothness, pl;  // for c = 1
};

// By Bernstein's inequality, a trigonometric polynomial of degree d is within (d h)^2 / 8 times its largest
// size of its chords on a grid of spacing h. With 64 points that is below 1/50 for the Hessian, of degree 4,
// and below 1/201 for the gradient v of r u, of degree 2. The PL quotient is |v|^2.
template <class T>
PolarConstants<T> polar_constants(const Polar<T>& data) {
  constexpr int kPoints = 64;
  const T spacing = T(2) * pi<T>() / T(kPoints);
  const T turn_cosine = cos(spacing);
  const T turn_sine = sin(spacing);
  const T& w = data.winding;
  T cosine(1), sine(0), steepest(0), longest(0);
  std::optional<T> shortest;
  std::array<T, 2> before{};
  for (int j = 0; j <= kPoints; ++j) {
    const auto [u, slope, bend] = angular_factor(data, cosine, sine);
    const T rise = u * slope;
    const T curl = slope * slope + u * bend;
    const T radial = u * u - T(3) * w * rise + w * w * curl;
    const T tangential = u * u - w * rise + curl;
    const std::array<T, 2> deviator = {(radial - tangential) / T(2), rise - w * curl};
    steepest = maximum(steepest, T(abs(T(radial + tangential)) / T(2) + norm(In<T>(deviator))));
    const std::array<T, 2> v = {u - w * slope, slope};
    longest = maximum(longest, norm(In<T>(v)));
    if (j > 0) {
      // No point of a chord is nearer to 0 than both its ends are in any one direction.
      const std::array<T, 2> middle = {v[0] + before[0], v[1] + before[1]};
      const T distance =
          minimum(dot(In<T>(v), In<T>(middle)), dot(In<T>(before), In<T>(middle))) / norm(In<T>(middle));
      shortest = shortest ? minimum(*shortest, distance) : distance;
    }
    before = v;
    const T turned = cosine * turn_cosine - sine * turn_sine;
    sine = sine * turn_cosine + cosine * turn_sine;
    cosine = turned;
  }
  const T least = shortest.value() - longest / T(200);
  return {steepest * T(50) / T(49), certainly(less(T(0), least)) ? T(least * least) : T(0)};
}

template <class T>
class PolarOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit PolarOracle(const Polar<S>& data) : data_(converted<T>(data)) {}

  T gap(In<T> z) override {
    const T u = factor_at(z)[0];
    const In<T> plane = z.first(2);
    const In<T> others = z.subspan(2);
    return (data_.curvature * u * u * dot(plane, plane) + data_.rest * dot(others, others)) / T(2);
  }

  void gradient(In<T> z, Out<T> out) override {
    const auto [u, slope, bend] = factor_at(z);
    const T outward = data_.curvature * u * (u - data_.winding * slope);
    const T around = data_.curvature * u * slope;
    out[0] = outward * z[0] - around * z[1];
    out[1] = outward * z[1] + around * z[0];
    for (std::size_t i = 2; i < z.size(); ++i) out[i] = data_.rest * z[i];
  }

 private:
  // Near the centre t may be anything.
  std::array<T, 3> factor_at(In<T> z) const {
    const T r = norm(z.first(2));
    if (contains_zero(r)) return angular_factor(data_, hull(T(1), T(-1)), hull(T(1), T(-1)));
    const T turn = is_zero(data_.winding) ? T(0) : T(data_.winding * log(r));
    const T cosine = cos(turn) / r;
    const T sine = sin(turn) / r;
    return angular_factor(data_, T(z[0] * cosine + z[1] * sine), T(z[1] * cosine - z[0] * sine));
  }

  Polar<T> data_;
};

class PolarShape final : public WithOracles<Shape, Polar<Rational>, PolarOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.dimension; }

  Regularity regularity() const override {
    if (data_.dimension < 2 || data_.curvature <= 0 || data_.rest < 0)
      throw InputError("polar: needs n >= 2, curvature > 0 and rest >= 0");
    constexpr long kBits = 128;  // turning 64 times loses a few
    const Precision precision(kBits);
    const PolarConstants<Ball> constants = polar_constants(converted<Ball>(data_));
    const std::optional<Rational> smoothness = to_rational(constants.smoothness, Rounding::kUp);
    if (!smoothness) throw InputError("polar: its numbers are too large");
    Regularity result;
    result.upper_curvature = std::max(Rational(data_.curvature * *smoothness), data_.rest);
    result.lower_curvature = -data_.curvature * *smoothness;
    result.pl = data_.curvature * to_rational(constants.pl, Rounding::kDown).value_or(0);
    if (data_.dimension > 2) result.pl = std::min(result.pl, data_.rest);
    return result;
  }

  Record record() const override {
    Record record{"polar", {}};
    record.add("n", Rational(data_.dimension))
        .add("curvature", data_.curvature)
        .add("winding", data_.winding);
    return record.add("level", data_.level)
        .add("along", data_.along)
        .add("across", data_.across)
        .add("rest", data_.rest);
  }

  std::vector<std::string> formula() const override {
    return {fmt::format("phi(z) = {} (r psi)^2/2{}, where (z_1, z_2) = r (cos s, sin s)",
                        to_string(data_.curvature),
                        data_.dimension > 2 ? " + " + to_string(data_.rest) + " (z_3^2 + ...)/2" : ""),
            "psi = (m + (1 - m) cos t) (1 + a cos t + b sin t), t = s - w log r",
            fmt::format("m = {}, a = {}, b = {}, w = {}", to_string(data_.level), to_string(data_.along),
                        to_string(data_.across), to_string(data_.winding))};
  }
};

// A spiral has one minimiser. A valley's minimisers are two rays that lead away from the start, so that the
// centre is the nearest. Either is flattened toward a quadratic until its proved constants fit the class.
template <class S>
ShapeFrom<S> random_polar(Genes& genes, Request<S>& request, bool is_spiral) {
  constexpr int kDigits = 3, kMostFlattenings = 24;
  constexpr double kFlattening = 0.8, kMostTilt = 0.49, kMostWinding = 12;  // |a| + |b| < 1 adds no zeros
  constexpr double kRoundingRoom = 1.00001;
  if (request.dimension < 2) return find_family("quadratic")->make(genes, request);
  GeneCursor cursor = genes.whole(whole_slot::kShape);
  const double swing = cursor.fraction<double>(is_spiral ? 1 : 0) * kMostTilt;
  const double along = cursor.signed_unit<double>() * kMostTilt;
  const double across = cursor.signed_unit<double>() * kMostTilt;
  const double winding = is_spiral ? cursor.fraction<double>(1) * kMostWinding : 0;
  const S high = request.upper_curvature.value_or(S(1));
  double share = 1;
  for (int round = 0; round < kMostFlattenings; ++round, share *= kFlattening) {
    const auto flattened = [&](double x) { return decimal<S>(share * x, kDigits - 1); };
    Polar<S> data{request.dimension,
                  S(1),
                  flattened(winding),
                  is_spiral ? S(1 - flattened(swing)) : flattened(swing),
                  flattened(along),
                  flattened(across),
                  high};
    const auto [smoothness, pl] = polar_constants(converted<double>(data));
    data.curvature = high * decimal<S>(1 / (smoothness * kRoundingRoom), kDigits, Rounding::kDown);
    if (to_double(data.curvature) * pl < kRoundingRoom * to_double(request.convex_floor())) continue;
    if (!is_spiral) request.start.assign(request.dimension, S(0)), request.start[0] = request.radius;
    return build<PolarShape>(std::move(data));
  }
  return find_family("quadratic")->make(genes, request);
}

}  // namespace

ShapeKind polar_kind() {
  const auto read = [](const Record& record) -> std::shared_ptr<const Shape> {
    return build<PolarShape>(Polar<Rational>{
        record.count("n", kMaxShapeDimension), record.number("curvature"), record.number("winding"),
        record.number("level"), record.number("along"), record.number("across"), record.number("rest")});
  };
  return {"polar",
          read,
          {Family("spiral", Family::kCoupled,
                  [](Genes& genes, auto& request) { return random_polar(genes, request, true); }),
           Family("valley", Family::kCoupled,
                  [](Genes& genes, auto& request) { return random_polar(genes, request, false); })}};
}

}  // namespace ratecheck
