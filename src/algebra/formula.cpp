#include "algebra/formula.hpp"

#include <array>

#include "algebra/domain.hpp"
#include "algebra/effort.hpp"

// Last, since it defines macros with everyday names.
#include <flint/fmpz_mpoly_factor.h>

namespace ratecheck {
namespace {

// Far above what a proof needs, and low enough that no operation takes more than a moment.
constexpr long kMaxProductTerms = 2000000;
constexpr long kMaxDegree = 127;  // what fits the least field of an exponent
constexpr long kMaxCoefficientBits = 200000;
// As measured on the steps of the catalogue.
constexpr long kEffortOfGcd = 6, kEffortOfFactoring = 15, kProductsInUnit = 20, kBitsInUnit = 256;

const fmpz_mpoly_ctx_struct* ring(std::size_t symbols = kMaxSymbols) {
  static const auto contexts = [] {
    std::array<fmpz_mpoly_ctx_struct, kMaxSymbols + 1> all{};
    for (std::size_t count = 1; count < all.size(); ++count)
      fmpz_mpoly_ctx_init(&all[count], static_cast<long>(count), ORD_DEGLEX);
    return all;
  }();
  return &contexts[std::max<std::size_t>(symbols, 1)];
}

void require_size(bool fits) {
  if (!fits) throw Unsupported("its formulas grow too large");
}

std::vector<long> places_of(const Symbols& some) {
  std::vector<long> places;
  places.reserve(some.count());
  for (std::size_t symbol = 0; symbol < kMaxSymbols; ++symbol) {
    if (some[symbol]) places.push_back(static_cast<long>(symbol));
  }
  return places;
}

Rational rational_of(const fmpz* whole) {
  Rational value;
  fmpz_get_mpz(mpq_numref(value.backend().data()), whole);
  return value;
}

}  // namespace

// With whole coefficients.
class Formula::Polynomial {
 public:
  Polynomial() { fmpz_mpoly_init(&data_, ring()); }
  explicit Polynomial(mpz_srcptr whole) : Polynomial() {
    fmpz value = 0;
    fmpz_set_mpz(&value, whole);
    fmpz_mpoly_set_fmpz(&data_, &value, ring());
    fmpz_clear(&value);
  }
  Polynomial(const Polynomial& other) : Polynomial() { fmpz_mpoly_set(&data_, other.get(), ring()); }
  Polynomial(Polynomial&& other) noexcept : Polynomial() { std::swap(data_, other.data_); }
  Polynomial& operator=(Polynomial other) noexcept { return std::swap(data_, other.data_), *this; }
  ~Polynomial() { fmpz_mpoly_clear(&data_, ring()); }

  fmpz_mpoly_struct* get() { return &data_; }
  const fmpz_mpoly_struct* get() const { return &data_; }

  bool is_one() const { return fmpz_mpoly_is_one(get(), ring()) != 0; }
  void negate() { fmpz_mpoly_neg(get(), get(), ring()); }
  Polynomial operator+(const Polynomial& other) const {
    Polynomial sum;
    fmpz_mpoly_add(sum.get(), get(), other.get(), ring());
    return sum;
  }
  Polynomial operator*(const Polynomial& other) const {
    if (is_one() || other.is_one()) return is_one() ? other : *this;
    require_size(data_.length * other.data_.length <= kMaxProductTerms);
    spend_effort(data_.length * other.data_.length / kProductsInUnit);
    Polynomial product;
    fmpz_mpoly_mul(product.get(), get(), other.get(), ring());
    require_size((product.data_.bits == MPOLY_MIN_BITS ||
                  fmpz_mpoly_total_degree_si(product.get(), ring()) <= kMaxDegree) &&
                 std::abs(fmpz_mpoly_max_bits(product.get())) <= kMaxCoefficientBits);
    return product;
  }
  // Its terms, with a long coefficient counted several times.
  long size() const { return data_.length * (1 + std::abs(fmpz_mpoly_max_bits(get())) / kBitsInUnit); }
  long degree(std::size_t symbol) const {
    return fmpz_mpoly_degree_si(get(), static_cast<long>(symbol), ring());
  }

  // FLINT's factors and gcds cost by the symbols of the ring, so they are taken in a ring of those that
  // occur. Neither direction changes the order of the terms.
  Polynomial moved(const Symbols& used, bool into_small_ring) const {
    Polynomial result;
    const fmpz_mpoly_ctx_struct* small = ring(used.count());
    const std::vector<long> places = places_of(used);
    fmpz_mpoly_fit_length(result.get(), data_.length, into_small_ring ? small : ring());
    std::array<unsigned long, kMaxSymbols> to{};
    for (long i = 0; i < data_.length; ++i) {
      for (std::size_t j = 0; j < places.size(); ++j)
        to[into_small_ring ? j : static_cast<std::size_t>(places[j])] = fmpz_mpoly_get_term_var_exp_ui(
            get(), i, into_small_ring ? places[j] : static_cast<long>(j), into_small_ring ? ring() : small);
      fmpz_mpoly_push_term_fmpz_ui(result.get(), data_.coeffs + i, to.data(),
                                   into_small_ring ? small : ring());
    }
    return result;
  }
  Symbols symbols() const {
    Symbols found;
    if (fmpz_mpoly_is_fmpz(get(), ring()) != 0) return found;
    std::array<int, kMaxSymbols> used{};
    fmpz_mpoly_used_vars(used.data(), get(), ring());
    for (std::size_t i = 0; i < kMaxSymbols; ++i) found[i] = used[i] != 0;
    return found;
  }

  // Divides both by their greatest common divisor, and returns that.
  friend Polynomial cancel(Polynomial& a, Polynomial& b) {
    if (a.is_one() || b.is_one()) return a.is_one() ? a : b;
    spend_effort((kEffortOfGcd + a.size() + b.size()) / 2);
    Polynomial common, first, second;
    // With a monomial there is too little to do for a move to pay.
    const bool moves = a.data_.length > 1 && b.data_.length > 1;
    const Symbols used = moves ? a.symbols() | b.symbols() : ~Symbols();
    require_size(fmpz_mpoly_gcd_cofactors(
                     common.get(), first.get(), second.get(), moves ? a.moved(used, true).get() : a.get(),
                     moves ? b.moved(used, true).get() : b.get(), ring(used.count())) != 0);
    if (fmpz_mpoly_is_one(common.get(), ring(used.count())) == 0) {
      a = moves ? first.moved(used, false) : std::move(first);
      b = moves ? second.moved(used, false) : std::move(second);
    }
    return moves ? common.moved(used, false) : common;
  }

 private:
  fmpz_mpoly_struct data_{};
};

Formula::Formula(const Rational& value)
    : top_(std::make_shared<Polynomial>(mpq_numref(value.backend().data()))),
      bottom_(std::make_shared<Polynomial>(mpq_denref(value.backend().data()))) {}

Formula::Formula(const Domain& domain, std::size_t symbol) : Formula(1) {
  Polynomial variable;
  fmpz_mpoly_gen(variable.get(), static_cast<long>(symbol), ring());
  domain_ = &domain;
  top_ = std::make_shared<Polynomial>(std::move(variable));
  symbols_.set(symbol);
}

Formula::Formula(const Domain* domain, Polynomial top, Polynomial bottom)
    : domain_(domain), symbols_(top.symbols() | bottom.symbols()) {
  spend_effort((kEffortOfGcd + top.size() + bottom.size()) / 2);
  if (fmpz_sgn(bottom.get()->coeffs) < 0) top.negate(), bottom.negate();
  top_ = std::make_shared<Polynomial>(std::move(top));
  bottom_ = std::make_shared<Polynomial>(std::move(bottom));
  if (domain != nullptr && has(domain->roots)) replace_squares();
}

// The sum and products below replace the squares of any other root.
void Formula::replace_squares() {
  for (std::size_t root = 0; root < kMaxSymbols; ++root) {
    if (!symbols_[root] || !domain_->roots[root] || std::max(top_->degree(root), bottom_->degree(root)) < 2)
      continue;
    const auto replaced = [&](const Formula& polynomial) {
      const std::vector<Formula> parts = polynomial.coefficients(root);
      std::array<Formula, 2> by_parity;
      for (std::size_t i = parts.size(); i-- > 0;)
        by_parity[i % 2] = by_parity[i % 2] * domain_->symbols[root].square + parts[i];
      return by_parity[0] + by_parity[1] * Formula(*domain_, root);
    };
    *this = replaced(numerator()).over(replaced(denominator()));
    return;
  }
}

Formula Formula::part(std::shared_ptr<const Polynomial> polynomial) const {
  Formula result;
  result.domain_ = domain_;
  result.symbols_ = polynomial->symbols();
  result.top_ = std::move(polynomial);
  return result;
}
Formula Formula::numerator() const { return part(top_); }
Formula Formula::denominator() const { return part(bottom_); }

bool Formula::is_one() const { return top_->is_one() && bottom_->is_one(); }
bool is_zero(const Formula& x) { return x.top_->get()->length == 0; }

std::optional<Rational> Formula::constant() const {
  if (symbols_.any()) return std::nullopt;
  return is_zero(*this) ? Rational(0)
                        : rational_of(top_->get()->coeffs) / rational_of(bottom_->get()->coeffs);
}

std::vector<Formula::Term> Formula::terms() const {
  std::vector<Term> all;
  const std::vector<long> places = places_of(symbols_);
  for (long i = 0; i < top_->get()->length; ++i) {
    all.push_back({rational_of(top_->get()->coeffs + i), {}});
    for (const long symbol : places) {
      if (const long exponent = fmpz_mpoly_get_term_var_exp_si(top_->get(), i, symbol, ring()))
        all.back().powers.emplace_back(symbol, exponent);
    }
  }
  return all;
}

std::pair<long, long> Formula::degrees(const Symbols& some) const {
  std::pair<long, long> range{kMaxDegree, 0};
  const std::vector<long> places = places_of(some & symbols_);
  for (long i = 0; i < top_->get()->length; ++i) {
    long degree = 0;
    for (const long symbol : places) degree += fmpz_mpoly_get_term_var_exp_si(top_->get(), i, symbol, ring());
    range = {std::min(range.first, degree), std::max(range.second, degree)};
  }
  return range;
}

std::vector<Formula> Formula::coefficients(std::size_t symbol) const {
  if (bottom_->degree(symbol) > 0) throw Unsupported("it divides by " + domain_->symbols[symbol].name);
  std::vector<Formula> all;
  const auto variable = static_cast<long>(symbol);
  for (unsigned long power = 0; power == 0 || static_cast<long>(power) <= top_->degree(symbol); ++power) {
    Polynomial coefficient, below = *bottom_;
    fmpz_mpoly_get_coeff_vars_ui(coefficient.get(), top_->get(), &variable, &power, 1, ring());
    cancel(coefficient, below);
    all.push_back(Formula(domain_, std::move(coefficient), std::move(below)));
  }
  return all;
}

Formula Formula::substitute(std::size_t symbol, const Formula& value) const {
  const std::vector<Formula> parts = coefficients(symbol);
  Formula result;
  for (std::size_t i = parts.size(); i-- > 0;) result = result * value + parts[i];
  return result;
}

std::vector<std::pair<Formula, long>> Formula::factors() const {
  spend_effort(kEffortOfFactoring * (1 + top_->size() + bottom_->size()));
  std::vector<std::pair<Formula, long>> all = {{1, 1}};
  for (const long side : {1, -1}) {
    const fmpz_mpoly_ctx_struct* small = ring(symbols_.count());
    fmpz_mpoly_factor_struct found;
    fmpz_mpoly_factor_init(&found, small);
    const std::shared_ptr<void> release(nullptr, [&](void*) { fmpz_mpoly_factor_clear(&found, small); });
    require_size(fmpz_mpoly_factor(&found, (side > 0 ? top_ : bottom_)->moved(symbols_, true).get(), small) !=
                 0);
    all[0].first = all[0].first * power(rational_of(found.constant), side);
    for (long i = 0; i < found.num; ++i) {
      Polynomial factor;
      fmpz_mpoly_swap(factor.get(), found.poly + i, small);
      all.emplace_back(part(std::make_shared<Polynomial>(factor.moved(symbols_, false))),
                       side * fmpz_get_si(found.exp + i));
    }
  }
  return all;
}

Formula Formula::operator-() const {
  spend_effort(1 + top_->size() / kProductsInUnit);
  Polynomial top = *top_;
  top.negate();
  Formula result = *this;
  result.top_ = std::make_shared<Polynomial>(std::move(top));
  return result;
}

// Henrici's rules: in a sum only a factor of both denominators can cancel, and in a product only across.

Formula operator+(const Formula& a, const Formula& b) {
  if (is_zero(a) || is_zero(b)) return is_zero(a) ? b : a;
  const Domain* domain = a.domain_ != nullptr ? a.domain_ : b.domain_;
  Formula::Polynomial left = *a.bottom_, right = *b.bottom_;
  if (fmpz_mpoly_equal(left.get(), right.get(), ring()) != 0) {
    Formula::Polynomial top = *a.top_ + *b.top_;
    cancel(top, left);
    return {domain, std::move(top), std::move(left)};
  }
  Formula::Polynomial shared = cancel(left, right), top = *a.top_ * right + *b.top_ * left;
  cancel(top, shared);
  return {domain, std::move(top), left * right * shared};
}

Formula Formula::times(const Domain* other_domain, Polynomial above, Polynomial below) const {
  Polynomial top = *top_, bottom = *bottom_;
  cancel(top, below);
  cancel(above, bottom);
  return {domain_ != nullptr ? domain_ : other_domain, top * above, bottom * below};
}

Formula operator*(const Formula& a, const Formula& b) {
  if (is_zero(a) || is_zero(b)) return is_zero(a) ? a : b;
  if (a.is_one() || b.is_one()) return a.is_one() ? b : a;
  const Domain* domain = a.domain_ != nullptr ? a.domain_ : b.domain_;
  const Symbols geometric = domain != nullptr ? domain->geometric() : Symbols();
  if (a.has(geometric) && b.has(geometric) && a.degrees(geometric).second + b.degrees(geometric).second > 2)
    throw Unsupported("it is more than quadratic in points and gradients");
  return a.times(domain, *b.top_, *b.bottom_);
}

Formula Formula::over(const Formula& divisor) const {
  if (is_zero(divisor)) throw Unsupported("it divides by zero");
  return divisor.is_one() ? *this : times(divisor.domain_, *divisor.bottom_, *divisor.top_);
}

Formula operator/(const Formula& a, const Formula& b) {
  if (b.symbols_.any() && b.has(b.domain_->geometric()))
    throw Unsupported("it divides by a number that depends on points or gradients");
  if (b.symbols_.any() && b.domain_->signs(b).zero)
    throw Unsupported("it divides by " + to_string(b) + ", which is not shown to differ from zero");
  return a.over(b);
}

std::string to_string(const Formula& x) {
  if (const auto value = x.constant()) return to_string(*value);
  std::vector<const char*> names(kMaxSymbols, "");
  for (std::size_t i = 0; i < x.domain_->symbols.size(); ++i) names[i] = x.domain_->symbols[i].name.c_str();
  const auto text = [&](const Formula::Polynomial& polynomial) {
    const std::unique_ptr<char, void (*)(void*)> written(
        fmpz_mpoly_get_str_pretty(polynomial.get(), names.data(), ring()), flint_free);
    return std::string(written.get());
  };
  return x.denominator() == 1 ? text(*x.top_) : "(" + text(*x.top_) + ")/(" + text(*x.bottom_) + ")";
}

}  // namespace ratecheck
