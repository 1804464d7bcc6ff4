#include <algorithm>
#include <set>
#include <utility>

#include "io/log_cells.hpp"
#include "io/log_number.hpp"
#include "io/printed_value.hpp"
#include "io/written_number.hpp"
#include "text/utf8.hpp"

namespace ratecheck {
namespace {

bool is_displayed_value(std::string_view cell) { return is_logged_number(cell) || cell == "NA"; }

// Collects the variables of a display, line by line.
class DisplayReader {
 public:
  explicit DisplayReader(const std::string& file) : file_(file) {}

  void read(const TextLine& line) {
    std::string_view rest = line.text;
    const std::string_view text = trim_blanks(rest);
    const std::string_view first = take_word(rest);
    rest = trim_blanks(rest);
    const bool indexed = first.starts_with('[') && first.ends_with(']');
    const std::size_t index =
        indexed ? scan_count(first.substr(1, first.size() - 2)).value_or(0) : 0;  // 0 for none
    const auto scale = rest == "*" ? scan_number(first) : std::nullopt;
    if (rest == "=" || (rest.empty() && first.starts_with('$'))) {
      finish();
      name_ = first.substr(first.starts_with('$') ? 1 : 0);
    } else if (scale && scale->exponent && scale->fits(400) && scale->whole == "1") {
      power_ = static_cast<int>(*scale->exponent);
      marked_ = true;
    } else if ((first == "Columns" || first == "Column") &&
               scan_count(rest.substr(0, rest.find_first_of(" :")))) {
      start_block(line, scan_count(rest.substr(0, rest.find_first_of(" :"))).value_or(0));
    } else if (first.starts_with("[,") && first.ends_with(']')) {
      start_block(line, scan_count(first.substr(2, first.size() - 3)).value_or(0));
      has_row_names_ = marked_;
    } else if (has_row_names_ && index == 0 && !is_logged_number(first) && are_values(rest)) {
      add_row(rest);
      if (!first.starts_with('[')) rows_[row_ - 1].name = first;
    } else if (index > 0 && (index == 1 || is_r_vector_) && are_values(rest)) {
      start_block(line, index);
      add_row(rest);
      is_r_vector_ = true;
    } else if ((marked_ || !name_.empty()) && index == 0 && !is_r_vector_ && are_values(text)) {
      add_row(text);
    } else {
      if (text.starts_with("[ reached ") || (is_ellipsis(first) && !rows_.empty())) found_.elision = text;
      if (is_r_vector_ || !marked_) finish();
      if (std::ranges::any_of(text.substr(index > 0 ? first.size() : 0), is_decimal_digit)) {
        found_.other_lines.push_back(line.text);
      } else {
        caption_ = index > 0 ? rest : text;
      }
    }
  }

  PrintedValues values() {
    finish();
    return std::move(found_);
  }

 private:
  static bool are_values(std::string_view text) {
    return !text.empty() && std::ranges::all_of(split_cells(text, {}), is_displayed_value);
  }

  // A block goes on with each row from the column `first`.
  void start_block(const TextLine& line, std::size_t first) {
    if (first == 1 && !rows_.empty()) finish();
    if (first != (rows_.empty() ? 0 : rows_[0].items.size()) + 1) {
      if (!marked_) return;  // some other log, with a count in brackets
      throw InputError(line.place(file_),
                       "this line does not go on where the one before it ends; are some missing?");
    }
    marked_ = true;
    row_ = 0;
  }

  void add_row(std::string_view text) {
    if (rows_.empty()) found_.captions.push_back(std::exchange(caption_, {}));
    if (row_ == rows_.size()) rows_.push_back(PrintedValue::list());
    for (const std::string_view cell : split_cells(text, {})) {
      rows_[row_].items.push_back(PrintedValue::scalar(cell));
      ++found_.numbers;
    }
    rows_[row_++].text = text;
  }

  void finish() {
    if (!rows_.empty()) {
      const std::string_view last_row = rows_.back().text;
      PrintedValue value = PrintedValue::list();
      if (rows_.size() > 1 && rows_.size() < rows_[0].items.size() && !rows_.back().name.empty())
        value.kind = PrintedValue::Kind::kRecord;
      for (PrintedValue& row : rows_)
        value.items.push_back(std::move(row.items.size() == 1 ? row.items[0] : row));
      PrintedValue& added =
          found_.values.emplace_back(std::move(value.items.size() == 1 ? value.items[0] : value));
      if (added.text.empty()) added.text = last_row;
      added.name = name_;
      added.power = power_;
    }
    rows_.clear();
    name_ = {};
    row_ = 0;
    power_ = 0;
    marked_ = has_row_names_ = is_r_vector_ = false;
  }

  const std::string& file_;
  PrintedValues found_;
  std::vector<PrintedValue> rows_;
  std::size_t row_ = 0;
  std::string_view name_;
  std::string_view caption_;
  int power_ = 0;
  bool has_row_names_ = false;
  bool is_r_vector_ = false;
  bool marked_ = false;  // by something that only such a display has
};

// Whether each of the `values` stands flush right under one of the `names`.
bool are_named_values(std::string_view upper, const Cells& names, std::string_view lower,
                      const Cells& values) {
  const auto is_name = [](std::string_view name) { return scan_count(name) || !is_logged_number(name); };
  const auto ends_alike = [&](std::string_view name, std::string_view value) {
    return count_characters({upper.data(), name.data() + name.size()}) ==
           count_characters({lower.data(), value.data() + value.size()});
  };
  return !names.empty() && std::ranges::all_of(names, is_name) &&
         std::ranges::all_of(values, is_displayed_value) && std::ranges::equal(names, values, ends_alike);
}

// R prints a vector with names as pairs of lines. The names are its steps if they end in rising counts.
PrintedValues named_vector(std::string_view text) {
  constexpr std::size_t kLongestText = 1'000'000;  // what people print, and cheap to look at twice
  constexpr std::size_t kLongestLine = 1000;
  if (text.size() > kLongestText) return {};
  PrintedValues found;
  PrintedValue vector{PrintedValue::Kind::kRecord, 0, {}, {}, {}};
  std::set<std::string_view> known;
  std::size_t blocks = 0;
  LineReader lines(text);
  for (auto upper = lines.next(); upper;) {
    if (upper->text.size() > kLongestLine) return {};
    const auto lower = lines.next();
    const Cells names = split_cells(upper->text, {});
    const Cells values = lower ? split_cells(lower->text, {}) : Cells();
    if (!lower || !are_named_values(upper->text, names, lower->text, values) ||
        (blocks == 0 && names.size() < 2)) {
      if (!names.empty() && count_numbers(names) == names.size()) return {};
      if (count_numbers(names) > 0 && !upper->text.starts_with('>')) found.other_lines.push_back(upper->text);
      upper = lower;
      continue;
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (!known.insert(names[i]).second) return {};
      vector.items.emplace_back(PrintedValue::scalar(values[i])).name = final_digits(names[i]);
    }
    ++blocks;
    upper = lines.next();
  }
  const auto step_of = [](const PrintedValue& item) { return scan_count(item.name); };
  if (blocks < 2 || std::ranges::all_of(vector.items, [](const PrintedValue& item) {
        return scan_count(item.text).has_value();
      }))
    return {};
  if (!step_of(vector.items[0]) || !std::ranges::is_sorted(vector.items, {}, step_of))
    vector.kind = PrintedValue::Kind::kList;
  found.numbers = vector.items.size();
  found.captions.emplace_back();
  found.values.push_back(std::move(vector));
  return found;
}

}  // namespace

PrintedValues displayed_values(std::string_view text, const std::string& file) {
  const auto has = [&](std::string_view mark) { return text.find(mark) != std::string_view::npos; };
  // Rows that count from [0], or by one with several numbers each, are a table.
  const bool is_table = has("[0] ") || (has("[2] ") && has("[3] "));
  if (!(has("[1] ") && !is_table) && !has(" =\n") && !has(" *\n") && !has("Columns 1 ") && !has("[,1]"))
    return named_vector(text);
  DisplayReader reader(file);
  LineReader lines(text);
  while (const auto line = lines.next()) reader.read(*line);
  return reader.values();
}

}  // namespace ratecheck
