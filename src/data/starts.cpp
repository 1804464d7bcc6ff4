#include "data/starts.hpp"

#include "search/cases.hpp"
#include "spectrum/iterations.hpp"

namespace ratecheck {
namespace {

constexpr std::size_t kRandomDirections = 4096;
constexpr int kStartDigits = 9;
// The matrix magnifies a preimage's rounding by up to its condition number.
constexpr int kPreimageDigits = 15;
// Admission takes a start that is this near the distance R for one at exactly that distance.
constexpr int kPinnedRadiusDigits = 60;

std::vector<double> normalised(std::vector<double> v) {
  const double length = norm<double>(v);
  for (double& x : v) x = length > 0 ? x / length : 1 / std::sqrt(static_cast<double>(v.size()));
  return v;
}

std::vector<double> random_direction(std::size_t dimension, std::size_t number) {
  std::vector<double> direction(dimension);
  for (std::size_t i = 0; i < dimension; ++i)
    direction[i] = std::ldexp(static_cast<double>(child_seed(number, i)), -63) - 1;
  return direction;
}

// An exactly unit vector near this one: inverse stereographic projection keeps points rational.
template <class S>
std::vector<S> on_sphere(const std::vector<double>& unit) {
  std::vector<S> point(unit.size(), S(0));
  for (std::size_t i = 1; i < unit.size(); ++i)
    point[i] = S(std::lround(1e12 * unit[i] / (1 + std::abs(unit[0])))) / 1000000000000;
  const S stretch = 2 / (1 + inner(point, point));
  for (S& x : point) x *= stretch;
  point[0] = unit[0] < 0 ? S(1 - stretch) : S(stretch - 1);
  return point;
}

}  // namespace

std::vector<double> Starts::direction(GeneCursor& cursor, std::size_t dimension) const {
  enum Style : std::size_t { kRandom, kFlattest, kSteepest, kBetween, kStyles };
  const std::size_t style = cursor.choice(kStyles + 1) % kStyles;
  if (style == kRandom) return random_direction(dimension, cursor.choice(kRandomDirections));
  if (style == kBetween) return plus_multiple(extremes[0], cursor.odds<double>(), extremes[1]);
  return extremes[style == kSteepest ? 1 : 0];
}

std::vector<double> Starts::blend(GeneCursor& cursor, std::size_t dimension) const {
  constexpr double kRandomShare = 0.25;  // small, so that it does not mask what happens at the extremes
  const double side = dot(extremes[0], extremes[1]) < 0 ? -1 : 1;  // they may be parallel
  return plus_multiple(plus_multiple(extremes[0], side, extremes[1]),
                       kRandomShare * norm<double>(extremes[1]),
                       normalised(random_direction(dimension, cursor.choice(kRandomDirections))));
}

template <class S>
std::vector<S> Starts::start_along(const std::vector<double>& unit, const Request<S>& request) const {
  const std::size_t n = unit.size();
  // A claim that fixes R gets it exactly; otherwise short decimals will do.
  std::vector<S> start = request.radius_is_pinned ? on_sphere<S>(unit) : std::vector<S>(n);
  for (std::size_t i = 0; i < n; ++i) {
    if (!request.radius_is_pinned) start[i] = decimal<S>(unit[i], kStartDigits);
    start[i] *= request.radius;
    if (minimiser.empty()) continue;
    start[i] += request.radius_is_pinned ? convert<S>(minimiser[i])
                                         : decimal<S>(to_double(minimiser[i]), kStartDigits);
  }
  return start;
}

template <class S>
std::vector<S> Starts::preimage_along(const std::vector<double>& unit, const Request<S>& request) const {
  std::vector<S> preimage(unit.size());
  std::ranges::transform(unit, preimage.begin(), [](double x) { return decimal<S>(x, kPreimageDigits); });
  const std::vector<S> image = range_of->times(preimage);
  const S square = inner(image, image);
  if (square == 0) return preimage;
  S stretch;
  if constexpr (kRigorous<S>) {
    const Precision precision(kAdmissionBits);
    stretch = round_to_digits(
        to_rational(Real(request.radius) / sqrt(Real(square)), Rounding::kNearest).value_or(1),
        request.radius_is_pinned ? kPinnedRadiusDigits : kStartDigits);
  } else {
    stretch = request.radius / std::sqrt(square);
  }
  for (S& x : preimage) x *= stretch;
  return preimage;
}

template <class S>
std::vector<S> Starts::draw(Genes& genes, Request<S>& request) const {
  GeneCursor cursor = genes.whole(whole_slot::kShape);
  std::vector<S> drawn;
  const bool is_blend = has_few_trials && !cursor.one_in(4);
  if (!is_blend && !request.radius_is_pinned && !zero.empty() && cursor.choice(4) == 0) {
    drawn = convert_all<S>(zero);
  } else {
    const std::vector<double> unit =
        normalised(is_blend ? blend(cursor, request.dimension) : direction(cursor, request.dimension));
    drawn = range_of ? preimage_along(unit, request) : start_along(unit, request);
  }
  request.start = range_of ? range_of->times(drawn) : std::exchange(drawn, {});
  return drawn;
}

template std::vector<double> Starts::draw(Genes&, Request<double>&) const;
template std::vector<Rational> Starts::draw(Genes&, Request<Rational>&) const;

}  // namespace ratecheck
