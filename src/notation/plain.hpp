#pragma once

#include "claim/lexer.hpp"

namespace ratecheck::notation {

// A formula in the claim language's plain spelling, with the place in the user's file of each byte.
struct Plain {
  std::string text{};
  std::vector<std::size_t> offsets{};
  Precedence level = kOfName;
  int height = 0;
  bool is_vector = false;  // as far as its names show

  // What the reader asks of a formula, so that nothing rests on how the text is laid out.
  std::string sequence{}, index{};  // if it is one element
  std::string unshifted{};          // the k, if it is k + 1 or k - 1
  std::string divisor{};            // if it starts as 1/d does: the stems of d and of later factors but sums
  std::vector<std::string> sum_ends{};  // for each sum in it, the stem of the last index
  bool has_difference = false;
  bool has_later_iterate = false;  // an element whose index is not 0

  static Plain at(std::size_t offset, std::string text) {
    std::vector<std::size_t> offsets(text.size(), offset);
    return {std::move(text), std::move(offsets)};
  }
  std::size_t offset() const { return offsets.at(0); }
  const std::string& stem() const { return unshifted.empty() ? text : unshifted; }
  bool is_iterate(long at) const { return sequence == "x" && index == std::to_string(at); }
};

// The pattern with the parts in place of its $ signs. Its own bytes stand at `offset`.
Plain spelled(std::size_t offset, std::string_view pattern, const std::vector<Plain>& parts);
// In brackets if it binds less tightly than that.
Plain operand(Plain formula, int least);
// Two operands and a sign of that level. It is a vector if one of them is.
Plain joined(const Plain& left, std::string_view sign, const Plain& right, Precedence level,
             std::size_t offset);
Plain indexed(std::size_t offset, const std::string& sequence, const Plain& index);
// The formula plus or minus 1.
Plain shifted(const Plain& formula, long by);

}  // namespace ratecheck::notation
