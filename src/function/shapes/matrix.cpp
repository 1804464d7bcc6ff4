#include "function/shapes/matrix.hpp"

#include <fmt/core.h>

#include "function/kinds.hpp"

namespace ratecheck {
namespace {

template <class T>
class MatrixOracle final : public Oracle<T> {
 public:
  explicit MatrixOracle(const MatrixQuadratic& quadratic)
      : form_(quadratic.form), image_(form_->dimension()) {}

  T gap(In<T> u) override {
    hessian(u, image_);
    return dot(u, In<T>(image_)) / T(2);
  }
  void gradient(In<T> u, Out<T> out) override { hessian(u, out); }
  void hessian(In<T> v, Out<T> out) override { form_->multiply(v, out); }
  bool is_quadratic() const override { return true; }
  std::size_t distinct_eigenvalues() override { return form_->distinct_eigenvalues(); }

 private:
  std::shared_ptr<const QuadraticForm> form_;
  std::vector<T> image_;
};

class MatrixShape final : public WithOracles<Shape, MatrixQuadratic, MatrixOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.form->dimension(); }
  std::size_t data_size() const override { return data_.form->work() / 2; }
  const GivenOptimum* given_optimum() const override { return data_.optimum.get(); }

  Regularity regularity() const override {
    const Spectrum& spectrum = data_.form->spectrum();
    Regularity result;
    result.lower_curvature = result.pl = spectrum.smallest.lower;
    result.upper_curvature = spectrum.largest.upper;
    result.quadratic = true;
    result.unimodal = dimension() == 1 && spectrum.smallest.lower > 0;
    return result;
  }

  bool is_across_flat_directions(const std::vector<Rational>& z) const override {
    return inner(z, z) == 0 ||
           (!data_.start_preimage.empty() && data_.form->times(data_.start_preimage) == z);
  }

  Record record() const override {
    const GramFactor* factor = data_.form->factor();
    Record record{factor != nullptr ? "least-squares" : "matrix", {}};
    record.add("n", Rational(dimension()));
    if (factor != nullptr)
      record.add("examples", Rational(factor->rows.rows))
          .add("weight", factor->weight)
          .add("ridge", factor->ridge);
    if (!data_.start_preimage.empty()) record.add("start_preimage", data_.start_preimage);
    factor != nullptr ? add_entries(record, factor->rows) : add_entries(record, data_.form->entries()->lower);
    return record;
  }

  std::vector<std::string> formula() const override {
    const GramFactor* factor = data_.form->factor();
    std::vector<std::string> lines = factor != nullptr
                                         ? row_lines(factor->rows, "B")
                                         : row_lines(both_triangles(*data_.form->entries()), "A");
    std::string head = factor == nullptr ? "z^T A z/2" : "|B z|^2/2";
    if (factor != nullptr && factor->weight != 1) head = to_string(factor->weight) + " * " + head;
    if (factor != nullptr && factor->ridge != 0)
      head += fmt::format(" + {} |z|^2/2", to_string(factor->ridge));
    lines.insert(lines.begin(), "phi(z) = " + head);
    return lines;
  }
};

template <class Data>
std::shared_ptr<const Shape> shape_of_form(const Record& record, Data data) {
  auto form = std::make_shared<const QuadraticForm>(std::move(data), record.kind);
  const std::vector<Rational>& preimage = record.numbers("start_preimage");
  record.require(preimage.empty() || preimage.size() == form->dimension(),
                 "'start_preimage' must have n numbers");
  return matrix_quadratic({std::move(form), nullptr, preimage});
}

std::shared_ptr<const Shape> read_matrix_shape(const Record& record) {
  const std::size_t n = record.count("n", kMaxShapeDimension);
  SymmetricMatrix matrix{n, read_entries(record, n, n)};
  for (const MatrixEntry& entry : matrix.lower)
    record.require(entry.row >= entry.column, "the entries are those of the lower triangle");
  return shape_of_form(record, std::move(matrix));
}

std::shared_ptr<const Shape> read_least_squares(const Record& record) {
  GramFactor factor{{record.count("examples", kMaxSavedExamples), record.count("n", kMaxShapeDimension), {}},
                    record.number("weight"),
                    record.number("ridge")};
  record.require(factor.weight >= 0 && factor.ridge >= 0, "'weight' and 'ridge' cannot be negative");
  factor.rows.entries = read_entries(record, factor.rows.rows, factor.rows.columns);
  return shape_of_form(record, std::move(factor));
}

}  // namespace

std::shared_ptr<const Shape> matrix_quadratic(MatrixQuadratic quadratic) {
  return std::make_shared<const MatrixShape>(std::move(quadratic));
}

ShapeKind matrix_kind() { return {"matrix", read_matrix_shape, {}}; }
ShapeKind least_squares_kind() { return {"least-squares", read_least_squares, {}}; }

}  // namespace ratecheck
