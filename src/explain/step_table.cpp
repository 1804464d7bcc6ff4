#include "explain/step_table.hpp"

#include <fmt/core.h>

#include <set>

#include "base/words.hpp"
#include "check/result.hpp"

namespace ratecheck {
namespace {

// An enclosure of zero has no digits to show.
std::string side_text(const Ball& x, int digits) { return contains_zero(x) ? "0" : to_string(x, digits); }

std::string finding_word(Finding finding) {
  return finding == Finding::kViolated ? "violated" : finding == Finding::kAttained ? "attained" : "holds";
}

std::set<std::size_t> telling_rows(const std::vector<Trace::Row>& rows) {
  constexpr std::size_t kFew = 14;
  std::set<std::size_t> chosen = {rows.size() - 1};
  for (std::size_t count = 1; count <= rows.size(); count += rows.size() <= kFew || count < 5 ? 1 : count)
    chosen.insert(count - 1);
  const auto position = [&](auto row) { return static_cast<std::size_t>(row - rows.begin()); };
  chosen.insert(position(std::ranges::max_element(rows, {}, &Trace::Row::log_ratio)));
  if (const std::size_t first = position(std::ranges::find(rows, Finding::kViolated, &Trace::Row::finding));
      first < rows.size())
    chosen.insert({std::max<std::size_t>(first, 1) - 1, first, std::min(first + 1, rows.size() - 1)});
  return chosen;
}

std::string aligned(const std::vector<std::vector<std::string>>& lines) {
  std::vector<std::size_t> widths(lines.front().size());
  for (const auto& cells : lines) {
    for (std::size_t i = 0; i < cells.size(); ++i) widths[i] = std::max(widths[i], cells[i].size());
  }
  std::string text;
  for (const auto& cells : lines) {
    std::string line = fmt::format("  {:>{}}", cells[0], widths[0]);
    for (std::size_t i = 1; i < cells.size(); ++i) line += fmt::format("   {:<{}}", cells[i], widths[i]);
    text += line.erase(line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

std::string iterate_fields(const Trajectory& trajectory, long k) {
  const Instance& instance = trajectory.instance;
  const auto iterate = trajectory.trace.iterates.find(k);
  std::string text;
  for (std::size_t i = 0; instance.objective && i < instance.dimension; ++i) {
    text += ',';
    if (iterate != trajectory.trace.iterates.end())
      text += side_text(iterate->second[i] + to_ball(instance.objective->placement.centre[i]), 17);
  }
  return text;
}

}  // namespace

std::string step_table(const Claim& claim, const Trajectory& trajectory, std::size_t bound,
                       const DoubleRun* in_double) {
  const BoundSides sides(claim.bounds[bound]);
  const std::vector<Trace::Row> rows = trajectory.rows_of(bound);
  if (rows.empty()) return "";
  const auto label = [](const std::string& text, const char* otherwise) {
    return text.size() <= 30 ? text : otherwise;
  };
  std::vector<std::vector<std::string>> lines = {
      {"k", label(sides.measured_text(), "measured"), label(sides.limit_text(), "bound"), "ratio", ""}};
  if (in_double != nullptr) lines[0].insert(lines[0].begin() + 2, "in double");
  bool violated_before = false;
  for (const std::size_t index : telling_rows(rows)) {
    const Trace::Row& row = rows[index];
    const bool first = row.finding == Finding::kViolated && !std::exchange(violated_before, true);
    auto& cells = lines.emplace_back(
        std::vector<std::string>{std::to_string(row.k), side_text(sides.measured(row), 8),
                                 side_text(sides.limit(row), 8), ratio_text(row.log_ratio),
                                 first                            ? "<- first violation"
                                 : row.finding == Finding::kHolds ? ""
                                                                  : finding_word(row.finding)});
    if (in_double == nullptr) continue;
    const auto& [smaller, larger] = in_double->sides.at({row.k, bound});
    cells.insert(cells.begin() + 2, fmt::format("{:.8g}", sides.limits_above() ? smaller : larger));
  }
  return aligned(lines);
}

std::string distance_table(const Trajectory& trajectory, const DoubleRun& in_double) {
  constexpr long kLastSteps = 6;
  const std::vector<Ball> minimiser = minimiser_of(trajectory.instance);
  const long last = trajectory.trace.iterates.rbegin()->first;
  std::vector<std::vector<std::string>> lines = {{"k", "norm(x[k] - x_star)", "in double"}};
  const auto text = [&](const std::vector<Ball>& point) {
    const Precision precision(kDisplayBits);
    Ball square(0);
    for (std::size_t i = 0; i < point.size(); ++i)
      square += (point[i] - minimiser[i]) * (point[i] - minimiser[i]);
    return is_finite(square) ? side_text(sqrt_nonnegative(square), 8) : "not finite";
  };
  for (const auto& [k, point] : trajectory.trace.iterates) {
    if (k > last - kLastSteps || k % std::max(last / kLastSteps, 1L) == 0)
      lines.push_back({std::to_string(k), text(point), text(convert_all<Ball>(in_double.iterates.at(k)))});
  }
  return aligned(lines);
}

std::string trajectory_csv(const Problem& problem, const Trajectory& trajectory) {
  const Precision precision(kDisplayBits);
  const DoubleRun in_double = run_in_double(problem, trajectory.instance);
  std::string text = "k,bound,left,right,ratio,finding,left_in_double,right_in_double";
  for (std::size_t i = 0; trajectory.instance.objective && i < trajectory.instance.dimension; ++i)
    text += fmt::format(",x{}", i + 1);
  std::multimap<long, std::string> lines;
  for (const Trace::Row& row : trajectory.trace.rows) {
    const auto& [smaller, larger] = in_double.sides.at({row.k, row.bound});
    const bool reversed = problem.claim().bounds[row.bound].has_larger_first();
    const std::string ratio = std::isinf(row.log_ratio) ? (row.log_ratio > 0 ? "inf" : "0")
                                                        : to_string(exp(Ball(row.log_ratio)), 10);
    lines.emplace(
        row.k,
        fmt::format("{},{},{},{},{},{},{}", row.bound + 1, side_text(reversed ? row.larger : row.smaller, 10),
                    side_text(reversed ? row.smaller : row.larger, 10), ratio, finding_word(row.finding),
                    reversed ? larger : smaller, reversed ? smaller : larger));
  }
  for (const auto& iterate : trajectory.trace.iterates) {
    if (!lines.contains(iterate.first)) lines.emplace(iterate.first, ",,,,,,");
  }
  text += '\n';
  for (const auto& [k, fields] : lines)
    text += fmt::format("{},{}{}\n", k, fields, iterate_fields(trajectory, k));
  return text;
}

}  // namespace ratecheck
