#include "function/shapes/separable.hpp"

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "function/shapes/profile_oracle.hpp"
#include "function/shapes/random_profile.hpp"
#include "numerics/decimals.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Profiles {
  std::vector<Profile<S>> profiles;
};

template <class T>
class SeparableOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit SeparableOracle(const Profiles<S>& data) {
    profiles_.reserve(data.profiles.size());
    for (const Profile<S>& profile : data.profiles) {
      profiles_.emplace_back(profile);
      if (profiles_.size() % kLongVector == 0) poll_deadline();
    }
  }

  T gap(In<T> u) override {
    T sum = profiles_[0].value(u[0]);
    for (std::size_t i = 1; i < u.size(); ++i) sum += profiles_[i].value(u[i]);
    return sum;
  }

  void gradient(In<T> u, Out<T> out) override {
    for (std::size_t i = 0; i < u.size(); ++i) profiles_[i].slope(u[i], out[i]);
  }

  void prox(In<T> u, const T& t, Out<T> out) override {
    for (std::size_t i = 0; i < u.size(); ++i) out[i] = profiles_[i].prox(u[i], t);
  }

  bool as_ramps(std::size_t i, std::vector<Ramp>& ramps) const override {
    return profiles_[i].as_ramps(ramps);
  }

 private:
  std::vector<ProfileOracle<T>> profiles_;
};

class Separable final : public WithOracles<Shape, Profiles<Rational>, SeparableOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.profiles.size(); }

  Regularity regularity() const override {
    Regularity all = ratecheck::regularity(data_.profiles[0]);
    if (all.lipschitz) *all.lipschitz *= *all.lipschitz;
    for (std::size_t i = 1; i < dimension(); ++i) {
      if (i % kLongVector == 0) poll_deadline();
      const Regularity coordinate = ratecheck::regularity(data_.profiles[i]);
      const auto merge = [](std::optional<Rational>& total, const std::optional<Rational>& part,
                            const auto& rule) {
        total = total && part ? std::optional<Rational>(rule(*total, *part)) : std::nullopt;
      };
      merge(all.lower_curvature, coordinate.lower_curvature, std::ranges::min);
      merge(all.upper_curvature, coordinate.upper_curvature, std::ranges::max);
      merge(all.lipschitz, coordinate.lipschitz,
            [](const Rational& sum, const Rational& c) { return sum + c * c; });
      all.pl = std::min(all.pl, coordinate.pl);
      all.unimodal = false;
      std::erase_if(all.limits, [&](const auto& limit) { return !coordinate.limits.contains(limit.first); });
      for (auto& [condition, limit] : all.limits) {
        const Real& other = coordinate.limits.at(condition);
        limit = condition->is_floor ? minimum(limit, other) : maximum(limit, other);
      }
    }
    if (all.lipschitz) all.lipschitz = sqrt_above(*all.lipschitz);
    return all;
  }

  Record record() const override {
    std::vector<Record> records;
    records.reserve(dimension());
    for (const auto& profile : data_.profiles) records.push_back(to_record(profile));
    return Record{"separable", {}}.add("profiles", records);
  }

  std::vector<std::string> formula() const override {
    if (dimension() == 1) return ratecheck::formula(data_.profiles[0], "phi", "z");
    std::vector<std::string> lines = {"phi(z) = sum of phi_i(z_i)"};
    for (std::size_t i = 0; i < dimension(); ++i) {
      for (std::string& line : ratecheck::formula(data_.profiles[i], fmt::format("phi_{}", i + 1), "t"))
        lines.push_back(std::move(line));
    }
    return lines;
  }
};

template <class S>
ShapeFrom<S> random_separable(Genes& genes, const Request<S>& request, ProfileStyle style) {
  const std::size_t n = request.dimension;
  Request<S> profile_request = request;
  // The coordinates share the Lipschitz constant, a little short of it so that its root may be rounded up.
  std::vector<S> shares;
  if (request.lipschitz && n > 1) shares = unit_vector<S>(genes, row_slot::kShape + kProfileGenes, n, n);
  Profiles<S> data;
  data.profiles.reserve(n);
  for (std::size_t i = 0; i < n; ++i) {
    if (i % kLongVector == kLongVector - 1) poll_deadline();
    if (!shares.empty())
      profile_request.lipschitz =
          *request.lipschitz * decimal<S>(0.999999 * std::abs(to_double(shares[i])), 3, Rounding::kDown);
    // Transcendental profiles are slow at high precision, so two coordinates have them.
    const bool plain = style == ProfileStyle::kSine && i >= 2;
    const GeneAddress first{GeneAddress::kCoordinates,
                            static_cast<std::uint32_t>(i * kRowGenes + row_slot::kShape)};
    data.profiles.push_back(
        random_profile(plain ? ProfileStyle::kConvex : style, genes, first, profile_request));
  }
  return build<Separable>(std::move(data));
}

// The slope is t times a secant that moves between the class's limits, so the function is seldom convex.
template <class S>
ShapeFrom<S> varying_secant(Genes& genes, const Request<S>& request) {
  const S low = request.limit(kRestrictedSecant).value(), high = request.limit(kErrorBound).value();
  Profiles<S> data;
  for (std::size_t i = 0; i < request.dimension; ++i) {
    GeneCursor cursor = genes.coordinate(i, row_slot::kShape);
    const auto side = [&] {
      std::vector<Piece<S>> pieces;
      S position = 0, slope = 0;
      for (long left = cursor.integer(0, 3); left >= 0; --left) {
        const S secant = low + (high - low) * cursor.fraction<S>(1);
        const S next = left == 0 ? position : S(position + request.radius * cursor.odds<S>());
        pieces.push_back(
            {position, left == 0 ? secant : S((secant * next - slope) / (next - position)), S(0)});
        position = next, slope = secant * next;
      }
      return pieces;
    };
    std::vector<Piece<S>> right = side();
    data.profiles.push_back(Piecewise<S>{std::move(right), side()});
  }
  return build<Separable>(std::move(data));
}

}  // namespace

std::shared_ptr<const Shape> separable_sum(std::vector<Profile<Rational>> profiles) {
  return build<Separable>(Profiles<Rational>{std::move(profiles)});
}

ShapeKind separable_kind() {
  const auto family = [](const char* name, ProfileStyle style, unsigned traits) {
    return Family(name, traits,
                  [style](Genes& genes, auto& request) { return random_separable(genes, request, style); });
  };
  const auto read = [](const Record& record) {
    std::vector<Profile<Rational>> profiles;
    for (const Record& profile : record.records("profiles")) profiles.push_back(read_profile(profile));
    record.require(!profiles.empty(), "'profiles' is empty");
    return separable_sum(std::move(profiles));
  };
  constexpr unsigned kConvexProx = Family::kConvex | Family::kHasProx;
  return {"separable",
          read,
          {family("huber", ProfileStyle::kHuber, kConvexProx | Family::kGeneral),
           family("piecewise-quadratic", ProfileStyle::kConvex, kConvexProx | Family::kGeneral),
           family("piecewise-pl", ProfileStyle::kPl, Family::kGeneral),
           family("piecewise-nonconvex", ProfileStyle::kNonconvex, Family::kHasProx | Family::kGeneral),
           family("weighted-l1", ProfileStyle::kAbsolute, kConvexProx | Family::kGeneral),
           family("kinked", ProfileStyle::kKinked, Family::kHasProx | Family::kGeneral),
           family("piecewise-unimodal", ProfileStyle::kUnimodal, Family::kGeneral),
           family("sine", ProfileStyle::kSine, 0),
           Family("varying-secant", Family::kGeneral | Family::kPart,
                  [](Genes& genes, auto& request) { return varying_secant(genes, request); })}};
}

}  // namespace ratecheck
