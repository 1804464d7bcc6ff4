#pragma once

#include "claim/lexer.hpp"

namespace ratecheck::notation {

// One sign, number or name of a formula, whether LaTeX, Unicode or the plain spelling wrote it.
struct Mark {
  enum Kind {
    kNumber,
    kLetters,  // a run that may be a product, such as LR
    kWord,     // one name: a Greek letter, a command, \mathrm{gap}
    kSign,
    kEnd
  };
  enum Gap { kNone, kSpace, kTypeset, kLineBreak, kWide };  // typeset: \; or ~; wide: \quad or $
  enum Side { kEither, kLeft, kRight };                     // of a bar

  Kind kind = kEnd;
  std::string text{};
  std::size_t offset = 0;  // in the user's file
  Gap gap = kNone;         // before it
  Side side = kEither;
  bool is_command = false;

  bool is_name() const { return kind == kLetters || kind == kWord; }
  bool is(const auto&... texts) const { return ((text == texts) || ...); }
  bool opens() const { return is("(", "[", "{", "\\{", "⟨", "⌊", "⌈", "\\begin{cases}"); }
  bool closes() const { return is(")", "]", "}", "\\}", "⟩", "⌋", "⌉", "\\end{cases}"); }
  int depth_change() const { return opens() ? 1 : closes() ? -1 : 0; }
  bool is_relation() const { return is("<", "<=", ">", ">=", "=", "==", "!=", ":=", "∈"); }
};

// The last mark is kEnd. Layout, such as \left, & and \begin{aligned}, leaves none. Throws InputError.
std::vector<Mark> read_marks(const Snippet& snippet);

}  // namespace ratecheck::notation
