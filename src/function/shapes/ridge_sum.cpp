// phi(z) = m |z|^2 / 2 + sum over j of profile_j(<a_j, z>), which couples the coordinates.

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "function/shapes/profile_oracle.hpp"
#include "function/shapes/random_profile.hpp"
#include "numerics/in_place.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Ridges {
  S curvature;  // m
  std::vector<std::vector<S>> directions;
  std::vector<Profile<S>> profiles;
};

// A bound on the largest eigenvalue of the sum of weights[j] a_j a_j^T: the largest row sum of its
// Gram matrix, which has the same non-zero eigenvalues.
template <class S>
S ridge_curvature(const std::vector<std::vector<S>>& directions, const std::vector<S>& weights) {
  S largest = 0;
  for (const std::vector<S>& direction : directions) {
    S row = 0;
    for (std::size_t j = 0; j < directions.size(); ++j)
      row += weights[j] * abs(inner(direction, directions[j]));
    largest = std::max(largest, row);
  }
  return largest;
}

template <class T>
class RidgeOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit RidgeOracle(const Ridges<S>& data)
      : curvature_(convert<T>(data.curvature)), profiles_(data.profiles.begin(), data.profiles.end()) {
    for (const std::vector<S>& direction : data.directions) directions_.push_back(convert_all<T>(direction));
  }

  T gap(In<T> u) override {
    T sum = is_zero(curvature_) ? curvature_ : T(curvature_ * dot(u, u) / T(2));
    for (std::size_t j = 0; j < profiles_.size(); ++j)
      sum += profiles_[j].value(dot(In<T>(directions_[j]), u));
    return sum;
  }

  void gradient(In<T> u, Out<T> out) override {
    for (std::size_t i = 0; i < u.size(); ++i) set_product(out[i], curvature_, u[i]);
    for (std::size_t j = 0; j < profiles_.size(); ++j) {
      profiles_[j].slope(dot(In<T>(directions_[j]), u), slope_);
      for (std::size_t i = 0; i < u.size(); ++i) set_sum_scaled(out[i], out[i], slope_, directions_[j][i]);
    }
  }

 private:
  T curvature_;
  std::vector<ProfileOracle<T>> profiles_;
  std::vector<std::vector<T>> directions_;
  T slope_{};
};

class RidgeSum final : public WithOracles<Shape, Ridges<Rational>, RidgeOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.directions[0].size(); }

  Regularity regularity() const override {
    std::vector<Rational> weights;
    for (const auto& profile : data_.profiles) {
      const Regularity term = ratecheck::regularity(profile);
      if (term.lower_curvature.value_or(-1) < 0 || !term.upper_curvature || data_.curvature < 0) {
        throw InputError("ridge-sum: every term must be smooth and convex");
      }
      weights.push_back(*term.upper_curvature);
    }
    Regularity result;
    result.lower_curvature = data_.curvature;
    result.upper_curvature = data_.curvature + ridge_curvature(data_.directions, weights);
    return result;
  }

  Record record() const override {
    std::vector<Record> ridges(data_.profiles.size());
    for (std::size_t j = 0; j < ridges.size(); ++j) {
      ridges[j]
          .add("direction", data_.directions[j])
          .add("profile", std::vector{to_record(data_.profiles[j])});
    }
    return Record{"ridge-sum", {}}.add("curvature", data_.curvature).add("ridges", ridges);
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> lines = {
        fmt::format("phi(z) = {} |z|^2/2 + sum of phi_j(<a_j, z>)", to_string(data_.curvature))};
    for (std::size_t j = 0; j < data_.profiles.size(); ++j) {
      lines.push_back(fmt::format("a_{} = {}", j + 1, to_string(data_.directions[j])));
      for (std::string& line : ratecheck::formula(data_.profiles[j], fmt::format("phi_{}", j + 1), "t"))
        lines.push_back(std::move(line));
    }
    return lines;
  }
};

constexpr std::size_t ridge_slot(std::size_t j) { return whole_slot::kShape + 1 + 4 * j; }

template <class S>
ShapeFrom<S> random_ridges(Genes& genes, const Request<S>& request, ProfileStyle style) {
  const bool cheap = style == ProfileStyle::kHuber;
  const auto count = static_cast<std::size_t>(genes.whole(whole_slot::kShape).integer(1, cheap ? 6 : 3));
  Ridges<S> data{request.convex_floor(), {}, {}};
  std::vector<S> weights;

  for (std::size_t j = 0; j < count; ++j) {
    std::vector<S>& direction = data.directions.emplace_back(request.dimension);
    for (std::size_t i = 0; i < direction.size(); ++i) {
      direction[i] = S(std::lround(4 * genes.coordinate(i, row_slot::kShape + j).signed_unit<double>()));
    }
    if (inner(direction, direction) == 0) direction[j % direction.size()] = 1;
    weights.push_back(genes.whole(ridge_slot(j)).fraction<S>(1, GeneCursor::kOpenBelow));
  }
  const S scale = (*request.upper_curvature - data.curvature) / ridge_curvature(data.directions, weights);
  for (std::size_t j = 0; j < count; ++j) {
    Request<S> profile_request;
    profile_request.radius = request.radius;
    profile_request.upper_curvature = scale * weights[j];
    data.profiles.push_back(random_profile(
        style, genes, {GeneAddress::kWhole, static_cast<std::uint32_t>(ridge_slot(j) + 1)}, profile_request));
  }
  return build<RidgeSum>(std::move(data));
}

std::shared_ptr<const Shape> read_ridges(const Record& record) {
  Ridges<Rational> data{record.number("curvature"), {}, {}};
  for (const Record& ridge : record.records("ridges")) {
    data.directions.push_back(ridge.numbers("direction"));
    data.profiles.push_back(read_profile(ridge.record("profile")));
    record.require(!data.directions[0].empty() && data.directions.back().size() == data.directions[0].size(),
                   "the directions must have one dimension");
  }
  record.require(!data.profiles.empty() && data.profiles.size() <= 1000,
                 "'ridges' must have 1 to 1000 entries");
  return build<RidgeSum>(std::move(data));
}

}  // namespace

ShapeKind ridge_sum_kind() {
  const auto family = [](const char* name, ProfileStyle style) {
    return Family(name, Family::kConvex,
                  [style](Genes& genes, auto& request) { return random_ridges(genes, request, style); });
  };
  return {"ridge-sum",
          read_ridges,
          {family("huber-ridges", ProfileStyle::kHuber), family("log-cosh-ridges", ProfileStyle::kLogCosh),
           family("softplus-ridges", ProfileStyle::kSoftplus)}};
}

}  // namespace ratecheck
