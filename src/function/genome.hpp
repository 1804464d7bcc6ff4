#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include <utility>
#include "number/scalar.hpp"

namespace ratecheck {

// A trial is decoded from small integers, its genes. Every choice of genes decodes to a function of the
// class, so the search may change them freely and every shrink stays in the class.
using Gene = std::int32_t;
constexpr int kGeneBits = 20;
constexpr Gene kGeneTop = 1 << kGeneBits;  // a gene g stands for the position g / kGeneTop in its range
constexpr Gene kSimplestGene = -1;         // stands for the simplest value of whatever reads it
constexpr Gene kUnreadGene = -2;

// The binary digits that a gene uses. Fewer digits decode to rounder numbers.
int gene_depth(Gene gene);

struct GeneAddress {
  enum Part : std::uint8_t { kParameters, kWhole, kCoordinates };
  Part part = kWhole;
  std::uint32_t index = 0;
  std::uint32_t bank = 0;  // each part of a case with `given` has genes of its own

  bool operator==(const GeneAddress&) const = default;
};

// Each coordinate owns a row of genes, so that dropping a row drops a dimension and nothing else.
constexpr std::uint32_t kRowGenes = 48;

struct Genome {
  using Bank = std::array<std::vector<Gene>, 3>;
  Bank parts;
  std::vector<Bank> later_banks;

  Gene& at(GeneAddress address);
  void erase_row(std::size_t row);
  void move_row_first(std::size_t row);
};

// One gene that a decoding looked at.
struct Reading {
  enum Kind : std::uint8_t { kChoice, kInteger, kContinuous };
  GeneAddress address;
  Kind kind = kContinuous;
  long count = 0;   // of the choices or integers
  long offset = 0;  // which of them it was
};

// The gene that decodes to choice or integer number `offset`.
Gene gene_for(const Reading& reading, long offset);

// x rounded to that many significant decimal digits, in double or exactly.
template <class S>
S decimal(double x, int digits, Rounding rounding = Rounding::kNearest);

class Genes;

// Reads consecutive genes. S is double (to steer) or Rational (to decide).
class GeneCursor {
 public:
  enum Ends { kClosed = 0, kOpenBelow = 1, kOpenAbove = 2, kOpen = 3 };

  GeneCursor(Genes& genes, GeneAddress first);

  // In 0..count-1; the simplest is 0.
  std::size_t choice(std::size_t count);
  // True once in `times`; the simplest is false.
  bool one_in(std::size_t times) { return choice(times) == times - 1; }
  // Log-uniform in first..last, with both ends often; the simplest is `first`.
  long integer(long first, long last);
  // In [0, 1]: a closed end a sixth of the time each, and otherwise anything from 4e-6 of an end inward.
  template <class S>
  S fraction(int simplest, Ends ends = kClosed);
  // Log-uniform in 10^low..10^high; the simplest is 1.
  template <class S>
  S spread(double low, double high);
  // Positive, mostly near 1, out to 10^+-5; the simplest is 1.
  template <class S>
  S odds();
  // Uniform in [-1, 1]; the simplest is 0.
  template <class S>
  S signed_unit();

  // Significant digits of the latest number: what is derived from it need be no finer.
  int digits() const { return digits_; }

 private:
  Gene take(Reading::Kind kind, long count, Gene simplest = 0);
  double logit(double position, Ends ends) const;

  Genes& genes_;
  GeneAddress next_;
  int digits_ = 1;
};

// A genome being decoded. Genes that it lacks come from `fresh`, or are the simplest without one.
class Genes {
 public:
  using Source = std::function<std::uint64_t()>;

  explicit Genes(Genome& genome, const Source* fresh = nullptr) : genome_(genome), fresh_(fresh) {
    readings_.reserve(48);
  }

  GeneCursor parameter(std::size_t slot) { return at(GeneAddress::kParameters, slot); }
  GeneCursor whole(std::size_t slot) { return at(GeneAddress::kWhole, slot); }
  GeneCursor coordinate(std::size_t i, std::size_t slot) {
    return at(GeneAddress::kCoordinates, i * kRowGenes + slot);
  }

  // Cursors that are made from now on read that bank. Returns the one before.
  std::size_t use_bank(std::size_t bank) { return std::exchange(bank_, static_cast<std::uint32_t>(bank)); }

  // Makes half of the fresh choices and shares their simplest value, which for a share is an end of its
  // range. Worst cases are mostly made of extreme curvatures.
  void favour_extremes() { favours_extremes_ = true; }

  // Makes spreads reach ten decades further each way, and fractions within 1e-12 of an end.
  void reach_far() { reaches_far_ = true; }

  std::vector<Reading>& readings() { return readings_; }

 private:
  friend GeneCursor;
  GeneCursor at(GeneAddress::Part part, std::size_t index) {
    return {*this, {part, static_cast<std::uint32_t>(index)}};
  }

  Genome& genome_;
  const Source* fresh_;
  std::uint32_t bank_ = 0;
  bool favours_extremes_ = false;
  bool reaches_far_ = false;
  std::vector<Reading> readings_;
};

inline GeneCursor::GeneCursor(Genes& genes, GeneAddress first)
    : genes_(genes), next_{first.part, first.index, genes.bank_} {}

// A part of a case with `given` has this many banks: its first, and one for each set that it may be made of.
constexpr std::size_t kBanksOfPart = 4;

// Where each user of genes starts, within a coordinate's row and within the genes of the whole.
namespace row_slot {
constexpr std::size_t kStart = 0, kCentre = 2, kRotation = 3, kPenalty = 5, kShape = 16;
}
namespace whole_slot {
constexpr std::size_t kFamily = 0, kPlacement = 1, kPenalty = 12, kShape = 20;
}

// An exactly unit vector near this direction, made from numbers of that many digits.
template <class S>
std::vector<S> unit_along(const std::vector<double>& direction, int digits);
// An exactly unit vector whose coordinate i is steered by two genes at `slot` of row i. Only its first
// `rank` coordinates can be non-zero.
template <class S>
std::vector<S> unit_vector(Genes& genes, std::size_t slot, std::size_t dimension, std::size_t rank);

}  // namespace ratecheck
