#pragma once

#include "io/lines.hpp"
#include "io/written_number.hpp"

// What the readers of matrices and of data sets share.

namespace ratecheck {

constexpr std::size_t kMaxMatrixBytes = std::size_t{256} << 20U;
constexpr std::size_t kMaxMatrixSide = 1'000'000;
constexpr std::size_t kMaxMatrixEntries = 10'000'000;
// For the digits of an entry, and for its decimal exponent: room for every double.
constexpr long kMaxEntryDigits = 400;

// Reads the values of one file.
class EntryValues {
 public:
  explicit EntryValues(std::string file) : file_(std::move(file)) {}

  // The exact value of `word`, a view into `line`. It is an InputError unless that is a finite number.
  Rational read(const TextLine& line, std::string_view word);

 private:
  std::string file_;
  long total_digits_ = 0;
};

}  // namespace ratecheck
