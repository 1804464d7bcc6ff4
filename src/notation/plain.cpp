#include "notation/plain.hpp"

namespace ratecheck::notation {

Plain spelled(std::size_t offset, std::string_view pattern, const std::vector<Plain>& parts) {
  Plain whole;
  auto part = parts.begin();
  for (const char c : pattern) {
    if (c != '$') {
      whole.text += c;
      whole.offsets.push_back(offset);
      continue;
    }
    whole.text += part->text;
    whole.offsets.insert(whole.offsets.end(), part->offsets.begin(), part->offsets.end());
    whole.height = std::max(whole.height, part->height + 1);
    ++part;
  }
  return whole;
}

Plain operand(Plain formula, int least) {
  if (formula.level >= least) return formula;
  Plain closed = spelled(formula.offset(), "($)", {formula});
  closed.height = formula.height;
  closed.is_vector = formula.is_vector;
  return closed;
}

Plain joined(Plain left, std::string_view sign, Plain right, Precedence level, std::size_t offset) {
  const bool is_vector = level > kOfComparison && (left.is_vector || right.is_vector);
  const bool is_spaced = level <= kOfSum || sign[0] == '.';
  Plain whole = spelled(offset, fmt::format("${0}{1}{0}$", is_spaced ? " " : "", sign),
                        {operand(std::move(left), level == kOfPower ? kOfName : level),
                         operand(std::move(right), level == kOfPower ? level : level + 1)});
  whole.level = level;
  whole.is_vector = is_vector;
  return whole;
}

}  // namespace ratecheck::notation
