#include "api/run_session.hpp"

#include "base/words.hpp"

namespace ratecheck {
namespace {

// Whether a definition follows from the values that a trial has before it runs.
bool is_known(const Claim& claim, std::size_t index) {
  const auto is_drawn = [&](std::size_t definition) {
    return std::ranges::count(claim.before_function, definition) +
               std::ranges::count(claim.after_function, definition) >
           0;
  };
  const auto is_unknown = [&](const Expr& e) {
    if (e.op == Op::kDefinition)
      return !is_drawn(e.ref) && claim.definitions[e.ref].kind != Definition::kValue;
    return e.needs_run();
  };
  const Definition& definition = claim.definitions[index];
  return is_drawn(index) ||
         (definition.kind == Definition::kValue && !claim.leads_to(*definition.syntax.lower, is_unknown));
}

}  // namespace

std::size_t find_constant(const Claim& claim, const std::string& name) {
  const auto is_offered = [&](std::size_t index) {
    return claim.definitions[index].name.find(' ') == std::string::npos && is_known(claim, index);
  };
  for (std::size_t index = 0; index < claim.definitions.size(); ++index) {
    if (claim.definitions[index].name == name && is_offered(index)) return index;
  }
  std::vector<std::string> known;
  for (std::size_t index = 0; index < claim.definitions.size(); ++index) {
    if (is_offered(index)) known.push_back(claim.definitions[index].name);
  }
  throw InputError(fmt::format("the solver asks for '{}', but the trials of {} have only {}", name,
                               claim.id(), join(known, ", ")));
}

}  // namespace ratecheck
