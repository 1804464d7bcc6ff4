#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "io/log_names.hpp"
#include "io/log_number.hpp"
#include "io/printed_value.hpp"
#include "io/table_layout.hpp"
#include "io/written_number.hpp"

namespace ratecheck {
namespace {

// Near enough to compare neighbours; NaN for anything but a modest number.
double rough_value(std::string_view cell) {
  const std::string plain = plain_spelling(cell);
  const auto number = scan_number(plain);
  return number && number->fits(300) ? to_double(number->value()) : NAN;
}

// The cells of a short row among blanks, each in the column that it stands in; none if they are out of line.
Cells aligned_cells(std::string_view line, const Cells& cells, const TableLayout& layout) {
  const Cells full_row = layout.split(layout.full_line);
  Cells placed(layout.width, line.substr(line.size()));
  for (const std::string_view cell : cells) {
    const std::vector<std::size_t> columns = columns_in_line_with(line, cell, layout.full_line, full_row);
    if (columns.size() != 1 || !placed[columns[0]].empty()) return {};
    placed[columns[0]] = cell;
  }
  return placed;
}

Cells cells_of_row(std::string_view line, const TableLayout& layout) {
  Cells cells = layout.split(line);
  if (cells.size() < layout.width && layout.syntax.has_blanks()) {
    if (Cells placed = aligned_cells(line, cells, layout); !placed.empty()) return placed;
  }
  cells.resize(layout.width, line.substr(line.size()));
  return cells;
}

// The words of a line under any delimiter, and without marks such as quotes and brackets around them.
std::string with_blanks_only(std::string_view line) {
  std::string spaced(line);
  std::ranges::replace_if(
      spaced, [](char c) { return std::string_view(";|,\"()<>~*").find(c) != std::string_view::npos; }, ' ');
  return spaced;
}

// A number that is no count, as a year or the name of a column would be.
bool is_measured(std::string_view word) { return is_logged_number(word) && !scan_count(word); }

bool starts_as_row(std::string_view line) {
  const std::string spaced = with_blanks_only(line);
  const Cells words = split_cells(spaced, {});
  if (words.empty()) return false;
  const bool full_width = words[0].substr(0, 3) >= "０" && words[0].substr(0, 3) <= "９";
  return full_width || (is_logged_number(words[0]) && std::ranges::any_of(words, is_measured));
}

// Whether a line is a message and then cells like those of the `row` next to it. Banners and summaries end in
// numbers too, so it takes more to say so at the edge of a table.
bool ends_as_row(std::string_view line, std::string_view row, bool at_edge) {
  constexpr std::size_t kLongestNumber = 32;  // bounds the search for one that the message runs into
  const std::string spaced = with_blanks_only(line);
  const std::string spaced_row = with_blanks_only(row);
  const Cells cells = split_cells(spaced_row, {});
  Cells words = split_cells(spaced, {});
  if (cells.empty() || words.size() < cells.size()) return false;
  words.erase(words.begin(), words.end() - std::ssize(cells));
  std::string_view& first = words[0];
  first.remove_prefix(first.size() - std::min(first.size(), kLongestNumber));
  while (!first.empty() && !is_logged_number(first))
    first.remove_prefix(std::min(first.find_first_of("0123456789", 1), first.size()));
  if (first.empty() || !std::ranges::equal(words, cells, {}, is_logged_number, is_logged_number) ||
      (cells.size() > 1 && is_measured(first) != is_measured(cells[0])))
    return false;
  const std::string_view message = trim_blanks({spaced.data(), first.data()});
  const bool named = message.ends_with(':') || message.ends_with('=');
  const bool alike = !std::ranges::equal(words, cells, std::not_fn(are_printed_alike));
  return at_edge ? alike && !named && words != cells && !is_summary(message)
                 : alike || (!named && std::ranges::any_of(words, is_measured));
}

// Sorts the lines from the first row on into rows, remarks, and what looks like a row but is not read.
class RowSorter {
 public:
  RowSorter(const TableLayout& layout, const std::string& file)
      : layout_(layout), file_(file), full_row_(layout.split(layout.full_line)) {}

  LogTable table_of(std::span<const TextLine> lines) {
    // Numbers above the header are settings, unless there is a table of them.
    for (const TextLine& line : lines.first(layout_.first)) {
      const Cells cells = layout_.split(line.text);
      if (cells.size() == 2 && cells[0].starts_with("1.0e") && cells[1] == "*")
        throw InputError(line.place(file_),
                         "it is not clear which values this factor belongs to; keep only them below it");
      if (&line + 1 == &lines[layout_.first] && line.text.ends_with("  \\"))
        throw InputError(line.place(file_),
                         "the table was printed in several blocks; write it whole, as with to_csv");
      if (!is_comment_line(line.text) && layout_.is_keyed(cells) && layout_.looks_like_data(cells) &&
          count_filled(cells) > 1)
        table_.unread.push_back(line.text);
    }
    if (table_.unread.size() < 2 && layout_.has_header()) table_.unread.clear();
    for (const TextLine& line : lines.subspan(layout_.first)) {
      if (!is_comment_line(line.text)) {
        sort(line, &line == &lines.back());
      } else if (is_commented_row(line.text, false)) {
        table_.unread.push_back(line.text);
      }
    }
    // Totals and the like.
    for (const std::string_view footer : std::span(rows_).subspan(before_footer_)) {
      if (std::ranges::any_of(footer, is_decimal_digit) && !is_statement(layout_.split(footer)))
        table_.unread.push_back(footer);
    }
    rows_.resize(before_footer_);
    if (!rows_.empty()) note_hidden_rows(lines.first(layout_.first));
    if (starts_with_name_zero())
      table_.doubt =
          "The 0 at the top may be the name that pandas gives a column; remove it, or write it as 0.0";
    table_.names = layout_.names;
    table_.rows = rows_.size();
    table_.decimal_commas = layout_.syntax.delimiter == ';';
    table_.cells = [rows = std::move(rows_), layout = layout_](std::size_t row) {
      return cells_of_row(rows[row], layout);
    };
    return std::move(table_);
  }

 private:
  // Rows that were taken for a message, a title or a header.
  void note_hidden_rows(std::span<const TextLine> above) {
    for (const auto& [line, rows_above] : remarks_) {
      const bool at_edge = rows_above >= rows_.size();
      if (ends_as_row(line, rows_[std::min(rows_above, rows_.size() - 1)], at_edge))
        table_.unread.push_back(line);
    }
    constexpr std::size_t kReach = 2;  // the lines of a row that was wrapped
    if (is_overflow(above)) table_.unread.push_back(above.back().text);
    for (std::size_t back = 1; back <= std::min(kReach, above.size()); ++back) {
      const std::string_view line = above[above.size() - back].text;
      if (std::ranges::count(table_.unread, line) > 0) return;
      if (is_comment_line(line) ? is_commented_row(line, true) : is_first_row(line)) {
        table_.unread.push_back(line);
        return;
      }
      if (!is_comment_line(line) && std::ranges::none_of(line, is_decimal_digit)) return;
    }
  }

  bool is_first_row(std::string_view line) const {
    // The first values may be round, and hide how the rest is printed.
    if (starts_as_row(line) || ends_as_row(line, rows_[0], true) ||
        ends_as_row(line, rows_[rows_.size() / 2], true))
      return true;
    const std::string spaced = with_blanks_only(line);
    const Cells words = split_cells(spaced, {});
    return layout_.width > 1 && rows_.size() > 1 && words.size() > 1 &&
           has_step(words, [&](double step) { return step == 2 * key_of(0) - key_of(1); });
  }

  // Fortran fills a field with stars if its number is too large. Those of a banner are more, frame it or
  // underline it.
  bool is_overflow(std::span<const TextLine> above) const {
    constexpr std::size_t kWidestField = 26;  // a double with all its digits
    const auto is_decorated = [&](const TextLine& line) {
      return line.text.find("**") != std::string_view::npos ||
             (line.text.size() == above.back().text.size() && line.text.size() != rows_[0].size());
    };
    return !above.empty() && above.back().text.find_first_not_of("* ") == std::string_view::npos &&
           above.back().text.size() <= kWidestField * layout_.width &&
           layout_.split(above.back().text).size() == layout_.width &&
           std::ranges::none_of(above.first(above.size() - 1), is_decorated);
  }

  // Above the rows, whole numbers alone tend to be the size of the table.
  bool is_commented_row(std::string_view line, bool is_above) const {
    const Cells cells = layout_.split(without_comment_mark(line));
    if (!layout_.is_keyed(cells) || (layout_.width > 1 && !starts_with_all_numbers(cells))) return false;
    if (layout_.width > 1 && is_measured(cells[layout_.key]) && scan_count(full_row_[layout_.key]))
      return false;
    return std::ranges::any_of(cells, is_measured) || (cells.size() == layout_.width && !is_above);
  }

  // Whether a short row among blanks may be the rest of a wrapped one, or has its last cell in the place of
  // one that it lacks.
  bool is_shifted(std::string_view line, const Cells& cells) const {
    if (!layout_.syntax.has_blanks() || cells.size() >= layout_.width) return false;
    if (is_measured(cells[layout_.key]) && scan_count(full_row_[layout_.key])) return true;
    const auto form = [](std::string_view cell) {
      const WrittenNumber number = scan_number(cell).value_or(WrittenNumber());
      return std::pair(number.fraction.size(), number.exponent.has_value());
    };
    const Cells placed = cells_of_row(line, layout_);
    const auto at =
        std::ranges::find(placed, cells.back().data(), [](std::string_view cell) { return cell.data(); });
    const auto column_form = form(full_row_.at(static_cast<std::size_t>(at - placed.begin())));
    return is_measured(cells.back()) && form(cells.back()) == form(full_row_.back()) &&
           form(cells.back()) != column_form;
  }

  void note_remark(std::string_view line, const Cells& cells) {
    if (resembles_row(line, cells)) {
      table_.unread.push_back(line);
    } else {
      remarks_.emplace_back(line, rows_.size());
    }
  }

  bool starts_with_name_zero() const {
    return !layout_.has_header() && rows_.size() > 2 && rows_[0] == "0" &&
           rows_[1].find('.') != std::string_view::npos && rough_value(rows_.back()) >= 0 &&
           rough_value(rows_[1]) > rough_value(rows_.back());
  }

  void sort(const TextLine& line, bool is_last) {
    const Cells cells = layout_.split(line.text);
    if (cells.empty() || std::ranges::equal(cells, layout_.names)) return;
    if (marks_elision(line.text, cells)) {
      table_.elision = line.text;
      return;
    }
    const bool keyed = layout_.is_keyed(cells);
    const bool follows_row = std::exchange(after_row_, false);
    if (!keyed) refuse_other_header(line, cells);
    if (cells.size() != layout_.width) {
      if (!keyed || (layout_.syntax.has_blanks() && !starts_with_all_numbers(cells) &&
                     !layout_.looks_like_data(cells))) {
        note_remark(line.text, cells);
        return;
      }
      const bool is_stray = !follows_row && 2 * cells.size() <= layout_.width;
      if (is_stray || !fits(line.text, cells, is_last)) {
        if (follows_row) refuse_width(line, cells, is_last);
        table_.unread.push_back(line.text);
        return;
      }
    } else if (!keyed && is_remark(cells)) {
      note_remark(line.text, cells);
      return;
    }
    if (is_shifted(line.text, cells)) {
      table_.unread.push_back(line.text);
      return;
    }
    rows_.push_back(line.text);
    after_row_ = true;
    const std::string_view key = cells[layout_.key];
    sparse_key_ |= keyed && before_footer_ + 1 < rows_.size();
    const bool has_letters = std::ranges::any_of(key, [](char c) { return c >= 'A' && c <= 'z'; });
    const bool lacks_key = layout_.width == 1
                               ? marks_missing_value(key) || !has_letters || key.starts_with('#')
                               : key.empty() && sparse_key_;
    if (keyed || lacks_key || key.find_first_of("0123456789.") == 0) before_footer_ = rows_.size();
  }

  static bool marks_elision(std::string_view line, const Cells& cells) {
    return line.find("[ reached ") != std::string_view::npos ||
           line.find("rows omitted") != std::string_view::npos ||
           (std::ranges::any_of(cells, is_ellipsis) && std::ranges::all_of(cells, [](std::string_view cell) {
              return cell.empty() || is_ellipsis(cell);
            }));
  }

  // "Elapsed: 2.3" or "n = 5".
  static bool is_statement(const Cells& cells) {
    return std::ranges::any_of(cells,
                               [](std::string_view cell) { return cell.ends_with(':') || cell == "="; });
  }

  // Whether numbers stand wherever the full row has them, whatever words follow.
  bool starts_with_all_numbers(const Cells& cells) const {
    for (std::size_t i = 0; i < full_row_.size(); ++i) {
      if (is_logged_number(full_row_[i]) && (i >= cells.size() || !is_logged_number(cells[i]))) return false;
    }
    return layout_.width > 1;
  }

  // Whether a line as wide as the table, with no number in the key column, is a message or a rule. If not,
  // it is a damaged row.
  bool is_remark(const Cells& cells) const {
    if (layout_.width == 1)
      return !cells[0].empty() && cells[0].find_first_not_of("-=_") == std::string_view::npos;
    return count_numbers(cells) < (layout_.syntax.has_blanks() ? layout_.width - 1 : 1);
  }

  // Under any delimiter, a line resembles a row if it is mostly numbers and has about as many, or if it
  // has a step that could come next.
  bool resembles_row(std::string_view line, const Cells& cells) const {
    const std::string spaced = with_blanks_only(line);
    const Cells words = split_cells(spaced, {});
    if (words.empty()) return false;
    const std::size_t numbers = count_numbers(words);
    const std::size_t usual = count_numbers(full_row_);
    const bool as_many = numbers >= usual || (usual > 3 && 3 * numbers >= 2 * usual);
    if (as_many && 2 * numbers >= words.size() && (!is_statement(words) || usual > 2)) return true;
    if (layout_.width == 1) return is_measured(words[0]);
    if (rows_.size() < 2) return layout_.is_keyed(cells);
    const double last = key_of(rows_.size() - 1);
    const double stride = last - key_of(rows_.size() - 2);
    return has_step(words, [&](double step) { return step > last && step - last <= stride; });
  }

  double key_of(std::size_t row) const { return rough_value(layout_.split(rows_[row])[layout_.key]); }

  // At the start of the words, or after a message and before the other numbers.
  bool has_step(const Cells& words, const std::function<bool(double)>& is_due) const {
    const std::size_t usual = count_numbers(full_row_);
    if (is_due(rough_value(words[0].substr(0, words[0].find_first_not_of("0123456789."))))) return true;
    return usual > 1 && words.size() >= usual &&
           is_due(rough_value(final_digits(words[words.size() - usual]))) &&
           std::ranges::all_of(std::span(words).last(usual - 1), is_logged_number);
  }

  void refuse_other_header(const TextLine& line, const Cells& cells) const {
    const auto is_known = [&](std::string_view cell) {
      return !cell.empty() && std::ranges::count(layout_.names, cell) > 0;
    };
    const auto is_name = [](std::string_view cell) { return names_a_measure(cell) || step_name_rank(cell); };
    if (cells.size() != layout_.width || cells.size() < 2 || count_numbers(cells) > 0) return;
    if (std::ranges::none_of(cells, is_known) ||
        !std::ranges::all_of(cells, [&](std::string_view cell) { return is_known(cell) || is_name(cell); }))
      return;
    throw InputError(line.place(file_), "a table with other columns starts here; keep one table in the file");
  }

  // A row of another width may shift or lose values without anyone noticing.
  bool fits(std::string_view line, const Cells& cells, bool is_last) const {
    const bool blanks = layout_.syntax.has_blanks();
    if (cells.size() > layout_.width) {
      const auto more = std::span(cells).subspan(layout_.width);
      const bool has_remark = blanks && starts_with_all_numbers(cells) && !is_logged_number(more[0]);
      return has_remark || std::ranges::none_of(more, is_logged_number);
    }
    if (rows_.empty() || starts_with_all_numbers(cells)) return true;
    if (!blanks) return !is_last;
    const Cells placed = aligned_cells(line, cells, layout_);
    return !placed.empty() && (!is_last || !placed.back().empty());
  }

  [[noreturn]] void refuse_width(const TextLine& line, const Cells& cells, bool is_last) const {
    throw InputError(line.place(file_),
                     fmt::format("this row has {} of the table's {} columns{}", cells.size(), layout_.width,
                                 cells.size() < layout_.width && is_last ? "; is the file cut off?" : ""));
  }

  const TableLayout& layout_;
  const std::string& file_;
  Cells full_row_;
  LogTable table_;
  std::vector<std::string_view> rows_;
  std::vector<std::pair<std::string_view, std::size_t>> remarks_;  // each with the number of rows above it
  std::size_t before_footer_ = 0;
  bool sparse_key_ = false;
  bool after_row_ = true;
};

// The lines as lists, if each is nothing but numbers after an optional name.
std::vector<PrintedValue> lines_as_lists(std::span<const TextLine> lines, const TableLayout& layout) {
  std::vector<PrintedValue> lists;
  for (const TextLine& line : lines.subspan(layout.first)) {
    Cells cells = layout.split(line.text);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    if (is_comment_line(line.text) || std::ranges::none_of(line.text, is_decimal_digit)) continue;
    if (cells.empty()) return {};
    PrintedValue& list = lists.emplace_back(PrintedValue::list());
    if (!is_logged_number(cells[0])) {
      list.name = cells[0].substr(0, cells[0].find_last_not_of(":=") + 1);
      cells.erase(cells.begin());
    }
    if (cells.empty() || count_numbers(cells) < cells.size()) return {};
    for (const std::string_view cell : cells) list.items.push_back(PrintedValue::scalar(cell));
  }
  return lists;
}

// Whether the numbers fall in the order of reading, also from the end of each line to the start of the next.
bool is_wrapped_list(const std::vector<PrintedValue>& lists) {
  std::size_t count = 0;
  std::size_t rises = 0;
  std::size_t rises_between_lines = 0;
  double previous = HUGE_VAL;
  for (const PrintedValue& list : lists) {
    if (!list.name.empty()) return false;
    for (const PrintedValue& item : list.items) {
      const double value = rough_value(item.text);
      if (!(value <= previous)) ++(&item == list.items.data() ? rises_between_lines : rises);
      previous = value;
      ++count;
    }
  }
  return lists.size() > 1 && 10 * rises <= count && 5 * rises_between_lines < lists.size() - 1;
}

// Series that run along the lines: one list wrapped over all of them, or a few long ones.
std::vector<LogTable> sideways_tables(std::span<const TextLine> lines, const TableLayout& layout,
                                      bool by_position) {
  constexpr std::size_t kMostLines = 10'000;  // what people print, and cheap to look at twice
  if (layout.has_header() || layout.width < 3 || lines.size() > kMostLines) return {};
  PrintedValue whole = PrintedValue::list();
  whole.items = lines_as_lists(lines, layout);
  if (whole.items.empty()) return {};
  if (!by_position && is_wrapped_list(whole.items)) {
    PrintedValue joined = PrintedValue::list();
    for (const PrintedValue& list : whole.items)
      joined.items.insert(joined.items.end(), list.items.begin(), list.items.end());
    std::vector<LogTable> tables = tables_of_value(joined);
    tables.at(0).notes.emplace_back(
        "The lines were read as one list, since it falls throughout; --column 1 reads a column.");
    return tables;
  }
  const bool even = std::ranges::all_of(whole.items, [&](const PrintedValue& list) {
    return list.items.size() == whole.items[0].items.size();
  });
  if (!even || !runs_along_rows(whole)) return {};
  return tables_of_value(gathered(std::move(whole.items)));
}

}  // namespace

std::vector<LogTable> delimited_tables(std::span<const TextLine> lines, const std::string& file,
                                       bool by_position) {
  const TableLayout layout = find_layout(lines);
  if (layout.sampled_numbers == 0) return {};
  if (std::vector<LogTable> tables = sideways_tables(lines, layout, by_position); !tables.empty())
    return tables;
  return {RowSorter(layout, file).table_of(lines)};
}

}  // namespace ratecheck
