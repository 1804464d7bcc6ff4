#include "cli/run_output.hpp"

#include <fmt/core.h>

#include "check/results_file.hpp"
#include "cli/verdict_table.hpp"
#include "report/report.hpp"

namespace ratecheck {
namespace {

void drop_function(Witness& witness, std::size_t most_entries) {
  if (!witness.instance.objective || witness.instance.objective->shape->data_size() <= most_entries) return;
  witness.instance.objective.reset();
  witness.instance.start.clear();
}

// Results hold each claim's worst cases, function and all. A user's large data are not repeated so often.
RunResults without_large_data(RunResults run) {
  constexpr std::size_t kMostEntries = 100'000, kMostEntriesOfCounterexample = 1'000'000;
  for (ClaimResult& result : run.claims) {
    if (result.tally.worst) drop_function(*result.tally.worst, kMostEntries);
    if (result.follow_up && result.follow_up->best) drop_function(*result.follow_up->best, kMostEntries);
    if (!result.refutation) continue;
    drop_function(result.refutation->simplest, kMostEntriesOfCounterexample);
    drop_function(result.refutation->worst, kMostEntriesOfCounterexample);
  }
  return run;
}

}  // namespace

std::vector<Argument> RunOutput::arguments() {
  return {{"--out", "DIR", "Write report.md, report.html, plots/ and counterexamples/ID.json here", &folder},
          {"--json", "FILE", "Write the results as JSON; - is standard output", &json_file},
          {"--junit", "FILE", "Write the verdicts as JUnit XML; - is standard output", &junit_file}};
}

std::vector<std::string> RunOutput::counterexample_paths(const std::vector<std::string>& ids) const {
  std::vector<std::string> paths = counterexample_names(ids);
  for (std::string& path : paths)
    path = folder.empty() ? "" : (std::filesystem::path(folder) / path).string();
  return paths;
}

void RunOutput::deliver(RunResults& run, unsigned jobs) const {
  if (json_file == "-" && junit_file == "-")
    throw InputError("--json and --junit cannot both be standard output");
  OutputFiles files;
  if (!folder.empty()) add_report_files(run, folder, files, jobs);
  const std::string json = json_file.empty() ? "" : results_text(without_large_data(run));
  if (!json_file.empty() && json_file != "-") files.add(json_file, json);
  if (!junit_file.empty() && junit_file != "-") files.add(junit_file, junit_text(run));
  files.commit();
  fmt::print("{}", json_file == "-"    ? json
                   : junit_file == "-" ? junit_text(run)
                                       : verdict_table(run, folder));
}

}  // namespace ratecheck
