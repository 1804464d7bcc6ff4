#pragma once

#include "claim/lexer.hpp"

namespace ratecheck::notation {

// TOML reads "\frac" as a form feed and "rac". This doubles each backslash in those double-quoted strings
// that have LaTeX in them. The offsets of the result are those of the source.
Snippet with_literal_backslashes(const std::shared_ptr<const SourceText>& source);

}  // namespace ratecheck::notation
