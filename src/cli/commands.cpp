#include "cli/commands.hpp"

namespace ratecheck {

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  commands.push_back(check_command());
  commands.push_back(list_command());
  commands.push_back(show_command());
  commands.push_back(new_command());
  commands.push_back(replay_command());
  commands.push_back(explain_command());
  commands.push_back(prove_command());
  commands.push_back(worst_command());
  commands.push_back(verify_command());
  commands.push_back(rate_command());
  commands.push_back(report_command());
  commands.push_back(solver_command());
  commands.push_back(man_command());
  return commands;
}

}  // namespace ratecheck
