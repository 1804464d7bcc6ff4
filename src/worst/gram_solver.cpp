// The worst case as a semidefinite program in the Gram matrix of the unknown vectors.

#include <set>

#include "worst/factor.hpp"
#include "worst/frame.hpp"
#include "worst/solver.hpp"
#include "worst/witness.hpp"

namespace ratecheck::pep {
namespace {

// Up to this size there are so few pairs that a working set saves nothing.
constexpr std::size_t kAllPairsUnknowns = 5;
// Each costs a solve, and the units of a program with no finite value never settle.
constexpr int kMaxRescalings = 3;
// Unknowns should be near 1; at this size they cost the others over two digits.
constexpr int kMaxScaledEntry = 300;
// A few times the solver's tolerance, so that a strict inequality stays so in its solution.
constexpr double kKinkMargin = 5e-9;
// One part in this many of that margin still keeps a plane the highest.
constexpr int kKinkMarginParts = 10;
// Above the solver's tolerance, so that its error adds no inequality to the working set.
constexpr double kViolationTolerance = 2e-8;
// A round adds half as many inequalities again, and these, so that a small set grows too.
constexpr int kExtraInequalities = 8;
// Axes that shape the function; the rest are tried without, for fewer dimensions.
constexpr double kDominantAxisShare = 1e-3;
// Axes well above the solver's tolerance.
constexpr double kClearAxisShare = 1e-6;
// Axes down to the solver's tolerance.
constexpr double kResolvedAxisShare = 1e-9;
// All axes that are more than the rounding of eigenvalues in double.
constexpr double kNonzeroAxisShare = 1e-13;
// Every rank below this is tried, since such functions are cheap to run and easy to read.
constexpr std::size_t kSmallRankLimit = 5;
// Few, since the working set already served the full solution and each round is a solve.
constexpr int kRankExtensionRounds = 3;
// Keeps the Gram matrix bounded, and is below the solver's tolerance so that the ratio hardly moves.
constexpr double kBoundingTrace = 1e-10;
// A shorter start may be the solver's error, which stretching it to R would magnify.
constexpr double kLeastScaledStart = 1e-6;

// Unknowns that nothing bounds, such as x[0] - x* under a bound in Delta. The remainder has no square of
// one, so it can have no product with one either. Rounded multipliers would not cancel those products, so
// the inequalities that have them are left out.
class LooseUnknowns {
 public:
  LooseUnknowns() = default;

  explicit LooseUnknowns(Conic& conic) {
    const auto is_lost = [&](const Conic::Constraint& constraint) { return touches(constraint.row); };
    while (find(conic) && std::erase_if(conic.constraints, is_lost) > 0) lost_inequalities = true;
  }

  bool touches(const Row& row) const {
    return std::ranges::any_of(
               row.products,
               [&](const Row::Product& product) { return vectors_[product.i] || vectors_[product.j]; }) ||
           std::ranges::any_of(row.values, [&](const auto& term) { return values_[term.first]; });
  }

  bool lost_inequalities = false;

 private:
  bool find(const Conic& conic) {
    vectors_.assign(conic.vectors, true);
    values_.assign(conic.values, true);
    for (const Row* side : {&conic.top, &conic.bottom}) {
      for (const Row::Product& product : side->products) vectors_[product.i] = vectors_[product.j] = false;
      for (const auto& term : side->values) values_[term.first] = false;
    }
    for (const Conic::Constraint& constraint : conic.constraints) {
      for (const auto& [i, j, weight] : constraint.row.products) {
        if (i == j && (weight < 0 || constraint.equality)) vectors_[i] = false;
      }
      for (const auto& [i, weight] : constraint.row.values) {
        if (weight < 0 || constraint.equality) values_[i] = false;
      }
    }
    return std::ranges::count(vectors_, true) + std::ranges::count(values_, true) > 0;
  }

  std::vector<bool> vectors_, values_;
};

class GramSolver final : public Solver {
 public:
  GramSolver(const EstimationProblem& estimation, const Goal<Real>& goal, bool all_at_once)
      : estimation_(estimation),
        goal_(goal),
        frame_(goal, estimation.radius),
        inequalities_(all_inequalities(goal)) {
    // Most proofs use only neighbouring points and x*. An average, which comes last, needs all the points.
    const auto is_average = [&](std::size_t i) {
      const std::vector<Wide>& point = *f_samples(frame_.goal)[i].point;
      return !goal.is_system && i > 1 && i + 1 == f_samples(goal).size() &&
             f_samples(goal)[i].name[0] != 'x' && point.size() > 1 &&
             std::abs(point.back()) < std::abs(point[1]) / 2;
    };
    for (const Inequality& inequality : inequalities_) {
      const auto [low, high] = std::minmax(inequality.i, inequality.j);
      if (all_at_once || goal.vectors.size() <= kAllPairsUnknowns || !inequality.is_pair() || low == 0 ||
          high == low + 1 ||
          (goal.is_system &&
           (low == 1 || high + 1 == goal.components[inequality.component].samples.size())) ||
          (inequality.component == 0 && is_average(inequality.j)))
        working_.insert(inequality);
    }
  }

  Estimate solve(const Task& task) override {
    Conic conic = program(task);
    reduced_ = task.interior_margin > 0;
    if (reduced_) loose_ = LooseUnknowns(conic);
    return solve_conic(conic);
  }

  bool rescale(const Task& task, const Estimate& estimate) override {
    if (task.kind != Task::kRatio || task.interior_margin == 0 || !estimate.solved() ||
        rescalings_ == kMaxRescalings)
      return false;
    double largest = std::ranges::max(estimate.values);
    for (std::size_t i = 0; i < estimate.gram.size(); ++i) largest = std::max(largest, estimate.gram[i][i]);
    if (largest > kMaxScaledEntry) {
      for (std::size_t i = 0; i < estimate.gram.size(); ++i)
        frame_.vector_units[i] *= std::sqrt(std::max(estimate.gram[i][i], 1.0));
      for (std::size_t i = 0; i < estimate.values.size(); ++i)
        frame_.value_units[i] *= std::max(estimate.values[i], 1.0);
    } else if (estimate.scaled_value > kLeastRescaledValue && estimate.scaled_value < kMostRescaledValue) {
      emphasis_ /= estimate.scaled_value;
    } else {
      return false;
    }
    ++rescalings_;
    return true;
  }

  bool extend(const Task& task, const Estimate& estimate, std::size_t limit) override {
    if (estimate.status == SdpSolution::kFailed || working_.size() == inequalities_.size()) return false;
    const GramFactor factor(estimate.gram);
    const Configuration data = configuration(estimate, factor, factor.rank(kNonzeroAxisShare), false);
    std::vector<std::pair<Wide, Inequality>> violated;
    for (const Inequality& inequality : inequalities_) {
      if (working_.contains(inequality)) continue;
      const Form<Wide> form = form_of(data.goal, inequality);
      Wide slack = 0;
      Wide unit = 0;
      for (const auto& [weight, u, v] : form.products) slack += weight * inner_product(u, v);
      for (const auto& [index, weight] : form.values) {
        slack += weight * data.values[static_cast<std::size_t>(index)];
        unit += frame_.value_units[static_cast<std::size_t>(index)];
      }
      if (frame_.goal.is_system) unit = frame_.row(form_of(frame_.goal, inequality)).largest();
      const double margin = margin_of(task, inequality);
      if (slack < (margin > 0 ? margin / kKinkMarginParts : -kViolationTolerance) * unit)
        violated.emplace_back(slack / unit, inequality);
    }
    std::ranges::sort(violated);
    const std::size_t before = working_.size();
    for (const auto& [slack, inequality] : violated) {
      if (working_.size() >= std::min(limit, before + before / 2 + kExtraInequalities)) break;
      if (!reduced_ || !loose_.touches(frame_.row(form_of(frame_.goal, inequality))))
        working_.insert(inequality);
    }
    return working_.size() > before;
  }

  std::vector<Instance> simple_cases(const Estimate& estimate) const override {
    if (frame_.goal.is_system) return {};
    const GramFactor factor(estimate.gram);
    return one_variable_cases(estimation_,
                              configuration(estimate, factor, factor.rank(kResolvedAxisShare), true));
  }

  std::vector<Instance> cases(const Estimate& estimate) const override {
    const GramFactor factor(estimate.gram);
    std::set<std::size_t> ranks = {factor.rank(kDominantAxisShare), factor.rank(kClearAxisShare),
                                   factor.rank(kResolvedAxisShare), factor.rank(kNonzeroAxisShare)};
    for (std::size_t rank = 1; rank < std::min<std::size_t>(factor.rank(kClearAxisShare), kSmallRankLimit);
         ++rank)
      ranks.insert(rank);
    std::vector<Instance> result;
    result.reserve(ranks.size());
    for (const std::size_t rank : ranks) {
      const Configuration data = configuration(estimate, factor, rank, true);
      result.push_back(goal_.is_system ? tabulated_case(estimation_, goal_, data)
                                       : interpolating_case(estimation_, data));
    }
    return result;
  }

  std::optional<Estimate> reduce_rank(const Estimate& estimate, Wide target, std::size_t limit) override {
    const Task task{Task::kRatio, 0, true};
    const std::vector<std::vector<double>> weights = GramFactor(estimate.gram).rank_weights();
    Row rank;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      for (std::size_t j = i; j < weights.size(); ++j)
        rank.products.push_back({i, j, (i == j ? -1 : -2) * weights[i][j]});
    }
    reduced_ = false;
    for (int round = 0;; ++round) {
      Conic conic = program(task);
      conic.top = rank;
      conic.emphasis = 1;
      conic.constraints.push_back(
          {{}, frame_.row(Form<Wide>(frame_.goal.smaller).add(-target, frame_.goal.larger)), false, 0});
      Estimate of_lower_rank = solve_conic(conic);
      if (!of_lower_rank.solved()) return std::nullopt;
      if (round == kRankExtensionRounds || !extend(task, of_lower_rank, limit)) return of_lower_rank;
    }
  }

  bool needs_function_task() const override {
    return goal_.is_system || loose_.lost_inequalities || !upper_curvature(frame_.goal) ||
           !estimation_.claim().assumptions.empty();
  }

 private:
  Conic program(const Task& task) const {
    const Goal<Wide>& goal = frame_.goal;
    const bool ratio = task.kind == Task::kRatio;
    Conic conic;
    conic.vectors = goal.vectors.size();
    conic.values = goal.values.size();
    conic.top = frame_.row(ratio ? goal.smaller : Form<Wide>(goal.smaller).add(-task.factor, goal.larger));
    conic.bottom = frame_.row(ratio ? goal.larger : goal.size);
    conic.emphasis = ratio ? emphasis_ : 1;
    conic.top_trace = task.interior_margin;
    conic.bottom_trace = task.for_function ? (ratio ? kBoundingTrace * task.ease : 1) : 0;
    for (const Inequality& inequality : working_)
      conic.constraints.push_back({inequality, frame_.row(form_of(goal, inequality)),
                                   is_equality(goal, inequality), margin_of(task, inequality)});
    if (task.for_function && !goal.is_system && goal.f().limit(kLipschitz) && is_constrained(goal))
      leave_out_constraint(conic);
    return conic;
  }

  // At a kink the oracle returns the slope of the highest plane, so each sample's plane has to be strictly
  // so. An assumption has to survive the rounding of the data.
  double margin_of(const Task& task, const Inequality& inequality) const {
    if (inequality.is_premise()) {
      const Premise<Wide>& premise = frame_.goal.premises[inequality.i];
      return task.for_function && premise.is_assumption && !is_equality(frame_.goal, inequality) ? kKinkMargin
                                                                                                 : 0;
    }
    // A table has to meet every inequality after its numbers are rounded.
    if (goal_.is_system)
      return task.for_function && !is_equality(goal_, inequality) ? kKinkMargin * task.ease : 0;
    const bool strict = inequality.component == 0;
    return task.for_function && strict && !upper_curvature(frame_.goal) &&
                   !estimation_.claim().uses(primitive::kProx)
               ? kKinkMargin
               : 0;
  }

  // Sets the penalty_slope and the slopes of h to zero, and drops the inequalities about h.
  void leave_out_constraint(Conic& conic) const {
    const auto is_of_h = [&](std::size_t i) {
      const Unknown& unknown = frame_.goal.vectors[i];
      return unknown.kind == Unknown::kSolutionSlope || unknown.component > 0;
    };
    const auto strip = [&](Row& row) {
      std::erase_if(row.products,
                    [&](const Row::Product& product) { return is_of_h(product.i) || is_of_h(product.j); });
      for (const Sample<Wide>& sample : std::span(h_samples(frame_.goal)).subspan(1))
        row.values.erase(static_cast<std::size_t>(sample.value));
    };
    strip(conic.top);
    strip(conic.bottom);
    for (Conic::Constraint& constraint : conic.constraints) strip(constraint.row);
  }

  // The program is homogeneous. `restored` scales its solution back to the claim's R, or to a constant of 1.
  Configuration configuration(const Estimate& estimate, const GramFactor& factor, std::size_t dimension,
                              bool restored) const {
    const std::vector<std::vector<double>> vectors = factor.vectors(dimension);
    const Wide start = vectors[0][0] * frame_.vector_units[0];
    const Wide one = estimate.values[kOne] * frame_.value_units[kOne];
    Wide stretch = 1;
    if (restored && one > 0) stretch = 1 / std::sqrt(one);
    if (restored && (estimation_.radius_is_fixed || one == 0) && vectors[0][0] > kLeastScaledStart)
      stretch = to_wide(estimation_.radius) / start;
    const auto coordinates = [&](const std::vector<Wide>& v) {
      std::vector<Wide> sum(dimension);
      for (std::size_t i = 0; i < v.size(); ++i) {
        const Wide weight = v[i] * frame_.vector_units[i] * stretch;
        for (std::size_t j = 0; weight != 0 && j < dimension; ++j) sum[j] += weight * vectors[i][j];
      }
      return sum;
    };
    Configuration data{transformed<Wide>(frame_.goal, std::identity(), coordinates), {}, {}, dimension};
    for (std::size_t i = 0; i < estimate.values.size(); ++i)
      data.values.push_back(estimate.values[i] * frame_.value_units[i] * stretch * stretch);
    for (std::size_t i = 0; i < vectors.size(); ++i) {
      const Unknown& unknown = frame_.goal.vectors[i];
      data.unknowns.push_back(make_vector(coordinates(*unit_vector<Wide>(i))));
      if (unknown.kind == Unknown::kPoint) data.points[unknown.sample] = data.unknowns.back();
    }
    return data;
  }

  const EstimationProblem& estimation_;
  const Goal<Real>& goal_;
  Frame frame_;
  std::vector<Inequality> inequalities_;
  std::set<Inequality> working_;
  LooseUnknowns loose_;
  bool reduced_ = false;
  Wide emphasis_ = 1;
  int rescalings_ = 0;
};

}  // namespace

std::unique_ptr<Solver> gram_solver(const EstimationProblem& estimation, const Goal<Real>& goal,
                                    bool all_at_once) {
  return std::make_unique<GramSolver>(estimation, goal, all_at_once);
}

}  // namespace ratecheck::pep
