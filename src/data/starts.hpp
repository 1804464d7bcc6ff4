#pragma once

#include "function/family.hpp"
#include "function/shapes/quadratic_form.hpp"

namespace ratecheck {

// Where the trials on one given function start. A start takes a few genes whatever the dimension.
struct Starts {
  // Vectors along which the function is flattest and steepest.
  std::array<std::vector<double>, 2> extremes;
  // To 60 digits and more. Empty for a centred function.
  std::vector<Rational> minimiser{};
  // The start that stands for the point 0. Empty if that is x*, or no point is special.
  std::vector<Rational> zero{};
  // If set, every start is this matrix times a preimage, and `extremes` and `zero` are preimages too.
  std::shared_ptr<const QuadraticForm> range_of{};
  // With so few trials, most starts have a share of every kind of direction, so that none is left to luck.
  bool has_few_trials = false;

  // Sets request.start: along an extreme direction, between the two, in a random one, or at 0. Returns its
  // preimage, if it has one.
  template <class S>
  std::vector<S> draw(Genes& genes, Request<S>& request) const;

 private:
  std::vector<double> direction(GeneCursor& cursor, std::size_t dimension) const;
  std::vector<double> blend(GeneCursor& cursor, std::size_t dimension) const;
  template <class S>
  std::vector<S> start_along(const std::vector<double>& unit, const Request<S>& request) const;
  template <class S>
  std::vector<S> preimage_along(const std::vector<double>& unit, const Request<S>& request) const;
};

}  // namespace ratecheck
