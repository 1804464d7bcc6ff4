#pragma once

#include "io/log_columns.hpp"
#include "io/solver_log.hpp"

namespace ratecheck {

// Turns the chosen cells of each row into entries, in the order of the file, and accounts for every row that
// gives none. The cells point into `text`.
void read_entries(std::string_view text, const LogColumns& columns, const LogRequest& request,
                  SolverLog& log);

}  // namespace ratecheck
