#pragma once

#include <exception>

namespace ratecheck::induction {

class OutOfEffort : public std::exception {
 public:
  const char* what() const noexcept override { return "the search for a proof reached its limit"; }
};

// A limit on a search, counted and not timed, so that it finds the same on every machine. A unit is about a
// millisecond.
class Effort {
 public:
  explicit Effort(long units) : left_(units) {}

  void spend(long units) {
    if ((left_ -= units) < 0) throw OutOfEffort();
  }
  long left() const { return left_; }

 private:
  long left_;
};

}  // namespace ratecheck::induction
