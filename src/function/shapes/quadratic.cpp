#include "function/shapes/quadratic.hpp"

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "numerics/in_place.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Diagonal {
  std::vector<S> eigenvalues;
};

template <class S>
std::size_t count_distinct(std::vector<S> values) {
  std::ranges::sort(values);
  return static_cast<std::size_t>(std::unique(values.begin(), values.end()) - values.begin());
}

template <class T>
class QuadraticOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit QuadraticOracle(const Diagonal<S>& data)
      : eigenvalues_(convert_all<T>(data.eigenvalues)),
        image_(eigenvalues_.size()),
        distinct_(count_distinct(data.eigenvalues)) {}

  T gap(In<T> u) override {
    hessian(u, image_);
    return dot(u, In<T>(image_)) * half_;
  }
  void gradient(In<T> u, Out<T> out) override { hessian(u, out); }
  bool is_quadratic() const override { return true; }
  std::size_t distinct_eigenvalues() override { return distinct_; }

  void hessian(In<T> v, Out<T> out) override {
    for (std::size_t i = 0; i < v.size(); ++i) set_product(out[i], eigenvalues_[i], v[i]);
  }

  void prox(In<T> u, const T& t, Out<T> out) override {
    for (std::size_t i = 0; i < u.size(); ++i) out[i] = u[i] / (T(1) + t * eigenvalues_[i]);
  }

  bool as_ramps(std::size_t i, std::vector<Ramp>& ramps) const override {
    ramps.push_back({0, -HUGE_VAL, HUGE_VAL, to_double(eigenvalues_[i])});
    return true;
  }

 private:
  std::vector<T> eigenvalues_;
  std::vector<T> image_;
  std::size_t distinct_;
  T half_ = T(1) / T(2);
};

class Quadratic final : public WithOracles<Shape, Diagonal<Rational>, QuadraticOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.eigenvalues.size(); }

  Regularity regularity() const override {
    const auto [least, greatest] = std::ranges::minmax_element(data_.eigenvalues);
    if (*least < 0) throw InputError("quadratic: with a negative eigenvalue there is no minimum");
    Regularity result;
    result.lower_curvature = *least;
    result.upper_curvature = *greatest;
    result.pl = *greatest;
    for (const Rational& eigenvalue : data_.eigenvalues) {
      if (eigenvalue > 0) result.pl = std::min(result.pl, eigenvalue);
    }
    for (std::size_t i = 0; i < dimension(); ++i) {
      if (data_.eigenvalues[i] == 0) result.flat_axes.push_back(i);
    }
    result.quadratic = true;
    result.unimodal = dimension() == 1 && *least > 0;
    return result;
  }

  Record record() const override { return Record{"quadratic", {}}.add("eigenvalues", data_.eigenvalues); }

  std::vector<std::string> formula() const override {
    if (dimension() == 1)
      return {fmt::format("phi(z) = {}z^2/2",
                          data_.eigenvalues[0] == 1 ? "" : to_string(data_.eigenvalues[0]) + " ")};
    return {"phi(z) = sum of c_i z_i^2/2", "c = " + to_string(data_.eigenvalues)};
  }
};

enum class Spacing { kFree, kUniform, kClustered, kEndPoints, kChebyshev, kFewDistinct, kSingular };

// Where eigenvalue i lies between the least curvature (0) and the greatest (1).
template <class S>
S spectrum_position(Genes& genes, Spacing spacing, std::size_t i, std::size_t n) {
  GeneCursor cursor = genes.coordinate(i, row_slot::kShape);
  const auto shared = [&] {
    const auto groups = static_cast<std::size_t>(genes.whole(whole_slot::kShape).integer(2, 5));
    return genes.whole(whole_slot::kShape + 1 + i % groups).fraction<S>(i % groups == 0 ? 1 : 0);
  };
  switch (spacing) {
    case Spacing::kUniform: return n == 1 ? cursor.fraction<S>(1) : S(1 - S(i) / S(n - 1));
    case Spacing::kEndPoints:
      return S(n == 1 ? static_cast<int>(!cursor.one_in(2)) : static_cast<int>(i % 2 == 0));
    case Spacing::kChebyshev: {
      const double angle = std::numbers::pi * (static_cast<double>(i) + 0.5) / static_cast<double>(n);
      return decimal<S>((1 + std::cos(angle)) / 2, 3, Rounding::kDown);
    }
    case Spacing::kFewDistinct: return shared();
    case Spacing::kClustered: return (shared() * 99 + cursor.fraction<S>(1)) / 100;
    default: return cursor.fraction<S>(1);
  }
}

template <class S>
ShapeFrom<S> random_quadratic(Genes& genes, Request<S>& request, Spacing spacing) {
  const std::size_t n = request.dimension;
  const S low = request.convex_floor();
  const S high = request.upper_curvature ? *request.upper_curvature
                                         : S(low + genes.whole(whole_slot::kShape + 8).spread<S>(-3, 3));
  std::size_t rank = n;
  if (spacing == Spacing::kSingular && request.lower_curvature.value_or(S(0)) <= 0 && n > 1) {
    rank -= static_cast<std::size_t>(genes.whole(whole_slot::kShape).integer(1, static_cast<long>(n) - 1));
  }
  Diagonal<S> data{std::vector<S>(n, S(0))};
  for (std::size_t i = 0; i < rank; ++i)
    data.eigenvalues[i] = low + (high - low) * spectrum_position<S>(genes, spacing, i, rank);
  if (!request.may_be_flat) {
    const auto first_zero = std::stable_partition(data.eigenvalues.begin(), data.eigenvalues.end(),
                                                  [](const S& value) { return value != 0; });
    const auto positive = static_cast<std::size_t>(first_zero - data.eigenvalues.begin());
    request.rank = std::max<std::size_t>(positive, 1);
    if (positive == 0) data.eigenvalues[0] = high;
  }
  return build<Quadratic>(std::move(data));
}

// Against methods that adapt to the spectrum, such as CG, the worst eigenvalues are the extrema of a
// Chebyshev polynomial, and the worst start weighs them by a power that depends on what is measured.
template <class S>
ShapeFrom<S> weighted_spectrum(Genes& genes, Request<S>& request) {
  constexpr int kDigits = 6;  // tells the extrema apart up to n = 1,000
  const std::size_t n = request.dimension;
  const S low = request.convex_floor();
  const S high = request.upper_curvature.value_or(S(low + 1));
  GeneCursor cursor = genes.whole(whole_slot::kShape);
  const auto exponent = cursor.signed_unit<double>();
  const auto crowding = cursor.spread<double>(-0.5, 0.5);
  Diagonal<S> data;
  std::vector<double> direction;
  for (std::size_t i = 0; i < n; ++i) {
    const double angle =
        std::numbers::pi / 2 * static_cast<double>(i) / static_cast<double>(low == 0 || n == 1 ? n : n - 1);
    const double position = i + 1 == n && i > 0 && low != 0 ? 0 : std::pow(std::cos(angle), 2 * crowding);
    data.eigenvalues.push_back(low + (high - low) * decimal<S>(position, kDigits));
    direction.push_back(std::pow(to_double(S(data.eigenvalues[i] / high)), exponent - 0.5));
  }
  request.start = unit_along<S>(direction, kDigits);
  for (S& x : request.start) x *= request.radius;
  return build<Quadratic>(std::move(data));
}

}  // namespace

std::shared_ptr<const Shape> diagonal_quadratic(std::vector<Rational> eigenvalues) {
  return build<Quadratic>(Diagonal<Rational>{std::move(eigenvalues)});
}

ShapeKind quadratic_kind() {
  const auto family = [](const char* name, Spacing spacing, unsigned traits = 0) {
    return Family(name, traits | Family::kConvex | Family::kHasProx, [spacing](Genes& genes, auto& request) {
      return random_quadratic(genes, request, spacing);
    });
  };
  const auto read = [](const Record& record) {
    record.require(!record.numbers("eigenvalues").empty(), "'eigenvalues' is empty");
    return diagonal_quadratic(record.numbers("eigenvalues"));
  };
  return {
      "quadratic",
      read,
      {family("quadratic", Spacing::kFree, Family::kGeneral),
       family("rotated-quadratic", Spacing::kFree, Family::kRotated),
       family("uniform-spectrum", Spacing::kUniform), family("clustered-spectrum", Spacing::kClustered),
       family("end-point-spectrum", Spacing::kEndPoints), family("chebyshev-spectrum", Spacing::kChebyshev),
       family("few-eigenvalues", Spacing::kFewDistinct), family("singular-quadratic", Spacing::kSingular),
       Family("weighted-spectrum", Family::kConvex | Family::kHasProx | Family::kHard,
              [](Genes& genes, auto& request) { return weighted_spectrum(genes, request); }),
       // |A z|^2 / 2 for a dense A of deficient rank, written by its singular values.
       family("least-squares", Spacing::kSingular, Family::kRotated)}};
}

}  // namespace ratecheck
