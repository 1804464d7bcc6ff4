#include "io/log_cells.hpp"

#include <algorithm>

#include "io/log_number.hpp"
#include "io/written_number.hpp"
#include "text/utf8.hpp"

namespace ratecheck {
namespace {

constexpr auto kNowhere = std::string_view::npos;

std::string_view unquote(std::string_view cell) {
  cell = trim_blanks(cell);
  const bool quoted =
      cell.size() >= 2 && cell.front() == cell.back() && (cell.front() == '"' || cell.front() == '\'');
  return quoted ? trim_blanks(cell.substr(1, cell.size() - 2)) : cell;
}

// The quote that closes the one at `open`; a doubled one stands for itself.
std::size_t closing_quote(std::string_view text, std::size_t open) {
  std::size_t at = text.find('"', open + 1);
  while (at != kNowhere && text.substr(at).starts_with("\"\"")) at = text.find('"', at + 2);
  return at;
}

bool is_call(std::string_view text) {
  return text.starts_with("tensor(") || text.starts_with("np.float") || text.starts_with("array(");
}

// "[0.5]", "tensor(0.5)" and "np.float64(0.5)" are numbers.
std::string_view unwrapped(std::string_view cell) {
  if (!cell.ends_with(']') && !cell.ends_with(')')) return cell;
  const std::size_t open = cell.find_first_of("[(");
  if (open == kNowhere || (open == 0 && cell[0] == '(')) return cell;  // accountants' minus
  std::string_view inner = cell.substr(std::min(cell.find_first_not_of("[(", open), cell.size()));
  const std::size_t end = inner.find_first_of(",])");
  if (end == kNowhere || (inner[end] == ',' && inner.find('=') == kNowhere)) return cell;
  inner = trim_blanks(inner.substr(0, end));
  return (open == 0 || is_call(cell)) && scan_number(inner) ? inner : cell;
}

Cells split_at_delimiter(std::string_view line, char delimiter) {
  Cells cells;
  for (std::size_t start = 0; start <= line.size();) {
    std::size_t end = start;
    while (end < line.size() && line[end] == ' ') ++end;
    if (end < line.size() && (line[end] == '"' || line[end] == '[')) {
      const std::size_t close = line[end] == '"' ? closing_quote(line, end) : line.find(']', end);
      if (close != kNowhere) end = close;
    }
    end = std::min(line.find(delimiter, end), line.size());
    cells.push_back(unwrapped(unquote(line.substr(start, end - start))));
    start = end + 1;
  }
  return cells;
}

// Solvers mark special steps with a letter or a star. Letters that could be a scale or an exponent are none.
bool is_flag(char c) {
  const bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  return c == '*' || (letter && std::string_view("kKmMGBeEdD").find(c) == kNowhere);
}

void add_word(std::string_view word, Cells& cells) {
  const std::size_t digits = word.find_first_not_of("0123456789");
  if (digits > 0 && digits != kNowhere && is_flag(word[digits]) && word.substr(digits + 1).starts_with('-') &&
      word.find('.') != kNowhere && scan_number(word.substr(digits + 1))) {
    cells.push_back(word.substr(0, digits));  // a minus sign has taken the place of the blank
    cells.push_back(word.substr(digits + 1));
    return;
  }
  if (word == "|" || word == "│" || word == ":") return;
  std::string_view bare = word;
  if (bare.starts_with('|') || bare.starts_with('*')) bare.remove_prefix(1);
  if (!bare.empty() && std::string_view(":,;|").find(bare.back()) != kNowhere) bare.remove_suffix(1);
  if (bare.size() > 1 && is_flag(bare.back()) && is_decimal_digit(bare[bare.size() - 2])) {
    const auto number = scan_number(bare.substr(0, bare.size() - 1));
    if (number && (number->mark == 0 || number->exponent || bare.back() == '*')) bare.remove_suffix(1);
  }
  cells.push_back(bare.size() < word.size() && is_logged_number(bare) ? bare : unwrapped(unquote(word)));
}

Cells split_at_blanks(std::string_view line, bool spaced_thousands) {
  Cells cells;
  line = trim_blanks(line);
  // R starts each row of a matrix with "[1,]".
  if (const std::size_t end = line.find(",] "); line.starts_with('[') && end != kNowhere)
    line.remove_prefix(end + 2);
  while (!(line = trim_blanks(line)).empty()) {
    const std::size_t close = line[0] == '"'   ? closing_quote(line, 0)
                              : line[0] == '[' ? line.find(']')
                              : is_call(line)  ? line.find(')')
                                               : 0;
    const char* const start = line.data();
    if (close != kNowhere) line.remove_prefix(close);
    take_word(line);
    if (is_decimal_digit(*(line.data() - 1)) && starts_with_spaced_power(line)) {
      while (!line.empty() && std::ranges::none_of(take_word(line), is_decimal_digit)) {
      }
    }
    std::string_view word(start, line.data());
    if (spaced_thousands) {
      const std::size_t more = with_spaced_groups(word, line).size() - word.size();
      word = {start, word.size() + more};
      line.remove_prefix(more);
    }
    add_word(word, cells);
  }
  return cells;
}

// The end of the record that starts `text`, whose first line has `length` bytes.
std::size_t record_length(std::string_view text, std::size_t length) {
  constexpr std::size_t kLongestCell = 100'000;  // a stray quote must not cost a search of the whole file
  const auto is_edge = [](char c) { return std::string_view(",;\t\n").find(c) != kNowhere; };
  for (std::size_t at = 0; (at = text.substr(0, length).find('"', at)) != kNowhere; ++at) {
    if (at > 0 && !is_edge(text[at - 1])) continue;
    const std::size_t close = closing_quote(text.substr(0, at + kLongestCell), at);
    if (close == kNowhere || (close + 1 < text.size() && !is_edge(text[close + 1]))) continue;
    if (close >= length) length = std::min(text.find('\n', close), text.size());
    at = close;
  }
  return length;
}

}  // namespace

std::vector<TextLine> joined_records(std::vector<TextLine> lines) {
  if (lines.empty()) return lines;
  const char* const end = lines.back().text.data() + lines.back().text.size();
  std::size_t kept = 0;
  for (const char* done = lines[0].text.data(); const TextLine line : lines) {
    if (line.text.data() < done) continue;
    const std::string_view rest(line.text.data(), end);
    lines[kept++] = {line.number, rest.substr(0, record_length(rest, line.text.size()))};
    done = rest.data() + lines[kept - 1].text.size();
  }
  lines.resize(kept);
  return lines;
}

Cells split_cells(std::string_view line, CellSyntax syntax) {
  return syntax.has_blanks() ? split_at_blanks(line, syntax.spaced_thousands)
                             : split_at_delimiter(line, syntax.delimiter);
}

Cells split_at_wide_gaps(std::string_view line) {
  Cells cells;
  for (line = trim_blanks(line); !line.empty();) {
    const std::size_t gap = std::min({line.find("  "), line.find('\t'), line.size()});
    cells.push_back(unquote(line.substr(0, gap)));
    line = trim_blanks(line.substr(gap));
  }
  return cells;
}

std::vector<std::size_t> columns_in_line_with(std::string_view line, std::string_view part,
                                              std::string_view full_line, const Cells& full_row) {
  const std::size_t from = count_characters({line.data(), part.data()});
  const std::size_t to = from + count_characters(part);
  std::vector<std::size_t> columns;
  const char* counted = full_line.data();
  for (std::size_t i = 0, start = 0; i < full_row.size() && start < to; ++i) {
    start += count_characters({counted, full_row[i].data()});
    counted = full_row[i].data();
    if (start < to && from < start + count_characters(full_row[i])) columns.push_back(i);
  }
  return columns;
}

std::size_t count_numbers(const Cells& cells) {
  return static_cast<std::size_t>(std::ranges::count_if(cells, is_logged_number));
}

std::size_t count_filled(const Cells& cells) {
  return cells.size() - static_cast<std::size_t>(std::ranges::count(cells, ""));
}

bool is_comment_line(std::string_view line) {
  line = trim_blanks(line);
  for (const std::string_view error : {"#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?"}) {
    if (line.starts_with(error)) return false;  // a spreadsheet's cell
  }
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("//");
}

std::string_view without_comment_mark(std::string_view line) {
  return is_comment_line(line) ? line.substr(std::min(line.find_first_not_of("#%/ \t"), line.size())) : line;
}

std::vector<TextLine> sample_lines(std::span<const TextLine> lines) {
  constexpr std::size_t kMostLines = 300;
  constexpr std::size_t kMostBytes = 1'000'000;
  if (lines.empty()) return {};
  const auto bytes = static_cast<std::size_t>(lines.back().text.data() - lines.front().text.data());
  const std::size_t stride =
      std::max(lines.size() / kMostLines, std::min(bytes / kMostBytes, lines.size() / 10));
  std::vector<TextLine> sample;
  for (std::size_t i = 0; i < lines.size(); i += stride | 1U) sample.push_back(lines[i]);
  return sample;
}

}  // namespace ratecheck
