#include "spectrum/rank.hpp"

#include <flint/fmpz_mat.h>
#include <flint/nmod_mat.h>

#include <boost/pending/disjoint_sets.hpp>
#include <cmath>

#include "spectrum/digit_matrix.hpp"

namespace ratecheck {
namespace {

// Elimination is dense. Its work is counted in products of words, of which FLINT does about 10^9 a second.
constexpr std::size_t kMostEliminatedRows = 2000;
constexpr double kMostEliminationWork = 2e10;
constexpr mp_limb_t kRankPrime = (1UL << 61U) - 1;

// The matrix with each row scaled to whole numbers, which keeps the relations among its columns.
class WholeRows {
 public:
  explicit WholeRows(const SymmetricMatrix& matrix) : n_(static_cast<long>(matrix.n)) {
    const SparseMatrix whole = both_triangles(matrix);
    std::vector<Rational> scales(matrix.n, 1);
    for (const MatrixEntry& entry : whole.entries) include_denominator(scales[entry.row], entry.value);
    fmpz_mat_init(rows_, n_, n_);
    for (const auto& [row, column, value] : whole.entries) {
      const Rational scaled = value * scales[row];
      fmpz_set_mpz(fmpz_mat_entry(rows_, static_cast<long>(row), static_cast<long>(column)),
                   mpq_numref(scaled.backend().data()));
    }
  }
  WholeRows(const WholeRows&) = delete;
  WholeRows& operator=(const WholeRows&) = delete;
  ~WholeRows() { fmpz_mat_clear(rows_); }

  // Never above the true rank.
  long rank_modulo_prime() const {
    nmod_mat_t residues;
    nmod_mat_init(residues, n_, n_, kRankPrime);
    fmpz_mat_get_nmod_mat(residues, rows_);
    const long rank = nmod_mat_rank(residues);
    nmod_mat_clear(residues);
    return rank;
  }

  // Each dependent column is solved for, to as many words as a determinant has.
  double elimination_work(long rank) const {
    const auto r = static_cast<double>(rank);
    const double words =
        r * (static_cast<double>(std::abs(fmpz_mat_max_bits(rows_))) + std::log2(r + 1)) / 64;
    return static_cast<double>(n_ - rank) * r * words * (r + words);
  }

  std::vector<std::size_t> pivot_columns() const {
    fmpz_mat_t echelon;
    fmpz_t denominator;
    fmpz_mat_init(echelon, n_, n_);
    fmpz_init(denominator);
    const long rank = fmpz_mat_rref(echelon, denominator, rows_);
    std::vector<std::size_t> pivots;
    for (long column = 0; std::ssize(pivots) < rank; ++column) {
      if (fmpz_is_zero(fmpz_mat_entry(echelon, std::ssize(pivots), column)) == 0)
        pivots.push_back(static_cast<std::size_t>(column));
    }
    fmpz_clear(denominator);
    fmpz_mat_clear(echelon);
    return pivots;
  }

 private:
  long n_;
  fmpz_mat_t rows_;
};

}  // namespace

bool has_constant_null_vector(const SymmetricMatrix& matrix) {
  boost::disjoint_sets_with_storage<> parts(matrix.n);
  std::vector<Rational> sums(matrix.n);
  for (const auto& [row, column, value] : matrix.lower) {
    parts.union_set(row, column);
    sums[row] += value;
    if (row != column) sums[column] += value;
  }
  std::vector<bool> has_sum(matrix.n);
  for (std::size_t i = 0; i < matrix.n; ++i) {
    if (sums[i] != 0) has_sum[parts.find_set(i)] = true;
  }
  for (std::size_t i = 0; i < matrix.n; ++i) {
    if (!has_sum[parts.find_set(i)]) return true;
  }
  return false;
}

std::optional<SymmetricMatrix> nonsingular_core(const SymmetricMatrix& matrix) {
  if (matrix.n > kMostEliminatedRows) return std::nullopt;
  const WholeRows rows(matrix);
  const long rank = rows.rank_modulo_prime();
  if (rank == static_cast<long>(matrix.n)) return matrix;
  if (rows.elimination_work(rank) > kMostEliminationWork) return std::nullopt;
  SymmetricMatrix core;
  std::vector<std::optional<std::size_t>> kept_as(matrix.n);
  for (const std::size_t column : rows.pivot_columns()) kept_as[column] = core.n++;
  for (const auto& [row, column, value] : matrix.lower) {
    if (kept_as[row] && kept_as[column]) core.lower.push_back({*kept_as[row], *kept_as[column], value});
  }
  return core;
}

}  // namespace ratecheck
