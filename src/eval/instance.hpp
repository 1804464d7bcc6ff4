#pragma once

#include "eval/constants.hpp"

namespace ratecheck {

// The value of a free parameter. An end of its range may be irrational, so it is named, not written.
struct Choice {
  enum Kind { kValue, kLowerEnd, kUpperEnd };
  Kind kind = kValue;
  Rational value;
};

// One case of a claim, in exact values.
struct Instance {
  std::size_t dimension = 0;  // 0 for a claim about numbers alone
  std::optional<Objective> objective;
  // Relative to the objective's centre. In one-dimensional search, start is a[0] and the last point b[0].
  std::vector<Rational> start;
  std::vector<std::vector<Rational>> points;
  // By name: every free parameter but n and R, which follow from the above.
  std::map<std::string, Choice> parameters;
  std::string family;  // for reports only
  // A solver's iterates 1, 2, ..., relative to the centre; see ClaimSource::supplied.
  std::vector<std::vector<Rational>> supplied{};
  // For a claim whose steps go on: how far this case is run, or 0 for as far as its trials.
  long last_k = 0;
  std::size_t vector_count = 0;  // so many of `points` come first that are vectors, and have no centre
  // For each of Claim::choices, vectors of length 1 at most that its steps take in turn.
  std::vector<std::vector<std::vector<Rational>>> choices{};
};

// What an instance stands for, worked out at the thread's precision. An instance holds rationals, so where
// the claim asks for an irrational R, or a hard function with irrational constants, it holds them rounded.
struct Binding {
  std::vector<Real> parameters;  // by definition; only those that the trial works out before it runs
  std::vector<Rational> structure;
  long last_k = 0;  // see Problem::program
  std::vector<Real>
      start;  // if the instance's is rounded: the point in its direction at exactly the distance R
  std::shared_ptr<const Evaluable> unrounded;  // if the instance's hard function is rounded: the claim's
  // Unknown where enclosures cannot tell. Such a case may pass, but never refutes.
  Truth hypotheses = Truth::kTrue;

  // Whether a higher precision would give sharper values.
  bool has_enclosures() const;
};

// Checks that the instance is a case of the claim: the function is in the class, and every parameter in
// its range. Only `assume` is left to the run. Generators are not trusted: every trial passes through here.
std::variant<Binding, Rejection> admit(const Claim& claim, const Instance& instance);

// The point with the objective's centre added back.
std::vector<Rational> absolute_point(const Instance& instance, std::vector<Rational> point);
// One of `points`, as the claim means it.
std::vector<Rational> written_point(const Instance& instance, std::size_t index);
// "n = 1, L = 1, alpha = 0.5"
std::string parameter_text(const Claim& claim, const Instance& instance);
// The parameters, the points and the function, as lines of plain text.
std::vector<std::string> case_lines(const Claim& claim, const Instance& instance);

template <class T>
Inputs<T> make_inputs(const Instance& instance, const Binding& binding);

}  // namespace ratecheck
