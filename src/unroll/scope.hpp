#pragma once

#include "claim/claim.hpp"

namespace ratecheck {

// The precision at which parameters are first worked out: well past the 60 digits of a rounded limit.
constexpr long kAdmissionBits = 512;

// Why some values are not a case that the claim speaks of.
struct Rejection {
  Spot spot;
  std::string cause;
};

// The values of a claim's parameters in one trial, in double or Real. Free ones are set; the others
// are worked out when first asked for.
template <class T>
class Scope {
 public:
  explicit Scope(const Claim& claim) : claim_(claim), values_(claim.definitions.size()) {}

  void set(std::size_t definition, const T& value) { values_[definition] = value; }
  const T& value(std::size_t definition);
  // For an expression of numbers and parameters. `k` is the value of the index k, if it has that.
  T evaluate(const Expr& expr, const T& k = T(0));

  // Checks that L > 0, 0 <= mu <= L and so on, among the values that are known by now.
  std::optional<Rejection> check_constants();
  // By definition.
  const std::vector<std::optional<T>>& known() const { return values_; }
  std::function<T(std::size_t definition)> draw;  // for a free one that is needed and not set

 private:
  T compute(const Expr& expr);
  T reduce(const Expr& expr);
  std::string text_of(std::size_t definition);

  const Claim& claim_;
  std::vector<std::optional<T>> values_;
  std::vector<T> variables_;
  std::size_t terms_ = 0;
};

// Throws InputError if the formula of kappa is not L/mu.
void refuse_other_kappa(const Claim& claim);

}  // namespace ratecheck
