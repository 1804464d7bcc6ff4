#pragma once

#include <functional>
#include <span>

#include "io/lines.hpp"

namespace ratecheck {

// Views into the text of a log. An empty cell lacks its value. A null one, which has no place in the text,
// says that the row is not about that column at all.
using Cells = std::vector<std::string_view>;

// The numbers of a log that belong together, seen as rows and columns. Cells are cut out when they are asked
// for, since most columns are never read.
struct LogTable {
  std::vector<std::string> names;  // one for each column; empty where the file gives none
  std::string title;               // tells its columns from those of the same name in another table
  std::size_t rows = 0;
  std::function<Cells(std::size_t row)> cells;  // one for each column

  // What the format itself says.
  std::optional<std::size_t> measure;
  std::optional<std::size_t> step;
  std::size_t depth = 0;        // of a solver within others
  std::vector<long> powers;     // of ten, that each column was divided by for printing; may be empty
  bool decimal_commas = false;  // the delimiter suggests them

  std::vector<std::size_t> asides;       // the rows, in order, that may belong to another series
  std::vector<std::string_view> unread;  // the lines that look like rows, but do not fit
  std::string_view elision;              // the dots that stand for rows which were never printed
  std::vector<std::string> notes;
  std::string doubt;  // see SolverLog
};

// The place of a view into `text`, whose lines may be too long to show.
Place place_of_part(const std::string& file, std::string_view text, std::string_view part);

// CSV, TSV, semicolons, Markdown tables and plain columns, among titles, comments and blank rows.
// `by_position` says that the user has named a column, so the lines are not one list that was wrapped.
std::vector<LogTable> delimited_tables(std::span<const TextLine> lines, const std::string& file,
                                       bool by_position);

// Whether the numbers follow their names within each line, as in "iter 3: loss = 0.5" and PETSc's monitors.
bool is_labelled(std::span<const TextLine> lines);
// One table for each series of such lines.
std::vector<LogTable> labelled_tables(std::span<const TextLine> lines);

}  // namespace ratecheck
