#include "data/tasks.hpp"

#include <fmt/core.h>

#include "catalogue/catalogue.hpp"
#include "claim/parser.hpp"

namespace ratecheck {
namespace {

const Definition* stated(const Claim& claim, std::string_view name) {
  const auto index = claim.find_definition(name);
  return index && claim.definitions[*index].stated ? &claim.definitions[*index] : nullptr;
}

bool is_fixed(const Claim& claim, std::string_view name) {
  return stated(claim, name) != nullptr && !stated(claim, name)->is_free();
}

void check_kind(const UserFunction& function, const Claim& claim) {
  const FunctionClass& function_class = claim.function_class;
  const Regularity regularity = function.shape->regularity();
  const auto need = [](bool condition, const std::string& cause) {
    if (!condition) throw InputError(cause);
  };
  need(claim.has_function(), "it is about numbers alone");
  need(!claim.is_system(), "it is about " + function_class.name + ", not one function of the usual classes");
  need(claim.function_name.empty(), "it is about the function " + claim.function_name);
  need(!function_class.has(kUnimodal), "it is about functions of one variable");
  need(!function_class.has(kLipschitz),
       fmt::format("its class, {}, needs a Lipschitz constant G", function_class.name));
  need(!function_class.has(kQuadratic) || regularity.quadratic, "it is about quadratics");
  const bool may_be_flat = function.strong_convexity == 0;
  need(!may_be_flat || !function_class.has(kQuadratic) || !claim.is_constrained(),
       "under a constraint, the nearest minimiser of a quadratic is known only if mu > 0");
  need(!claim.uses(primitive::kProx), "prox(v, t) has no closed form for this function");
  need(function.shape->is_centred() || !(function_class.is_composite() || claim.is_constrained()),
       "it needs a term h or a constraint, which a logistic loss does not have");
}

// A function with mu = 0 serves a class with mu only where the claim says that mu may be 0.
void check_curvature(const UserFunction& function, const Claim& claim) {
  if (function.strong_convexity > 0 || !claim.function_class.has("mu")) return;
  const Precision precision(kAdmissionBits);
  Scope<Real> scope(claim);
  if (const auto index = claim.terms.smoothness; index && !is_fixed(claim, "L"))
    scope.set(*index, function.smoothness);
  const Definition* mu = stated(claim, "mu");
  if (mu != nullptr && possibly(is_in_range(*mu, Real(0), scope))) return;
  throw InputError(fmt::format(
      "its class, {}, needs mu > 0; add {}0.001, say,{} or check a convex claim such as gd-convex",
      claim.function_class.name,
      function.shape->is_centred() ? "--ridge " : "--set mu=", mu != nullptr ? " and leave mu open," : ""));
}

// A constant that the claim fixes is kept, and the function then has to be within it.
std::vector<Setting> constants_for(const UserFunction& function, const Claim& claim) {
  std::vector<Setting> settings;
  if (!is_fixed(claim, "n")) settings.push_back({"n", std::to_string(function.facts.dimension)});
  int open = 2;
  for (const char* name : {"L", "mu", "kappa"}) open -= is_fixed(claim, name) ? 1 : 0;
  for (const auto& [name, value] :
       {std::pair("L", function.smoothness), std::pair("mu", function.strong_convexity)}) {
    if (claim.function_class.has(name) && !is_fixed(claim, name) && open-- > 0)
      settings.push_back({name, to_string(value)});
  }
  return settings;
}

// The settings replace the ranges that the claim states, so those are checked here.
void check_ranges(const UserFunction& function, const Claim& claim, const std::vector<Setting>& constants) {
  const Precision precision(kAdmissionBits);
  Scope<Real> scope(claim);
  for (const Setting& constant : constants)
    scope.set(*claim.find_definition(constant.name), *parse_rational(constant.value));
  const ClassTerms& terms = claim.terms;
  if (terms.condition && !is_fixed(claim, "kappa"))
    scope.set(*terms.condition, scope.value(*terms.smoothness) / scope.value(*terms.strong_convexity));
  for (const auto& index : {terms.dimension, terms.smoothness, terms.strong_convexity, terms.condition}) {
    if (!index || !claim.definitions[*index].stated) continue;
    const Definition& definition = claim.definitions[*index];
    const Real value =
        index == terms.dimension ? Real(Rational(function.facts.dimension)) : scope.value(*index);
    const bool within = possibly(is_in_range(definition, value, scope));
    if (!within)
      throw InputError(fmt::format("it is stated for {0} = {1}, and here {0} = {2}", definition.name,
                                   definition.text, to_string(value, 9)));
  }
}

// An assumption on the constants alone is false in every trial or in none.
void check_assumptions(const Claim& claim) {
  const auto varies = [&](const Expr& e) {
    if (e.op != Op::kDefinition) return e.op == Op::kIndex || e.needs_run();
    return claim.definitions[e.ref].kind != Definition::kValue;
  };
  const Precision precision(kAdmissionBits);
  for (const Expr& assumption : claim.assumptions) {
    if (!claim.leads_to(assumption, varies) && is_zero(Scope<Real>(claim).evaluate(assumption)))
      throw InputError(fmt::format("it assumes {}, which is false here", to_string(assumption)));
  }
}

// On a large function, steps that go on without end are cut short. A range with an end is kept.
std::optional<Setting> shorter_range(const UserFunction& function, const Claim& claim) {
  if (!claim.steps_go_on || function.affordable_steps() >= kTrialSteps) return std::nullopt;
  const std::string first = to_string(claim.first_step.value());
  return Setting{"k", fmt::format("{0}..({0}) + {1}", first, function.affordable_steps() - 1)};
}

bool counts_eigenvalues(const Claim& claim) {
  return std::ranges::any_of(claim.definitions, [](const Definition& definition) {
    return definition.used && definition.role == Definition::kDistinctEigenvalues;
  });
}

}  // namespace

CheckTask task_on(const UserFunction& function, const Claim& claim) {
  try {
    check_kind(function, claim);
    check_curvature(function, claim);
    const std::vector<Setting> constants = constants_for(function, claim);
    check_ranges(function, claim, constants);
    ClaimSource source = claim.source;
    source.settings.insert(source.settings.end(), constants.begin(), constants.end());
    if (const auto range = shorter_range(function, claim)) {
      std::erase_if(source.settings, [](const Setting& setting) { return setting.name == "k"; });
      source.settings.push_back(*range);
    }
    const Problem problem(load_claim(std::move(source)));
    check_assumptions(problem.claim());
    Population population = population_for(problem.claim());
    population.families = {function.family.get()};
    const Sampler has_a_case(problem, population);
    return {problem.claim(), {}, function.family, function.facts};
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} cannot be checked on {}: {}", claim.id(), function.file, error.cause()));
  }
}

std::vector<CheckTask> usual_tasks_on(const UserFunction& function, const std::vector<Claim>& claims) {
  std::vector<CheckTask> tasks;
  std::string refusal = "no core theorem speaks of " + function.file;
  for (const Claim& claim : claims) {
    if (topic_of(claim.source) != "core" || counts_eigenvalues(claim)) continue;
    try {
      tasks.push_back(task_on(function, claim));
    } catch (const InputError& error) {
      refusal = error.cause();
    }
  }
  if (tasks.empty()) throw InputError(refusal);
  return tasks;
}

}  // namespace ratecheck
