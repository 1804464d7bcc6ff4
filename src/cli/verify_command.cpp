#include <fmt/core.h>

#include "certificate/verify.hpp"
#include "cli/commands.hpp"
#include "worst/certificate_file.hpp"

namespace ratecheck {

Command verify_command() {
  const auto file = std::make_shared<std::string>();
  return {"verify",
          "Check a certificate, with no solver",
          "Prints exactly what is certified. Exit codes: 0 accepted; 1 rejected; 2 bad input.",
          {{"FILE", "", "A certificate from 'ratecheck prove' or 'ratecheck worst'", file.get(), true}},
          [file] {
            const Verification result = verify(read_certificate(*file), *file);
            fmt::print("{}", result.text);
            return result.accepted ? kSuccess : kFailure;
          }};
}

}  // namespace ratecheck
