#pragma once

#include "io/log_table.hpp"

// From the lines of a table to its cells.

namespace ratecheck {

struct CellSyntax {
  static constexpr char kBlanks = ' ';

  char delimiter = kBlanks;
  bool spaced_thousands = false;  // among blanks, "12 345" is one cell

  bool has_blanks() const { return delimiter == kBlanks; }
};

// Joins the lines that a quoted cell runs over, as in RFC 4180.
std::vector<TextLine> joined_records(std::vector<TextLine> lines);

// Quoted cells stay whole. Among blanks so do bracketed ones, and numbers lose their flags: "34r", "0:".
Cells split_cells(std::string_view line, CellSyntax syntax);

// Names with spaces in them, such as "Wall time", are set apart by two blanks or more.
Cells split_at_wide_gaps(std::string_view line);

// The columns of a full row that `part` of another `line` stands over or under.
std::vector<std::size_t> columns_in_line_with(std::string_view line, std::string_view part,
                                              std::string_view full_line, const Cells& full_row);

std::size_t count_numbers(const Cells& cells);
std::size_t count_filled(const Cells& cells);
bool is_comment_line(std::string_view line);
std::string_view without_comment_mark(std::string_view line);

// Some hundreds of lines from all over a file: enough to tell its layout.
std::vector<TextLine> sample_lines(std::span<const TextLine> lines);

}  // namespace ratecheck
