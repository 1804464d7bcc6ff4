#include "search/shrink.hpp"

#include <catch2/catch.hpp>
#include <set>

#include "claim_support.hpp"

namespace ratecheck {
namespace {

struct Sampling {
  explicit Sampling(const std::string& text) : problem(claim_from(text)), sampler(problem) {}

  Instance draw(std::uint64_t seed) const { return std::get<Instance>(generate_case(sampler, seed).decoded); }

  std::optional<Failure> first_failure(std::uint64_t draws, std::size_t least_dimension = 0) const {
    for (std::uint64_t seed = 0; seed < draws; ++seed) {
      auto failure = find_failure(generate_case(sampler, seed), trial_test(problem));
      if (failure && failure->instance().dimension >= least_dimension) return failure;
    }
    return std::nullopt;
  }

  Problem problem;
  Sampler sampler;
};

// The values that a parameter with this range takes in 400 cases.
std::set<Rational> values_in(const std::string& range) {
  const Sampling sampling("bound = 'a <= a'\n[params]\na = '" + range + "'");
  std::set<Rational> values;
  for (std::uint64_t seed = 0; seed < 400; ++seed)
    values.insert(sampling.draw(seed).parameters.at("a").value);
  return values;
}

// The left side exceeds 1 - 4e-6 only within about 0.002 of one point of the unit square.
std::string peak_claim(const std::string& limit) {
  return "bound = '1/(1 + (a - 0.3137)^2 + (b - 0.7219)^2) <= " + limit +
         "'\n[params]\na = '[0, 1]'\nb = '[0, 1]'";
}

// False from k = 1 on, at curvature mu.
constexpr const char* kTooFast =
    "class = 'smooth-strongly-convex'\nmethod = 'gd'\nbound = 'norm(x[k] - x_star) <= (1 - mu/L)^(2*k) * R'\n"
    "[params]\nalpha = '1/L'";

}  // namespace

TEST_CASE("gene_for gives the gene that decodes to each choice and whole number") {
  for (long offset = 0; offset < 200; ++offset) {
    Genome genome;
    genome.at({GeneAddress::kWhole, 0}) = gene_for({{}, Reading::kChoice, 200, 0}, offset);
    genome.at({GeneAddress::kWhole, 1}) = gene_for({{}, Reading::kInteger, 200, 0}, offset);
    Genes genes(genome);
    CHECK(genes.whole(0).choice(200) == static_cast<std::size_t>(offset));
    CHECK(genes.whole(1).integer(-3, 196) == offset - 3);
  }
}

TEST_CASE("ranges reach their closed ends, and only come near open ones") {
  const auto closed = values_in("[2, 3]");
  CHECK((*closed.begin() == 2 && *closed.rbegin() == 3));
  const auto open = values_in("(2, 3)");
  CHECK((*open.begin() > 2 && *open.begin() < Rational(2001, 1000)));
  CHECK((*open.rbegin() < 3 && *open.rbegin() > Rational(2999, 1000)));
  CHECK((values_in("-1..3") == std::set<Rational>{-1, 0, 1, 2, 3}));
  CHECK_THAT(error_of([] { values_in("(2, 2]"); }), Catch::Contains("is empty"));
}

TEST_CASE("an irrational end is named, not rounded") {
  const Sampling sampling("bound = 'a <= a'\n[params]\na = '[0, sqrt(2)]'");
  const auto simplest = std::get<Instance>(decode(sampling.sampler, {}).decoded);
  CHECK(simplest.parameters.at("a").kind == Choice::kUpperEnd);
}

TEST_CASE("the same genes decode alike exactly and in double") {
  const std::string function_class = GENERATE("smooth-strongly-convex", "smooth", "composite-convex");
  const Problem problem(claim_from("class = '" + function_class + "'\nbound = '0 <= 1'"));
  Population population = population_for(problem.claim());
  population.may_move = false;  // as for every candidate
  const Sampler sampler(problem, population);
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    INFO(function_class << ", seed " << seed);
    Case drawn = generate_case(sampler, seed);
    const Instance& exact = std::get<Instance>(drawn.decoded);
    Genes genes(drawn.genome);
    const Inputs<double> rough = sampler.candidate(genes).value().inputs;
    CHECK_THAT(rough.start, Catch::Approx(convert_all<double>(exact.start)).margin(1e-12));
    const Real gap = make_model<Real>(*exact.objective).f->gap(convert_all<Real>(exact.start));
    CHECK(rough.model.f->gap(rough.start) == Approx(to_double(gap)).epsilon(1e-6));
  }
}

TEST_CASE("shrinking reaches the simplest case that fails") {
  const Sampling numbers("bound = 'm <= 36 + 0*a'\n[params]\nm = '1..1000'\na = '[0, 1]'");
  const Failure least =
      shrink(numbers.sampler, numbers.first_failure(50).value(), trial_test(numbers.problem), 400);
  CHECK(least.instance().parameters.at("m").value == 37);
  CHECK(least.instance().parameters.at("a").value == 1);

  const Sampling descent(kTooFast);
  const Failure wide = descent.first_failure(200, 3).value();
  const Failure narrow = shrink(descent.sampler, wide, trial_test(descent.problem), 400);
  CHECK(narrow.instance().dimension == 1);
  CHECK(narrow.first.k == 1);
  CHECK((is_simpler(narrow, wide) && !is_simpler(wide, narrow)));
}

TEST_CASE("the climber finds a violation that sampling misses, and invents none") {
  Workers workers(1);
  const Sampling peak(peak_claim("1 - 4e-6"));
  CHECK_FALSE(peak.first_failure(300));
  const Instance found = search(peak.sampler, {}, workers).failure.value().instance();
  CHECK(to_double(found.parameters.at("a").value) == Approx(0.3137).margin(0.0021));
  CHECK(to_double(found.parameters.at("b").value) == Approx(0.7219).margin(0.0021));

  const SearchResult true_claim = search(Sampling(peak_claim("2")).sampler, {}, workers);
  CHECK_FALSE(true_claim.failure);
  CHECK(std::exp(true_claim.best.value().at.log_ratio) == Approx(0.5).margin(1e-4));
}

TEST_CASE("a result depends on the seed, and not on the number of threads") {
  const Sampling peak(peak_claim("1 - 4e-6"));
  const auto outcome = [&](std::uint64_t seed, unsigned threads) {
    Workers workers(threads);
    const SearchResult found = search(peak.sampler, {seed}, workers);
    const Refutation shrunk = shrink_counterexample(peak.sampler, found.failure.value(), {seed}, workers);
    std::string text = std::to_string(found.candidates);
    for (const Instance& instance :
         {found.failure->instance(), shrunk.simplest.instance, shrunk.worst.instance})
      text += "; " + parameter_text(peak.problem.claim(), instance);
    return text;
  };
  CHECK(outcome(1, 1) == outcome(1, 4));
  CHECK(outcome(1, 1) != outcome(2, 1));
}

}  // namespace ratecheck
