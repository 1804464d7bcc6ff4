#include "data/quadratics.hpp"

#include <fmt/core.h>

#include "data/precise_fit.hpp"
#include "data/rounding.hpp"
#include "function/shapes/matrix.hpp"
#include "spectrum/iterations.hpp"

namespace ratecheck {
namespace {

using SharedForm = std::shared_ptr<const QuadraticForm>;

// What a double holds for certain.
constexpr int kDoubleDigits = 15;
// B^T B is formed if that takes some ten seconds at most, and it is no larger than a dense 2,000 by 2,000.
constexpr double kMostGramWork = 5e9;
constexpr std::size_t kMostGramEntries = 2'001'000;

std::vector<Rational> in_decimals(const std::vector<double>& v) {
  std::vector<Rational> decimals(v.size());
  std::ranges::transform(v, decimals.begin(), [](double x) { return decimal<Rational>(x, kDoubleDigits); });
  return decimals;
}

VectorMap product_with(const QuadraticForm& form) {
  return [&form](In<double> v) { return form.times(v); };
}

// Gives a solution in the matrix's range. `most_work` counts multiplications.
VectorMap solver_for(const QuadraticForm& form, bool is_flat, std::size_t most_work) {
  constexpr std::size_t kLeastSteps = 20,
                        kStepsPerVariable = 100;  // rounding delays the end far past n steps
  std::vector<double> diagonal(form.dimension(), 1);
  if (form.entries() != nullptr && !is_flat) {
    for (const MatrixEntry& entry : form.entries()->lower) {
      if (entry.row == entry.column) diagonal[entry.row] = to_double(entry.value);
    }
  }
  const std::size_t steps = std::clamp(most_work / (form.work() + form.dimension()), kLeastSteps,
                                       kStepsPerVariable * form.dimension());
  return [&form, diagonal, steps](In<double> v) {
    return conjugate_gradients(product_with(form), diagonal, v, steps);
  };
}

// Of a matrix that is singular, or is meant to be, the flattest direction in which the function is not
// constant.
Starts starts_on(const SharedForm& form, bool is_meant_singular = false) {
  const bool is_flat = is_meant_singular || form->may_be_singular();
  constexpr std::size_t kWorkOfASolve = 50'000'000;
  constexpr int kPowerSteps = 100, kInverseSteps = 8;
  const std::size_t n = form->dimension();
  const VectorMap times = product_with(*form);
  Starts starts{form->entries() != nullptr
                    ? extreme_eigenvectors(*form->entries(), form->spectrum())
                    : std::array{std::vector<double>(), power_iteration(times, times, n, kPowerSteps)}};
  if (is_flat || starts.extremes[0].empty()) {
    // The product takes off what rounding adds along the flat directions.
    const VectorMap solve = solver_for(*form, is_flat, kWorkOfASolve);
    starts.extremes[0] =
        power_iteration([&](In<double> v) { return solve(solve(times(v))); }, times, n, kInverseSteps);
  }
  if (!is_flat) return starts;
  starts.range_of = form;
  for (std::vector<double>& extreme : starts.extremes) {
    const double length = norm<double>(times(extreme));
    for (double& x : extreme) x /= length > 0 ? length : 1;
  }
  return starts;
}

UserFunction quadratic_function(const std::string& file, const MatrixQuadratic& quadratic, Starts starts) {
  const QuadraticForm& form = *quadratic.form;
  const auto with_preimage = [quadratic](std::vector<Rational> preimage) {
    return matrix_quadratic({quadratic.form, quadratic.optimum, std::move(preimage)});
  };
  UserFunction function = user_function(file, with_preimage, form.spectrum(), std::move(starts),
                                        form.work() + 6 * form.dimension());
  if (form.may_be_singular()) {
    function.notes.push_back(fmt::format("{}, so mu = 0, and x_star is the minimiser nearest to x[0]",
                                         form.spectrum().smallest.upper == 0
                                             ? "the Hessian is singular"
                                             : "the Hessian is not shown to be definite"));
  }
  return function;
}

// The entries of B^T B give mu, and cheaper steps if B is tall. The factor serves where they cost too much.
SharedForm hessian_of_least_squares(GramFactor factor, const DigitMatrix& rows, const std::string& file) {
  const bool is_small = rows.columns() <= std::max(rows.rows(), kMaxCountedDimension);
  if (auto gram =
          is_small && rows.gram_work() <= kMostGramWork ? rows.gram(kMostGramEntries) : std::nullopt) {
    for (MatrixEntry& entry : gram->lower) entry.value *= factor.weight;
    auto form = std::make_shared<const QuadraticForm>(with_ridge(std::move(*gram), factor.ridge), file);
    try {
      form->spectrum();
      return form;
    } catch (const InputError&) {
      // Too costly to factorise, or to prove semidefinite. The factor needs neither.
      return std::make_shared<const QuadraticForm>(std::move(factor), file);
    }
  }
  return std::make_shared<const QuadraticForm>(std::move(factor), file);
}

// For data that are too large for precise_fit.
LeastSquaresFit fit_in_double(const QuadraticForm& hessian, const DigitMatrix& rows,
                              const std::vector<Rational>& targets, double ridge) {
  constexpr std::size_t kWorkOfTheFit = 1'000'000'000;
  const VectorMap solve = solver_for(hessian, hessian.may_be_singular(), kWorkOfTheFit);
  const std::vector<double> wanted = convert_all<double>(targets);
  const auto count = static_cast<double>(rows.rows());
  std::vector<double> pull(rows.columns());
  rows.transposed().multiply(wanted, pull);
  for (double& x : pull) x /= count;
  const std::vector<double> point = solve(pull);
  std::vector<double> errors(rows.rows());
  rows.multiply(point, errors);
  errors = plus_multiple(std::move(errors), -1, wanted);
  const double value = (dot(errors, errors) / count + ridge * dot(point, point)) / 2;
  return {{in_decimals(point), decimal<Rational>(value, kDoubleDigits)},
          hessian.may_be_singular() ? in_decimals(solve(point)) : std::vector<Rational>()};
}

// Rounding reaches a diagonal entry after `digits`: a double's, or twice as many in B^T B.
void note_curvature_from_rounding(UserFunction& function, const QuadraticForm& form, long digits) {
  if (form.may_be_singular() || form.entries() == nullptr) return;
  const Rational scale = form.spectrum().smallest.upper * power(Rational(10), digits);
  for (const MatrixEntry& entry : form.entries()->lower) {
    if (entry.row == entry.column && entry.value <= scale) return;
  }
  function.notes.emplace_back(
      "mu may be no more than the rounding of the entries; they count as written, so x_star is the only "
      "minimiser, even if the matrix was meant to be singular");
}

// The change only steers: the spectrum is proved of the mended matrix, which is also what a case saves.
UserFunction mended_function(MendedMatrix mended, const std::string& file) {
  const auto form = std::make_shared<const QuadraticForm>(std::move(mended.matrix), file);
  UserFunction function = quadratic_function(file, {form}, starts_on(form, true));
  // What curvature there is now is the change's, not the user's.
  function.strong_convexity = 0;
  function.notes.insert(function.notes.begin(), "the matrix is semidefinite only up to rounding, so " +
                                                    mended.change +
                                                    "; the verdicts are about that matrix, with mu = 0");
  return function;
}

}  // namespace

UserFunction matrix_function(SymmetricMatrix matrix, const std::string& file, const Rational& ridge) {
  check_dimension(matrix.n, file);
  const auto form = std::make_shared<const QuadraticForm>(with_ridge(std::move(matrix), ridge), file);
  try {
    form->spectrum();
  } catch (const InputError&) {
    auto mended = mend_rounding(*form->entries());
    if (!mended) throw;
    return mended_function(std::move(*mended), file);
  }
  UserFunction function = quadratic_function(file, {form}, starts_on(form));
  note_curvature_from_rounding(function, *form, kDoubleDigits - 1);
  return function;
}

UserFunction least_squares_function(SparseMatrix rows, const std::vector<Rational>& targets,
                                    const std::string& file, const Rational& ridge) {
  check_dimension(rows.columns, file);
  if (rows.entries.empty()) throw InputError({file, 0, 0, ""}, "every entry of the matrix is zero");
  const DigitMatrix digits(rows);
  const Rational weight = targets.empty() ? Rational(1) : Rational(1) / digits.rows();
  MatrixQuadratic quadratic{hessian_of_least_squares({std::move(rows), weight, ridge}, digits, file)};
  Starts starts = starts_on(quadratic.form);
  bool is_rough = false;
  if (!targets.empty()) {
    std::optional<LeastSquaresFit> fit = precise_fit(*quadratic.form, digits, targets, ridge);
    is_rough = !fit;
    if (!fit) fit = fit_in_double(*quadratic.form, digits, targets, to_double(ridge));
    starts.zero = starts.range_of ? fit->preimage : fit->optimum.point;
    quadratic.optimum = std::make_shared<const GivenOptimum>(std::move(fit->optimum));
    for (Rational& x : starts.zero) x = -x;
    if (inner(starts.zero, starts.zero) == 0) starts.zero.clear();
  }
  UserFunction function = quadratic_function(file, quadratic, std::move(starts));
  function.notes.insert(
      function.notes.begin(),
      targets.empty()
          ? fmt::format("read as least squares, |A x - b|^2/2 for any b, where A is {} by {}", digits.rows(),
                        digits.columns())
          : fmt::format("read as least squares, the mean of (<a, x> - label)^2/2 over {} examples",
                        digits.rows()));
  note_curvature_from_rounding(function, *quadratic.form, 2L * (kDoubleDigits - 1));
  if (is_rough)
    function.notes.emplace_back(
        "x_star and f_star were fitted in double; on ill-conditioned data they are rough");
  return function;
}

}  // namespace ratecheck
