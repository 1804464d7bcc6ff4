#include "function/penalties/hull.hpp"

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "numerics/decimals.hpp"

namespace ratecheck {
namespace {

struct SlopedHull {
  std::vector<Rational> slope;
  Rational curvature;
  std::vector<Parabola> parabolas;
};

template <class T>
class SlopedHullOracle final : public PenaltyOracle<T> {
 public:
  explicit SlopedHullOracle(const SlopedHull& data)
      : hull_(data.parabolas), slope_(convert_all<Ball>(data.slope)), curvature_(to_ball(data.curvature)) {}

  T gap(In<T> u) override {
    const std::vector<Ball> z = enclose_all(u);
    return convert<T>(
        Ball(dot(In<Ball>(slope_), In<Ball>(z)) + curvature_ * hull_.foot(z, 1 / curvature_).value));
  }

  void prox(In<T> u, const T& t, Out<T> out) override {
    std::vector<Ball> z = enclose_all(u);
    for (std::size_t i = 0; i < z.size(); ++i) z[i] -= convert<Ball>(t) * slope_[i];
    std::ranges::copy(convert_all<T>(hull_.prox(z, convert<Ball>(t), curvature_)), out.begin());
  }

 private:
  ParabolaHull hull_;
  std::vector<Ball> slope_;
  Ball curvature_;
};

class HullPenalty final : public WithOracles<Penalty, SlopedHull, SlopedHullOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.slope.size(); }
  bool is_constraint() const override { return false; }
  bool has_subgradient_at_zero(const std::vector<Rational>& slope) const override {
    return slope == data_.slope;
  }

  Record record() const override {
    return Record{"hull", {}}
        .add("slope", data_.slope)
        .add("curvature", data_.curvature)
        .add("parabolas", parabola_records(data_.parabolas));
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> lines = hull_formula("q", data_.curvature, data_.parabolas);
    lines.insert(lines.begin(), fmt::format("p(z) = <{}, z> + q(z)", to_string(data_.slope)));
    return lines;
  }
};

}  // namespace

std::shared_ptr<const Penalty> hull_penalty(std::vector<Rational> slope, Rational curvature,
                                            std::vector<Parabola> parabolas) {
  return std::make_shared<const HullPenalty>(
      SlopedHull{std::move(slope), std::move(curvature), std::move(parabolas)});
}

PenaltyKind hull_kind() {
  const auto read = [](const Record& record) {
    std::vector<Parabola> parabolas = read_parabolas(record);
    record.require(record.numbers("slope").size() == parabolas[0].centre.size(),
                   "'slope' must have the centres' dimension");
    record.require(record.number("curvature") > 0, "'curvature' must be positive");
    for (const Parabola& parabola : parabolas)
      record.require(parabola.height >= 0, "a height cannot be negative");
    return hull_penalty(record.numbers("slope"), record.number("curvature"), std::move(parabolas));
  };
  return {"hull", read, {}};
}

}  // namespace ratecheck
