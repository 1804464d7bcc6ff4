#include "worst/null_space.hpp"

#include <algorithm>

#include "base/deadline.hpp"

namespace ratecheck::pep {

void NullSpace::add_equation(Coordinates equation) {
  poll_deadline();
  equation.resize(rows_.size());
  const auto eliminate = [](Coordinates& from, std::size_t pivot, const Coordinates& row) {
    if (from.empty() || row.empty()) return;
    add_multiple(from, -from[pivot], row);
    from[pivot] = 0;
  };
  for (std::size_t i = 0; i < rows_.size() && !in_doubt_; ++i) eliminate(equation, i, rows_[i]);
  const auto first = std::ranges::find_if_not(equation, [](const Real& x) { return is_zero(x); });
  if (first == equation.end()) return;
  in_doubt_ = in_doubt_ || contains_zero(*first);
  if (in_doubt_) return;
  const auto pivot = static_cast<std::size_t>(first - equation.begin());
  const Real lead = *first;  // NOLINT(performance-unnecessary-copy-initialization): the loop changes it
  for (Real& x : equation) x /= lead;
  equation[pivot] = 1;
  for (Coordinates& row : rows_) eliminate(row, pivot, equation);
  rows_[pivot] = std::move(equation);
}

std::optional<std::vector<Coordinates>> NullSpace::basis() const {
  if (in_doubt_) return std::nullopt;
  std::vector<Coordinates> solutions;
  for (std::size_t free = 0; free < rows_.size(); ++free) {
    if (!rows_[free].empty()) continue;
    Coordinates& solution = solutions.emplace_back(rows_.size());
    for (std::size_t i = 0; i < rows_.size(); ++i)
      solution[i] = rows_[i].empty() ? Real(i == free ? 1 : 0) : -rows_[i][free];
  }
  return solutions;
}

}  // namespace ratecheck::pep
