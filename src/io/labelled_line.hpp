#pragma once

#include <string_view>
#include <vector>

namespace ratecheck {

struct LabelledNumber {
  std::string_view label;  // the words since the number before; may be empty
  std::string_view number;
};

// The numbers of a line such as "iter 3: loss = 0.5". Dates, times and quoted text hold none.
std::vector<LabelledNumber> labelled_numbers(std::string_view line);

}  // namespace ratecheck
