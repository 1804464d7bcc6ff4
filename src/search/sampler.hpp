#pragma once

#include "eval/instance.hpp"
#include "eval/problem.hpp"
#include "function/generate.hpp"
#include "search/ranges.hpp"

namespace ratecheck {

// The families that suit the claim's class and the operations that it uses.
Population population_for(const Claim& claim);

// Where a number of steps follows a real parameter, many candidates need a program of their own.
bool has_many_programs(const Claim& claim);
// Whether the family has the operations that the claim uses.
bool suits(const Family& family, const Claim& claim, bool has_penalty);

// A case in double, for the search.
struct Candidate {
  Inputs<double> inputs;
  std::shared_ptr<const Program> program;
};

// Decodes genes into cases of one claim. The same genes give the same case exactly and in double.
class Sampler {
 public:
  // Throws InputError if the claim has no case at all (mu > L, an empty range, a named function outside
  // the class), or cannot be unrolled.
  Sampler(const Problem& problem, Population population);
  explicit Sampler(const Problem& problem) : Sampler(problem, population_for(problem.claim())) {}

  // The same claim's cases from further out, or from other functions. The same genes then mean other cases.
  Sampler with(const Reach& reach, Population population) const;
  Sampler with(const Reach& reach) const { return with(reach, population_); }

  const Reach& reach() const { return reach_; }
  const Problem& problem() const { return problem_; }
  const Population& population() const { return population_; }

  std::variant<Instance, Rejection> instance(Genes& genes) const;
  // Leaves x* and f* at zero, where double is most accurate.
  std::optional<Candidate> candidate(Genes& genes) const;

  // The gene that sets the dimension, if the claim leaves that open.
  std::optional<GeneAddress> dimension_gene() const;

 private:
  void probe() const;

  const Problem& problem_;
  Population population_;
  Population unmoved_;
  Reach reach_;
};

}  // namespace ratecheck
