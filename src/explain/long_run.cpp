#include "explain/long_run.hpp"

#include <fmt/core.h>

#include "base/words.hpp"
#include "check/result.hpp"
#include "explain/probes.hpp"

namespace ratecheck {
namespace {

// A limit like 1/sqrt(k) falls by 2 over the last three quarters of a run, and has to count.
constexpr double kConvergentFall = 1.7;
// Strides, as shares of the distance to x*. Slow progress has small ones too, but not this small.
constexpr double kRestingStride = 1e-20;
constexpr double kVanishedGap = 1e-20;  // as a share of the first gap
// With shorter strides than these, the iterates may still be creeping toward x*.
constexpr double kLeastCycleStride = 1e-6;
constexpr double kLeastSwingStride = 1e-3;
// As a share of the stride: a return this close is no accident.
constexpr double kCycleMismatch = 1e-10;
constexpr long kLongestPeriod = 64;

// Distances to x* that differ by less than the first factor are level. A rise by the second is no transient.
constexpr double kLevelFactor = 1.2, kDivergentFactor = 3;
// The log of a factor. Growth that loses this much from one quarter to the next may be a transient, as that
// of a step size which shrinks. No power of k or oscillation loses as much.
constexpr double kSlowing = 5;
// A run is followed this many times as far as it went, at most twice, and not past this many steps.
constexpr long kFollowing = 4, kLongestRun = 16000;

// The logs of the highest values in each quarter of a run.
using Quarters = std::array<double, 4>;

template <class Items, class Log>
Quarters quarters_of(const Items& items, const Log& log) {
  Quarters highest{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  std::size_t count = 0;
  for (const auto& item : items) {
    double& peak = highest[4 * count++ / items.size()];
    peak = std::max(peak, log(item));
  }
  return highest;
}

// Whether a method converges is told by its iterates and their gaps. The bound only says whether that was
// promised.
struct Course {
  Quarters measured, distance, gap;
  double limit_fall = 0;  // the log of the factor by which the limit falls over the last three quarters
  bool fails_late = false;

  Course(const BoundSides& sides, const Trajectory& run, const std::vector<Trace::Row>& rows)
      : measured(quarters_of(rows, [&](const Trace::Row& row) { return log_of(sides.measured(row)); })),
        distance(quarters_of(run.trace.iterates,
                             [minimiser = minimiser_of(run.instance)](const auto& iterate) {
                               return log_distance(iterate.second, minimiser);
                             })),
        gap(gap_quarters(run)),
        fails_late(std::any_of(rows.end() - std::ssize(rows) / 4, rows.end(),
                               [](const Trace::Row& row) { return row.finding == Finding::kViolated; })) {
    const double last = log_of(sides.limit(rows.back()));
    limit_fall = std::isinf(last) ? HUGE_VAL : log_of(sides.limit(rows[rows.size() / 4])) - last;
  }

  static Quarters gap_quarters(const Trajectory& run) {
    const Precision precision(kDisplayBits);
    const Model<Ball> model = make_model<Ball>(run.instance.objective.value());
    return quarters_of(run.trace.iterates, [&](const auto& iterate) {
      return log_of(model.f->gap(iterate.second) + (model.h ? model.h->gap(iterate.second) : Ball(0)));
    });
  }

  bool promises_convergence() const { return limit_fall > std::log(kConvergentFall); }
  bool keeps_level(double share) const {
    return std::isfinite(measured[3]) && measured[3] > measured[1] + std::log(share);
  }
  bool descends() const { return gap[3] < std::min(gap[1], gap[2]); }
  bool rises() const { return distance[3] > distance[2] + std::log(kLevelFactor) && gap[3] > gap[2]; }
  bool slows() const {
    return distance[2] > distance[1] + kSlowing &&
           distance[3] - distance[2] < distance[2] - distance[1] - kSlowing;
  }
  bool diverges() const { return rises() && distance[3] > distance[0] + std::log(kDivergentFactor); }
};

std::string cycle_points(const Trajectory& run, long last, long period) {
  if (run.instance.dimension != 1 || period > 8) return "";
  const Precision precision(kDisplayBits);
  std::vector<std::string> points;
  for (long k = last - period + 1; k <= last; ++k)
    points.push_back(
        to_string(run.trace.iterates.at(k)[0] + to_ball(run.instance.objective->placement.centre[0]), 5));
  return (period == 1 ? ", x = " : ", through x = ") + join(points, ", ");
}

std::optional<Breakdown> settled_ending(const Trajectory& run, const Course& course) {
  const auto& iterates = run.trace.iterates;
  const long last = iterates.rbegin()->first;
  if (static_cast<std::size_t>(last) >= iterates.size()) return std::nullopt;  // some are missing
  const auto apart = [&](long k, long period) {
    return log_distance(iterates.at(k), iterates.at(k - period));
  };
  const double distance = log_distance(iterates.at(last), minimiser_of(run.instance));
  double stride = -HUGE_VAL;
  for (long k = last; k > last - last / 4; --k) stride = std::max(stride, apart(k, 1));
  if (course.gap[3] < course.gap[0] + std::log(kVanishedGap))
    return Breakdown{Breakdown::kDrifts, 0, "the method converges, but to another minimiser than x_star"};
  if (stride < distance + std::log(kRestingStride))
    return Breakdown{
        Breakdown::kStalls, 0,
        "the iterates come to rest at a point that is not the minimiser" + cycle_points(run, last, 1)};
  for (long period = 2; period <= std::min(kLongestPeriod, last / 4); ++period) {
    if (std::max(apart(last, period), apart(last - 1, period)) < stride + std::log(kCycleMismatch) &&
        stride > distance + std::log(kLeastCycleStride)) {
      return Breakdown{Breakdown::kCycles, period,
                       fmt::format("the iterates settle into a cycle of period {}{}", period,
                                   cycle_points(run, last, period))};
    }
  }
  if (stride < distance + std::log(kLeastSwingStride) || course.descends() || course.rises())
    return std::nullopt;
  return Breakdown{Breakdown::kWanders, 0,
                   fmt::format("the iterates keep swinging, and come no closer in {} steps", last)};
}

std::optional<Breakdown> breakdown_of(const Claim& claim, const Trajectory& trajectory, std::size_t bound) {
  constexpr std::size_t kFewestRows = 8;
  const BoundSides sides(claim.bounds[bound]);
  std::vector<Trace::Row> rows = trajectory.rows_of(bound);
  if (sides.is_equality() || !sides.limits_above() || rows.size() < kFewestRows) return std::nullopt;
  if (const Course first(sides, trajectory, rows); !first.fails_late || !first.keeps_level(0.5))
    return std::nullopt;

  std::optional<Trajectory> longer;
  for (int round = 0; round < 2 && claim.last_step->op == Op::kNumber && !claim.is_random; ++round) {
    const Course course(sides, longer ? *longer : trajectory, rows);
    const bool is_long = rows.back().k >= kLongRun;
    if (is_long && (course.diverges() || !course.rises() || kFollowing * rows.back().k > kLongestRun)) break;
    auto next = trace_case(Problem(with_last_step(claim, is_long ? kFollowing * rows.back().k : kLongRun)),
                           trajectory.instance);
    if (!next || next->rows_of(bound).size() < rows.size()) break;
    longer = std::move(next);
    rows = longer->rows_of(bound);
  }
  const Trajectory& run = longer ? *longer : trajectory;
  const Course course(sides, run, rows);
  if (!course.fails_late || course.slows()) return std::nullopt;
  if (course.diverges()) {
    return Breakdown{Breakdown::kDiverges, 0,
                     fmt::format("the method diverges as far as it was followed: {} reaches {} by k = {}",
                                 sides.measured_text(), ratio_text(course.measured[3]), rows.back().k)};
  }
  const bool settled =
      course.promises_convergence() && course.keeps_level(0.9) && run.trace.iterates.size() > kFewestRows;
  return settled ? settled_ending(run, course) : std::nullopt;
}

}  // namespace

std::optional<Breakdown> find_breakdown(const Claim& claim, const Trajectory& trajectory) {
  if (!claim.first_step || claim.is_span() || !trajectory.instance.objective) return std::nullopt;
  for (std::size_t bound = 0; bound < claim.bounds.size(); ++bound) {
    if (auto found = breakdown_of(claim, trajectory, bound)) return found;
  }
  return std::nullopt;
}

}  // namespace ratecheck
