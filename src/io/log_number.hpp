#pragma once

#include <span>
#include <string>
#include <string_view>

// The spellings of numbers that logs have beyond those of written_number.hpp.

namespace ratecheck {

inline bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }

// The "12" of "iter12"; empty if the word ends otherwise.
inline std::string_view final_digits(std::string_view word) {
  return word.substr(word.find_last_not_of("0123456789") + 1);
}

// The cell as scan_number takes it: without the separators of "12 345,6", "1,234.5" and "1'234", and with an
// "e" in Julia's "1.5f-3" and in "1.5×10^-3". "1,234" and "1.234" lose their mark only if it is `thousands`.
std::string plain_spelling(std::string_view cell, char thousands = 0);

bool is_logged_number(std::string_view cell);

// Whether one format may have printed both numbers, with more digits than people type.
bool are_printed_alike(std::string_view one, std::string_view other);

// The length of the blank and three digits that start `rest` and could continue a number, as " 345"; or 0.
std::size_t spaced_group_length(std::string_view rest);

// How far the number `word` reaches into the `rest` of its line, if blanks set off its thousands.
std::string_view with_spaced_groups(std::string_view word, std::string_view rest);

// Whether `rest` starts with " × 10^-3" or " e-3", which belong to the number before.
bool starts_with_spaced_power(std::string_view rest);

// Empty, "NA", "null" and so on.
bool marks_missing_value(std::string_view cell);

// "...", "…" or "⋮".
bool is_ellipsis(std::string_view word);

// What "1,234" and "1.234" mean in a column, as far as its other cells tell.
struct ColumnMarks {
  char thousands = 0;
  std::string_view doubtful;  // a cell such as "1,234", if nothing tells
};

ColumnMarks marks_of_column(std::span<const std::string_view> cells);

}  // namespace ratecheck
