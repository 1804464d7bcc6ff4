#include "io/log_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/words.hpp"
#include "io/log_names.hpp"
#include "io/log_number.hpp"
#include "io/written_number.hpp"
#include "text/suggestion.hpp"

namespace ratecheck {
namespace {

constexpr std::size_t kMaxLogColumns = 2000;

// What a sample of a column holds.
struct ColumnProfile {
  const LogTable* table = nullptr;
  std::size_t index = 0;
  std::string full_name;  // with the table's title, where another table has the same name
  double rows = 0;        // that are about this column, in the whole table
  std::size_t filled = 0;
  std::size_t numbers = 0;
  std::size_t rises = 0;
  std::size_t repeats = 0;
  bool whole = true;
  Rational last;

  void add(std::string_view cell) {
    filled += marks_missing_value(cell) ? 0U : 1U;
    const auto grouped = whole && numbers > 0 ? scan_grouped_count(cell) : std::nullopt;
    const std::string plain = plain_spelling(cell);
    const auto number = scan_number(plain);
    if (!number && !grouped) return;
    ++numbers;
    // "1.000" after "2.000" is no thousand.
    const bool thousands =
        grouped && !(number && number->fits(400) && last < 100 && is_integer(number->value()));
    const Rational value = thousands                     ? Rational(grouped.value_or(0))
                           : number && number->fits(400) ? number->value()
                                                         : Rational(1, 2);
    whole = whole && is_integer(value);
    if (numbers > 1) rises += value > last ? 1U : 0U;
    if (numbers > 1) repeats += value == last ? 1U : 0U;
    last = value;
  }
  const std::string& name() const { return table->names[index]; }
  // A list without a name of its own goes by that of its table.
  bool is_measure() const { return names_a_measure(name().empty() ? table->title : name()); }
  bool is_numeric() const { return 2 * numbers > filled; }
  bool is_constant() const { return numbers > 1 && repeats + 1 == numbers; }
  bool counts_up() const { return whole && numbers > 0 && 4 * rises >= 3 * (numbers - 1); }
};

using Columns = std::vector<const ColumnProfile*>;

// Narrows the field only if some column passes the test.
void narrow(Columns& columns, const std::function<bool(const ColumnProfile&)>& test) {
  const auto fails = [&](const ColumnProfile* column) { return !test(*column); };
  if (!std::ranges::all_of(columns, fails)) std::erase_if(columns, fails);
}

void add_profiles(const LogTable& table, std::vector<ColumnProfile>& profiles) {
  constexpr std::size_t kFirstRows = 200;
  constexpr std::size_t kLaterRows = 300;
  const std::size_t start = profiles.size();
  profiles.resize(start + table.names.size());
  const std::size_t stride = (table.rows / kLaterRows) | 1U;
  for (std::size_t row = 0; row < table.rows; row += row < kFirstRows ? 1 : stride) {
    const Cells cells = table.cells(row);
    if (std::ranges::binary_search(table.asides, row)) continue;
    for (std::size_t i = 0; i < table.names.size(); ++i) {
      profiles[start + i].add(cells[i]);
      if (cells[i].data() != nullptr)
        profiles[start + i].rows += static_cast<double>(row < kFirstRows ? 1 : stride);
    }
  }
  for (std::size_t i = 0; i < table.names.size(); ++i) {
    profiles[start + i].table = &table;
    profiles[start + i].index = i;
  }
}

std::vector<ColumnProfile> profiles_of(const std::vector<LogTable>& tables) {
  std::vector<ColumnProfile> profiles;
  for (const LogTable& table : tables) add_profiles(table, profiles);
  std::map<std::string, std::size_t> uses;
  for (const ColumnProfile& column : profiles) ++uses[column.name()];
  for (ColumnProfile& column : profiles) {
    const std::string& title = column.table->title;
    const std::string& name = column.name();
    const bool needs_title =
        tables.size() > 1 && !title.empty() && uses[name] > 1 && !name.starts_with(title);
    column.full_name = !needs_title   ? name
                       : name.empty() ? fmt::format("{} {}", title, column.index + 1)
                                      : fmt::format("{}: {}", title, name);
  }
  return profiles;
}

// What to give to --column for each: its whole name, or its position where that is not enough.
std::string list_columns(const Columns& columns) {
  std::vector<std::string> titles;
  for (const ColumnProfile* column : columns) {
    const std::string& name = column->full_name;
    const bool shared = std::ranges::count(columns, name, &ColumnProfile::full_name) > 1;
    const char quote = name.find('\'') == std::string::npos ? '\'' : '"';
    titles.push_back(name.empty() || shared || printable(name) != name ? std::to_string(column->index + 1)
                                                                       : quote + name + quote);
  }
  return join(titles, ", ");
}

// Among tables, the outermost solver counts, and then what was logged clearly most often.
void narrow_to_main(Columns& columns) {
  narrow(columns, [](const ColumnProfile& c) { return c.table->measure.has_value(); });
  const std::size_t depth =
      std::ranges::min(columns, {}, [](const ColumnProfile* c) { return c->table->depth; })->table->depth;
  narrow(columns, [&](const ColumnProfile& c) { return c.table->depth == depth; });
  constexpr double kAsOften = 0.8;  // a series that lacks a few rows is still a rival
  const double most = std::ranges::max(columns, {}, &ColumnProfile::rows)->rows;
  narrow(columns, [&](const ColumnProfile& c) { return c.rows >= kAsOften * most; });
}

// The least and the greatest of a group of runs, which W&B exports beside each series.
bool is_band(const ColumnProfile& column) {
  return column.name().ends_with("__MIN") || column.name().ends_with("__MAX");
}

// By exact name, then by its words, then by position, then by some of its words.
const ColumnProfile& named_column(const Columns& all, const std::string& wanted, const Place& file) {
  const std::string words = name_words(wanted);
  const auto has_each_word = [&](const ColumnProfile& c) {
    const std::string known = name_words(c.table->title + ' ' + c.name());
    std::string_view rest = words;
    while (!rest.empty()) {
      if (!has_words(known, take_word(rest))) return false;
    }
    return !words.empty() && !scan_count(wanted);
  };
  const std::vector<std::function<bool(const ColumnProfile&)>> tests = {
      [&](const ColumnProfile& c) { return c.full_name == wanted; },
      [&](const ColumnProfile& c) {
        return !words.empty() && name_words(c.name()) == words && !scan_count(wanted);
      },
      [&](const ColumnProfile& c) { return scan_count(wanted) == c.index + 1; },
      [&](const ColumnProfile& c) { return has_words(name_words(c.name()), words); }, has_each_word};
  for (const auto& test : tests) {
    Columns found = all;
    std::erase_if(found, [&](const ColumnProfile* column) { return !test(*column); });
    if (found.empty()) continue;
    narrow(found, std::not_fn(is_band));
    narrow(found, &ColumnProfile::is_numeric);
    narrow_to_main(found);
    if (found.size() == 1 || (found[0]->table->measure && found[0]->table != found[1]->table))
      return *found[0];
    throw InputError(
        file, fmt::format("{} fits several columns; choose one: {}", in_quotes(wanted), list_columns(found)));
  }
  Columns numeric = all;
  narrow(numeric, &ColumnProfile::is_numeric);
  narrow(numeric, std::not_fn(is_band));
  std::vector<std::string> names;
  for (const ColumnProfile* column : numeric) names.push_back(column->full_name);
  throw InputError(file, fmt::format("there is no column {} among {}{}", in_quotes(wanted),
                                     list_columns(numeric), suggestion(wanted, names)));
}

// `columns` are those of one table that are still free.
const ColumnProfile* likely_step(Columns columns, bool may_be_last) {
  std::erase_if(columns, [](const ColumnProfile* column) { return !column->is_numeric(); });
  if (columns.empty()) return nullptr;
  const auto marked =
      std::ranges::find_if(columns, [](const ColumnProfile* c) { return c->index == c->table->step; });
  if (marked != columns.end()) return *marked;
  const std::size_t leftmost = columns.front()->index;
  const bool alone = columns.size() == 1 && !may_be_last;
  std::erase_if(columns, [&](const ColumnProfile* column) {
    const std::string& name = column->name();
    if (names_a_measure(name) || column->is_constant() || names_a_bystander(name) || is_band(*column))
      return true;
    // A "step" that is neither whole nor rising is a step length.
    if (step_name_rank(name)) return !column->whole && 2 * column->rises < column->numbers;
    return alone || (!column->counts_up() && !(column->index == leftmost && column->whole && name.empty()));
  });
  if (columns.empty()) return nullptr;
  return std::ranges::min(columns, {}, [](const ColumnProfile* column) {
    const auto rank = step_name_rank(column->name());
    const bool inner = names_inner_work(column->name());
    return std::tuple(!rank || (inner && !column->counts_up()), !column->counts_up(), inner, rank);
  });
}

Columns columns_of(const Columns& all, const LogTable* table, const ColumnProfile* but) {
  Columns columns = all;
  std::erase_if(columns,
                [&](const ColumnProfile* column) { return column->table != table || column == but; });
  return columns;
}

// The columns that could hold the values, in all tables.
Columns likely_values(const std::vector<LogTable>& tables, const Columns& all, const std::string& step,
                      const Place& file) {
  Columns columns;
  for (const LogTable& table : tables) {
    const Columns some = columns_of(all, &table, nullptr);
    if (table.measure) {
      columns.push_back(some[*table.measure]);
      continue;
    }
    const ColumnProfile* steps = step == "none"                      ? nullptr
                                 : step.empty() || tables.size() > 1 ? likely_step(some, false)
                                                                     : &named_column(some, step, file);
    std::ranges::copy_if(some, std::back_inserter(columns),
                         [&](const ColumnProfile* c) { return c != steps && c->is_numeric(); });
  }
  const auto lost =
      std::ranges::find_if(all, [](const ColumnProfile* c) { return c->is_measure() && !c->is_numeric(); });
  // The measure is the one to complain of, if its cells are not numbers.
  if (lost != all.end() && std::ranges::none_of(columns, &ColumnProfile::is_measure) &&
      ((*lost)->filled > 0 || std::ranges::all_of(columns, names_a_bystander, &ColumnProfile::name)) &&
      tables.size() == 1)
    return {*lost};
  // Counts before cells that were not understood are the steps, and not values that diverge.
  if (tables.size() == 1 && all.size() > 1 && columns == Columns{all[0]} && all[0]->name().empty() &&
      all[0]->rises > 0 && all[0]->counts_up() && all[1]->filled > 0)
    return {all[1]};
  if (columns.empty()) throw InputError(file, "there is a column of steps, but none of values");
  narrow(columns, [](const ColumnProfile& c) { return c.table->measure.has_value(); });
  narrow(columns, [](const ColumnProfile& c) { return c.rows > 2 || c.table->measure; });
  narrow(columns, std::not_fn(is_band));
  narrow(columns, [](const ColumnProfile& c) { return !names_a_bystander(c.name()); });
  narrow(columns, &ColumnProfile::is_measure);
  narrow(columns, [](const ColumnProfile& c) { return !c.is_constant() || c.is_measure(); });
  narrow(columns, [](const ColumnProfile& c) { return !c.counts_up() || c.is_measure(); });
  return columns;
}

struct ValueChoice {
  const ColumnProfile* column;
  std::string note;
};

ValueChoice likely_value(Columns candidates, const Columns& all, const Place& file) {
  Columns best = candidates;
  narrow_to_main(best);
  const bool nameless =
      best.size() > 1 && std::ranges::all_of(best, [](const ColumnProfile* c) { return c->name().empty(); });
  if (nameless) narrow(best, [](const ColumnProfile& c) { return c.rises == 0; });
  const ColumnProfile* chosen = best[0];
  if (names_a_bystander(chosen->name()) && !chosen->is_measure())
    throw InputError(file, "no column looks like a loss or a residual; if one is, name it with --column: " +
                               list_columns(best));
  if (best.size() > 1 && !chosen->table->measure) {
    Columns rest = all;
    std::erase_if(rest, [&](const ColumnProfile* c) {
      return std::ranges::count(candidates, c) > 0 || !c->is_numeric() || c->counts_up() ||
             c->is_constant() || is_band(*c) || names_a_bystander(c->name()) || step_name_rank(c->name());
    });
    throw InputError(
        file, "several columns could hold the values; choose one with --column: " + list_columns(candidates) +
                  (rest.empty() ? "" : "; or else " + list_columns(rest)));
  }
  std::erase_if(candidates, [&](const ColumnProfile* c) {
    return c == chosen || !(nameless || c->is_measure()) || c->table->measure;
  });
  if (candidates.empty()) return {chosen, ""};
  return {chosen, fmt::format("This column {}; --column can also take {}.",
                              nameless ? "is the only one that never rises" : "was logged most often",
                              list_columns(candidates))};
}

// The rows are counted for want of steps; that is a guess if a column is named like them.
std::string doubt_about_steps(const Columns& columns) {
  for (const ColumnProfile* column : columns) {
    if (column->filled > 0 && !column->is_numeric() && step_name_rank(column->name())) {
      return fmt::format(
          "The steps in {} are not plain numbers; write them so, or count the rows from 0 with --step-column "
          "none",
          in_quotes(column->name()));
    }
  }
  return "";
}

std::string column_title(const ColumnProfile& column) {
  if (!column.full_name.empty()) return column.full_name;
  return column.table->names.size() == 1 && !column.table->title.empty()
             ? column.table->title
             : fmt::format("column {}", column.index + 1);
}

}  // namespace

LogColumns choose_columns(const std::vector<LogTable>& tables, const std::string& step,
                          const std::string& value, const std::string& file) {
  const Place place{file, 0, 0, ""};
  std::size_t width = 0;
  for (const LogTable& table : tables) width += table.names.size();
  if (width > kMaxLogColumns)
    throw InputError(place, fmt::format("the log has more than the limit of {} columns", kMaxLogColumns));
  const std::vector<ColumnProfile> profiles = profiles_of(tables);
  Columns all;
  for (const ColumnProfile& column : profiles) all.push_back(&column);
  if (std::ranges::none_of(all, &ColumnProfile::is_numeric))
    throw InputError(place, "no column holds numbers");

  const auto [found, note] = value.empty() ? likely_value(likely_values(tables, all, step, place), all, place)
                                           : ValueChoice{&named_column(all, value, place), ""};
  const ColumnProfile& chosen = *found;
  const ColumnProfile* steps = step == "none" ? nullptr
                               : step.empty()
                                   ? likely_step(columns_of(all, chosen.table, &chosen), true)
                                   : &named_column(columns_of(all, chosen.table, nullptr), step, place);
  if (steps == &chosen) throw InputError(place, "the steps and the values cannot be the same column");
  LogColumns columns{chosen.table, std::nullopt, chosen.index, "", column_title(chosen), note};
  if (steps != nullptr) {
    columns.step = steps->index;
    columns.step_name = steps->name().empty() ? column_title(*steps) : steps->name();
  } else if (step.empty()) {
    columns.doubt = doubt_about_steps(columns_of(all, chosen.table, &chosen));
  }
  return columns;
}

}  // namespace ratecheck
