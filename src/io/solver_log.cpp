#include "io/solver_log.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/log_cells.hpp"
#include "io/log_entries.hpp"
#include "io/log_names.hpp"
#include "io/npy_file.hpp"
#include "io/printed_value.hpp"
#include "io/text_file.hpp"

namespace ratecheck {
namespace {

std::vector<TextLine> log_lines(std::string_view text, const std::string& file) {
  std::vector<TextLine> lines;
  LineReader reader(text);
  while (const auto line = reader.next()) {
    if (line->text.size() > kMaxLogLineBytes) {
      throw InputError(line->place(file),
                       fmt::format("the line is longer than the limit of {} bytes", kMaxLogLineBytes));
    }
    if (lines.size() == kMaxLogLines) {
      throw InputError(Place{file, 0, 0, ""},
                       fmt::format("the log has more than the limit of {} lines", kMaxLogLines));
    }
    lines.push_back(*line);
  }
  return lines;
}

// A log that was captured from a terminal holds colour codes such as ESC [ 1 ; 32 m.
std::string without_colours(std::string_view text) {
  std::string plain;
  for (std::size_t code = text.find("\x1B["); code != std::string_view::npos; code = text.find("\x1B[")) {
    plain += text.substr(0, code);
    const std::size_t end = std::min(text.find_first_not_of("0123456789;?", code + 2), text.size());
    text.remove_prefix(end < text.size() && text[end] >= '@' ? end + 1 : end);
  }
  return plain.append(text);
}

bool all_steps_differ(const std::vector<LogEntry>& entries) {
  std::vector<double> steps(entries.size());
  std::ranges::transform(entries, steps.begin(), &LogEntry::step);
  std::ranges::sort(steps);
  return std::ranges::adjacent_find(steps) == steps.end();
}

// A step that goes back to the start begins a new run. One that goes back less far resumes the run from
// there, as after a checkpoint or a restart of GMRES.
void keep_one_run(SolverLog& log, std::size_t wanted) {
  if (!std::ranges::is_sorted(log.entries, {}, &LogEntry::step) && all_steps_differ(log.entries)) {
    std::ranges::sort(log.entries, {}, &LogEntry::step);
    log.notes.emplace_back("The rows were sorted by step.");
  }
  std::vector<std::vector<LogEntry>> runs(1);
  std::size_t repeats = 0;
  std::vector<std::vector<LogEntry>> replaced(1);
  for (LogEntry& entry : log.entries) {
    if (!runs.back().empty() && entry.step == runs.back().back().step) ++repeats;
    if (runs.back().size() > 1 && entry.step <= runs.back().front().step) runs.emplace_back();
    replaced.resize(runs.size());
    for (; !runs.back().empty() && runs.back().back().step >= entry.step; runs.back().pop_back())
      replaced.back().push_back(std::move(runs.back().back()));
    runs.back().push_back(std::move(entry));
  }
  const Place file{log.file, 0, 0, ""};
  if (repeats > 1 && 3 * repeats > log.entries.size()) {
    throw InputError(file,
                     fmt::format("{} repeats from row to row. If the rows mix several series, keep one in "
                                 "the file. If each row is a step of one run, give --step-column none",
                                 in_quotes(log.step_name)));
  }
  log.runs = runs.size();
  if (wanted > log.runs)
    throw InputError(file, fmt::format("there is no run {}: the log holds {}", wanted, log.runs));
  const std::size_t run = (wanted == 0 ? log.runs : wanted) - 1;
  log.entries = std::move(runs[run]);
  if (!replaced[run].empty())
    log.notes.push_back(fmt::format("Where steps are logged again, the later rows count; rows replaced: {}.",
                                    replaced[run].size()));
  std::ranges::move(replaced[run], std::back_inserter(log.set_aside));
  if (wanted == 0 && log.runs > 1)
    log.notes.push_back(fmt::format("The log holds {} runs; this is the last (see --run).", log.runs));
}

void refuse_inner_nan(const SolverLog& log) {
  const auto nan = std::ranges::find(log.entries, WrittenNumber::Kind::kNan, &LogEntry::kind);
  if (std::none_of(nan, log.entries.end(), std::mem_fn(&LogEntry::is_finite))) return;
  throw InputError(Place{log.file, nan->line, 0, ""},
                   "the value is NaN, yet numbers follow; if NaN marks a missing value, give --skip-nan");
}

std::vector<LogTable> tables_of_text(std::string_view text, const std::string& file,
                                     const LogRequest& request) {
  for (const auto reader : {displayed_values, bracketed_values}) {
    if (std::vector<LogTable> tables = tables_of_values(reader(text, file)); !tables.empty()) return tables;
  }
  const std::vector<TextLine> lines = joined_records(log_lines(text, file));
  std::vector<LogTable> tables =
      is_labelled(lines) ? labelled_tables(lines) : delimited_tables(lines, file, !request.column.empty());
  std::erase_if(tables, [](const LogTable& table) { return table.rows == 0; });
  if (tables.empty())
    throw InputError(Place{file, 0, 0, ""},
                     lines.empty() ? "the file is empty" : "the file has no rows of numbers");
  return tables;
}

}  // namespace

SolverLog parse_log(std::string_view text, const std::string& file, const LogRequest& request) {
  const bool coloured = text.find('\x1B') != std::string_view::npos;
  const std::string plain = coloured ? without_colours(text) : "";
  if (coloured) text = plain;
  const std::vector<LogTable> tables = tables_of_text(text, file, request);
  const LogColumns columns = choose_columns(tables, request.step_column, request.column, file);

  SolverLog log;
  log.file = file;
  log.value_name = columns.value_name;
  log.step_name = columns.step_name;
  log.is_error = names_an_error(log.value_name);
  log.notes = columns.table->notes;
  if (!columns.note.empty()) log.notes.push_back(columns.note);
  if (has_words(name_words(log.value_name), "log10"))
    log.notes.emplace_back(
        "If these values are logarithms, the rate is not that of the error; write 10^value instead.");
  log.doubt = columns.doubt.empty() ? columns.table->doubt : columns.doubt;
  read_entries(text, columns, request, log);
  if (!log.doubt.empty()) log.notes.push_back(log.doubt + '.');
  if (std::ranges::none_of(log.entries, &LogEntry::is_finite)) {
    throw InputError(Place{file, 0, 0, ""}, in_quotes(log.value_name) + " holds no finite number");
  }
  keep_one_run(log, request.run);
  refuse_inner_nan(log);
  return log;
}

SolverLog parse_log_bytes(std::string_view bytes, const std::string& file, const LogRequest& request) {
  return parse_log(is_npy(bytes) ? npy_as_text(bytes, file) : decode_text(bytes, file), file, request);
}

SolverLog read_log(const std::filesystem::path& path, const LogRequest& request) {
  return parse_log_bytes(read_file_bytes(path, kMaxLogBytes), path.string(), request);
}

}  // namespace ratecheck
