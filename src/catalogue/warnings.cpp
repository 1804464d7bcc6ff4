#include <fmt/core.h>

#include "catalogue/catalogue.hpp"

namespace ratecheck {

namespace {

void warn_of_unused_parameters(Claim& claim) {
  for (std::size_t index = 0; index < claim.definitions.size(); ++index) {
    const Definition& definition = claim.definitions[index];
    const auto has_it = [&](const Expr& invariant) {
      return claim.leads_to(invariant,
                            [&](const Expr& e) { return e.op == Op::kDefinition && e.ref == index; });
    };
    if (definition.used || !definition.stated || (definition.name == "k" && claim.first_step) ||
        std::ranges::any_of(claim.invariants, has_it))
      continue;
    const Place place = definition.spot.place();
    claim.warnings.push_back(
        fmt::format("{}:{}: '{}' is never used", place.file, place.line, definition.name));
  }
}

// An r that may be a whole number was perhaps meant to count the eigenvalues.
void warn_of_plain_r(Claim& claim) {
  const auto index = claim.find_definition("r");
  if (!index || !claim.function_class.has(kQuadratic)) return;
  const Definition& r = claim.definitions[*index];
  const auto is_fraction = [](const Expr& e) {
    return e.op == Op::kDivide || (e.op == Op::kNumber && !is_integer(e.value));
  };
  if (r.in_method || r.kind != Definition::kValue || r.syntax.lower.value().contains(is_fraction)) return;
  const Place place = r.spot.place();
  claim.warnings.push_back(
      fmt::format("{}:{}: r is read as a plain parameter; to restrict the number of eigenvalues, write "
                  "assume = \"r == {}\"",
                  place.file, place.line, r.text));
}

// Many papers count steps with n.
void warn_of_dimension_as_index(Claim& claim) {
  const Expr* found = nullptr;
  const auto is_dimension = [&](const Expr& e) {
    return e.op == Op::kDefinition && e.ref == claim.terms.dimension;
  };
  const auto indexes_with_it = [&](const Expr& e) {
    const bool has_it = e.op == Op::kElement ? e.args[0].contains(is_dimension)
                                             : e.is_reduction() && e.args[2].contains(is_dimension);
    return has_it && (found = &e) != nullptr;
  };
  if (claim.first_step ||
      std::ranges::none_of(claim.bounds, [&](const Expr& bound) { return bound.contains(indexes_with_it); }))
    return;
  const Place place = found->spot.place();
  claim.warnings.push_back(
      fmt::format("{}:{}: n is the dimension, so {} is checked at that one step alone; to "
                  "count steps, write k",
                  place.file, place.line, to_string(*found)));
}

}  // namespace

void add_warnings(Claim& claim) {
  if (!claim.source.path.empty()) warn_of_dimension_as_index(claim);
  warn_of_plain_r(claim);
  warn_of_unused_parameters(claim);
  std::vector<bool> used(claim.sequences.size());
  std::vector<const Expr*> unread;
  for (const auto* list : {&claim.bounds, &claim.assumptions, &claim.invariants}) {
    for (const Expr& expr : *list) unread.push_back(&expr);
  }
  const auto mark = [&](const Expr& node) {
    if (node.op != Op::kElement || used[node.ref]) return false;
    if (node.args[0].is_zero() && claim.sequences[node.ref].given != Sequence::kNothing) return false;
    used[node.ref] = true;
    for (const Rule& rule : claim.rules) {
      if (rule.sequence == node.ref) unread.push_back(&rule.value);
    }
    return false;
  };
  for (std::size_t next = 0; next < unread.size(); ++next) claim.leads_to(*unread[next], mark);

  for (const Rule& rule : claim.rules) {
    // A built-in method offers sequences that most claims have no use for.
    const bool built_in = rule.target.spot.source != claim.bounds[0].spot.source;
    if (used[rule.sequence] || built_in) continue;
    const Place place = rule.target.spot.place();
    claim.warnings.push_back(fmt::format("{}:{}: no bound or assumption uses the rule for {}", place.file,
                                         place.line, to_string(rule.target)));
  }
}

}  // namespace ratecheck
