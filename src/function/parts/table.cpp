#include "function/parts/table.hpp"

#include <numeric>

#include "function/kinds.hpp"
#include "function/penalties/geometry.hpp"
#include "function/shapes/max_affine.hpp"
#include "model/goal.hpp"
#include "model/node.hpp"

namespace ratecheck {
namespace {

std::optional<Rational> limit_in(const Table& table, const Condition& condition) {
  const auto found =
      std::ranges::find(table.limits, &condition, &std::pair<const Condition*, Rational>::first);
  return found == table.limits.end() ? std::nullopt : std::optional(found->second);
}

template <class T>
class TableOracle final : public Oracle<T> {
 public:
  explicit TableOracle(const Table& table)
      : slope_(convert_all<T>(table.slope)), has_values_(limit_in(table, kLowerCurvature)) {
    const std::vector<T> zero(slope_.size(), T(0));
    rows_.push_back({zero, zero, T(0)});
    for (const auto& [point, slope, value] : table.rows)
      rows_.push_back({convert_all<T>(point), convert_all<T>(slope), convert<T>(value)});
    for (const auto& [condition, limit] : table.limits) {
      if (is_any_of(condition, &kUpperCurvature, &kLipschitzOperator, &kLipschitzMap))
        lipschitz_ = convert<T>(limit);
      if (condition == &kCocoercive) lipschitz_ = convert<T>(Rational(1 / limit));
      if (condition == &kLowerCurvature) curvature_ = convert<T>(limit);
      if (is_any_of(condition, &kLowerCurvature, &kMonotone, &kCocoercive)) is_monotone_ = true;
    }
    is_planes_ = has_values_ && std::ranges::all_of(table.limits, [](const auto& limit) {
                   return is_any_of(limit.first, &kLowerCurvature, &kConvex, &kLipschitz);
                 });
  }

  void solution_slope(Out<T> out) override { std::ranges::copy(slope_, out.begin()); }

  T gap(In<T> u) override {
    const T tangent = dot(In<T>(slope_), u);
    if (is_planes_) {
      const std::vector<T> heights = plane_heights(u);
      return tangent + curvature_ * dot(u, u) / T(2) +
             std::accumulate(heights.begin(), heights.end(), T(0),
                             [](const T& a, const T& b) { return maximum(a, b); });
    }
    const auto [row, distance] = nearest(u, T(1), T(0), lipschitz_.has_value());
    if (row == nullptr || !has_values_) return lost();
    const std::vector<T> step = offset_from(u, In<T>(row->point));
    return widen(T(tangent + row->value + dot(In<T>(row->slope), In<T>(step))),
                 T(lipschitz_.value_or(T(0)) * distance * distance));
  }

  void gradient(In<T> u, Out<T> out) override {
    if (is_planes_) return plane_slope(u, out);
    const auto [row, distance] = nearest(u, T(1), T(0), lipschitz_.has_value());
    for (std::size_t i = 0; i < u.size(); ++i)
      out[i] = row == nullptr ? lost()
                              : widen(T(slope_[i] + row->slope[i]), T(lipschitz_.value_or(T(0)) * distance));
  }

  // A resolvent is nonexpansive.
  void prox(In<T> u, const T& t, Out<T> out) override {
    const auto [row, distance] = nearest(offset_from(u, In<T>(scaled(slope_, t))), T(1), t, true);
    for (std::size_t i = 0; i < u.size(); ++i)
      out[i] = row == nullptr || !is_monotone_ ? lost() : widen(row->point[i], distance);
  }

  void inverse_gradient(In<T> slope, Out<T> out) override {
    const Row* row = nearest(offset_from(slope, In<T>(slope_)), T(0), T(1), false).first;
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = row == nullptr ? lost() : row->point[i];
  }

 private:
  struct Row {
    std::vector<T> point, slope;
    T value;
  };

  static T lost() { return arithmetic.met_tie = true, indeterminate<T>(); }

  // The row whose a * point + b * slope is nearest to u, and the distance. Null if that is too far to be of
  // use, which is any distance unless the answer is continuous. Of rows at one point, the last gives the
  // gradient.
  std::pair<const Row*, T> nearest(In<T> u, const T& a, const T& b, bool is_continuous) const {
    constexpr double kUsefulShare = 1e-4;
    std::pair<const Row*, T> best{nullptr, T(0)};
    std::vector<T> offset(u.size());
    double size = 0;
    for (const Row& row : rows_) {
      for (std::size_t i = 0; i < u.size(); ++i) offset[i] = u[i] - a * row.point[i] - b * row.slope[i];
      const T square = dot(In<T>(offset), In<T>(offset));
      size = std::max(size, to_double(square));
      if (best.first == nullptr || to_double(square) <= to_double(best.second)) best = {&row, square};
    }
    best.second = sqrt_nonnegative(best.second);
    const bool is_near = to_double(best.second) <= kUsefulShare * std::sqrt(size);
    if (!is_finite(best.second) || (is_continuous || !kRigorous<T> ? !is_near : !is_zero(best.second)))
      best.first = nullptr;
    return best;
  }

  // A convex function that need not be smooth is curvature |u|^2 / 2 plus the highest of its tangents less
  // that.
  std::vector<T> plane_heights(In<T> u) const {
    std::vector<T> heights;
    for (const auto& [point, slope, value] : rows_) {
      const std::vector<T> step = offset_from(u, In<T>(point));
      heights.push_back(value + dot(In<T>(slope), In<T>(step)) +
                        curvature_ * (dot(In<T>(point), In<T>(point)) / T(2) - dot(In<T>(point), u)));
    }
    return heights;
  }

  void plane_slope(In<T> u, Out<T> out) const {
    const std::vector<std::size_t> candidates = first_largest(In<T>(plane_heights(u)));
    for (const std::size_t j : candidates) {
      for (std::size_t i = 0; i < u.size(); ++i) {
        const T slope = slope_[i] + rows_[j].slope[i] + curvature_ * (u[i] - rows_[j].point[i]);
        out[i] = j == candidates[0] ? slope : hull(out[i], slope);
      }
    }
  }

  std::vector<T> slope_;
  std::vector<Row> rows_;
  std::optional<T> lipschitz_;  // of its slope
  T curvature_{0};
  bool has_values_, is_monotone_ = false, is_planes_ = false;
};

class TableShape final : public WithOracles<Shape, Table, TableOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.slope.size(); }
  bool is_centred() const override { return false; }

  Regularity regularity() const override {
    const SampledComponent<Real> sampled = as_samples();
    const bool strictly = std::ranges::any_of(
        data_.limits, [](const auto& limit) { return limit.first->interpolates_strictly; });
    Regularity result;
    result.slope = data_.slope;
    for (const auto& [condition, limit] : data_.limits) {
      const bool is_exact =
          (condition->why_relaxed == nullptr || condition->why_relaxed(sampled, false) == nullptr) &&
          limit >= 0 && (limit > 0 || !condition->sets_scale) && is_known_mixture(*condition);
      if (!is_exact)
        throw InputError(fmt::format("table: no theorem says that these points fit '{}'", condition->key));
      for (const auto& [a, b] : places_of(*condition, sampled)) {
        const Real slack =
            value_of(condition->form.in<Real>()(sampled, sampled.samples[a], sampled.samples[b]));
        if (!certainly(strictly ? less(Real(0), slack) : less_equal(Real(0), slack)))
          throw InputError(fmt::format("table: its rows {} and {} break '{}'", a, b, condition->key));
      }
      if (condition == &kLowerCurvature) result.lower_curvature = limit;
      if (condition == &kUpperCurvature) result.upper_curvature = limit;
      if (condition == &kLipschitz) result.lipschitz = limit;
      result.limits[condition] = condition == &kCocoercive ? Rational(1 / limit) : limit;
    }
    for (std::size_t a = 0; a < data_.rows.size() && strictly; ++a) {
      if (std::ranges::count(data_.rows, data_.rows[a].point, &Table::Row::point) > 1)
        throw InputError("table: two of its rows have one point");
    }
    return result;
  }

  // With strict inequalities, f and L w - f both fit differentiable, strictly convex functions, and w
  // follows.
  std::optional<Real> smoothness_relative_to(const Shape& kernel, bool shared) const override {
    const auto* other = dynamic_cast<const TableShape*>(&kernel);
    if (other == nullptr || shared || data_.limits.size() > 2 || limit_in(data_, kLowerCurvature) != 0 ||
        !limit_in(data_, kConvex) ||
        !std::ranges::equal(data_.rows, other->data_.rows, {}, &Table::Row::point, &Table::Row::point))
      return std::nullopt;
    const SampledComponent<Real> f = as_samples(), w = other->as_samples();
    const auto distance = kLowerCurvature.form.in<Real>();
    Real greatest;
    for (const auto& [a, b] : places_of(kLowerCurvature, f)) {
      const Real of_f = value_of(distance(f, f.samples[a], f.samples[b])),
                 of_w = other->value_of(distance(w, w.samples[a], w.samples[b]));
      if (!certainly(both(less(Real(0), of_f), less(Real(0), of_w)))) return std::nullopt;
      greatest = maximum(greatest, of_f / of_w);
    }
    constexpr int kStrictDigits = 30;
    return greatest * Real(Rational(1 + power(10, -kStrictDigits)));
  }

  Record record() const override {
    Record limits;
    for (const auto& [condition, limit] : data_.limits) limits.add(std::string(condition->key), limit);
    std::vector<Record> rows;
    for (const auto& [point, slope, value] : data_.rows)
      rows.emplace_back().add("point", point).add("slope", slope).add("value", value);
    return Record{"table", {}}.add("limits", std::vector{limits}).add("slope", data_.slope).add("rows", rows);
  }

  std::vector<std::string> formula() const override {
    const bool has_values = limit_in(data_, kLowerCurvature).has_value();
    std::vector<std::string> lines = {
        fmt::format("phi is a member of its class with the slope {} at 0, and less that tangent:",
                    to_string(data_.slope))};
    for (const auto& [point, slope, value] : data_.rows)
      lines.push_back(fmt::format("  at {}, the slope {}{}", to_string(point), to_string(slope),
                                  has_values ? " and value " + to_string(value) : ""));
    return lines;
  }

 private:
  // The theorems are about the classes of the catalogue, not about any mixture of their conditions.
  bool is_known_mixture(const Condition& condition) const {
    using Group = std::vector<const Condition*>;
    static const std::vector<Group> groups = {{&kLowerCurvature, &kConvex, &kUpperCurvature},
                                              {&kLowerCurvature, &kConvex, &kLipschitz},
                                              {&kLowerCurvature, &kConvex, &kStrictlyConvex},
                                              {&kLowerCurvature, &kConvex, &kQuadraticGrowth},
                                              {&kRestrictedSecant, &kErrorBound},
                                              {&kMonotone, &kLipschitzOperator},
                                              {&kCocoercive},
                                              {&kLipschitzMap}};
    const std::optional<Rational> least = limit_in(data_, kLowerCurvature);
    return std::ranges::any_of(groups,
                               [&](const Group& group) {
                                 const auto is_in = [&](const auto& limit) {
                                   return std::ranges::count(group, limit.first) > 0;
                                 };
                                 return std::ranges::all_of(data_.limits, is_in) &&
                                        (group[0] != &kLowerCurvature || least);
                               }) &&
           (!condition.interpolates_strictly || least.value_or(0) == 0) &&
           (&condition != &kUpperCurvature || least < limit_in(data_, condition));
  }

  SampledComponent<Real> as_samples() const {
    const auto vector = [](const std::vector<Rational>& v) { return pep::make_vector(convert_all<Real>(v)); };
    SampledComponent<Real> sampled{{}, {}, {{"", vector({}), vector({})}}, vector(data_.slope)};
    for (const auto& [condition, limit] : data_.limits) {
      sampled.requirements.push_back({condition});
      sampled.limits.emplace_back(limit);
    }
    for (const Table::Row& row : data_.rows)
      sampled.samples.push_back(
          {"", vector(row.point), vector(row.slope), static_cast<int>(sampled.samples.size())});
    return sampled;
  }

  Real value_of(const pep::Form<Real>& form) const {
    Real sum;
    for (const auto& [index, weight] : form.values)
      sum += index == pep::kOne ? weight : weight * data_.rows[static_cast<std::size_t>(index) - 1].value;
    for (const auto& [weight, u, v] : form.products) {
      const std::size_t shared = std::min(u->size(), v->size());
      sum += weight * dot(std::span(*u).first(shared), std::span(*v).first(shared));
    }
    return sum;
  }
};

std::shared_ptr<const Shape> read_table(const Record& record) {
  constexpr std::size_t kMaxRows = 2 * pep::kMaxUnknowns;
  Table table{{}, record.numbers("slope"), {}};
  for (const Condition* condition : conditions()) {
    if (record.record("limits").has(condition->key))
      table.limits.emplace_back(condition, record.record("limits").number(condition->key));
  }
  for (const Record& row : record.records("rows")) {
    table.rows.push_back({row.numbers("point"), row.numbers("slope"), row.number("value")});
    record.require(table.rows.back().point.size() == table.slope.size() &&
                       table.rows.back().slope.size() == table.slope.size(),
                   "its points and slopes must have one dimension");
  }
  record.require(!table.slope.empty() && table.rows.size() <= kMaxRows,
                 fmt::format("it needs a 'slope', and at most {} rows", kMaxRows));
  return table_shape(std::move(table));
}

}  // namespace

std::shared_ptr<const Shape> table_shape(Table table) {
  return std::make_shared<const TableShape>(std::move(table));
}

ShapeKind table_kind() { return {"table", read_table, {}}; }

}  // namespace ratecheck
