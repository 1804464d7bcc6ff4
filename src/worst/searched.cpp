#include "worst/searched.hpp"

#include "search/shrink.hpp"

namespace ratecheck {

void raise_by_search(WorstCase& worst) {
  const Claim& claim = worst.estimation.claim();
  ClaimSource source = claim.source;
  std::map<std::string, Choice> scales;
  for (std::size_t index = 0; index < claim.definitions.size(); ++index) {
    const bool is_radius = index == claim.terms.radius;
    if (!pep::open_scale(claim, index) || (is_radius && !worst.estimation.radius_is_fixed)) continue;
    source.settings.push_back({claim.definitions[index].name, "1"});
    if (!is_radius) scales[claim.definitions[index].name].value = 1;
  }
  Claim fixed = load_claim(std::move(source));
  fixed.bounds = {Expr(fixed.bounds[worst.estimation.bound])};
  const Problem problem(std::move(fixed));
  const auto consider = [&](Instance instance) {
    instance.parameters.insert(scales.begin(), scales.end());
    // The ratio is that of values measured from the minimum, at the origin.
    Placement<Rational>& placement = instance.objective.value().placement;
    placement.minimum = placement.penalty_minimum = 0;
    std::ranges::fill(placement.centre, 0);
    // A hard function has an x* and an f* of its own, of which such a proof says nothing.
    const pep::EstimationProblem& estimation = worst.estimation;
    const bool placement_matters =
        estimation.from_minimum ||
        std::ranges::any_of(estimation.restrictions,
                            [](const std::string& restriction) { return restriction.ends_with(" = 0"); });
    if (placement_matters && !claim.is_system() && !instance.objective.value().shape->is_centred()) return;
    worst.consider(std::move(instance));
    worst.require_consistent();
  };
  Population population = population_for(problem.claim());
  population.may_move = !claim.is_system();
  const Sampler sampler(problem, std::move(population));
  Workers workers(0);
  SearchResult found = search(sampler, {}, workers);
  if (found.best) consider(std::move(found.best->instance));
  if (!found.failure) return;
  Refutation refutation = shrink_counterexample(sampler, std::move(*found.failure), {}, workers);
  consider(std::move(refutation.simplest.instance));
  consider(std::move(refutation.worst.instance));
}

}  // namespace ratecheck
