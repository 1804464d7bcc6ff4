// Separable piecewise-linear penalties with walls: zero, weighted l1, boxes, and the general case.

#include <fmt/core.h>

#include "function/kinds.hpp"
#include "model/node.hpp"

namespace ratecheck {
namespace {

// slope * t + sum of weights[j] (|t - knots[j]| - |knots[j]|) on [lower, upper]. Knots increase.
template <class S>
struct Polyline {
  S slope{0};
  std::vector<S> knots;
  std::vector<S> weights;
  std::optional<S> lower, upper;

  // The slopes just left and just right of 0, walls aside.
  std::pair<S, S> slopes_at_zero() const {
    std::pair<S, S> slopes = {slope, slope};
    for (std::size_t j = 0; j < knots.size(); ++j) {
      slopes.first += knots[j] < 0 ? weights[j] : S(-weights[j]);
      slopes.second += knots[j] <= 0 ? weights[j] : S(-weights[j]);
    }
    return slopes;
  }
};

template <class S>
struct Polylines {
  std::vector<Polyline<S>> lines;
};

template <class T>
class PolylineOracle final : public PenaltyOracle<T> {
 public:
  template <class S>
  explicit PolylineOracle(const Polylines<S>& data) {
    for (const Polyline<S>& line : data.lines) {
      Polyline<T>& converted = lines_.emplace_back();
      converted = {convert<T>(line.slope), convert_all<T>(line.knots), convert_all<T>(line.weights), {}, {}};
      if (line.lower) converted.lower = convert<T>(*line.lower);
      if (line.upper) converted.upper = convert<T>(*line.upper);
    }
  }

  Truth contains(In<T> u) override {
    Truth all = Truth::kTrue;
    for (std::size_t i = 0; i < u.size(); ++i) {
      if (lines_[i].lower) all = both(all, quick_less_equal(*lines_[i].lower, u[i]));
      if (lines_[i].upper) all = both(all, quick_less_equal(u[i], *lines_[i].upper));
    }
    return all;
  }

  T gap(In<T> u) override {
    T sum(0);
    for (std::size_t i = 0; i < u.size(); ++i) {
      const Polyline<T>& line = lines_[i];
      if (!is_zero(line.slope)) sum += line.slope * u[i];
      for (std::size_t j = 0; j < line.knots.size(); ++j) sum += line.weights[j] * rise(u[i], line.knots[j]);
    }
    return sum;
  }

  // Each knot holds the prox back while the argument crosses a stretch of length 2 t weight.
  void prox(In<T> u, const T& t, Out<T> out) override {
    for (std::size_t i = 0; i < u.size(); ++i) {
      const Polyline<T>& line = lines_[i];
      T pull = line.slope;
      for (const T& weight : line.weights) pull -= weight;
      out[i] = u[i] - t * pull;
      for (std::size_t j = 0; j < line.knots.size(); ++j) {
        pull += T(2) * line.weights[j];
        out[i] = at_most(out[i], at_least(T(u[i] - t * pull), line.knots[j]));
      }
      if (line.lower) out[i] = at_least(out[i], *line.lower);
      if (line.upper) out[i] = at_most(out[i], *line.upper);
    }
  }

  void linear_minimiser(In<T> d, Out<T> out) override {
    for (std::size_t i = 0; i < d.size(); ++i) {
      if (!lines_[i].lower || !lines_[i].upper) lacks("lmo");
      out[i] = select(condition_value<T>(less(d[i], T(0))), *lines_[i].upper, *lines_[i].lower);
    }
  }

 private:
  static T at_least(const T& x, const T& low) {
    return certainly(quick_less_equal(x, low)) ? low : certainly(quick_less(low, x)) ? x : maximum(x, low);
  }
  static T at_most(const T& x, const T& high) {
    return certainly(quick_less_equal(high, x)) ? high
           : certainly(quick_less(x, high))     ? x
                                                : minimum(x, high);
  }

  // |x - knot| - |knot|, without cancellation while x is on the same side of the knot as 0.
  static T rise(const T& x, const T& knot) {
    if (certainly(quick_less(knot, x)) && certainly(quick_less(knot, T(0)))) return x;
    if (certainly(quick_less(x, knot)) && certainly(quick_less(T(0), knot))) return -x;
    return abs(T(x - knot)) - abs(knot);
  }

  std::vector<Polyline<T>> lines_;
};

class PiecewiseLinear final : public WithOracles<Penalty, Polylines<Rational>, PolylineOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.lines.size(); }

  bool has_subgradient_at_zero(const std::vector<Rational>& slope) const override {
    for (std::size_t i = 0; i < dimension(); ++i) {
      const Polyline<Rational>& line = data_.lines[i];
      const auto [left, right] = line.slopes_at_zero();
      if (line.lower.value_or(0) > 0 || line.upper.value_or(0) < 0) return false;
      if ((slope[i] < left && line.lower.value_or(1) != 0) ||
          (slope[i] > right && line.upper.value_or(1) != 0))
        return false;
    }
    return true;
  }

  bool is_constraint() const override {
    return std::ranges::all_of(data_.lines,
                               [](const auto& line) { return line.slope == 0 && line.knots.empty(); });
  }

  std::optional<Real> diameter() const override {
    Rational square;
    for (const Polyline<Rational>& line : data_.lines) {
      if (!line.lower || !line.upper) return std::nullopt;
      square += (*line.upper - *line.lower) * (*line.upper - *line.lower);
    }
    return sqrt(Real(square));
  }

  Record record() const override {
    std::vector<Record> lines;
    for (const Polyline<Rational>& line : data_.lines) {
      Record& entry = lines.emplace_back();
      entry.add("slope", line.slope).add("knots", line.knots).add("weights", line.weights);
      if (line.lower) entry.add("lower", *line.lower);
      if (line.upper) entry.add("upper", *line.upper);
    }
    return Record{"piecewise-linear", {}}.add("coordinates", lines);
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> text = {"p(z) = sum of p_i(z_i) - p_i(0)"};
    for (const Polyline<Rational>& line : data_.lines) {
      std::string terms = line.slope == 0 ? "" : to_string(line.slope) + " t";
      for (std::size_t j = 0; j < line.knots.size(); ++j) {
        const std::string shift =
            (line.knots[j] < 0 ? " + " : " - ") + to_string(Rational(abs(line.knots[j])));
        terms += fmt::format("{}{} |t{}|", terms.empty() ? "" : " + ", to_string(line.weights[j]),
                             line.knots[j] == 0 ? "" : shift);
      }
      const std::string walls =
          fmt::format(" for {}t{}, else infinite", line.lower ? to_string(*line.lower) + " <= " : "",
                      line.upper ? " <= " + to_string(*line.upper) : "");
      text.push_back(fmt::format("p_{}(t) = {}{}", text.size(), terms.empty() ? "0" : terms,
                                 line.lower || line.upper ? walls : ""));
    }
    return text;
  }
};

// Either x* rests on a wall, on the side away from the start, or both walls stand clear of it.
template <class S>
S add_walls(GeneCursor& cursor, Polyline<S>& line, const S& start, const PenaltyRequest<S>& request) {
  const bool active = !cursor.one_in(3);
  const S near = active ? S(0) : S(request.radius * cursor.odds<S>());
  const S far = abs(start) + request.radius * cursor.fraction<S>(1);
  line.lower = start < 0 ? S(-far) : S(-near);
  line.upper = start < 0 ? near : far;
  if (!active) return S(0);
  const S force = request.slope * cursor.fraction<S>(1) / S(request.start.size());
  return start < 0 ? force : S(-force);
}

// The first knot is at x* half the time: that is a zero coordinate of a lasso's solution.
template <class S>
S add_knots(GeneCursor& cursor, Polyline<S>& line, long count, const PenaltyRequest<S>& request) {
  S knot = cursor.one_in(2) ? S(request.radius * cursor.signed_unit<S>()) : S(0);
  for (long j = 0; j < count; ++j) {
    if (j > 0) knot += request.radius * cursor.odds<S>();
    line.knots.push_back(knot);
    line.weights.push_back(request.slope * cursor.fraction<S>(1, GeneCursor::kOpenBelow));
  }
  if (count > 1) line.slope = request.slope * cursor.signed_unit<S>();
  const auto [left, right] = line.slopes_at_zero();
  return left + (right - left) * cursor.fraction<S>(0);
}

enum class PolylineStyle { kZero, kL1, kBox, kGeneral };

template <class S>
PenaltyFrom<S> random_polylines(Genes& genes, PenaltyRequest<S>& request, PolylineStyle style) {
  Polylines<S> data{std::vector<Polyline<S>>(request.start.size())};
  for (std::size_t i = 0; style != PolylineStyle::kZero && i < data.lines.size(); ++i) {
    GeneCursor cursor = genes.coordinate(i, row_slot::kPenalty);
    request.subgradient[i] =
        style == PolylineStyle::kBox
            ? add_walls(cursor, data.lines[i], request.start[i], request)
            : add_knots(cursor, data.lines[i], style == PolylineStyle::kL1 ? 1 : 3, request);
  }
  return build<PiecewiseLinear>(std::move(data));
}

// The box from x* to the start, with walls moved out by no more in all than the diameter has to spare.
template <class S>
PenaltyFrom<S> bounded_box(Genes& genes, PenaltyRequest<S>& request) {
  const std::size_t n = request.start.size();
  const S spare = (request.diameter.value() - request.radius) /
                  static_cast<int>(std::ceil(std::sqrt(static_cast<double>(n))));
  Polylines<S> data{std::vector<Polyline<S>>(n)};
  for (std::size_t i = 0; i < n; ++i) {
    GeneCursor cursor = genes.coordinate(i, row_slot::kPenalty);
    const S room = spare * cursor.fraction<S>(1);
    const S near = room * cursor.fraction<S>(0), far = abs(request.start[i]) + room - near;
    const int side = request.start[i] < 0 ? -1 : 1;
    data.lines[i].lower = side < 0 ? S(-far) : S(-near);
    data.lines[i].upper = side < 0 ? near : far;
    if (near == 0) request.subgradient[i] = -side * request.slope * cursor.fraction<S>(1);
  }
  return build<PiecewiseLinear>(std::move(data));
}

std::shared_ptr<const Penalty> read_polylines(const Record& record) {
  Polylines<Rational> data;
  for (const Record& line : record.records("coordinates")) {
    Polyline<Rational>& polyline = data.lines.emplace_back();
    polyline = {line.number("slope"), line.numbers("knots"), line.numbers("weights"), {}, {}};
    if (line.has("lower")) polyline.lower = line.number("lower");
    if (line.has("upper")) polyline.upper = line.number("upper");
    record.require(
        polyline.knots.size() == polyline.weights.size() && std::ranges::is_sorted(polyline.knots) &&
            std::ranges::all_of(polyline.weights, [](const Rational& weight) { return weight >= 0; }),
        "the knots must increase, each with a weight that is not negative");
  }
  return build<PiecewiseLinear>(std::move(data));
}

}  // namespace

PenaltyKind piecewise_linear_kind() {
  const auto family = [](const char* name, bool is_constraint, PolylineStyle style) {
    return PenaltyFamily(name, is_constraint, [style](Genes& genes, auto& request) {
      return random_polylines(genes, request, style);
    });
  };
  return {
      "piecewise-linear",
      read_polylines,
      {family("zero", true, PolylineStyle::kZero), family("l1", false, PolylineStyle::kL1),
       family("box", true, PolylineStyle::kBox), family("piecewise-linear", false, PolylineStyle::kGeneral),
       PenaltyFamily(
           "bounded-box", true, [](Genes& genes, auto& request) { return bounded_box(genes, request); },
           true)}};
}

}  // namespace ratecheck
