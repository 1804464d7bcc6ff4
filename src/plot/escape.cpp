#include "plot/escape.hpp"

#include "base/words.hpp"
#include "text/utf8.hpp"

namespace ratecheck {
namespace {

bool is_alphanumeric(char c) {
  return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

// Whether text[i] would be markup. Harmless punctuation is left alone, so that the source stays readable.
bool is_markup(std::string_view text, std::size_t i) {
  const std::string_view before = text.substr(0, i);
  const char next = i + 1 < text.size() ? text[i + 1] : ' ';
  switch (text[i]) {
    case '_': return i == 0 || !is_alphanumeric(before.back()) || !is_alphanumeric(next);
    case ':': return next != ' ';  // links and emoji
    case '-':
    case '+':
    case '=': return i == 0;
    case '.':
    case ')':  // numbered lists, and links without a scheme
      return (i > 0 && next == ' ' && before.find_first_not_of("0123456789") == std::string_view::npos) ||
             before.ends_with("www");
    default: return std::string_view("\\`*[]<>|~&#$@").find(text[i]) != std::string_view::npos;
  }
}

}  // namespace

std::string visible_text(std::string_view text) {
  std::string kept;
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    const std::string_view character = length == 0 ? "\uFFFD" : text.substr(0, length);
    text.remove_prefix(length == 0 ? 1 : length);
    const char first = character.front();
    const bool control =
        (first >= 0 && first < ' ' && first != '\t' && first != '\n' && first != '\r') || first == '\x7F';
    if (!control && character != "\xEF\xBF\xBE" && character != "\xEF\xBF\xBF") kept += character;
  }
  return kept;
}

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char c : visible_text(text)) {
    switch (c) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      case '\'': escaped += "&#39;"; break;
      default: escaped += c;
    }
  }
  return escaped;
}

std::string escape_markdown(std::string_view text) {
  const std::string clean(trim(visible_text(text)));
  std::string escaped;
  for (std::size_t i = 0; i < clean.size(); ++i) {
    if (is_markup(clean, i)) escaped += '\\';
    escaped += clean[i] == '\n' || clean[i] == '\r' || clean[i] == '\t' ? ' ' : clean[i];
  }
  return escaped;
}

}  // namespace ratecheck
