#include "prover/gram_case.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include "prover/system.hpp"
#include "worst/csdp.hpp"

namespace ratecheck::induction {
namespace {

constexpr double kLargestTrace = 400;  // room for a few vectors of length up to 10
constexpr double kLeastMargin = 1e-7;  // above the solver's error

// Maximises a margin by which every hypothesis holds and the goal fails. x* and f* are zero. Scalar 0 is the
// margin, and each value is the difference of two scalars.
class MarginProgram {
 public:
  MarginProgram(const Obligation& obligation, const Assignment& sample)
      : domain_(obligation.evaluator->run.domain), sample_(sample) {
    const FormulaRun& run = obligation.evaluator->run;
    std::vector<Formula> formulas = {obligation.goal};
    for (const Hypothesis& known : obligation.hypotheses) formulas.push_back(known.value);
    columns_ = linear_symbols(domain_, formulas, obligation.hypotheses) & ~domain_.powers;
    const Symbols zero =
        run.minimiser().symbols() | (run.answers.empty() ? Symbols() : run.answers[0][0].value.symbols());
    for (std::size_t i = 0; i < domain_.symbols.size(); ++i) {
      if (domain_.symbols[i].name == "R") columns_.reset(i);
      if (columns_[i] && !zero[i]) (domain_.vectors[i] ? vectors_ : values_).push_back(i);
    }
    sdp_.order = static_cast<int>(vectors_.size());
    sdp_.scalars = 1 + 2 * static_cast<int>(values_.size());
    sdp_.objective.scalars = {{0, 0, 1}};
    pep::Sdp::Linear size{{}, {}, kLargestTrace};
    for (int i = 0; i < sdp_.order; ++i) size.matrix.push_back({i, i, 1});
    for (int i = 0; i <= sdp_.scalars; ++i) size.scalars.push_back({i, i, 1});
    ++sdp_.scalars;
    sdp_.equations.push_back(std::move(size));
    add(-obligation.goal, false);
    for (const Hypothesis& known : with_strength(obligation.hypotheses, true))
      add(known.value, known.equation);
  }

  std::vector<Assignment> cases() const {
    const pep::SdpSolution solution = pep::solve_sdp(sdp_);
    if (solution.status != pep::SdpSolution::kSolved || solution.scalars[0] < kLeastMargin ||
        vectors_.empty())
      return {};
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> spectrum(
        Eigen::Map<const Eigen::MatrixXd>(solution.matrix.data(), sdp_.order, sdp_.order));
    const Eigen::MatrixXd factor =
        spectrum.eigenvalues().cwiseMax(0).cwiseSqrt().asDiagonal() * spectrum.eigenvectors().transpose();
    std::vector<Assignment> all;
    for (int dimension = 1; dimension <= sdp_.order; ++dimension) {
      // Turned so that the first vector, which is x[0] - x*, has one coordinate and so a rational length.
      const Eigen::MatrixXd turned =
          factor.bottomRows(dimension).householderQr().matrixQR().triangularView<Eigen::Upper>();
      for (const long digits : {0, 1, 2, 4, 8}) {
        const auto rounded = [&](double x) {
          return Real(Rational(std::llround(x * std::pow(10.0, digits))) / power(10, digits));
        };
        Assignment& at = all.emplace_back(sample_);
        for (std::size_t i = 0; i < vectors_.size(); ++i) {
          for (int row = 0; row < dimension; ++row)
            at[vectors_[i]].push_back(rounded(turned(row, static_cast<Eigen::Index>(i))));
        }
        for (std::size_t i = 0; i < values_.size(); ++i)
          at[values_[i]] = {rounded(solution.scalars[1 + 2 * i] - solution.scalars[2 + 2 * i])};
      }
    }
    return all;
  }

 private:
  static int place_of(const std::vector<std::size_t>& list, std::size_t symbol) {
    const auto found = std::ranges::find(list, symbol);
    return found == list.end() ? -1 : static_cast<int>(found - list.begin());
  }

  // A term that is not linear is left out, and the exact check then refuses the case.
  void add(const Formula& x, bool is_equation) {
    pep::Sdp::Linear row;
    for (const auto& [monomial, weight] : by_monomial(x, columns_)) {
      const double value = to_double(value_at(domain_, weight, sample_));
      if (monomial.empty()) row.target = -value;
      if (const int i = monomial.size() == 1 ? place_of(values_, monomial[0]) : -1; i >= 0)
        row.scalars.insert(row.scalars.end(),
                           {{1 + 2 * i, 1 + 2 * i, value}, {2 + 2 * i, 2 + 2 * i, -value}});
      if (monomial.size() != 2) continue;
      const int i = place_of(vectors_, monomial[0]);
      const int j = place_of(vectors_, monomial[1]);
      if (i >= 0 && j >= 0) row.matrix.push_back({i, j, i == j ? value : value / 2});
    }
    if (row.matrix.empty() && row.scalars.empty()) return;
    if (!is_equation) {
      row.scalars.insert(row.scalars.begin(), {0, 0, -1});
      row.scalars.push_back({sdp_.scalars, sdp_.scalars, -1});
      ++sdp_.scalars;
    }
    sdp_.equations.push_back(std::move(row));
  }

  const Domain& domain_;
  const Assignment& sample_;
  Symbols columns_;
  std::vector<std::size_t> vectors_, values_;
  pep::Sdp sdp_;
};

}  // namespace

std::vector<Assignment> cases_from_gram(const Obligation& obligation, const Assignment& sample) {
  return MarginProgram(obligation, sample).cases();
}

}  // namespace ratecheck::induction
