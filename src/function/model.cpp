// The oracle of a placed shape.

#include "function/objective.hpp"
#include "function/penalties/geometry.hpp"
#include "numerics/in_place.hpp"

namespace ratecheck {
namespace {

template <class T>
class PlacedOracle final : public Oracle<T> {
 public:
  template <class S>
  PlacedOracle(std::shared_ptr<Oracle<T>> shape, const Placement<S>& placement)
      : shape_(std::move(shape)),
        curvature_(convert<T>(placement.added_curvature)),
        penalty_slope_(convert_all<T>(placement.penalty_slope)),
        turned_(placement.centre.size()) {
    for (const std::vector<S>& normal : placement.reflections) {
      mirrors_.push_back({convert_all<T>(normal), convert<T>(S(2 / inner(normal, normal)))});
    }
  }

  T gap(In<T> u) override {
    T value = shape_->gap(turn(u));
    if (!is_zero(curvature_)) value += curvature_ * dot(u, u) / T(2);
    if (!penalty_slope_.empty()) value -= dot(In<T>(penalty_slope_), u);
    return value;
  }

  void gradient(In<T> u, Out<T> out) override {
    shape_->gradient(turn(u), out);
    finish(u, out);
    for (std::size_t i = 0; i < penalty_slope_.size(); ++i) out[i] -= penalty_slope_[i];
  }

  bool is_quadratic() const override { return shape_->is_quadratic(); }
  std::size_t distinct_eigenvalues() override { return shape_->distinct_eigenvalues(); }

  void hessian(In<T> v, Out<T> out) override {
    shape_->hessian(turn(v), out);
    finish(v, out);
  }

  // The added terms only move and scale the argument of the shape's own prox.
  void prox(In<T> u, const T& t, Out<T> out) override {
    const T shrink = T(1) / (T(1) + t * curvature_);
    std::vector<T> moved(u.begin(), u.end());
    for (std::size_t i = 0; i < penalty_slope_.size(); ++i) moved[i] += t * penalty_slope_[i];
    for (T& x : moved) x *= shrink;
    shape_->prox(turn(moved), t * shrink, out);
    turn_back(out);
  }

 private:
  struct Mirror {
    std::vector<T> normal;
    T twice_inverse_square;
  };

  static void apply(const Mirror& mirror, Out<T> v) {
    const T along = -(dot(In<T>(mirror.normal), In<T>(v)) * mirror.twice_inverse_square);
    for (std::size_t i = 0; i < v.size(); ++i) set_sum_scaled(v[i], v[i], along, mirror.normal[i]);
  }

  In<T> turn(In<T> u) {
    if (mirrors_.empty()) return u;
    std::ranges::copy(u, turned_.begin());
    for (const Mirror& mirror : mirrors_) apply(mirror, turned_);
    return turned_;
  }

  void turn_back(Out<T> v) const {
    for (auto mirror = mirrors_.rbegin(); mirror != mirrors_.rend(); ++mirror) apply(*mirror, v);
  }

  void finish(In<T> u, Out<T> out) const {
    turn_back(out);
    if (is_zero(curvature_)) return;
    for (std::size_t i = 0; i < u.size(); ++i) set_sum_scaled(out[i], out[i], curvature_, u[i]);
  }

  std::shared_ptr<Oracle<T>> shape_;
  std::vector<Mirror> mirrors_;
  T curvature_;
  std::vector<T> penalty_slope_;
  std::vector<T> turned_;
};

// Where f is Lipschitz on a ball only and the case names no set, the set is that ball.
template <class T>
class LipschitzBall final : public PenaltyOracle<T> {
 public:
  explicit LipschitzBall(T reach) : reach_(std::move(reach)) {}

  void prox(In<T> u, const T& /*t*/, Out<T> out) override {
    const T kept = T(1) - share_beyond(std::vector<T>(u.begin(), u.end()), reach_);
    for (std::size_t i = 0; i < u.size(); ++i) out[i] = u[i] * kept;
  }

 private:
  T reach_;
};

}  // namespace

template <class T, class S>
Model<T> make_model(const ObjectiveFrom<S>& objective, [[maybe_unused]] const Evaluable* unrounded) {
  const Placement<S>& placement = objective.placement;
  Model<T> model;
  if constexpr (std::is_same_v<S, double>) {
    model.f = objective.shape;
    model.h = objective.penalty;
  } else {
    model.f = (unrounded != nullptr ? *unrounded : *objective.shape).oracle(Of<T>());
    if (objective.penalty) model.h = objective.penalty->oracle(Of<T>());
  }
  model.origin = convert_all<T>(placement.centre);
  model.parts = model.f->parts(model.origin);
  model.minimum = convert<T>(placement.minimum) + model.f->minimum();
  model.penalty_minimum = convert<T>(placement.penalty_minimum);
  model.reach = model.f->reach();
  if (!model.reach && placement.reach) model.reach = convert<T>(*placement.reach);
  if (model.reach && !model.h) model.h = std::make_shared<LipschitzBall<T>>(*model.reach);
  // Only a centred shape gets here, so the placed oracle needs no x* or f* of its own.
  const bool has_slope =
      std::ranges::any_of(placement.penalty_slope, [](const S& slope) { return slope != 0; });
  if (!placement.reflections.empty() || placement.added_curvature != 0 || has_slope) {
    model.f = std::make_shared<PlacedOracle<T>>(model.f, placement);
  }
  return model;
}

template Model<double> make_model(const ObjectiveFrom<double>&, const Evaluable*);
template Model<double> make_model(const Objective&, const Evaluable*);
template Model<Ball> make_model(const Objective&, const Evaluable*);
template Model<Real> make_model(const Objective&, const Evaluable*);

}  // namespace ratecheck
