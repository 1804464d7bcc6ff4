#pragma once

#include <string>
#include <string_view>

// Users' text stays text. Each function takes any bytes, and returns valid UTF-8 with no control
// characters but tabs and line ends.

namespace ratecheck {

// Without the characters that XML forbids, and with U+FFFD for bytes that are not UTF-8.
std::string visible_text(std::string_view text);

// For element content and quoted attribute values, in XML and HTML.
std::string escape_xml(std::string_view text);

// For running text, headings and table cells of GitHub's Markdown (not code spans). Line ends become spaces.
std::string escape_markdown(std::string_view text);

}  // namespace ratecheck
