#pragma once

#include <filesystem>
#include <string_view>

#include "io/sparse_matrix.hpp"

namespace ratecheck {

// Reads lines "label index:value ..." exactly. Of two labels the smaller number, or the first word in
// alphabetical order, becomes -1. More labels are targets, unless they are words or a few whole numbers,
// which are refused. Indices count from 1, or from 0 if the file uses that index.
LabelledData parse_libsvm(std::string_view text, const std::string& file,
                          LeastSquares least_squares = LeastSquares::kIfEvident);
LabelledData read_libsvm(const std::filesystem::path& path, LeastSquares least_squares);

}  // namespace ratecheck
