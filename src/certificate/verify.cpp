#include "certificate/verify.hpp"

#include "algebra/effort.hpp"
#include "base/words.hpp"
#include "claim/statement.hpp"
#include "induction/obligations.hpp"
#include "unroll/scope.hpp"

namespace ratecheck {
namespace {

constexpr long kEffortOfArgument = 20000000;  // three times what the whole search for a proof may take

struct Rejected : std::runtime_error {
  using std::runtime_error::runtime_error;
};

pep::Combination checked_case(const pep::Goal<Real>& goal, const Certificate::Case& given,
                              const std::string& where) {
  std::map<std::string, pep::Inequality> inequalities;
  for (const pep::Inequality& inequality : all_inequalities(goal))
    inequalities[name_of(goal, inequality)] = inequality;
  pep::Combination combination{given.factor, given.slack, {}};
  for (const auto& [name, weight] : given.multipliers) {
    const auto found = inequalities.find(name);
    if (found == inequalities.end())
      throw Rejected(fmt::format("{}: {} is not an inequality of this class and method", where, name));
    combination.weights.emplace_back(found->second, weight);
  }
  if (const auto flaw = find_flaw(goal, combination)) throw Rejected(where + ": " + *flaw);
  return combination;
}

std::string description(const pep::EstimationProblem& estimation,
                        const std::vector<pep::Combination>& proofs) {
  const Shown shown(proofs);
  const std::vector<std::string> scope = scope_of(estimation, shown);
  std::string text =
      fmt::format("  For {}{}{}{}{}:\n    {}\n", cases_of(estimation.claim()),
                  estimation.claim().has_function() ? " " + estimation.claim().function_class.name : "",
                  provisos_of(estimation.claim()), scope.empty() ? "" : ", at ", join(scope, ", "),
                  certified_inequality(estimation, shown.factor, shown.slack));
  if (shown.proves_bound()) return text + "  So the bound holds there.\n";
  return text + (shown.slack == 0 ? "  The factor is above 1, so this is weaker than the bound.\n"
                                  : "  With that slack, this is weaker than the bound.\n");
}

std::string checked_bound(const Claim& claim, const Certificate::Bound& bound) {
  const std::string where = fmt::format("bound {}", bound.index + 1);
  if (bound.index >= claim.bounds.size()) throw Rejected("the claim has no " + where);
  const pep::EstimationProblem estimation =
      pep::make_estimation_problem(claim, bound.index, pep::kMaxUnknowns, bound.exact_roots);
  const std::size_t count = estimation.goals.size();
  if (bound.cases.size() != count)
    throw Rejected(
        fmt::format("{}: the number of cases is {}, and has to be {}", where, bound.cases.size(), count));
  const Precision precision(estimation.bits);
  std::vector<pep::Combination> proofs;
  for (std::size_t i = 0; i < count; ++i)
    proofs.push_back(checked_case(estimation.goals[i], bound.cases[i],
                                  count == 1 ? where : fmt::format("{}, case {}", where, i + 1)));
  if (!Shown(proofs).covers(estimation.goals))
    throw Rejected(where + ": a factor is above 1, and another case has a slack or sides of unknown sign");
  return fmt::format("  {:<12}{}\n", where, to_string(claim.bounds[bound.index])) +
         description(estimation, proofs);
}

std::string checked_claim(const Certificate& certificate) {
  Claim claim;
  claim.source = certificate.claim;
  read_statement(claim);
  refuse_other_kappa(claim);
  if (!claim.unknown_settings.empty())
    throw Rejected(
        fmt::format("it sets '{}', which is not a name in its claim", claim.unknown_settings[0].name));
  if (has_altered_method(claim))
    throw Rejected(
        fmt::format("it names the method {}, but its rules differ from the built-in method of that name\n{}",
                    claim.method_name, hypotheses_text(claim)));
  std::string text = hypotheses_text(claim);
  std::set<std::size_t> covered;
  for (const Certificate::Bound& bound : certificate.bounds) {
    if (!covered.insert(bound.index).second)
      throw Rejected(fmt::format("it has bound {} twice", bound.index + 1));
    text += checked_bound(claim, bound);
  }
  for (const induction::Argument& argument : certificate.arguments) {
    const EffortLimit limit(kEffortOfArgument);
    induction::check_argument(claim, argument);
    for (const std::size_t bound : argument.bounds) {
      if (!covered.insert(bound).second) throw Rejected(fmt::format("it has bound {} twice", bound + 1));
      text += fmt::format("  bound {:<6}{}\n  Proved{}{} for {}.\n", bound + 1,
                          to_string(claim.bounds[bound]), claim.has_function() ? " on the whole class" : "",
                          provisos_of(claim), induction::scope_of(claim, argument));
    }
  }
  if (covered.empty()) throw Rejected("it covers no bound");
  for (std::size_t index = 0; index < claim.bounds.size(); ++index) {
    if (!covered.contains(index)) text += fmt::format("  Nothing is certified about bound {}.\n", index + 1);
  }
  return text;
}

}  // namespace

Shown::Shown(const std::vector<pep::Combination>& proofs) {
  for (const pep::Combination& proof : proofs) {
    factor = std::max(factor, proof.factor);
    slack = std::max(slack, proof.slack);
    one_factor = one_factor && proof.factor == proofs[0].factor;
  }
}

std::string provisos_of(const Claim& claim) {
  std::vector<std::string> provisos;
  if (!claim.assumptions.empty()) provisos.emplace_back("the assumptions are met");
  if (claim.function_class.has(kOnBall)) provisos.emplace_back("the run stays in the ball");
  if (claim.uses(primitive::kLineMin)) provisos.emplace_back("each line search has a minimum");
  // A class's argument or a term's weight ends at zero, wherever its stated range does.
  std::vector<std::optional<std::size_t>> signed_terms = claim.positive_terms();
  std::ranges::copy(claim.nonnegative_terms(), std::back_inserter(signed_terms));
  const auto may_be_negative = [&](const Expr& e) {
    if (e.op != Op::kDefinition) return is_any_of(e.op, Op::kNegate, Op::kSubtract);
    return claim.definitions[e.ref].stated && !claim.definitions[e.ref].syntax.lower;
  };
  if (claim.is_system() && std::ranges::any_of(signed_terms, [&](const auto& index) {
        const Expr term{.op = Op::kDefinition, .ref = index.value()};
        return claim.leads_to(term, may_be_negative);
      }))
    provisos.emplace_back("no weight or argument of a class is negative");
  return provisos.empty() ? "" : " where " + join(provisos, " and ");
}

std::vector<std::string> scope_of(const pep::EstimationProblem& estimation, const Shown& shown) {
  std::vector<std::string> scope;
  for (const Setting& setting : estimation.claim().source.settings)
    scope.push_back(setting.name + " = " +
                    to_string(parse_parameter(Snippet::of(setting.name, setting.value))));
  // A size adds squares of different units, so a slack does not carry over to other scales.
  for (const std::string& line : shown.slack == 0 ? estimation.restrictions : estimation.normalised)
    scope.push_back(line);
  return scope;
}

std::string certified_inequality(const pep::EstimationProblem& estimation, const Rational& factor,
                                 const Rational& slack) {
  const Expr& bound = estimation.claim().bounds[0];
  const bool reversed = bound.has_larger_first();
  const std::string smaller = to_string(bound.args[reversed ? 1 : 0]);
  const std::string larger = to_string(bound.args[reversed ? 0 : 1]);
  if (slack != 0) {
    const char* pattern =
        estimation.goals[0].squared ? "({})^2 <= ({})^2 + {} * size" : "{} <= {} + {} * size";
    return fmt::format(fmt::runtime(pattern), smaller, larger, to_string(slack)) +
           ", where size adds up the gaps, squared distances and squared gradients of the run";
  }
  if (factor == 1) return smaller + " <= " + larger;
  return fmt::format("{} <= {} * ({}){}", smaller, to_string(factor), larger,
                     estimation.from_minimum ? ", with values measured from those at x_star" : "");
}

Verification verify(const Certificate& certificate, const std::string& file_name) {
  std::string cause;
  try {
    return {true, fmt::format("{}: accepted, for the claim {}\n{}", file_name,
                              printable(certificate.claim.id), checked_claim(certificate))};
  } catch (const Rejected& rejected) {
    cause = rejected.what();
  } catch (const Unsupported& flaw) {
    cause = printable(flaw.what());
  } catch (const OutOfEffort&) {
    cause = "its formulas take too long to check";
  } catch (const pep::Ineligible& reason) {
    cause = std::string("its claim has no worst-case program: ") + reason.what();
  } catch (const InputError& error) {
    cause = "its claim is not valid: " + printable(error.cause());
  }
  return {false, fmt::format("{}: rejected: {}\n", file_name, trim(cause))};
}

}  // namespace ratecheck
