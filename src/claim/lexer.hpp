#pragma once

#include "claim/expression.hpp"

namespace ratecheck {

// A piece of a file, such as one TOML string, with the place in the file of each of its bytes.
struct Snippet {
  std::string text;
  std::shared_ptr<const SourceText> source;
  std::vector<std::size_t> offsets;  // one more than text has bytes; empty when text is the whole source

  // Text that stands alone, such as a command-line value. Errors call it `name`.
  static Snippet of(std::string name, std::string text);
  Spot spot(std::size_t at = 0) const { return {source, offsets.empty() ? at : offsets[at]}; }
};

struct Token {
  enum Kind { kNumber, kName, kSymbol, kLineEnd, kEnd };
  Kind kind = kEnd;
  std::string text;
  Spot spot;

  bool is(std::string_view symbol) const { return kind == kSymbol && text == symbol; }
};

// Splits the text into tokens, with pasted mathematics (≤, μ, ², **) turned into its plain spelling.
// A line does not end inside brackets or after an operator. The last token is kEnd.
std::vector<Token> tokenize(const Snippet& snippet);

// The plain spelling of a name ("μ" gives "mu"), or "" if the text is not one name.
std::string plain_name(const std::string& text);

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
// The bytes of the number that starts the text, or 0. In a paper, the point of "2." ends the sentence.
std::size_t number_length(std::string_view text, bool may_end_in_point);

}  // namespace ratecheck
