#include "rate/log_rate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "numerics/decimals.hpp"
#include "rate/endings.hpp"
#include "rate/unknown_limit.hpp"

namespace ratecheck {
namespace {

// The log of the error with which a value near `level` was printed. Up to 17 digits come from a double.
double log_resolution(const SolverLog& log, const Rational& level) {
  const double decade = std::floor(log_size(level) / std::numbers::ln10 + 1e-12);
  const auto digits = static_cast<double>(log.digits <= 19 ? std::min(log.digits, 16L) : log.digits);
  return std::numbers::ln10 *
         std::max(decade + 1 - digits, log.last_place ? static_cast<double>(*log.last_place) : -HUGE_VAL);
}

LogRate rate_toward(const SolverLog& log, const Rational& limit, LimitSource source) {
  LogRate result{{}, limit, source, terms_of_log(log, limit), {}};
  const Terms clear = above_error(result.terms, log_resolution(log, limit));
  if (clear.size() < result.terms.size()) {
    // The last digits that were printed make a staircase, which is no part of the rate.
    result.rate = classify_rate(clear);
    if (!result.rate.floor_step) result.rate.floor_step = result.terms[clear.size()].step;
  }
  if (!result.rate.converges()) result.rate = classify_rate(result.terms);
  return result;
}

std::optional<EstimatedLimit> limit_of_log(const SolverLog& log) {
  const Rational& last = log.entries.back().value;
  std::vector<Offset> offsets;
  for (const LogEntry& entry : log.entries) {
    offsets.push_back({entry.step, to_double(entry.value - last)});
    if (!entry.is_finite() || !(std::abs(offsets.back().value) < 1e300)) return std::nullopt;
  }
  return estimate_limit(offsets, std::exp(log_resolution(log, last)));
}

// The best that a law with limit zero does on the terms that the search for a limit looked at, or on
// their later half, where a transient has faded.
double misfit_toward_zero(Terms terms) {
  if (!std::ranges::all_of(terms, [](const Term& term) { return std::isfinite(term.log_value); }))
    return HUGE_VAL;
  return std::min(fit_bend(averaged(terms.subspan(terms.size() / 4), 600)).fit.misfit(),
                  4 * fit_geometric(last_share(terms, 0.3, 6)).misfit());
}

// Whether some value is below the limit by more than rounding explains.
bool falls_below(const SolverLog& log, const LogRate& result) {
  double highest = -HUGE_VAL;
  double deepest = -HUGE_VAL;
  for (std::size_t i = 0; i < log.entries.size(); ++i) {
    if (!log.entries[i].is_finite()) continue;
    highest = std::max(highest, result.terms[i].log_value);
    if (log.entries[i].value < result.limit) deepest = std::max(deepest, result.terms[i].log_value);
  }
  return deepest > highest + std::log(1e-7);
}

bool is_better(const EstimatedLimit& estimate, const SolverLog& log, const LogRate& toward_zero) {
  const Rational& last = log.entries.back().value;
  if (std::abs(to_double(last) + estimate.offset) < estimate.error) return false;  // zero after all
  const Rate& rate = toward_zero.rate;
  if (rate.kind == RateKind::kStalled || rate.kind == RateKind::kInconclusive) return true;
  if (rate.floor_step || rate.order) return false;
  if (!estimate.misfit) return estimate.rate.order || rate.kind == RateKind::kDiverging;
  return *estimate.misfit < 0.1 * misfit_toward_zero(toward_zero.terms);
}

// The estimate in few digits, but enough that giving it as the limit shows the same kind of rate.
std::optional<Rational> limit_to_advise(const SolverLog& log, const Rational& limit, RateKind kind) {
  for (const int digits : {7, 10, 13, 17}) {
    Rational shown = round_to_digits(limit, digits);
    if (rate_toward(log, shown, LimitSource::kGiven).rate.kind == kind) return shown;
  }
  return std::nullopt;
}

// An objective whose steps shrink until they no longer show in its digits has converged, and not stalled.
std::optional<LogRate> converged_in_print(const SolverLog& log) {
  constexpr double kSmallestFall = 100;  // in units of the last digit
  constexpr double kLargestLastMove = 30;
  const Rational& last = log.entries.back().value;
  if (last == 0 || !std::ranges::all_of(log.entries, &LogEntry::is_finite)) return std::nullopt;
  LogRate result{{}, last, LimitSource::kEstimated, terms_of_log(log, last), {}};
  Terms moving = result.terms;
  while (!moving.empty() && moving.back().log_value == -HUGE_VAL) moving = moving.first(moving.size() - 1);
  if (moving.size() < 2 || moving.size() + 2 > result.terms.size()) return std::nullopt;
  const double digit = log_resolution(log, last);
  const double last_move = moving.back().log_value;
  const double next_move = last_move + 2 * std::min(0.0, last_move - moving[moving.size() - 2].log_value);
  if (highest_log(moving) < std::max(digit, last_move - std::log(3)) + std::log(kSmallestFall) ||
      next_move > digit + std::log(kLargestLastMove))
    return std::nullopt;
  // A slow fall also stays on each digit for a while.
  const auto stay_before = static_cast<std::size_t>(std::ranges::count(moving, last_move, &Term::log_value));
  if (result.terms.size() - moving.size() < 3 * stay_before - 1) return std::nullopt;
  result.rate.reason = "the values have converged to their printed digits, which are too few to show a rate";
  result.rate.first_step = moving.front().step;
  result.rate.last_step = result.terms[moving.size()].step;
  result.rate.floor_step = result.rate.last_step;
  result.notes.emplace_back("Print more digits, or a residual, to see the rate.");
  return result;
}

LogRate rate_and_limit(const SolverLog& log, const std::optional<Rational>& f_star) {
  LogRate result = rate_toward(log, f_star.value_or(0), f_star ? LimitSource::kGiven : LimitSource::kZero);
  const bool below = falls_below(log, result);
  const auto estimate = limit_of_log(log);
  if (estimate && is_better(*estimate, log, result)) {
    const Rational limit = log.entries.back().value + Rational(estimate->offset);
    if (!f_star && (!log.is_error || below)) {
      return {estimate->rate,
              limit,
              LimitSource::kEstimated,
              terms_of_log(log, limit),
              {fmt::format("The limit {} is estimated from the values; give --f-star if you know it. If they "
                           "should reach 0, the run has stalled.",
                           to_string(round_to_digits(limit, 7)))}};
    }
    // More than half of what is left will stay.
    if (result.rate.kind != RateKind::kDiverging &&
        abs(limit - result.limit) > abs(Rational(estimate->offset)) &&
        (!f_star || !result.rate.converges())) {
      const auto advised = limit_to_advise(log, limit, estimate->rate.kind);
      const std::string shown = to_string(advised.value_or(round_to_digits(limit, 7)));
      Rate stalled;
      stalled.kind = RateKind::kStalled;
      stalled.reason = fmt::format("the values tend to {}, not to {}", shown, to_string(result.limit));
      stalled.first_step = estimate->rate.first_step;
      stalled.last_step = log.entries.back().step;
      stalled.tests = result.rate.tests;
      result.rate = stalled;
      result.notes.push_back(fmt::format("If that is the right limit, {}the approach to it is {}.",
                                         advised ? "give it with --f-star: " : "", summary(estimate->rate)));
    }
  }
  if (!f_star && !log.is_error &&
      (result.rate.kind == RateKind::kStalled || result.rate.kind == RateKind::kInconclusive)) {
    if (auto converged = converged_in_print(log)) return *converged;
  }
  if (below)
    result.notes.push_back(fmt::format(
        "Some values are below {}; the rate is that of their distance from it.", to_string(result.limit)));
  return result;
}

void add_plateau(LogRate& result) {
  Terms terms = result.terms;
  while (!terms.empty() && (!std::isfinite(terms.back().log_value) ||
                            terms.back().step >= result.rate.floor_step.value_or(HUGE_VAL)))
    terms = terms.first(terms.size() - 1);
  if (const auto fall = find_late_fall(terms, result.rate)) {
    result.rate = fall->rate;
    result.plateau = fall->plateau;
  }
}

}  // namespace

double log_size(const Rational& value) {
  if (value == 0) return -HUGE_VAL;
  long top_exponent = 0;
  long bottom_exponent = 0;
  const double top = mpz_get_d_2exp(&top_exponent, mpq_numref(value.backend().data()));
  const double bottom = mpz_get_d_2exp(&bottom_exponent, mpq_denref(value.backend().data()));
  return std::log(std::abs(top) / bottom) +
         std::numbers::ln2 * static_cast<double>(top_exponent - bottom_exponent);
}

std::vector<Term> terms_of_log(const SolverLog& log, const Rational& limit) {
  std::vector<Term> terms;
  terms.reserve(log.entries.size());
  for (const LogEntry& entry : log.entries) {
    const double special = entry.kind == WrittenNumber::Kind::kNan ? NAN : HUGE_VAL;
    terms.push_back({entry.step, !entry.is_finite() ? special
                                 : limit == 0       ? log_size(entry.value)
                                                    : log_size(entry.value - limit)});
  }
  return terms;
}

LogRate rate_of_log(const SolverLog& log, const std::optional<Rational>& f_star) {
  LogRate result = rate_and_limit(log, f_star);
  Rate& rate = result.rate;
  add_plateau(result);
  const bool is_open = rate.kind == RateKind::kStalled || rate.kind == RateKind::kInconclusive;
  if (result.source == LimitSource::kZero && !log.is_error && (is_open || falls_below(log, result)))
    result.notes.emplace_back("If the values should tend to a limit other than 0, give it with --f-star.");
  // The two ends of a log fit many laws; only a straight line through both says something.
  if (log.elided &&
      !(rate.factor && rate.first_step == log.entries[0].step && rate.last_step == log.entries.back().step)) {
    rate = {};
    rate.reason = "the print leaves too many rows out";
    rate.first_step = log.entries[0].step;
    rate.last_step = log.entries.back().step;
    return {rate,
            f_star.value_or(0),
            f_star ? LimitSource::kGiven : LimitSource::kZero,
            terms_of_log(log, f_star.value_or(0)),
            {}};
  }
  const auto nan = std::ranges::find(log.entries, WrittenNumber::Kind::kNan, &LogEntry::kind);
  if (nan != log.entries.end()) {
    result.nan_step = nan->step;
    if (rate.floor_step >= nan->step) rate.floor_step.reset();
  }
  return result;
}

}  // namespace ratecheck
