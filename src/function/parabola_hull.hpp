#pragma once

#include "function/shape.hpp"

namespace ratecheck {

// height + c |z - centre|^2 / 2, for a curvature c that is given apart.
struct Parabola {
  std::vector<Rational> centre;
  Rational height;
};

std::vector<Record> parabola_records(const std::vector<Parabola>& parabolas);
// At least one, and all of one dimension.
std::vector<Parabola> read_parabolas(const Record& record);
// Lines that define the function `name` as the hull with this curvature.
std::vector<std::string> hull_formula(const std::string& name, const Rational& curvature,
                                      const std::vector<Parabola>& parabolas);

// The greatest convex function below some parabolas of curvature c and below c |z|^2 / 2. It has curvature
// between 0 and c whatever the parabolas are, and any such function's samples can be matched by one.
class ParabolaHull {
 public:
  explicit ParabolaHull(const std::vector<Parabola>& parabolas);

  // The hull at u is c * value, and its gradient is c * offset.
  struct Foot {
    std::vector<Ball> nearest;  // the mean of the centres that attains the value
    std::vector<Ball> offset;   // u less that
    Ball value;
  };
  // Minimises |u - sum a_i centre_i|^2 / 2 + sum a_i height_i / c over weights a that add up to 1.
  Foot foot(In<Ball> u, const Ball& inverse_curvature) const;
  std::vector<Ball> prox(In<Ball> u, const Ball& t, const Ball& curvature) const;

 private:
  long bits_;
  std::vector<std::vector<Ball>> centres_;
  std::vector<Ball> heights_;
};

// For the search.
std::vector<double> nearest_in_hull(const std::vector<std::vector<double>>& points, In<double> u);

// For oracles that work in enclosures whatever their arithmetic.
template <class T>
std::vector<Ball> enclose_all(In<T> u) {
  return convert_all<Ball>(std::vector<T>(u.begin(), u.end()));
}

}  // namespace ratecheck
