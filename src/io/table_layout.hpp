#pragma once

#include "io/log_cells.hpp"

namespace ratecheck {

// How the lines of a file make a table.
struct TableLayout {
  CellSyntax syntax;
  std::size_t width = 0;
  std::size_t key = 0;              // the first column of numbers
  std::size_t sampled_rows = 0;     // of this width, among sample_lines
  std::size_t sampled_numbers = 0;  // in those; 0 if there is no table
  std::size_t first = 0;            // the index of the line where the rows start
  std::string_view full_line;       // a row that has every column
  std::vector<std::string> names;

  Cells split(std::string_view line) const { return split_cells(line, syntax); }
  bool is_keyed(const Cells& cells) const;
  // Words with a number among them are prose, unless there are delimiters.
  bool looks_like_data(const Cells& cells) const;
  bool has_header() const;
};

TableLayout find_layout(std::span<const TextLine> lines);

// The names of the columns, from the lines `above` the rows; empty ones if there is no header.
std::vector<std::string> header_names(std::span<const TextLine> above, const TableLayout& layout);

}  // namespace ratecheck
