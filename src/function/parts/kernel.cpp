// Separable functions whose curvature is a weight on each piece, times that of the entropy or of a parabola.
// With positive weights one is a kernel, and one with the same pieces is smooth relative to it.

#include "function/kinds.hpp"

namespace ratecheck {
namespace {

// Piece j lies between knots j - 1 and j, of which one is 0. With a pole a > 0 the curvature is weights[j] /
// (1 + t/a): a times that of the entropy of a + t. The first piece is a parabola's, so that the function is
// finite.
template <class S>
struct WeightedLine {
  S pole;
  std::vector<S> knots, weights;
};

template <class S>
struct WeightedLines {
  std::vector<WeightedLine<S>> lines;
};

template <class T>
class KernelOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit KernelOracle(const WeightedLines<S>& data) {
    for (const auto& [pole, knots, weights] : data.lines) {
      const auto zero = static_cast<std::size_t>(std::ranges::find(knots, S(0)) - knots.begin());
      std::vector<Span>& spans = lines_.emplace_back();
      for (const bool is_right : {true, false}) {
        T slope(0);
        for (std::size_t near = zero; near < knots.size(); is_right ? ++near : --near) {
          const std::size_t far = is_right ? near + 1 : near - 1, piece = is_right ? far : near;
          Span& span = spans.emplace_back(Span{is_right, piece == 0 ? T(0) : convert<T>(pole),
                                               convert<T>(weights[piece]), convert<T>(knots[near]), slope});
          if (far >= knots.size()) continue;
          span.far = convert<T>(knots[far]);
          span.far_slope = slope += span.weight * span.rise(*span.far);
        }
      }
    }
  }

  T gap(In<T> u) override {
    T sum(0);
    for (std::size_t i = 0; i < u.size(); ++i) {
      for (const Span& span : lines_[i]) {
        const std::optional<T> t = span.within(u[i], span.near, span.far);
        if (t) sum += span.weight * (span.area(*t) + span.rise(*t) * (u[i] - *t));
      }
    }
    return sum;
  }

  void gradient(In<T> u, Out<T> out) override {
    for (std::size_t i = 0; i < u.size(); ++i) {
      out[i] = T(0);
      for (const Span& span : lines_[i]) {
        if (const std::optional<T> t = span.within(u[i], span.near, span.far))
          out[i] += span.weight * span.rise(*t);
      }
    }
  }

  void inverse_gradient(In<T> slope, Out<T> out) override {
    for (std::size_t i = 0; i < slope.size(); ++i) {
      out[i] = T(0);
      for (const Span& span : lines_[i]) {
        const std::optional<T> reached = span.within(slope[i], span.near_slope, span.far_slope);
        if (reached) out[i] += span.run((*reached - span.near_slope) / span.weight);
      }
    }
  }

 private:
  // A piece, seen from its end that is nearer to 0.
  struct Span {
    bool is_right;
    T pole, weight, near, near_slope;
    std::optional<T> far{}, far_slope{};

    // x limited to the range; empty if it certainly stops short of it.
    std::optional<T> within(const T& x, const T& from, const std::optional<T>& to) const {
      if (certainly(is_right ? quick_less_equal(x, from) : quick_less_equal(from, x))) return std::nullopt;
      if (to) return is_right ? clamp_between(x, from, *to) : clamp_between(x, *to, from);
      return is_right ? maximum(x, from) : minimum(x, from);
    }

    // With the weight 1: the slope and the area gained from `near` to t, and the way that gains a slope.
    T rise(const T& t) const {
      return is_zero(pole) ? T(t - near) : T(pole * log(T((pole + t) / (pole + near))));
    }
    T area(const T& t) const {
      return is_zero(pole) ? T((t - near) * (t - near) / T(2)) : T((pole + t) * rise(t) - pole * (t - near));
    }
    T run(const T& gain) const {
      return is_zero(pole) ? gain : T((pole + near) * (exp(T(gain / pole)) - T(1)));
    }
  };

  std::vector<std::vector<Span>> lines_;
};

class Kernel final : public WithOracles<Shape, WeightedLines<Rational>, KernelOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.lines.size(); }
  bool is_centred() const override { return false; }

  Regularity regularity() const override {
    Regularity result;
    result.lower_curvature = 0;
    if (std::ranges::all_of(data_.lines, [](const auto& line) { return std::ranges::min(line.weights) > 0; }))
      result.limits[&kStrictlyConvex] = 1;
    return result;
  }

  std::optional<Real> smoothness_relative_to(const Shape& kernel, bool /*shared*/) const override {
    const auto* other = dynamic_cast<const Kernel*>(&kernel);
    if (other == nullptr) return std::nullopt;
    Rational greatest;
    for (std::size_t i = 0; i < dimension(); ++i) {
      const WeightedLine<Rational>&line = data_.lines[i], &below = other->data_.lines[i];
      if (line.pole != below.pole || line.knots != below.knots || std::ranges::min(below.weights) <= 0)
        return std::nullopt;
      for (std::size_t j = 0; j < line.weights.size(); ++j)
        greatest = std::max(greatest, Rational(line.weights[j] / below.weights[j]));
    }
    return greatest;
  }

  Record record() const override {
    std::vector<Record> lines;
    for (const auto& [pole, knots, weights] : data_.lines)
      lines.emplace_back().add("pole", pole).add("knots", knots).add("weights", weights);
    return Record{"kernel", {}}.add("coordinates", lines);
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> text = {"phi(z) = sum of phi_i(z_i), each with value and slope 0 at 0"};
    for (const auto& [pole, knots, weights] : data_.lines) {
      text.push_back(fmt::format(
          "phi_{} has the curvatures {} between the knots {}{}", text.size(), to_string(weights),
          to_string(knots),
          pole == 0 ? "" : fmt::format(", each but the first divided by 1 + t/{}", to_string(pole))));
    }
    return text;
  }
};

// Up to two knots on each side. The entropy is slow at high precision, so only the first two coordinates have
// it, down to a millionth of its pole.
template <class S>
WeightedLines<S> random_kernel_lines(Genes& genes, const Request<S>& request) {
  constexpr int kPoleParts = 1000000;
  WeightedLines<S> data;
  for (std::size_t i = 0; i < request.dimension; ++i) {
    GeneCursor cursor = genes.coordinate(i, row_slot::kShape);
    const bool is_entropy = i < 2 && cursor.one_in(3);
    WeightedLine<S> line{is_entropy ? S(request.radius * (1 + cursor.odds<S>())) : S(0), {S(0)}, {}};
    if (is_entropy) line.knots.insert(line.knots.begin(), -line.pole * (kPoleParts - 1) / kPoleParts);
    for (std::size_t count = is_entropy ? 0 : cursor.choice(3); count > 0; --count) {
      const S gap = request.radius * cursor.odds<S>();
      line.knots.insert(line.knots.begin(), line.knots.front() - gap);
    }
    for (std::size_t count = cursor.choice(3); count > 0; --count) {
      const S gap = request.radius * cursor.odds<S>();
      line.knots.push_back(line.knots.back() + gap);
    }
    GeneCursor weights = genes.coordinate(i, row_slot::kShape + 10);
    for (std::size_t j = 0; j <= line.knots.size(); ++j)
      line.weights.push_back(!is_entropy ? weights.odds<S>() : S(j == 0 ? kPoleParts : 1));
    data.lines.push_back(std::move(line));
  }
  return data;
}

template <class S>
ShapeFrom<S> share_of_kernel(Genes& genes, const Request<S>& request) {
  const std::size_t bank = genes.use_bank(request.kernel_bank);
  WeightedLines<S> data = random_kernel_lines(genes, request);
  genes.use_bank(bank);
  for (std::size_t i = 0; i < request.dimension; ++i) {
    GeneCursor cursor = genes.coordinate(i, row_slot::kShape);
    for (S& weight : data.lines[i].weights)
      weight *= request.limit(kRelativeSmoothness).value() * cursor.fraction<S>(1);
  }
  return build<Kernel>(std::move(data));
}

std::shared_ptr<const Shape> read_kernel(const Record& record) {
  WeightedLines<Rational> data;
  for (const Record& line : record.records("coordinates")) {
    const auto& [pole, knots, weights] = data.lines.emplace_back(
        WeightedLine<Rational>{line.number("pole"), line.numbers("knots"), line.numbers("weights")});
    record.require(std::ranges::is_sorted(knots) && std::ranges::count(knots, 0) == 1 &&
                       weights.size() == knots.size() + 1 && std::ranges::min(weights) >= 0 &&
                       (pole == 0 || (pole > 0 && pole + knots[0] > 0)),
                   "the knots rise, have 0 once and lie above minus the pole, and each piece has a weight "
                   "that is not negative");
  }
  record.require(!data.lines.empty(), "'coordinates' is empty");
  return build<Kernel>(std::move(data));
}

}  // namespace

ShapeKind kernel_kind() {
  constexpr unsigned kTraits = Family::kConvex | Family::kAsGiven | Family::kPart;
  return {
      "kernel",
      read_kernel,
      {Family("kernel", kTraits,
              [](Genes& genes, auto& request) { return build<Kernel>(random_kernel_lines(genes, request)); }),
       Family("share-of-kernel", kTraits,
              [](Genes& genes, auto& request) { return share_of_kernel(genes, request); })}};
}

}  // namespace ratecheck
