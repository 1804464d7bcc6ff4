#include "fuzz/targets.hpp"
#include "saved/json.hpp"

#include <fstream>
#include <set>
#include <sstream>

#include "catalogue/catalogue.hpp"
#include "certificate/verify.hpp"
#include "check/check.hpp"
#include "check/results_file.hpp"
#include "data/quadratics.hpp"
#include "io/libsvm.hpp"
#include "io/matrix_market.hpp"
#include "io/solver_log.hpp"
#include "io/text_file.hpp"
#include "rate/log_rate.hpp"
#include "saved/counterexample.hpp"
#include "text/utf8.hpp"

namespace ratecheck {
namespace {

// Inputs may ask for hours of honest work. Those are read, but not run.
constexpr std::size_t kMostRunDimension = 30;
constexpr std::size_t kMostRunNodes = 20000;

std::vector<std::string> files_in(const std::filesystem::path& folder) {
  std::error_code none;
  const std::set<std::filesystem::path> paths(
      std::filesystem::directory_iterator(RATECHECK_SOURCE_DIR / folder, none), {});
  std::vector<std::string> contents;
  for (const std::filesystem::path& path : paths) {
    std::ostringstream bytes;
    bytes << std::ifstream(path, std::ios::binary).rdbuf();
    contents.push_back(bytes.str());
  }
  return contents;
}

void decode_bytes(const std::string& bytes) {
  const std::string text = decode_text(bytes, "input");
  for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(utf8_length(rest))) {
    if (utf8_length(rest) == 0 || rest[0] == '\r') throw std::logic_error("the decoded text is not clean");
  }
}

void run_briefly(const Problem& problem, const Instance& instance) {
  if (instance.dimension > kMostRunDimension) return;
  const Precision precision(kAdmissionBits);
  const auto admitted = admit(problem.claim(), instance);
  const auto* binding = std::get_if<Binding>(&admitted);
  if (binding == nullptr || problem.program(binding->structure)->nodes.size() > kMostRunNodes) return;
  run_trial(problem, instance, {3, true, nullptr});
  case_lines(problem.claim(), instance);
}

void load_and_try_claim(const std::string& bytes) {
  const Problem problem(load_claim({"input", "", decode_text(bytes, "input"), {}, ""}));
  const Case simplest = decode(Sampler(problem), {});
  if (const auto* instance = std::get_if<Instance>(&simplest.decoded)) run_briefly(problem, *instance);
}

void load_matrix(const std::string& bytes) {
  const MarketMatrix matrix = parse_matrix_market(decode_text(bytes, "input"), "input");
  if (const auto* square = std::get_if<SymmetricMatrix>(&matrix); square && square->n <= kMostRunDimension)
    matrix_function(*square, "input");
  if (const auto* rows = std::get_if<SparseMatrix>(&matrix);
      rows && std::max(rows->rows, rows->columns) <= kMostRunDimension)
    least_squares_function(*rows, {}, "input");
}

void load_data_set(const std::string& bytes) {
  const LabelledData data = parse_libsvm(decode_text(bytes, "input"), "input");
  if (data.features.columns > kMostRunDimension) return;
  const Rational mu = data.features.rows % 2;
  data.targets.empty() ? logistic_function(data, mu, "input")
                       : least_squares_function(data.features, data.targets, "input", mu);
}

void load_log(const std::string& bytes) { rate_of_log(parse_log_bytes(bytes, "input"), {}); }

void load_counterexample(const std::string& bytes) {
  const Counterexample saved = parse_counterexample(decode_text(bytes, "input"), "input");
  run_briefly(Problem(load_saved_claim(saved.claim, "input")), saved.instance);
}

void load_results(const std::string& bytes) {
  const RunResults run = parse_results(decode_text(bytes, "input"), "input");
  for (const ClaimResult& result : run.claims) {
    repeat_command(run, result);
    if (result.worst() != nullptr) run_briefly(Problem(*result.claim), result.worst()->instance);
  }
  results_text(run);
}

void load_certificate(const std::string& bytes) {
  verify(parse_certificate(decode_text(bytes, "input"), "input"), "input");
}

std::vector<std::string> sample_certificates() {
  return {read_text(RATECHECK_SOURCE_DIR "/tests/formats/certificate-1.json", kMaxSavedBytes),
          read_text(RATECHECK_SOURCE_DIR "/tests/formats/certificate-3.json", kMaxSavedBytes)};
}

std::vector<std::string> catalogue_texts() {
  std::vector<std::string> texts;
  for (const ClaimSource& source : catalogue()) texts.push_back(source.text);
  return texts;
}

// One small case of each claim, which between them have most kinds of function.
std::vector<std::string> saved_cases() {
  std::vector<std::string> texts;
  for (const ClaimSource& source : catalogue()) {
    const Problem problem(load_claim(source));
    const Sampler sampler(problem);
    Genome genome;
    if (sampler.dimension_gene()) genome.at(*sampler.dimension_gene()) = kGeneTop / 3;
    const Genes::Source fresh = gene_source(texts.size());
    const Case generated = decode(sampler, genome, &fresh);
    const auto* instance = std::get_if<Instance>(&generated.decoded);
    if (instance != nullptr && instance->dimension <= kMostRunDimension)
      texts.push_back(counterexample_text({problem.claim().source, *instance, 1}));
  }
  return texts;
}

std::vector<std::string> saved_results() {
  CheckOptions options;
  options.trials = 2;
  options.restarts = 0;
  options.proofs = false;
  std::vector<std::string> texts;
  for (const char* id : {"gd-convex", "gd-long-step", "cocoercivity"}) {
    ClaimSource source = find_in_catalogue(id).value();
    source.settings = {{"k", "1..3"}, {"n", "2"}};
    texts.push_back(results_text(check_claims({{load_claim(source), {}}}, options)));
  }
  return texts;
}

}  // namespace

bool FuzzTarget::accepts(const std::string& bytes) const {
  try {
    read(bytes);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::vector<std::string> FuzzTarget::seeds() const {
  std::vector<std::string> all = made_seeds();
  std::ranges::move(files_in("tests/fuzz/inputs/" + name), std::back_inserter(all));
  return all;
}

std::vector<std::string> FuzzTarget::past_faults() const { return files_in("tests/fuzz/faults/" + name); }

const std::vector<FuzzTarget>& fuzz_targets() {
  static const std::vector<FuzzTarget> targets = {
      {"text", decode_bytes, catalogue_texts},
      {"claim", load_and_try_claim, catalogue_texts},
      {"matrix-market", load_matrix},
      {"libsvm", load_data_set},
      {"log", load_log},
      {"counterexample", load_counterexample, saved_cases},
      {"results", load_results, saved_results},
      {"certificate", load_certificate, sample_certificates},
  };
  return targets;
}

}  // namespace ratecheck
