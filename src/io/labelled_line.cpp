#include "io/labelled_line.hpp"

#include <algorithm>
#include <span>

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
  const bool fraction = rest[0] == '/' && scan_count(token) && names_a_measure(label) &&
                        !step_name_rank(label.substr(label.rfind(' ') + 1));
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

// Without full stops, the "s" of seconds, the "#" or "th" of a count, and the spread in "0.51+0.02".
std::string_view bare_number(std::string_view token, std::string_view before) {
  while (token.size() > 1 && token.ends_with('.') && (token.ends_with("..") || !scan_number(token)))
    token.remove_suffix(token.ends_with("..") && token.size() > 2 ? 2 : 1);
  if (token.starts_with('#') && scan_count(token.substr(1))) return token.substr(1);
  if (token.size() < 2 || !is_decimal_digit(token[0]) || scan_number(token)) return token;
  const std::string_view unit_off = token.substr(0, token.size() - 1);
  if (token.ends_with('s') && before.ends_with("= ") && scan_number(unit_off)) return unit_off;
  const std::string_view count = token.substr(0, token.size() - 2);
  if (has_words("st nd rd th", token.substr(count.size())) && scan_count(count)) return count;
  for (const std::string_view mark : {"+", "±", "+/-"}) {
    const std::size_t at = token.find(mark);
    if (token.find('.', at) != std::string_view::npos && scan_number(token.substr(0, at)) &&
        scan_number(token.substr(at + mark.size())))
      return token.substr(0, at);
  }
  return token;
}

// "iter12", "Epoch-3" and "step#7". Shorter names with a digit, such as "t0", are those of variables.
std::optional<LabelledNumber> joined_step(std::string_view token) {
  const std::string_view count = final_digits(token);
  const std::string_view name = token.substr(0, token.find_last_not_of("0123456789-_#") + 1);
  if (count.empty() || name.size() < 4 || token.size() > name.size() + count.size() + 1 ||
      name_words(name).find(' ') != std::string::npos || !step_name_rank(name))
    return std::nullopt;
  return LabelledNumber{name, count};
}

// "step 1.5k" is kept, so that the steps are known to be there, though too rough to use.
bool is_rounded_step(std::string_view token, std::string_view label) {
  return std::string_view("kKM").find(token.back()) != std::string_view::npos &&
         scan_number(token.substr(0, token.size() - 1)) && step_name_rank(label);
}

// In "Cost after iteration 3: 0.5" and "(k, loss) = (3, 0.5)", the names come first and then the numbers.
void share_first_label(std::vector<LabelledNumber>& numbers) {
  if (numbers.size() < 2 || !scan_count(numbers[0].number)) return;
  std::string_view label = numbers[0].label;
  const auto follows = [&](std::size_t i, char mark) { return *(numbers[i].number.data() - 1) == mark; };
  const auto commas = static_cast<std::size_t>(std::ranges::count(label, ','));
  if (commas > 0 && commas < numbers.size() && step_name_rank(label.substr(0, label.find(','))) &&
      !follows(1, '/') &&
      std::ranges::all_of(std::span(numbers).subspan(1, commas), &std::string_view::empty,
                          &LabelledNumber::label)) {
    for (std::size_t i = 0; i <= commas; ++i) {
      numbers[i].label = trim_blanks(label.substr(0, label.find(',')));
      label.remove_prefix(label.find(',') + 1);
    }
    return;
  }
  const std::size_t blank = label.rfind(' ');
  const std::size_t value = follows(1, '/') ? 2 : 1;  // past the 10 of "epoch 3/10"
  if (blank == std::string_view::npos || value == numbers.size() ||
      !(numbers[value].label.empty() || numbers[value].label == "is") ||
      !step_name_rank(label.substr(blank + 1)) || !names_a_measure(label))
    return;
  numbers[0].label = label.substr(blank + 1);
  numbers[value].label = label;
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
    std::string_view token = bare_number(line.substr(start, end - start), line.substr(0, start));
    if (const auto step = numbers.empty() && label.empty() ? joined_step(token) : std::nullopt) {
      numbers.push_back(*step);
    } else if (is_logged_number(token) || is_rounded_step(token, label)) {
      start = static_cast<std::size_t>(token.data() - line.data());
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
  share_first_label(numbers);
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
