#include "io/table_layout.hpp"

#include <algorithm>
#include <map>

#include "io/log_number.hpp"
#include "io/written_number.hpp"

namespace ratecheck {
namespace {

// "0,5" over "0,25" is one column with decimal commas: as two, the first would count the steps.
bool has_lone_decimal_commas(std::span<const TextLine> lines) {
  std::vector<std::size_t> firsts;
  for (const TextLine& line : lines) {
    const std::string_view text = trim_blanks(line.text);
    const bool is_number = is_logged_number(text);
    if (!is_number && text.find(',') != std::string_view::npos && !is_comment_line(text)) return false;
    if (is_number) firsts.push_back(scan_count(text.substr(0, text.find(','))).value_or(0));
  }
  return std::ranges::adjacent_find(firsts, std::greater_equal()) != firsts.end();
}

// Several numbers side by side in a cell without quotes show that the delimiter is not the only one.
bool holds_several_numbers(std::string_view cell, std::string_view line) {
  if (cell.find(' ') == std::string_view::npos || is_logged_number(cell)) return false;
  if (cell.data() > line.data() && *(cell.data() - 1) == '"') return false;
  const Cells words = split_cells(cell, {});
  return words.size() > 1 && count_numbers(words) == words.size();
}

// The width and key under which the lines hold the most numbers.
TableLayout layout_under(std::span<const TextLine> sample, CellSyntax syntax) {
  TableLayout best;
  best.syntax = syntax;
  struct Tally {
    std::size_t rows = 0;
    std::size_t numbers = 0;
    std::map<std::size_t, std::size_t> keys;
  };
  std::map<std::size_t, Tally> tallies;
  for (const TextLine& line : sample) {
    const Cells cells = best.split(line.text);
    const bool indexed = count_numbers(cells) > 1 && scan_count(cells[0]);
    if (is_comment_line(line.text) || !(indexed || best.looks_like_data(cells))) continue;
    if (std::ranges::any_of(cells, [&](std::string_view c) { return holds_several_numbers(c, line.text); }))
      continue;
    Tally& tally = tallies[cells.size()];
    ++tally.rows;
    tally.numbers += count_numbers(cells);
    ++tally.keys[static_cast<std::size_t>(std::ranges::find_if(cells, is_logged_number) - cells.begin())];
  }
  for (const auto& [width, tally] : tallies) {
    if (tally.numbers <= best.sampled_numbers) continue;
    best.width = width;
    best.key = std::ranges::max_element(tally.keys, {}, [](const auto& key) { return key.second; })->first;
    best.sampled_rows = tally.rows;
    best.sampled_numbers = tally.numbers;
  }
  return best;
}

// Blanks set off thousands if that makes more rows alike, or if a group starts with 0, as in "1 060,5".
TableLayout layout_under_blanks(std::span<const TextLine> sample) {
  const TableLayout plain = layout_under(sample, {});
  const TableLayout grouped = layout_under(sample, {CellSyntax::kBlanks, true});
  const bool zero_group = std::ranges::any_of(sample, [&](const TextLine& line) {
    return std::ranges::any_of(grouped.split(line.text), [](std::string_view cell) {
      return cell.find(" 0") != std::string_view::npos && is_logged_number(cell);
    });
  });
  const bool fills = 10 * grouped.sampled_rows >= 9 * sample.size() - 9;
  const bool better = fills && grouped.sampled_rows > plain.sampled_rows + 1;
  return better || (zero_group && grouped.sampled_rows >= plain.sampled_rows) ? grouped : plain;
}

// A delimiter that makes nearly as many rows beats blanks, which find numbers inside its cells too.
TableLayout best_layout(std::span<const TextLine> sample) {
  TableLayout best;
  for (const char delimiter : {'\t', ';', '|', ','}) {
    if (delimiter == ',' && has_lone_decimal_commas(sample)) continue;
    TableLayout layout = layout_under(sample, {delimiter, false});
    if (layout.sampled_numbers > best.sampled_numbers) best = std::move(layout);
  }
  TableLayout blanks = layout_under_blanks(sample);
  const bool as_many_rows = best.syntax.delimiter == '\t' ? best.sampled_rows >= blanks.sampled_rows
                                                          : 5 * best.sampled_rows >= 4 * blanks.sampled_rows;
  return as_many_rows || best.sampled_numbers >= blanks.sampled_numbers ? best : blanks;
}

// The first rows may be short or damaged. They are still rows if they start like one, or follow a header.
std::size_t first_row(std::span<const TextLine> lines, std::size_t full, const TableLayout& layout) {
  std::size_t first = full;
  for (std::size_t i = full; i-- > 0 && !is_comment_line(lines[i].text);) {
    const Cells cells = layout.split(lines[i].text);
    const bool as_wide = cells.size() == layout.width;
    const bool headed = as_wide && count_numbers(cells) == 0 && count_filled(cells) + 1 >= layout.width;
    const auto letters = [&] {
      return std::ranges::count_if(cells[layout.key], [](char c) { return c >= 'A'; });
    };
    const bool damaged = as_wide && cells[layout.key].find_first_of("0123456789") == 0 &&
                         !layout.is_keyed(cells) && letters() < 3;
    // The names 0, 1, 2 of a data frame stand to the right of its index.
    const bool indented =
        layout.syntax.has_blanks() && !cells.empty() && !as_wide &&
        columns_in_line_with(lines[i].text, cells[0], layout.full_line, {layout.split(layout.full_line)[0]})
            .empty() &&
        cells[0] == "0";
    const bool lacks_value = as_wide && layout.width == 1 &&
                             cells[0].find_first_not_of('-') != std::string_view::npos &&
                             (marks_missing_value(cells[0]) || cells[0].starts_with('#'));
    if (damaged || lacks_value ||
        (layout.is_keyed(cells) && layout.looks_like_data(cells) && !as_wide && !indented)) {
      first = i;
    } else if (headed) {
      return i + 1;
    } else if (!as_wide || count_numbers(cells) == 0) {
      break;
    }
  }
  return first;
}

}  // namespace

bool TableLayout::is_keyed(const Cells& cells) const {
  return key < cells.size() && is_logged_number(cells[key]);
}

bool TableLayout::looks_like_data(const Cells& cells) const {
  return syntax.has_blanks() ? count_numbers(cells) > cells.size() / 2
                             : count_numbers(cells) > 0 && cells.size() > 1;
}

bool TableLayout::has_header() const {
  return std::ranges::any_of(names, [](const std::string& name) { return !name.empty(); });
}

TableLayout find_layout(std::span<const TextLine> lines) {
  TableLayout layout = best_layout(sample_lines(lines));
  if (layout.sampled_numbers == 0) return layout;
  // A title such as "2024,,," is no row, unless all rows are like it.
  for (const std::size_t fewest : {std::min<std::size_t>(2, layout.width), std::size_t{1}}) {
    const auto full = std::ranges::find_if(lines, [&](const TextLine& line) {
      const Cells cells = layout.split(line.text);
      return cells.size() == layout.width && layout.is_keyed(cells) && count_filled(cells) >= fewest &&
             !is_comment_line(line.text);
    });
    if (full == lines.end()) continue;
    layout.full_line = full->text;
    layout.first = first_row(lines, static_cast<std::size_t>(full - lines.begin()), layout);
    break;
  }
  layout.names = header_names(lines.first(layout.first), layout);
  return layout;
}

}  // namespace ratecheck
