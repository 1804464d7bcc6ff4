#pragma once

#include <string>
#include <string_view>

namespace ratecheck {

bool is_npy(std::string_view bytes);

// The array of a NumPy .npy file as a printed list, one row a line, each number in the fewest digits that
// give it back. It may hold real numbers of any type and byte order, or records of them.
std::string npy_as_text(std::string_view bytes, const std::string& file);

}  // namespace ratecheck
