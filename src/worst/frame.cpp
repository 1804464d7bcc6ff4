#include "worst/frame.hpp"

#include "model/node.hpp"
#include "numerics/in_place.hpp"

namespace ratecheck::pep {
namespace {

// With no L, this curvature per unit of 1/step makes a proximal step go nearly to the minimiser.
constexpr int kStiffProximalCurvature = 16;
// Spans over four decades of curvature, which is enough for units that need only be roughly right.
constexpr int kCurvatureHalvings = 16;
// Once a run contracts this much, its Gram entries span three decades and the shear pays.
constexpr int kShearContraction = 30;

// The largest sizes that the unknowns take when each component is a quadratic of one variable.
class QuadraticRuns {
 public:
  QuadraticRuns(const Goal<Ball>& goal, Ball radius)
      : slopes(goal.vectors.size()),
        points(goal.vectors.size()),
        gaps(goal.vectors.size()),
        goal_(goal),
        radius_(std::move(radius)) {
    std::vector<Ball> floors, excesses;
    for (const SampledComponent<Ball>& component : goal.components) {
      const auto [least, greatest] = linear_members(component);
      floors.push_back(component.limit(kPl).value_or(
          component.kind == Component::kKernel ? Ball(1) : maximum(least, Ball(0))));
      const Ball most = component.limit(kRelativeSmoothness)
                            .value_or(greatest.value_or(floors.back() + kStiffProximalCurvature /
                                                                            first_proximal_step(component)));
      excesses.push_back(component.kind == Component::kKernel   ? Ball(0)
                         : !goal.is_system && !excesses.empty() ? excesses[0]
                                                                : Ball(most - floors.back()));
    }
    run(floors);
    for (int halvings = 0; halvings < kCurvatureHalvings; ++halvings) {
      // Each of the claim's components in turn, and with `given` also all at once.
      for (std::size_t raised = 0; raised <= goal.components.back().declared + (goal.is_system ? 1 : 0);
           ++raised) {
        std::vector<Ball> curvatures = floors;
        for (std::size_t i = 0; i < floors.size(); ++i) {
          if (goal.components[i].declared == raised || raised > goal.components.back().declared)
            curvatures[i] += excesses[i];
        }
        run(curvatures);
      }
      for (Ball& excess : excesses) excess /= 2;
    }
  }

  // By the unknown slope: its own size, that of its point, and that of the value there.
  std::vector<Wide> slopes, points, gaps;

 private:
  static Ball first_proximal_step(const SampledComponent<Ball>& component) {
    for (const Sample<Ball>& sample : component.samples) {
      if (!sample.point->empty() && sample.point->size() == sample.slope->size() &&
          certainly(less(sample.point->back(), Ball(0))))
        return -sample.point->back();
    }
    return {1};
  }

  // As large as its premise allows, where that is known by now.
  Ball noise(const Unknown& unknown, const std::vector<Ball>& known) const {
    const Form<Ball>& limit = goal_.premises[unknown.premise].form;
    const auto value = [&](const Vector<Ball>& v) {
      return v->size() > known.size() ? Ball(0) : dot(std::span(*v), std::span(known).first(v->size()));
    };
    Ball square = limit.value(kOne);
    for (const auto& [weight, u, v] : limit.products) square += weight * value(u) * value(v);
    return sqrt_nonnegative(square);
  }

  void run(const std::vector<Ball>& curvatures) {
    std::vector<Ball> known;
    for (const Unknown& unknown : goal_.vectors) {
      const std::size_t i = known.size();
      if (unknown.kind != Unknown::kSlope) {
        known.push_back(unknown.kind == Unknown::kPoint    ? Ball(radius_ / Ball(unknown.sample + 1))
                        : unknown.kind == Unknown::kAnswer ? radius_
                        : unknown.kind == Unknown::kNoise  ? noise(unknown, known)
                                                           : Ball(0));
        slopes[i] = std::max(slopes[i], std::abs(to_wide(known[i])));
        continue;
      }
      const Ball& curvature = curvatures[unknown.component];
      const std::vector<Ball>& weights = *goal_.sample_of(unknown).point;
      const std::size_t earlier = std::min(i, weights.size());
      Ball point = dot(std::span(weights).first(earlier), std::span<const Ball>(known).first(earlier));
      if (weights.size() > i) point /= 1 - curvature * weights[i];
      known.push_back(curvature * point);
      const Wide distance = std::abs(to_wide(point));
      const Wide slope = std::abs(to_wide(known[i]));
      points[i] = std::max(points[i], distance);
      slopes[i] = std::max(slopes[i], slope);
      gaps[i] = std::max(gaps[i], slope * distance / 2);
    }
  }

  const Goal<Ball>& goal_;
  Ball radius_;
};

Goal<Wide> sheared(const Goal<Ball>& goal, const Ball& shear) {
  std::vector<std::vector<Ball>> images;
  const auto image = [&](const std::vector<Ball>& v) {
    if (is_zero(shear)) return v;
    std::vector<Ball> sum(v.size());
    for (std::size_t i = 0; i < v.size(); ++i) {
      for (std::size_t j = 0; j <= i && !is_zero(v[i]); ++j)
        set_sum_scaled(sum[j], sum[j], v[i], images[i][j]);
    }
    return sum;
  };
  for (std::size_t i = 0; i < goal.vectors.size() && !is_zero(shear); ++i) {
    const Unknown& unknown = goal.vectors[i];
    std::vector<Ball> row;
    if (is_slope_of_f(unknown) && f_samples(goal)[unknown.sample].point->size() <= i)
      row = image(*f_samples(goal)[unknown.sample].point);
    for (Ball& x : row) x *= shear;
    row.resize(i + 1);
    row[i] = 1;
    images.push_back(std::move(row));
  }
  const auto number = [](const Ball& x) { return to_wide(x); };
  return transformed<Wide>(goal, number, [&](const std::vector<Ball>& v) {
    std::vector<Wide> result;
    std::ranges::transform(image(v), std::back_inserter(result), number);
    return result;
  });
}

}  // namespace

Frame::Frame(const Goal<Real>& exact, const Real& radius)
    : vector_units(exact.vectors.size(), 1), value_units(exact.values.size(), 0) {
  const Goal<Ball> enclosure = enclosed(exact);
  const QuadraticRuns runs(enclosure, to_ball(radius));
  Wide length = to_wide(radius);
  for (const SampledComponent<Real>& set : exact.components)
    length = set.has(kDiameter) ? to_wide(set.limit(kDiameter).value()) : length;
  const bool strong =
      !exact.is_system && upper_curvature(exact) && certainly(less(Real(0), lower_curvature(exact)));
  const bool shears = strong && std::ranges::any_of(runs.points, [&](Wide distance) {
                        return distance > 0 && distance < length / kShearContraction;
                      });
  goal = sheared(enclosure,
                 shears ? Ball((lower_curvature(enclosure) + *upper_curvature(enclosure)) / 2) : Ball(0));
  const auto usual_slope_of = [&](std::size_t place) {
    const SampledComponent<Wide>& f = goal.components[goal.is_system ? place : 0];
    return f.limit(kLipschitz).value_or(linear_members(f).second.value_or(1) * length);
  };
  const auto& all = goal.components;
  const auto first_function = static_cast<std::size_t>(
      std::ranges::find_if(all, [](const Component& one) { return one.kind != Component::kSet; }) -
      all.begin());
  value_units[kOne] = 1;
  for (std::size_t i = 0; i < goal.vectors.size(); ++i) {
    const Unknown& unknown = goal.vectors[i];
    const Wide usual_slope =
        usual_slope_of(unknown.kind == Unknown::kSlope ? unknown.component : first_function % all.size());
    if (is_any_of(unknown.kind, Unknown::kPoint, Unknown::kAnswer, Unknown::kStep)) vector_units[i] = length;
    if (unknown.kind == Unknown::kSolutionSlope) vector_units[i] = usual_slope;
    if (unknown.kind == Unknown::kNoise && std::isnormal(runs.slopes[i])) vector_units[i] = runs.slopes[i];
    if (unknown.kind == Unknown::kAnswer && goal.sample_of(unknown).value != kOne)
      value_units[static_cast<std::size_t>(goal.sample_of(unknown).value)] = usual_slope * length;
    if (unknown.kind != Unknown::kSlope) continue;
    Wide slope = runs.slopes[i];
    Wide gap = runs.gaps[i];
    if (shears) {
      slope = (is_slope_of_f(unknown) ? (*upper_curvature(goal) - lower_curvature(goal)) / 2
                                      : *upper_curvature(goal)) *
              runs.points[i];
      gap = *upper_curvature(goal) * runs.points[i] * runs.points[i] / 2;
    }
    const bool usual = all[goal.is_system ? unknown.component : 0].has(kLipschitz) || !std::isnormal(gap);
    vector_units[i] = usual ? usual_slope : slope;
    if (goal.sample_of(unknown).value != kOne)
      value_units[static_cast<std::size_t>(goal.sample_of(unknown).value)] =
          usual ? usual_slope * length : gap;
  }
  // A minimum, a maximum or a norm is about as large as what limits it.
  for (std::size_t i = 0; i < value_units.size(); ++i) {
    if (value_units[i] > 0) continue;
    Wide unit = 0;
    for (const Premise<Wide>& premise : goal.premises) {
      const Wide weight = premise.form.value(static_cast<int>(i));
      const Wide limit = weight == 0 ? 0 : row(premise.form).largest();
      if (limit > 0 && (unit == 0 || (limit < unit) == (weight < 0))) unit = limit;
    }
    value_units[i] = unit > 0 ? unit : 1;
  }
}

Row Frame::row(const Form<Wide>& form) const {
  std::size_t n = 0;
  for (const auto& product : form.products) n = std::max({n, product.u->size(), product.v->size()});
  std::vector<Wide> terms(n * n);
  for_each_entry(form, [&](std::size_t i, std::size_t j, Wide weight) { terms[i * n + j] += weight; });
  Row result;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i; j < n; ++j) {
      if (terms[i * n + j] != 0)
        result.products.push_back({i, j, terms[i * n + j] * vector_units[i] * vector_units[j]});
    }
  }
  for (const auto& [index, weight] : form.values) {
    const auto i = static_cast<std::size_t>(index);
    if (weight != 0) result.values[i] = weight * value_units[i];
  }
  return result;
}

}  // namespace ratecheck::pep
