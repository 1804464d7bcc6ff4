#include "eval/judge.hpp"

#include "numerics/enclosure.hpp"
#include "numerics/quick_less.hpp"

namespace ratecheck {
namespace {

Judgement resting_on(Shortcut::Kind shortcut, Finding finding) {
  return {finding, Shortcuts().set(shortcut)};
}

template <class T>
Judgement compare_finite(const Sides<T>& sides) {
  const T& smaller = *sides.smaller;
  const T& larger = *sides.larger;
  if (certainly(quick_less(smaller, larger)))
    return {sides.check.equality ? Finding::kViolated : Finding::kHolds};
  if (certainly(quick_less(larger, smaller))) return {Finding::kViolated};
  if (certainly(equal(smaller, larger)))
    return {sides.check.strict ? Finding::kViolated : Finding::kAttained};
  // No number of digits shows a strict bound, or a tie that breaks it.
  if (sides.check.strict) return {};
  const bool zeros = contains_zero(smaller) && contains_zero(larger);
  if (zeros ? !sides.provenance : contains_zero(smaller) || contains_zero(larger)) return {};
  const double size = zeros ? sides.provenance->scale : log2_size(larger);
  // The 40 digits start at the smallest term that went in, or a large one could hide a real difference.
  const double span = sides.provenance ? sides.provenance->span : 0;
  if (!(log2_bound(to_ball(smaller) - to_ball(larger)) <= size - span - kAttainedBits)) return {};
  return resting_on(zeros ? Shortcut::kNearZero : Shortcut::kAttained, Finding::kAttained);
}

template <class T>
Judgement compare_sides(const Sides<T>& sides) {
  const Truth applies = sides.applies();
  if (sides.inside != nullptr && is_zero(*sides.inside))
    return resting_on(Shortcut::kLeftBall, Finding::kSkipped);
  if (!possibly(applies)) return {Finding::kSkipped};
  const Rest excuse = sides.provenance && sides.provenance->lost_before_run ? Rest::kMoving : sides.rest;
  if (sides.any([](const T& x) { return is_undefined(x); })) {
    if (excuse == Rest::kStopped) return resting_on(Shortcut::kStopped, Finding::kSkipped);
    const auto lacks_value = [](const T* condition) {
      return condition != nullptr && is_undefined(*condition);
    };
    return {certainly(applies) || lacks_value(sides.assumed) || lacks_value(sides.inside)
                ? Finding::kUndefined
                : Finding::kOpen};
  }
  if (!sides.are_finite())
    return excuse == Rest::kPresumed ? resting_on(Shortcut::kPresumedStop, Finding::kSkipped) : Judgement();
  return compare_finite(sides);
}

double log_lower_end(const Ball& x) {
  const Ball end = midpoint(x) - radius(x);
  return certainly(quick_less(Ball(0), end)) ? log2_size(end) * std::numbers::ln2 : -HUGE_VAL;
}

}  // namespace

template <class T>
Judgement judge(const Sides<T>& sides) {
  Judgement judgement = compare_sides(sides);
  const std::optional<Provenance>& provenance = sides.provenance;
  Shortcuts& shortcuts = judgement.shortcuts;
  if (provenance ? provenance->presumed : sides.rest == Rest::kPresumed)
    shortcuts.set(Shortcut::kPresumedStop);
  if (provenance && provenance->clamped) shortcuts.set(Shortcut::kClamped);
  if (judgement.finding == Finding::kViolated &&
      (!certainly(sides.applies()) || shortcuts[Shortcut::kPresumedStop])) {
    arithmetic.met_tie = true;
    return {};
  }
  // A term that this precision rounded away may be all that tells the sides apart.
  const bool lost_term =
      provenance && provenance->span + kAttainedBits > static_cast<double>(arithmetic.bits);
  return lost_term && has_presumption(shortcuts) && judgement.finding != Finding::kUndefined ? Judgement()
                                                                                             : judgement;
}

template <class T>
bool needs_scale(const Sides<T>& sides) {
  return !sides.provenance && !sides.check.strict && is_finite(*sides.smaller) && is_finite(*sides.larger) &&
         contains_zero(*sides.smaller) && contains_zero(*sides.larger);
}

double log_ratio(const Ball& smaller, const Ball& larger, bool equality, Finding finding) {
  // 0 <= 0 says nothing about how tight a bound is.
  if (finding == Finding::kAttained) return equality || !contains_zero(larger) ? 0 : -HUGE_VAL;
  const bool violated = finding == Finding::kViolated;
  const bool negative = certainly(quick_less(larger, Ball(0)));
  if (contains_zero(smaller) || contains_zero(larger) ||
      negative != certainly(quick_less(smaller, Ball(0)))) {
    return violated ? HUGE_VAL : -HUGE_VAL;
  }
  const bool inverted = negative != (equality && certainly(quick_less(smaller, larger)));
  const Ball& top = inverted ? larger : smaller;
  const Ball& bottom = inverted ? smaller : larger;
  const Precision few_bits(64);
  double result = log_lower_end(top / bottom);
  if (std::abs(result) < 1e-3) {
    const Ball excess = (top - bottom) / bottom;
    result = std::log1p(to_double(midpoint(excess) - radius(excess)));
  }
  return violated ? std::max(result, std::numeric_limits<double>::min()) : result;
}

template Judgement judge(const Sides<Ball>&);
template Judgement judge(const Sides<Real>&);
template bool needs_scale(const Sides<Ball>&);
template bool needs_scale(const Sides<Real>&);

}  // namespace ratecheck
