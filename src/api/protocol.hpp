#pragma once

#include <iosfwd>

#include "ratecheck/result.hpp"

namespace ratecheck {

// Checks a solver at the other end of two streams; docs/protocol.md has the messages. An error is sent to
// the client and then thrown.
SolverResult check_remote_solver(std::istream& from_client, std::ostream& to_client);

}  // namespace ratecheck
