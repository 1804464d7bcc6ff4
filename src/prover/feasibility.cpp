#include "prover/feasibility.hpp"

#include "algebra/effort.hpp"
#include "worst/csdp.hpp"

namespace ratecheck::induction {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// With each formula scaled to weights near 1. Multipliers of real proofs stay far below this, and a program
// that is feasible only in a limit falls short by about its inverse.
constexpr double kLargestSum = 3000;
// A little above what CSDP reaches on programs with no interior, as those of tight steps are.
constexpr double kFeasibleShortfall = 3e-8;
constexpr double kRankThreshold = 1e-10;
// Against the shortfall, small enough to leave that near zero.
constexpr double kWeightOfSum = 1e-4;
// CSDP takes about this effort, and then more by its rows and by its unknowns times the rows.
constexpr long kEffortOfSolve = 100, kEffortOfRow = 20, kEffortOfEntry = 2;
constexpr long kDenseColumns = 60;  // from here on its Schur complement takes most of the time

Index index_of(std::size_t place) { return static_cast<Index>(place); }

// The terms of a formula, ready for many evaluations.
class Compiled {
 public:
  explicit Compiled(const Formula& x) : above_(x.terms()), below_(x.denominator().terms()) {}
  double at(const std::vector<double>& values) const {
    return static_cast<double>(sum(above_, values) / sum(below_, values));
  }

 private:
  static long double sum(const std::vector<Formula::Term>& terms, const std::vector<double>& values) {
    constexpr long double kCancelled = 1e-14L;  // the samples are rounded to double
    long double total = 0;
    long double size = 0;
    for (const auto& [weight, powers] : terms) {
      long double product = to_double(weight);
      for (const auto& [symbol, exponent] : powers) {
        for (long i = 0; i < exponent; ++i) product *= values[symbol];
      }
      total += product;
      size += std::abs(product);
    }
    return std::abs(total) <= kCancelled * size ? 0 : total;
  }

  std::vector<Formula::Term> above_, below_;
};

}  // namespace

// One group's program. Its columns are the number 1, the constant unknowns, and the others for each sample.
class SampledSystem::Program {
 public:
  Program(const System& system, const std::vector<Sample>& samples, const std::vector<bool>& used)
      : system_(system), samples_(samples) {
    for (std::size_t s = 0; s < samples.size(); ++s) {
      columns_.emplace_back(used.size(), -1);
      for (std::size_t u = 0; u < used.size(); ++u) {
        if (used[u]) columns_[s][u] = s > 0 && system.unknowns[u].is_constant ? columns_[0][u] : width_++;
        unknowns_.resize(static_cast<std::size_t>(width_), u);
      }
    }
    rows_ = MatrixXd::Zero(index_of(samples.size() * system.rows.size()), width_);
    for (std::size_t s = 0; s < samples.size(); ++s) {
      for (std::size_t u = 0; u < used.size(); ++u) {
        if (used[u])
          rows_.col(columns_[s][u]).segment(index_of(s * system.rows.size()), index_of(system.rows.size())) =
              samples[s].rows.col(index_of(u));
      }
    }
    balance();
  }

  // Solves the equations for some unknowns. Returns whether they have a solution.
  bool eliminate(const std::vector<Linear>& more) {
    std::vector<Eigen::RowVectorXd> all;
    for (Index r = 0; r < rows_.rows(); ++r) {
      if (row(r).kind == System::Row::kZero) all.emplace_back(rows_.row(r));
    }
    for (const Linear& equation : more) {
      const std::size_t first = all.size();
      all.resize(first + samples_.size(), Eigen::RowVectorXd::Zero(width_));
      for (const auto& [u, weight] : equation) {
        const Compiled compiled(weight);
        for (std::size_t s = 0; s < samples_.size() && columns_[s][u] >= 0; ++s)
          all[first + s](columns_[s][u]) = compiled.at(samples_[s].values) * scales_(columns_[s][u]);
      }
    }
    std::erase_if(
        all, [](const Eigen::RowVectorXd& equation) { return !equation.allFinite() || equation.isZero(0); });
    for (Eigen::RowVectorXd& equation : all) equation.normalize();
    // Gauss-Jordan elimination. Pivots on the unknowns of one sample keep the samples apart, and so keep
    // CSDP's work small.
    std::vector<Index> pivots;
    while (const auto pivot = best_pivot(std::span(all).subspan(pivots.size()))) {
      std::swap(all[pivots.size()], all[pivots.size() + pivot->first]);
      Eigen::RowVectorXd& chosen = all[pivots.size()];
      chosen /= double{chosen(pivot->second)};
      for (Eigen::RowVectorXd& other : all) {
        if (&other != &chosen && other(pivot->second) != 0) other -= double{other(pivot->second)} * chosen;
      }
      pivots.push_back(pivot->second);
    }
    std::vector<Index> free;
    for (Index column = 0; column < width_; ++column) {
      if (std::ranges::count(pivots, column) == 0) free.push_back(column);
    }
    basis_ = MatrixXd::Identity(width_, width_)(Eigen::all, free);
    for (std::size_t i = 0; i < pivots.size(); ++i) basis_.row(pivots[i]) = -all[i](free);
    return std::ranges::all_of(std::span(all).subspan(pivots.size()),
                               [](const auto& rest) { return std::abs(rest(0)) <= kFeasibleShortfall; });
  }

  // CSDP's dual: the least t for which every form plus t times the identity, and every number plus t, is not
  // negative. Its unknowns are the free directions, and t.
  Solution solve(bool sparse) const {
    pep::Sdp sdp;
    sdp.equations.resize(static_cast<std::size_t>(basis_.cols()));
    const MatrixXd reduced = rows_ * basis_;
    add_forms(reduced, sdp);
    Eigen::RowVectorXd sum = Eigen::RowVectorXd::Zero(basis_.cols());
    for (Index r = 0; r < rows_.rows(); ++r) {
      if (row(r).kind == System::Row::kNonnegative && !rows_.row(r).isZero(0))
        add_number(reduced.row(r) / rows_.row(r).lpNorm<Eigen::Infinity>(), 1, sdp);
    }
    for (Index column = 1; column < width_; ++column) {
      if (!unknown_at(column).any_sign) sum += basis_.row(column);
      for (const double side : {-1, 1}) {
        if (unknown_at(column).any_sign)
          add_number(basis_.row(0) + side * basis_.row(column) / kLargestSum, 0, sdp);
      }
    }
    add_number(basis_.row(0) - sum / kLargestSum, 0, sdp);
    add_number(basis_.row(0), 1, sdp);
    sdp.equations.back().target = 1;
    for (Index i = 1; sparse && i < basis_.cols(); ++i)
      sdp.equations[static_cast<std::size_t>(i - 1)].target = kWeightOfSum * sum(i);
    spend_effort(kEffortOfSolve +
                 (sdp.order + sdp.scalars) *
                     (kEffortOfRow + kEffortOfEntry * basis_.cols() * (1 + basis_.cols() / kDenseColumns)));
    const pep::SdpSolution found = pep::solve_sdp(sdp);
    if (found.status != pep::SdpSolution::kSolved) return {};
    const VectorXd scaled =
        basis_.col(0) + basis_.rightCols(basis_.cols() - 1) *
                            Eigen::Map<const VectorXd>(found.multipliers.data(), basis_.cols() - 1);
    Solution solution{found.multipliers.back(), std::vector<double>(system_.unknowns.size()),
                      std::vector<double>(system_.unknowns.size())};
    for (std::size_t u = 0; u < system_.unknowns.size(); ++u) {
      for (std::size_t s = 0; s < samples_.size() && columns_[s][u] >= 0; ++s)
        solution.sizes[u] += std::abs(scaled(columns_[s][u]));
      if (columns_[0][u] >= 0)
        solution.unknowns[u] = scaled(columns_[0][u]) * scales_(columns_[0][u]) / scales_(0);
    }
    return solution;
  }

 private:
  const System::Row& row(Index r) const {
    return system_.rows[static_cast<std::size_t>(r) % system_.rows.size()];
  }

  std::optional<std::pair<std::size_t, Index>> best_pivot(
      std::span<const Eigen::RowVectorXd> equations) const {
    constexpr double kShareOfConstant = 1e-3;  // a constant unknown is the pivot only if it is far larger
    std::optional<std::pair<std::size_t, Index>> best;
    double largest = 0;
    for (std::size_t i = 0; i < equations.size(); ++i) {
      for (Index column = 1; column < width_; ++column) {
        const double size = std::abs(equations[i](column));
        const double merit = size * (unknown_at(column).is_constant ? kShareOfConstant : 1);
        if (size > kRankThreshold && merit > largest)
          std::tie(best, largest) = std::pair(std::pair(i, column), merit);
      }
    }
    return best;
  }

  const System::Unknown& unknown_at(Index column) const {
    return system_.unknowns[unknowns_[static_cast<std::size_t>(column)]];
  }
  static bool is_sign_of_unknown(const System::Row& row) {
    return row.kind == System::Row::kNonnegative && row.value.size() == 1 && row.value.begin()->first != 0;
  }

  // Scales the vectors and the unknowns, so that the largest weight of each is near 1.
  void balance() {
    constexpr int kRounds = 3;  // each halves the spread's logarithm
    scales_ = VectorXd::Ones(width_);
    for (int round = 0; round < kRounds; ++round) {
      VectorXd largest = VectorXd::Zero(width_);
      for (Index r = 0; r < rows_.rows(); ++r) {
        if (!is_sign_of_unknown(row(r))) largest = largest.cwiseMax(rows_.row(r).cwiseAbs().transpose());
      }
      const VectorXd factors = (largest.array() > 0).select(largest.cwiseInverse(), 1);
      rows_ = rows_ * factors.asDiagonal();
      scales_ = scales_.cwiseProduct(factors);
      std::map<Place, double> sizes;
      for (Index r = 0; r < rows_.rows(); ++r) {
        for (const Place& place : places(r))
          sizes[place] = std::max(sizes[place], rows_.row(r).lpNorm<Eigen::Infinity>());
      }
      for (Index r = 0; r < rows_.rows(); ++r) {
        for (const Place& place : places(r)) rows_.row(r) /= sizes[place] > 0 ? std::sqrt(sizes[place]) : 1;
      }
    }
  }

  // Of an entry's two vectors: the sample, the form and the symbol.
  using Place = std::array<std::size_t, 3>;
  std::vector<Place> places(Index r) const {
    const std::size_t sample = static_cast<std::size_t>(r) / system_.rows.size();
    if (row(r).kind != System::Row::kEntry) return {};
    return {{sample, row(r).form, row(r).i}, {sample, row(r).form, row(r).j}};
  }

  static void add_entry(const Eigen::RowVectorXd& weights, int i, int j, bool is_number, pep::Sdp& sdp) {
    constexpr double kRoundoff = 1e-14;
    for (Index column = 0; column < weights.size(); ++column) {
      pep::Sdp::Linear& linear =
          column == 0 ? sdp.objective : sdp.equations[static_cast<std::size_t>(column - 1)];
      if (std::abs(weights(column)) > kRoundoff)
        (is_number ? linear.scalars : linear.matrix)
            .push_back({i, j, column == 0 ? -weights(0) : weights(column)});
    }
  }

  static void add_number(const Eigen::RowVectorXd& weights, double relaxed, pep::Sdp& sdp) {
    add_entry(weights, sdp.scalars, sdp.scalars, true, sdp);
    if (relaxed != 0) sdp.equations.back().scalars.push_back({sdp.scalars, sdp.scalars, relaxed});
    ++sdp.scalars;
  }

  void add_forms(const MatrixXd& reduced, pep::Sdp& sdp) const {
    constexpr double kRoundoff = 1e-13;
    std::map<Place, int> positions;
    for (Index r = 0; r < rows_.rows(); ++r) {
      for (const Place& place : places(r)) {
        if (!reduced.row(r).isZero(kRoundoff)) positions[place] = 0;
      }
    }
    const Place* before = nullptr;
    for (auto& [place, position] : positions) {
      if (before != nullptr && ((*before)[0] != place[0] || (*before)[1] != place[1]))
        sdp.block_starts.push_back(sdp.order);
      before = &place;
      position = sdp.order++;
      sdp.equations.back().matrix.push_back({position, position, 1});
    }
    for (Index r = 0; r < rows_.rows(); ++r) {
      const std::vector<Place> two = places(r);
      if (!two.empty() && !reduced.row(r).isZero(kRoundoff))
        add_entry(reduced.row(r) / (two[0] == two[1] ? 1 : 2), positions[two[0]], positions[two[1]], false,
                  sdp);
    }
  }

  const System& system_;
  const std::vector<Sample>& samples_;
  std::vector<std::vector<Index>> columns_;  // by sample and unknown; negative for one that is not used
  std::vector<std::size_t> unknowns_;        // by column
  Index width_ = 0;
  MatrixXd rows_;
  VectorXd scales_;  // an unknown is this times its scaled value
  MatrixXd basis_;   // of the solutions of the equations: one of them, and then the free directions
};

SampledSystem::SampledSystem(const System& system, const std::vector<Group>& groups) : system_(system) {
  for (const Group& group : groups) {
    std::vector<Sample>& samples = groups_.emplace_back();
    for (const Assignment& at : group) {
      samples.push_back({{}, MatrixXd::Zero(index_of(system.rows.size()), index_of(system.unknowns.size()))});
      for (const std::vector<Real>& value : at)
        samples.back().values.push_back(value.empty() ? 0 : to_double(value[0]));
    }
  }
  for (std::size_t r = 0; r < system.rows.size(); ++r) {
    for (const auto& [unknown, weight] : system.rows[r].value) {
      const Compiled compiled(weight);
      for (std::vector<Sample>& samples : groups_) {
        for (Sample& sample : samples)
          sample.rows(index_of(r), index_of(unknown)) = compiled.at(sample.values);
      }
    }
  }
  std::erase_if(groups_, [](const std::vector<Sample>& samples) {
    return samples.empty() ||
           !std::ranges::all_of(samples, [](const Sample& sample) { return sample.rows.allFinite(); });
  });
}

SampledSystem::Solution SampledSystem::solve(std::size_t group, const std::vector<bool>& used,
                                             const std::vector<Linear>& equations, bool sparse) {
  Program program(system_, groups_[group], used);
  return program.eliminate(equations) ? program.solve(sparse) : Solution();
}

// A group that has just failed is the likeliest to fail next, so it moves to the front.
bool SampledSystem::is_feasible(const std::vector<bool>& used, const std::vector<Linear>& equations,
                                std::size_t most_groups) {
  for (std::size_t group = 0; group < std::min(groups_.size(), most_groups); ++group) {
    const double shortfall = solve(group, used, equations, false).shortfall;
    if (shortfall <= kFeasibleShortfall) continue;
    std::rotate(groups_.begin(), groups_.begin() + index_of(group), groups_.begin() + index_of(group) + 1);
    return false;
  }
  return !groups_.empty();
}

std::vector<double> SampledSystem::sparse_sizes(const std::vector<bool>& used, std::size_t most_groups) {
  std::vector<double> sizes(used.size());
  for (std::size_t group = 0; group < std::min(groups_.size(), most_groups); ++group) {
    const Solution solution = solve(group, used, {}, true);
    for (std::size_t u = 0; u < solution.sizes.size(); ++u) sizes[u] += solution.sizes[u];
  }
  return sizes;
}

std::vector<double> SampledSystem::central_solution(const std::vector<bool>& used,
                                                    const std::vector<Linear>& equations) {
  return solve(0, used, equations, false).unknowns;
}

}  // namespace ratecheck::induction
