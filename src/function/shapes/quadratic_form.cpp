#include "function/shapes/quadratic_form.hpp"

#include <flint/fmpq_mat.h>
#include <flint/fmpq_poly.h>
#include <fmt/core.h>

#include <set>

namespace ratecheck {
namespace {

// The characteristic polynomial p has deg p - deg gcd(p, p') distinct roots.
std::size_t count_distinct_roots(const SymmetricMatrix& matrix) {
  const auto n = static_cast<long>(matrix.n);
  fmpq_mat_t dense;
  fmpq_poly_t polynomial;
  fmpq_poly_t common;
  fmpq_mat_init(dense, n, n);
  fmpq_poly_init(polynomial);
  fmpq_poly_init(common);
  for (const auto& [row, column, value] : both_triangles(matrix).entries)
    fmpq_set_mpq(fmpq_mat_entry(dense, static_cast<long>(row), static_cast<long>(column)),
                 value.backend().data());
  fmpq_mat_charpoly(polynomial, dense);
  fmpq_poly_derivative(common, polynomial);
  fmpq_poly_gcd(common, polynomial, common);
  const long distinct = n - fmpq_poly_degree(common);
  fmpq_poly_clear(common);
  fmpq_poly_clear(polynomial);
  fmpq_mat_clear(dense);
  return static_cast<std::size_t>(distinct);
}

}  // namespace

QuadraticForm::QuadraticForm(SymmetricMatrix entries, std::string file)
    : data_(std::move(entries)),
      file_(std::move(file)),
      rows_(both_triangles(std::get<SymmetricMatrix>(data_))) {}

QuadraticForm::QuadraticForm(GramFactor factor, std::string file)
    : data_(std::move(factor)),
      file_(std::move(file)),
      rows_(std::get<GramFactor>(data_).rows),
      columns_(transposed(std::get<GramFactor>(data_).rows)) {}

std::size_t QuadraticForm::work() const {
  return 2 * (columns_ ? factor()->rows.entries.size() + rows_.rows() : entries()->lower.size());
}

template <class T>
void QuadraticForm::multiply(In<T> v, Out<T> out) const {
  if (!columns_) return rows_.multiply(v, out);
  std::vector<T> residuals(rows_.rows());
  rows_.multiply(v, Out<T>(residuals));
  columns_->multiply(In<T>(residuals), out);
  const T weight = convert<T>(factor()->weight);
  const T ridge = convert<T>(factor()->ridge);
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = weight * out[i] + ridge * v[i];
}

template void QuadraticForm::multiply(In<double>, Out<double>) const;
template void QuadraticForm::multiply(In<Ball>, Out<Ball>) const;
template void QuadraticForm::multiply(In<Real>, Out<Real>) const;

std::vector<double> QuadraticForm::times(In<double> v) const {
  std::vector<double> image(v.size());
  multiply<double>(v, image);
  return image;
}

std::vector<Rational> QuadraticForm::times(const std::vector<Rational>& v) const {
  if (!columns_) return rows_.times(v);
  std::vector<Rational> image = columns_->times(rows_.times(v));
  for (std::size_t i = 0; i < image.size(); ++i)
    image[i] = factor()->weight * image[i] + factor()->ridge * v[i];
  return image;
}

// B^T B is semidefinite as it stands. It is singular if B is wide, and else its diagonal is an upper bound.
Spectrum QuadraticForm::spectrum_of_factor() const {
  const auto& [rows, weight, ridge] = *factor();
  std::vector<Rational> diagonal(rows.columns);
  for (const MatrixEntry& entry : rows.entries) diagonal[entry.column] += entry.value * entry.value;
  const Rational least = rows.rows < rows.columns ? Rational(0) : std::ranges::min(diagonal);
  const auto [lower, upper] = enclose_squared_norm(DigitMatrix(rows), file_);
  return {{ridge, ridge + weight * least}, {ridge + weight * lower, ridge + weight * upper}};
}

const Spectrum& QuadraticForm::spectrum() const {
  const std::lock_guard lock(mutex_);
  if (!spectrum_) spectrum_ = columns_ ? spectrum_of_factor() : enclose_spectrum(*entries(), file_);
  return *spectrum_;
}

std::size_t QuadraticForm::distinct_eigenvalues() const {
  const std::lock_guard lock(mutex_);
  if (distinct_) return *distinct_;
  const SymmetricMatrix* matrix = entries();
  if (matrix != nullptr && std::ranges::all_of(matrix->lower, [](const MatrixEntry& entry) {
        return entry.row == entry.column;
      })) {
    std::set<Rational> diagonal;
    for (const MatrixEntry& entry : matrix->lower) diagonal.insert(entry.value);
    if (matrix->lower.size() < matrix->n) diagonal.insert(0);
    return *(distinct_ = diagonal.size());
  }
  if (matrix == nullptr || matrix->n > kMaxCountedDimension) {
    throw InputError(fmt::format("r, the number of distinct eigenvalues, is counted only up to n = {}",
                                 kMaxCountedDimension));
  }
  return *(distinct_ = count_distinct_roots(*matrix));
}

SymmetricMatrix with_ridge(SymmetricMatrix matrix, const Rational& ridge) {
  if (ridge == 0) return matrix;
  std::vector<bool> is_listed(matrix.n);
  for (MatrixEntry& entry : matrix.lower) {
    if (entry.row != entry.column) continue;
    entry.value += ridge;
    is_listed[entry.row] = true;
  }
  for (std::size_t i = 0; i < matrix.n; ++i) {
    if (!is_listed[i]) matrix.lower.push_back({i, i, ridge});
  }
  return matrix;
}

}  // namespace ratecheck
