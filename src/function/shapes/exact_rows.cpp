#include "function/shapes/exact_rows.hpp"

#include <fmt/core.h>

#include <numeric>

#include "function/family.hpp"

namespace ratecheck {
namespace {

Rational whole_number_of(const Ball& exact) {
  Rational whole;
  fmpz_t value;
  fmpz_init(value);
  arf_get_fmpz(value, arb_midref(arb(exact)), ARF_RND_NEAR);
  fmpz_get_mpz(mpq_numref(whole.backend().data()), value);
  fmpz_clear(value);
  return whole;
}

bool is_printable(std::size_t rows, std::size_t columns) { return rows <= 10 && columns <= 20; }

std::string size_line(std::size_t rows, std::size_t columns, const std::string& name) {
  return fmt::format("the rows {}_i make up a {} by {} matrix, which the saved case lists", name, rows,
                     columns);
}

}  // namespace

ExactRows::ExactRows(const SparseMatrix& matrix) : starts_(matrix.rows + 1), columns_(matrix.entries.size()) {
  for (const MatrixEntry& entry : matrix.entries) ++starts_[entry.row + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<std::size_t> next = starts_;
  std::vector<const Rational*> values(matrix.entries.size());
  for (const MatrixEntry& entry : matrix.entries) {
    columns_[next[entry.row]] = static_cast<std::uint32_t>(entry.column);
    values[next[entry.row]++] = &entry.value;
  }
  numerators_.reserve(values.size());
  approximations_.reserve(values.size());
  for (std::size_t row = 0; row < matrix.rows; ++row) {
    const auto row_values = std::span(values).subspan(starts_[row], starts_[row + 1] - starts_[row]);
    Rational common = 1;
    for (const Rational* value : row_values) include_denominator(common, *value);
    denominators_.push_back(to_ball(common));
    for (const Rational* value : row_values) {
      numerators_.push_back(to_ball(*value * common));
      approximations_.push_back(to_double(*value));
    }
  }
}

void ExactRows::multiply(In<double> v, Out<double> out) const {
  for (std::size_t row = 0; row < rows(); ++row) {
    double sum = 0;
    for (std::size_t at = starts_[row]; at < starts_[row + 1]; ++at)
      sum += approximations_[at] * v[columns_[at]];
    out[row] = sum;
  }
}

void ExactRows::multiply(In<Ball> v, Out<Ball> out) const {
  static_assert(sizeof(Ball) == sizeof(arb_struct));
  std::vector<arb_struct> gathered;  // shallow copies, which are only read
  for (std::size_t row = 0; row < rows(); ++row) {
    gathered.clear();
    for (std::size_t at = starts_[row]; at < starts_[row + 1]; ++at)
      gathered.push_back(*arb(v[columns_[at]]));
    if (gathered.empty()) {
      out[row] = 0;
      continue;
    }
    arb_dot(arb(out[row]), nullptr, 0, gathered.data(), 1, arb(numerators_[starts_[row]]), 1,
            std::ssize(gathered), arithmetic.bits);
    if (arb_is_one(arb(denominators_[row])) == 0) out[row] /= denominators_[row];
  }
}

void ExactRows::multiply(In<Real> v, Out<Real> out) const {
  if (std::ranges::none_of(v, [](const Real& x) { return x.enclosure() == nullptr; })) {
    std::vector<Ball> image(rows());
    multiply(convert_all<Ball>(std::vector<Real>(v.begin(), v.end())), image);
    std::ranges::transform(image, out.begin(), [](Ball& x) { return Real(std::move(x)); });
    return;
  }
  for (std::size_t row = 0; row < rows(); ++row) {
    Real sum;
    for (std::size_t at = starts_[row]; at < starts_[row + 1]; ++at)
      sum += Real(whole_number_of(numerators_[at])) * v[columns_[at]];
    out[row] = sum / Real(whole_number_of(denominators_[row]));
  }
}

std::vector<Rational> ExactRows::times(const std::vector<Rational>& v) const {
  std::vector<Rational> image(rows());
  for (std::size_t row = 0; row < rows(); ++row) {
    poll_deadline();
    for (std::size_t at = starts_[row]; at < starts_[row + 1]; ++at)
      image[row] += whole_number_of(numerators_[at]) * v[columns_[at]];
    image[row] /= whole_number_of(denominators_[row]);
  }
  return image;
}

SparseMatrix transposed(SparseMatrix matrix) {
  std::swap(matrix.rows, matrix.columns);
  for (MatrixEntry& entry : matrix.entries) std::swap(entry.row, entry.column);
  return matrix;
}

void add_entries(Record& record, const std::vector<MatrixEntry>& entries) {
  std::vector<Rational> rows;
  std::vector<Rational> columns;
  std::vector<Rational> values;
  for (const MatrixEntry& entry : entries) {
    rows.emplace_back(entry.row + 1);
    columns.emplace_back(entry.column + 1);
    values.push_back(entry.value);
  }
  record.add("rows", std::move(rows)).add("columns", std::move(columns)).add("values", std::move(values));
}

void add_entries(Record& record, SparseMatrix matrix) {
  constexpr std::size_t kMostEntriesWithPositions = 1'000'000;
  const std::size_t places = matrix.rows * matrix.columns;
  if (matrix.entries.size() <= std::max(kMostEntriesWithPositions, places / 2))
    return add_entries(record, matrix.entries);
  std::vector<Rational> values(places);
  for (MatrixEntry& entry : matrix.entries)
    values[entry.row * matrix.columns + entry.column].swap(entry.value);
  record.add("values", std::move(values));
}

std::vector<MatrixEntry> read_entries(const Record& record, std::size_t rows, std::size_t columns) {
  const std::vector<Rational>& values = record.numbers("values");
  std::vector<MatrixEntry> entries;
  entries.reserve(values.size());
  if (!record.has("rows") && !record.has("columns") && values.size() == rows * columns) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (values[i] != 0) entries.push_back({i / columns, i % columns, values[i]});
    }
    return entries;
  }
  const auto indices = [&](const char* name, std::size_t count) {
    record.require(record.numbers(name).size() == values.size(),
                   fmt::format("'{}' must be as long as 'values'", name));
    const std::string cause = fmt::format("'{}' must hold whole numbers from 1 to {}", name, count);
    std::vector<std::size_t> all;
    for (const Rational& written : record.numbers(name)) {
      const long index = to_long(written).value_or(0);
      record.require(index >= 1 && index <= static_cast<long>(count), cause);
      all.push_back(static_cast<std::size_t>(index - 1));
    }
    return all;
  };
  const std::vector<std::size_t> row = indices("rows", rows);
  const std::vector<std::size_t> column = indices("columns", columns);
  for (std::size_t i = 0; i < values.size(); ++i) entries.push_back({row[i], column[i], values[i]});
  const auto position = [](const MatrixEntry& entry) { return std::pair(entry.row, entry.column); };
  std::ranges::sort(entries, {}, position);
  record.require(std::ranges::adjacent_find(entries, {}, position) == entries.end(),
                 "an entry is given twice");
  return entries;
}

std::vector<std::string> row_lines(const SparseMatrix& matrix, const std::string& name) {
  if (!is_printable(matrix.rows, matrix.columns)) return {size_line(matrix.rows, matrix.columns, name)};
  std::vector rows(matrix.rows, std::vector<Rational>(matrix.columns));
  for (const MatrixEntry& entry : matrix.entries) rows[entry.row][entry.column] = entry.value;
  std::vector<std::string> lines;
  lines.reserve(rows.size());
  for (const auto& row : rows)
    lines.push_back(fmt::format("{}_{} = {}", name, lines.size() + 1, to_string(row)));
  return lines;
}

std::vector<std::string> row_lines(const DigitMatrix& matrix, const std::string& name) {
  if (is_printable(matrix.rows(), matrix.columns())) return row_lines(matrix.entries(), name);
  return {size_line(matrix.rows(), matrix.columns(), name)};
}

}  // namespace ratecheck
