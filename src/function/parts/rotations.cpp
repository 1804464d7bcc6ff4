// A linear operator that multiplies each pair of coordinates by a complex number. The worst cases of most
// methods on operators are of this kind.

#include "function/parts/operator.hpp"

namespace ratecheck {
namespace {

// Coordinates 2j and 2j + 1 go with entry j. A last one that is alone takes the real part.
template <class S>
struct Eigenvalues {
  std::size_t dimension;
  std::vector<S> real, imaginary;
};

template <class T>
class RotationsOracle final : public OperatorOracle<T> {
 public:
  template <class S>
  explicit RotationsOracle(const Eigenvalues<S>& data)
      : real_(convert_all<T>(data.real)), imaginary_(convert_all<T>(data.imaginary)) {}

  void gradient(In<T> u, Out<T> out) override {
    for (std::size_t j = 0; j < real_.size(); ++j) multiply(j, real_[j], imaginary_[j], u, out);
  }

  void prox(In<T> u, const T& t, Out<T> out) override {
    for (std::size_t j = 0; j < real_.size(); ++j) {
      const T a = T(1) + t * real_[j], b = 2 * j + 1 < u.size() ? T(t * imaginary_[j]) : T(0);
      const T square = a * a + b * b;
      multiply(j, a / square, -b / square, u, out);
    }
  }

 private:
  static void multiply(std::size_t j, const T& a, const T& b, In<T> u, Out<T> out) {
    out[2 * j] = a * u[2 * j];
    if (2 * j + 1 == u.size()) return;
    out[2 * j] -= b * u[2 * j + 1];
    out[2 * j + 1] = b * u[2 * j] + a * u[2 * j + 1];
  }

  std::vector<T> real_, imaginary_;
};

class Rotations final : public WithOracles<Shape, Eigenvalues<Rational>, RotationsOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.dimension; }

  Regularity regularity() const override {
    const Rational least = std::ranges::min(data_.real);
    Rational largest, most_inverse;  // of |z|^2, and of |z|^2 / Re z
    bool is_cocoercive = least >= 0;
    for (std::size_t j = 0; j < data_.real.size(); ++j) {
      const Rational& a = data_.real[j];
      const Rational square = a * a + data_.imaginary[j] * data_.imaginary[j];
      largest = std::max(largest, square);
      if (a > 0) most_inverse = std::max(most_inverse, Rational(square / a));
      is_cocoercive = is_cocoercive && (a > 0 || square == 0);
    }
    Regularity result;
    result.limits = {{&kMonotone, least}, {&kLipschitzOperator, sqrt(Real(largest))}};
    if (is_cocoercive) result.limits[&kCocoercive] = most_inverse;
    return result;
  }

  Record record() const override {
    return Record{"rotations", {}}
        .add("dimension", Rational(data_.dimension))
        .add("real", data_.real)
        .add("imaginary", data_.imaginary);
  }

  std::vector<std::string> formula() const override {
    if (dimension() == 1) return {fmt::format("phi(z) = {} z", to_string(data_.real[0]))};
    return {"phi(z) takes each pair of coordinates (s, t) to (a s - b t, b s + a t)",
            "a = " + to_string(data_.real), "b = " + to_string(data_.imaginary)};
  }
};

// A map's eigenvalues fill a disc about 0, a cocoercive operator's one that touches 0, and any other's the
// part of a disc to the right of its monotonicity.
template <class S>
ShapeFrom<S> random_rotations(Genes& genes, const Request<S>& request) {
  constexpr int kRootDigits = 9;
  const OperatorLimits<S> limits(genes.whole(whole_slot::kShape), request);
  Eigenvalues<S> data{request.dimension, {}, {}};
  for (std::size_t i = 0; i < request.dimension; i += 2) {
    GeneCursor cursor = genes.coordinate(i, row_slot::kShape);
    const S share = cursor.fraction<S>(1);
    S a, b;
    if (limits.is_map || limits.is_cocoercive) {
      const auto [cosine, sine] = random_angle<S>(cursor);
      const S radius = limits.is_map ? limits.most : S(limits.most / 2);
      a = limits.most - radius + radius * share * cosine;
      b = radius * share * sine;
    } else {
      a = limits.least + (limits.most - limits.least) * cursor.fraction<S>(0);
      const double room = std::sqrt(std::max(to_double(S((limits.most - a) * (limits.most + a))), 0.0));
      b = share * (a == 0
                       ? limits.most
                       : decimal<S>(room * (1 - std::pow(10.0, -kRootDigits)), kRootDigits, Rounding::kDown));
    }
    data.real.push_back(a);
    data.imaginary.push_back(i + 1 == request.dimension ? S(0) : cursor.one_in(2) ? S(-b) : b);
  }
  return build<Rotations>(std::move(data));
}

}  // namespace

ShapeKind rotations_kind() {
  const auto read = [](const Record& record) -> std::shared_ptr<const Shape> {
    Eigenvalues<Rational> data{record.count("dimension", kMaxShapeDimension), record.numbers("real"),
                               record.numbers("imaginary")};
    record.require(data.real.size() == (data.dimension + 1) / 2 && data.imaginary.size() == data.real.size(),
                   "'real' and 'imaginary' have one number for each pair of coordinates");
    return build<Rotations>(std::move(data));
  };
  return {"rotations",
          read,
          {Family("rotations", Family::kHasProx | Family::kGeneral | Family::kPart,
                  [](Genes& genes, auto& request) { return random_rotations(genes, request); })}};
}

}  // namespace ratecheck
