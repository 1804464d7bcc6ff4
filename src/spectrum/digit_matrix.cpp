#include "spectrum/digit_matrix.hpp"

#include <fmt/core.h>

#include <Eigen/Core>
#include <array>
#include <map>
#include <numeric>

#include "base/deadline.hpp"
#include "base/error.hpp"
#include "spectrum/blocks.hpp"

namespace ratecheck {
namespace {

// A digit of the matrix is below 2^50 and one of a vector below 2^53, so 2^24 products fit in a DigitSum.
// The readers allow 2^20 rows and columns.
using DigitSum = __int128;
constexpr unsigned long kPlaneBase = 1'000'000'000'000'000;
constexpr unsigned kVectorDigitBits = 53;
constexpr long kGuardBits = 8;
// Room for every decimal that the readers accept.
constexpr std::size_t kMaxDenominatorBits = 4096;

using Whole = boost::multiprecision::number<boost::multiprecision::gmp_int, boost::multiprecision::et_off>;

mpz_ptr raw(Whole& x) { return x.backend().data(); }
mpz_srcptr numerator_of(const Rational& x) { return mpq_numref(x.backend().data()); }
mpz_srcptr denominator_of(const Rational& x) { return mpq_denref(x.backend().data()); }

// total = total * 2^kVectorDigitBits + sum
void shift_in(Whole& total, DigitSum sum) {
  const auto size = static_cast<unsigned __int128>(sum < 0 ? -sum : sum);
  const std::array limbs = {static_cast<mp_limb_t>(size), static_cast<mp_limb_t>(size >> 64U)};
  mpz_t view;
  mpz_mul_2exp(raw(total), raw(total), kVectorDigitBits);
  mpz_add(raw(total), raw(total), mpz_roinit_n(view, limbs.data(), sum < 0 ? -2 : 2));
}

// A finite vector in fixed point: each coordinate is within `error` of its digits times `unit`.
struct FixedVector {
  std::size_t width;  // digits of a coordinate, the lowest first
  std::vector<std::int64_t> digits;
  Ball unit = 1;
  Ball error;  // about zero

  explicit FixedVector(std::span<const Ball> v)
      : width(static_cast<std::size_t>(arithmetic.bits + kGuardBits - 1) / kVectorDigitBits + 1),
        digits(v.size() * width) {
    arf_srcptr largest = arb_midref(arb(error));
    mag_ptr radius = arb_radref(arb(error));
    for (const Ball& x : v) {
      if (arf_cmpabs(arb_midref(arb(x)), largest) > 0) largest = arb_midref(arb(x));
      mag_max(radius, radius, arb_radref(arb(x)));
    }
    if (arf_is_zero(largest) != 0) return;
    fmpz_t exponent, fixed;
    fmpz_init(exponent);
    fmpz_init(fixed);
    arf_abs_bound_lt_2exp_fmpz(exponent, largest);
    fmpz_sub_ui(exponent, exponent, width * kVectorDigitBits);
    arb_mul_2exp_fmpz(arb(unit), arb(unit), exponent);
    mag_add_2exp_fmpz(radius, radius, exponent);
    Whole whole;
    for (std::size_t i = 0; i < v.size(); ++i) {
      arf_get_fmpz_fixed_fmpz(fixed, arb_midref(arb(v[i])), exponent);  // truncates toward zero
      fmpz_get_mpz(raw(whole), fixed);
      for (std::size_t k = 0; k < width; ++k) digits[i * width + k] = digit_of(raw(whole), k);
    }
    fmpz_clear(fixed);
    fmpz_clear(exponent);
  }

  static std::int64_t digit_of(mpz_srcptr x, std::size_t k) {
    const std::size_t first = k * kVectorDigitBits;
    const auto limb = static_cast<mp_size_t>(first / 64);
    const auto pair =
        static_cast<unsigned __int128>(mpz_getlimbn(x, limb + 1)) << 64U | mpz_getlimbn(x, limb);
    return mpz_sgn(x) * static_cast<std::int64_t>((pair >> (first % 64)) & ((1UL << kVectorDigitBits) - 1));
  }

  // Shifts in the products of a row with the digits below `end`, of which it takes Count. Inlined, it would
  // lose the registers that hold its sums.
  template <std::size_t Count>
  [[gnu::noinline]] void add_products(std::span<const std::int64_t> row, const std::uint32_t* columns,
                                      std::size_t end, Whole& total) const {
    std::array<DigitSum, Count> sums{};
    const std::int64_t* lowest = &digits[end - Count];
    for (std::size_t at = 0; at < row.size(); ++at) {
      const std::int64_t* coordinate = lowest + columns[at] * width;
#pragma GCC unroll 4
      for (std::size_t k = 0; k < Count; ++k) sums[k] += DigitSum{row[at]} * coordinate[k];
    }
#pragma GCC unroll 4
    for (std::size_t k = 1; k <= Count; ++k) shift_in(total, sums[Count - k]);
  }

  // Four sums at a time fill the registers.
  void dot(std::span<const std::int64_t> row, const std::uint32_t* columns, Whole& total) const {
    total = 0;
    std::size_t end = width;
    for (; end >= 4; end -= 4) add_products<4>(row, columns, end, total);
    if (end == 3) add_products<3>(row, columns, end, total);
    if (end == 2) add_products<2>(row, columns, end, total);
    if (end == 1) add_products<1>(row, columns, end, total);
  }
};

}  // namespace

void include_denominator(Rational& multiple, const Rational& value) {
  mpz_ptr common = mpq_numref(multiple.backend().data());
  if (mpz_divisible_p(common, denominator_of(value)) != 0) return;
  mpz_lcm(common, common, denominator_of(value));
  if (mpz_sizeinbase(common, 2) > kMaxDenominatorBits)
    throw InputError(fmt::format("a common denominator may have at most {} bits", kMaxDenominatorBits));
}

DigitMatrix::DigitMatrix(const SparseMatrix& matrix) : rows_(matrix.rows), columns_(matrix.columns) {
  for (const MatrixEntry& entry : matrix.entries) include_denominator(denominator_, entry.value);
  Whole rest;
  for (const MatrixEntry& entry : matrix.entries) {
    mpz_divexact(raw(rest), numerator_of(denominator_), denominator_of(entry.value));
    mpz_mul(raw(rest), raw(rest), numerator_of(entry.value));
    for (std::size_t plane = 0; rest != 0; ++plane) {
      const auto digit = static_cast<std::int64_t>(mpz_tdiv_q_ui(raw(rest), raw(rest), kPlaneBase));
      if (digit != 0) append(plane, entry, entry.value.sign() * digit);
    }
  }
  std::erase_if(planes_, [](const Plane& plane) { return plane.digits.empty(); });
  for (Plane& plane : planes_)
    std::partial_sum(plane.starts.begin(), plane.starts.end(), plane.starts.begin());
  sum_rows();
}

void DigitMatrix::append(std::size_t plane, const MatrixEntry& entry, std::int64_t digit) {
  if (plane >= planes_.size()) planes_.resize(plane + 1);
  Plane& into = planes_[plane];
  if (into.digits.empty()) {
    into.place = power(Rational(kPlaneBase), static_cast<long>(plane));
    into.unit = to_double(into.place / denominator_);
    into.starts.resize(rows_ + 1);
  }
  ++into.starts[entry.row + 1];
  into.columns.push_back(static_cast<std::uint32_t>(entry.column));
  into.digits.push_back(digit);
}

void DigitMatrix::sum_rows() {
  const Precision precision(64);
  row_sums_.resize(rows_);
  for (const Plane& plane : planes_) {
    const Ball unit = to_ball(plane.place / denominator_);
    for (std::size_t row = 0; row < rows_; ++row) {
      // The ten lowest bits are summed apart, so that each sum fits in a word.
      unsigned long sum = 0;
      unsigned long low = 0;
      for (std::size_t at = plane.starts[row]; at < plane.starts[row + 1]; ++at) {
        const auto size = static_cast<unsigned long>(std::abs(plane.digits[at]));
        sum += size >> 10U;
        low += size & 1023U;
      }
      row_sums_[row] += (Ball(sum) * 1024 + Ball(low)) * unit;
    }
  }
}

std::size_t DigitMatrix::size() const {
  std::size_t digits = 0;
  for (const Plane& plane : planes_) digits += plane.digits.size();
  return digits;
}

DigitMatrix DigitMatrix::transposed() const {
  DigitMatrix other;
  other.rows_ = columns_;
  other.columns_ = rows_;
  other.denominator_ = denominator_;
  for (const Plane& plane : planes_) {
    Plane& turned = other.planes_.emplace_back(plane);
    turned.starts.assign(columns_ + 1, 0);
    for (const std::uint32_t column : plane.columns) ++turned.starts[column + 1];
    std::partial_sum(turned.starts.begin(), turned.starts.end(), turned.starts.begin());
    std::vector<std::size_t> next = turned.starts;
    for (std::size_t row = 0; row < rows_; ++row) {
      for (std::size_t at = plane.starts[row]; at < plane.starts[row + 1]; ++at) {
        const std::size_t to = next[plane.columns[at]]++;
        turned.columns[to] = static_cast<std::uint32_t>(row);
        turned.digits[to] = plane.digits[at];
      }
    }
  }
  other.sum_rows();
  return other;
}

SparseMatrix DigitMatrix::entries() const {
  SparseMatrix matrix{rows_, columns_, {}};
  for (std::size_t row = 0; row < rows_; ++row) {
    std::map<std::uint32_t, Rational> wholes;
    for (const Plane& plane : planes_) {
      for (std::size_t at = plane.starts[row]; at < plane.starts[row + 1]; ++at)
        wholes[plane.columns[at]] += plane.place * plane.digits[at];
    }
    for (const auto& [column, whole] : wholes) matrix.entries.push_back({row, column, whole / denominator_});
  }
  return matrix;
}

Rational DigitMatrix::squared_length(std::size_t row) const {
  Rational total;
  for (const Plane& a : planes_) {
    for (const Plane& b : planes_) {
      DigitSum sum = 0;
      std::size_t in_b = b.starts[row];
      for (std::size_t at = a.starts[row]; at < a.starts[row + 1]; ++at) {
        while (in_b < b.starts[row + 1] && b.columns[in_b] < a.columns[at]) ++in_b;
        if (in_b < b.starts[row + 1] && b.columns[in_b] == a.columns[at])
          sum += DigitSum{a.digits[at]} * b.digits[in_b];
      }
      if (sum == 0) continue;
      Whole whole;
      shift_in(whole, sum);
      total += Rational(whole) * a.place * b.place;
    }
  }
  return total / (denominator_ * denominator_);
}

void DigitMatrix::multiply(std::span<const double> v, std::span<double> out) const {
  std::ranges::fill(out, 0.0);
  for (const Plane& plane : planes_) {
    for (std::size_t row = 0; row < rows_; ++row) {
      double sum = 0;
      for (std::size_t at = plane.starts[row]; at < plane.starts[row + 1]; ++at)
        sum += static_cast<double>(plane.digits[at]) * v[plane.columns[at]];
      out[row] += sum * plane.unit;
    }
  }
}

void DigitMatrix::multiply_squares(std::span<const double> v, std::span<double> out) const {
  std::ranges::fill(out, 0.0);
  for (const Plane& plane : planes_) {
    for (std::size_t row = 0; row < rows_; ++row) {
      for (std::size_t at = plane.starts[row]; at < plane.starts[row + 1]; ++at) {
        const double part = static_cast<double>(plane.digits[at]) * plane.unit;
        out[row] += part * part * v[plane.columns[at]];
      }
    }
  }
}

void DigitMatrix::multiply(std::span<const Ball> v, std::span<Ball> out) const {
  poll_deadline();
  if (!std::ranges::all_of(v, [](const Ball& x) { return is_finite(x); }))
    return static_cast<void>(std::ranges::fill(out, indeterminate_ball()));
  const FixedVector fixed(v);
  const Ball unit = fixed.unit / to_ball(denominator_);
  for_blocks(rows_, size(), [&](std::size_t first, std::size_t end) {
    Whole total;
    Whole of_plane;
    mag_t size;
    mag_init(size);
    for (std::size_t row = first; row < end; ++row) {
      total = 0;
      for (const Plane& plane : planes_) {
        const std::size_t start = plane.starts[row];
        const auto digits = std::span(plane.digits).subspan(start, plane.starts[row + 1] - start);
        if (digits.empty()) continue;
        fixed.dot(digits, &plane.columns[start], of_plane);
        mpz_addmul(raw(total), raw(of_plane), numerator_of(plane.place));
      }
      arb_ptr result = arb(out[row]);
      arf_set_mpz(arb_midref(result), raw(total));
      mag_zero(arb_radref(result));
      arb_mul(result, result, arb(unit), arithmetic.bits);
      arb_get_mag(size, arb(row_sums_[row]));
      mag_addmul(arb_radref(result), size, arb_radref(arb(fixed.error)));
    }
    mag_clear(size);
  });
}

// One row of A^T W A up to its diagonal, gathered from the rows of A that meet a column (Gustavson's method).
class DigitMatrix::GramColumn {
 public:
  GramColumn(const DigitMatrix& matrix, std::span<const std::int64_t> weights)
      : matrix_(matrix), weights_(weights), low_(matrix.columns_), high_(low_), seen_(matrix.columns_) {}

  // Adds the products of column i, in one plane of the transposed matrix, with another plane.
  void add(std::size_t i, const Plane& turned, const Plane& plane) {
    for (std::size_t at = turned.starts[i]; at < turned.starts[i + 1]; ++at) {
      const std::size_t row = turned.columns[at];
      const DigitSum weighted = DigitSum{turned.digits[at]} * (weights_.empty() ? 1 : weights_[row]);
      const DigitSum base = DigitSum{1} << kVectorDigitBits;
      add_row(i, plane, row, static_cast<std::int64_t>(weighted % base), low_);
      add_row(i, plane, row, static_cast<std::int64_t>(weighted / base), high_);
    }
    const Rational place = turned.place * plane.place;
    for (const std::uint32_t j : touched_) {
      Whole whole;
      shift_in(whole, std::exchange(high_[j], 0));
      shift_in(whole, std::exchange(low_[j], 0));
      mpz_addmul(raw(totals_[j]), raw(whole), numerator_of(place));
      seen_[j] = 0;
    }
    touched_.clear();
  }

  void move_into(std::size_t i, std::vector<MatrixEntry>& row) {
    const Rational square = matrix_.denominator_ * matrix_.denominator_;
    for (const auto& [j, total] : totals_) {
      if (total != 0) row.push_back({i, j, Rational(total) / square});
    }
    totals_.clear();
  }

 private:
  void add_row(std::size_t i, const Plane& plane, std::size_t row, std::int64_t factor,
               std::vector<DigitSum>& sums) {
    if (factor == 0) return;
    const std::uint32_t* columns = plane.columns.data();
    const std::int64_t* digits = plane.digits.data();
    DigitSum* sum = sums.data();
    unsigned* seen = seen_.data();
    for (std::size_t at = plane.starts[row], end = plane.starts[row + 1]; at < end && columns[at] <= i;
         ++at) {
      const std::uint32_t j = columns[at];
      sum[j] += DigitSum{factor} * digits[at];
      if (seen[j] != 0) continue;
      seen[j] = 1;
      touched_.push_back(j);
    }
  }

  const DigitMatrix& matrix_;
  std::span<const std::int64_t> weights_;
  std::vector<DigitSum> low_, high_;  // of the two digits of a weighted entry
  std::vector<unsigned> seen_;
  std::vector<std::uint32_t> touched_;
  std::map<std::uint32_t, Whole> totals_;
};

double DigitMatrix::gram_work() const {
  double work = 0;
  for (std::size_t row = 0; row < rows_; ++row) {
    double length = 0;
    for (const Plane& plane : planes_)
      length += static_cast<double>(plane.starts[row + 1] - plane.starts[row]);
    work += length * length / 2;
  }
  return work;
}

std::optional<SymmetricMatrix> DigitMatrix::gram(std::size_t most_entries,
                                                 std::span<const std::int64_t> weights) const {
  const DigitMatrix by_column = transposed();
  std::vector<std::vector<MatrixEntry>> found(columns_);
  std::atomic<std::size_t> entries = 0;
  for_blocks(columns_, size(), [&](std::size_t first, std::size_t end) {
    GramColumn column(*this, weights);
    for (std::size_t i = first; i < end && entries <= most_entries; ++i) {
      poll_deadline();
      for (const Plane& turned : by_column.planes_) {
        for (const Plane& plane : planes_) column.add(i, turned, plane);
      }
      column.move_into(i, found[i]);
      entries += found[i].size();
    }
  });
  if (entries > most_entries) return std::nullopt;
  SymmetricMatrix product{columns_, {}};
  for (std::vector<MatrixEntry>& row : found) std::ranges::move(row, std::back_inserter(product.lower));
  return product;
}

std::vector<double> DigitMatrix::approximate_gram(std::span<const double> weights) const {
  constexpr std::size_t kBlock = 256;  // rows, which then stay in the cache
  const auto n = static_cast<long>(columns_);
  std::vector<double> entries(columns_ * columns_);
  Eigen::Map<Eigen::MatrixXd> product(entries.data(), n, n);
  Eigen::MatrixXd block(n, static_cast<long>(kBlock));
  for (std::size_t first = 0; first < rows_; first += kBlock) {
    block.setZero();
    for (std::size_t row = first; row < std::min(first + kBlock, rows_); ++row) {
      for (const Plane& plane : planes_) {
        const double unit = plane.unit * std::sqrt(weights[row]);
        for (std::size_t at = plane.starts[row]; at < plane.starts[row + 1]; ++at)
          block(plane.columns[at], static_cast<long>(row - first)) +=
              static_cast<double>(plane.digits[at]) * unit;
      }
    }
    product.selfadjointView<Eigen::Lower>().rankUpdate(block);
  }
  for (long i = 0; i < n; ++i) {
    for (long j = 0; j < i; ++j) product(j, i) = product(i, j);
  }
  return entries;
}

}  // namespace ratecheck
