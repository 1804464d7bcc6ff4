#pragma once

#include "function/objective.hpp"

namespace ratecheck {

// The families of one component of a claim with `given`.
struct PartFamilies {
  std::vector<const Family*> shapes;
  std::vector<const PenaltyFamily*> sets;
};

// Where a claim's random functions come from.
struct Population {
  std::vector<const Family*> families;
  std::vector<const PenaltyFamily*> penalties;  // empty for none
  bool on_ball = false;                         // strongly convex and Lipschitz, which needs a ball
  // Whether x* and f* may move away from zero, and the function turn. Few claims can tell.
  bool may_move = true;
  bool is_named = false;              // the claim names its one family
  bool is_part = false;               // of a case with `given`, whose parts turn against each other
  std::vector<PartFamilies> parts{};  // by component, in place of the lists above
};

template <class S>
struct Generated {
  ObjectiveFrom<S> objective;
  std::vector<S> start;  // relative to the centre
  const Family* family = nullptr;
  const PenaltyFamily* penalty_family = nullptr;
  std::string families{};  // of a case with `given`
};

// A function within the request, with a start at the requested distance from x*. Empty if no function
// is within the request. S is double or Rational.
template <class S>
std::optional<Generated<S>> generate_function(Genes& genes, const Population& population, Request<S> request);

}  // namespace ratecheck
