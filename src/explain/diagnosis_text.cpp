// A diagnosis in words.

#include <fmt/core.h>

#include "base/words.hpp"
#include "check/result.hpp"
#include "explain/diagnosis.hpp"
#include "numerics/decimals.hpp"

namespace ratecheck {
namespace {

std::string peak_list(const Diagnosis& diagnosis) {
  std::vector<std::string> parts;
  for (const auto& [k, log_ratio] : diagnosis.peaks)
    parts.push_back(fmt::format("{} near k = {}", ratio_text(log_ratio), k));
  return join(parts, ", ");
}

std::string power_text(double power) {
  return std::abs(power - 1) < 0.05 ? "in proportion to k" : fmt::format("about like k^{:.2g}", power);
}

std::string constant_reasons(const Claim& claim, const Diagnosis& diagnosis) {
  const BoundSides sides(claim.bounds[diagnosis.bound]);
  std::string text = diagnosis.repair ? fmt::format("{} the bound by {} repairs it: it then {}.",
                                                    sides.limits_above() ? "Multiplying" : "Dividing",
                                                    diagnosis.repair->factor, diagnosis.repair->evidence)
                                      : "No number was found that repairs it.";
  if (sides.relates_steps()) {
    text += " The bound relates one step to another, so a factor compounds in any rate built on it.";
  } else if (!diagnosis.peaks.empty()) {
    text += fmt::format(" The worst ratio does not keep growing with k: {}.", peak_list(diagnosis));
  } else if (claim.first_step) {
    text += " There were too few steps to see how the ratio grows.";
  }
  for (const auto& [held, log_ratio] : diagnosis.dependences) {
    text += fmt::format(
        " The factor depends on {0}, so look at how {0} enters the bound: at {0} = {1} the worst ratio found "
        "is {2}.",
        held.name, held.value, ratio_text(log_ratio));
  }
  return text;
}

}  // namespace

std::string covering_factor(double log_ratio) {
  if (!(log_ratio < 700)) return ratio_text(log_ratio + 0.012);
  // The logs are lower bounds, good to ten digits.
  const auto above = [](double value, int digits) {
    return to_double(round_to_digits(Rational(value * (1 + 1e-9)), digits, Rounding::kUp));
  };
  if (log_ratio < 1e-4) return fmt::format("1 + {:.3g}", above(std::expm1(log_ratio), 3));
  return fmt::format("{:.5g}", above(std::exp(log_ratio), 5));
}

std::string headline(Fault fault) {
  switch (fault) {
    case Fault::kConstant: return "The constant is at fault.";
    case Fault::kRate: return "The rate is at fault.";
    case Fault::kConstantOrRate: return "ratecheck cannot tell whether the constant or the rate is at fault.";
    case Fault::kUnknown: return "ratecheck cannot tell what is at fault.";
    case Fault::kConvergence: return "Convergence itself is at fault.";
    case Fault::kMinimiser: return "The choice of the minimiser is at fault.";
    case Fault::kSign: return "The form of the bound is at fault.";
    case Fault::kIdentity: break;
  }
  return "The identity is false.";
}

std::string reasons(const Claim& claim, const Diagnosis& diagnosis) {
  switch (diagnosis.fault) {
    case Fault::kConstantOrRate:
    case Fault::kConstant: return constant_reasons(claim, diagnosis);
    case Fault::kRate:
      return fmt::format(
          "The worst ratio keeps growing{}: {}. If that goes on, no constant factor repairs it.",
          diagnosis.power       ? ", " + power_text(*diagnosis.power)
          : diagnosis.geometric ? ", geometrically"
                                : "",
          peak_list(diagnosis));
    case Fault::kUnknown:
      return fmt::format(
          "The ratio reaches {}, and further searches did not agree on its peak. It may have none.",
          ratio_text(diagnosis.log_factor));
    case Fault::kMinimiser:
    case Fault::kConvergence:
      return fmt::format("On a function of the class, {}.", diagnosis.breakdown->account);
    case Fault::kSign:
      return "In some cases one side is zero or the two differ in sign, so no constant factor repairs it.";
    case Fault::kIdentity: break;
  }
  return "Its two sides differ by more than any rounding: their enclosures are apart.";
}

}  // namespace ratecheck
