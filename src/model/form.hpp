#pragma once

// Performance estimation: what a run computes, as expressions in the vectors and values that it cannot know.

#include <map>
#include <memory>
#include <vector>

#include "number/scalar.hpp"

namespace ratecheck::pep {

inline bool is_zero(long double x) { return x == 0; }
using ratecheck::is_zero;

// A vector, by its coefficients on the unknown vectors. Missing ones are zero.
template <class T>
using Vector = std::shared_ptr<const std::vector<T>>;

template <class T>
Vector<T> make_vector(std::vector<T> coefficients = {}) {
  while (!coefficients.empty() && is_zero(coefficients.back())) coefficients.pop_back();
  return std::make_shared<const std::vector<T>>(std::move(coefficients));
}

template <class T>
Vector<T> unit_vector(std::size_t index) {
  std::vector<T> coefficients(index + 1, T(0));
  coefficients[index] = T(1);
  return make_vector(std::move(coefficients));
}

// sum += weight * term
template <class T>
void add_multiple(std::vector<T>& sum, const std::type_identity_t<T>& weight, const std::vector<T>& term) {
  if (is_zero(weight)) return;
  sum.resize(std::max(sum.size(), term.size()), T(0));
  for (std::size_t i = 0; i < term.size(); ++i) {
    if (!is_zero(term[i])) sum[i] += weight * term[i];
  }
}

// u + weight * v
template <class T>
Vector<T> add_scaled(const Vector<T>& u, const T& weight, const Vector<T>& v) {
  if (is_zero(weight) || v->empty()) return u;
  std::vector<T> sum = *u;
  add_multiple(sum, weight, *v);
  return make_vector(std::move(sum));
}

template <class T>
Vector<T> difference(const Vector<T>& u, const Vector<T>& v) {
  return add_scaled(u, T(-1), v);
}

// The unknown values are numbered from 1, and none is negative. Value 0 is the number 1.
constexpr int kOne = 0;

// A number that is linear in the unknown values and in the inner products of the unknown vectors.
template <class T>
struct Form {
  struct Product {
    T weight;
    Vector<T> u, v;
  };

  std::map<int, T> values;
  std::vector<Product> products;

  Form& add_value(int index, const T& weight) {
    const auto entry = values.try_emplace(index, T(0)).first;
    entry->second += weight;
    if (is_zero(entry->second)) values.erase(entry);
    return *this;
  }

  Form& add_product(const T& weight, const Vector<T>& u, const Vector<T>& v) {
    if (is_zero(weight) || u->empty() || v->empty()) return *this;
    const auto same =
        std::ranges::find_if(products, [&](const Product& term) { return term.u == u && term.v == v; });
    if (same == products.end()) {
      products.push_back({weight, u, v});
    } else if (is_zero(same->weight += weight)) {
      products.erase(same);
    }
    return *this;
  }

  Form& add(const T& weight, const Form& other) {
    for (const auto& [index, share] : other.values) add_value(index, weight * share);
    for (const Product& term : other.products) add_product(weight * term.weight, term.u, term.v);
    return *this;
  }

  T value(int index) const {
    const auto found = values.find(index);
    return found == values.end() ? T(0) : found->second;
  }

  bool is_constant() const { return products.empty() && values.size() == values.count(kOne); }
};

// weight * (value a - value b - <slope, step>), where kOne stands for no value.
template <class T>
Form<T> above_tangent(int a, int b, const Vector<T>& slope, const Vector<T>& step, const T& weight = T(1)) {
  Form<T> form;
  if (a != kOne) form.add_value(a, weight);
  if (b != kOne) form.add_value(b, -weight);
  return form.add_product(-weight, slope, step);
}

// Calls add(i, j, weight) for each term weight * <unknown i, unknown j> of the form, with i <= j.
template <class T, class Add>
void for_each_entry(const Form<T>& form, const Add& add) {
  for (const auto& [weight, u, v] : form.products) {
    for (std::size_t i = 0; i < u->size(); ++i) {
      if (is_zero((*u)[i])) continue;
      const T left = weight * (*u)[i];
      const T twice = left + left;
      for (std::size_t j = u == v ? i : 0; j < v->size(); ++j) {
        if (!is_zero((*v)[j]))
          add(std::min(i, j), std::max(i, j), (u == v && i != j ? twice : left) * (*v)[j]);
      }
    }
  }
}

inline bool is_nonnegative(const Real& x) { return certainly(less_equal(Real(0), x)); }

// Whether the form is a sum of terms none of which can be negative.
inline bool is_plainly_nonnegative(const Form<Real>& form) {
  const auto is_gap = [](const auto& term) { return term.first >= 0 && is_nonnegative(term.second); };
  const auto is_square = [](const auto& term) { return term.u == term.v && is_nonnegative(term.weight); };
  return std::ranges::all_of(form.values, is_gap) && std::ranges::all_of(form.products, is_square);
}

}  // namespace ratecheck::pep
