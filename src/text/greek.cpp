#include "text/greek.hpp"

#include <optional>

namespace ratecheck {
namespace {

// In the order of Unicode, which has two forms of sigma.
constexpr std::string_view kGreekNames[] = {
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};
constexpr std::string_view kSmallGreek = "αβγδεζηθικλμνξοπρςστυφχψω";
constexpr std::string_view kCapitalGreek = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΣΤΥΦΧΨΩ";

// Each Greek letter has two bytes.
std::optional<std::size_t> place_in(std::string_view alphabet, std::string_view letter) {
  const std::size_t at = alphabet.find(letter);
  return letter.size() == 2 && at < alphabet.size() && at % 2 == 0 ? std::optional(at / 2) : std::nullopt;
}

}  // namespace

std::string greek_name(std::string_view letter) {
  const auto small = place_in(kSmallGreek, letter), capital = place_in(kCapitalGreek, letter);
  if (!small && !capital) return "";
  std::string name(kGreekNames[small ? *small : *capital]);
  if (capital) name[0] = static_cast<char>(name[0] - 'a' + 'A');
  return name;
}

}  // namespace ratecheck
