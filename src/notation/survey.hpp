#pragma once

#include "notation/pasted_file.hpp"
#include "notation/vocabulary.hpp"

namespace ratecheck::notation {

// Reads the claim in drafts, to learn its sequences and vectors, its letter for the steps, and where it
// starts to count. Throws InputError.
Vocabulary survey(const PastedFile& file, const std::vector<Setting>& settings);

}  // namespace ratecheck::notation
