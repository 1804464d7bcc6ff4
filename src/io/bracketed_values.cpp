// One grammar for JSON and for printed values. A strict parser of JSON would not do: Python writes NaN into
// it, and every number is needed as it was written, with its place.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/log_number.hpp"
#include "io/printed_value.hpp"

namespace ratecheck {
namespace {

// More numbers than this on one line are a series, and not the values of one step.
constexpr std::size_t kLongestRow = 20;

class BracketParser {
 public:
  BracketParser(std::string_view text, const std::string& file) : text_(text), file_(file) {}

  // The value that starts at `start` and is the last thing on its line.
  std::optional<PrintedValue> value_at(std::size_t start) {
    at_ = start;
    numbers = words = 0;
    ellipsis = {};
    PrintedValue found;
    if (!value(found, 0)) return std::nullopt;
    at_ = std::min(text_.find_first_not_of(" \t,;'", at_), text_.size());
    if (at_ < text_.size() && text_[at_] != '\n') return std::nullopt;
    return found;
  }

  std::size_t position() const { return at_; }

  std::size_t numbers = 0;
  std::size_t words = 0;  // that are neither numbers nor constants, and have no quotes
  std::string_view ellipsis;

 private:
  static constexpr std::size_t kDeepest = 40;
  static constexpr std::size_t kMostValues = 10'000'000;
  // NumPy wraps a list near column 75, so a shorter line in brackets is the row of a matrix.
  static constexpr std::size_t kShortLine = 40;

  char next() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  void skip_space() {
    while (next() == ' ' || next() == '\t' || next() == '\n' || text_.substr(at_).starts_with("\u00A0"))
      at_ += next() == '\xC2' ? 2U : 1U;
  }

  bool quoted(PrintedValue& found) {
    const char quote = text_[at_++];
    const std::size_t start = at_;
    while (at_ < text_.size() && next() != quote && next() != '\n')
      at_ += next() == '\\' && at_ + 1 < text_.size() ? 2U : 1U;
    if (next() != quote) return false;
    found.text = text_.substr(start, at_++ - start);
    numbers += is_logged_number(found.text) ? 1U : 0U;
    return true;
  }

  bool value(PrintedValue& found, std::size_t depth) {
    if (depth > kDeepest) return false;
    if (++values_ > kMostValues)
      throw InputError(Place{file_, 0, 0, ""},
                       fmt::format("the log has more than the limit of {} values", kMostValues));
    if (next() == '"' || next() == '\'') return quoted(found);
    const std::size_t start = at_;
    at_ = std::min(text_.find_first_of(" \t\n,;:=()[]{}\"\xC2", at_), text_.size());
    const std::string_view word = text_.substr(start, at_ - start);
    if (next() == '{') return word.empty() && record(found, depth);
    if (next() == '[' || next() == '(') {
      // A word before a bracket is a type: array(...), np.float64(...), c(...), Float32[...].
      return !is_logged_number(word) && list(found, depth);
    }
    found.text = word;
    if (is_logged_number(word)) {
      ++numbers;
    } else if (is_ellipsis(word)) {
      ellipsis = word;
    } else if (!marks_missing_value(word) && word != "true" && word != "false" && word != "True" &&
               word != "False") {
      ++words;
    }
    return !word.empty();
  }

  bool record(PrintedValue& found, std::size_t depth) {
    found.kind = PrintedValue::Kind::kRecord;
    found.text = text_.substr(at_, 1);
    for (++at_, skip_space(); next() != '}'; skip_space()) {
      PrintedValue key;
      const std::size_t numbers_before = numbers;
      if (!value(key, depth + 1) || key.kind != PrintedValue::Kind::kScalar) return false;
      numbers = numbers_before;
      skip_space();
      if (next() != ':') return false;
      ++at_;
      skip_space();
      if (!value(found.items.emplace_back(), depth + 1)) return false;
      found.items.back().name = key.text;
      skip_space();
      if (next() != ',' && next() != '}') return false;
      if (next() == ',') ++at_;
    }
    ++at_;
    return true;
  }

  // Passes "dtype=float32" or "grad_fn=<Mean>", and all after it in the call.
  bool skip_keywords() {
    for (int open = 0; next() != '\0' && (open > 0 || next() != ')'); ++at_) {
      if (next() == '\n' && text_[at_ - 1] != ',') return false;
      open += next() == '(' ? 1 : next() == ')' ? -1 : 0;
    }
    return next() == ')';
  }

  // The last item has turned out to be a name. After a value it starts keywords; else the items are members,
  // as in Julia's (k = 1, f = 0.5) and Dict("f" => ...), or R's list(f = ...).
  bool keyword(PrintedValue& call, std::size_t depth) {
    const std::string_view name = call.items.back().text;
    call.items.pop_back();
    words -= std::min<std::size_t>(words, 1);
    if (!call.items.empty() && call.kind == PrintedValue::Kind::kList) return skip_keywords();
    call.kind = PrintedValue::Kind::kRecord;
    at_ = std::min(text_.find_first_not_of(" =>", at_), text_.size());
    if (!value(call.items.emplace_back(), depth + 1)) return false;
    call.items.back().name = name;
    return true;
  }

  // Passes what stands between two items, and tells whether it ends the row of a matrix.
  bool ends_row(std::size_t row_start, std::size_t row_length) {
    const std::size_t end = at_;
    skip_space();
    const char separator = next();
    if (separator != ',' && separator != ';')
      return row_length > 1 && text_[end - 1] != ']' && end - row_start < kShortLine &&
             text_.substr(end, at_ - end).find('\n') != std::string_view::npos;
    ++at_;
    skip_space();
    return separator == ';';
  }

  PrintedValue row_from(std::size_t start) const {
    return {PrintedValue::Kind::kList, 0, {}, text_.substr(start, 0), {}};
  }

  bool list(PrintedValue& found, std::size_t depth) {
    const std::size_t start = at_;
    const char closer = text_[at_++] == '[' ? ']' : ')';
    found = PrintedValue::list();
    PrintedValue row = row_from(at_);
    std::size_t row_start = at_;
    for (skip_space(); next() != closer;) {
      if (!value(row.items.emplace_back(), depth + 1)) return false;
      if (closer == ')' &&
          text_.substr(std::min(text_.find_first_not_of(' ', at_), text_.size())).starts_with('=') &&
          !keyword(row, depth))
        return false;
      if (ends_row(row_start, row.items.size()) && next() != closer) {
        found.items.push_back(std::exchange(row, row_from(at_)));
        row_start = at_;
      }
    }
    ++at_;
    if (found.items.empty()) {
      found = std::move(row);
    } else {
      found.items.push_back(std::move(row));
    }
    found.text = text_.substr(start, at_ - start);
    // A list of one value is that value.
    const auto unwrap = [](PrintedValue& some) {
      if (some.kind == PrintedValue::Kind::kList && some.items.size() == 1)
        some = PrintedValue(std::move(some.items[0]));
    };
    std::ranges::for_each(found.items, unwrap);
    unwrap(found);
    return true;
  }

  std::string_view text_;
  const std::string& file_;
  std::size_t at_ = 0;
  std::size_t values_ = 0;
};

// Where a value could start on a line: at its first bracket, or at the type before that. A prompt such as
// "Out[3]:" is passed over. Words before it are its name; numbers there make it a part of some other line.
std::optional<std::pair<std::size_t, std::string_view>> start_of_value(std::string_view line) {
  const std::size_t prompt = line.starts_with("Out[") ? std::min(line.find(':'), line.size() - 1) + 1 : 0;
  std::size_t start = line.find_first_of("[{(", prompt);
  if (start == std::string_view::npos || line.starts_with('#') || line.starts_with('>')) return std::nullopt;
  if (line[start] != '{') {
    while (start > prompt && std::string_view(" \t=:").find(line[start - 1]) == std::string_view::npos)
      --start;
  }
  std::string_view name = line.substr(prompt, start - prompt);
  for (std::string_view rest = name; !trim_blanks(rest).empty();) {
    const std::string_view word = take_word(rest);
    if (is_decimal_digit(word[std::min(word.find_last_of("=:", word.size() - 2) + 1, word.size() - 1)]))
      return std::nullopt;
  }
  return std::pair(start, trim_blanks(name.substr(0, name.find_last_not_of(" \t=:<-") + 1)));
}

}  // namespace

PrintedValues bracketed_values(std::string_view text, const std::string& file) {
  PrintedValues found;
  BracketParser parser(text, file);
  std::string_view caption;
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view line = text.substr(at, text.find('\n', at) - at);
    const auto start = start_of_value(line);
    auto value = start ? parser.value_at(at + start->first) : std::nullopt;
    const bool is_data = start && (4 * parser.words <= parser.numbers);
    if (value && is_data && (parser.numbers > 0 || value->kind == PrintedValue::Kind::kRecord)) {
      if (!parser.ellipsis.empty()) found.elision = parser.ellipsis;
      value->name = start->second;
      found.values.push_back(std::move(*value));
      found.captions.push_back(std::exchange(caption, {}));
      found.numbers += parser.numbers;
      at = parser.position() + 1;
      continue;
    }
    // What is left of a damaged value would pass for a table.
    const bool is_long = parser.position() > at + line.size() + 1 || parser.numbers > kLongestRow ||
                         line.size() + 1 >= text.size();
    if (!value && is_data && parser.numbers > 1 && is_long && found.values.empty() &&
        found.other_lines.size() < 3) {
      const bool cut = parser.position() >= text.size();
      throw InputError(place_of_part(file, text, text.substr(cut ? at + start->first : parser.position(), 0)),
                       cut ? "this bracket is never closed; is the file cut off?"
                           : "this is out of place in JSON or in a printed list");
    }
    if (std::ranges::any_of(line, is_decimal_digit)) {
      found.other_lines.push_back(line);
    } else if (!line.empty()) {
      caption = line;
    }
    at += line.size() + 1;
  }
  return found;
}

}  // namespace ratecheck
