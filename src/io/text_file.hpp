#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace ratecheck {

// The one place where a user's bytes become text: valid UTF-8 with \n line ends and no byte-order mark.
// Reads UTF-8, UTF-16 and UTF-32, and takes bytes that are not UTF-8 as Windows-1252. Binary data is an
// InputError.
std::string decode_text(std::string_view bytes, const std::string& file_name);

// Reads a file or a pipe. It is an InputError if that holds more than `max_bytes`.
std::string read_file_bytes(const std::filesystem::path& path, std::size_t max_bytes);
// The same, decoded.
std::string read_text(const std::filesystem::path& path, std::size_t max_bytes);

}  // namespace ratecheck
