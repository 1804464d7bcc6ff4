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

  static Plain at(std::size_t offset, std::string text) {
    std::vector<std::size_t> offsets(text.size(), offset);
    return {std::move(text), std::move(offsets)};
  }
  std::size_t offset() const { return offsets.at(0); }
};

// The pattern with the parts in place of its $ signs. Its own bytes stand at `offset`.
Plain spelled(std::size_t offset, std::string_view pattern, const std::vector<Plain>& parts);
// In brackets if it binds less tightly than that.
Plain operand(Plain formula, int least);
// Two operands and a sign of that level. It is a vector if one of them is.
Plain joined(Plain left, std::string_view sign, Plain right, Precedence level, std::size_t offset);

}  // namespace ratecheck::notation
