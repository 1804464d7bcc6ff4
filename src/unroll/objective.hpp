#pragma once

#include <functional>
#include <map>

#include "claim/claim.hpp"

namespace ratecheck {

// Builds F(v) and F_star of a claim with `given`, from its terms.
class ObjectiveBuilder {
 public:
  // `definition` gives the node of one of the claim's definitions.
  ObjectiveBuilder(const Claim& claim, Builder& build, std::function<NodeId(std::size_t)> definition)
      : claim_(claim), build_(build), definition_(std::move(definition)) {}

  NodeId value(const VectorTerm& point);
  NodeId minimum();
  // The first index of an f[1..m], and how many there are.
  std::pair<long, long> range_of(const Component& component) const;

 private:
  NodeId sum_over_terms(const std::function<NodeId(std::size_t, std::size_t)>& term);
  bool is_in_set(NodeId point, std::size_t set, std::size_t member);
  std::optional<Rational> weight_in_set(const Node& node, std::size_t set, std::size_t member) const;

  const Claim& claim_;
  Builder& build_;
  std::function<NodeId(std::size_t)> definition_;
  // For each set and node: the sum of its weights, if it adds up points of the set with none that is
  // negative.
  std::map<std::pair<std::size_t, std::size_t>, std::vector<std::optional<Rational>>> weights_;
};

}  // namespace ratecheck
