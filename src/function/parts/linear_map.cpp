// K z = H (d .* z), for a reflection H. Its singular values are the sizes of d.

#include "function/parts/operator.hpp"

namespace ratecheck {
namespace {

template <class S>
struct Factors {
  std::vector<S> diagonal, normal;  // a normal of zero reflects nothing
};

template <class S>
S twice_inverse_square(const std::vector<S>& normal) {
  const S square = inner(normal, normal);
  return square == 0 ? square : S(2 / square);
}

template <class T>
void reflect(const std::vector<T>& normal, const T& twice_inverse, Out<T> v) {
  T along(0);
  for (std::size_t i = 0; i < v.size(); ++i) along += normal[i] * v[i];
  along *= twice_inverse;
  for (std::size_t i = 0; i < v.size(); ++i) v[i] -= along * normal[i];
}

template <class T>
class LinearMapOracle final : public OperatorOracle<T> {
 public:
  template <class S>
  explicit LinearMapOracle(const Factors<S>& data)
      : diagonal_(convert_all<T>(data.diagonal)),
        normal_(convert_all<T>(data.normal)),
        twice_inverse_(convert<T>(twice_inverse_square(data.normal))) {}

  void gradient(In<T> v, Out<T> out) override {
    for (std::size_t i = 0; i < v.size(); ++i) out[i] = diagonal_[i] * v[i];
    reflect(normal_, twice_inverse_, out);
  }

  void adjoint(In<T> v, Out<T> out) override {
    std::ranges::copy(v, out.begin());
    reflect(normal_, twice_inverse_, out);
    for (std::size_t i = 0; i < v.size(); ++i) out[i] *= diagonal_[i];
  }

 private:
  std::vector<T> diagonal_, normal_;
  T twice_inverse_;
};

class LinearMap final : public WithOracles<Shape, Factors<Rational>, LinearMapOracle> {
 public:
  using WithOracles::WithOracles;

  std::size_t dimension() const override { return data_.diagonal.size(); }
  bool is_centred() const override { return false; }

  Regularity regularity() const override {
    const auto [least, greatest] = std::ranges::minmax(data_.diagonal);
    Regularity result;
    result.limits[&kOperatorNorm] = std::max(greatest, Rational(-least));
    return result;
  }

  std::vector<Rational> adjoint(const std::vector<Rational>& v) const override {
    std::vector<Rational> out = v;
    reflect<Rational>(data_.normal, twice_inverse_square(data_.normal), out);
    for (std::size_t i = 0; i < v.size(); ++i) out[i] *= data_.diagonal[i];
    return out;
  }

  Record record() const override {
    return Record{"linear", {}}.add("diagonal", data_.diagonal).add("normal", data_.normal);
  }

  std::vector<std::string> formula() const override {
    const bool reflects = inner(data_.normal, data_.normal) != 0;
    return {fmt::format("phi(z) = {} .* z{}", to_string(data_.diagonal),
                        reflects ? ", reflected across the plane normal to " + to_string(data_.normal) : "")};
  }
};

template <class S>
ShapeFrom<S> random_linear_map(Genes& genes, const Request<S>& request) {
  Factors<S> data;
  for (std::size_t i = 0; i < request.dimension; ++i) {
    GeneCursor cursor = genes.coordinate(i, row_slot::kShape);
    const S size = request.limit(kOperatorNorm).value() * cursor.fraction<S>(1);
    data.diagonal.push_back(cursor.one_in(2) ? S(-size) : size);
    data.normal.push_back(request.dimension > 1 ? cursor.signed_unit<S>() : S(0));
  }
  return build<LinearMap>(std::move(data));
}

}  // namespace

ShapeKind linear_map_kind() {
  const auto read = [](const Record& record) -> std::shared_ptr<const Shape> {
    Factors<Rational> data{record.numbers("diagonal"), record.numbers("normal")};
    record.require(!data.diagonal.empty() && data.normal.size() == data.diagonal.size(),
                   "'diagonal' and 'normal' must have one dimension");
    return build<LinearMap>(std::move(data));
  };
  return {
      "linear", read, {Family("linear", Family::kAsGiven | Family::kPart, [](Genes& genes, auto& request) {
        return random_linear_map(genes, request);
      })}};
}

}  // namespace ratecheck
