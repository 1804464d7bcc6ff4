// c z + r N(z), where N is a composition of turns and of projections and reflections on convex sets that hold
// 0.

#include "function/parts/operator.hpp"

namespace ratecheck {
namespace {

// Turns the first two coordinates, and then goes this share of the way to the set: 2 is a reflection.
template <class Set, class S>
struct Stage {
  Set set;
  S share, cosine, sine;
};

template <class S>
struct Composition {
  S centre, radius;
  std::vector<Stage<PenaltyFrom<S>, S>> stages;
};

template <class T>
class ProjectionsOracle final : public OperatorOracle<T> {
 public:
  template <class S>
  explicit ProjectionsOracle(const Composition<S>& data)
      : centre_(convert<T>(data.centre)), radius_(convert<T>(data.radius)) {
    for (const auto& [set, share, cosine, sine] : data.stages) {
      stages_.push_back({nullptr, convert<T>(share), convert<T>(cosine), convert<T>(sine)});
      if constexpr (kRigorous<S>)
        stages_.back().set = set->oracle(Of<T>());
      else
        stages_.back().set = set;
    }
  }

  void gradient(In<T> u, Out<T> out) override {
    moved_.assign(u.begin(), u.end());
    for (const auto& [set, share, cosine, sine] : stages_) {
      if (u.size() > 1) {
        const T first = cosine * moved_[0] - sine * moved_[1];
        moved_[1] = sine * moved_[0] + cosine * moved_[1];
        moved_[0] = first;
      }
      set->prox(moved_, T(1), out);
      for (std::size_t i = 0; i < u.size(); ++i) moved_[i] = (T(1) - share) * moved_[i] + share * out[i];
    }
    for (std::size_t i = 0; i < u.size(); ++i) out[i] = centre_ * u[i] + radius_ * moved_[i];
  }

 private:
  T centre_, radius_;
  std::vector<Stage<std::shared_ptr<PenaltyOracle<T>>, T>> stages_;
  std::vector<T> moved_;
};

class Projections final : public WithOracles<Shape, Composition<Rational>, ProjectionsOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.stages[0].set->dimension(); }

  Regularity regularity() const override {
    for (const auto& [set, share, cosine, sine] : data_.stages) {
      if (set->dimension() != dimension() || !set->is_constraint() ||
          !set->has_subgradient_at_zero(std::vector<Rational>(dimension())) || share < 0 || share > 2 ||
          cosine * cosine + sine * sine > 1)
        throw InputError(
            "projections: each stage needs a set that holds 0, a share in [0, 2], and cosine^2 + sine^2 <= "
            "1");
    }
    const Rational radius = abs(data_.radius);
    Regularity result;
    result.limits = {{&kMonotone, Rational(data_.centre - radius)},
                     {&kLipschitzOperator, Rational(abs(data_.centre) + radius)}};
    if (data_.centre >= radius) result.limits[&kCocoercive] = Rational(data_.centre + radius);
    return result;
  }

  Record record() const override {
    std::vector<Record> stages;
    for (const auto& [set, share, cosine, sine] : data_.stages)
      stages.emplace_back()
          .add("penalty", std::vector{set->record()})
          .add("share", share)
          .add("cosine", cosine)
          .add("sine", sine);
    return Record{"projections", {}}
        .add("centre", data_.centre)
        .add("radius", data_.radius)
        .add("stages", stages);
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> lines = {fmt::format("phi(z) = {} z + {} N(z), where N does these in turn:",
                                                  to_string(data_.centre), to_string(data_.radius))};
    for (const auto& [set, share, cosine, sine] : data_.stages) {
      if (dimension() > 1 && cosine != 1)
        lines.push_back(fmt::format("  turns the first two coordinates by the cosine {} and sine {}",
                                    to_string(cosine), to_string(sine)));
      lines.push_back(
          fmt::format("  goes {} times the way to the nearest point where p is 0:", to_string(share)));
      for (const std::string& line : set->formula()) lines.push_back("    " + line);
    }
    return lines;
  }
};

// Each stage reads the genes of a set, so it has a bank to itself.
template <class S>
ShapeFrom<S> random_projections(Genes& genes, const Request<S>& request) {
  constexpr std::array kSets = {"half-space", "box", "ball", "hyperplane"};
  const std::size_t n = request.dimension;
  const OperatorLimits<S> limits(genes.whole(whole_slot::kShape), request);
  GeneCursor cursor = genes.whole(whole_slot::kShape + 1);
  const S radius = limits.is_map ? limits.most : S((limits.most - limits.least) / 2);
  Composition<S> data{limits.most - radius, cursor.one_in(2) ? S(-radius) : radius, {}};
  const std::size_t bank = genes.use_bank(0);
  for (std::size_t j = 1, count = 1 + cursor.choice(kBanksOfPart - 1); j <= count; ++j) {
    genes.use_bank(bank + j);
    const S size = request.radius * cursor.odds<S>();
    PenaltyRequest<S> wanted{scaled(unit_vector<S>(genes, row_slot::kStart, n, n), size), size, S(0),
                             std::vector<S>(n, S(0)), std::nullopt};
    PenaltyFrom<S> set = find_penalty_family(kSets[cursor.choice(kSets.size())])->make(genes, wanted);
    const S share = 2 * cursor.fraction<S>(1);
    const auto [cosine, sine] = n > 1 && cursor.one_in(2) ? random_angle<S>(cursor) : std::pair(S(1), S(0));
    data.stages.push_back({std::move(set), share, cosine, sine});
  }
  genes.use_bank(bank);
  return build<Projections>(std::move(data));
}

}  // namespace

ShapeKind projections_kind() {
  const auto read = [](const Record& record) -> std::shared_ptr<const Shape> {
    Composition<Rational> data{record.number("centre"), record.number("radius"), {}};
    for (const Record& stage : record.records("stages"))
      data.stages.push_back({read_penalty(stage.record("penalty")), stage.number("share"),
                             stage.number("cosine"), stage.number("sine")});
    record.require(!data.stages.empty(), "'stages' is empty");
    return build<Projections>(std::move(data));
  };
  return {"projections",
          read,
          {Family("projections", Family::kGeneral | Family::kPart,
                  [](Genes& genes, auto& request) { return random_projections(genes, request); })}};
}

}  // namespace ratecheck
