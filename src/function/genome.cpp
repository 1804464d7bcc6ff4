#include "function/genome.hpp"

#include <bit>

namespace ratecheck {
namespace {

constexpr int kFreshBits = 8;  // random genes are 0..256, scaled up
constexpr double kEndShare = 1.0 / 6;
constexpr double kIntegerEndShare = 1.0 / 16;
// Far genes keep most of their range for the usual values, since the other parameters have to suit the far
// one.
constexpr double kFarShare = 0.2, kFarDecades = 10;
constexpr double kFarLogit = 15.2;  // with the usual 12.5, the logit of 1e-12

double position_of(Gene gene) { return static_cast<double>(gene) / kGeneTop; }

double power_of_ten(int exponent) {
  static const auto table = [] {
    std::array<double, 23> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
    return powers;
  }();
  return exponent < 23 ? table[static_cast<std::size_t>(exponent)] : std::pow(10.0, exponent);
}

long integer_offset(Gene gene, long count) {
  const double inner = std::clamp(position_of(gene) / (1 - kIntegerEndShare), 0.0, 1.0);
  const double offset = std::floor(std::pow(static_cast<double>(count) + 1, inner)) - 1;
  return offset >= static_cast<double>(count) ? count - 1 : static_cast<long>(offset);
}

}  // namespace

int gene_depth(Gene gene) {
  if (gene < 0) return 0;
  return gene == 0 ? 1 : 1 + kGeneBits - std::countr_zero(static_cast<std::uint32_t>(gene));
}

Gene& Genome::at(GeneAddress address) {
  if (address.bank > later_banks.size()) later_banks.resize(address.bank);
  std::vector<Gene>& part = (address.bank == 0 ? parts : later_banks[address.bank - 1])[address.part];
  if (address.index >= part.size())
    part.resize((address.index / kRowGenes + 1) * std::size_t{kRowGenes}, kUnreadGene);
  return part[address.index];
}

void Genome::erase_row(std::size_t row) {
  move_row_first(row);
  for (std::size_t bank = 0; bank <= later_banks.size(); ++bank) {
    std::vector<Gene>& rows = (bank == 0 ? parts : later_banks[bank - 1])[GeneAddress::kCoordinates];
    rows.erase(rows.begin(), rows.begin() + kRowGenes);
  }
}

void Genome::move_row_first(std::size_t row) {
  for (std::uint32_t bank = 0; bank <= later_banks.size(); ++bank) {
    const auto start = static_cast<std::uint32_t>(row * kRowGenes);
    Gene* first = &at({GeneAddress::kCoordinates, start, bank});
    std::rotate(first - start, first, first + kRowGenes);
  }
}

Gene gene_for(const Reading& reading, long offset) {
  if (offset <= 0) return kSimplestGene;
  const double middle = static_cast<double>(offset) + 0.5;
  const auto count = static_cast<double>(reading.count);
  const double position = reading.kind == Reading::kChoice
                              ? middle / count
                              : std::log1p(middle) / std::log1p(count) * (1 - kIntegerEndShare);
  return static_cast<Gene>(std::min(position, 1.0) * kGeneTop);
}

template <class S>
S decimal(double x, int digits, Rounding rounding) {
  if (!std::isnormal(x)) return S(0);
  const int exponent = std::max(static_cast<int>(std::floor(std::log10(std::abs(x)))) - digits + 1, -300);
  const double unit = power_of_ten(std::abs(exponent));
  const double units = exponent < 0 ? x * unit : x / unit;
  const double whole = rounding == Rounding::kNearest ? std::floor(units + 0.5)
                       : rounding == Rounding::kDown  ? std::floor(units)
                                                      : std::ceil(units);
  if constexpr (std::is_same_v<S, double>) {
    return exponent < 0 ? whole / unit : whole * unit;
  } else {
    return Rational(static_cast<long>(whole)) * power(Rational(10), exponent);
  }
}

// `simplest` is the gene that decodes as kSimplestGene does, or is negative if it should not be favoured.
Gene GeneCursor::take(Reading::Kind kind, long count, Gene simplest) {
  Gene& gene = genes_.genome_.at(next_);
  if (gene == kUnreadGene && genes_.fresh_ != nullptr) {
    // Numbers are kept round; a choice among many needs all the bits.
    const int bits = kind == Reading::kContinuous ? kFreshBits : kGeneBits;
    gene = static_cast<Gene>((*genes_.fresh_)() % ((1U << bits) + 1)) << (kGeneBits - bits);
    if (genes_.favours_extremes_ && simplest >= 0 && (*genes_.fresh_)() % 2 == 0) gene = simplest;
  }
  if (gene == kUnreadGene) gene = kSimplestGene;
  genes_.readings_.push_back({next_, kind, count, 0});
  ++next_.index;
  const int depth = gene_depth(gene);
  digits_ = depth <= 7 ? 1 : depth <= 11 ? 2 : depth <= 15 ? 3 : 6;
  return gene;
}

std::size_t GeneCursor::choice(std::size_t count) {
  const Gene gene = std::max(take(Reading::kChoice, static_cast<long>(count)), 0);
  const std::size_t chosen = std::min(static_cast<std::size_t>(gene) * count / kGeneTop, count - 1);
  genes_.readings_.back().offset = static_cast<long>(chosen);
  return chosen;
}

long GeneCursor::integer(long first, long last) {
  const long count = last - first + 1;
  const long offset = integer_offset(std::max(take(Reading::kInteger, count, kSimplestGene), 0), count);
  genes_.readings_.back().offset = offset;
  return first + offset;
}

// Nearly linear in the middle and steep toward the ends, which a log scale has to resolve.
double GeneCursor::logit(double position, Ends ends) const {
  const double low = (ends & kOpenBelow) != 0 ? 0 : kEndShare;
  const double high = (ends & kOpenAbove) != 0 ? 1 : 1 - kEndShare;
  if (position < low || position > high) return position < low ? -HUGE_VAL : HUGE_VAL;
  const double s = position < 0.5 ? (position - 0.5) / (0.5 - low) : (position - 0.5) / (high - 0.5);
  return s * (3.5 + 9 * s * s * s * s + (genes_.reaches_far_ ? kFarLogit * std::pow(s, 8) : 0));
}

template <class S>
S GeneCursor::fraction(int simplest, Ends ends) {
  const bool open = (ends & (simplest == 0 ? kOpenBelow : kOpenAbove)) != 0;
  // Just inside the stretch that stands for the end, so that a small step leaves it.
  const Gene end = simplest == 0 ? kGeneTop / 8 + kGeneTop / 32 : kGeneTop - kGeneTop / 8 - kGeneTop / 32;
  const Gene gene = take(Reading::kContinuous, 0, open ? kSimplestGene : end);
  if (gene == kSimplestGene) return open ? S(1) / 2 : S(simplest);
  const double z = logit(position_of(gene), ends);
  const S to_end = decimal<S>(1 / (1 + std::exp(std::abs(z))), digits_);
  return z < 0 ? to_end : S(1 - to_end);
}

template <class S>
S GeneCursor::spread(double low, double high) {
  const Gene gene = take(Reading::kContinuous, 0, kSimplestGene);
  if (gene == kSimplestGene) return S(1);
  const double position = std::clamp(1.06 * position_of(gene) - 0.03, 0.0, 1.0);
  const double margin = genes_.reaches_far_ ? kFarShare : 0;
  const double inner = std::clamp(position, margin, 1 - margin);
  const double decades =
      low + (inner - margin) / (1 - 2 * margin) * (high - low) + (position - inner) / kFarShare * kFarDecades;
  return decimal<S>(std::exp(std::numbers::ln10 * decades), digits_);
}

template <class S>
S GeneCursor::odds() {
  const Gene gene = take(Reading::kContinuous, 0, kSimplestGene);
  return gene == kSimplestGene ? S(1) : decimal<S>(std::exp(logit(position_of(gene), kOpen)), digits_);
}

template <class S>
S GeneCursor::signed_unit() {
  const Gene gene = take(Reading::kContinuous, 0, kSimplestGene);
  return gene == kSimplestGene ? S(0) : decimal<S>(2 * position_of(gene) - 1, digits_);
}

// Inverse stereographic projection takes a rational point of the plane to one of the sphere.
template <class S>
std::vector<S> unit_along(const std::vector<double>& direction, int digits) {
  std::vector<S> unit(direction.size(), S(0));
  const double pole = norm<double>(direction) + std::abs(direction[0]);
  S square = 0;
  for (std::size_t i = 1; i < unit.size(); ++i) {
    unit[i] = decimal<S>(direction[i] / pole, digits);
    square += unit[i] * unit[i];
  }
  const S stretch = 2 / (1 + square);
  for (std::size_t i = 1; i < unit.size(); ++i) unit[i] *= stretch;
  unit[0] = direction[0] < 0 ? S(1 - stretch) : S(stretch - 1);
  return unit;
}

template <class S>
std::vector<S> unit_vector(Genes& genes, std::size_t slot, std::size_t dimension, std::size_t rank) {
  std::vector<double> direction(dimension);
  int digits = 1;
  for (std::size_t i = 0; i < rank; ++i) {
    GeneCursor cursor = genes.coordinate(i, slot);
    direction[i] = cursor.one_in(2) ? -1 : 1;
    if (rank > 1) direction[i] *= cursor.fraction<double>(1, GeneCursor::kOpenBelow);
    digits = std::max(digits, cursor.digits());
  }
  return unit_along<S>(direction, digits);
}

template std::vector<double> unit_along<double>(const std::vector<double>&, int);
template std::vector<Rational> unit_along<Rational>(const std::vector<double>&, int);
template double decimal<double>(double, int, Rounding);
template Rational decimal<Rational>(double, int, Rounding);
template double GeneCursor::fraction<double>(int, Ends);
template Rational GeneCursor::fraction<Rational>(int, Ends);
template double GeneCursor::spread<double>(double, double);
template Rational GeneCursor::spread<Rational>(double, double);
template double GeneCursor::odds<double>();
template Rational GeneCursor::odds<Rational>();
template double GeneCursor::signed_unit<double>();
template Rational GeneCursor::signed_unit<Rational>();
template std::vector<double> unit_vector<double>(Genes&, std::size_t, std::size_t, std::size_t);
template std::vector<Rational> unit_vector<Rational>(Genes&, std::size_t, std::size_t, std::size_t);

}  // namespace ratecheck
