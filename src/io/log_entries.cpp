#include "io/log_entries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "io/log_number.hpp"

namespace ratecheck {
namespace {

class EntryReader {
 public:
  EntryReader(std::string_view text, const LogColumns& columns, const LogRequest& request, SolverLog& log)
      : text_(text),
        table_(*columns.table),
        columns_(columns),
        request_(request),
        log_(log),
        counted_(text.data()) {}

  void read() {
    Cells values;
    Cells steps;
    for (std::size_t row = 0; row < table_.rows; ++row) {
      const Cells cells = table_.cells(row);
      values.push_back(cells[columns_.value]);
      steps.push_back(columns_.step ? cells[*columns_.step] : std::string_view());
    }
    if (!table_.elision.empty() && !columns_.step) refuse_elision(table_.elision);
    drop_gaps_beside_values(steps, values);
    choose_marks(values);
    refuse_cut_number(values);
    refuse_wrapped_number(values);
    unread_ = table_.unread;
    log_.entries.reserve(table_.rows);
    for (std::size_t row = 0; row < table_.rows; ++row) {
      if (values[row].data() != nullptr)
        add(steps[row], values[row], std::ranges::binary_search(table_.asides, row));
    }
    // Values that were rounded to some decimals may be printed without their last zeros.
    if (lengths_at_finest_.size() >= 3) log_.last_place = finest_place_;
    account();
  }

 private:
  [[noreturn]] void refuse(std::string_view cell, const std::string& cause) const {
    throw InputError(place_of_part(log_.file, text_, cell), cause);
  }

  [[noreturn]] void refuse_elision(std::string_view dots) const {
    refuse(
        dots,
        "values were left out of the print here; write them all, as with np.savetxt, write.csv or writedlm");
  }

  // Cells come nearly in order, so this counts on from the one before.
  std::size_t line_of(std::string_view cell) {
    const auto ends = static_cast<std::size_t>(
        std::count(std::min(counted_, cell.data()), std::max(counted_, cell.data()), '\n'));
    line_ = cell.data() < counted_ ? line_ - ends : line_ + ends;
    counted_ = cell.data();
    return line_;
  }

  // Some loggers write several rows for a step, each with some of its columns.
  static void drop_gaps_beside_values(const Cells& steps, Cells& values) {
    for (std::size_t start = 0, end = 0; start < steps.size(); start = end) {
      while (end < steps.size() && steps[end] == steps[start]) ++end;
      const auto rows = std::span(values).subspan(start, end - start);
      if (!steps[start].empty() &&
          !std::ranges::all_of(rows, [](std::string_view cell) { return cell.empty(); }))
        std::ranges::replace(rows, std::string_view(""), std::string_view());
    }
  }

  void choose_marks(const Cells& values) {
    if (request_.decimal_mark != 0) {
      thousands_ = request_.decimal_mark == '.' ? ',' : '.';
      return;
    }
    const ColumnMarks marks = marks_of_column(values);
    thousands_ = marks.thousands;
    if (thousands_ != 0)
      log_.notes.push_back(
          fmt::format("'{}' was read as a separator of thousands (see --decimal).", thousands_));
    if (!marks.doubtful.empty() && !table_.decimal_commas) {
      log_.doubt = fmt::format(
          "{} in line {} may have a decimal comma or a separator of thousands; give --decimal comma or "
          "--decimal point",
          in_quotes(marks.doubtful), line_of(marks.doubtful));
    }
  }

  void add(std::string_view step_cell, std::string_view cell, bool aside) {
    if (is_ellipsis(cell)) refuse_elision(cell);
    if (columns_.step ? step_cell.data() == nullptr || (aside && !is_logged_number(step_cell)) : aside) {
      unread_.push_back(cell);
      return;
    }
    const double position = position_++;
    const std::string plain = plain_spelling(cell, thousands_);
    auto value = marks_missing_value(cell) ? std::nullopt : std::optional(number(cell, plain));
    if (!value || (request_.skip_nan && value->kind == WrittenNumber::Kind::kNan)) {
      (value ? skipped_nans_ : missing_).push_back(cell);
      return;
    }
    if (!table_.powers.empty() && table_.powers[columns_.value] != 0)
      value->exponent = value->exponent.value_or(0) + table_.powers[columns_.value];
    if (!aside) note_format(cell, *value);
    (aside ? log_.set_aside : log_.entries)
        .push_back({columns_.step ? step(step_cell) : position, value->kind,
                    value->is_finite() ? value->value() : Rational(value->negative ? -1 : 1), line_of(cell)});
  }

  // `plain` is the cell in plain spelling, and must outlive the result.
  WrittenNumber number(std::string_view cell, const std::string& plain) {
    const auto found = scan_number(plain);
    if (!found) refuse(cell, cell.empty() ? "a number is missing" : in_quotes(cell) + " is not a number");
    if (!found->is_finite()) return *found;
    if (!found->fits(kMaxDigits))
      refuse(cell, fmt::format("the number's digits or exponent are past the limit of {}", kMaxDigits));
    if ((total_digits_ += std::abs(found->last_place())) > kMaxTotalDigits)
      refuse(cell,
             fmt::format("written out, the numbers pass the limit of {} digits in all", kMaxTotalDigits));
    return *found;
  }

  double step(std::string_view cell) {
    constexpr double kMaxStep = 1e15;
    // "1,000" and "1.000" are thousands after whole numbers, or beside values with the other decimal mark.
    auto count = scan_count(cell);
    if (!count && (whole_steps_ || (mark_ != 0 && cell.find(mark_) == std::string_view::npos)))
      count = scan_grouped_count(cell);
    whole_steps_ = count.has_value();
    const std::string plain = count ? "0" : plain_spelling(cell);
    WrittenNumber written = number(cell, plain);
    const long power = table_.powers.empty() ? 0 : table_.powers[columns_.step.value_or(0)];
    written.exponent = written.exponent.value_or(0) + power;
    const double value = count && power == 0 ? static_cast<double>(*count)
                         : written.fits(300) ? to_double(written.value())
                                             : 2 * kMaxStep;
    if (std::abs(value) > kMaxStep) refuse(cell, "a step must be a number of size at most 1e15");
    return value;
  }

  void note_format(std::string_view cell, const WrittenNumber& value) {
    if (!value.is_finite()) return;
    if (value.mark != 0 && mark_ != 0 && value.mark != mark_)
      refuse(cell, "the column mixes decimal points and commas; write the numbers one way");
    if (value.mark != 0) mark_ = value.mark;
    log_.digits = std::max(log_.digits, value.significant_digits());
    if (log_.entries.empty()) log_.last_place = value.last_place();
    if (log_.last_place != value.last_place()) log_.last_place.reset();
    if (value.last_place() < finest_place_) lengths_at_finest_.clear();
    finest_place_ = std::min(finest_place_, value.last_place());
    if (value.last_place() == finest_place_) lengths_at_finest_.insert(value.significant_digits());
  }

  // A log that is still being written can end in "1.2" where "1.25e-09" was meant.
  void refuse_cut_number(const Cells& values) const {
    if (values.size() < 3) return;
    const std::string_view cell = values.back();
    const std::string_view previous = values[values.size() - 2];
    if (cell.data() + cell.size() != text_.data() + text_.size()) return;
    const auto last = scan_number(cell);
    const auto before = scan_number(previous);
    if (last && before && last->fits(kMaxDigits) && before->fits(kMaxDigits) && before->exponent < -1 &&
        before->exponent && cell.size() < previous.size() && abs(last->value()) > 50 * abs(before->value())) {
      refuse(cell, "the file seems to be cut off inside this number; remove the line, or end it");
    }
  }

  // A terminal may wrap "7.5e+01" anywhere, and what is left on the first line would pass for the value.
  void refuse_wrapped_number(const Cells& values) const {
    for (std::size_t row = 0; row < values.size(); ++row) {
      const std::string_view cell = values[row];
      if (cell.empty()) continue;
      const std::string_view after =
          text_.substr(static_cast<std::size_t>(cell.data() - text_.data()) + cell.size());
      if (!after.starts_with('\n')) continue;
      const std::string_view line = after.substr(1, after.find('\n', 1) - 1);
      const std::string_view rest = line.substr(0, line.find_first_not_of("0123456789.eE+-"));
      const bool is_no_row = row + 1 == values.size() || values[row + 1].data() > line.data() + line.size();
      const bool goes_on = cell.ends_with("+0") || cell.ends_with("-0") || rest.find_first_of("eE") == 0 ||
                           (is_no_row && rest.find_first_of("eE") != std::string_view::npos);
      if (rest.empty() || !(goes_on || is_no_row)) continue;
      const std::string whole = std::string(cell).append(rest);
      const std::string_view neighbour = row > 0 ? values[row - 1] : values.back();
      if ((goes_on && cell.find('.') != std::string_view::npos && scan_number(whole)) ||
          (is_no_row && rest == line && are_printed_alike(whole, neighbour) &&
           !are_printed_alike(cell, neighbour)))
        refuse(cell, "this number seems to go on in the next line; join the two lines");
    }
  }

  // Notes these parts of the text with their first lines, and returns their number.
  std::size_t note(std::string_view what, Cells parts, std::string_view advice = "") {
    constexpr std::size_t kMostShown = 5;
    if (parts.empty()) return 0;
    std::ranges::sort(parts, {}, [](std::string_view part) { return part.data(); });
    std::string lines;
    for (std::size_t i = 0; i < std::min(parts.size(), kMostShown); ++i)
      lines += fmt::format("{}{}", i > 0 ? ", " : "", line_of(parts[i]));
    log_.notes.push_back(fmt::format("{}: {} (line{} {}{}).{}", what, parts.size(),
                                     parts.size() > 1 ? "s" : "", lines,
                                     parts.size() > kMostShown ? ", ..." : "", advice));
    return parts.size();
  }

  void account() {
    log_.passed_over = note("Lines that look like rows were not read", unread_);
    note("Rows with NaN were left out", skipped_nans_);
    const std::size_t missing = note(
        "Rows without a value were left out", missing_,
        request_.skip_nan ? ""
                          : " Some programs write NaN so; if nothing was logged there, --skip-nan says so.");
    if (!request_.skip_nan) log_.passed_over += missing;
    if (!table_.elision.empty()) {
      log_.elided = true;
      log_.passed_over += note("Dots stand for rows that were not printed", {table_.elision},
                               " Write the whole table, as with to_csv.");
    }
    if (!log_.set_aside.empty()) {
      log_.notes.push_back(fmt::format(
          "Rows with other words around their labels were left out of the rate: {} (the first in line {}).",
          log_.set_aside.size(), log_.set_aside[0].line));
    }
  }

  std::string_view text_;
  const LogTable& table_;
  const LogColumns& columns_;
  const LogRequest& request_;
  SolverLog& log_;
  const char* counted_;
  std::size_t line_ = 1;
  Cells unread_;
  Cells missing_;
  Cells skipped_nans_;
  double position_ = 0;
  char thousands_ = 0;
  char mark_ = 0;
  bool whole_steps_ = false;
  long total_digits_ = 0;
  long finest_place_ = 0;
  std::set<long> lengths_at_finest_;  // the numbers of significant digits among the values that end there
};

}  // namespace

Place place_of_part(const std::string& file, std::string_view text, std::string_view part) {
  constexpr std::size_t kLongestShown = 400;
  Place place = place_at(file, text, static_cast<std::size_t>(part.data() - text.data()));
  if (place.line_text.size() > kLongestShown) place.line_text.clear();
  return place;
}

void read_entries(std::string_view text, const LogColumns& columns, const LogRequest& request,
                  SolverLog& log) {
  EntryReader(text, columns, request, log).read();
}

}  // namespace ratecheck
