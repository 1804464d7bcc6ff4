// The constraint <normal, z> = 0.

#include "function/kinds.hpp"
#include "function/penalties/geometry.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Normal {
  std::vector<S> normal;
};

template <class T>
class HyperplaneOracle final : public PenaltyOracle<T> {
 public:
  template <class S>
  explicit HyperplaneOracle(const Normal<S>& data)
      : normal_(convert_all<T>(data.normal)), square_(convert<T>(inner(data.normal, data.normal))) {}

  Truth contains(In<T> u) override { return equal(dot(In<T>(normal_), u), T(0)); }

  void prox(In<T> u, const T& /*t*/, Out<T> out) override {
    const T back = -dot(In<T>(normal_), u) / square_;
    for (std::size_t i = 0; i < u.size(); ++i) set_sum_scaled(out[i], u[i], back, normal_[i]);
  }

 private:
  std::vector<T> normal_;
  T square_;
};

class Hyperplane final : public WithOracles<Penalty, Normal<Rational>, HyperplaneOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.normal.size(); }
  bool is_constraint() const override { return true; }
  bool has_subgradient_at_zero(const std::vector<Rational>& slope) const override {
    return is_along(slope, data_.normal) || is_along(slope, scaled(data_.normal, Rational(-1)));
  }
  Record record() const override { return Record{"hyperplane", {}}.add("normal", data_.normal); }
  std::vector<std::string> formula() const override {
    return {fmt::format("p(z) = 0 for <{}, z> = 0, else infinite", to_string(data_.normal))};
  }
};

// Directions are often near an axis, so two such planes often meet at a small angle.
template <class S>
PenaltyFrom<S> random_hyperplane(Genes& genes, PenaltyRequest<S>& request) {
  const std::size_t n = request.start.size();
  std::vector<S> normal = unit_vector<S>(genes, row_slot::kPenalty, n, n);
  const S along = inner(normal, request.start) / (request.radius * request.radius);
  for (std::size_t i = 0; i < n; ++i) normal[i] -= along * request.start[i];
  constexpr int kLeastSquareParts = 1000000000;  // a shorter normal may be rounding error, in double
  if (!(inner(normal, normal) * kLeastSquareParts > 1))
    return find_penalty_family("zero")->make(genes, request);
  request.subgradient = scaled(normal, request.slope);
  return build<Hyperplane>(Normal<S>{std::move(normal)});
}

}  // namespace

PenaltyKind hyperplane_kind() {
  const auto read = [](const Record& record) -> std::shared_ptr<const Penalty> {
    const std::vector<Rational>& normal = record.numbers("normal");
    record.require(inner(normal, normal) != 0, "'normal' cannot be zero");
    return build<Hyperplane>(Normal<Rational>{normal});
  };
  return {"hyperplane",
          read,
          {PenaltyFamily(
              "hyperplane", true,
              [](Genes& genes, auto& request) { return random_hyperplane(genes, request); }, true)}};
}

}  // namespace ratecheck
