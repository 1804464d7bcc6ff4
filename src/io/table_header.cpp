#include <algorithm>

#include "io/log_names.hpp"
#include "io/table_layout.hpp"
#include "io/written_number.hpp"

namespace ratecheck {
namespace {

using ColumnNames = std::vector<std::string>;

bool has_telling_name(const ColumnNames& names) {
  return std::ranges::any_of(names,
                             [](const std::string& n) { return names_a_measure(n) || step_name_rank(n); });
}

// Data frames of Julia, R and Polars print the type of each column under its name.
bool lists_types(std::string_view line) {
  const auto is_type = [](std::string_view word) {
    return has_words("float64 float32 int64 int32 string dbl num int chr f64 i64 str", name_words(word));
  };
  const Cells words = split_cells(line, {});
  return std::ranges::all_of(words, is_type);
}

// The names of a line that has one for each column; else none.
ColumnNames counted_names(std::string_view line, const TableLayout& layout) {
  line = without_comment_mark(line);
  const bool blanks = layout.syntax.has_blanks();
  Cells cells = layout.split(line);
  if (cells.size() != layout.width && (blanks || layout.syntax.delimiter == '\t')) {
    Cells wide = split_at_wide_gaps(line);
    if (blanks || wide.size() == layout.width) cells = std::move(wide);
  }
  for (const char other : {'|', ','}) {
    if (blanks && cells.size() != layout.width) cells = split_cells(line, {other, false});
  }
  while (cells.size() > layout.width && cells.back().empty()) cells.pop_back();
  if (!blanks && cells.size() + 1 == layout.width) {
    // Rows may end in a delimiter that the header lacks, or start with the names that R gives them.
    const Cells row = layout.split(layout.full_line);
    const bool row_names = row[0] == "1" && !row.back().empty() && line.starts_with('"');
    if (row_names || cells.size() > 1) cells.emplace(row_names ? cells.begin() : cells.end());
  }
  return cells.size() == layout.width ? ColumnNames(cells.begin(), cells.end()) : ColumnNames();
}

// Gives each column the words that stand over it.
ColumnNames aligned_names(std::string_view line, const TableLayout& layout) {
  const Cells full_row = layout.split(layout.full_line);
  ColumnNames names(layout.width);
  const auto under = [&](std::string_view part) {
    return columns_in_line_with(line, part, layout.full_line, full_row);
  };
  for (std::string_view phrase : split_at_wide_gaps(line)) {
    const std::vector<std::size_t> columns = under(phrase);
    if (columns.empty()) continue;
    // A word that stands over a gap goes with the next, as names are set flush right.
    std::string pending;
    std::size_t column = columns[0];
    for (std::string_view word = take_word(phrase); !word.empty(); word = take_word(phrase)) {
      pending.append(" ").append(word);
      const std::vector<std::size_t> below = under(word);
      if (below.empty()) continue;
      names[column = below.back()] += pending;
      pending.clear();
    }
    names[column] += pending;
  }
  for (std::string& name : names) name = std::string(trim_blanks(name));
  return names;
}

std::size_t count_unnamed(const ColumnNames& names) {
  return static_cast<std::size_t>(std::ranges::count(names, ""));
}

// The header of a printed table may leave the index out, name it on a line of its own, or hold blanks.
ColumnNames printed_names(const Cells& headers, const TableLayout& layout) {
  const Cells words = layout.split(headers[0]);
  if (words.empty()) return {};
  const bool indexed = scan_count(layout.split(layout.full_line)[0]).has_value();
  // Single blanks from the left edge on are not lined up with anything.
  const bool lined_up =
      headers[0].starts_with(' ') || split_at_wide_gaps(headers[0]).size() > 1 || words.size() == 1;
  ColumnNames names = lined_up ? aligned_names(headers[0], layout) : ColumnNames(layout.width);
  if (headers.size() > 1 && words.size() == 1 && !names[0].empty() && layout.width > 1) {
    ColumnNames upper = aligned_names(headers[1], layout);
    if (upper[0].empty() && count_unnamed(upper) == 1) {
      upper[0] = names[0];
      return upper;
    }
  }
  if (indexed && names[0].empty() && count_unnamed(names) == 1 && layout.width > 1 &&
      (words.size() != layout.width || split_at_wide_gaps(headers[0]).size() + 1 == layout.width) &&
      !step_name_rank(words[0]))
    return names;
  if (ColumnNames counted = counted_names(headers[0], layout); !counted.empty()) return counted;
  if (count_unnamed(names) <= layout.width / 3 && has_telling_name(names)) return names;
  const bool skips_index = names.size() > 2 && names[0].empty() && names[1] == words[0];
  names.assign(words.begin(), words.end());
  names.emplace(names.begin());
  return indexed && names.size() == layout.width &&
                 (headers[0].starts_with('"') || skips_index ||
                  (names.size() > 2 && !step_name_rank(names[1]) && has_telling_name(names)))
             ? names
             : ColumnNames();
}

}  // namespace

std::vector<std::string> header_names(std::span<const TextLine> above, const TableLayout& layout) {
  constexpr std::size_t kReach = 5;
  Cells headers;  // the nearest first, without rules and empty rows
  for (std::size_t back = 1; back <= std::min(kReach, above.size()); ++back) {
    const std::string_view line = above[above.size() - back].text;
    if (line.find_first_not_of("-=+|:_*#,;\"\t ") != std::string_view::npos &&
        line.find("──") == std::string_view::npos && !lists_types(line))
      headers.push_back(line);
  }
  for (std::size_t i = 0; i < headers.size(); ++i) {
    const bool printed = i == 0 && layout.syntax.has_blanks() && !is_comment_line(headers[0]);
    ColumnNames names = printed ? printed_names(headers, layout) : counted_names(headers[i], layout);
    // Among blanks, any sentence could have as many words as there are columns.
    if (!names.empty() && (i == 0 || !layout.syntax.has_blanks() || has_telling_name(names))) return names;
  }
  return ColumnNames(layout.width);
}

}  // namespace ratecheck
