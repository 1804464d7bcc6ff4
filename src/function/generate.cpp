#include "function/generate.hpp"

#include "function/penalties/ball.hpp"
#include "numerics/decimals.hpp"

namespace ratecheck {
namespace {

template <class S>
class FunctionGenerator {
 public:
  FunctionGenerator(Genes& genes, const Population& population, Request<S> request)
      : genes_(genes), population_(population), request_(std::move(request)), n_(request_.dimension) {}

  std::optional<Generated<S>> run() {
    const Family& family =
        *population_.families[genes_.whole(whole_slot::kFamily).choice(population_.families.size())];
    result_.family = &family;
    placement().centre.assign(n_, S(0));
    request_.rank = n_;
    if (family.has(Family::kUncentred)) return hard_function();

    if (!population_.penalties.empty()) add_penalty();
    if (population_.on_ball && !add_ball()) return std::nullopt;
    // With no limit above, any convex shape plus mu |u|^2 / 2 is a member.
    if (!request_.upper_curvature && !request_.lipschitz && request_.convex_floor() > 0) {
      placement().added_curvature = request_.convex_floor();
      request_.lower_curvature = S(0);
    }
    if (request_.lipschitz)
      *request_.lipschitz -= sqrt_above(inner(placement().penalty_slope, placement().penalty_slope));
    result_.objective.shape = family.make(genes_, request_);
    placement().added_curvature += request_.added_curvature;
    if (result_.start.empty()) result_.start = std::move(request_.start);
    if (result_.start.empty()) draw_start();
    GeneCursor cursor = genes_.whole(whole_slot::kPlacement);
    const bool may_turn = population_.may_move || population_.is_part || !population_.penalties.empty();
    if (n_ > 1 && !family.has(Family::kAsGiven) &&
        (family.has(Family::kRotated) || (may_turn && cursor.one_in(population_.is_part ? 2 : 8))))
      rotate(!result_.objective.penalty);
    if (population_.may_move && !move_to_given_optimum()) move_away_from_zero();
    return std::move(result_);
  }

 private:
  Placement<S>& placement() { return result_.objective.placement; }

  Generated<S> hard_function() {
    // Among random functions, R is whatever the trial drew.
    const bool is_random = !population_.is_named && !result_.family->has(Family::kAsGiven);
    request_.radius_is_pinned = request_.radius_is_pinned || is_random;
    result_.objective.shape = result_.family->make(genes_, request_);
    result_.start = std::move(request_.start);
    result_.start.resize(n_, S(0));
    if constexpr (kRigorous<S>) placement().reach = result_.objective.shape->regularity().reach;
    return std::move(result_);
  }

  void draw_start() {
    result_.start = unit_vector<S>(genes_, row_slot::kStart, n_, request_.rank);
    for (S& x : result_.start) x *= request_.radius;
  }

  void add_penalty() {
    draw_start();
    GeneCursor cursor = genes_.whole(whole_slot::kPenalty);
    const PenaltyFamily& family = *population_.penalties[cursor.choice(population_.penalties.size())];
    PenaltyRequest<S> wanted{result_.start, request_.radius, S(0), std::vector<S>(n_, S(0)), std::nullopt};
    if (request_.lipschitz) {
      const S spare = *request_.lipschitz - request_.convex_floor() * request_.radius;
      wanted.slope = std::max(S(0), spare) * cursor.fraction<S>(1) / 2;
    } else {
      wanted.slope = request_.upper_curvature.value_or(S(1)) * request_.radius * cursor.spread<S>(-3.5, 1);
    }
    result_.objective.penalty = family.make(genes_, wanted);
    result_.penalty_family = &family;
    placement().penalty_slope = std::move(wanted.subgradient);
    extent_ = wanted.extent;
    request_.may_be_flat = true;
  }

  // mu |u|^2 / 2 takes mu * reach of the Lipschitz constant, and the shape gets the rest.
  bool add_ball() {
    const S mu = request_.convex_floor();
    const S lipschitz = *request_.lipschitz;
    if (mu * request_.radius > lipschitz) return false;
    const S slope_norm = sqrt_above(inner(placement().penalty_slope, placement().penalty_slope));
    S reach = extent_.value_or(S(0));
    if (!extent_ || mu * reach + slope_norm > lipschitz) {
      const S widest = mu == 0 ? S(10 * request_.radius) : S(lipschitz / mu);
      reach = request_.radius +
              (widest - request_.radius) * genes_.whole(whole_slot::kPlacement + 1).fraction<S>(0);
      placement().penalty_slope.clear();
      if (result_.objective.penalty) {
        result_.objective.penalty = ball_constraint<S>(std::vector<S>(n_, S(0)), reach);
        result_.penalty_family = nullptr;
      }
    }
    placement().reach = reach;
    placement().added_curvature = mu;
    request_.lipschitz = lipschitz - mu * reach;
    request_.lower_curvature = S(0);
    return true;
  }

  void rotate(bool turn_start) {
    for (std::size_t which = 0; which < 2; ++which) {
      std::vector<S> normal(n_);
      for (std::size_t i = 0; i < n_; ++i) {
        normal[i] =
            S(std::lround(3 * genes_.coordinate(i, row_slot::kRotation + which).signed_unit<double>()));
      }
      if (inner(normal, normal) != 0) placement().reflections.push_back(std::move(normal));
    }
    // The start was drawn in the shape's own coordinates.
    for (auto normal = placement().reflections.rbegin();
         turn_start && normal != placement().reflections.rend(); ++normal) {
      const S along = 2 * inner(*normal, result_.start) / inner(*normal, *normal);
      for (std::size_t i = 0; i < n_; ++i) result_.start[i] -= along * (*normal)[i];
    }
  }

  // False if there is none. The search, in double, moves no function.
  bool move_to_given_optimum() {
    if constexpr (kRigorous<S>) {
      if (const GivenOptimum* given = result_.objective.shape->given_optimum()) {
        placement().centre = given->point;
        placement().minimum = given->value;
        return true;
      }
    }
    return false;
  }

  // A formula that forgets x* or f* is right only where they are zero. A quarter of the trials keep them
  // there, which spares precision where a method's weights do not visibly add up to 1.
  void move_away_from_zero() {
    GeneCursor cursor = genes_.whole(whole_slot::kPlacement + 2);
    if (cursor.choice(4) == 0) return;
    const S distance = request_.radius * cursor.spread<S>(-1, 2);
    for (std::size_t i = 0; i < n_; ++i) {
      placement().centre[i] = distance * genes_.coordinate(i, row_slot::kCentre).signed_unit<S>();
    }
    const S slope = request_.upper_curvature ? S(*request_.upper_curvature * request_.radius)
                                             : request_.lipschitz.value_or(S(1));
    const S height = decimal<S>(to_double(S(slope * request_.radius)) * cursor.spread<double>(-2, 2), 1);
    placement().minimum = height * cursor.signed_unit<S>();
    if (result_.penalty_family != nullptr && !result_.penalty_family->is_constraint) {
      placement().penalty_minimum = height * cursor.signed_unit<S>();
    }
  }

  Genes& genes_;
  const Population& population_;
  Request<S> request_;
  std::size_t n_;
  std::optional<S> extent_;
  Generated<S> result_;
};

}  // namespace

template <class S>
std::optional<Generated<S>> generate_function(Genes& genes, const Population& population,
                                              Request<S> request) {
  return FunctionGenerator<S>(genes, population, std::move(request)).run();
}

template std::optional<Generated<double>> generate_function(Genes&, const Population&, Request<double>);
template std::optional<Generated<Rational>> generate_function(Genes&, const Population&, Request<Rational>);

}  // namespace ratecheck
