#include "rate/late_fall.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace ratecheck {
namespace {

constexpr std::size_t kFewestInPhase = 6;
// A shorter phase is a transient, or the crest of a ripple.
constexpr double kLeastShareOfPhase = 0.15;
// A plateau moves by at most this share of the speed of the fall.
constexpr double kLevelSlope = 0.15;
// A steady fall scatters by at most this share of its height.
constexpr double kSteadyMisfit = 0.06;
// Its halves differ in speed by less than this factor.
constexpr double kSteadyRatio = 2;
// A plateau that scatters by more than this share of the fall is a ripple.
constexpr double kLevelScatter = 0.1;
// One that starts higher than its line by more than this share of the fall still has the transient in it.
constexpr double kLevelDrop = 0.01;
// The share of the terms that gives the late slope: twice the shortest fall, to see through noise.
constexpr double kLateShare = 2 * kLeastShareOfPhase;
// Each start of a plateau that is tried costs a fit.
constexpr std::size_t kStartsTried = 50;

double span_of(Terms terms) { return terms.back().step - terms.front().step; }

// The corner from which the terms fall: going back from the end, they rise faster than half the late slope
// until there, and then not for a good while.
std::size_t corner_of(Terms terms) {
  const double slope = fit_geometric(last_share(terms, kLateShare, kFewestInPhase)).law.slope / 2;
  const auto height = [&](std::size_t i) { return terms[i].log_value - slope * terms[i].step; };
  std::size_t corner = terms.size() - 1;
  for (std::size_t i = corner;
       i-- > 0 && terms[corner].step - terms[i].step < kLeastShareOfPhase * span_of(terms);) {
    if (height(i) > height(corner)) corner = i;
  }
  return corner;
}

bool is_steady(Terms fall, const Fit& fit) {
  const double early = fit_geometric(fall.first(fall.size() / 2)).law.slope;
  const double late = fit_geometric(fall.subspan(fall.size() / 2)).law.slope;
  return fit.misfit() < kSteadyMisfit && early > kSteadyRatio * late && late > kSteadyRatio * early;
}

}  // namespace

std::optional<LateFall> find_late_fall(Terms terms, const Rate& whole) {
  if (terms.size() < 2 * kFewestInPhase || whole.order || whole.kind == RateKind::kDiverging ||
      whole.kind == RateKind::kStalled)
    return std::nullopt;
  if (!std::ranges::all_of(terms, [](const Term& term) { return std::isfinite(term.log_value); }))
    return std::nullopt;
  const std::size_t corner = corner_of(terms);
  const Terms fall = terms.subspan(corner);
  if (std::min(corner + 1, fall.size()) < kFewestInPhase ||
      span_of(fall) < kLeastShareOfPhase * span_of(terms))
    return std::nullopt;
  const Fit fit = fit_geometric(fall);
  if (fit.fall < std::log(10) || !is_steady(fall, fit)) return std::nullopt;

  // The longest stretch before the corner that is level, and stays well above the end of the fall.
  Terms level;
  for (std::size_t start = 0; start + kFewestInPhase <= corner + 1 && level.empty();
       start += 1 + corner / kStartsTried) {
    const Terms some = terms.subspan(start, corner + 1 - start);
    const Fit flat = fit_geometric(some);
    const double drop = some.front().log_value - flat.law.log_value(some.front().step);
    if (std::abs(flat.law.slope) < -kLevelSlope * fit.law.slope && flat.scatter < kLevelScatter * fit.fall &&
        drop <= 2 * flat.scatter + kLevelDrop * fit.fall)
      level = some;
  }
  if (level.empty() || span_of(level) < kLeastShareOfPhase * span_of(terms)) return std::nullopt;

  LateFall found{{level.front().step, level.back().step}, whole};
  if (!whole.factor || whole.first_step < fall.front().step) {
    found.rate.kind = RateKind::kLinear;
    found.rate.exponent.reset();
    found.rate.factor = std::exp(fit.law.slope);
    found.rate.law = fit.law;
    found.rate.first_step = fall.front().step;
    found.rate.last_step = fall.back().step;
  }
  found.rate.reason =
      fmt::format("the values stay on a plateau from step {} to {}, and then fall by a steady factor",
                  level.front().step, level.back().step);
  return found;
}

}  // namespace ratecheck
