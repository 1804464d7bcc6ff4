#include "prover/samples.hpp"

#include <numeric>
#include <random>

namespace ratecheck::induction {
namespace {

constexpr unsigned kDrawsForSample = 60;  // hypotheses seldom cut off more than nine tenths of the ranges

std::vector<std::size_t> in_order(const Domain& domain) {
  std::vector<std::size_t> order(domain.symbols.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return domain.symbols[i].rank; });
  return order;
}

Real numerator_at(const Domain& domain, const Formula& x, const Assignment& at) {
  Real sum = 0;
  for (const auto& [weight, powers] : x.terms()) {
    Real product = weight;
    std::vector<std::size_t> vectors;
    for (const auto& [symbol, exponent] : powers) {
      for (long i = 0; i < exponent; ++i) {
        if (domain.vectors[symbol]) vectors.push_back(symbol);
        if (!domain.vectors[symbol]) product *= at[symbol].empty() ? Real(0) : at[symbol][0];
      }
    }
    // A lone vector gives its first coordinate.
    if (!vectors.empty() && (at[vectors.front()].empty() || at[vectors.back()].empty())) continue;
    if (!vectors.empty())
      product *= vectors.size() == 1 ? at[vectors[0]][0] : dot(at[vectors[0]], at[vectors[1]]);
    sum += product;
  }
  return sum;
}

std::optional<Real> derived(const Domain& domain, std::size_t i, const Assignment& at,
                            bool with_exponentials) {
  const Domain::Symbol& symbol = domain.symbols[i];
  if (domain.roots[i]) return sqrt(value_at(domain, symbol.square, at));
  if (domain.powers[i]) return pow(value_at(domain, symbol.base, at), value_at(domain, symbol.exponent, at));
  if (domain.exponentials[i] && with_exponentials) return exp(value_at(domain, symbol.exponent, at));
  return std::nullopt;
}

// The tightest of some ends.
std::optional<std::pair<Real, bool>> tightest(const Domain& domain, const std::vector<Domain::End>& ends,
                                              const Assignment& at, double direction) {
  std::optional<std::pair<Real, bool>> best;
  for (const Domain::End& end : ends) {
    const Real value = value_at(domain, end.at, at);
    const double gain = best ? direction * to_double(value - best->first) : 1;
    if (gain > 0 || (gain == 0 && end.open)) best = {value, end.open};
  }
  return best;
}

// Moderate values, since double has to tell a feasible program from one that is nearly so.
Real drawn(const Domain& domain, std::size_t i, const Assignment& at, unsigned style, std::mt19937& random) {
  const auto lower = tightest(domain, domain.symbols[i].lower, at, 1);
  const auto upper = tightest(domain, domain.symbols[i].upper, at, -1);
  const auto hundredths = [&](unsigned from, unsigned to) {
    return Rational(from + random() % (to - from + 1), 100);
  };
  const unsigned place = style <= 2 ? style : static_cast<unsigned>(random() % 3);
  if (!lower && !upper)
    return place == 0 ? hundredths(60, 190) : place == 1 ? -hundredths(30, 300) : hundredths(200, 400);
  const auto& [from, open] = lower ? *lower : *upper;
  const Real direction = lower ? 1 : -1;
  if (domain.whole[i]) {
    constexpr std::array<int, 8> kSteps = {2, 0, 17, 6, 1, 3, 9, 30};
    const Real whole =
        direction * (kSteps[style % kSteps.size()] + (open ? 1 : 0)) + (lower ? -floor(-from) : floor(from));
    return lower && upper ? minimum(whole, floor(upper->first)) : whole;
  }
  if (place == 1 && !open && style <= 2) return from;
  if (!lower || !upper)
    return from + direction * (place == 0   ? hundredths(70, 180)
                               : place == 1 ? hundredths(15, 40)
                                            : hundredths(300, 600));
  if (place == 2 && !upper->second && style <= 2) return upper->first;
  return from + (upper->first - from) * (place == 0   ? hundredths(35, 65)
                                         : place == 1 ? hundredths(4, 15)
                                                      : hundredths(85, 97));
}

}  // namespace

Symbols measured_symbols(const Domain& domain) {
  Symbols measured = domain.geometric();
  for (std::size_t i = 0; i < domain.symbols.size(); ++i)
    measured[i] = measured[i] || domain.symbols[i].rank == Domain::kMeasured;
  return measured;
}

Symbols step_symbols(const Domain& domain) {
  Symbols of_step;
  for (std::size_t i = 0; i < domain.symbols.size(); ++i)
    of_step[i] = domain.symbols[i].rank != Domain::kParameter;
  return of_step;
}

Real value_at(const Domain& domain, const Formula& x, const Assignment& at) {
  return numerator_at(domain, x, at) / numerator_at(domain, x.denominator(), at);
}

void derive_values(const Domain& domain, Assignment& at, bool with_exponentials) {
  for (const std::size_t i : in_order(domain)) {
    if (const auto value = derived(domain, i, at, with_exponentials)) at[i] = {*value};
  }
}

bool is_within_ends(const Domain& domain, const Assignment& at, int rank) {
  for (std::size_t i = 0; i < domain.symbols.size(); ++i) {
    const auto is_inside = [&](const Domain::End& end, int side) {
      const Real inward = side * (at[i][0] - value_at(domain, end.at, at));
      return end.open ? certainly(less(Real(0), inward)) : possibly(less_equal(Real(0), inward));
    };
    if (domain.symbols[i].rank > rank || at[i].empty()) continue;
    if (!is_finite(at[i][0]) ||
        !std::ranges::all_of(domain.symbols[i].lower, [&](const auto& end) { return is_inside(end, 1); }) ||
        !std::ranges::all_of(domain.symbols[i].upper, [&](const auto& end) { return is_inside(end, -1); }))
      return false;
  }
  return true;
}

std::optional<Assignment> sample_of(const Domain& domain, const std::vector<Hypothesis>& hypotheses,
                                    SampleIndex index, bool true_exponentials) {
  const Symbols measured = measured_symbols(domain);
  for (unsigned draw = 0; draw < kDrawsForSample; ++draw) {
    // The parameters change last, so that the samples of one index share them if they can.
    const unsigned of_parameters = index.parameters + 8 * (draw / 4);
    const unsigned of_step = index.step + 8 * draw;
    std::array<std::mt19937, 2> random = {std::mt19937(of_parameters),
                                          std::mt19937(of_step + 1000 * of_parameters)};
    Assignment at(kMaxSymbols);
    for (const std::size_t i : in_order(domain)) {
      if (measured[i]) continue;
      const bool is_parameter = domain.symbols[i].rank == Domain::kParameter;
      const auto value = derived(domain, i, at, true_exponentials);
      at[i] = {
          value ? *value
                : drawn(domain, i, at, is_parameter ? of_parameters : of_step, random[is_parameter ? 0 : 1])};
    }
    const auto is_met = [&](const Hypothesis& known) {
      return known.equation || known.value.has(measured) ||
             possibly(less_equal(Real(0), value_at(domain, known.value, at)));
    };
    if (is_within_ends(domain, at, Domain::kState) && std::ranges::all_of(hypotheses, is_met)) return at;
  }
  return std::nullopt;
}

}  // namespace ratecheck::induction
