#include "io/matrix_market.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "base/words.hpp"
#include "io/matrix_entries.hpp"
#include "io/text_file.hpp"
#include "text/suggestion.hpp"

namespace ratecheck {
namespace {

// An entry where the file has it, which may be above the diagonal.
struct ListedEntry {
  MatrixEntry entry;
  std::size_t line = 0;

  std::pair<std::size_t, std::size_t> position() const { return {entry.row, entry.column}; }
  std::pair<std::size_t, std::size_t> lower_position() const {
    return {std::max(entry.row, entry.column), std::min(entry.row, entry.column)};
  }
  std::string name() const { return fmt::format("({}, {})", entry.row + 1, entry.column + 1); }
};

class MatrixMarketReader {
 public:
  MatrixMarketReader(std::string_view text, const std::string& file) : lines_(text), file_(file) {}

  MarketMatrix read(LeastSquares least_squares) {
    read_banner();
    std::vector<ListedEntry> listed = read_entries(read_size());
    if (rows_ == columns_ && least_squares == LeastSquares::kIfEvident)
      return SymmetricMatrix{rows_, distinct_entries(listed, true)};
    if (general_) return SparseMatrix{rows_, columns_, distinct_entries(listed, false)};
    SparseMatrix whole = both_triangles({rows_, distinct_entries(listed, true)});
    std::ranges::sort(whole.entries, {},
                      [](const MatrixEntry& entry) { return std::pair(entry.row, entry.column); });
    return whole;
  }

 private:
  std::vector<ListedEntry> read_entries(std::size_t count) {
    std::vector<ListedEntry> listed;
    MatrixEntry next;  // of an array, which runs down its columns
    for (std::size_t i = 0; i < count; ++i) {
      if ((coordinate_ || trim_blanks(rest_).empty()) && !next_line()) {
        throw InputError(line_.place(file_),
                         fmt::format("the file is cut off: it ends after {} of its {} entries", i, count));
      }
      if (coordinate_) {
        listed.push_back({coordinate_entry(), line_.number});
        continue;
      }
      listed.push_back({{next.row, next.column, value()}, line_.number});
      if (++next.row < rows_) continue;
      ++next.column;
      next.row = general_ ? 0 : next.column;
    }
    if (!trim_blanks(rest_).empty() || next_line())
      refuse(rest_, fmt::format("there are more entries than the {} that the size line calls for", count));
    return listed;
  }

  [[noreturn]] void refuse(std::string_view part, const std::string& cause) const {
    throw InputError(line_.place(file_, part), cause);
  }

  // Moves to the next line that is not a comment.
  bool next_line() {
    while (const auto line = lines_.next()) {
      rest_ = trim_blanks(line->text.substr(0, line->text.find_first_of("%#")));
      if (rest_.empty()) continue;
      line_ = *line;
      return true;
    }
    return false;
  }

  std::string keyword(std::string_view what, const std::vector<std::string>& known) {
    const std::string_view word = take_word(rest_);
    std::string lower = lower_case(word);
    if (lower == "complex") refuse(word, "the matrix is complex; only real matrices can be checked");
    if (lower == "skew-symmetric")
      refuse(word, "the matrix is skew-symmetric, so it is not symmetric positive definite");
    if (std::ranges::count(known, lower) == 0) {
      refuse(word, fmt::format("the banner's {} must be {}, not {}{}", what, join(known, " or "),
                               in_quotes(word), suggestion(word, known)));
    }
    return lower;
  }

  void read_banner() {
    while (const auto line = lines_.next()) {
      line_ = *line;
      rest_ = trim_blanks(line_.text);
      if (rest_.find_first_of("%#") != 0) break;
      rest_.remove_prefix(std::min(rest_.find_first_not_of('%'), rest_.size()));
      if (lower_case(take_word(rest_)) != "matrixmarket") continue;
      keyword("object", {"matrix"});
      coordinate_ = keyword("format", {"coordinate", "array"}) == "coordinate";
      field_ = keyword("field", {"real", "double", "integer", "pattern"});
      general_ = keyword("symmetry", {"general", "symmetric", "hermitian"}) == "general";
      if (!coordinate_ && field_ == "pattern") refuse(line_.text, "an array cannot be a pattern");
      return;
    }
    throw InputError(line_.place(file_), line_.number == 0
                                             ? "the file is empty"
                                             : "a Matrix Market file starts with a line such as "
                                               "'%%MatrixMarket matrix coordinate real symmetric'");
  }

  std::size_t whole_number(std::string_view what, std::size_t least, std::size_t most,
                           std::string_view most_is) {
    const std::string_view word = take_word(rest_);
    if (word.empty()) refuse(word, fmt::format("the {} is missing", what));
    const auto number = scan_count(word.substr(word.starts_with('+') ? 1 : 0));
    if (!number || *number < least)
      refuse(word,
             fmt::format("the {} must be a whole number from {}, not {}", what, least, in_quotes(word)));
    if (*number > most)
      refuse(word, fmt::format("the {} {} is past {} {}", what, in_quotes(word), most_is, most));
    return *number;
  }

  // Returns the number of entries that follow.
  std::size_t read_size() {
    if (!next_line()) throw InputError(line_.place(file_), "the file is cut off: it has no size line");
    rows_ = whole_number("number of rows", 1, kMaxMatrixSide, "the limit of");
    columns_ = whole_number("number of columns", 1, kMaxMatrixSide, "the limit of");
    if (columns_ != rows_ && !general_)
      refuse(line_.text, fmt::format("the banner says symmetric, but the matrix is {} by {}, not square",
                                     rows_, columns_));
    const std::size_t count = coordinate_
                                  ? whole_number("number of entries", 0, kMaxMatrixEntries, "the limit of")
                              : general_ ? rows_ * columns_
                                         : rows_ * (rows_ + 1) / 2;
    if (count > kMaxMatrixEntries)
      refuse(line_.text,
             fmt::format("the array's {} entries are past the limit of {}", count, kMaxMatrixEntries));
    end_line();
    return count;
  }

  void end_line() {
    const std::string_view word = take_word(rest_);
    if (!word.empty())
      refuse(word, fmt::format("{} is one item too many for this line, by the banner", in_quotes(word)));
  }

  Rational value() {
    const std::string_view word = take_word(rest_);
    Rational number = values_.read(line_, word);
    if (field_ == "integer" && !is_integer(number))
      refuse(word, fmt::format("the banner says integer, but {} is not one", in_quotes(word)));
    return number;
  }

  MatrixEntry coordinate_entry() {
    MatrixEntry entry;
    entry.row = whole_number("row", 1, rows_, "the matrix's size,") - 1;
    entry.column = whole_number("column", 1, columns_, "the matrix's size,") - 1;
    entry.value = field_ == "pattern" ? Rational(1) : value();
    end_line();
    return entry;
  }

  // `same` holds what the file says about one position and its mirror image.
  void check_given_once(std::span<ListedEntry* const> same) const {
    const ListedEntry& first = *same.front();
    for (std::size_t i = 1; i < same.size(); ++i) {
      const ListedEntry& earlier = same[i]->entry.row == first.entry.row ? first : *same[i - 1];
      // Some programs add repeated entries up and others keep the last.
      if (earlier.entry.row == same[i]->entry.row) {
        throw InputError(
            Place{file_, same[i]->line, 0, ""},
            fmt::format("entry {} is given twice, here and on line {}", earlier.name(), earlier.line));
      }
    }
  }

  // Mirror entries that were computed apart differ by rounding. Their mean leaves x^T A x exactly as it is.
  void join_mirrors(std::span<ListedEntry* const> same, const std::vector<Rational>& diagonal) const {
    constexpr long kInverseRounding = 100'000'000'000'000;  // of a double that is printed in 15 digits
    const ListedEntry& first = *same.front();
    const ListedEntry& last = *same.back();
    const Place place{file_, last.line, 0, ""};
    const bool lacks_mirror = same.size() == 1 && general_ && first.entry.row != first.entry.column;
    const Rational mirror = lacks_mirror ? Rational(0) : first.entry.value;
    if (mirror == last.entry.value) return;
    const Rational excess = (mirror - last.entry.value) * kInverseRounding;
    if (excess * excess <= diagonal[last.entry.row] * diagonal[last.entry.column]) {
      same.front()->entry.value = (mirror + last.entry.value) / 2;
      return;
    }
    const bool nearly = abs(mirror - last.entry.value) * 1000000 < abs(mirror);
    throw InputError(
        place,
        fmt::format("the matrix is not symmetric: entry {} is {}, but entry ({}, {}) is {}{}", last.name(),
                    to_string(last.entry.value), last.entry.column + 1, last.entry.row + 1, to_string(mirror),
                    nearly ? "; if that is rounding, save (A + A')/2"
                           : "; for the function |A x - b|^2/2, add --least-squares"));
  }

  // Those that are not zero, in order. Of a symmetric matrix, those of its lower triangle.
  std::vector<MatrixEntry> distinct_entries(std::vector<ListedEntry>& listed, bool symmetric) const {
    const auto position_of = [&](const ListedEntry* some) {
      return symmetric ? some->lower_position() : some->position();
    };
    std::vector<ListedEntry*> sorted;
    sorted.reserve(listed.size());
    std::vector<Rational> diagonal(symmetric ? rows_ : 0);
    for (ListedEntry& some : listed) {
      sorted.push_back(&some);
      if (symmetric && some.entry.row == some.entry.column) diagonal[some.entry.row] = some.entry.value;
    }
    std::ranges::stable_sort(sorted, {}, position_of);
    std::vector<MatrixEntry> entries;
    entries.reserve(listed.size());
    for (auto first = sorted.begin(); first != sorted.end();) {
      const auto position = position_of(*first);
      const auto end = std::find_if(first, sorted.end(),
                                    [&](const ListedEntry* other) { return position_of(other) != position; });
      check_given_once({first, end});
      if (symmetric) join_mirrors({first, end}, diagonal);
      if ((*first)->entry.value != 0)
        entries.push_back({position.first, position.second, std::move((*first)->entry.value)});
      first = end;
    }
    return entries;
  }

  LineReader lines_;
  const std::string& file_;
  EntryValues values_{file_};
  TextLine line_;
  std::string_view rest_;  // of the line
  bool coordinate_ = false;
  bool general_ = false;
  std::string field_;
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
};

}  // namespace

MarketMatrix parse_matrix_market(std::string_view text, const std::string& file, LeastSquares least_squares) {
  return MatrixMarketReader(text, file).read(least_squares);
}

MarketMatrix read_matrix_market(const std::filesystem::path& path, LeastSquares least_squares) {
  return parse_matrix_market(read_text(path, kMaxMatrixBytes), path.string(), least_squares);
}

}  // namespace ratecheck
