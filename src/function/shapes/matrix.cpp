#include "function/shapes/matrix.hpp"

#include <flint/fmpq_mat.h>
#include <flint/fmpq_poly.h>
#include <fmt/core.h>

#include <set>

#include "function/kinds.hpp"

namespace ratecheck {
namespace {

using SharedMatrix = std::shared_ptr<const DefiniteMatrix>;

SparseMatrix both_triangles(const SymmetricMatrix& matrix) {
  SparseMatrix whole{matrix.n, matrix.n, matrix.lower};
  for (const MatrixEntry& entry : matrix.lower) {
    if (entry.row != entry.column) whole.entries.push_back({entry.column, entry.row, entry.value});
  }
  return whole;
}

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

template <class T>
class MatrixOracle final : public Oracle<T> {
 public:
  explicit MatrixOracle(SharedMatrix matrix) : matrix_(std::move(matrix)), image_(matrix_->entries().n) {}

  T gap(In<T> u) override {
    hessian(u, image_);
    return dot(u, In<T>(image_)) / T(2);
  }
  void gradient(In<T> u, Out<T> out) override { hessian(u, out); }
  void hessian(In<T> v, Out<T> out) override { matrix_->rows().multiply(v, out); }
  bool is_quadratic() const override { return true; }
  std::size_t distinct_eigenvalues() override { return matrix_->distinct_eigenvalues(); }

 private:
  SharedMatrix matrix_;
  std::vector<T> image_;
};

class MatrixShape final : public WithOracles<Shape, SharedMatrix, MatrixOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_->entries().n; }

  Regularity regularity() const override {
    Regularity result;
    result.lower_curvature = result.pl = data_->spectrum().smallest.lower;
    result.upper_curvature = data_->spectrum().largest.upper;
    result.quadratic = true;
    result.unimodal = dimension() == 1;
    return result;
  }

  Record record() const override {
    Record record{"matrix", {}};
    add_entries(record.add("n", Rational(dimension())), data_->entries().lower);
    return record;
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> lines = row_lines(both_triangles(data_->entries()), "A");
    lines.emplace(lines.begin(), fmt::format("phi(z) = z^T A z/2"));
    return lines;
  }
};

std::shared_ptr<const Shape> read_matrix_shape(const Record& record) {
  const std::size_t n = record.count("n", kMaxShapeDimension);
  SymmetricMatrix matrix{n, read_entries(record, n, n)};
  for (const MatrixEntry& entry : matrix.lower)
    record.require(entry.row >= entry.column, "the entries are those of the lower triangle");
  return matrix_quadratic(std::move(matrix));
}

}  // namespace

DefiniteMatrix::DefiniteMatrix(SymmetricMatrix entries, std::string file)
    : entries_(std::move(entries)), file_(std::move(file)), rows_(both_triangles(entries_)) {}

const Spectrum& DefiniteMatrix::spectrum() const {
  const std::lock_guard lock(mutex_);
  if (!spectrum_) spectrum_ = enclose_spectrum(entries_, file_);
  return *spectrum_;
}

std::size_t DefiniteMatrix::distinct_eigenvalues() const {
  const std::lock_guard lock(mutex_);
  if (distinct_) return *distinct_;
  if (std::ranges::all_of(entries_.lower,
                          [](const MatrixEntry& entry) { return entry.row == entry.column; })) {
    std::set<Rational> diagonal;
    for (const MatrixEntry& entry : entries_.lower) diagonal.insert(entry.value);
    return *(distinct_ = diagonal.size());
  }
  if (entries_.n > kMaxCountedDimension) {
    throw InputError(fmt::format("r, the number of distinct eigenvalues, is counted only up to n = {}",
                                 kMaxCountedDimension));
  }
  return *(distinct_ = count_distinct_roots(entries_));
}

std::shared_ptr<const Shape> matrix_quadratic(SharedMatrix matrix) {
  return std::make_shared<const MatrixShape>(std::move(matrix));
}

std::shared_ptr<const Shape> matrix_quadratic(SymmetricMatrix matrix) {
  return matrix_quadratic(std::make_shared<const DefiniteMatrix>(std::move(matrix), "matrix"));
}

ShapeKind matrix_kind() { return {"matrix", read_matrix_shape, {}}; }

}  // namespace ratecheck
