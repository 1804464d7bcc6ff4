#pragma once

#include "io/log_table.hpp"

namespace ratecheck {

// A value of JSON, or one that Python, NumPy, R, Julia or MATLAB printed. It points into the text.
struct PrintedValue {
  enum class Kind { kScalar, kList, kRecord };

  Kind kind = Kind::kScalar;
  int power = 0;          // of ten, that a list was divided by for printing
  std::string_view name;  // of a record's member, or of a variable
  std::string_view text;  // without quotes
  std::vector<PrintedValue> items;

  static PrintedValue scalar(std::string_view text) { return {Kind::kScalar, 0, {}, text, {}}; }
  static PrintedValue list() { return {Kind::kList, 0, {}, {}, {}}; }
};

// The values in a file, and the lines between them.
struct PrintedValues {
  std::vector<PrintedValue> values;
  Cells captions;                             // for each value, the words on the line above it, if any
  std::size_t numbers = 0;                    // in the values
  std::vector<std::string_view> other_lines;  // those that have a digit
  std::string_view elision;                   // dots in the place of some values
};

// Values in brackets, each on lines of its own: JSON, JSON lines, and printed lists, arrays and dicts.
PrintedValues bracketed_values(std::string_view text, const std::string& file);

// Vectors and matrices as R and MATLAB display them, in blocks as wide as the terminal.
PrintedValues displayed_values(std::string_view text, const std::string& file);

// The tables of the values, or none if the file is rather made of its other lines.
std::vector<LogTable> tables_of_values(PrintedValues found);

// Values one after another as one: those with the same name are a list, and different names a record.
PrintedValue gathered(std::vector<PrintedValue> values);

// Lists of one length that lie side by side are the columns of a table; so are the members of records.
std::vector<LogTable> tables_of_value(const PrintedValue& value);

// Whether each row of a list of lists is a series, and not a step.
bool runs_along_rows(const PrintedValue& matrix);

}  // namespace ratecheck
