// list, show and new.

#include <fmt/core.h>

#include "base/embedded.hpp"
#include "base/words.hpp"
#include "catalogue/catalogue.hpp"
#include "cli/commands.hpp"
#include "report/report.hpp"
#include "report/statement.hpp"
#include "text/suggestion.hpp"

namespace ratecheck {
namespace {

void list_claims() {
  for (const ClaimSource& source : catalogue()) {
    const Claim claim = load_claim(source);
    fmt::print("{:<32} {:<8} {:<26} {}\n", claim.id(), claim.expect_refuted ? "refuted" : "holds",
               class_name(claim), claim.title);
  }
}

void list_methods() {
  for (const BuiltinMethod& method : builtin_methods()) {
    std::vector<std::string> names;
    for (const Setting& parameter : method.parameters) names.push_back(parameter.name);
    fmt::print("{:<22} {:<12} {}\n", method.name, join(names, ", "), method.title);
  }
}

void list_classes() {
  for (const FunctionClass& function_class : all_classes())
    fmt::print("{:<28} {:<6} {}\n", function_class.name, join(function_class.arguments, ", "),
               function_class.title);
}

}  // namespace

Command list_command() {
  struct Arguments {
    bool methods = false;
    bool classes = false;
    bool markdown = false;
  };
  const auto arguments = std::make_shared<Arguments>();
  return {"list",
          "List the built-in claims, with the verdict expected of each",
          "",
          {{"--methods", "", "List the built-in methods and their parameters instead", &arguments->methods},
           {"--classes", "", "List the function classes and their constants instead", &arguments->classes},
           {"--markdown", "", "Print the claims in full, as a page of Markdown", &arguments->markdown}},
          [arguments] {
            if (arguments->methods) list_methods();
            if (arguments->classes) list_classes();
            if (arguments->markdown) fmt::print("{}", catalogue_page());
            if (!arguments->methods && !arguments->classes && !arguments->markdown) list_claims();
            return kSuccess;
          }};
}

Command show_command() {
  struct Arguments {
    std::string id;
    bool method = false;
  };
  const auto arguments = std::make_shared<Arguments>();
  return {
      "show",
      "Print the file of a built-in claim or method",
      "",
      {{"ID", "", "A name from 'ratecheck list' or 'ratecheck list --methods'", &arguments->id, true},
       {"--method", "", "Print the method, where a claim has the same name", &arguments->method}},
      [arguments] {
        auto file = arguments->method ? std::nullopt : find_embedded(kClaimFolder, lower_case(arguments->id));
        if (!file) file = find_embedded(kMethodFolder, lower_case(arguments->id));
        if (!file) {
          throw InputError(fmt::format(
              "no built-in claim or method is called '{}'{}", arguments->id,
              suggestion(arguments->id, embedded_stems(arguments->method ? kMethodFolder : kClaimFolder))));
        }
        fmt::print("{}", file->text);
        return kSuccess;
      }};
}

Command new_command() {
  return {"new", "Print a commented claim to start from", "Example: ratecheck new > my-claim.toml", {}, [] {
            fmt::print("{}", find_embedded("src/cli/", "starter")->text);
            return kSuccess;
          }};
}

}  // namespace ratecheck
