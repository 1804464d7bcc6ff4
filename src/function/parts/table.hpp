#pragma once

#include "function/shape.hpp"

namespace ratecheck {

// Answers of an oracle at some points. Where they meet inequalities that an interpolation theorem calls
// exact, a member of the class passes through them. The table's oracle encloses what that member does near
// its points.
struct Table {
  struct Row {
    std::vector<Rational> point, slope;  // less those at x*
    Rational value;                      // above the tangent at x*
  };

  std::vector<std::pair<const Condition*, Rational>> limits;
  std::vector<Rational> slope;  // at x*
  std::vector<Row> rows;        // beside x*
};

std::shared_ptr<const Shape> table_shape(Table table);

}  // namespace ratecheck
