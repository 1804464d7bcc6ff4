#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "base/words.hpp"
#include "io/labelled_line.hpp"
#include "io/line_kinds.hpp"
#include "io/log_cells.hpp"
#include "io/log_names.hpp"
#include "io/log_number.hpp"
#include "io/log_table.hpp"
#include "io/written_number.hpp"

namespace ratecheck {
namespace {

// For each column of a table, the field of a line that fills it.
using FieldMap = std::vector<std::optional<std::size_t>>;

struct LabelledRow {
  TextLine line;
  std::shared_ptr<const FieldMap> fields;
  bool aside = false;
  bool repeats_step = false;   // so it need not have every column
  std::string_view heading{};  // the step, where a line above gives it
  bool is_initial = false;     // at step 0, though it names none
};

std::string_view last_word(std::string_view key) { return key.substr(key.rfind(' ') + 1); }

// Whether the line has `label` as the name of something, be that a number or not.
bool announces(std::string_view line, std::string_view label) {
  constexpr std::size_t kTellingLength = 4;  // such a label is known even where a message runs into it
  const std::size_t at = label.empty() ? std::string_view::npos : line.find(label);
  if (at == std::string_view::npos) return false;
  const std::string_view rest = trim_blanks(line.substr(at + label.size()));
  return rest.find_first_of(":=0123456789*") == 0 &&
         (at == 0 || line[at - 1] < 'A' || (label.size() >= kTellingLength && line[at - 1] >= 'a'));
}

// One kind of line, and the lines of other kinds that belong to it: those with more or fewer labels, those
// with other words around the labels, and those that are damaged.
class LabelledSeries {
 public:
  explicit LabelledSeries(const LineKind& kind)
      : main_(kind),
        step_(kind.step_field()),
        values_(kind.value_fields()),
        names_(kind.names),
        keys_(kind.keys) {
    take_whole(kind);
  }

  // Returns whether the lines are now all rows of this series.
  bool consider(const LineKind& other) {
    if (main_.petsc_depth && other.lines.size() == 1 && other.keys.size() > 1 && other.keys[0] == "+" &&
        other.petsc_depth.value_or(*main_.petsc_depth) == main_.petsc_depth &&
        scan_count(labelled_numbers(other.lines[0].text)[0].number)) {
      unread_.push_back(other.lines[0].text);
      return false;
    }
    if (main_.petsc_depth && other.petsc_depth) return false;
    const FieldMap exact = match(other, false);
    const auto loose = std::make_shared<const FieldMap>(main_.petsc_depth ? exact : match(other, true));
    if (is_same_series(exact)) {
      take_whole(other);
      if (repeats_value(other)) pass_over(other);
      return true;
    }
    if (step_ && (*loose)[*step_] && !main_.petsc_depth) {
      consider_with_steps(other, exact, loose);
      return false;
    }
    consider_without_steps(other, loose);
    return false;
  }

  void consider_comments(const LineKind& comments) {
    if (is_same_series(match(comments, false))) pass_over(comments);
  }

  // `headings` are lines such as "Epoch 3", above those of their step.
  std::vector<LogTable> tables(const LineKind* headings) {
    std::ranges::sort(rows_, {}, [](const LabelledRow& row) { return row.line.number; });
    std::vector<std::vector<LabelledRow>> turns;
    if (headings != nullptr && !step_) turns = turns_under(*headings);
    if (turns.empty()) return {table_of(std::move(rows_))};
    const bool counts = std::ranges::all_of(
        turns[0], [](const LabelledRow& row) { return scan_count(row.heading).has_value(); });
    std::vector<LogTable> tables;
    for (std::vector<LabelledRow>& rows : turns) {
      LogTable& table = tables.emplace_back(table_of(std::move(rows)));
      if (tables.size() > 1) {
        for (std::string& name : table.names) name += fmt::format(" ({})", tables.size());
      }
      if (counts) table.step = table.names.size();
      table.names.push_back(headings->names[0]);
    }
    return tables;
  }

 private:
  // By the same label, or also by the same last word.
  FieldMap match(const LineKind& other, bool loosely) const {
    FieldMap fields(keys_.size());
    for (std::size_t column = 0; column < keys_.size(); ++column) {
      auto found = std::ranges::find(other.keys, keys_[column]);
      if (found == other.keys.end() && loosely)
        found = std::ranges::find(other.keys, last_word(keys_[column]), last_word);
      if (found != other.keys.end()) fields[column] = static_cast<std::size_t>(found - other.keys.begin());
    }
    return fields;
  }

  bool has_value(const FieldMap& fields) const {
    return std::ranges::any_of(values_, [&](std::size_t column) { return fields[column].has_value(); });
  }

  bool announces_value(std::string_view line) const {
    return std::ranges::any_of(values_, [&](std::size_t column) { return announces(line, names_[column]); });
  }

  void pass_over(const LineKind& kind) {
    std::ranges::transform(kind.lines, std::back_inserter(unread_), &TextLine::text);
  }

  // Whether the label of a value comes twice, as where the end of a line was lost, or has two numbers.
  bool repeats_value(const LineKind& other) const {
    return std::ranges::any_of(values_, [&](std::size_t column) {
      const std::string& name = names_[column];
      if (!name.empty() && std::ranges::count(other.names, name) > std::ranges::count(main_.names, name))
        return true;
      const std::string key = keys_[column] + '+';
      const auto second = static_cast<std::size_t>(std::ranges::find(other.keys, key) - other.keys.begin());
      if (second == 0 || second == other.keys.size() || std::ranges::count(main_.keys, key) > 0) return false;
      return std::ranges::any_of(other.lines, [&](const TextLine& line) {
        const std::vector<LabelledNumber> numbers = labelled_numbers(line.text);
        const std::string_view value = numbers[second - 1].number;
        return trim_blanks({value.data() + value.size(), numbers[second].number.data()}).empty();
      });
    });
  }

  // Whether the line is a row with a message in front. Without a step, only its words tell it from a summary.
  bool hides_row(const TextLine& line, bool is_alone) const {
    constexpr std::size_t kReach = 2;  // a message may take a line of its own first
    if (step_ || line.number + kReach < main_.lines[0].number ||
        line.number > main_.lines.back().number + kReach || is_summary(line.text))
      return false;
    const std::vector<LabelledNumber> last = labelled_numbers(main_.lines.back().text);
    for (const auto& [label, number] : labelled_numbers(line.text)) {
      for (const std::size_t column : values_) {
        if (label.ends_with(names_[column]) && announces(line.text, names_[column]) &&
            number != last[column].number && (is_alone || label.find(':') != std::string_view::npos))
          return true;
      }
    }
    return false;
  }

  bool has_all_steps(const FieldMap& fields) const {
    for (std::size_t i = 0; i < main_.names.size(); ++i) {
      if (!fields[i] && (i == step_ || (keys_[i] == last_word(keys_[i]) && step_name_rank(names_[i]))))
        return false;
    }
    return true;
  }

  bool is_same_series(const FieldMap& exact) const {
    if (!has_value(exact)) return false;
    if (step_) return has_all_steps(exact);
    return exact[0] ||
           std::ranges::all_of(values_, [&](std::size_t column) { return exact[column].has_value(); });
  }

  void take_whole(const LineKind& kind) {
    constexpr std::size_t kMostColumns = 400;
    for (std::size_t i = 0; i < kind.keys.size() && keys_.size() < kMostColumns; ++i) {
      if (std::ranges::count(keys_, kind.keys[i]) > 0) continue;
      keys_.push_back(kind.keys[i]);
      names_.push_back(kind.names[i]);
    }
    const auto fields = std::make_shared<const FieldMap>(match(kind, false));
    for (const TextLine& line : kind.lines) rows_.push_back({line, fields});
  }

  // Whether a row next to the line is at the same step.
  bool is_at_known_step(const TextLine& line, std::size_t field, std::size_t step_field) const {
    const std::string_view step = labelled_numbers(line.text)[field].number;
    const auto after = std::ranges::upper_bound(main_.lines, line.number, {}, &TextLine::number);
    const auto is_at = [&](const TextLine& row) {
      return labelled_numbers(row.text)[step_field].number == step;
    };
    return (after != main_.lines.end() && is_at(*after)) ||
           (after != main_.lines.begin() && is_at(*(after - 1)));
  }

  // Lines at the steps of the rows tell of something else; lines at other steps may be rows themselves.
  void consider_with_steps(const LineKind& other, const FieldMap& exact,
                           const std::shared_ptr<const FieldMap>& loose) {
    const std::size_t step = step_.value_or(0);
    std::vector<bool> known;
    for (const TextLine& line : other.lines)
      known.push_back(is_at_known_step(line, (*loose)[step].value_or(0), step));
    const bool repeats = other.lines.size() > 1;
    if (repeats && (2 * std::ranges::count(known, true) > std::ssize(known) ||
                    (has_value(*loose) && !has_all_steps(*loose))))
      return;
    const bool has_other_measure = std::ranges::any_of(other.names, names_a_measure) && repeats;
    for (std::size_t i = 0; i < known.size(); ++i) {
      const TextLine& line = other.lines[i];
      if (has_value(known[i] ? exact : *loose)) {
        rows_.push_back({line, loose, main_.lines.size() > 1, known[i]});
      } else if (!known[i] && (announces_value(line.text) ? exact[step] || line.number > main_.lines[0].number
                                                          : exact[step] && !repeats && !has_other_measure &&
                                                                line.number > main_.lines[0].number)) {
        unread_.push_back(line.text);
      }
    }
  }

  // With a value, such a line is a summary or another series, unless it stands alone among the rows or has
  // their step. Above the rows it is a setting, unless it gives the initial value or starts as they do.
  void consider_without_steps(const LineKind& other, const std::shared_ptr<const FieldMap>& loose) {
    const std::size_t first = main_.lines[0].number;
    for (const TextLine& line : other.lines) {
      const bool has_step = step_ && announces(line.text, names_[*step_]);
      if (line.number + 1 == first && step_ && !has_step && has_value(*loose) &&
          name_words(line.text).starts_with("initial ")) {
        rows_.push_back({line, loose, true, true, {}, true});
        continue;
      }
      const bool in_reach =
          line.number > first ||
          (line.number + 2 >= first && (step_ ? has_step : trim_blanks(line.text).starts_with(names_[0])));
      const bool among_rows =
          (line.number < main_.lines.back().number && other.lines.size() == 1) || has_step;
      if ((in_reach && (!has_value(*loose) || among_rows) && announces_value(line.text)) ||
          hides_row(line, other.lines.size() == 1))
        unread_.push_back(line.text);
    }
  }

  // The first row under each heading, the second, and so on: a step may solve for one quantity several times.
  std::vector<std::vector<LabelledRow>> turns_under(const LineKind& headings) const {
    constexpr std::size_t kMostTurns = 8;  // more are steps themselves, as the batches of an epoch
    std::vector<std::vector<LabelledRow>> turns;
    auto previous = headings.lines.begin();
    std::size_t turn = 0;
    for (LabelledRow row : rows_) {
      const auto after = std::ranges::upper_bound(headings.lines, row.line.number, {}, &TextLine::number);
      turn = after == previous ? turn + 1 : 0;
      previous = after;
      if (after == headings.lines.begin() || turn == kMostTurns) return {};
      row.heading = labelled_numbers((after - 1)->text)[0].number;
      if (turn == turns.size()) turns.emplace_back();
      turns[turn].push_back(row);
    }
    return turns;
  }

  LogTable table_of(std::vector<LabelledRow> rows) const {
    LogTable table;
    table.names = names_;
    table.title = trim(names_[0].substr(0, names_[0].rfind(',')));
    table.rows = rows.size();
    table.unread = unread_;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].aside) table.asides.push_back(i);
    }
    table.cells = [rows = std::move(rows), width = names_.size(), step = step_.value_or(0),
                   usual = main_.names.size()](std::size_t index) {
      const LabelledRow& row = rows[index];
      const std::vector<LabelledNumber> numbers = labelled_numbers(row.line.text);
      Cells cells(row.repeats_step ? 0 : usual, row.line.text.substr(row.line.text.size()));
      cells.resize(width);
      for (std::size_t i = 0; i < row.fields->size(); ++i) {
        if (const auto field = (*row.fields)[i]) cells[i] = numbers[*field].number;
      }
      if (row.is_initial) cells[step] = "0";
      if (!row.heading.empty()) cells.push_back(row.heading);
      return cells;
    };
    if (main_.petsc_depth) name_petsc_columns(table, *main_.petsc_depth);
    return table;
  }

  // "TAO,  Function value" is better known without the solver's name, which does for the count before it.
  static void name_petsc_columns(LogTable& table, std::size_t depth) {
    table.names[0] = "iteration";
    table.measure = 1;
    table.depth = depth;
    if (!name_words(table.names[1]).starts_with("tao ")) return;
    table.names[1] = trim(table.names[1].substr(table.names[1].find_first_of(", ") + 1));
    if (table.names.size() > 2) table.measure = 2;
  }

  const LineKind& main_;
  std::optional<std::size_t> step_;
  std::vector<std::size_t> values_;
  std::vector<std::string> names_;
  std::vector<std::string> keys_;
  std::vector<LabelledRow> rows_;
  std::vector<std::string_view> unread_;
};

// "Epoch 3/10", or the "Time = 3" of a simulation, whose steps are even where a clock's are not.
bool is_heading(const LineKind& kind) {
  if (kind.lines.size() < 2 || kind.names.empty() || kind.names.size() > 2 ||
      (kind.names.size() == 2 && !kind.names[1].empty()))
    return false;
  const auto field = [&](std::size_t line, std::size_t i) {
    return labelled_numbers(kind.lines[line].text)[i].number;
  };
  if (kind.names.size() == 2 && field(0, 1) != field(1, 1)) return false;
  if (kind.keys[0] != "time") return step_name_rank(kind.names[0]).has_value();
  const auto count = [&](std::size_t line) { return scan_count(field(line, 0)).value_or(0); };
  const std::size_t last = kind.lines.size() - 1;
  return count(1) == 0 || count(last) - count(0) == last * (count(1) - count(0));
}

}  // namespace

std::vector<LogTable> labelled_tables(std::span<const TextLine> lines) {
  constexpr std::size_t kMostSeries = 40;  // each is held against every other kind of line
  const std::vector<LineKind> kinds = kinds_of_line(lines);
  std::vector<TextLine> comments;
  for (const TextLine& line : lines) {
    if (line.text.starts_with('#')) comments.push_back({line.number, without_comment_mark(line.text)});
  }
  const std::vector<LineKind> comment_kinds = kinds_of_line(comments);
  const auto heading = std::ranges::find_if(kinds, is_heading);
  const LineKind* headings = heading == kinds.end() ? nullptr : &*heading;
  std::vector<bool> taken(kinds.size());
  std::vector<LogTable> tables;
  for (std::size_t i = 0; i < kinds.size() && tables.size() < kMostSeries; ++i) {
    if (taken[i] || kinds[i].names.empty() || (&kinds[i] == headings && kinds.size() > 1)) continue;
    if (kinds[i].lines.size() == 1 && !tables.empty() && !kinds[i].petsc_depth) continue;
    LabelledSeries series(kinds[i]);
    taken[i] = true;
    for (std::size_t other = 0; other < kinds.size(); ++other) {
      if (!taken[other]) taken[other] = series.consider(kinds[other]);
    }
    for (const LineKind& kind : comment_kinds) series.consider_comments(kind);
    std::ranges::move(series.tables(headings), std::back_inserter(tables));
  }
  return tables;
}

}  // namespace ratecheck
