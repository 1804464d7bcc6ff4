#pragma once

#include "eval/machine.hpp"
#include "function/parts/system.hpp"
#include "unroll/scope.hpp"

namespace ratecheck {

// By definition; zero for one that has no value yet.
template <class T>
std::vector<T> values_of(const Scope<T>& scope) {
  std::vector<T> all;
  all.reserve(scope.known().size());
  for (const std::optional<T>& known : scope.known()) all.push_back(known ? *known : T(0));
  return all;
}

// Sets R, Delta and r from the function and the start.
template <class T>
void measure(const Claim& claim, const Inputs<T>& inputs, Scope<T>& scope);

// Whether the value is one that the definition allows. `known_end` is an end of its range that the value is
// by construction, which enclosures could not show.
Truth is_in_range(const Definition& definition, const Real& value, Scope<Real>& scope,
                  const Expr* known_end = nullptr);

// The limits of the claim's class with these values. An irrational limit is rounded into the class,
// and R upward, so that the start at exactly R lies in every set that holds the rounded one.
template <class S, class T>
Request<S> make_request(const Claim& claim, Scope<T>& scope);

// The same for each component of a claim with `given`.
template <class S, class T>
std::vector<PartRequest<S>> make_part_requests(const Claim& claim, Scope<T>& scope);

}  // namespace ratecheck
