#pragma once

// Functions made from a solver's estimates. Each is in its class by construction or is refused by admit(),
// so errors in the estimates only cost accuracy.

#include "certificate/estimation.hpp"
#include "eval/instance.hpp"
#include "worst/composite.hpp"
#include "worst/wide.hpp"

namespace ratecheck::pep {

// Numbers for a goal's unknowns. The goal's vectors are coordinates here, with x[0] on the first axis.
struct Configuration {
  Goal<Wide> goal;
  std::vector<Wide> values;
  std::map<std::size_t, Vector<Wide>> points;  // by Unknown::sample
  std::size_t dimension = 0;
  std::vector<Vector<Wide>> unknowns{};  // a slope among them may be sheared, unless the claim has `given`
};

Wide inner_product(const Vector<Wide>& u, const Vector<Wide>& v);

// Quadratics, Huber functions and kinks of one variable, fitted to the last sample.
std::vector<Instance> one_variable_cases(const EstimationProblem& estimation, const Configuration& data);
// A function through all the samples.
Instance interpolating_case(const EstimationProblem& estimation, const Configuration& data);
// For a claim with `given`: a polytope for each set, and a table for each other part. `goal` is the exact
// one.
Instance tabulated_case(const EstimationProblem& estimation, const Goal<Real>& goal,
                        const Configuration& data);

// For those two: a case with nothing in it yet, in this dimension or the least one that the claim allows; a
// vector in decimals; and the choices that give the data's noise.
Instance blank_case(const EstimationProblem& estimation, std::size_t dimension);
std::vector<Rational> exact_vector(const Vector<Wide>& v, std::size_t dimension);
void set_noise(const Configuration& data, Instance& instance);

// The quadratic with these eigenvalues, started with these shares of R^2 along its axes.
Instance quadratic_case(const EstimationProblem& estimation, std::vector<Rational> eigenvalues,
                        const std::vector<Wide>& shares);

}  // namespace ratecheck::pep
