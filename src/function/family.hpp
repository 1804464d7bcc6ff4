#pragma once

#include "base/deadline.hpp"
#include "function/genome.hpp"
#include "function/shape.hpp"
#include "numerics/decimals.hpp"

namespace ratecheck {

// The limits that a class puts on a function, with the values of one trial.
template <class S>
struct Request {
  std::size_t dimension = 1;
  S radius{1};  // |x_0 - x*|
  bool radius_is_pinned = false;
  std::optional<S> lower_curvature, upper_curvature, pl, lipschitz;
  // A penalty will hold x* in place, so the function itself may be flat there.
  bool may_be_flat = false;
  // Set by a family: x_0 - x* lies in the first `rank` coordinates, so x* is the nearest minimiser.
  std::size_t rank = 0;
  // Set by a family that chooses the start itself, relative to the centre.
  std::vector<S> start{};

  // Set by a family: the function is the shape plus this times |u|^2 / 2.
  S added_curvature{0};
  // For a part of a case with `given`: its limits under the other conditions, and the genes of its kernel.
  std::map<const Condition*, S> limits{};
  std::size_t kernel_bank = 0;

  std::optional<S> limit(const Condition& condition) const {
    return limits.contains(&condition) ? std::optional(limits.at(&condition)) : std::nullopt;
  }
  // The least curvature that a convex function needs to be in the class.
  S convex_floor() const { return std::max({S(0), lower_curvature.value_or(S(0)), pl.value_or(S(0))}); }
};

// A generator of random functions that are within the request by construction.
struct Family {
  enum Trait : unsigned {
    kConvex = 1,
    kHasProx = 2,
    kUncentred = 4,  // has x* and f* where its data put them, and starts at 0
    kRotated = 8,    // always turned by an orthogonal matrix
    kGeneral = 16,   // holds most worst cases of its class, so the search favours it
    kAsGiven = 32,   // a user's own function, which is never turned
    // The search tries these in every class that admits them, though no class lists them.
    kHard = 64,      // hides a coordinate from each step, so it needs about as many dimensions as steps
    kCoupled = 128,  // not convex, and no sum over the coordinates of any basis
    kDense = 256,    // a call costs n^2
    kPart = 512,     // only for the classes that list it, as a part of a case with `given`
  };

  std::string name;
  unsigned traits = 0;
  std::function<ShapeFrom<Rational>(Genes&, Request<Rational>&)> exact;
  std::function<ShapeFrom<double>(Genes&, Request<double>&)> steering;

  // `make` is generic: (Genes&, Request<S>&) -> ShapeFrom<S>.
  template <class Make>
  Family(std::string family_name, unsigned family_traits, const Make& make)
      : name(std::move(family_name)), traits(family_traits), exact(make), steering(make) {}

  bool has(Trait trait) const { return (traits & trait) != 0; }

  ShapeFrom<Rational> make(Genes& genes, Request<Rational>& request) const { return exact(genes, request); }
  ShapeFrom<double> make(Genes& genes, Request<double>& request) const { return steering(genes, request); }
};

// What a penalty is generated around.
template <class S>
struct PenaltyRequest {
  std::vector<S> start;  // x_0 - x*, which has to be in the domain
  S radius;              // its length
  S slope;               // the size of h's slopes; a constraint's multiplier is no longer than this
  // Set by the family: a subgradient of h at 0, and how far its domain extends if that is bounded.
  std::vector<S> subgradient;
  std::optional<S> extent;
  std::optional<S> diameter{};  // that a set has to keep to
};

struct PenaltyFamily {
  std::string name;
  bool is_constraint = false;
  std::function<PenaltyFrom<Rational>(Genes&, PenaltyRequest<Rational>&)> exact;
  std::function<PenaltyFrom<double>(Genes&, PenaltyRequest<double>&)> steering;
  bool only_if_listed = false;  // by a class of sets

  template <class Make>
  PenaltyFamily(std::string family_name, bool constraint, const Make& make, bool listed = false)
      : name(std::move(family_name)),
        is_constraint(constraint),
        exact(make),
        steering(make),
        only_if_listed(listed) {}

  PenaltyFrom<Rational> make(Genes& genes, PenaltyRequest<Rational>& request) const {
    return exact(genes, request);
  }
  PenaltyFrom<double> make(Genes& genes, PenaltyRequest<double>& request) const {
    return steering(genes, request);
  }
};

// One way of writing a function down, with its reader and the families that generate it.
template <class Made, class Generator>
struct Kind {
  std::string name;  // Record::kind
  std::function<std::shared_ptr<const Made>(const Record&)> read;
  std::vector<Generator> families;
};
using ShapeKind = Kind<Shape, Family>;
using PenaltyKind = Kind<Penalty, PenaltyFamily>;

const std::vector<ShapeKind>& shape_kinds();
const std::vector<PenaltyKind>& penalty_kinds();
// Null if there is none.
const Family* find_family(std::string_view name);
const PenaltyFamily* find_penalty_family(std::string_view name);
// The families that `function = "..."` may name.
std::vector<std::string> family_names();

std::shared_ptr<const Shape> read_shape(const Record& record);
std::shared_ptr<const Penalty> read_penalty(const Record& record);

// A number not below the root, and equal to it where S allows.
inline double sqrt_above(double x) { return std::sqrt(x); }

// Exact work on a function of more coordinates takes long enough to look at the clock.
constexpr std::size_t kLongVector = 1000;

template <class S>
S inner(const std::vector<S>& u, const std::vector<S>& v) {
  S sum = 0;
  if (kRigorous<S> && u.size() > kLongVector) poll_deadline();
  for (std::size_t i = 0; i < u.size(); ++i) sum += u[i] * v[i];
  return sum;
}

// "(1, -0.5, 1/3)"
std::string to_string(const std::vector<Rational>& v);

inline bool is_zero_vector(const std::vector<Rational>& v) {
  return std::ranges::all_of(v, [](const Rational& x) { return x == 0; });
}

}  // namespace ratecheck
