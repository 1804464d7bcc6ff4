#include "function/objective.hpp"

#include <fmt/core.h>

#include "function/parts/system.hpp"
#include "numerics/decimals.hpp"

namespace ratecheck {
namespace {

void demand(bool condition, const std::string& cause) {
  if (!condition) throw InputError(cause);
}

void check_placement(const Objective& objective) {
  const Placement<Rational>& placement = objective.placement;
  const std::size_t n = objective.shape->dimension();
  const std::string wrong_size = fmt::format(" must have the function's dimension, {}", n);
  demand(placement.centre.size() == n, "'centre'" + wrong_size);
  demand(placement.penalty_slope.empty() || placement.penalty_slope.size() == n, "'tilt'" + wrong_size);
  demand(!objective.penalty || objective.penalty->dimension() == n, "the penalty" + wrong_size);
  for (const std::vector<Rational>& normal : placement.reflections) {
    demand(normal.size() == n && !is_zero_vector(normal),
           "a reflection's normal is not zero and" + wrong_size);
  }
  demand(placement.added_curvature >= 0, "'added_curvature' cannot be negative");
  demand(placement.reach.value_or(0) >= 0, "'reach' cannot be negative");
  demand(objective.shape->is_centred() ||
             (placement.reflections.empty() && placement.added_curvature == 0 && !objective.penalty),
         "this kind of function cannot be turned, curved further or given a penalty");
  std::vector<Rational> slope = placement.penalty_slope;
  slope.resize(n);
  demand(objective.penalty ? objective.penalty->has_subgradient_at_zero(slope) : is_zero_vector(slope),
         "the centre is not a minimiser: 'tilt' is not a subgradient of the penalty there");
}

}  // namespace

Regularity regularity(const Objective& objective) {
  check_placement(objective);
  const Placement<Rational>& placement = objective.placement;
  const Rational& added = placement.added_curvature;
  Regularity result = objective.shape->regularity();
  if (result.lower_curvature) *result.lower_curvature += added;
  if (result.upper_curvature) *result.upper_curvature += added;
  if (added != 0 || objective.penalty) result.pl = 0;
  if (!objective.penalty) result.pl = std::max(result.pl, result.lower_curvature.value_or(0));
  demand(!result.reach || (placement.reach && *placement.reach <= *result.reach),
         "'reach' is larger than the ball on which the function is Lipschitz");
  demand(objective.shape->is_centred() || placement.reach == result.reach,
         "this kind of function has a 'reach' of its own, or none");
  result.reach = placement.reach;
  if (added != 0) result.flat_axes.clear();
  // Growth is measured from the set of minimisers, which is the centre alone only with some curvature.
  std::optional<Real> growth = result.limit(kQuadraticGrowth);
  const std::optional<Real> monotonicity = result.limit(kMonotone);
  if (added != 0) result.limits.clear();
  if (monotonicity) result.limits[&kMonotone] = *monotonicity + added;
  if (growth && added != 0) result.limits[&kQuadraticGrowth] = *growth + added;
  if (growth && added == 0 && result.slope.empty()) result.limits.erase(&kQuadraticGrowth);
  if (added != 0 && !placement.reach) result.lipschitz.reset();
  if (result.lipschitz) {
    *result.lipschitz += added * placement.reach.value_or(0) +
                         sqrt_above(inner(placement.penalty_slope, placement.penalty_slope));
  }
  if (objective.penalty && placement.reach) {
    const auto extent = objective.penalty->extent();
    demand(extent && *extent <= *placement.reach, "the constraint set goes beyond 'reach'");
  }
  return result;
}

// The minimisers lie along the flat directions, so the centre is nearest to a point that has no share of
// those.
bool is_centre_nearest(const Objective& objective, const Regularity& regularity,
                       std::vector<Rational> point) {
  const bool may_be_flat = regularity.quadratic && regularity.lower_curvature.value_or(0) <= 0;
  if (regularity.flat_axes.empty() && !may_be_flat) return true;
  for (const std::vector<Rational>& normal : objective.placement.reflections) {
    const Rational along = 2 * inner(normal, point) / inner(normal, normal);
    for (std::size_t i = 0; i < point.size(); ++i) point[i] -= along * normal[i];
  }
  // In one variable, a slope at x* leaves no flat direction.
  if (point.size() == 1 && !is_zero_vector(objective.placement.penalty_slope)) return true;
  return std::ranges::all_of(regularity.flat_axes, [&](std::size_t axis) { return point[axis] == 0; }) &&
         objective.shape->is_across_flat_directions(point);
}

Record to_record(const Objective& objective) {
  const Placement<Rational>& placement = objective.placement;
  Record record;
  record.add("shape", std::vector{objective.shape->record()})
      .add("centre", placement.centre)
      .add("minimum", placement.minimum);
  std::vector<Record> mirrors;
  for (const std::vector<Rational>& normal : placement.reflections)
    mirrors.emplace_back().add("normal", normal);
  if (!mirrors.empty()) record.add("reflections", mirrors);
  if (placement.added_curvature != 0) record.add("added_curvature", placement.added_curvature);
  if (!placement.penalty_slope.empty()) record.add("tilt", placement.penalty_slope);
  if (placement.reach) record.add("reach", *placement.reach);
  if (objective.penalty) record.add("penalty", std::vector{objective.penalty->record()});
  if (placement.penalty_minimum != 0) record.add("penalty_minimum", placement.penalty_minimum);
  return record;
}

Objective read_objective(const Record& record) {
  Objective objective;
  Placement<Rational>& placement = objective.placement;
  objective.shape = read_shape(record.record("shape"));
  if (record.has("penalty")) objective.penalty = read_penalty(record.record("penalty"));
  placement.centre = record.numbers("centre");
  placement.minimum = record.number("minimum");
  placement.penalty_minimum = record.number_or("penalty_minimum", 0);
  for (const Record& mirror : record.records("reflections"))
    placement.reflections.push_back(mirror.numbers("normal"));
  placement.added_curvature = record.number_or("added_curvature", 0);
  placement.penalty_slope = record.numbers("tilt");
  if (record.has("reach")) placement.reach = record.number("reach");
  return objective;
}

std::vector<std::string> formula(const Objective& objective, const std::string& name,
                                 const std::string& variable) {
  const Placement<Rational>& placement = objective.placement;
  if (as_system(objective) != nullptr) {
    std::vector<std::string> lines = objective.shape->formula();
    lines.insert(lines.begin(), fmt::format("x_star = {}, and u = x - x_star", to_string(placement.centre)));
    return lines;
  }
  const bool moved = !is_zero_vector(placement.centre);
  const std::string u = moved ? "u" : variable;
  std::string head =
      fmt::format("{}({}) = phi({}{})", name, variable, placement.reflections.empty() ? "" : "Q ", u);
  if (placement.added_curvature != 0)
    head += fmt::format(" + {} |{}|^2/2", to_string(placement.added_curvature), u);
  if (!is_zero_vector(placement.penalty_slope))
    head += fmt::format(" - <{}, {}>", to_string(placement.penalty_slope), u);
  const auto plus = [](const Rational& constant) {
    return constant == 0 ? "" : (constant < 0 ? " - " : " + ") + to_string(Rational(abs(constant)));
  };
  std::vector<std::string> lines = {head + plus(placement.minimum)};
  if (moved) lines.push_back("u = x - " + to_string(placement.centre));
  for (const std::vector<Rational>& normal : placement.reflections) {
    lines.push_back(fmt::format("Q {}reflects across the plane normal to {}",
                                &normal == placement.reflections.data() ? "" : "then ", to_string(normal)));
  }
  // A shape that is not placed is f itself.
  const bool is_plain = lines[0] == fmt::format("{0}({1}) = phi({1})", name, variable);
  if (is_plain) lines.clear();
  for (std::string& line : objective.shape->formula()) {
    for (std::size_t at = 0; is_plain && (at = line.find("phi", at)) != std::string::npos; at += name.size())
      line.replace(at, 3, name);
    lines.push_back(std::move(line));
  }
  if (objective.penalty) {
    lines.push_back(fmt::format("h(x) = p({}){}", u, plus(placement.penalty_minimum)));
    for (std::string& line : objective.penalty->formula()) lines.push_back(std::move(line));
  }
  return lines;
}

}  // namespace ratecheck
