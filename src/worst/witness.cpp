#include "worst/witness.hpp"

#include "function/penalties/hull.hpp"
#include "function/shapes/interpolant.hpp"
#include "function/shapes/max_affine.hpp"
#include "function/shapes/quadratic.hpp"
#include "function/shapes/separable.hpp"
#include "numerics/decimals.hpp"

namespace ratecheck::pep {
namespace {

// More than the solver resolves, so that rounding the data adds nothing to its error.
constexpr int kDataDigits = 13;
// A hull with this much more curvature than its data stands in for a function with kinks.
constexpr Wide kSharpness = 1e11L;
// A coordinate below this share of its vector is past kDataDigits.
constexpr Wide kNegligibleCoordinate = 1e-14L;
// Well above the rounding to kDataDigits, so that the ball still holds every point.
constexpr Wide kReachAllowance = 1e-9L;
// Above the rounding to kDataDigits, so that noise stays within its size.
constexpr Wide kNoiseAllowance = 2e-12L;
// The correction of a rounding error is tiny and is rounded up, so only its size counts.
constexpr int kCorrectionDigits = 2;
// The ratio is flat at its maximum, so a short fraction loses little.
constexpr double kProfileTolerance = 2e-5;

// The limits of the class, rounded into it.
struct Limits {
  explicit Limits(const EstimationProblem& estimation) {
    const Goal<Real>& goal = estimation.goals[0];
    const auto rounded = [](const Real& x, Rounding side) { return to_rational(x, side).value_or(0); };
    lower = rounded(lower_curvature(goal), Rounding::kUp);
    floor = goal.f().limit(kPl) ? rounded(*goal.f().limit(kPl), Rounding::kUp) : std::max(lower, Rational(0));
    if (upper_curvature(goal)) upper = rounded(*upper_curvature(goal), Rounding::kDown);
    if (goal.f().limit(kLipschitz)) lipschitz = rounded(*goal.f().limit(kLipschitz), Rounding::kDown);
    radius = rounded(estimation.radius, Rounding::kUp);
  }

  Rational lower, radius;
  Rational floor;  // the least curvature of a convex function of the class
  std::optional<Rational> upper, lipschitz;
};

Objective& objective_of(Instance& instance) { return instance.objective.value(); }

Instance profile_case(const EstimationProblem& estimation, const std::vector<Piece<Rational>>& side) {
  Instance instance = blank_case(estimation, 1);
  objective_of(instance).shape =
      separable_sum(std::vector<Profile<Rational>>(instance.dimension, Piecewise<Rational>{side, side}));
  return instance;
}

// A slope that only a constraint stops.
Instance ramp_case(const EstimationProblem& estimation, const Limits& limits, const Rational& slope) {
  Instance instance = quadratic_case(estimation, {limits.floor}, {1});
  Objective& objective = objective_of(instance);
  objective.penalty = polytope({instance.start});
  objective.placement.penalty_slope.resize(instance.dimension);
  objective.placement.penalty_slope[0] = -slope;
  return instance;
}

// For each sample, the parabola of curvature c that touches f - lower |x|^2 / 2 there.
std::vector<Parabola> touching_parabolas(const Configuration& data, const std::vector<Sample<Wide>>& samples,
                                         Wide lower, Wide c, std::size_t dimension) {
  std::vector<Parabola> parabolas;
  for (const Sample<Wide>& sample : std::span(samples).subspan(1)) {
    const auto& [point, gradient, value] = std::tie(sample.point, sample.slope, sample.value);
    const Vector<Wide> slope = add_scaled(gradient, -lower, point);
    const Wide height = data.values[static_cast<std::size_t>(value)] -
                        lower / 2 * inner_product(point, point) - inner_product(slope, slope) / (2 * c);
    parabolas.push_back({exact_vector(add_scaled(point, -1 / c, slope), dimension),
                         to_decimal(std::max(height, 0.0L), kDataDigits)});
  }
  if (parabolas.empty()) parabolas.push_back({std::vector<Rational>(dimension), 0});
  return parabolas;
}

Rational sharp_curvature(const std::vector<Sample<Wide>>& samples) {
  Wide slopes = 0;
  Wide points = 0;
  for (const Sample<Wide>& sample : samples) {
    slopes += inner_product(sample.slope, sample.slope);
    points += inner_product(sample.point, sample.point);
  }
  return to_decimal(kSharpness * (slopes > 0 && points > 0 ? std::sqrt(slopes / points) : 1), 1);
}

std::shared_ptr<const Shape> hull_shape(const Configuration& data, const Limits& limits,
                                        std::size_t dimension) {
  const Rational& lower = limits.lower;
  const Rational upper = limits.upper ? *limits.upper : sharp_curvature(f_samples(data.goal));
  std::vector<Parabola> parabolas = touching_parabolas(data, f_samples(data.goal), lower_curvature(data.goal),
                                                       to_wide(Real(upper - lower)), dimension);
  for (auto& [centre, height] : parabolas) {
    const Rational least = -lower * (upper - lower) / (2 * upper) * inner(centre, centre);
    height = std::max(height, round_to_digits(least, kDataDigits, Rounding::kUp));
  }
  return interpolant(lower, upper, std::move(parabolas));
}

// The greatest of the tangents, with the strong convexity added back.
void set_planes(const Configuration& data, const Limits& limits, bool on_ball, Instance& instance) {
  std::vector<std::vector<Rational>> slopes = {std::vector<Rational>(instance.dimension)};
  std::vector<Rational> offsets = {0};
  Wide reach = std::sqrt(inner_product(data.points.at(0), data.points.at(0)));
  for (const Sample<Wide>& sample : std::span(f_samples(data.goal)).subspan(1)) {
    const auto& [point, gradient, value] = std::tie(sample.point, sample.slope, sample.value);
    const Vector<Wide> slope = add_scaled(gradient, -lower_curvature(data.goal), point);
    const Wide square = inner_product(point, point);
    const Wide offset = inner_product(slope, point) + lower_curvature(data.goal) / 2 * square -
                        data.values[static_cast<std::size_t>(value)];
    slopes.push_back(exact_vector(slope, instance.dimension));
    offsets.push_back(to_decimal(std::max(offset, 0.0L), kDataDigits));
    reach = std::max(reach, std::sqrt(square));
  }
  if (slopes.size() > 1) {
    slopes.erase(slopes.begin());
    offsets.erase(offsets.begin());
  }
  Objective& objective = objective_of(instance);
  objective.shape = max_affine(std::move(slopes), std::move(offsets));
  objective.placement.added_curvature = limits.floor;
  if (on_ball) objective.placement.reach = to_decimal(reach * (1 + kReachAllowance), kDataDigits);
}

void set_penalty(const Configuration& data, Instance& instance) {
  Objective& objective = objective_of(instance);
  const std::size_t n = instance.dimension;
  std::vector<Rational>& penalty_slope = objective.placement.penalty_slope;
  penalty_slope = exact_vector(add_scaled(make_vector<Wide>(), -1.0L, data.goal.f().solution_slope), n);
  if (!is_constrained(data.goal)) {
    const Rational c = sharp_curvature(h_samples(data.goal));
    objective.penalty = hull_penalty(penalty_slope, c,
                                     touching_parabolas(data, h_samples(data.goal), 0, to_wide(Real(c)), n));
    return;
  }
  std::vector<std::vector<Rational>> vertices = {instance.start};
  for (const Sample<Wide>& sample : std::span(h_samples(data.goal)).subspan(1)) {
    std::vector<Rational>& vertex = vertices.emplace_back(exact_vector(sample.point, n));
    // Rounding may have put it beyond the plane through x* that has to support the set.
    const Rational beyond = inner(penalty_slope, vertex);
    for (std::size_t i = 0; beyond > 0 && i < n; ++i)
      vertex[i] -=
          round_to_digits(beyond / inner(penalty_slope, penalty_slope), kCorrectionDigits, Rounding::kUp) *
          penalty_slope[i];
  }
  objective.penalty = polytope(vertices);
}

}  // namespace

Instance blank_case(const EstimationProblem& estimation, std::size_t dimension) {
  const Claim& claim = estimation.claim();
  const Definition& n = claim.definitions[*claim.terms.dimension];
  const double least =
      n.stated && n.syntax.lower ? to_double(unit_scope(claim).evaluate(*n.syntax.lower)) : 1;
  Instance instance;
  instance.dimension = least > static_cast<double>(dimension) && least <= kMaxDimension
                           ? static_cast<std::size_t>(least)
                           : dimension;
  instance.start.resize(instance.dimension);
  instance.start[0] = Limits(estimation).radius;
  instance.points.assign(claim.points.size(), std::vector<Rational>(instance.dimension));
  instance.vector_count = claim.vector_count;
  instance.objective.emplace().placement.centre.resize(instance.dimension);
  for (std::size_t index = 0; index < claim.definitions.size(); ++index) {
    if (open_scale(claim, index) && claim.definitions[index].role == Definition::kPlain)
      instance.parameters[claim.definitions[index].name].value = 1;
  }
  for (const Expr& call : claim.choices)
    instance.choices.push_back(
        {std::vector<Rational>(call.primitive->chooses == 'v' ? instance.dimension : 1)});
  instance.family = "worst case";
  return instance;
}

std::vector<Rational> exact_vector(const Vector<Wide>& v, std::size_t dimension) {
  const Wide negligible = kNegligibleCoordinate * std::sqrt(inner_product(v, v));
  std::vector<Rational> result(dimension);
  for (std::size_t i = 0; i < v->size(); ++i) {
    if (std::abs((*v)[i]) > negligible) result[i] = to_decimal((*v)[i], kDataDigits);
  }
  return result;
}

void set_noise(const Configuration& data, Instance& instance) {
  for (std::size_t i = 0; i < data.unknowns.size(); ++i) {
    const Unknown& noise = data.goal.vectors[i];
    if (noise.kind != Unknown::kNoise || noise.step < 0) continue;
    const Form<Wide>& slack = data.goal.premises[noise.premise].form;
    Wide spare = 0;
    for (const auto& [index, weight] : slack.values)
      spare += weight * data.values[static_cast<std::size_t>(index)];
    for (const auto& [weight, u, v] : slack.products) spare += weight * inner_product(u, v);
    const Wide size = std::sqrt(std::max(spare, 0.0L) + inner_product(data.unknowns[i], data.unknowns[i]));
    std::vector<std::vector<Rational>>& list = instance.choices[noise.use];
    list.resize(std::max(list.size(), static_cast<std::size_t>(noise.step) + 1),
                std::vector<Rational>(instance.dimension));
    if (size > 0)
      list[static_cast<std::size_t>(noise.step)] =
          exact_vector(add_scaled(make_vector<Wide>(), (1 - kNoiseAllowance) / size, data.unknowns[i]),
                       instance.dimension);
  }
}

Wide inner_product(const Vector<Wide>& u, const Vector<Wide>& v) {
  Wide sum = 0;
  for (std::size_t i = 0; i < std::min(u->size(), v->size()); ++i) sum += (*u)[i] * (*v)[i];
  return sum;
}

Instance quadratic_case(const EstimationProblem& estimation, std::vector<Rational> eigenvalues,
                        const std::vector<Wide>& shares) {
  Instance instance = blank_case(estimation, eigenvalues.size());
  const Limits limits(estimation);
  eigenvalues.resize(instance.dimension, Rational(eigenvalues[0]));
  // Along a flat direction the centre would not be the nearest minimiser.
  const Rational least =
      std::max(limits.floor, Rational(limits.upper.value_or(1) * power(Rational(10), -kDataDigits)));
  for (Rational& eigenvalue : eigenvalues)
    eigenvalue = std::max(least, std::min(eigenvalue, limits.upper.value_or(eigenvalue)));
  objective_of(instance).shape = diagonal_quadratic(std::move(eigenvalues));
  std::vector<Rational> direction(instance.dimension);
  for (std::size_t i = 0; i < shares.size(); ++i)
    direction[i] = to_decimal(std::sqrt(shares[i]), kDataDigits);
  const Real stretch = estimation.radius / sqrt(Real(inner(direction, direction)));
  for (std::size_t i = 0; i < direction.size(); ++i)
    instance.start[i] = to_rational(stretch * direction[i], Rounding::kNearest).value_or(0);
  return instance;
}

std::vector<Instance> one_variable_cases(const EstimationProblem& estimation, const Configuration& data) {
  if (!estimation.claim().points.empty()) return {};
  const auto rounded = [](Wide x) { return simple_fraction(x, kProfileTolerance); };
  const Goal<Wide>& goal = data.goal;
  const Limits limits(estimation);
  const Sample<Wide>& last = f_samples(goal).back();
  Vector<Wide> slope = add_scaled(last.slope, -std::max(lower_curvature(goal), 0.0L), last.point);
  if (!h_samples(goal).empty()) slope = add_scaled(slope, 1.0L, h_samples(goal).back().slope);
  const Wide steepness = std::sqrt(inner_product(slope, slope));
  std::vector<Instance> cases;
  if (limits.upper) {
    for (const Rational& curvature : {*limits.upper, limits.floor})
      cases.push_back(quadratic_case(estimation, {curvature}, {1}));
    if (!h_samples(goal).empty()) cases.push_back(ramp_case(estimation, limits, rounded(steepness)));
    const Rational width =
        rounded(steepness / (*upper_curvature(goal) - std::max(lower_curvature(goal), 0.0L)));
    if (width > 0)
      cases.push_back(profile_case(estimation, {{0, *limits.upper, 0}, {width, limits.floor, 0}}));
  } else if (limits.floor == 0) {
    const Rational jump = rounded(steepness);
    cases.push_back(profile_case(estimation, {{0, 0, std::min(jump, limits.lipschitz.value_or(jump))}}));
  }
  const Wide square = inner_product(last.point, last.point);
  if (!limits.lipschitz && square > 0)
    cases.push_back(
        quadratic_case(estimation, {rounded(inner_product(last.slope, last.point) / square)}, {1}));
  return cases;
}

Instance interpolating_case(const EstimationProblem& estimation, const Configuration& data) {
  const Claim& claim = estimation.claim();
  const Limits limits(estimation);
  Instance instance = blank_case(estimation, data.dimension);
  for (const auto& [index, point] : data.points) {
    if (index > 0) instance.points[index - 1] = exact_vector(point, instance.dimension);
    if (index == 0 && !estimation.radius_is_fixed && !point->empty())
      instance.start = exact_vector(point, instance.dimension);
  }
  set_noise(data, instance);
  if (!claim.has_function()) {
    instance.objective.reset();
    instance.start.clear();
  } else if (limits.upper || claim.uses(primitive::kProx)) {
    objective_of(instance).shape = hull_shape(data, limits, instance.dimension);
  } else {
    set_planes(data, limits, claim.function_class.has(kOnBall), instance);
  }
  // Where f is Lipschitz the estimate has x* inside the set, and the set is left out.
  if (!h_samples(data.goal).empty() && !limits.lipschitz) set_penalty(data, instance);
  return instance;
}

}  // namespace ratecheck::pep
