#include "function/penalties/ball.hpp"

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "function/penalties/geometry.hpp"
#include "numerics/decimals.hpp"
#include "numerics/in_place.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Sphere {
  std::vector<S> centre;
  S radius;
};

template <class T>
class BallOracle final : public PenaltyOracle<T> {
 public:
  template <class S>
  explicit BallOracle(const Sphere<S>& data)
      : centre_(convert_all<T>(data.centre)), radius_(convert<T>(data.radius)) {}

  Truth contains(In<T> u) override {
    const std::vector<T> offset = offset_from(u, In<T>(centre_));
    return less_equal(dot(In<T>(offset), In<T>(offset)), T(radius_ * radius_));
  }

  void prox(In<T> u, const T& /*t*/, Out<T> out) override {
    const std::vector<T> offset = offset_from(u, In<T>(centre_));
    const T back = -share_beyond(offset, radius_);
    for (std::size_t i = 0; i < u.size(); ++i) set_sum_scaled(out[i], u[i], back, offset[i]);
  }

  void linear_minimiser(In<T> d, Out<T> out) override {
    const T length = norm(d);
    const T back = is_zero(length) ? T(0) : T(-radius_ / length);
    for (std::size_t i = 0; i < d.size(); ++i) set_sum_scaled(out[i], centre_[i], back, d[i]);
  }

 private:
  std::vector<T> centre_;
  T radius_;
};

class BallConstraint final : public WithOracles<Penalty, Sphere<Rational>, BallOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.centre.size(); }
  bool is_constraint() const override { return true; }
  std::optional<Rational> extent() const override {
    return sqrt_above(inner(data_.centre, data_.centre)) + data_.radius;
  }

  std::optional<Real> diameter() const override { return Rational(2 * data_.radius); }

  bool has_subgradient_at_zero(const std::vector<Rational>& slope) const override {
    const Rational slack = data_.radius * data_.radius - inner(data_.centre, data_.centre);
    return slack == 0 ? is_along(slope, scaled(data_.centre, Rational(-1)))
                      : slack > 0 && inner(slope, slope) == 0;
  }

  Record record() const override {
    return Record{"ball", {}}.add("centre", data_.centre).add("radius", data_.radius);
  }

  std::vector<std::string> formula() const override {
    return {fmt::format("p(z) = 0 for |z - {}| <= {}, else infinite", to_string(data_.centre),
                        to_string(data_.radius))};
  }
};

// A ball that touches x* with outward normal v holds the start d once its radius is |d|^2 / (2 |<v, d>|).
template <class S>
PenaltyFrom<S> random_ball(Genes& genes, PenaltyRequest<S>& request) {
  const std::vector<S> normal = outward_normal(genes, request.start);
  const S depth = -inner(normal, request.start);
  GeneCursor cursor = genes.whole(whole_slot::kPenalty + 2);
  const bool active = !cursor.one_in(4) && 1000 * depth > request.radius;
  const S spare = request.radius * cursor.fraction<S>(1);
  const S distance =
      active ? S(decimal<S>(1.000001 * to_double(S(request.radius * request.radius / (2 * depth))), 2,
                            Rounding::kUp) +
                 spare)
             : spare;
  const S radius = active ? distance : S(distance + request.radius);
  if (active) request.subgradient = scaled(normal, request.slope);
  request.extent = distance + radius;
  return ball_constraint(scaled(normal, S(-distance)), radius);
}

// Where no ball with the drawn normal at x* is small enough, the normal points away from the start.
template <class S>
PenaltyFrom<S> bounded_ball(Genes& genes, PenaltyRequest<S>& request) {
  GeneCursor cursor = genes.whole(whole_slot::kPenalty + 2);
  const S radius = (request.radius + (request.diameter.value() - request.radius) * cursor.fraction<S>(1)) / 2;
  if (cursor.one_in(4)) return ball_constraint(scaled(request.start, S(S(1) / 2)), radius);
  std::vector<S> normal = outward_normal(genes, request.start);
  if (-2 * radius * inner(normal, request.start) < request.radius * request.radius)
    normal = scaled(request.start, S(-1 / request.radius));
  request.subgradient = scaled(normal, request.slope);
  return ball_constraint(scaled(normal, S(-radius)), radius);
}

}  // namespace

template <class S>
PenaltyFrom<S> ball_constraint(std::vector<S> centre, S radius) {
  return build<BallConstraint>(Sphere<S>{std::move(centre), std::move(radius)});
}

template PenaltyFrom<double> ball_constraint(std::vector<double>, double);
template PenaltyFrom<Rational> ball_constraint(std::vector<Rational>, Rational);

PenaltyKind ball_kind() {
  const auto read = [](const Record& record) {
    record.require(record.number("radius") > 0, "'radius' must be positive");
    return ball_constraint(record.numbers("centre"), record.number("radius"));
  };
  return {
      "ball",
      read,
      {PenaltyFamily("ball", true, [](Genes& genes, auto& request) { return random_ball(genes, request); }),
       PenaltyFamily(
           "bounded-ball", true, [](Genes& genes, auto& request) { return bounded_ball(genes, request); },
           true)}};
}

}  // namespace ratecheck
