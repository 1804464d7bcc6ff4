// generated_claims FOLDER: holds the checker against itself. RC_PARAMS gives the seed and the number of
// claims. With no folder, it makes sure that the claims cover the language.

#include <fmt/core.h>
#include <rapidcheck.h>

#include "self_checks.hpp"

namespace ratecheck::generated {
namespace {

struct Draw {
  Choices choices;
  std::uint64_t seed = 0;
};

void showValue(const Draw& draw, std::ostream& out) {
  out << write_claim(draw.choices).text << "seed " << draw.seed;
}

rc::Gen<Draw> draws() {
  const auto choices = rc::gen::container<Choices>(kChoicesForClaim, rc::gen::arbitrary<std::uint8_t>());
  return rc::gen::resize(
      rc::kNominalSize,
      rc::gen::build<Draw>(
          rc::gen::set(&Draw::choices, choices),
          rc::gen::set(&Draw::seed, rc::gen::noShrink(rc::gen::arbitrary<std::uint64_t>()))));
}

// A class or a function that the writer never uses is a feature that nothing here tests.
bool covers_the_language() {
  constexpr std::uint64_t kEnoughClaims = 5000, kClaimsForSystem = 10;
  std::string all;
  for (std::uint64_t seed = 0; seed < kEnoughClaims; ++seed) {
    const Choices choices = draws()(rc::Random(seed)).value().choices;
    all += write_claim(choices).text + (seed % kClaimsForSystem == 0 ? write_system(choices) : "");
  }
  std::vector<std::string> missing;
  for (const Primitive* primitive : primitives()) missing.push_back(std::string(primitive->name) + "(");
  for (const FunctionClass& function_class : all_classes())
    missing.push_back(function_class.is_system ? ": " + function_class.name
                                               : "'" + function_class.name + "'");
  std::erase_if(missing, [&](const std::string& word) { return all.find(word) != std::string::npos; });
  for (const std::string& word : missing) fmt::print(stderr, "no generated claim has {}\n", word);
  return missing.empty();
}

}  // namespace
}  // namespace ratecheck::generated

int main(int argc, char** argv) {
  using namespace ratecheck::generated;
  if (argc != 2) return covers_the_language() ? 0 : 1;
  SelfChecks checks(argv[1]);
  const bool consistent = rc::check("the checker agrees with itself", [&] {
    const Draw draw = *draws();
    checks.examine(draw.choices, draw.seed);
  });
  for (const auto& [what, count] : checks.counts()) fmt::print("{} {}\n", count, what);
  return consistent ? 0 : 1;
}
