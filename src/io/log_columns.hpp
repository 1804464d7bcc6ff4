#pragma once

#include "io/log_table.hpp"

namespace ratecheck {

struct LogColumns {
  const LogTable* table = nullptr;
  std::optional<std::size_t> step;  // without one, the rows are counted
  std::size_t value = 0;
  std::string step_name;
  std::string value_name;
  std::string note;     // on the columns that the reader chose against
  std::string doubt{};  // see SolverLog
};

// Finds the two columns by the names that the user gave (or their positions, from 1), else by their own
// names and contents. Several candidates for the value are an InputError that lists them.
LogColumns choose_columns(const std::vector<LogTable>& tables, const std::string& step,
                          const std::string& value, const std::string& file);

}  // namespace ratecheck
