#include "report/spectra.hpp"

#include <Eigen/Eigenvalues>

#include "eval/rate_expression.hpp"
#include "search/cases.hpp"

namespace ratecheck {
namespace {

std::vector<double> hilbert_eigenvalues(std::size_t n) {
  const auto size = static_cast<Eigen::Index>(n);
  const Eigen::MatrixXd hilbert = Eigen::MatrixXd::NullaryExpr(
      size, size, [](Eigen::Index i, Eigen::Index j) { return 1 / static_cast<double>(i + j + 1); });
  const Eigen::VectorXd values =
      Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(hilbert, Eigen::EigenvaluesOnly).eigenvalues();
  return {values.begin(), values.end()};
}

std::vector<double> raw_spectrum(const std::string& spectrum, std::size_t n) {
  if (spectrum == "hilbert") return hilbert_eigenvalues(n);
  std::vector<double> values(n);
  if (spectrum == "random") {
    for (std::size_t i = 0; i < n; ++i) values[i] = static_cast<double>(child_seed(1, i));
    return values;
  }
  const RateExpression formula("spectrum", spectrum, {{"n", std::to_string(n)}});
  for (std::size_t i = 0; i < n; ++i) values[i] = to_double(formula.at(Rational(i)));
  return values;
}

}  // namespace

std::vector<Rational> spectrum_places(const std::string& spectrum, std::size_t n) {
  // Ten decimals are the same on every processor.
  constexpr long kGrid = 10000000000;
  const std::vector<double> values = raw_spectrum(spectrum, n);
  const auto [least, most] = std::ranges::minmax(values);
  std::vector<Rational> places;
  places.reserve(n);
  for (const double value : values)
    places.emplace_back(std::lround((value - least) / (most - least) * kGrid), kGrid);
  return places;
}

}  // namespace ratecheck
