#include <fmt/core.h>

#include "report/claim_plots.hpp"

namespace ratecheck {
namespace {

// Squares of distances have to stay finite in double.
constexpr double kFarthestDrawn = 1e100;
// Keeps the farthest point clear of the frame.
constexpr double kPlaneMargin = 1.15;
// As a share of a ray, well below a pixel.
constexpr double kCurveResolution = 1e-5;

using Offset = std::vector<double>;  // from x*

// The objective in double, seen from its minimiser.
class Landscape {
 public:
  Landscape(const Claim& claim, const Instance& instance)
      : model_(make_model<double>(*instance.objective)),
        minimiser_(instance.dimension),
        has_values_(claim.has_objective()) {
    model_.f->minimiser(minimiser_);
  }

  const Offset& minimiser() const { return minimiser_; }

  Offset offset(Offset point) const {
    for (std::size_t i = 0; i < point.size(); ++i) point[i] -= minimiser_[i];
    return point;
  }

  // Not a number outside the domain.
  double gap(Offset point) const {
    for (std::size_t i = 0; i < point.size(); ++i) point[i] += minimiser_[i];
    if (!model_.h) return !has_values_ || possibly(model_.f->contains(point)) ? model_.f->gap(point) : NAN;
    return possibly(model_.h->contains(point)) ? model_.f->gap(point) + model_.h->gap(point) : NAN;
  }

 private:
  Model<double> model_;
  Offset minimiser_;
  bool has_values_;
};

// The points to draw: iterates, or else the start and the points of a lemma.
struct Visits {
  std::vector<Offset> points;
  std::string label;
  std::optional<std::size_t> violating;
};

Visits visits_of(const Claim& claim, const Trajectory& trajectory, const Landscape& landscape, long last_k) {
  constexpr long kLeastSteps = 8;
  Visits visits;
  double reach = 0;
  for (const auto& [k, iterate] : trajectory.trace.iterates) {
    const Offset point = landscape.offset(convert_all<double>(iterate));
    const double distance = norm<double>(point);
    // Later iterates of a diverging run would shrink the part that matters to a dot.
    if (!(distance < kFarthestDrawn) || (k > last_k && (k > kLeastSteps || distance > 4 * reach))) break;
    if (k <= last_k) reach = std::max(reach, distance);
    if (k == last_k) visits.violating = visits.points.size();
    visits.points.push_back(point);
    visits.label = k == 0 ? "x[0]" : fmt::format("x[0], …, x[{}]", k);
  }
  if (claim.points.size() == claim.vector_count || visits.points.size() > 1) return visits;
  visits = {{}, "the points", std::nullopt};
  for (const auto& point : std::span(trajectory.instance.points).subspan(claim.vector_count))
    visits.points.push_back(landscape.offset(convert_all<double>(point)));
  return visits;
}

void add_visits(const Visits& visits, const std::vector<PlotPoint>& places, long last_k, Plot& plot) {
  const bool is_run = visits.label.starts_with('x');
  plot.series.push_back({visits.label, places, is_run ? SeriesStyle::kLine : SeriesStyle::kMarkers, 1});
  if (is_run && places.size() > 1)
    plot.series.push_back({"x[0]", {places.front()}, SeriesStyle::kMarkers, 2});
  if (visits.violating) {
    const PlotPoint at = places[*visits.violating];
    plot.marks.push_back({fmt::format("x[{}], where the bound fails", last_k), at.x, at.y});
  }
}

Plot graph_plot(const Landscape& landscape, const Visits& visits, long last_k, const std::string& value) {
  constexpr int kSamples = 240;
  std::vector<PlotPoint> places;
  double low = 0;
  double high = 0;
  for (const Offset& point : visits.points) {
    places.push_back({point[0], landscape.gap(point)});
    low = std::min(low, point[0]);
    high = std::max(high, point[0]);
  }
  const double width = high > low ? high - low : 1;
  Series graph{"the function", {}, SeriesStyle::kCurve, 0};
  for (int i = 0; i <= kSamples; ++i) {
    const double x = low + width * (1.3 * i / kSamples - 0.15);
    graph.points.push_back({x, landscape.gap({x})});
  }
  Plot plot{"The function and the iterates",
            "The graph of the counterexample, with " + visits.label + " on it.",
            {"x − x*"},
            {value},
            {graph}};
  add_visits(visits, places, last_k, plot);
  return plot;
}

// The direction in which the points go farthest, once the directions in `taken` are projected out.
Offset farthest_direction(std::vector<Offset> points, const Offset& taken) {
  const double scale =
      norm<double>(*std::ranges::max_element(points, {}, [](const Offset& p) { return norm<double>(p); }));
  for (std::size_t axis = 0; axis < 2; ++axis)
    points.emplace_back(points[0].size())[axis] = 1e-6 * (scale > 0 ? scale : 1);
  for (Offset& point : points) {
    const double along = taken.empty() ? 0 : dot(point, taken);
    for (std::size_t i = 0; i < taken.size(); ++i) point[i] -= along * taken[i];
  }
  Offset best = *std::ranges::max_element(points, {}, [](const Offset& p) { return norm<double>(p); });
  const double length = norm<double>(best);
  for (double& x : best) x /= length;
  return best;
}

// Along each ray from x*, where the function passes the level, if it does so within `reach`.
void add_level_curve(const std::function<double(double, double)>& gap, double level, PlotPoint reach,
                     Series& curves) {
  constexpr int kRays = 120;
  for (int ray = 0; ray <= kRays; ++ray) {
    const double angle = 2 * std::numbers::pi * ray / kRays;
    const PlotPoint end = {2 * reach.x * std::cos(angle), 2 * reach.y * std::sin(angle)};
    double inside = gap(end.x, end.y) < level ? NAN : 0;
    for (double step = 0.5; step > kCurveResolution && !std::isnan(inside); step /= 2) {
      if (gap((inside + step) * end.x, (inside + step) * end.y) < level) inside += step;
    }
    curves.points.push_back({inside * end.x, inside * end.y});
  }
  curves.points.push_back({NAN, NAN});
}

Plot plane_plot(const Landscape& landscape, const Visits& visits, long last_k) {
  const Offset first = farthest_direction(visits.points, {});
  const Offset second = farthest_direction(visits.points, first);
  const auto gap = [&](double a, double b) {
    Offset point(first.size());
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = a * first[i] + b * second[i];
    return landscape.gap(point);
  };
  std::vector<PlotPoint> places;
  PlotPoint reach = {1e-300, 0};
  double highest = 0;
  for (const Offset& point : visits.points) {
    const PlotPoint place = places.emplace_back(PlotPoint{dot(point, first), dot(point, second)});
    reach = {std::max(reach.x, kPlaneMargin * std::abs(place.x)),
             std::max(reach.y, kPlaneMargin * std::abs(place.y))};
    highest = std::fmax(highest, gap(place.x, place.y));
  }
  reach.y = std::max(reach.y, reach.x / 5);
  Series curves{"level curves", {}, SeriesStyle::kCurve, 0};
  for (const double share : {1.0, 0.5, 0.2, 0.05}) add_level_curve(gap, share * highest, reach, curves);
  Plot plot{
      first.size() == 2 ? "The function and the iterates" : "A plane through x*, with the iterates projected",
      "Level curves of the counterexample round its minimiser, with " + visits.label + ".",
      {"from x* toward the farthest point", AxisScale::kLinear, -reach.x, reach.x},
      {"at right angles to that", AxisScale::kLinear, -reach.y, reach.y},
      {curves}};
  add_visits(visits, places, last_k, plot);
  return plot;
}

Plot reach_plot(const Landscape& landscape, long steps) {
  Series minimiser{"x*", {}};
  for (const double x : landscape.minimiser())
    minimiser.points.push_back({static_cast<double>(minimiser.points.size() + 1), x});
  return {"The hard function's minimiser",
          "The coordinates of the minimiser. A span method reaches one more of them with each step.",
          {"coordinate"},
          {""},
          {minimiser},
          {{fmt::format("x[{}] is zero past this coordinate", steps), static_cast<double>(steps)},
           {"", std::nullopt, 0}}};
}

}  // namespace

std::optional<Plot> function_plot(const Claim& claim, const Trajectory& trajectory, long last_k) {
  constexpr std::size_t kMostDrawnData = 200'000;  // level curves take thousands of evaluations
  const std::optional<Objective>& objective = trajectory.instance.objective;
  if (!objective || objective->shape->data_size() > kMostDrawnData) return std::nullopt;
  const Precision precision(kDisplayBits);
  const Landscape landscape(claim, trajectory.instance);
  if (claim.is_span()) return reach_plot(landscape, last_k);
  const Visits visits = visits_of(claim, trajectory, landscape, last_k);
  if (visits.points.empty()) return std::nullopt;
  const std::string value = !claim.has_objective()     ? "squared residual / 2"
                            : claim.has_one_function() ? "f(x) − f*"
                                                       : "F(x) − F*";
  Plot plot = trajectory.instance.dimension > 1 ? plane_plot(landscape, visits, last_k)
                                                : graph_plot(landscape, visits, last_k, value);
  if (claim.has_objective()) return plot;
  // With no values to draw, the picture is of how far each point is from being a solution.
  if (plot.title.starts_with("The function")) plot.title = "The residual and the iterates";
  if (trajectory.instance.dimension == 1) plot.series[0].label = "the residual";
  return plot;
}

}  // namespace ratecheck
