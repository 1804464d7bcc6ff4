#include "notation/backslashes.hpp"

#include "notation/spellings.hpp"

namespace ratecheck::notation {
namespace {

// Whether the backslash that starts the text is TOML's, rather than the start of a command.
bool is_escape(std::string_view text) {
  const auto has_hex_digits = [&](std::size_t count) {
    return text.size() >= count + 2 &&
           text.substr(2, count).find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos;
  };
  // "\nu[k] = ..." is a new line with a rule for u.
  const bool starts_rule =
      text.starts_with("\\n") && text.substr(command_at(text).size() + 1).starts_with('[');
  if (text.size() < 2 || (starts_with_command(text) && !starts_rule)) return false;
  // \b and \f would give characters that no formula has.
  // \tx is a paper's macro, not a tab.
  const bool is_blank = is_any_of(text[1], 't', 'r') && command_at(text).size() == 1;
  return is_blank || is_any_of(text[1], 'n', '"', '\n') || (text[1] == 'u' && has_hex_digits(4)) ||
         (text[1] == 'U' && has_hex_digits(8));
}

// Where the string ends whose contents start at `at`.
std::size_t end_of_string(std::string_view text, std::size_t at, std::string_view quote) {
  while (at < text.size() && !text.substr(at).starts_with(quote) && (quote.size() > 1 || text[at] != '\n'))
    at += quote[0] == '"' && text[at] == '\\' ? 2U : 1U;
  return std::min(at, text.size());
}

bool has_latex(std::string_view string) {
  for (std::size_t at = 0; (at = string.find('\\', at)) != std::string_view::npos; at += 2) {
    if (!string.substr(at).starts_with("\\\\") && !is_escape(string.substr(at))) return true;
  }
  return false;
}

}  // namespace

Snippet with_literal_backslashes(const std::shared_ptr<const SourceText>& source) {
  const std::string_view text = source->text;
  Snippet result{"", source, {}};
  std::size_t at = 0;
  const auto put = [&](std::size_t offset) {
    result.text += text[offset];
    result.offsets.push_back(offset);
  };
  const auto copy_to = [&](std::size_t end) {
    while (at < std::min(end, text.size())) put(at++);
  };
  while (at < text.size()) {
    if (!is_any_of(text[at], '"', '\'')) {
      copy_to(text[at] == '#' ? text.find('\n', at) : at + 1);
      continue;
    }
    const std::string tripled(3, text[at]);
    const std::string quote = text.substr(at).starts_with(tripled) ? tripled : tripled.substr(2);
    copy_to(at + quote.size());
    const std::size_t end = end_of_string(text, at, quote);
    const bool is_latex = quote[0] == '"' && has_latex(text.substr(at, end - at));
    while (is_latex && at < end) {
      const std::string_view rest = text.substr(at, end - at);
      const std::size_t size = rest.starts_with("\\\\") ? 2 : 1;
      if (rest[0] == '\\' && (size == 2 || !is_escape(rest))) {
        for (std::size_t i = 0; i < size; ++i) put(at);
      }
      copy_to(at + size);
    }
    copy_to(end + quote.size());
  }
  result.offsets.push_back(text.size());
  return result;
}

}  // namespace ratecheck::notation
