#pragma once

#include "eval/provenance.hpp"
#include "eval/stopping.hpp"
#include "function/objective.hpp"
#include "function/ramp_lanes.hpp"

namespace ratecheck {

// What one trial gives to a program. Points are relative to the model's origin.
template <class T>
struct Inputs {
  std::size_t dimension = 0;
  Model<T> model;  // without an f for a claim that has no function
  std::vector<T> start;
  std::vector<std::vector<T>> points;
  std::vector<T> parameters;  // by definition
  std::vector<std::vector<T>> supplied{};
  std::vector<std::vector<std::vector<T>>> choices{};  // see Instance
};

// |x_0 - x*|, and f(x_0) - f* (with h, if there is one).
template <class T>
T initial_distance(const Inputs<T>& inputs);
template <class T>
T initial_gap(const Inputs<T>& inputs);

// The two sides of a check. Each pointer has one value for each lane.
template <class T>
struct Sides {
  const Check& check;
  const T* smaller;
  const T* larger;
  const T* assumed;  // null for no condition
  const T* inside;   // whether they rest on calls in the Lipschitz ball only; null for no condition
  Rest rest;         // of the first lane
  std::optional<Provenance> provenance;  // if that is being tracked

  // Whether one of the sides or conditions satisfies the predicate.
  template <class Predicate>
  bool any(const Predicate& predicate) const {
    return std::ranges::any_of(std::array{smaller, larger, assumed, inside},
                               [&](const T* x) { return x != nullptr && predicate(*x); });
  }
  bool are_finite() const {
    return !any([](const T& x) { return !is_finite(x); });
  }

  // Whether the claim speaks of these sides.
  Truth applies(std::size_t lane = 0) const {
    const auto holds = [&](const T* condition) {
      return condition == nullptr ? Truth::kTrue : truth_of(condition[lane]);
    };
    return both(holds(assumed), holds(inside));
  }
};

template <class T>
class Observer {
 public:
  virtual ~Observer() = default;
  // Returns whether the run should go on.
  virtual bool compare(const Sides<T>& sides) = 0;
  // Called only with one lane.
  virtual void iterate(long /*index*/, In<T> /*point*/) {}
};

// The search runs this many candidates through each instruction, which the compiler turns into vector code.
// It keeps to baseline instructions: exceptions cannot pass through an AVX2 clone by GCC 12's target_clones.
constexpr std::size_t kLanes = 8;

// Runs a program at the thread's precision. Defined for double (with 1 or kLanes lanes), Ball and Real.
template <class T, std::size_t Lanes = 1>
class Machine {
 public:
  Machine(const Program& program, std::size_t dimension, bool track_provenance = false);

  void run(const std::array<const Inputs<T>*, Lanes>& inputs, Observer<T>& observer);

 private:
  T* number(std::int32_t slot) { return &numbers_[static_cast<std::size_t>(slot) * Lanes]; }
  T* vector(std::int32_t slot) { return &vectors_[static_cast<std::size_t>(slot) * n_ * Lanes]; }
  // One lane of a vector register as a plain array, and the way back.
  In<T> read(std::int32_t slot, std::size_t lane, std::size_t scratch = 0);
  template <class Fill>
  void write(std::int32_t slot, std::size_t lane, const Fill& fill);

  void load_prelude();

  bool in_all_lanes(const Instruction& instruction);
  void by_lane(const Instruction& instruction);
  void call_by_lane(const Instruction& instruction, OfRun<T>* of_run);
  bool finish_iterate(const Instruction& instruction);
  bool check(const Instruction& instruction, Observer<T>& observer);
  void track(const Instruction& instruction, bool presumed);
  bool execute(std::span<const Instruction> instructions, Observer<T>& observer);

  const Program& program_;
  std::size_t n_;
  std::array<const Inputs<T>*, Lanes> inputs_{};
  std::vector<T> numbers_;
  std::vector<T> vectors_;  // coordinate i of lane l is at i * Lanes + l
  std::array<std::vector<T>, 3> scratch_;
  StopRule<T> stop_rule_;
  RampLanes<Lanes> ramps_;
  bool has_ramps_ = false;

  std::optional<ProvenanceTracker> tracker_;
};

}  // namespace ratecheck
