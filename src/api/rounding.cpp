#include "api/rounding.hpp"

#include "numerics/enclosure.hpp"

namespace ratecheck {
namespace {

constexpr double kSpreadFactor = 16;
constexpr double kMostMagnification = 30;

double largest_difference(const std::vector<Rational>& a, const std::vector<Rational>& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(to_double(a[i] - b[i])));
  return largest;
}

// For each iterate, how far another run is from the supplied one. A run that stopped stays where it is.
std::vector<double> departures(const Instance& instance, const SolverPath& other) {
  std::vector<double> all;
  for (const std::vector<Rational>& iterate : instance.supplied) {
    const std::size_t known = std::min(all.size() + 1, other.iterates.size());
    all.push_back(largest_difference(iterate, known == 0 ? instance.start : other.iterates[known - 1]));
  }
  return all;
}

class ViolationList final : public Observer<Ball> {
 public:
  bool compare(const Sides<Ball>& sides) override {
    if (sides.check.bound && judge(sides).finding == Finding::kViolated)
      found.emplace(sides.check.k, *sides.check.bound);
    return true;
  }

  std::set<std::pair<long, std::size_t>> found;
};

}  // namespace

RoundingAllowance measure_rounding(const Instance& instance, int bits, std::uint64_t noisy_runs,
                                   const std::function<SolverPath(std::uint64_t)>& rerun) {
  const double unit = std::ldexp(1.0, -bits);
  const std::size_t steps = instance.supplied.size();
  // A solver that is random departs from itself without any noise, and that is not rounding.
  const bool repeats = std::ranges::max(departures(instance, rerun(0))) == 0;
  std::vector<double> spread(steps);
  for (std::uint64_t noise = 1; repeats && noise <= noisy_runs; ++noise) {
    std::ranges::transform(spread, departures(instance, rerun(noise)), spread.begin(),
                           [](double a, double b) { return std::max(a, b); });
  }
  const auto length = [&](const std::vector<Rational>& point) {
    double sum = 0;
    for (const Rational& x : absolute_point(instance, point)) sum = std::hypot(sum, to_double(x));
    return sum;
  };
  RoundingAllowance allowance;
  bool magnifies = false;
  double scale = length(instance.start);
  for (std::size_t i = 0; i < steps; ++i) {
    scale = std::max(scale, length(instance.supplied[i]));
    // Each step adds a few units in the last place, and momentum carries each of them k steps on.
    const double accumulated = 4 * std::pow(static_cast<double>(i + 2), 2) * unit * scale;
    // What has lost more than half its digits is no longer called rounding.
    const double most = 8 * std::sqrt(unit) * scale;
    allowance.usual.push_back(accumulated + std::min(kSpreadFactor * spread[i], most));
    if (!magnifies && spread[i] > most) allowance.jumps = true;
    // Large errors are no longer in proportion to the noise: all runs of CG can lose a step alike.
    magnifies = magnifies || spread[i] > kMostMagnification * accumulated;
    allowance.amplified.push_back(magnifies ? HUGE_VAL : accumulated + kSpreadFactor * spread[i]);
  }
  return allowance;
}

std::set<std::pair<long, std::size_t>> firm_violations(const Program& program, const Instance& instance,
                                                       const Binding& binding,
                                                       const std::vector<double>& allowance) {
  Inputs<Ball> inputs = make_inputs<Ball>(instance, binding);
  for (std::size_t i = 0; i < allowance.size(); ++i) {
    for (Ball& x : inputs.supplied[i]) x = widen(x, Ball(allowance[i]));
  }
  ViolationList list;
  Machine<Ball>(program, instance.dimension).run({&inputs}, list);
  return std::move(list.found);
}

bool compounds_allowance(const Program& program) {
  constexpr int kMostNestedQueries = 3;
  std::vector<int> depths;  // of queries on top of a supplied iterate; -1 where there is none below
  for (const Node& node : program.nodes) {
    int depth = node.code == Code::kSupplied ? 0 : -1;
    for (const NodeId arg : node.operands()) {
      if (arg != kNoNode) depth = std::max(depth, depths[static_cast<std::size_t>(arg)]);
    }
    if (depth >= 0 && node.code == Code::kCall && node.makes_vector()) ++depth;
    if (depth > kMostNestedQueries) return true;
    depths.push_back(depth);
  }
  return false;
}

}  // namespace ratecheck
