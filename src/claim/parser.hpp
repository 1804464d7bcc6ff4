#pragma once

#include "claim/lexer.hpp"

namespace ratecheck {

// The deepest expression tree, which also bounds the terms of one sum written out with `+`.
constexpr int kMaxNesting = 200;
// Trials take this many values of a range of whole numbers without end, such as that of k.
constexpr long kTrialSteps = 200;

// One line of a method: `c = value` (target is a name) or `x[k+1] = value` (an element).
struct Assignment {
  Expr target;
  Expr value;
};

// One line of `given`: `f[1..m]: smooth-convex(L)`.
struct Declaration {
  Expr target;  // its arguments are the ends of its range, if it has one
  Expr kind;    // the class, with its arguments
};

// The right side of a line in [params]. An end at infinity is left empty.
struct ParameterSyntax {
  enum Kind { kValue, kRealRange, kIntegerRange };
  Kind kind = kValue;
  std::optional<Expr> lower{};  // also holds a single value
  std::optional<Expr> upper{};
  bool lower_open = false;
  bool upper_open = false;

  // a..inf, whose `upper` only says how far trials go.
  bool is_endless() const { return kind == kIntegerRange && upper_open; }
  bool contains(const auto& predicate) const {
    return (lower && lower->contains(predicate)) || (upper && upper->contains(predicate));
  }
};

// How many whole numbers there are from the first to the last.
Expr count_of(const Expr& first, const Expr& last);

// A chain such as a <= b <= c is read as (a <= b) and (b <= c).
Expr parse_expression(const Snippet& snippet);
std::vector<Assignment> parse_rules(const Snippet& snippet);
std::vector<Declaration> parse_declarations(const Snippet& snippet);
ParameterSyntax parse_parameter(const Snippet& snippet);

}  // namespace ratecheck
