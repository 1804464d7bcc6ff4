#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/written_number.hpp"

namespace ratecheck {

constexpr std::size_t kMaxLogBytes = std::size_t{128} << 20U;
constexpr std::size_t kMaxLogLines = 2'000'000;
constexpr std::size_t kMaxLogLineBytes = 100'000;

struct LogRequest {
  std::string column;       // a name or a position; found by the reader if empty
  std::string step_column;  // likewise; "none" counts the rows from 0
  std::size_t run = 0;      // which of several runs, from 1; 0 takes the last
  bool skip_nan = false;    // take NaN for a missing value, and pass over missing values
  char decimal_mark = 0;    // '.' or ','; found by the reader if 0
};

struct LogEntry {
  double step = 0;
  WrittenNumber::Kind kind = WrittenNumber::Kind::kFinite;
  Rational value;  // as written; of an infinity, its sign
  std::size_t line = 0;

  bool is_finite() const { return kind == WrittenNumber::Kind::kFinite; }
};

// One column of one run of a solver.
struct SolverLog {
  std::string file;
  std::string value_name;
  std::string step_name;          // empty if the rows were counted
  bool is_error = false;          // by its name a residual, error or gap, and not an objective
  std::vector<LogEntry> entries;  // at least one, by rising step; no NaN comes before a finite value
  std::size_t runs = 1;
  std::vector<LogEntry> set_aside;  // rows that later ones replace, or that may be of another series
  std::size_t passed_over = 0;      // lines that may hold a value and gave none; the notes say which
  bool elided = false;              // the file is a print that leaves rows out
  std::string doubt;  // set if the scale or the steps could be read otherwise; the rate could not
  // How finely the values were printed: the most significant digits of any, and the power of ten of the
  // last digit if that is the same for all, as with "%.6f".
  long digits = 0;
  std::optional<long> last_place;
  std::vector<std::string> notes;  // the choices that the reader made, for the user to see
};

// Reads tables and labelled lines (log_table.hpp), and JSON and printed lists (printed_value.hpp). Anything
// ambiguous or damaged is an InputError.
SolverLog parse_log(std::string_view text, const std::string& file, const LogRequest& request = {});
// The bytes of a file: text in any encoding, or an array of NumPy.
SolverLog parse_log_bytes(std::string_view bytes, const std::string& file, const LogRequest& request = {});
SolverLog read_log(const std::filesystem::path& path, const LogRequest& request = {});

}  // namespace ratecheck
