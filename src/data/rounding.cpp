#include "data/rounding.hpp"

#include <fmt/core.h>

#include "spectrum/cholesky.hpp"

namespace ratecheck {
namespace {

// A double that is printed in 15 digits is off by less than 10^-14 of itself, and in 17 by about 10^-16.
constexpr long kCoarsestRounding = -14, kFinestRounding = -16;
// For one factorisation, as in enclose_spectrum.
constexpr double kMostTrialWork = 4e9;
constexpr std::size_t kMostTrialEntries = 20'000'000;

struct RowSizes {
  Rational diagonal;
  Rational others;  // the sum of their sizes
  std::size_t length = 0;
};

std::vector<RowSizes> row_sizes(const SymmetricMatrix& matrix) {
  std::vector<RowSizes> rows(matrix.n);
  for (const auto& [row, column, value] : matrix.lower) {
    ++rows[row].length;
    if (row == column) {
      rows[row].diagonal = value;
      continue;
    }
    ++rows[column].length;
    rows[row].others += abs(value);
    rows[column].others += abs(value);
  }
  return rows;
}

// A Laplacian gets its exact null vectors back, and Gershgorin's discs prove it semidefinite at any size.
std::optional<MendedMatrix> with_balanced_rows(SymmetricMatrix matrix, const std::vector<RowSizes>& rows) {
  const Rational share = power(Rational(10), kCoarsestRounding);
  const auto slack = [&](const RowSizes& row) { return row.diagonal * share; };
  if (std::ranges::any_of(rows, [&](const RowSizes& row) { return row.others > row.diagonal + slack(row); }))
    return std::nullopt;
  for (MatrixEntry& entry : matrix.lower) {
    const RowSizes& row = rows[entry.row];
    if (entry.row == entry.column && row.others >= row.diagonal - slack(row)) entry.value = row.others;
  }
  return MendedMatrix{std::move(matrix),
                      fmt::format("diagonal entries were moved by at most {} of themselves, to balance their "
                                  "rows exactly as in a Laplacian",
                                  to_string(share))};
}

SymmetricMatrix with_raised_diagonal(SymmetricMatrix matrix, const Rational& share) {
  for (MatrixEntry& entry : matrix.lower) {
    if (entry.row == entry.column) entry.value += share * entry.value;
  }
  return matrix;
}

// Relative to the diagonal, rounding moves an eigenvalue by at most one entry's share times a row's length.
std::optional<MendedMatrix> with_least_raise(const SymmetricMatrix& matrix,
                                             const std::vector<RowSizes>& rows) {
  SymmetricMatrix padded = matrix;  // a row of zeros would hide that the rest is definite
  for (std::size_t i = 0; i < matrix.n; ++i) {
    if (rows[i].length == 0) padded.lower.push_back({i, i, 1});
  }
  const auto ordered = order_for_cholesky(padded, kMostTrialWork, kMostTrialEntries);
  const auto is_enough = [&](const Rational& share) {
    // Half, so that the whole leaves room to prove mu.
    return proves_eigenvalues_above(with_raised_diagonal(ordered->matrix, share / 2), 0,
                                    FactorPrecision::kFast);
  };
  const Rational most =
      power(Rational(10), kCoarsestRounding) * std::ranges::max(rows, {}, &RowSizes::length).length;
  if (!ordered || !is_enough(most)) return std::nullopt;
  Rational share = power(Rational(10), kFinestRounding);
  while (share < most && !is_enough(share)) share *= 10;
  share = std::min(share, most);
  return MendedMatrix{with_raised_diagonal(matrix, share),
                      fmt::format("each diagonal entry was raised by {} of itself", to_string(share))};
}

}  // namespace

std::optional<MendedMatrix> mend_rounding(const SymmetricMatrix& matrix) {
  const std::vector<RowSizes> rows = row_sizes(matrix);
  auto balanced = with_balanced_rows(matrix, rows);
  return balanced ? std::move(balanced) : with_least_raise(matrix, rows);
}

}  // namespace ratecheck
