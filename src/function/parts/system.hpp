#pragma once

#include "function/generate.hpp"

namespace ratecheck {

// One part of a case with `given`: a body that has the slope 0 at x*, plus a tangent. A set is a penalty
// alone, and its slope is a normal at x*.
template <class S>
struct MemberFrom {
  ObjectiveFrom<S> body;
  std::vector<S> slope;
};

template <class S>
struct PartFrom {
  std::string name;
  Component::Kind kind = Component::kFunction;
  S weight{1};
  std::optional<long> first{};         // the index of its first member, if it is an f[1..m]
  std::optional<std::size_t> inner{};  // the place of the K in g(K); the member then lies about K x*
  std::vector<MemberFrom<S>> members{};

  bool is_term() const { return (kind & Component::kTerms) != 0; }
};

template <class S>
struct SystemFrom {
  std::vector<PartFrom<S>> parts;
};

using System = SystemFrom<Rational>;

// As a shape, a system is the sum of its terms. Where that has no values, it is half the square of how far a
// point is from being a solution.
template <class S>
ShapeFrom<S> system_shape(SystemFrom<S> system);
// Null for any other objective.
const System* as_system(const Objective& objective);

// What is proved about a member, with its slope. `kernel` is the one that it is smooth relative to, or null.
Regularity regularity(const MemberFrom<Rational>& member, const MemberFrom<Rational>* kernel = nullptr,
                      bool kernel_is_shared = false);

// The limits of one component of a claim, with the values of one trial.
template <class S>
struct PartRequest {
  const Component* component;
  PartFrom<S> part;  // without members
  std::size_t count = 1;
  Request<S> limits{};
};

// A case whose parts are within their requests, and whose slopes add up to zero at x*. Empty if there is
// none.
template <class S>
std::optional<Generated<S>> generate_system(Genes& genes, const Population& population,
                                            std::vector<PartRequest<S>> requests, std::size_t choices);

// The first bank of genes of a member of the place-th of `places` components and choices.
inline std::size_t bank_of(std::size_t place, std::size_t places, std::size_t member) {
  return 1 + kBanksOfPart * (member * places + place);
}

}  // namespace ratecheck
