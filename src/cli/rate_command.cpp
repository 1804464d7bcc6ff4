#include <fmt/core.h>

#include <memory>

#include "base/words.hpp"
#include "cli/commands.hpp"
#include "eval/rate_expression.hpp"
#include "io/lines.hpp"
#include "io/output_files.hpp"
#include "rate/rate_report.hpp"

namespace ratecheck {
namespace {

struct RateArguments {
  std::string file;
  LogRequest request;
  std::uint64_t run = 0;
  std::string decimal;
  std::string f_star;
  std::string bound;
  std::vector<std::string> settings;
  std::string expect;
  std::string json;
  std::string plot;
};

std::optional<Rational> given_limit(const std::string& text) {
  if (text.empty()) return std::nullopt;
  if (const auto number = scan_number(trim_blanks(text)); number && number->fits(kMaxDigits))
    return number->value();
  if (auto fraction = parse_rational(text)) return fraction;
  throw InputError(fmt::format("--f-star takes a number, not {}", in_quotes(text)));
}

char given_decimal_mark(const std::string& text) {
  if (text.empty()) return 0;
  if (text == "point" || text == ".") return '.';
  if (text == "comma" || text == ",") return ',';
  throw InputError(fmt::format("--decimal takes point or comma, not {}", in_quotes(text)));
}

std::optional<RateKind> expected_kind(const std::string& text) {
  if (text.empty()) return std::nullopt;
  std::vector<std::string> names;
  for (int kind = 0; kind <= static_cast<int>(RateKind::kInconclusive); ++kind) {
    if (names.emplace_back(to_string(static_cast<RateKind>(kind))) == lower_case(text))
      return static_cast<RateKind>(kind);
  }
  throw InputError(fmt::format("--expect takes one of {}, not {}", join(names, ", "), in_quotes(text)));
}

std::optional<RateExpression> given_bound(const RateArguments& arguments) {
  if (arguments.bound.empty()) {
    if (!arguments.settings.empty())
      throw InputError("--set gives the constants of --bound, which is missing");
    return std::nullopt;
  }
  std::vector<Setting> constants;
  constants.reserve(arguments.settings.size());
  for (const std::string& setting : arguments.settings) constants.push_back(parse_setting(setting));
  try {
    return RateExpression("--bound", arguments.bound, std::move(constants));
  } catch (const InputError& error) {
    if (error.cause().find("[params]") == std::string::npos) throw;
    throw InputError(
        fmt::format("{}\nOn the command line, --set name=value takes the place of [params].", error.what()));
  }
}

void write_rate_report(const RateReport& report, const RateArguments& arguments) {
  if (arguments.json == "-" && arguments.plot == "-")
    throw InputError("--json and --plot cannot both go to standard output");
  OutputFiles files;
  std::string printed = to_text(report);
  const auto send = [&](const std::string& path, std::string content) {
    std::error_code absent;
    if (std::filesystem::is_regular_file(path, absent) &&
        std::filesystem::equivalent(path, arguments.file, absent)) {
      throw InputError(Place{path, 0, 0, ""}, "this output would overwrite the log");
    }
    if (path == "-") {
      printed = std::move(content);
    } else {
      files.add(path, std::move(content));
    }
  };
  if (!arguments.json.empty()) send(arguments.json, to_json(report));
  if (!arguments.plot.empty()) send(arguments.plot, to_svg(report));
  files.commit();
  fmt::print("{}", printed);
}

ExitCode run_rate(RateArguments& arguments) {
  const auto f_star = given_limit(arguments.f_star);
  const auto bound = given_bound(arguments);
  const auto expected = expected_kind(arguments.expect);
  const std::string extension = lower_case(std::filesystem::path(arguments.plot).extension().string());
  if (!extension.empty() && extension != ".svg")
    throw InputError(fmt::format("--plot writes SVG, not {}", in_quotes(extension)));
  arguments.request.run = arguments.run;
  arguments.request.decimal_mark = given_decimal_mark(arguments.decimal);

  RateReport report;
  report.log = read_log(arguments.file == "-" ? "/dev/stdin" : arguments.file, arguments.request);
  // A bound or a limit must not rest on a guess.
  if (!report.log.doubt.empty() && (bound || f_star.value_or(0) != 0))
    throw InputError(Place{report.log.file, 0, 0, ""}, report.log.doubt);
  report.found = rate_of_log(report.log, f_star);
  if (bound) {
    // A pass must not rest on one run that the user did not pick.
    if (report.log.runs > 1 && arguments.run == 0) {
      throw InputError(
          Place{report.log.file, 0, 0, ""},
          fmt::format("the log holds {} runs; choose one for --bound with --run", report.log.runs));
    }
    report.bound_text = arguments.bound;
    report.bound = check_bound(report.log, f_star, [&](const Rational& k) { return bound->at(k); });
  }
  write_rate_report(report, arguments);

  const RateKind kind = report.found.rate.kind;
  const BoundVerdict verdict = report.bound ? report.bound->verdict() : BoundVerdict::kHolds;
  const bool unexpected = expected && *expected != kind;
  if (unexpected)
    fmt::print(stderr, "ratecheck: expected {}, found {}\n", to_string(*expected), to_string(kind));
  if (verdict == BoundVerdict::kBroken || (unexpected && kind != RateKind::kInconclusive)) return kFailure;
  return verdict == BoundVerdict::kUndecided || unexpected ? kUndecided : kSuccess;
}

}  // namespace

Command rate_command() {
  const auto arguments = std::make_shared<RateArguments>();
  return {
      "rate",
      "Classify the convergence in a solver's log",
      "Reads CSV, solvers' tables, lines such as 'iter 3: loss = 0.5', JSON, printed lists and .npy.\n"
      "The answer is linear, sublinear, superlinear, stalled, diverging or inconclusive.\n"
      "Exit code: 0, but 1 if the log breaks --bound or --expect, and 3 if one of them is undecided.",
      {{"LOG", "", "The log; - for standard input", &arguments->file, true},
       {"--column", "NAME", "The column of values, by name or by number from 1", &arguments->request.column},
       {"--step-column", "NAME", "The column of steps; 'none' counts the rows from 0",
        &arguments->request.step_column},
       {"--f-star", "VALUE", "The limit of the values (default: 0, or an estimate for an objective)",
        &arguments->f_star},
       {"--run", "N", "Which run, if the steps start again (default: the last)", &arguments->run},
       {"--skip-nan", "", "Pass over NaN and missing values", &arguments->request.skip_nan},
       {"--decimal", "MARK", "point or comma, where 1,234 could be read both ways", &arguments->decimal},
       {"--bound", "EXPR", "Hold the values against an expression in k, such as '2*L*R^2/k^2'",
        &arguments->bound},
       {"--set", "NAME=VALUE", "A constant of the bound; may be repeated", &arguments->settings},
       {"--expect", "KIND", "Fail unless the rate is of this kind", &arguments->expect},
       {"--json", "FILE", "Write the result as JSON; - for standard output", &arguments->json},
       {"--plot", "FILE.svg", "Draw the values, the fit and the bound", &arguments->plot}},
      [arguments] { return run_rate(*arguments); }};
}

}  // namespace ratecheck
