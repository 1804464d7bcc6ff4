#include "rate/log_bound.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "numerics/decimals.hpp"
#include "numerics/enclosure.hpp"
#include "rate/log_rate.hpp"

namespace ratecheck {
namespace {

enum class RowOutcome { kHeld, kAttained, kBroken, kUndecided };

// Half a unit of the last printed digit. A log of doubles also has one rounding from each step.
Rational logging_error(const SolverLog& log, const LogEntry& entry) {
  constexpr long kDoubleDigits = 19;
  if (entry.value == 0 && !log.last_place) return 0;
  const long place =
      log.last_place
          ? *log.last_place
          : std::lround(std::floor(log_size(entry.value) / std::numbers::ln10 + 1e-15)) + 1 - log.digits;
  const Rational roundings =
      log.digits > kDoubleDigits ? Rational(0) : Rational(std::ldexp(std::abs(entry.step) + 1, -52));
  return power(Rational(10), place) / 2 + roundings * abs(entry.value);
}

RowOutcome compare_row(const SolverLog& log, const LogEntry& entry, const Rational& value,
                       const Real& bound) {
  if (!is_finite(bound) || entry.kind == WrittenNumber::Kind::kNan) return RowOutcome::kUndecided;
  if (!entry.is_finite()) return entry.value > 0 ? RowOutcome::kBroken : RowOutcome::kUndecided;
  if (certainly(less_equal(Real(value), bound))) return RowOutcome::kHeld;
  if (certainly(less(bound, Real(value - logging_error(log, entry))))) return RowOutcome::kBroken;
  return certainly(less_equal(Real(value - abs(value) / 100000), bound)) ? RowOutcome::kAttained
                                                                         : RowOutcome::kUndecided;
}

BoundCheck::Row describe_row(const LogEntry& entry, const Rational& value, const Real& bound) {
  const std::string special = entry.kind == WrittenNumber::Kind::kNan ? "NaN"
                              : entry.value > 0                       ? "inf"
                                                                      : "-inf";
  return {entry.step, entry.line, entry.is_finite() ? to_string(round_to_digits(value, 17)) : special,
          is_finite(bound) ? to_string(to_ball(bound), 17) : "not defined"};
}

}  // namespace

std::string_view to_string(BoundVerdict verdict) {
  return verdict == BoundVerdict::kHolds    ? "holds"
         : verdict == BoundVerdict::kBroken ? "refuted"
                                            : "undecided";
}

BoundVerdict BoundCheck::verdict() const {
  if (broken > 0) return BoundVerdict::kBroken;
  return undecided > 0 || passed_over > 0 || first_aside || held + attained == 0 ? BoundVerdict::kUndecided
                                                                                 : BoundVerdict::kHolds;
}

BoundCheck check_bound(const SolverLog& log, const std::optional<Rational>& f_star,
                       const std::function<Real(const Rational&)>& bound) {
  // Exact powers such as 0.999^k would grow with k; past this much work, enclosures take over.
  constexpr long kExactWorkPerRow = 1000;
  BoundCheck check;
  check.passed_over = log.passed_over;
  // The shortest decimal of a step is the one that was written.
  const auto bound_at = [&](const LogEntry& entry) {
    return bound(parse_rational(fmt::format("{}", entry.step)).value_or(0));
  };
  const auto value_of = [&](const LogEntry& entry) -> Rational {
    return f_star ? abs(entry.value - *f_star) : entry.value;
  };
  for (const LogEntry& entry : log.set_aside) {
    const Precision precision(256 + 4 * log.digits, kExactWorkPerRow);
    const Real limit = bound_at(entry);
    if (limit.is_undefined() && entry.step <= log.entries[0].step) continue;
    const RowOutcome outcome = compare_row(log, entry, value_of(entry), limit);
    if (outcome == RowOutcome::kHeld || outcome == RowOutcome::kAttained) continue;
    check.first_aside = describe_row(entry, value_of(entry), limit);
    break;
  }
  for (const LogEntry& entry : log.entries) {
    const Precision precision(256 + 4 * log.digits, kExactWorkPerRow);
    const Real limit = bound_at(entry);
    if (limit.is_undefined() && &entry == log.entries.data()) {
      check.first_step_skipped = true;
      continue;
    }
    const Rational value = value_of(entry);
    switch (compare_row(log, entry, value, limit)) {
      case RowOutcome::kHeld: ++check.held; break;
      case RowOutcome::kAttained: ++check.attained; break;
      case RowOutcome::kBroken:
        if (check.broken++ == 0) check.first_broken = describe_row(entry, value, limit);
        break;
      case RowOutcome::kUndecided:
        if (check.undecided++ == 0) check.first_undecided = describe_row(entry, value, limit);
    }
    const bool positive = is_finite(limit) && certainly(less(Real(0), limit));
    check.bounds.push_back({entry.step, positive ? std::numbers::ln2 * log2_size(to_ball(limit)) : NAN});
    if (!positive || !entry.is_finite() || value <= 0) continue;
    const double log_ratio = log_size(value) - check.bounds.back().log_value;
    if (!check.worst_ratio || log_ratio > check.worst_ratio->log_value)
      check.worst_ratio = {entry.step, log_ratio};
  }
  return check;
}

}  // namespace ratecheck
