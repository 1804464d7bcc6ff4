#pragma once

#include "certificate/certificate.hpp"

namespace ratecheck {

// What the proofs of a bound's goals show together.
struct Shown {
  Rational factor;  // the largest
  Rational slack;
  bool one_factor = true;  // all cases have the same

  explicit Shown(const std::vector<pep::Combination>& proofs);
  bool proves_bound() const { return factor <= 1 && slack == 0; }
  // Raising its factor past 1 weakens a case only if that has no slack, and its larger side is not negative.
  bool covers(const std::vector<pep::Goal<Real>>& goals) const {
    return factor <= 1 ||
           (slack == 0 && (one_factor || std::ranges::all_of(goals, &pep::GoalLayout::has_ratio)));
  }
};

inline std::string cases_of(const Claim& claim) {
  return claim.is_system()      ? "every problem of the class"
         : claim.has_function() ? "every function of the class"
                                : "all points";
}
// What that is limited by: " where the assumptions are met", say, or nothing.
std::string provisos_of(const Claim& claim);

// The values for which that is shown: the claim's settings, and the constants that were taken as 1.
std::vector<std::string> scope_of(const pep::EstimationProblem& estimation, const Shown& shown);
// "f(x[k]) - f_star <= 0.4762 * (R^2/(2*alpha*k))"
std::string certified_inequality(const pep::EstimationProblem& estimation, const Rational& factor,
                                 const Rational& slack);

struct Verification {
  bool accepted = false;
  // Lines that say exactly what is certified, or why the certificate is rejected.
  std::string text;
};

// Rebuilds every inequality from the certificate's claim, and checks the multipliers against them.
Verification verify(const Certificate& certificate, const std::string& file_name);

}  // namespace ratecheck
