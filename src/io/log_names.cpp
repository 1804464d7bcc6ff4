#include "io/log_names.hpp"

#include "base/words.hpp"
#include "io/lines.hpp"

namespace ratecheck {
namespace {

// The names of step counts, best first.
constexpr std::string_view kStepWords =
    "k iteration iterations iterate iter iters itr itn it its niter nit step steps epoch epochs round n i t "
    "index idx";
constexpr std::string_view kErrorWords =
    "residual residuals resid res relres resnorm rnorm error errors err errs gap gaps norm norms gnorm "
    "r1norm r2norm gradnorm grad gradient dist distance suboptimality subopt";
constexpr std::string_view kObjectiveWords =
    "loss losses objective obj cost costs f fx fk fval fvals fun value energy";
constexpr std::string_view kBystanderWords =
    "time times walltime runtime timestamp elapsed seconds sec secs ms date lr rate stepsize size length "
    "alpha evals nfev nfe seed unnamed";
constexpr std::string_view kSummaryWords =
    "final last best min minimum optimal mean average avg total test val validation eval converged done "
    "finished elapsed time initial train training target tol tolerance";
constexpr std::string_view kInnerWords = "cg inner linear ls minor sub qp krylov gmres no";

// The position in `list` of the first of its words that `name` has.
std::optional<std::size_t> first_word_in(std::string_view list, std::string_view name) {
  const std::string words = name_words(name);
  for (std::size_t position = 0; !list.empty(); ++position) {
    if (has_words(words, take_word(list))) return position;
  }
  return std::nullopt;
}

}  // namespace

std::string name_words(std::string_view name) {
  std::string words;
  char previous = ' ';
  const auto in_word = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || (c & 0x80) != 0;
  };
  for (std::string_view word = take_word(name); !word.empty(); word = take_word(name), previous = ' ') {
    for (const char c : word) {
      const bool starts = !in_word(previous) || (previous >= 'a' && previous <= 'z' && c >= 'A' && c <= 'Z');
      if (in_word(c) && starts && !words.empty()) words += ' ';
      if (in_word(c)) words += c;
      previous = c;
    }
  }
  return lower_case(words);
}

bool has_words(std::string_view all, std::string_view words) {
  if (words.empty()) return false;
  for (std::size_t at = all.find(words); at != std::string_view::npos; at = all.find(words, at + 1)) {
    const std::size_t end = at + words.size();
    if ((at == 0 || all[at - 1] == ' ') && (end == all.size() || all[end] == ' ')) return true;
  }
  return false;
}

bool names_an_error(std::string_view name) {
  const std::string words = name_words(name) + ' ';
  return first_word_in(kErrorWords, name) || name.starts_with("|") || name.starts_with("‖") ||
         name.find("f*") != std::string_view::npos || words.find("star ") != std::string::npos;
}

bool names_a_measure(std::string_view name) {
  return names_an_error(name) || first_word_in(kObjectiveWords, name);
}

bool names_a_bystander(std::string_view name) { return first_word_in(kBystanderWords, name).has_value(); }

bool names_inner_work(std::string_view name) { return first_word_in(kInnerWords, name).has_value(); }

bool is_summary(std::string_view line) { return first_word_in(kSummaryWords, line).has_value(); }

bool is_log_level(std::string_view word) { return has_words("DEBUG INFO WARN WARNING", word); }

std::optional<std::size_t> step_name_rank(std::string_view name) {
  if (names_a_measure(name) || names_a_bystander(name)) return std::nullopt;
  return first_word_in(kStepWords, name);
}

}  // namespace ratecheck
