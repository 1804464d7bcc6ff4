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
    whole.sum_ends.insert(whole.sum_ends.end(), part->sum_ends.begin(), part->sum_ends.end());
    whole.has_difference = whole.has_difference || part->has_difference;
    whole.has_later_iterate = whole.has_later_iterate || part->has_later_iterate;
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

Plain joined(const Plain& left, std::string_view sign, const Plain& right, Precedence level,
             std::size_t offset) {
  const bool is_spaced = level <= kOfSum || sign[0] == '.';
  Plain whole = spelled(offset, fmt::format("${0}{1}{0}$", is_spaced ? " " : "", sign),
                        {operand(left, level == kOfPower ? kOfName : level),
                         operand(right, level == kOfPower ? level : level + 1)});
  whole.level = level;
  whole.is_vector = level > kOfComparison && (left.is_vector || right.is_vector);
  whole.has_difference = whole.has_difference || sign == "-";
  if (level == kOfSum && (left.text == "1" || right.text == "1"))
    whole.unshifted = (right.text == "1" ? left : right).stem();
  const bool is_sum = right.level == kOfName && !right.sum_ends.empty();
  if (sign == "/" && left.text == "1") whole.divisor = right.stem();
  if (level == kOfProduct && !left.divisor.empty())
    whole.divisor =
        left.divisor + (is_sum ? "" : "*" + (right.divisor.empty() ? right.stem() : right.divisor));
  return whole;
}

Plain indexed(std::size_t offset, const std::string& sequence, const Plain& index) {
  Plain element = spelled(offset, sequence + "[$]", {index});
  element.sequence = sequence;
  element.index = index.text;
  element.has_later_iterate = index.text != "0";
  return element;
}

Plain shifted(const Plain& formula, long by) {
  if (const auto number = parse_rational(formula.text))
    return Plain::at(formula.offset(), to_string(Rational(*number + by)));
  return joined(formula, by > 0 ? "+" : "-", Plain::at(formula.offset(), "1"), kOfSum, formula.offset());
}

}  // namespace ratecheck::notation
