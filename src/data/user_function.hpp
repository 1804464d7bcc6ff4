#pragma once

#include "check/result.hpp"
#include "data/starts.hpp"

namespace ratecheck {

// A user's own matrix or data set, as the one function that all trials run on.
struct UserFunction {
  std::string file;
  std::shared_ptr<const Shape> shape;
  // Makes that function again and again, with different starts.
  std::shared_ptr<const Family> family;
  ProblemFacts facts;
  // The certified outer bounds, which stand for mu and L in a claim.
  Rational strong_convexity;
  Rational smoothness;
  // Roughly the multiplications in one step of a method.
  std::size_t work = 0;
  // What a user should know of how the file was read.
  std::vector<std::string> notes{};

  // Defaults that keep a claim to seconds on a large function. They depend on its size alone.
  std::size_t affordable_trials(std::size_t usual) const;
  std::size_t affordable_restarts(std::size_t usual) const;
  long affordable_steps() const;
};

// Throws InputError if claims are not checked in so many variables.
void check_dimension(std::size_t dimension, const std::string& file);

// The function's shape in a trial whose start has this preimage; see Starts.
using ShapeForStart = std::function<std::shared_ptr<const Shape>(std::vector<Rational> preimage)>;
UserFunction user_function(const std::string& file, const ShapeForStart& shape_for, const Spectrum& curvature,
                           Starts starts, std::size_t work);

// The mean logistic loss plus mu |x|^2 / 2. Throws InputError if no minimiser can be enclosed.
UserFunction logistic_function(LabelledData data, const Rational& mu, const std::string& file);

}  // namespace ratecheck
