#include <fmt/core.h>

#include "base/words.hpp"
#include "cli/claim_arguments.hpp"
#include "cli/commands.hpp"
#include "prover/prover.hpp"
#include "worst/certificate_file.hpp"

namespace ratecheck {
Command prove_command() {
  const auto file = std::make_shared<std::string>();
  const auto sets = std::make_shared<std::vector<std::string>>();
  return {
      "prove", "", "", {{"CLAIM", "", "", file.get(), true}, {"--set", "N", "", sets.get()}}, [file, sets] {
        const Claim claim = load_one_claim(*file, *sets);
        const auto attempt = induction::prove_in_full(claim, induction::kEffortOfProve);
        fmt::print(
            "{} {}\n",
            attempt.proved ? "PROVED " + scope_of(claim, attempt.arguments) : "no: " + attempt.obstacle,
            attempt.flaw ? "FLAW " + name_of(attempt.flaw->stage) + " " + attempt.flaw->comparison + "\n" +
                               join(attempt.flaw->lines, "\n")
                         : "");
        for (const auto& a : arguments_json(attempt.arguments)) fmt::print("{}\n", a.dump());
        return kSuccess;
      }};
}
}  // namespace ratecheck
