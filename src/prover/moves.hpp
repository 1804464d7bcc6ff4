#pragma once

#include "model/formula_run.hpp"

namespace ratecheck::induction {

// The step t of a line search along d mostly occurs in its move t d alone. With a new vector for each move,
// no weight has to follow t, and the one value of t at which a bound is tight does not have to be guessed.
class Moves {
 public:
  Moves() = default;
  explicit Moves(FormulaRun& run, const std::vector<Hypothesis>& hypotheses);

  bool empty() const { return moves_.empty(); }
  // Empty if x has a step outside its move.
  std::optional<Formula> with_moves(Formula x) const;
  Formula with_steps(Formula x) const;

  // A hypothesis times a factor, written with moves.
  struct Multiple {
    Hypothesis hypothesis;
    Formula factor;
  };
  // Those that can be written so. A gradient that is orthogonal to a direction is so to the move as well.
  std::vector<Multiple> multiples(const std::vector<Hypothesis>& hypotheses) const;

 private:
  struct Move {
    std::string name;  // of the step, and of the hypothesis that comes with it
    std::size_t step, vector;
    Formula direction;  // written with the moves before it
  };

  const Domain* domain_ = nullptr;
  std::vector<Move> moves_;
};

}  // namespace ratecheck::induction
