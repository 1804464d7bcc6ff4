#pragma once

#include <functional>

#include "induction/argument.hpp"

namespace ratecheck::induction {

// What a potential may be made of.
struct PotentialShape {
  int depth = 0;  // of its state; see state_for
  bool has_gradient = false;
  int extra_degree = 0;  // in k, beyond what the bound has
  bool of_state =
      false;  // W takes the place of A(k) a, with weights in a sequence such as t[k], and not in k
  bool telescopes = false;  // W does not depend on k
};

// Looks for an invariant that gives the one bound of `frame`, and hands each to `accept` until that returns
// true. The frame has its start, lag, horizon and roots. Throws Unsupported if they do not suit the claim.
//
// For the bound a <= b the invariant is A(k) a + W <= A(k) b, where A clears b's denominator and W is a sum
// of gaps and inner products of the state with unknown weights. The weights and the multipliers of the base,
// step and conclusion then enter one linear system. For linear rates that is the method of Taylor, Van Scoy
// and Lessard, and for sublinear ones that of Taylor and Bach.
bool find_potential(const Claim& claim, Argument frame, const PotentialShape& shape,
                    const std::function<bool(const Argument&)>& accept);

}  // namespace ratecheck::induction
