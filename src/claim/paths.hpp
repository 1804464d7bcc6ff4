#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "claim/expression.hpp"

namespace ratecheck {

// Goes through all values of the picks that an expression meets, one path at a time. `Key` tells the picks
// apart.
template <class Key>
class Paths {
 public:
  // Its value on this path. A new pick starts at its first.
  long value(const Key& key, long first, long last) {
    const auto known = std::ranges::find(picks_, key, &Pick::key);
    return known != picks_.end() ? known->value : picks_.emplace_back(Pick{key, first, first, last}).value;
  }

  std::size_t depth() const { return picks_.size(); }
  const Key& key(std::size_t place) const { return picks_[place].key; }

  // 1 over the chance of this path.
  Rational odds() const {
    Rational product = 1;
    for (const Pick& pick : picks_) product *= pick.last - pick.first + 1;
    return product;
  }

  // Changes the latest pick that has another value, and forgets those after it. False after the last path.
  bool advance() {
    while (!picks_.empty() && picks_.back().value == picks_.back().last) picks_.pop_back();
    if (!picks_.empty()) ++picks_.back().value;
    return !picks_.empty();
  }

 private:
  struct Pick {
    Key key;
    long value, first, last;
  };

  std::vector<Pick> picks_;
};

// A pick is drawn anew at each place in the text, for each value of the indices there.
template <class Index>
using PickKey = std::tuple<const SourceText*, std::size_t, std::vector<Index>>;

}  // namespace ratecheck
