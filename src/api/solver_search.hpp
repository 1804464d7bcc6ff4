#pragma once

#include "api/solver_trial.hpp"
#include "search/search.hpp"

namespace ratecheck {

// A rigorous trial of the solver, up to that k.
using SolverTest = std::function<SolverTrial(const Instance&, long last_k)>;

// Climbs the ratio of the bound's sides over the function, the start and the parameters. Only `test` decides.
SearchResult search_solver(const Sampler& sampler, const ExternalSolver& solver, const SolverTest& test,
                           const SearchOptions& options);

}  // namespace ratecheck
