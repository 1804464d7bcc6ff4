#include "io/line_kinds.hpp"

#include <algorithm>
#include <map>

#include "base/words.hpp"
#include "io/labelled_line.hpp"
#include "io/log_names.hpp"
#include "io/table_layout.hpp"
#include "io/written_number.hpp"

namespace ratecheck {
namespace {

// Nested PETSc solvers print the same words, further in.
std::optional<std::size_t> petsc_depth_of(std::string_view line, const std::vector<LabelledNumber>& numbers) {
  if (numbers.size() < 2 || !numbers[0].label.empty()) return std::nullopt;
  const std::string words = name_words(numbers[1].label);
  if (!words.starts_with("ksp ") && !words.starts_with("snes ") && !words.starts_with("tao "))
    return std::nullopt;
  const std::string_view count = numbers[0].number;
  // The count is set flush right in three places, and each blank may take several bytes.
  const std::string_view before(line.data(), count.data());
  const auto blanks =
      static_cast<std::size_t>(std::ranges::count_if(before, [](char c) { return (c & 0xC0) != 0x80; }));
  return std::max<std::size_t>(blanks + std::min<std::size_t>(count.size(), 3), 3) - 3;
}

std::vector<std::string> keys_of(const std::vector<LabelledNumber>& numbers) {
  std::vector<std::string> keys;
  for (const LabelledNumber& number : numbers) {
    std::string key = name_words(number.label);
    if (key.empty()) key = keys.empty() ? "+" : keys.back() + '+';
    while (std::ranges::count(keys, key) > 0) key += '+';
    keys.push_back(std::move(key));
  }
  return keys;
}

}  // namespace

std::optional<std::size_t> LineKind::step_field() const {
  if (petsc_depth) return 0;
  bool is_first = true;
  for (std::size_t i = 0; i < names.size(); ++i) {
    // Further on in a line, "T" or "CG iter" count something else.
    if (step_name_rank(names[i]) && (is_first || (keys[i].size() > 1 && !names_inner_work(names[i]))))
      return i;
    is_first = is_first && names[i].empty();
  }
  if (names.size() < 2 || !names[0].empty() || lines.size() < 2) return std::nullopt;
  const auto count = [&](std::size_t line) {
    return scan_count(labelled_numbers(lines[line].text)[0].number);
  };
  return count(0) && count(0) < count(1) ? std::optional<std::size_t>(0) : std::nullopt;
}

std::vector<std::size_t> LineKind::value_fields() const {
  std::vector<std::size_t> measures;
  std::vector<std::size_t> others;
  const auto step = step_field();
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i != step) (names_a_measure(names[i]) ? measures : others).push_back(i);
  }
  return measures.empty() ? others : measures;
}

std::vector<LineKind> kinds_of_line(std::span<const TextLine> lines) {
  std::vector<LineKind> kinds;
  std::map<std::string, std::size_t> known;
  for (const TextLine& line : lines) {
    const std::vector<LabelledNumber> numbers = labelled_numbers(line.text);
    if (line.text.starts_with('#')) continue;
    const auto depth = petsc_depth_of(line.text, numbers);
    std::vector<std::string> keys = keys_of(numbers);
    const auto [entry, is_new] =
        known.emplace(std::string(depth.value_or(0), ' ') + join(keys, "\n"), kinds.size());
    if (is_new) {
      kinds.push_back({{}, std::move(keys), {}, depth});
      for (const LabelledNumber& number : numbers) kinds.back().names.emplace_back(number.label);
    }
    kinds[entry->second].lines.push_back(line);
  }
  std::ranges::stable_sort(kinds, std::greater(), [](const LineKind& kind) { return kind.lines.size(); });
  return kinds;
}

bool is_labelled(std::span<const TextLine> lines) {
  const TableLayout layout = find_layout(lines);
  const auto is_telling = [](const std::string& name) {
    return names_a_measure(name) || step_name_rank(name);
  };
  const bool has_header =
      layout.has_header() && layout.sampled_rows > 1 &&
      (!layout.syntax.has_blanks() || std::ranges::count_if(layout.names, is_telling) > 1);
  std::size_t most = 0;
  for (const LineKind& kind : kinds_of_line(sample_lines(lines))) {
    if (kind.petsc_depth) return true;
    if (kind.lines.size() < 2 || (has_header && kind.lines.size() < 2 * layout.sampled_rows)) continue;
    if (2 * kind.lines.size() > layout.sampled_rows && std::ranges::any_of(kind.names, names_a_measure))
      return true;
    const auto labels = kind.names.size() - static_cast<std::size_t>(std::ranges::count(kind.names, ""));
    // On a tie, as in "[10] rmse:0.5", the reading that finds more numbers is the better.
    const bool finds_more = labels > 0 && labels < kind.names.size();
    most = std::max(most, labels * kind.lines.size() + (finds_more ? 1 : 0));
  }
  return most > layout.sampled_numbers;
}

}  // namespace ratecheck
