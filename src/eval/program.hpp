#pragma once

#include <mutex>

#include "unroll/unroll.hpp"

namespace ratecheck {

// A node with registers in place of node numbers.
struct Instruction : Node {
  std::int32_t result = 0;
  bool gives_vector = false;
  std::array<bool, std::tuple_size_v<Arguments>> takes_vector{};
};

// An unrolled claim, ready to run.
struct Program : UnrolledClaim {
  Program(const Claim& claim, const std::vector<Rational>& structure);

  bool checks_in_order = true;  // of k
  bool divides_by_run = false;  // a divisor depends on the iterates, as in CG
  bool adapts = false;          // so does the length of a step, or which step is taken

  // The nodes that are the same in every trial (such as Nesterov's t_k) fill the first number registers once.
  std::vector<Instruction> prelude;
  std::vector<Instruction> body;
  std::size_t number_registers = 0;
  std::size_t vector_registers = 0;

  // The prelude's results for each precision, shared by all trials and threads.
  template <class T>
  using Preludes = std::map<long, std::vector<T>>;
  mutable std::tuple<Preludes<double>, Preludes<Ball>, Preludes<Real>> preludes;
  mutable std::mutex preludes_mutex;
};

// Throws InputError if the sums alone are past what can be unrolled.
void refuse_long_sums(const Claim& claim, const std::vector<Rational>& structure);

// For a function that is Lipschitz on a ball only: gives each check the condition that its sides rest on no
// call of the oracle outside that ball.
void guard_against_leaving_ball(Graph& graph);

// Gives a value to an iterate whose rule has a line search along a direction of zero.
void stay_along_zero_directions(Graph& graph);

}  // namespace ratecheck
