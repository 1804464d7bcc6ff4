#pragma once

#include "claim/claim.hpp"

namespace ratecheck::notation {

// The claim with its LaTeX and Unicode in the plain spelling, and with an origin that leads back to the
// user's text. Nothing if there is nothing to translate. Throws InputError, also where two readings are
// possible.
std::optional<ClaimSource> translated(const ClaimSource& source);

}  // namespace ratecheck::notation
