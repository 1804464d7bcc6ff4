// The convex hull of 0 and some points.

#include "function/kinds.hpp"
#include "function/penalties/geometry.hpp"
#include "function/penalties/hull.hpp"
#include "function/shapes/max_affine.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Vertices {
  std::vector<std::vector<S>> points;
};

template <class T>
class PolytopeOracle final : public PenaltyOracle<T> {
 public:
  template <class S>
  explicit PolytopeOracle(const Vertices<S>& data) : vertices_{std::vector<T>(data.points[0].size(), T(0))} {
    for (const std::vector<S>& point : data.points) vertices_.push_back(convert_all<T>(point));
    // The vertices are the centres of parabolas of height 0, whose hull is a squared distance.
    if constexpr (kRigorous<T>) {
      for (const std::vector<S>& point : data.points) parabolas_.push_back({point, 0});
    }
  }

  // Enclosures of a distance cannot show that it is zero, so only the vertices are certainly inside.
  Truth contains(In<T> u) override {
    const auto same = [](const T& a, const T& b) { return certainly(equal(a, b)); };
    if (std::ranges::any_of(vertices_,
                            [&](const auto& vertex) { return std::ranges::equal(vertex, u, same); }))
      return Truth::kTrue;
    if constexpr (kRigorous<T>) {
      return contains_zero(foot(u).value) ? Truth::kUnknown : Truth::kFalse;
    } else {
      constexpr double kRoundingShare = 1e-12;
      return truth(norm<double>(offset_from<double>(u, nearest_in_hull(vertices_, u))) <=
                   kRoundingShare * norm(u));
    }
  }

  void prox(In<T> u, const T& /*t*/, Out<T> out) override {
    if constexpr (kRigorous<T>) {
      std::ranges::copy(convert_all<T>(foot(u).nearest), out.begin());
    } else {
      std::ranges::copy(nearest_in_hull(vertices_, u), out.begin());
    }
  }

  void linear_minimiser(In<T> d, Out<T> out) override {
    std::vector<T> heights;
    heights.reserve(vertices_.size());
    for (const std::vector<T>& vertex : vertices_) heights.push_back(-dot(In<T>(vertex), d));
    const std::vector<std::size_t> candidates = first_largest(In<T>(heights));
    std::ranges::copy(vertices_[candidates[0]], out.begin());
    for (const std::size_t other : std::span(candidates).subspan(1)) {
      for (std::size_t i = 0; i < out.size(); ++i) out[i] = hull(out[i], vertices_[other][i]);
    }
  }

 private:
  ParabolaHull::Foot foot(In<T> u) {
    if (!hull_) hull_.emplace(parabolas_);
    return hull_->foot(enclose_all(u), Ball(0));
  }

  std::vector<std::vector<T>> vertices_;
  std::vector<Parabola> parabolas_;
  std::optional<ParabolaHull> hull_;
};

class Polytope final : public WithOracles<Penalty, Vertices<Rational>, PolytopeOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.points[0].size(); }
  bool is_constraint() const override { return true; }
  std::optional<Rational> extent() const override {
    return sqrt_above(farthest_from(std::vector<Rational>(dimension())));
  }

  std::optional<Real> diameter() const override {
    Rational square = farthest_from(std::vector<Rational>(dimension()));
    for (const std::vector<Rational>& vertex : data_.points) square = std::max(square, farthest_from(vertex));
    return sqrt(Real(square));
  }

  bool has_subgradient_at_zero(const std::vector<Rational>& slope) const override {
    return std::ranges::all_of(data_.points, [&](const auto& vertex) { return inner(slope, vertex) <= 0; });
  }

  Record record() const override {
    std::vector<Record> vertices;
    for (const std::vector<Rational>& vertex : data_.points) vertices.emplace_back().add("point", vertex);
    return Record{"polytope", {}}.add("vertices", vertices);
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> lines = {"p(z) is infinite, except that it is 0 in the convex hull of 0 and"};
    for (const std::vector<Rational>& vertex : data_.points) lines.push_back("  " + to_string(vertex));
    return lines;
  }

 private:
  // The square of the distance.
  Rational farthest_from(const std::vector<Rational>& point) const {
    Rational square;
    for (const std::vector<Rational>& vertex : data_.points)
      square =
          std::max(square, Rational(inner(vertex, vertex) - 2 * inner(vertex, point) + inner(point, point)));
    return square;
  }
};

// The start and some points of a ball about its half. Those beyond a plane through x* are moved onto it,
// which brings no two points further apart.
template <class S>
PenaltyFrom<S> random_polytope(Genes& genes, PenaltyRequest<S>& request) {
  const std::size_t n = request.start.size();
  GeneCursor cursor = genes.whole(whole_slot::kPenalty + 2);
  const bool active = !cursor.one_in(3);
  const std::vector<S> normal = outward_normal(genes, request.start);
  if (active) request.subgradient = scaled(normal, request.slope);
  Vertices<S> data{{request.start}};
  for (long j = 0, count = cursor.integer(1, 4); j < count; ++j) {
    const S reach = request.diameter ? S(*request.diameter * cursor.fraction<S>(1) / 2)
                                     : S(request.radius * cursor.odds<S>());
    std::vector<S> vertex =
        scaled(unit_vector<S>(genes, row_slot::kShape + 2 * static_cast<std::size_t>(j), n, n), reach);
    for (std::size_t i = 0; i < n; ++i) vertex[i] += request.start[i] / 2;
    const S beyond = active ? std::max(S(0), inner(normal, vertex)) : S(0);
    for (std::size_t i = 0; i < n; ++i) vertex[i] -= beyond * normal[i];
    data.points.push_back(std::move(vertex));
  }
  return build<Polytope>(std::move(data));
}

}  // namespace

std::shared_ptr<const Penalty> polytope(const std::vector<std::vector<Rational>>& vertices) {
  return build<Polytope>(Vertices<Rational>{vertices});
}

PenaltyKind polytope_kind() {
  const auto read = [](const Record& record) {
    std::vector<std::vector<Rational>> vertices;
    for (const Record& vertex : record.records("vertices")) {
      vertices.push_back(vertex.numbers("point"));
      record.require(!vertices[0].empty() && vertices.back().size() == vertices[0].size(),
                     "the vertices must have one dimension");
    }
    record.require(!vertices.empty(), "'vertices' is empty");
    return polytope(vertices);
  };
  return {"polytope",
          read,
          {PenaltyFamily(
              "polytope", true, [](Genes& genes, auto& request) { return random_polytope(genes, request); },
              true)}};
}

}  // namespace ratecheck
