#include "function/shapes/max_affine.hpp"

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "numerics/decimals.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Planes {
  std::vector<std::vector<S>> slopes;
  std::vector<S> offsets;
};

template <class T>
class MaxAffineOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit MaxAffineOracle(const Planes<S>& data)
      : slopes_{std::vector<T>(data.slopes[0].size(), T(0))}, offsets_{T(0)} {
    for (const std::vector<S>& slope : data.slopes) slopes_.push_back(convert_all<T>(slope));
    for (const S& offset : data.offsets) offsets_.push_back(convert<T>(offset));
    values_ = offsets_;
  }

  T gap(In<T> u) override {
    evaluate(u);
    T largest = values_[0];
    for (std::size_t j = 1; j < values_.size(); ++j) largest = maximum(largest, values_[j]);
    return largest;
  }

  void gradient(In<T> u, Out<T> out) override {
    evaluate(u);
    const std::vector<std::size_t> candidates = first_largest(In<T>(values_));
    std::ranges::copy(slopes_[candidates[0]], out.begin());
    for (std::size_t j = 1; j < candidates.size(); ++j) {
      for (std::size_t i = 0; i < out.size(); ++i) out[i] = hull(out[i], slopes_[candidates[j]][i]);
    }
  }

 private:
  void evaluate(In<T> u) {
    for (std::size_t j = 1; j < values_.size(); ++j) values_[j] = dot(In<T>(slopes_[j]), u) - offsets_[j];
  }

  std::vector<std::vector<T>> slopes_;
  std::vector<T> offsets_;
  std::vector<T> values_;
};

class MaxAffine final : public WithOracles<Shape, Planes<Rational>, MaxAffineOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.slopes[0].size(); }

  Regularity regularity() const override {
    if (std::ranges::min(data_.offsets) < 0)
      throw InputError("max-affine: with a negative offset, the value at 0 is not 0");
    Rational square;
    for (const std::vector<Rational>& slope : data_.slopes) square = std::max(square, inner(slope, slope));
    Regularity result;
    result.lower_curvature = 0;
    result.lipschitz = sqrt_above(square);
    // A plane lies below c |z|^2 / 2 once c is |slope|^2 / (2 offset).
    if (std::ranges::min(data_.offsets) == 0) return result;
    Rational growth;
    for (std::size_t j = 0; j < data_.slopes.size(); ++j)
      growth = std::max(growth, Rational(inner(data_.slopes[j], data_.slopes[j]) / (2 * data_.offsets[j])));
    result.limits[&kQuadraticGrowth] = growth;
    return result;
  }

  Record record() const override {
    std::vector<Record> planes(data_.slopes.size());
    for (std::size_t j = 0; j < planes.size(); ++j)
      planes[j].add("slope", data_.slopes[j]).add("offset", data_.offsets[j]);
    return Record{"max-affine", {}}.add("planes", planes);
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> lines = {"phi(z) = the largest of 0 and"};
    for (std::size_t j = 0; j < data_.slopes.size(); ++j) {
      lines.push_back(fmt::format("  <{}, z> - {}", to_string(data_.slopes[j]), to_string(data_.offsets[j])));
    }
    return lines;
  }
};

// Planes come in opposite pairs: along the axes for the largest coordinate, or in random directions.
template <class S>
ShapeFrom<S> random_planes(Genes& genes, const Request<S>& request, bool along_axes) {
  const std::size_t n = request.dimension;
  GeneCursor cursor = genes.whole(whole_slot::kShape);
  const S limit = request.lipschitz ? *request.lipschitz : cursor.spread<S>(-3, 3);
  const std::size_t pairs =
      along_axes ? std::min<std::size_t>(n, 32) : static_cast<std::size_t>(cursor.integer(1, 5));
  Planes<S> data;
  for (std::size_t j = 0; j < pairs; ++j) {
    std::vector<S> direction(n, S(0));
    if (along_axes) direction[j] = 1;
    if (!along_axes) direction = unit_vector<S>(genes, row_slot::kShape + 2 * j, n, n);
    for (const int sign : {1, -1}) {
      const S steepness = along_axes ? limit : S(limit * cursor.fraction<S>(1, GeneCursor::kOpenBelow));
      data.offsets.push_back(
          along_axes || j == 0 ? S(0) : S(steepness * request.radius * cursor.fraction<S>(0) / 2));
      for (S& x : data.slopes.emplace_back(direction)) x *= sign * steepness;
    }
  }
  return build<MaxAffine>(std::move(data));
}

// Plane j falls along coordinate j, and all later planes rise a little along it. A method that starts on the
// first axis meets the planes in turn, and each step undoes part of the earlier ones. With growth = 1 the
// slopes can be orthogonal, as in Nemirovski and Yudin's lower bound. With growth = 2 this is Zamani and
// Glineur's function for the last iterate.
template <class S>
ShapeFrom<S> staircase(Genes& genes, Request<S>& request) {
  constexpr int kDigits = 4;
  constexpr int kTieBreakParts = 100000000;  // far below any gap, and far above the rounding of double
  const std::size_t n = request.dimension;
  GeneCursor cursor = genes.whole(whole_slot::kShape);
  const S limit = request.lipschitz.value_or(S(1));
  const auto growth = 2 * cursor.spread<double>(-0.31, 0.5);
  const double drift = std::min(1.0, cursor.spread<double>(-1, 0.5) / std::sqrt(static_cast<double>(n)) / 2);
  const auto entry = [&](double share) {
    return S(limit * decimal<S>(0.99999 * share, kDigits, Rounding::kDown));
  };
  std::vector<double> divisors(n, 1);
  for (std::size_t j = n - 1; j-- > 1;)
    divisors[j] = divisors[j + 1] + growth + std::max(growth - 1, 0.0) / divisors[j + 1];
  Planes<S> data;
  std::vector<S> shared(n, S(0));
  shared[0] = entry(drift);
  double unused = std::sqrt(1 - drift * drift);  // of the slope's length
  for (std::size_t j = 1; j < n; ++j) {
    data.slopes.emplace_back(shared)[j] = -entry(unused);
    shared[j] = entry(unused / divisors[j]);
    unused *= std::sqrt(1 - 1 / (divisors[j] * divisors[j]));
  }
  data.slopes.push_back(shared);
  for (std::size_t j = 0; j < n; ++j) data.offsets.push_back(limit * request.radius * S(j) / kTieBreakParts);
  request.start.assign(n, S(0));
  request.start[0] = request.radius;
  return build<MaxAffine>(std::move(data));
}

// Tangents to a parabola of the greatest growth, with a little curvature that leaves one minimiser.
template <class S>
ShapeFrom<S> tangent_planes(Genes& genes, Request<S>& request) {
  constexpr int kCurvatureParts = 100000000;
  GeneCursor cursor = genes.whole(whole_slot::kShape);
  const S growth = request.limit(kQuadraticGrowth).value();
  const auto count = static_cast<std::size_t>(cursor.integer(1, 4));
  request.added_curvature = growth * (cursor.fraction<S>(0) * (kCurvatureParts - 2) + 1) / kCurvatureParts;
  const S rest = growth - request.added_curvature;
  Planes<S> data;
  for (std::size_t j = 0; j < count; ++j) {
    const S touch = request.radius * cursor.odds<S>();
    data.offsets.push_back(rest * touch * touch / 2);
    for (S& x : data.slopes.emplace_back(
             unit_vector<S>(genes, row_slot::kShape + 2 * j, request.dimension, request.dimension)))
      x *= rest * touch;
  }
  return build<MaxAffine>(std::move(data));
}

std::shared_ptr<const Shape> read_planes(const Record& record) {
  Planes<Rational> data;
  for (const Record& plane : record.records("planes")) {
    data.slopes.push_back(plane.numbers("slope"));
    data.offsets.push_back(plane.number("offset"));
    record.require(!data.slopes[0].empty() && data.slopes.back().size() == data.slopes[0].size(),
                   "the slopes must have one dimension");
  }
  record.require(!data.slopes.empty(), "'planes' is empty");
  return build<MaxAffine>(std::move(data));
}

}  // namespace

std::shared_ptr<const Shape> max_affine(std::vector<std::vector<Rational>> slopes,
                                        std::vector<Rational> offsets) {
  return build<MaxAffine>(Planes<Rational>{std::move(slopes), std::move(offsets)});
}

ShapeKind max_affine_kind() {
  return {"max-affine",
          read_planes,
          {Family("max-affine", Family::kConvex,
                  [](Genes& genes, auto& request) { return random_planes(genes, request, false); }),
           Family("staircase", Family::kConvex | Family::kHard | Family::kDense,
                  [](Genes& genes, auto& request) { return staircase(genes, request); }),
           Family("tangent-planes", Family::kConvex | Family::kGeneral | Family::kPart,
                  [](Genes& genes, auto& request) { return tangent_planes(genes, request); }),
           Family("max-norm", Family::kConvex | Family::kGeneral,
                  [](Genes& genes, auto& request) { return random_planes(genes, request, true); })}};
}

}  // namespace ratecheck
