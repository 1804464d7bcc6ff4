#include "io/libsvm.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/words.hpp"
#include "io/matrix_entries.hpp"
#include "io/text_file.hpp"

namespace ratecheck {
namespace {

// Up to so many whole numbers may as well name classes, as the ten digits do.
constexpr std::size_t kMostClasses = 10;

// Numbers are compared by value, so that "+1" and "1.0" are one label, and words without regard to case.
struct ClassLabel {
  std::optional<Rational> number;
  std::string word;
  std::string written;
  Place first_use{};

  bool is(const ClassLabel& other) const { return number == other.number && word == other.word; }
  bool precedes(const ClassLabel& other) const {
    return number && other.number ? *number < *other.number : word < other.word;
  }
};

class LibsvmReader {
 public:
  LibsvmReader(const std::string& file, std::size_t entries) : file_(file) {
    data_.features.entries.reserve(entries);
  }

  void read_line(const TextLine& line) {
    std::string_view rest = line.text.substr(0, line.text.find('#'));
    const std::string_view label = take_word(rest);
    if (label.empty()) return;
    read_label(line, label);
    std::vector<MatrixEntry>& entries = data_.features.entries;
    const auto start = std::ssize(entries);
    for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest)) {
      const bool is_query = word.front() > '9' && lower_case(word.substr(0, 4)) == "qid:";
      if (!is_query) entries.push_back(read_feature(line, word));
    }
    if (!std::ranges::is_sorted(entries.begin() + start, entries.end(), {}, &MatrixEntry::column))
      std::ranges::sort(entries.begin() + start, entries.end(), {}, &MatrixEntry::column);
    const auto twice =
        std::ranges::adjacent_find(entries.begin() + start, entries.end(), {}, &MatrixEntry::column);
    if (twice != entries.end())
      throw InputError(line.place(file_), fmt::format("feature {} is given twice", twice->column));
    ++data_.features.rows;
  }

  LabelledData finish(LeastSquares least_squares) {
    const Place place{file_, 0, 0, ""};
    if (classes_.empty()) throw InputError(place, "the file has no examples");
    if (has_targets(least_squares)) {
      data_.labels.clear();
    } else {
      order_classes();
    }
    std::vector<MatrixEntry>& entries = data_.features.entries;
    const bool from_zero = std::ranges::count(entries, 0U, &MatrixEntry::column) > 0;
    for (MatrixEntry& entry : entries) {
      entry.column -= from_zero ? 0 : 1;
      data_.features.columns = std::max(data_.features.columns, entry.column + 1);
    }
    std::erase_if(entries, [](const MatrixEntry& entry) { return entry.value == 0; });
    if (entries.empty()) throw InputError(place, "no example has a feature other than zero");
    return std::move(data_);
  }

 private:
  bool has_targets(LeastSquares least_squares) const {
    const ClassLabel& first = classes_[0];
    if (least_squares == LeastSquares::kAlways && !first.number)
      throw InputError(first.first_use, fmt::format("least squares needs numbers for labels, not {}",
                                                    in_quotes(first.written)));
    if (least_squares == LeastSquares::kAlways || classes_.size() > kMostClasses) return true;
    return classes_.size() > 2 && !std::ranges::all_of(data_.targets, is_integer);
  }

  void order_classes() {
    if (classes_.size() == 1)
      throw InputError({file_, 0, 0, ""},
                       fmt::format("every example has the label {}; two classes are needed",
                                   in_quotes(classes_[0].written)));
    if (classes_.size() > 2)
      refuse_third_class("; if the labels are values to be fitted, add --least-squares");
    data_.targets.clear();
    if (!classes_[1].precedes(classes_[0])) return;
    for (int& label : data_.labels) label = -label;
  }

  [[noreturn]] void refuse_third_class(std::string_view advice) const {
    throw InputError(
        classes_[2].first_use,
        fmt::format("{} is a third label, after {} and {}, and logistic regression takes two classes{}",
                    in_quotes(classes_[2].written), in_quotes(classes_[0].written),
                    in_quotes(classes_[1].written), advice));
  }

  // Notes it both as a class, with -1 for the one that was seen first, and as a target.
  void read_label(const TextLine& line, std::string_view word) {
    const auto refuse = [&](const std::string& cause) { return InputError(line.place(file_, word), cause); };
    if (word.find_first_of(":,;%") != std::string_view::npos)
      throw refuse("a line of LIBSVM data is one label, then index:value pairs, as in '+1 3:0.5 7:1'");
    const ClassLabel label = scan_number(word)
                                 ? ClassLabel{values_.read(line, word), "", std::string(word)}
                                 : ClassLabel{std::nullopt, lower_case(word), std::string(word)};
    if (!classes_.empty() && classes_[0].number.has_value() != label.number.has_value()) {
      throw refuse(fmt::format("the labels {} and {} mix words and numbers; start a title with #",
                               in_quotes(classes_[0].written), in_quotes(word)));
    }
    data_.labels.push_back(classes_.empty() || classes_[0].is(label) ? -1 : 1);
    if (label.number) data_.targets.push_back(*label.number);
    const auto is_same = [&](const ClassLabel& known) { return known.is(label); };
    if (classes_.size() > kMostClasses || std::ranges::any_of(classes_, is_same)) return;
    classes_.emplace_back(label).first_use = line.place(file_, word);
    if (!label.number && classes_.size() > 2) refuse_third_class("");
  }

  MatrixEntry read_feature(const TextLine& line, std::string_view word) {
    const std::size_t colon = word.find(':');
    const auto index = colon == std::string_view::npos ? std::nullopt : scan_count(word.substr(0, colon));
    if (!index)
      throw InputError(
          line.place(file_, word),
          fmt::format("{} is not index:value, with a whole number for the index", in_quotes(word)));
    if (*index > kMaxMatrixSide)
      throw InputError(line.place(file_, word),
                       fmt::format("the index is past the limit of {}", kMaxMatrixSide));
    return {data_.features.rows, *index, values_.read(line, word.substr(colon + 1))};
  }

  const std::string& file_;
  EntryValues values_{file_};
  LabelledData data_;
  std::vector<ClassLabel> classes_;
};

// Counting is quick, so a file that is too large is refused before any number is read.
std::size_t count_libsvm_entries(std::string_view text, const std::string& file) {
  std::size_t examples = 0;
  std::size_t entries = 0;
  LineReader lines(text);
  while (const auto line = lines.next()) {
    const std::string_view content = line->text.substr(0, line->text.find('#'));
    if (!content.empty() && ++examples > kMaxMatrixSide) {
      throw InputError(line->place(file),
                       fmt::format("there are more examples than the limit of {}", kMaxMatrixSide));
    }
    if ((entries += static_cast<std::size_t>(std::ranges::count(content, ':'))) > kMaxMatrixEntries) {
      throw InputError(line->place(file),
                       fmt::format("there are more entries than the limit of {}", kMaxMatrixEntries));
    }
  }
  return entries;
}

}  // namespace

LabelledData parse_libsvm(std::string_view text, const std::string& file, LeastSquares least_squares) {
  LibsvmReader reader(file, count_libsvm_entries(text, file));
  LineReader lines(text);
  while (const auto line = lines.next()) reader.read_line(*line);
  return reader.finish(least_squares);
}

LabelledData read_libsvm(const std::filesystem::path& path, LeastSquares least_squares) {
  return parse_libsvm(read_text(path, kMaxMatrixBytes), path.string(), least_squares);
}

}  // namespace ratecheck
