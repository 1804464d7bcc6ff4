#include "io/log_number.hpp"

#include <algorithm>
#include <array>

#include "base/words.hpp"
#include "io/lines.hpp"
#include "io/written_number.hpp"

namespace ratecheck {
namespace {

using Spellings = std::initializer_list<std::string_view>;

std::size_t digits_at_start(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::find_if_not(text, is_decimal_digit) - text.begin());
}

std::size_t sign_length(std::string_view text) {
  return text.starts_with("−") ? 3 : text.starts_with('-') || text.starts_with('+') ? 1 : 0;
}

// The length of one of the `marks` with three digits after it, or 0.
std::size_t group_length(std::string_view rest, Spellings marks) {
  for (const std::string_view mark : marks) {
    if (rest.starts_with(mark) && digits_at_start(rest.substr(mark.size())) == 3) return mark.size() + 3;
  }
  return 0;
}

// The length of the sign and the digits that could come before a separator of thousands, or 0.
std::size_t first_group_length(std::string_view cell) {
  const std::size_t sign = sign_length(cell);
  const std::size_t digits = digits_at_start(cell.substr(sign));
  return digits == 0 || digits > 3 || cell[sign] == '0' ? 0 : sign + digits;
}

// The mark of "1,234" or "1.234", or 0.
char two_way_mark(std::string_view cell) {
  const std::size_t first = first_group_length(cell);
  return first > 0 && cell.size() == first + 4 && group_length(cell.substr(first), {",", "."}) > 0
             ? cell[first]
             : '\0';
}

std::string without_groups(std::string_view cell, char thousands) {
  const std::size_t first = first_group_length(cell);
  std::string_view rest = cell.substr(first);
  const std::size_t length =
      std::max(spaced_group_length(rest), group_length(rest, {",", ".", "'", "’", "_"}));
  if (first == 0 || length == 0) return std::string(cell);
  if (scan_number(cell) && (thousands == 0 || two_way_mark(cell) != thousands)) return std::string(cell);
  const std::string_view mark = rest.substr(0, length - 3);
  std::string plain(cell.substr(0, first));
  for (; group_length(rest, {mark}) > 0; rest.remove_prefix(length)) plain += rest.substr(mark.size(), 3);
  return rest.starts_with(mark) ? std::string(cell) : plain.append(rest);
}

std::string with_plain_exponent(std::string number) {
  constexpr std::array<std::string_view, 12> kRaised = {"⁰", "¹", "²", "³", "⁴", "⁵",
                                                        "⁶", "⁷", "⁸", "⁹", "⁻", "⁺"};
  const std::size_t end = number.find_first_not_of("0123456789.,", sign_length(number));
  if (end == std::string::npos || end == 0 || !is_decimal_digit(number[end - 1])) return number;
  std::string power = number.substr(end);
  std::erase(power, ' ');
  if (const std::size_t ten = power.find("10");
      ten != std::string::npos && ten + 2 < power.size() && (power[ten + 2] & 0x80) != 0)
    power.insert(ten + 2, "^");
  for (std::size_t i = 0; i < kRaised.size(); ++i) {
    for (std::size_t at = 0; (at = power.find(kRaised[i])) != std::string::npos;)
      power.replace(at, kRaised[i].size(), 1, "0123456789-+"[i]);
  }
  for (const std::string_view times : {"×10^", "x10^", "*10^", "·10^", "*^", "f", "e", "E"}) {
    if (power.starts_with(times)) return number.substr(0, end) + 'e' + power.substr(times.size());
  }
  return number;
}

}  // namespace

std::string plain_spelling(std::string_view cell, char thousands) {
  if (cell.ends_with("NaN32") || cell.ends_with("Inf32")) cell.remove_suffix(2);
  std::string plain = without_groups(cell, thousands);
  return scan_number(plain) ? plain : with_plain_exponent(std::move(plain));
}

bool is_logged_number(std::string_view cell) {
  return scan_number(cell) || (std::ranges::any_of(cell.substr(0, 5), is_decimal_digit) &&
                               scan_number(plain_spelling(cell)).has_value());
}

bool are_printed_alike(std::string_view one, std::string_view other) {
  constexpr long kFullDigits = 12;  // from here on, a double was printed whole, and lengths vary
  const auto a = scan_number(one);
  const auto b = scan_number(other);
  if (!a || !b || a->fraction.size() < (a->exponent ? 2U : 3U)) return false;
  return a->fraction.size() == b->fraction.size() ||
         std::min(a->significant_digits(), kFullDigits) == std::min(b->significant_digits(), kFullDigits);
}

std::size_t spaced_group_length(std::string_view rest) {
  return group_length(rest, {" ", "\u00A0", "\u202F", "\u2009"});
}

std::string_view with_spaced_groups(std::string_view word, std::string_view rest) {
  if (word.empty() || first_group_length(word) != word.size()) return word;
  std::size_t length = 0;
  while (const std::size_t group = spaced_group_length(rest.substr(length))) length += group;
  if (length > 0 && length + 1 < rest.size() && (rest[length] == '.' || rest[length] == ',')) {
    if (const std::size_t digits = digits_at_start(rest.substr(length + 1))) length += 1 + digits;
  }
  return {word.data(), word.size() + length};
}

bool starts_with_spaced_power(std::string_view rest) {
  return std::ranges::any_of(
      Spellings{" × 10", " ×10", " x 10^", " x10^", " * 10^", " e-", " e+", " E-", " E+"},
      [&](std::string_view mark) { return rest.starts_with(mark); });
}

bool marks_missing_value(std::string_view cell) {
  const Spellings marks = {"", "-", "--", "na", "n/a", "#n/a", "<na>", "null", "none", "nothing", "missing"};
  return std::ranges::count(marks, lower_case(cell.substr(0, 8))) > 0;
}

bool is_ellipsis(std::string_view word) {
  return word == ".." || word == "..." || word == "…" || word == "⋮" || word == "⋱";
}

ColumnMarks marks_of_column(std::span<const std::string_view> cells) {
  std::string_view two_way;
  std::size_t two_ways = 0;
  bool decimal_point = false;
  bool decimal_comma = false;
  bool hundreds = false;  // a bare 848, as comes after 1,060
  char grouping = 0;
  for (const std::string_view cell : cells) {
    if (const char mark = two_way_mark(cell)) {
      if (two_way.empty() || mark == ',') two_way = cell;
      ++two_ways;
      continue;
    }
    const std::string plain = plain_spelling(cell);
    const auto number = scan_number(plain);
    if (!number || !number->is_finite()) continue;
    decimal_point |= number->mark == '.';
    decimal_comma |= number->mark == ',';
    hundreds |= number->mark == 0 && number->whole.size() == 3 && cell.size() <= 4;
    for (const char mark : {',', '.'}) {
      if (std::ranges::count(cell, mark) > std::ranges::count(plain, mark)) grouping = mark;
    }
  }
  const char mark = two_way_mark(two_way);
  if (mark == 0 || (mark == ',' ? decimal_comma : decimal_point)) return {};
  if (grouping == mark || decimal_comma || decimal_point || (hundreds && two_ways > 2)) return {mark, {}};
  return {0, mark == ',' && grouping == 0 ? two_way : std::string_view()};
}

}  // namespace ratecheck
