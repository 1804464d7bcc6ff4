#include "data/user_function.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "claim/parser.hpp"
#include "function/shapes/logistic.hpp"
#include "numerics/decimals.hpp"

namespace ratecheck {
namespace {

// Fewer digits than are certified, so that a saved case does not hang on the certificate's last ones.
constexpr int kConstantDigits = 9;
constexpr std::size_t kWorkOfAllTrials = 80000;

double outward(const Rational& value, Rounding side) {
  const double near = std::min(to_double(value), std::numeric_limits<double>::max());
  const bool inside = side == Rounding::kDown ? Rational(near) > value : Rational(near) < value;
  return inside ? std::nextafter(near, side == Rounding::kDown ? -HUGE_VAL : HUGE_VAL) : near;
}

}  // namespace

void check_dimension(std::size_t dimension, const std::string& file) {
  if (dimension < 1 || dimension > static_cast<std::size_t>(kMaxShapeDimension)) {
    throw InputError({file, 0, 0, ""}, fmt::format("n = {}, but claims are checked for n from 1 to {}",
                                                   dimension, kMaxShapeDimension));
  }
}

UserFunction user_function(const std::string& file, const ShapeForStart& shape_for, const Spectrum& curvature,
                           Starts starts, std::size_t work) {
  constexpr std::size_t kFewTrials = 10;  // fewer may well miss the steepest direction
  starts.has_few_trials = kWorkOfAllTrials / work < kFewTrials;
  const std::shared_ptr<const Shape> shape = shape_for({});
  const auto make = [shape, shape_for, starts = std::move(starts)]<class S>(
                        Genes& genes, Request<S>& request) -> ShapeFrom<S> {
    std::vector<S> preimage = starts.draw(genes, request);
    if constexpr (kRigorous<S>) {
      return shape_for(std::move(preimage));
    } else {
      return shape->oracle(Of<double>());
    }
  };
  const unsigned traits =
      Family::kConvex | Family::kAsGiven | (shape->is_centred() ? 0U : Family::kUncentred);
  const auto ends = [](const EigenvalueBounds& bounds) {
    return std::array{outward(bounds.lower, Rounding::kDown), outward(bounds.upper, Rounding::kUp)};
  };
  // A constant that is known exactly stays as it is.
  const auto outer = [](const EigenvalueBounds& bounds, Rounding side) {
    if (bounds.lower == bounds.upper) return bounds.lower;
    return round_to_digits(side == Rounding::kDown ? bounds.lower : bounds.upper, kConstantDigits, side);
  };
  return {file,
          shape,
          std::make_shared<const Family>(std::filesystem::path(file).filename().string(), traits, make),
          {shape->dimension(), ends(curvature.smallest), ends(curvature.largest)},
          outer(curvature.smallest, Rounding::kDown),
          outer(curvature.largest, Rounding::kUp),
          work};
}

std::size_t UserFunction::affordable_trials(std::size_t usual) const {
  return std::clamp<std::size_t>(kWorkOfAllTrials / work, std::min<std::size_t>(usual, 2), usual);
}

std::size_t UserFunction::affordable_restarts(std::size_t usual) const {
  constexpr std::size_t kMostSearchedWork = 3000;
  return work <= kMostSearchedWork ? usual : 0;
}

// A step costs more the longer the run, since each one loses digits. The exponent is measured: it keeps the
// core theorems on 50,000 examples to some twenty seconds.
long UserFunction::affordable_steps() const {
  constexpr double kMostWorkOfWholeRuns = 110000, kExponent = 0.81;
  constexpr long kLeastSteps = 5;
  const double share = std::pow(kMostWorkOfWholeRuns / static_cast<double>(work), kExponent);
  return std::clamp(std::lround(kTrialSteps * share), kLeastSteps, kTrialSteps);
}

UserFunction logistic_function(LabelledData data, const Rational& mu, const std::string& file) {
  check_dimension(data.features.columns, file);
  if (mu < 0) throw InputError(fmt::format("mu = {}, but it cannot be negative", to_string(mu)));
  if (data.features.entries.empty()) throw InputError({file, 0, 0, ""}, "every feature is zero");
  for (MatrixEntry& entry : data.features.entries) {
    if (data.labels[entry.row] < 0) entry.value.backend().negate();
  }
  DigitMatrix examples(std::exchange(data.features, {}));
  const auto loss = std::make_shared<const LogisticLoss>(LogisticData{std::move(examples), mu}, file);
  const EigenvalueBounds& greatest = loss->curvature().greatest;
  const Precision precision(kAdmissionBits);
  Starts starts{loss->extreme_directions(), {}};
  for (const Ball& x : loss->optimum().point)
    starts.minimiser.push_back(round_to_digits(to_rational(x, Rounding::kNearest).value_or(0), 80));
  if (inner(starts.minimiser, starts.minimiser) != 0) starts.zero.resize(loss->dimension());
  const auto same_shape = [shape = logistic_regression(loss)](const std::vector<Rational>&) { return shape; };
  return user_function(file, same_shape, {{mu, mu}, {mu + greatest.lower, mu + greatest.upper}},
                       std::move(starts), loss->work());
}

}  // namespace ratecheck
