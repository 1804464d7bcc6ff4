#pragma once

// The ways in which papers and their LaTeX write each sign and letter.

#include <string>
#include <string_view>
#include <vector>

namespace ratecheck::notation {

struct Spelling {
  enum Role {
    kSign,
    kLeftBar,
    kRightBar,
    kWord,
    kSubscript,  // a lowered or raised character of Unicode
    kSuperscript,
    kAccent,     // before its letter
    kCombining,  // after it
    kSpace,
    kTypesetSpace,
    kWideSpace,
    kLineBreak,
    kOpening,  // \left, and \right
    kClosing,
    kFont,     // changes the look alone
    kUpright,  // its argument is a word, or prose
    kCalligraphic,
    kBlackboard,
    kEnvironment,
    kLabel,      // its argument is left out
    kRewritten,  // `plain` is read in its place
  };

  std::string written;
  std::string plain;
  Role role;
};

// The longest that starts the text. A command matches only as a whole.
const Spelling* spelling_at(std::string_view text);
// The letters after the backslash that starts the text.
std::string_view command_at(std::string_view text);
// Whether the text starts with a command that formulas are likely to have.
bool starts_with_command(std::string_view text);
bool is_greek(std::string_view name);
// The accent that ends a name such as xbar, or "".
std::string_view accent_of(std::string_view name);

inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

}  // namespace ratecheck::notation
