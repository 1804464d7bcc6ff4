#pragma once

#include <deque>
#include <mutex>

#include "function/oracle.hpp"
#include "spectrum/spectrum.hpp"

namespace ratecheck {

// F(w) = weight * mean of log(1 + exp(-<b_j, w>)) + mu |w|^2 / 2, where b_j is an example times its label.
struct LogisticData {
  DigitMatrix examples;
  Rational mu;
  Rational weight = 1;
  // A few examples that add up to zero. Then 0 is a minimiser, and nothing has to be solved for.
  bool balanced = false;
};

// The minimiser, and what the loss looks like from there.
template <class T>
struct LogisticOptimum {
  std::vector<T> point;
  std::vector<T> wrong;  // for each example, the probability that the model gives to the other label
  std::vector<T> right;  // 1 - wrong
  T value{0};
};

// A logistic loss, with what is worked out once for all its trials and threads.
class LogisticLoss {
 public:
  // Bounds on how fast the loss without its mu term can change.
  struct Curvature {
    EigenvalueBounds greatest;
    std::vector<Ball> by_coordinate;  // Lipschitz constants of the gradient's coordinates
    Ball longest_example;
  };

  // Errors name `file`.
  LogisticLoss(LogisticData data, std::string file);

  const LogisticData& data() const { return data_; }
  const std::string& file() const { return file_; }
  std::size_t dimension() const { return data_.examples.columns(); }
  std::size_t count() const { return data_.examples.rows(); }
  const DigitMatrix& rows() const { return data_.examples; }
  const DigitMatrix& columns() const { return columns_; }
  // Of one gradient, in Arb's multiplications. A digit's two products count a quarter, and an exponential 60.
  std::size_t work() const { return rows().size() / 4 + 60 * count() + 6 * dimension(); }
  // The factor of each example's term: weight / count.
  const Rational& share() const { return share_; }

  const Curvature& curvature() const;
  // Enclosed at the thread's precision. Throws InputError if there is no minimiser, or none is found.
  const LogisticOptimum<Ball>& optimum() const;
  LogisticOptimum<double> approximate_optimum() const;

  // Near eigenvectors of the Hessian at the minimiser, flattest first. They only steer.
  std::array<std::vector<double>, 2> extreme_directions() const;

 private:
  LogisticData data_;
  std::string file_;
  Rational share_;
  DigitMatrix columns_;

  class Newton;
  mutable std::recursive_mutex mutex_;
  mutable std::optional<Curvature> curvature_;
  mutable std::shared_ptr<Newton> newton_;
  mutable std::deque<LogisticOptimum<Ball>> optima_;  // each is refined from the one before
};

}  // namespace ratecheck
