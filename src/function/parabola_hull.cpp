#include "function/parabola_hull.hpp"

#include <fmt/core.h>

#include "base/deadline.hpp"
#include "function/family.hpp"
#include "function/mixture.hpp"
#include "function/penalties/geometry.hpp"
#include "numerics/in_place.hpp"

namespace ratecheck {
namespace {

using Coordinates = std::vector<Ball>;

template <class T>
T dot_of(const std::vector<T>& u, const std::vector<T>& v) {
  return dot(In<T>(u), In<T>(v));
}
template <class T>
bool is_roughly_below(const T& a, const T& b) {
  return certainly(less(midpoint(a), midpoint(b)));
}

// An active-set method for the weights. It only steers: the duality gap then says how good they are.
template <class T>
class WeightSearch {
 public:
  WeightSearch(const std::vector<std::vector<T>>& centres, std::vector<T> heights, std::vector<T> point)
      : centres_(centres), heights_(std::move(heights)), point_(std::move(point)) {
    std::vector<T> values;
    for (std::size_t i = 0; i < centres_.size(); ++i) {
      const std::vector<T> offset = offset_from<T>(point_, centres_[i]);
      values.push_back(dot_of(offset, offset) / 2 + heights_[i]);
    }
    mixture_.support = {
        static_cast<std::size_t>(std::ranges::min_element(values, is_roughly_below<T>) - values.begin())};
    mixture_.weights = {T(1)};
    for (std::size_t round = 0; measure() && round < 4 * centres_.size(); ++round) descend();
  }

  std::vector<T> nearest;
  T value{0};
  T gap{0};  // the value exceeds the least by at most this

 private:
  // Returns whether a parabola outside the support would lower the value.
  bool measure() {
    T total{0};
    for (const T& weight : mixture_.weights) total += weight;
    nearest.assign(point_.size(), T(0));
    T height{0};
    for (std::size_t s = 0; s < mixture_.support.size(); ++s) {
      const T share = mixture_.weights[s] / total;
      height += share * heights_[mixture_.support[s]];
      for (std::size_t i = 0; i < nearest.size(); ++i)
        set_sum_scaled(nearest[i], nearest[i], share, centres_[mixture_.support[s]][i]);
    }
    const std::vector<T> offset = offset_from<T>(point_, nearest);
    value = dot_of(offset, offset) / 2 + height;
    const T level = height - dot_of(offset, nearest);
    gap = 0;
    T best{0};
    for (std::size_t i = 0; i < centres_.size(); ++i) {
      const T gain = level - heights_[i] + dot_of(offset, centres_[i]);
      gap = maximum(gap, gain);
      if (!is_roughly_below(best, gain)) continue;
      best = gain;
      entering_ = i;
    }
    return certainly(less(T(0), best)) && std::ranges::count(mixture_.support, entering_) == 0;
  }

  // The best weights on the support, of any sign. Dependent centres give long ones along the dependence.
  std::vector<T> unconstrained() const {
    const std::size_t m = mixture_.support.size() - 1;
    const std::vector<T>& base = centres_[mixture_.support[0]];
    const std::vector<T> target = offset_from<T>(point_, base);
    std::vector<std::vector<T>> edges;
    for (std::size_t s = 1; s <= m; ++s) edges.push_back(offset_from<T>(centres_[mixture_.support[s]], base));
    std::vector<std::vector<T>> rows(m, std::vector<T>(m + 1));
    const T ridge = pow(T(2), T(kRigorous<T> ? 48 - static_cast<int>(arithmetic.bits) : -48));
    for (std::size_t a = 0; a < m; ++a) {
      for (std::size_t b = a; b < m; ++b) rows[a][b] = dot_of(edges[a], edges[b]);
      rows[a][a] += is_zero(rows[a][a]) ? ridge : ridge * rows[a][a];
      rows[a][m] =
          dot_of(edges[a], target) - heights_[mixture_.support[a + 1]] + heights_[mixture_.support[0]];
    }
    for (std::size_t a = 0; a < m; ++a) {
      for (T& entry : rows[a]) entry = midpoint(entry);
      for (std::size_t b = a + 1; b < m; ++b) {
        const T share = -rows[a][b] / rows[a][a];
        for (std::size_t c = b; c <= m; ++c) set_sum_scaled(rows[b][c], rows[b][c], share, rows[a][c]);
      }
    }
    std::vector<T> weights(m + 1, T(1));
    for (std::size_t a = m; a-- > 0;) {
      for (std::size_t b = a + 1; b < m; ++b) rows[a][m] -= rows[a][b] * weights[b + 1];
      weights[a + 1] = midpoint(rows[a][m] / rows[a][a]);
      weights[0] = midpoint(weights[0] - weights[a + 1]);
    }
    return weights;
  }

  void descend() {
    if (kRigorous<T>) poll_deadline();
    mixture_.support.push_back(entering_);
    mixture_.weights.emplace_back(0);
    mixture_.descend([this] { return unconstrained(); });
  }

  const std::vector<std::vector<T>>& centres_;
  std::vector<T> heights_;
  std::vector<T> point_;
  Mixture<T> mixture_;
  std::size_t entering_ = 0;
};

}  // namespace

std::vector<Record> parabola_records(const std::vector<Parabola>& parabolas) {
  std::vector<Record> records;
  for (const auto& [centre, height] : parabolas)
    records.emplace_back().add("centre", centre).add("height", height);
  return records;
}

std::vector<Parabola> read_parabolas(const Record& record) {
  std::vector<Parabola> parabolas;
  for (const Record& parabola : record.records("parabolas")) {
    parabolas.push_back({parabola.numbers("centre"), parabola.number("height")});
    record.require(
        !parabolas[0].centre.empty() && parabolas.back().centre.size() == parabolas[0].centre.size(),
        "the centres must have one dimension");
  }
  record.require(!parabolas.empty(), "'parabolas' is empty");
  return parabolas;
}

std::vector<std::string> hull_formula(const std::string& name, const Rational& curvature,
                                      const std::vector<Parabola>& parabolas) {
  std::vector<std::string> lines = {
      fmt::format("{}(z) = the greatest convex function below c |z|^2/2, with c = {}, and below", name,
                  to_string(curvature))};
  for (const auto& [centre, height] : parabolas)
    lines.push_back(fmt::format("  {} + c |z - {}|^2/2", to_string(height), to_string(centre)));
  return lines;
}

// The gap fixes the gradient only to half its digits, so the work is done with twice as many.
ParabolaHull::ParabolaHull(const std::vector<Parabola>& parabolas)
    : bits_(2 * arithmetic.bits + 64), centres_{Coordinates(parabolas[0].centre.size())}, heights_(1) {
  const Precision precision(bits_);
  for (const auto& [centre, height] : parabolas) {
    centres_.push_back(convert_all<Ball>(centre));
    heights_.push_back(to_ball(height));
  }
}

ParabolaHull::Foot ParabolaHull::foot(In<Ball> u, const Ball& inverse_curvature) const {
  if (!all_finite(u) || !is_finite(inverse_curvature)) {
    const Coordinates unknown(u.size(), indeterminate_ball());
    return {unknown, unknown, unknown[0]};
  }
  const Precision precision(bits_);
  Coordinates point;
  Coordinates radii;
  for (const Ball& x : u) {
    point.push_back(midpoint(x));
    radii.push_back(radius(x));
  }
  Coordinates heights = heights_;
  for (Ball& height : heights) height *= inverse_curvature;
  const WeightSearch<Ball> found(centres_, std::move(heights), point);
  // The objective is strongly convex in the mean, and both the mean and the offset are 1-Lipschitz in u.
  const Ball spread = norm(In<Ball>(radii));
  const Ball error = sqrt_nonnegative(2 * found.gap) + spread;
  Foot result{found.nearest, offset_from<Ball>(point, found.nearest), Ball()};
  result.value = widen(found.value, found.gap + spread * (norm(In<Ball>(result.offset)) + error));
  for (Ball& x : result.nearest) x = widen(x, error);
  for (Ball& x : result.offset) x = widen(x, error);
  return result;
}

std::vector<double> nearest_in_hull(const std::vector<std::vector<double>>& points, In<double> u) {
  return WeightSearch<double>(points, std::vector<double>(points.size()), {u.begin(), u.end()}).nearest;
}

// The Moreau envelope is the hull of the same parabolas with the curvature 1/(1/c + t).
std::vector<Ball> ParabolaHull::prox(In<Ball> u, const Ball& t, const Ball& curvature) const {
  Foot envelope = foot(u, 1 / curvature + t);
  for (std::size_t i = 0; i < u.size(); ++i) envelope.nearest[i] += envelope.offset[i] / (1 + t * curvature);
  return envelope.nearest;
}

}  // namespace ratecheck
