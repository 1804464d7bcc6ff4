// A random case of a claim with `given`: the start, then the sets, the slopes at x*, and last the other
// parts.

#include "function/parts/system.hpp"
#include "function/penalties/geometry.hpp"

namespace ratecheck {
namespace {

// A slope is rounded down to this many digits of the greatest that its class allows.
constexpr int kSlopeDigits = 7;
// Of what the classes allow, so that both bodies keep some room.
constexpr int kMostBendPercent = 95;

template <class S>
class SystemGenerator {
 public:
  SystemGenerator(Genes& genes, const Population& population, std::vector<PartRequest<S>> requests,
                  std::size_t choices)
      : genes_(genes),
        population_(population),
        requests_(std::move(requests)),
        places_(requests_.size() + choices),
        n_(requests_[0].limits.dimension),
        radius_(requests_[0].limits.radius) {}

  std::optional<Generated<S>> run() {
    for (PartRequest<S>& request : requests_) {
      translate(request.limits);
      const Request<S>& limits = request.limits;
      if (limits.convex_floor() > limits.upper_curvature.value_or(limits.convex_floor()) ||
          radius_ > limits.limit(kDiameter).value_or(radius_))
        return std::nullopt;
      request.part.members.assign(request.count, {{}, std::vector<S>(n_, S(0))});
    }
    result_.start = scaled(unit_vector<S>(genes_, row_slot::kStart, n_, n_), radius_);
    GeneCursor cursor = genes_.whole(whole_slot::kPenalty);
    const bool has_slopes = cursor.choice(4) > 0 && terms(~Component::kSet & Component::kTerms, true) > 0 &&
                            terms(Component::kTerms, false) > 1;
    slope_size_ = has_slopes ? S(usual_slope() * cursor.spread<S>(-3, 2)) : S(0);
    for_each(Component::kSet, [&](std::size_t place, MemberFrom<S>& member) { make_set(place, member); });
    for_each(Component::kLinear, [&](std::size_t place, MemberFrom<S>& member) { make_body(place, member); });
    if (has_slopes) draw_slopes(cursor.fraction<S>(1));
    draw_bends(cursor);
    for_each(~(Component::kSet | Component::kLinear),
             [&](std::size_t place, MemberFrom<S>& member) { make_body(place, member); });
    result_.objective.placement.centre.assign(n_, S(0));
    if (population_.may_move) move_away_from_zero();
    SystemFrom<S> system;
    for (PartRequest<S>& request : requests_) system.parts.push_back(std::move(request.part));
    result_.objective.shape = system_shape(std::move(system));
    return std::move(result_);
  }

 private:
  // The gradient of a convex function within these curvatures is in the class.
  static void translate(Request<S>& limits) {
    for (const auto& [condition, limit] : limits.limits) {
      if (condition == &kMonotone || condition == &kRestrictedSecant) limits.lower_curvature = limit;
      if (condition == &kLipschitzOperator || condition == &kErrorBound || condition == &kQuadraticGrowth)
        limits.upper_curvature = limit;
      if (condition == &kCocoercive) limits.lower_curvature = S(0), limits.upper_curvature = 1 / limit;
    }
  }

  template <class Visit>
  void for_each(unsigned kinds, const Visit& visit) {
    for (std::size_t place = 0; place < requests_.size(); ++place) {
      PartFrom<S>& part = requests_[place].part;
      for (std::size_t i = 0; i < part.members.size() && (part.kind & kinds) != 0; ++i) {
        genes_.use_bank(bank_of(place, places_, i));
        visit(place, part.members[i]);
      }
    }
    genes_.use_bank(0);
  }

  std::size_t terms(unsigned kinds, bool only_of_x) const {
    std::size_t count = 0;
    for (const PartRequest<S>& request : requests_)
      count += (request.part.kind & kinds) != 0 && !(only_of_x && request.part.inner) ? request.count : 0;
    return count;
  }

  S usual_slope() const {
    for (const PartRequest<S>& request : requests_) {
      if (request.limits.upper_curvature) return *request.limits.upper_curvature * radius_;
    }
    return radius_;
  }

  void note_family(const std::string& name, std::size_t place, const MemberFrom<S>& member) {
    if (&member == requests_[place].part.members.data())
      result_.families += (result_.families.empty() ? "" : " + ") + name;
  }

  // A set that need not hold the start is drawn about some other point.
  void make_set(std::size_t place, MemberFrom<S>& member) {
    GeneCursor cursor = genes_.whole(whole_slot::kPenalty);
    const std::vector<const PenaltyFamily*>& families = population_.parts[place].sets;
    const PenaltyFamily& family = *families[cursor.choice(families.size())];
    PenaltyRequest<S> wanted{result_.start, radius_,      slope_size_,
                             member.slope,  std::nullopt, requests_[place].limits.limit(kDiameter)};
    if (!requests_[place].component->holds_start)
      wanted.start = scaled(unit_vector<S>(genes_, row_slot::kStart, n_, n_), radius_);
    member.body.penalty = family.make(genes_, wanted);
    member.slope = std::move(wanted.subgradient);
    note_family(family.name, place, member);
  }

  void make_body(std::size_t place, MemberFrom<S>& member) {
    Request<S> request = requests_[place].limits;
    request.start = result_.start;
    request.may_be_flat = terms(Component::kTerms, false) > 1;
    request.kernel_bank = bank_of(requests_[place].component->kernel.value_or(0), places_, 0);
    if (request.lipschitz) *request.lipschitz -= sqrt_above(inner(member.slope, member.slope));
    const S bend = member.body.placement.added_curvature;
    if (bend != 0) {
      const S least = request.lower_curvature.value();
      request.lower_curvature = least < 0 ? S(least - bend) : std::max(S(0), S(least - bend));
      if (request.upper_curvature) *request.upper_curvature -= std::max(bend, S(-bend));
    }
    Generated<S> made = generate_function(genes_,
                                          {.families = population_.parts[place].shapes,
                                           .penalties = {},
                                           .may_move = false,
                                           .is_part = true},
                                          std::move(request))
                            .value();
    member.body = std::move(made.objective);
    member.body.placement.added_curvature += bend;
    note_family(made.family->name, place, member);
  }

  std::vector<S> pulled_back(const PartFrom<S>& part, const std::vector<S>& slope) const {
    if (!part.inner) return slope;
    const ShapeFrom<S>& map = requests_[*part.inner].part.members[0].body.shape;
    if constexpr (kRigorous<S>) {
      return map->adjoint(slope);
    } else {
      std::vector<S> out(n_);
      return map->adjoint(slope, out), out;
    }
  }

  // The terms in x alone share out what the drawn slopes and the sets' normals add up to. All then shrink
  // together to this share of what the Lipschitz constants allow.
  void draw_slopes(const S& share) {
    constexpr unsigned kDrawn = Component::kFunction | Component::kOperator;
    std::vector<S> sum(n_, S(0));
    S weights = 0;
    for_each(Component::kTerms, [&](std::size_t place, MemberFrom<S>& member) {
      const PartFrom<S>& part = requests_[place].part;
      const bool is_free = part.kind != Component::kSet && (part.inner || terms(kDrawn, false) > 1);
      for (std::size_t i = 0; i < n_ && is_free; ++i)
        member.slope[i] = slope_size_ * genes_.coordinate(i, row_slot::kPenalty).signed_unit<S>();
      const std::vector<S> slope = pulled_back(part, member.slope);
      for (std::size_t i = 0; i < n_; ++i) sum[i] += part.weight * slope[i];
      if (part.kind != Component::kSet && !part.inner) weights += part.weight;
    });
    double most = HUGE_VAL;
    for_each(kDrawn, [&](std::size_t place, MemberFrom<S>& member) {
      for (std::size_t i = 0; i < n_ && !requests_[place].part.inner; ++i)
        member.slope[i] -= sum[i] / weights;
      if (const auto& lipschitz = requests_[place].limits.lipschitz)
        most =
            std::min(most, to_double(*lipschitz) / std::sqrt(to_double(inner(member.slope, member.slope))));
    });
    if (std::isinf(most)) return;
    const S factor =
        share * decimal<S>(most * (1 - std::pow(10.0, -kSlopeDigits)), kSlopeDigits, Rounding::kDown);
    for_each(Component::kTerms, [&](std::size_t, MemberFrom<S>& member) {
      member.slope = scaled(std::move(member.slope), factor);
    });
  }

  // A body lies above its tangent at x*, which a term that is not convex need not. So one such term hands
  // some curvature to another.
  void draw_bends(GeneCursor& cursor) {
    std::vector<std::pair<const PartRequest<S>*, MemberFrom<S>*>> able;
    for_each(Component::kFunction, [&](std::size_t place, MemberFrom<S>& member) {
      const PartRequest<S>& request = requests_[place];
      const Request<S>& limits = request.limits;
      if (!request.part.inner && !limits.lipschitz && limits.limits.empty() && limits.lower_curvature)
        able.emplace_back(&request, &member);
    });
    const auto giver = std::ranges::find_if(able, [&](const auto& term) {
      const auto is_convex = [](const Family* family) { return family->has(Family::kConvex); };
      const auto place = static_cast<std::size_t>(term.first - requests_.data());
      return *term.first->limits.lower_curvature < 0 &&
             !std::ranges::all_of(population_.parts[place].shapes, is_convex);
    });
    if (able.size() < 2 || giver == able.end() || cursor.choice(2) == 0) return;
    const auto& [request, taker] = giver == able.begin() ? able.back() : able.front();
    const S exchange = giver->first->part.weight / request->part.weight;
    S bend = -*giver->first->limits.lower_curvature;
    bend = std::min(bend, giver->first->limits.upper_curvature.value_or(bend));
    if (request->limits.upper_curvature)
      bend = std::min(bend, S(*request->limits.upper_curvature / exchange));
    bend *= cursor.fraction<S>(1) * kMostBendPercent / 100;
    giver->second->body.placement.added_curvature = -bend;
    taker->body.placement.added_curvature = bend * exchange;
  }

  // A formula that forgets x* or a value there is right only where they are zero.
  void move_away_from_zero() {
    GeneCursor cursor = genes_.whole(whole_slot::kPlacement + 2);
    if (cursor.choice(4) == 0) return;
    const S distance = radius_ * cursor.spread<S>(-1, 2);
    for (std::size_t i = 0; i < n_; ++i)
      result_.objective.placement.centre[i] =
          distance * genes_.coordinate(i, row_slot::kCentre).signed_unit<S>();
    const S height = decimal<S>(to_double(S(usual_slope() * radius_)) * cursor.spread<double>(-2, 2), 1);
    for_each(Component::kFunction, [&](std::size_t, MemberFrom<S>& member) {
      member.body.placement.minimum = height * genes_.whole(whole_slot::kPlacement + 2).signed_unit<S>();
    });
  }

  Genes& genes_;
  const Population& population_;
  std::vector<PartRequest<S>> requests_;
  std::size_t places_, n_;
  S radius_, slope_size_{0};
  Generated<S> result_;
};

}  // namespace

template <class S>
std::optional<Generated<S>> generate_system(Genes& genes, const Population& population,
                                            std::vector<PartRequest<S>> requests, std::size_t choices) {
  return SystemGenerator<S>(genes, population, std::move(requests), choices).run();
}

template std::optional<Generated<double>> generate_system(Genes&, const Population&,
                                                          std::vector<PartRequest<double>>, std::size_t);
template std::optional<Generated<Rational>> generate_system(Genes&, const Population&,
                                                            std::vector<PartRequest<Rational>>, std::size_t);

}  // namespace ratecheck
