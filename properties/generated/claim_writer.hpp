#pragma once

// Claims that nobody wrote by hand. Every feature of the language belongs in here.

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ratecheck::generated {

// Ways to write one claim that keep its meaning.
enum class Rewrite {
  kNone,
  kRootOfSquare,
  kHugeTerm,
  kUntakenBranch,
  kRenamedSequence,
  kReversedBounds,
  kRescaledFunction
};
constexpr Rewrite kRewrites[] = {Rewrite::kRootOfSquare,   Rewrite::kHugeTerm,
                                 Rewrite::kUntakenBranch,  Rewrite::kRenamedSequence,
                                 Rewrite::kReversedBounds, Rewrite::kRescaledFunction};

// Each choice picks among a few alternatives, of which 0 is the simplest. Missing ones are 0.
using Choices = std::vector<std::uint8_t>;
constexpr std::size_t kChoicesForClaim = 160;

struct WrittenClaim {
  std::string text;
  bool may_move = true;  // it means the same wherever x* and f* are
};

WrittenClaim write_claim(const Choices& choices, Rewrite rewrite = Rewrite::kNone);
// A textbook theorem, with or without an invariant, and with a few of its parts changed.
std::string write_theorem(const Choices& choices);
// The same beyond one function: on operators, sets, kernels, noise and picks.
std::string write_system(const Choices& choices);
// Makes the choices of one of the patterns. In each, {a|b|c} is a choice.
std::string write_variant(std::span<const char* const> patterns, const Choices& choices);

}  // namespace ratecheck::generated
