#pragma once

#include "claim/claim.hpp"
#include "number/real.hpp"

namespace ratecheck {

// An expression of the claim language in k and named constants, such as "2*L*R^2/k^2".
class RateExpression {
 public:
  // Errors call the text `origin` (such as "--bound"). Throws InputError, also for a name with no value.
  RateExpression(const std::string& origin, const std::string& text, std::vector<Setting> constants);

  // At the thread's precision.
  Real at(const Rational& k) const;

 private:
  Claim claim_;
};

}  // namespace ratecheck
