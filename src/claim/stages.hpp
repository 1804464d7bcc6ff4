#pragma once

// The stages of load_claim, in order. Each adds to the claim or throws InputError.

#include "claim/claim.hpp"

namespace ratecheck {

// A definition made from the right side of a line in [params].
Definition make_definition(std::string name, Spot spot, const Snippet& value);

// "Smooth Convex" and "smooth_convex" both name smooth-convex.
std::string catalogue_name(std::string_view written);
// Reads `class`, or `given` and `objective`, once the claim has its own definitions.
void read_components(const TomlFile& file, Claim& claim);
// Adds the settings, and the givens (L, mu, kappa, n, R, ...) that the claim leaves open.
void add_givens(Claim& claim);
// Binds every name, and turns the definition of k into its range.
void resolve_names(Claim& claim);
void check_types(Claim& claim);
// Binds a call to its primitive and its component.
void resolve_call(Claim& claim, Expr& call);
// The same two for one more condition, which may have k.
void resolve_condition(Claim& claim, Expr& condition);
void check_condition(Claim& claim, Expr& condition);
// Finds cycles, what is used, what shapes the program, and the order in which a trial draws.
void order_definitions(Claim& claim);
// Calls visit(expr) on the root of every expression in the claim.
template <class Visit>
void for_each_expression(Claim& claim, const Visit& visit) {
  for (Definition& definition : claim.definitions) {
    if (definition.syntax.lower) visit(*definition.syntax.lower);
    if (definition.syntax.upper) visit(*definition.syntax.upper);
  }
  for (Rule& rule : claim.rules) {
    visit(rule.target);
    visit(rule.value);
  }
  for (Expr& bound : claim.bounds) visit(bound);
  for (Expr& assumption : claim.assumptions) visit(assumption);
  if (claim.first_step) visit(*claim.first_step);
  if (claim.last_step) visit(*claim.last_step);
}

}  // namespace ratecheck
