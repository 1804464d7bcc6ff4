#pragma once

#include <string>
#include <string_view>

namespace ratecheck {

// "mu" for μ and "Delta" for Δ, or "" if the text is not one letter of the Greek alphabet.
std::string greek_name(std::string_view letter);

}  // namespace ratecheck
