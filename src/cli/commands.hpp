#pragma once

#include "cli/command.hpp"

namespace ratecheck {

Command check_command();
Command list_command();
Command show_command();
Command man_command();
Command new_command();
Command replay_command();
Command explain_command();
Command report_command();
Command prove_command();
Command worst_command();
Command verify_command();
Command rate_command();
Command solver_command();

}  // namespace ratecheck
