#include "io/labelled_line.hpp"

#include <algorithm>

#include "io/lines.hpp"
#include "io/log_names.hpp"
#include "io/log_number.hpp"
#include "io/written_number.hpp"

namespace ratecheck {
namespace {

// The bytes of the separator at `i`, or 0.
std::size_t separator_length(std::string_view line, std::size_t i) {
  const bool between_digits =
      i > 0 && i + 1 < line.size() && is_decimal_digit(line[i - 1]) && is_decimal_digit(line[i + 1]);
  switch (line[i]) {
    case ',':
    case '\'':
    case ':': return between_digits ? 0 : 1;  // inside a number, or a time of day
    case '/': return between_digits ? 1 : 0;  // "epoch 3/100"
    case '\xC2': return line.substr(i).starts_with("\u00A0") ? 2 : 0;
    case '\xE2': return line.substr(i).starts_with("\u202F") ? 3 : 0;
    default: return std::string_view(" \t\n=;|\"()[]{}").find(line[i]) != std::string_view::npos ? 1 : 0;
  }
}

// A number goes on past a separator in "12 345,6", "1.5 × 10^-3" and, for a measure, "1/3".
std::string_view whole_number(std::string_view token, std::string_view rest, std::string_view label) {
  if (rest.size() < 2) return token;
  const std::string_view grouped = with_spaced_groups(token, rest);
  // After a step, a number with a fraction is the value.
  if (grouped.size() > token.size() && !label.empty() &&
      (!step_name_rank(label) || grouped.find_first_of(".,") == std::string_view::npos)) {
    const std::string_view after = rest.substr(grouped.size() - token.size());
    if (after.empty() || separator_length(after, 0) > 0) return grouped;
  }
  const bool fraction = rest[0] == '/' && scan_count(token) && names_a_measure(label);
  if (!fraction && !starts_with_spaced_power(rest)) return token;
  const std::size_t end =
      std::min(rest.find_first_of(" \t,;", rest.find_first_of("0123456789")), rest.size());
  return {token.data(), token.size() + end};
}

// A logger's level, and the type around a number, are no part of its name.
bool is_filler(std::string_view token, std::string_view rest) {
  if (rest.starts_with('(')) return token == "tensor" || token == "array" || token.starts_with("np.");
  return token == "-" || token == "--" || is_log_level(token);
}

// "err[3] = 0.5" and "f(x_3) = 0.5" have the step inside the name.
std::vector<LabelledNumber> indexed_number(std::string_view line) {
  const std::size_t close = line.find_first_of("])");
  if (close == std::string_view::npos || !trim_blanks(line.substr(close + 1)).starts_with('=')) return {};
  const std::string_view name = line.substr(0, line.substr(0, close).find_last_not_of("0123456789") + 1);
  const std::string_view value = trim_blanks(line.substr(line.find('=', close) + 1));
  const std::string_view bare = trim_blanks(name.substr(0, name.find_first_of("[(")));
  if (name.size() == close || !names_a_measure(bare) || std::ranges::any_of(bare, is_decimal_digit) ||
      !is_logged_number(value))
    return {};
  return {{"index", line.substr(name.size(), close - name.size())}, {bare, value}};
}

std::vector<LabelledNumber> numbers_in(std::string_view line, bool quotes_are_text) {
  constexpr std::size_t kMaxNumbers = 200;
  std::vector<LabelledNumber> numbers;
  std::string_view label;
  bool in_text = false;
  for (std::size_t start = 0, end = 0; start < line.size() && numbers.size() < kMaxNumbers; start = end) {
    if (const std::size_t length = separator_length(line, start)) {
      in_text = in_text != (quotes_are_text && line[start] == '"');
      end = start + length;
      continue;
    }
    while (end < line.size() && separator_length(line, end) == 0) ++end;
    if (in_text && line[start - 1] == '"') end = std::min(line.find('"', start), line.size());
    std::string_view token = line.substr(start, end - start);
    if (token.size() > 1 && token.ends_with('.') && !scan_number(token))
      token.remove_suffix(1);  // a full stop
    if (token.ends_with('s') && line.substr(0, start).ends_with("= ") &&
        scan_number(token.substr(0, token.size() - 1)))
      token.remove_suffix(1);  // seconds
    if (is_logged_number(token)) {
      token = whole_number(token, line.substr(start + token.size()), label);
      end = std::max(end, start + token.size());
      numbers.push_back({label, token});
      label = {};
    } else if (is_decimal_digit(token.front())) {
      label = {};  // dates and times differ from line to line
    } else if (!is_filler(token, line.substr(end))) {
      label = {label.empty() ? token.data() : label.data(), token.data() + token.size()};
    }
  }
  return numbers;
}

}  // namespace

std::vector<LabelledNumber> labelled_numbers(std::string_view line) {
  if (line.starts_with("[1] \"")) line.remove_prefix(4);  // R prints a text
  std::vector<LabelledNumber> numbers = indexed_number(line);
  if (numbers.empty()) numbers = numbers_in(line, true);
  return numbers.empty() && line.find('"') != std::string_view::npos ? numbers_in(line, false) : numbers;
}

}  // namespace ratecheck
