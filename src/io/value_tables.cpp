#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <memory>
#include <nlohmann/json.hpp>

#include "io/log_cells.hpp"
#include "io/log_names.hpp"
#include "io/log_number.hpp"
#include "io/printed_value.hpp"
#include "io/written_number.hpp"

namespace ratecheck {
namespace {

using ValueKind = PrintedValue::Kind;

// A list of up to this many records or lists may hold one run in each.
constexpr std::size_t kMostRuns = 20;

struct ValueColumn {
  std::string name;
  std::vector<std::pair<std::size_t, std::string_view>> cells;  // by row; records need not have them all
  long power = 0;
};

std::string member_path(const std::string& path, std::string_view key) {
  std::string name(key);
  if (name.find('\\') != std::string::npos) {
    const auto decoded = nlohmann::json::parse('"' + name + '"', nullptr, false);
    if (decoded.is_string()) name = decoded.get<std::string>();
  }
  return path.empty() || name.empty() ? path + name : path + '.' + name;
}

bool holds_only(const PrintedValue& value, ValueKind kind) {
  return std::ranges::all_of(value.items, [&](const PrintedValue& item) { return item.kind == kind; });
}

// {"0": 0.5, "1": 0.25}, as pandas writes a column.
bool is_indexed(const PrintedValue& value) {
  return value.kind == ValueKind::kRecord && value.items.size() > 1 &&
         std::ranges::all_of(value.items,
                             [](const PrintedValue& item) { return scan_count(item.name).has_value(); });
}

bool is_series(const PrintedValue& value) {
  return (value.kind == ValueKind::kList || is_indexed(value)) && holds_only(value, ValueKind::kScalar);
}

ValueColumn column_of(const PrintedValue& list, std::string name,
                      std::string_view PrintedValue::*part = &PrintedValue::text) {
  ValueColumn column{std::move(name), {}, list.power};
  column.cells.reserve(list.items.size());
  for (const PrintedValue& item : list.items) column.cells.emplace_back(column.cells.size(), item.*part);
  return column;
}

class TableCollector {
 public:
  void collect(const PrintedValue& value, const std::string& path) {
    if (value.items.empty()) return;
    if (is_series(value)) {
      add_side_by_side({{&value, path}}, "");
    } else if (value.kind == ValueKind::kRecord && !(is_indexed(value) && value.items.size() > kMostRuns)) {
      collect_members(value, path);
    } else if (holds_only(value, ValueKind::kList) && runs_along_rows(value)) {
      std::vector<NamedSeries> series;
      for (const PrintedValue& row : value.items) series.push_back({&row, ""});
      add_side_by_side(series, path, value.power);
    } else {
      collect_rows(value, path, nullptr);
    }
  }

  std::vector<LogTable> tables;

 private:
  struct NamedSeries {
    const PrintedValue* list;
    std::string name;
  };

  void collect_members(const PrintedValue& record, const std::string& path) {
    if (is_indexed(record) && holds_only(record, ValueKind::kRecord))
      return collect_rows(record, path, nullptr);
    const auto header = std::ranges::find(record.items, "columns", &PrintedValue::name);
    const auto index = std::ranges::find(record.items, "index", &PrintedValue::name);
    std::vector<NamedSeries> series;
    for (const PrintedValue& member : record.items) {
      if (member.name == "data" && header != record.items.end()) {
        collect_rows(member, path, &*header, index == record.items.end() ? nullptr : &*index);
      } else if (is_series(member)) {
        series.push_back({&member, member_path("", member.name)});
      } else {
        collect(member, member_path(path, member.name));
      }
    }
    add_side_by_side(series, path);
  }

  // One table for each length, and for each index.
  void add_side_by_side(const std::vector<NamedSeries>& series, const std::string& path, long power = 0) {
    std::map<std::pair<std::size_t, Cells>, std::vector<ValueColumn>> groups;
    for (const auto& [list, name] : series) {
      Cells index;
      if (is_indexed(*list))
        std::ranges::transform(list->items, std::back_inserter(index), &PrintedValue::name);
      std::vector<ValueColumn>& columns = groups[{list->items.size(), index}];
      if (columns.empty() && !index.empty())
        columns.push_back(column_of(*list, "index", &PrintedValue::name));
      columns.push_back(column_of(*list, name));
      columns.back().power += power;
    }
    for (auto& [shape, columns] : groups) {
      // Lists without names keep the numbers of their places.
      for (ValueColumn& column : columns) {
        if (column.name.empty() && groups.size() > 1) column.name = fmt::format("list of {}", shape.first);
      }
      add_table(std::move(columns), shape.first, path);
    }
  }

  // Each item is a step: a record, or a list whose places `header` may name.
  void collect_rows(const PrintedValue& list, const std::string& path, const PrintedValue* header,
                    const PrintedValue* index = nullptr) {
    std::vector<ValueColumn> columns;
    std::map<std::string, std::size_t> known;
    Cells odd_ones;  // unlike the first item
    std::size_t row = 0;
    const auto add = [&](const std::string& key, const std::string& name, std::string_view cell) {
      const auto [entry, is_new] = known.emplace(key, columns.size());
      if (is_new) columns.push_back({name, {}, list.power});
      columns[entry->second].cells.emplace_back(row, cell);
    };
    const std::function<void(const PrintedValue&, const std::string&)> add_members =
        [&](const PrintedValue& value, const std::string& name) {
          if (value.kind == ValueKind::kRecord) {
            for (const PrintedValue& member : value.items)
              add_members(member, member_path(name, member.name));
          } else if (value.kind == ValueKind::kList && list.items.size() <= kMostRuns) {
            collect(value, member_path(member_path(path, std::to_string(row + 1)), name));
            if (known.contains(name)) add(name, name, value.text);
          } else {
            add(name, name, value.text);
          }
        };
    for (const PrintedValue& item : list.items) {
      if (list.kind == ValueKind::kRecord) add("\n", "index", item.name);
      if (index != nullptr && row < index->items.size()) add("\n", "index", index->items[row].text);
      const bool is_row = item.kind == ValueKind::kList;
      if (item.kind != list.items[0].kind || (is_row && item.items.size() != list.items[0].items.size())) {
        odd_ones.push_back(item.text);
        ++row;
        continue;
      }
      for (std::size_t i = 0; i < (is_row ? item.items.size() : 1); ++i) {
        const PrintedValue& cell = is_row ? item.items[i] : item;
        const PrintedValue* name = header == nullptr          ? nullptr
                                   : header->items.empty()    ? header
                                   : i < header->items.size() ? &header->items[i]
                                                              : nullptr;
        if (cell.kind == ValueKind::kScalar)
          add('\n' + std::to_string(i), name == nullptr ? "" : member_path("", name->text), cell.text);
        if (cell.kind == ValueKind::kRecord) add_members(cell, "");
      }
      ++row;
    }
    if (columns.empty()) return;
    add_table(std::move(columns), row, path);
    tables.back().unread = std::move(odd_ones);
  }

  void add_table(std::vector<ValueColumn> columns, std::size_t rows, const std::string& title) {
    if (columns.empty() || rows == 0) return;
    LogTable& table = tables.emplace_back();
    table.title = title;
    table.rows = rows;
    for (const ValueColumn& column : columns) {
      table.names.push_back(column.name);
      table.powers.push_back(column.power);
    }
    table.cells = [all = std::make_shared<const std::vector<ValueColumn>>(std::move(columns))](
                      std::size_t row) {
      Cells cells;
      for (const ValueColumn& column : *all) {
        const auto cell =
            std::ranges::lower_bound(column.cells, row, {}, [](const auto& some) { return some.first; });
        cells.push_back(cell != column.cells.end() && cell->first == row ? cell->second : std::string_view());
      }
      return cells;
    };
  }
};

// How many of the lines are alike but for their numbers.
std::size_t most_alike(const Cells& lines) {
  std::map<std::string, std::size_t> counts;
  std::size_t most = 0;
  for (const std::string_view line : lines) {
    std::string letters(line);
    std::erase_if(letters, [](char c) { return c < 'A' || c == 'e' || c == 'E'; });
    most = std::max(most, ++counts[letters]);
  }
  return most;
}

}  // namespace

bool runs_along_rows(const PrintedValue& matrix) {
  constexpr std::size_t kShortestSeries = 4;
  const std::vector<PrintedValue>& rows = matrix.items;
  if (!std::ranges::all_of(rows, is_series) || rows[0].items.size() < kShortestSeries) return false;
  const auto step_of = [](const PrintedValue& row) {
    const std::string_view text = row.items.empty() ? "" : row.items[0].text;
    const auto number = scan_number(text);
    return number && number->fits(30) && is_integer(number->value()) ? to_double(number->value()) : -1;
  };
  const bool counts_up = rows.size() > 2 && step_of(rows[0]) >= 0 &&
                         std::ranges::adjacent_find(rows, std::greater_equal(), step_of) == rows.end();
  return rows[0].items.size() > rows.size() && !counts_up;
}

PrintedValue gathered(std::vector<PrintedValue> values) {
  PrintedValue record{ValueKind::kRecord, 0, {}, {}, {}};
  std::map<std::string_view, std::size_t> known;
  for (PrintedValue& value : values) {
    if (value.kind == ValueKind::kRecord &&
        is_log_level(value.name.substr(0, value.name.find_first_of(": "))))
      value.name = {};
    const std::string_view name = value.name;
    const auto [entry, is_new] = known.emplace(name, record.items.size());
    if (is_new) record.items.push_back({ValueKind::kList, 0, name, {}, {}});
    record.items[entry->second].items.push_back(std::move(value));
  }
  for (PrintedValue& member : record.items) {
    if (member.items.size() == 1) member = PrintedValue(std::move(member.items[0]));
  }
  return record;
}

std::vector<LogTable> tables_of_value(const PrintedValue& value) {
  TableCollector collector;
  collector.collect(value, "");
  return std::move(collector.tables);
}

std::vector<LogTable> tables_of_values(PrintedValues found) {
  constexpr std::size_t kFewestRows = 3;
  if (found.numbers <= found.other_lines.size()) return {};
  const std::size_t alike = most_alike(found.other_lines);
  if (alike >= kFewestRows && 2 * alike >= found.values.size()) return {};
  // A message above some of the values is no name; words above each of them are.
  if (std::ranges::count(found.captions, "") == 0 &&
      (found.values.size() > 1 || names_a_measure(found.captions[0]))) {
    for (std::size_t i = 0; i < found.values.size(); ++i) {
      const std::string_view caption = trim_blanks(found.captions[i]);
      if (found.values[i].name.empty() && found.values[i].kind != ValueKind::kRecord)
        found.values[i].name = caption.substr(0, caption.find_last_not_of(" :=") + 1);
    }
  }
  const bool is_stream = found.values.size() >= kFewestRows;
  std::vector<LogTable> tables = tables_of_value(gathered(std::move(found.values)));
  for (LogTable& table : tables) {
    table.elision = found.elision;
    for (const std::string_view line : found.other_lines) {
      const Cells words = split_cells(is_stream ? without_comment_mark(line) : line, {});
      const bool starts_as_number = !words.empty() &&
                                    words[0].find_first_not_of("-0123456789") == words[0].find('.') &&
                                    words[0].find('.') != std::string_view::npos;
      const auto is_named = [&](const std::string& name) {
        return names_a_measure(name) && has_words(name_words(line), name_words(name));
      };
      if (starts_as_number || (is_stream && std::ranges::any_of(table.names, is_named)) ||
          line.find("{\"") != std::string_view::npos || trim_blanks(line).find_first_of("[{(") == 0 ||
          2 * count_numbers(words) > words.size())
        table.unread.push_back(line);
    }
  }
  return tables;
}

}  // namespace ratecheck
