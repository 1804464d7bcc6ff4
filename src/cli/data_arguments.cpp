#include "cli/data_arguments.hpp"

#include <fmt/core.h>

#include "data/quadratics.hpp"
#include "io/libsvm.hpp"
#include "io/matrix_market.hpp"
#include "spectrum/blocks.hpp"

namespace ratecheck {
namespace {

// The value is an expression like any other setting's, such as 1/270 or 10^-3.
Rational exact_weight(const std::string& text, std::string_view name) {
  const Claim holder = load_claim({"--set", "", "", {{"mu", text}}, "", "", {{"bound", {"mu <= mu"}}}});
  const std::size_t index = *holder.find_definition("mu");
  const Precision precision(kAdmissionBits);
  const Real value =
      holder.definitions[index].is_free() ? Real::undefined() : Scope<Real>(holder).value(index);
  if (value.exact() == nullptr || *value.exact() < 0)
    throw InputError(fmt::format("{} is one rational number that cannot be negative, not '{}'", name, text));
  return *value.exact();
}

}  // namespace

std::vector<Argument> DataArguments::arguments() {
  return {{"--matrix", "FILE",
           "Check on the quadratic of this Matrix Market file; if it is not square, on least squares",
           &matrix_file},
          {"--libsvm", "FILE",
           "Check on logistic regression over this data set; if its labels are values, on least squares",
           &libsvm_file},
          {"--least-squares", "", "Take a square matrix, or labels that may be classes, as least squares too",
           &least_squares},
          {"--ridge", "C", "Add C |x|^2/2 to that function; with --libsvm, so does --set mu=C", &ridge}};
}

Rational DataArguments::take_ridge(std::vector<std::string>& settings) const {
  if (!matrix_file.empty() && !libsvm_file.empty()) throw InputError("give --matrix or --libsvm, not both");
  if (!names_file() && (least_squares || !ridge.empty()))
    throw InputError("--least-squares and --ridge go with --matrix or --libsvm");
  Rational weight = ridge.empty() ? Rational(0) : exact_weight(ridge, "--ridge");
  if (libsvm_file.empty()) return weight;
  std::erase_if(settings, [&](const std::string& text) {
    const Setting setting = parse_setting(text);
    if (setting.name != "mu") return false;
    if (!ridge.empty()) throw InputError("with --libsvm, give --ridge or --set mu=..., not both");
    weight = exact_weight(setting.value, "with --libsvm, mu");
    return true;
  });
  return weight;
}

std::optional<UserFunction> DataArguments::load(const Rational& weight, unsigned jobs,
                                                ProgressLine& progress) const {
  if (!names_file()) return std::nullopt;
  const SpareCores cores(jobs);
  const LeastSquares reading = least_squares ? LeastSquares::kAlways : LeastSquares::kIfEvident;
  progress.begin("reading the file");
  if (!matrix_file.empty()) {
    MarketMatrix matrix = read_matrix_market(matrix_file, reading);
    progress.begin("proving mu and L");
    if (auto* symmetric = std::get_if<SymmetricMatrix>(&matrix))
      return matrix_function(std::move(*symmetric), matrix_file, weight);
    return least_squares_function(std::get<SparseMatrix>(std::move(matrix)), {}, matrix_file, weight);
  }
  LabelledData data = read_libsvm(libsvm_file, reading);
  progress.begin("proving mu and L, and finding the minimiser");
  if (data.targets.empty()) return logistic_function(std::move(data), weight, libsvm_file);
  return least_squares_function(std::move(data.features), data.targets, libsvm_file, weight);
}

std::vector<std::string> DataArguments::repeated(const std::vector<std::string>& settings) const {
  std::vector<std::string> words = {matrix_file.empty() ? "--libsvm" : "--matrix", matrix_file + libsvm_file};
  if (least_squares) words.emplace_back("--least-squares");
  if (!ridge.empty()) words.insert(words.end(), {"--ridge", ridge});
  for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
  return words;
}

}  // namespace ratecheck
