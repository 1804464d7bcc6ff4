#include "rate/rate_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "base/words.hpp"
#include "io/lines.hpp"
#include "numerics/decimals.hpp"
#include "plot/plot.hpp"

namespace ratecheck {
namespace {

std::vector<std::string> all_notes(const RateReport& report) {
  std::vector<std::string> notes = report.log.notes;
  notes.insert(notes.end(), report.found.notes.begin(), report.found.notes.end());
  const auto floor = report.found.rate.floor_step;
  const auto nan = report.found.nan_step;
  if (floor) {
    notes.push_back(
        fmt::format("From step {} {} the values are at their rounding floor, and are left out of the rate.",
                    *floor, nan ? "until the NaN" : "on"));
  }
  if (nan) notes.push_back(fmt::format("The values are NaN from step {} on: the run has broken down.", *nan));
  if (!report.bound) return notes;
  if (report.bound->first_step_skipped)
    notes.push_back(
        fmt::format("The bound is not defined at the first step, {}.", report.log.entries.front().step));
  if (floor && report.bound->first_broken && report.bound->first_broken->step >= *floor) {
    notes.emplace_back("The bound is broken only on that floor.");
  }
  return notes;
}

std::string bound_lines(const std::string& formula, const BoundCheck& check) {
  const std::size_t steps = check.held + check.attained + check.broken + check.undecided;
  const auto row = [](const BoundCheck::Row& at) {
    return fmt::format("  first at k = {} (line {}): the value is {} and the bound is {}\n", at.step, at.line,
                       at.value, at.bound);
  };
  std::string text = fmt::format("bound {}: ", formula);
  if (check.first_broken) {
    text += fmt::format("broken at {} of {} steps\n{}", check.broken, steps, row(*check.first_broken));
  } else if (check.first_undecided) {
    text += fmt::format("undecided at {} of {} steps, for want of digits or of a finite number\n{}",
                        check.undecided, steps, row(*check.first_undecided));
  } else if (check.first_aside) {
    text += "undecided, as a row that was left out of the rate does not meet it\n" + row(*check.first_aside);
  } else if (check.passed_over > 0) {
    text += fmt::format("undecided: met at the {} steps that were read, but rows were passed over\n", steps);
  } else {
    text += steps == 0 ? "undecided, with no step to try\n"
                       : fmt::format("holds at all {} logged steps\n", steps);
  }
  if (check.attained > 0)
    text += fmt::format("  met to within the rounding of the log at {} steps\n", check.attained);
  if (check.worst_ratio)
    text += fmt::format("  largest value / bound: {:.6g} at k = {}\n", std::exp(check.worst_ratio->log_value),
                        check.worst_ratio->step);
  return text;
}

nlohmann::ordered_json bound_json(const std::string& formula, const BoundCheck& check) {
  nlohmann::ordered_json json = {{"expression", formula},  {"verdict", to_string(check.verdict())},
                                 {"held", check.held},     {"attained", check.attained},
                                 {"broken", check.broken}, {"undecided", check.undecided},
                                 {"worst_ratio", nullptr}, {"first_violation", nullptr}};
  json["passed_over"] = check.passed_over;
  if (check.worst_ratio) json["worst_ratio"] = std::exp(check.worst_ratio->log_value);
  if (const auto& row = check.first_broken) {
    json["first_violation"] = {
        {"k", row->step}, {"line", row->line}, {"value", row->value}, {"bound", row->bound}};
  }
  return json;
}

}  // namespace

std::string to_text(const RateReport& report) {
  const SolverLog& log = report.log;
  const Rate& rate = report.found.rate;
  std::string text =
      fmt::format("{}\n  {} (steps {} to {})\n", summary(rate), rate.reason, rate.first_step, rate.last_step);
  text += fmt::format("  read           {} values of {} against {}\n", log.entries.size(),
                      "'" + printable(log.value_name) + "'",
                      log.step_name.empty() ? "the row, from 0" : in_quotes(log.step_name));
  if (report.found.source != LimitSource::kZero) {
    text += fmt::format("  limit          {} ({})\n", to_string(round_to_digits(report.found.limit, 12)),
                        report.found.source == LimitSource::kGiven ? "given" : "estimated");
  }
  if (rate.tests) {
    text += fmt::format("  ratio test     {:.6g}\n  root test      {:.6g}\n  log-log slope  {:.4g}\n",
                        rate.tests->ratio, rate.tests->root, rate.tests->log_log_slope + 0.0);
  }
  if (report.bound) text += bound_lines(report.bound_text, *report.bound);
  for (const std::string& note : all_notes(report)) text += note + '\n';
  return text;
}

std::string to_json(const RateReport& report) {
  const Rate& rate = report.found.rate;
  nlohmann::ordered_json json = {{"format", 1}, {"kind", to_string(rate.kind)}};
  if (rate.factor) json["factor"] = *rate.factor;
  if (rate.exponent) json["exponent"] = *rate.exponent;
  if (rate.order) json["order"] = *rate.order;
  json["reason"] = rate.reason;
  json["column"] = report.log.value_name;
  json["points"] = report.log.entries.size();
  json["steps"] = {rate.first_step, rate.last_step};
  json["limit"] = to_double(report.found.limit);
  json["limit_estimated"] = report.found.source == LimitSource::kEstimated;
  if (rate.floor_step) json["floor_step"] = *rate.floor_step;
  if (report.found.nan_step) json["nan_step"] = *report.found.nan_step;
  if (const auto& plateau = report.found.plateau) json["plateau"] = {plateau->first_step, plateau->last_step};
  if (rate.tests)
    json["tests"] = {{"ratio", rate.tests->ratio},
                     {"root", rate.tests->root},
                     {"log_log_slope", rate.tests->log_log_slope}};
  if (report.bound) json["bound"] = bound_json(report.bound_text, *report.bound);
  json["notes"] = all_notes(report);
  return json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

std::string to_svg(const RateReport& report) {
  const Rate& rate = report.found.rate;
  // Each law is a straight line on its own axes.
  const bool log_steps = rate.kind == RateKind::kSublinear && rate.first_step >= 0;
  const auto x_of = [&](double step) { return log_steps ? std::log10(step) : step; };
  const auto points_of = [&](const std::vector<Term>& terms) {
    std::vector<PlotPoint> points;
    points.reserve(terms.size());
    for (const Term& term : terms) points.push_back({x_of(term.step), term.log_value / std::numbers::ln10});
    return points;
  };
  // A bound applies to the values themselves, not to their distance from an estimate.
  const bool raw = report.bound && report.found.source == LimitSource::kEstimated;
  const Rational limit = raw ? Rational(0) : report.found.limit;
  const std::string& name = report.log.value_name;
  const bool negative =
      std::ranges::any_of(report.log.entries, [](const LogEntry& entry) { return entry.value < 0; });
  const std::string quantity = limit == 0 && !negative ? name
                                                       : fmt::format("distance of {} from {}", name,
                                                                     to_string(round_to_digits(limit, 7)));
  Plot plot{fmt::format("{}: {}", std::filesystem::path(report.log.file).filename().string(), summary(rate)),
            fmt::format("Plot of {} by step, on a logarithmic scale: {}.", quantity, rate.reason),
            {report.log.step_name.empty() ? "row" : report.log.step_name,
             log_steps ? AxisScale::kLog : AxisScale::kLinear},
            {quantity, AxisScale::kLog},
            {{"logged", points_of(terms_of_log(report.log, limit))}}};
  if (rate.law && !raw) {
    std::vector<Term> fitted;
    for (const LogEntry& entry : report.log.entries) {
      if (entry.step >= rate.first_step && entry.step <= rate.last_step)
        fitted.push_back({entry.step, rate.law->log_value(entry.step)});
    }
    plot.series.push_back({"fit", points_of(fitted), SeriesStyle::kReference});
  }
  if (rate.floor_step) plot.marks.push_back({"rounding floor", x_of(*rate.floor_step)});
  if (report.found.nan_step) plot.marks.push_back({"NaN", x_of(*report.found.nan_step)});
  if (report.found.plateau)
    plot.marks.push_back({"end of the plateau", x_of(report.found.plateau->last_step)});
  if (report.bound) {
    plot.series.push_back(
        {"bound " + report.bound_text, points_of(report.bound->bounds), SeriesStyle::kReference});
    if (const auto& row = report.bound->first_broken)
      plot.marks.push_back({fmt::format("first violation, k = {}", row->step), x_of(row->step)});
  }
  return to_svg(plot);
}

}  // namespace ratecheck
