#pragma once

#include <optional>
#include <string>
#include <string_view>

// What the name of a column says about it.

namespace ratecheck {

// The lower-case words of a name: "gradNorm" and "Grad_norm" both give "grad norm".
std::string name_words(std::string_view name);

// Whether `words` occur in a row among `all`. Both come from name_words.
bool has_words(std::string_view all, std::string_view words);

// A residual, an error or a gap, which should tend to zero.
bool names_an_error(std::string_view name);
// That, or an objective.
bool names_a_measure(std::string_view name);
// A time, a step size or the like.
bool names_a_bystander(std::string_view name);
// The work of an inner solver, as in "CG iter".
bool names_inner_work(std::string_view name);
// "INFO" and the like, which a logger puts before a message.
bool is_log_level(std::string_view word);
// Whether a line has a word of settings and results, such as "tolerance" or "final".
bool is_summary(std::string_view line);
// Set for a count of steps; the likelier names are lower.
std::optional<std::size_t> step_name_rank(std::string_view name);

}  // namespace ratecheck
