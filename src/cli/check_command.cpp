#include <fmt/core.h>

#include "check/check.hpp"
#include "claim/parser.hpp"
#include "cli/claim_arguments.hpp"
#include "cli/commands.hpp"
#include "cli/data_arguments.hpp"
#include "cli/progress_line.hpp"
#include "cli/run_output.hpp"
#include "saved/counterexample.hpp"

namespace ratecheck {
namespace {

struct CheckArguments {
  std::vector<std::string> claims;
  std::vector<std::string> settings;
  std::uint64_t seed = CheckOptions().seed;
  std::optional<std::uint64_t> trials;
  std::optional<std::uint64_t> restarts;
  std::uint64_t jobs = 0;
  std::uint64_t time_limit = static_cast<std::uint64_t>(CheckOptions().time_limit);
  std::string shard = "1/1";
  bool no_proofs = false;
  DataArguments data;
  RunOutput output;
};

std::uint64_t within(const char* flag, std::uint64_t value, std::uint64_t least, std::uint64_t most) {
  if (value < least || value > most)
    throw InputError(fmt::format("{} takes a number from {} to {}, not {}", flag, least, most, value));
  return value;
}

unsigned jobs_of(const CheckArguments& arguments) {
  return static_cast<unsigned>(within("--jobs", arguments.jobs, 0, 4096));
}

Shard parse_shard(const std::string& text) {
  constexpr long kMaxShards = 100000;
  const auto part = [](const std::string& digits) {
    return to_long(parse_rational(digits).value_or(0)).value_or(0);
  };
  const std::size_t slash = text.find('/');
  const long index = part(text.substr(0, slash));
  const long count = slash == std::string::npos ? 0 : part(text.substr(slash + 1));
  if (index < 1 || index > count || count > kMaxShards) {
    throw InputError(fmt::format("--shard takes I/N with 1 <= I <= N <= {}, not '{}'", kMaxShards, text));
  }
  return {static_cast<std::size_t>(index), static_cast<std::size_t>(count)};
}

CheckOptions check_options(const CheckArguments& arguments, const std::optional<UserFunction>& function) {
  CheckOptions options;
  options.shard = parse_shard(arguments.shard);
  if (function) {
    options.trials = function->affordable_trials(options.trials);
    options.restarts = function->affordable_restarts(options.restarts);
  }
  options.seed = arguments.seed;
  options.trials = within("--trials", arguments.trials.value_or(options.trials), 1, 1000000000000);
  options.restarts = within("--restarts", arguments.restarts.value_or(options.restarts), 0, 100000);
  options.jobs = jobs_of(arguments);
  options.time_limit = static_cast<double>(within("--time-limit", arguments.time_limit, 1, 1000000000));
  // A proof is about a whole class, and says nothing new of one function.
  options.proofs = !arguments.no_proofs && !function;
  if (options.shard.count > options.trials) throw InputError("--shard: there are more shards than --trials");
  return options;
}

std::vector<Instance> saved_counterexamples(const std::string& path) {
  std::vector<Instance> saved;
  if (path.empty()) return saved;
  for (const std::filesystem::path& file : {std::filesystem::path(path), worst_case_path(path)}) {
    std::error_code ignored;
    if (!std::filesystem::exists(file, ignored)) continue;
    try {
      saved.push_back(read_counterexample(file).instance);
    } catch (const InputError& error) {
      fmt::print(stderr, "ratecheck: warning: not trying a saved counterexample: {}\n", error.what());
    }
  }
  return saved;
}

std::vector<CheckTask> tasks_for(std::vector<Claim> claims, const std::optional<UserFunction>& function,
                                 bool named) {
  if (function && !named) return usual_tasks_on(*function, claims);
  std::vector<CheckTask> tasks;
  tasks.reserve(claims.size());
  for (Claim& claim : claims)
    tasks.push_back(function ? task_on(*function, claim) : CheckTask{std::move(claim), {}});
  return tasks;
}

void print_notes(const UserFunction& function, bool steps_go_on, ProgressLine& progress) {
  for (const std::string& note : function.notes) progress.note(note);
  if (steps_go_on && function.affordable_steps() < kTrialSteps)
    progress.note(fmt::format("on data of this size a trial takes {} steps; --set k=1..{} asks for more",
                              function.affordable_steps(), kTrialSteps));
}

RunResults run_checks(const CheckArguments& arguments, ProgressLine& progress) {
  std::vector<std::string> settings = arguments.settings;
  const Rational ridge = arguments.data.take_ridge(settings);
  std::vector<Claim> claims =
      load_claims(arguments.claims, settings, arguments.output.prints_table() ? stdout : stderr);
  const bool steps_go_on = std::ranges::any_of(claims, &Claim::steps_go_on);
  const std::optional<UserFunction> function = arguments.data.load(ridge, jobs_of(arguments), progress);
  CheckOptions options = check_options(arguments, function);
  std::vector<CheckTask> tasks = tasks_for(std::move(claims), function, !arguments.claims.empty());
  if (function) print_notes(*function, steps_go_on, progress);
  std::vector<std::string> ids(tasks.size());
  std::ranges::transform(tasks, ids.begin(), [](const CheckTask& task) { return task.claim.id(); });
  const std::vector<std::string> paths = arguments.output.counterexample_paths(ids);
  // An earlier counterexample need not be on the user's function.
  for (std::size_t i = 0; i < tasks.size() && !function; ++i)
    tasks[i].saved = saved_counterexamples(paths[i]);
  progress.begin_checking(tasks.size());
  options.on_progress = [&](std::size_t trials, std::size_t claims) { progress.advance(trials, claims); };
  RunResults run = check_claims(std::move(tasks), options);
  if (function) run.extra_arguments = arguments.data.repeated(arguments.settings);
  return run;
}

}  // namespace

Command check_command() {
  const auto arguments = std::make_shared<CheckArguments>();
  Command command{
      "check",
      "Check claims on random functions, search for counterexamples, and prove what can be proved",
      "Exit codes: 0 every verdict is as expected; 1 one is not; 3 none is wrong, but one is undecided; 2 "
      "bad input.",
      {{"CLAIM", "", "Built-in ids, claim files or folders of them (default: the whole catalogue)",
        &arguments->claims},
       {"--set", "NAME=VALUE", "Replace or add a line of [params]; may be repeated", &arguments->settings},
       {"--seed", "N", fmt::format("The results depend on this alone (default {})", arguments->seed),
        &arguments->seed},
       {"--trials", "N",
        fmt::format("Rigorous trials for each claim (default {}; fewer on a large matrix or data set)",
                    CheckOptions().trials),
        &arguments->trials},
       {"--restarts", "N",
        fmt::format("Climbs of the search; 0 turns it off (default {})", CheckOptions().restarts),
        &arguments->restarts},
       {"--no-proofs", "", "Leave out the worst-case programs and the proofs for every k",
        &arguments->no_proofs},
       {"--jobs", "N", "Threads (default: one for each core)", &arguments->jobs},
       {"--shard", "I/N", "Run part I of N; 'ratecheck report' merges the parts' JSON", &arguments->shard},
       {"--time-limit", "SECONDS",
        fmt::format("After this a claim is undecided (default {})", arguments->time_limit),
        &arguments->time_limit}},
      [arguments] {
        ProgressLine progress(arguments->data.names_file());
        RunResults run = run_checks(*arguments, progress);
        progress.begin("writing the results");
        progress.release_terminal();
        arguments->output.deliver(run, static_cast<unsigned>(arguments->jobs));
        return static_cast<ExitCode>(run.exit_code());
      }};
  std::ranges::move(arguments->data.arguments(), std::back_inserter(command.arguments));
  std::ranges::move(arguments->output.arguments(), std::back_inserter(command.arguments));
  return command;
}

}  // namespace ratecheck
