#include "algebra/domain.hpp"

namespace ratecheck {
namespace {

constexpr long kMaxExponent = 100000;  // of a number; a formula's degree runs out long before

void require_plain(const Domain& domain, const Formula& x, const char* operation) {
  if (x.has(domain.geometric()))
    throw Unsupported(std::string("it takes ") + operation +
                      " of a number that depends on points or gradients");
}

}  // namespace

Formula Domain::add(Symbol symbol, Symbols* kind) {
  if (symbols.size() == kMaxSymbols) throw Unsupported("it needs too many symbols");
  // Leaving an end out only widens the domain.
  for (std::vector<End>* ends : {&symbol.lower, &symbol.upper})
    std::erase_if(*ends, [&](const End& end) {
      return end.at.has(geometric()) || rank_above(end.at, 0) > symbol.rank;
    });
  if (kind != nullptr) kind->set(symbols.size());
  symbols.push_back(std::move(symbol));
  return {*this, symbols.size() - 1};
}

std::size_t Domain::last_symbol(const Formula& x) const {
  std::size_t last = 0;
  for (std::size_t i = 0; i < symbols.size(); ++i) {
    if (x.symbols()[i] && (!x.symbols()[last] || symbols[i].rank >= symbols[last].rank)) last = i;
  }
  return last;
}

int Domain::rank_above(const Formula& x, int least) const {
  return x.symbols().any() ? std::max(least, symbols[last_symbol(x)].rank) : least;
}

// Factors of one strict sign are divided out. What is left has to be a v + b, with a of one strict sign.
void Domain::narrow(const Formula& x, bool strict) {
  const Signs known = signs(x);
  if (x.has(geometric()) || x.constant() || (strict ? known.is_positive() : known.is_nonnegative())) return;
  Formula rest = 1;
  for (const auto& [factor, exponent] : x.factors()) {
    const Signs sign = signs(factor);
    if (sign.is_negative() && exponent % 2 != 0) rest = -rest;
    if (!sign.is_strict() && std::abs(exponent) != 1) return;
    if (!sign.is_strict()) rest = rest * factor;
  }
  const std::size_t last = last_symbol(rest);
  const std::vector<Formula> parts = rest.coefficients(last);
  const Signs slope = signs(parts.back());
  if (parts.size() == 2 && slope.is_strict())
    (slope.is_positive() ? symbols[last].lower : symbols[last].upper)
        .push_back({-parts[0].over(parts[1]), strict});
}

Formula Domain::root(const Formula& square, bool is_norm) {
  for (std::size_t i = 0; i < symbols.size(); ++i) {
    if (roots[i] && symbols[i].square == square) return {*this, i};
  }
  const std::string name =
      is_norm ? "norm(v" + std::to_string(norms.count() + 1) + ")" : "sqrt(" + to_string(square) + ")";
  Formula made =
      add({name, rank_above(square, kParameter), {{0, signs(square).is_positive()}}, {}, square}, &roots);
  norms[symbols.size() - 1] = is_norm;
  return made;
}

Formula Domain::length(const Formula& square) { return is_zero(square) ? square : root(square, true); }

// The root is taken factor by factor where each has one sign, so that sqrt(mu L) is sqrt(mu) sqrt(L).
Formula Domain::sqrt(const Formula& x) {
  require_plain(*this, x, "the root");
  if (signs(x).negative)
    throw Unsupported("it takes the root of " + to_string(x) + ", which is not shown to be at least zero");
  const auto factors = x.factors();
  Rational number = *factors[0].first.constant();
  for (std::size_t i = 1; i < factors.size(); ++i) {
    const Signs sign = signs(factors[i].first);
    if (sign.is_mixed()) return root(x, false);
    if (sign.negative && factors[i].second % 2 != 0) number = -number;
  }
  if (number < 0) return root(x, false);
  const Rational below(denominator(number));
  const std::optional<Rational> exact = exact_sqrt(number);
  Formula result = exact ? Formula(*exact) : root(number * below * below, false) / below;
  for (std::size_t i = 1; i < factors.size(); ++i) {
    const auto& [factor, exponent] = factors[i];
    const Formula size = signs(factor).negative ? -factor : factor;
    result = result * (exponent % 2 == 0 ? power(size, Rational(exponent / 2))
                                         : power(root(size, false), Rational(exponent)));
  }
  return result;
}

// b^k for a whole number k, as a new symbol. With k >= 0 it is on the same side of 0 and of 1 as b is.
Formula Domain::whole_power(const Formula& base, std::size_t exponent, const std::string& label) {
  const Formula count(*this, exponent);
  const Signs sign = signs(base);
  const bool forward = signs(count).is_nonnegative();
  if (!forward && !sign.is_positive()) throw Unsupported("a power's exponent may be negative");
  for (std::size_t i = 0; i < symbols.size(); ++i) {
    if (!powers[i] || symbols[i].exponent != count) continue;
    if (symbols[i].base == base) return {*this, i};
    if (symbols[i].base * base == 1) return 1 / Formula(*this, i);
  }
  Symbol made{(label.empty() ? "(" + to_string(base) + ")" : label) + "^" + symbols[exponent].name,
              rank_above(base, kPower),
              {},
              {},
              {},
              base,
              count};
  if (sign.is_nonnegative()) made.lower.push_back({0, sign.is_positive()});
  if (forward && signs(base - 1).is_nonnegative()) made.lower.push_back({1});
  if (forward && sign.is_nonnegative() && signs(1 - base).is_nonnegative()) made.upper.push_back({1});
  return add(std::move(made), &powers);
}

// b^(m k + c) = (b^k)^m b^c, wherever the right side has a value.
Formula Domain::power(const Formula& base, const Formula& exponent, const std::string& label) {
  if (const std::optional<long> count = to_long(exponent); count && std::abs(*count) <= kMaxExponent) {
    if (*count < 0) return 1 / power(base, -exponent);
    if (*count <= 1) return *count == 0 ? 1 : base;
    const Formula half = power(base, Rational(*count / 2));
    return *count % 2 == 0 ? half * half : half * half * base;
  }
  if (exponent.constant() && !to_long(exponent) && to_long(2 * exponent))
    return power(sqrt(base), 2 * exponent);
  require_plain(*this, base, "a power");
  const std::size_t last = last_symbol(exponent);
  const std::vector<Formula> parts = exponent.coefficients(last);
  if (parts.size() != 2 || !whole[last] || !parts[1].constant())
    throw Unsupported("the exponent " + to_string(exponent) +
                      " is not a multiple of 1/2, or linear in k with such weights");
  if (!to_long(parts[1]) && signs(base).negative) throw Unsupported("a root's base may be negative");
  const Formula stepped = power(whole_power(base, last, label), parts[1]);
  return stepped * power(base, parts[0], label);
}

// A new symbol. Its ends come from exp(y) >= 1 + y at y = x, x/2 and -x, and from tanh(y) <= y at y = -x/2.
Formula Domain::exp(const Formula& x) {
  require_plain(*this, x, "exp");
  if (is_zero(x)) return 1;
  for (std::size_t i = 0; i < symbols.size(); ++i) {
    if (!whole[i] || !x.symbols()[i] || x.denominator().symbols()[i] || x.coefficients(i).size() != 2)
      continue;
    const Formula stepped = power(exp(x.coefficients(i)[1]), {*this, i});
    return stepped * exp(x.coefficients(i)[0]);
  }
  for (std::size_t i = 0; i < symbols.size(); ++i) {
    if (exponentials[i] && to_long(x.over(symbols[i].exponent)))
      return power({*this, i}, x.over(symbols[i].exponent));
  }
  Symbol made{"exp(" + to_string(x) + ")", rank_above(x, kParameter), {{0, true}, {1 + x}}, {}, {}, {}, x};
  if (signs(2 + x).is_nonnegative()) made.lower.push_back({(2 + x) * (2 + x) / 4});
  if (!signs(x).positive) made.lower.push_back({(2 + x) / (2 - x)});
  if (signs(1 - x).is_positive()) made.upper.push_back({1 / (1 - x)});
  return add(std::move(made), &exponentials);
}

}  // namespace ratecheck
