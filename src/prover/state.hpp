#pragma once

#include "induction/argument.hpp"

namespace ratecheck::induction {

using State = std::map<std::string, std::vector<long>>;

// The elements to leave unknown in a step that speaks of these expressions, each at k plus its offset. It is
// the fewest from which the rules give all that the step needs. With a depth of 1, its latest vectors follow
// from the step before, which adds what the oracle said there.
State state_for(const Claim& claim, const std::vector<std::pair<Expr, long>>& expressions, int depth);

// Whether the sequence's rules lead to a point or to the function.
bool depends_on_run(const Claim& claim, const std::string& sequence);

// "x[k-1]"
std::string element_text(const std::string& sequence, long offset);

// The expression at k + offset. A horizon, if one is named, is taken for k.
Expr shifted(const Expr& expr, long offset, const std::string& horizon);

}  // namespace ratecheck::induction
