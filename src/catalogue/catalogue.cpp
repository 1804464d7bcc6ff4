#include "catalogue/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/embedded.hpp"
#include "base/words.hpp"
#include "catalogue/advice.hpp"
#include "catalogue/span.hpp"
#include "io/text_file.hpp"
#include "notation/translation.hpp"
#include "text/suggestion.hpp"
#include "unroll/scope.hpp"

namespace ratecheck {
namespace {

ClaimSource embedded_claim(const EmbeddedFile& file) {
  return {file.stem(), "", std::string(file.text), {}, ""};
}

bool is_toml(const std::filesystem::path& path) { return lower_case(path.extension().string()) == ".toml"; }

std::vector<ClaimSource> read_claim_folder(const std::string& folder) {
  std::vector<std::filesystem::path> paths;
  using Walk = std::filesystem::recursive_directory_iterator;
  for (Walk entry(folder); entry != Walk(); ++entry) {
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (is_toml(entry->path()) && !entry->is_directory()) {
      paths.push_back(entry->path());
    }
  }
  if (paths.empty()) throw InputError(Place{folder, 0, 0, ""}, "this folder holds no claim (.toml) file");
  std::ranges::sort(paths);
  std::vector<ClaimSource> sources;
  sources.reserve(paths.size());
  for (const auto& path : paths) sources.push_back(read_claim_file(path));
  return sources;
}

void read_description(const TomlFile& file, Claim& claim) {
  claim.title = file.text_or("title", claim.id());
  claim.citation = file.text_or("source", "");
  claim.note = file.text_or("note", "");
  for (const Snippet& id : file.list("corrects")) claim.corrects.push_back(id.text);
  claim.tight = file.flag("tight");
  const auto expect = file.text("expect");
  const std::string word = expect ? lower_case(trim(expect->text)) : "holds";
  claim.expect_refuted = word == "refuted";
  if (expect && word != "holds" && word != "refuted")
    expect->spot().fail(
        fmt::format("unknown verdict '{}'{}", expect->text, choices(word, {"holds", "refuted"})));
}

void read_invariants(const TomlFile& file, Claim& claim) {
  for (const Snippet& text : file.list("invariant")) {
    std::ranges::move(parse_comparisons(claim, text), std::back_inserter(claim.invariants));
    if (claim.invariants.size() > kMaxDefinitions)
      text.spot().fail(fmt::format("a claim may have at most {} invariants", kMaxDefinitions));
  }
}

// Calls read(), and adds advice to a mistake.
template <class Read>
auto with_advice_on(const Claim& claim, const Read& read) {
  try {
    return read();
  } catch (const Misread& mistake) {
    mistake.spot.fail(with_advice(mistake, claim));
  }
}

Claim read_plain(ClaimSource source) {
  Claim claim;
  claim.source = std::move(source);
  with_advice_on(claim, [&] {
    const TomlFile file = read_statement(claim);
    read_description(file, claim);
    read_invariants(file, claim);
  });
  return claim;
}

// x[n+1] = ... is a rule for one element in the plain spelling, where n is the dimension.
bool steps_with_dimension(const Claim& claim) {
  const auto follows_dimension = [&](const Rule& rule) {
    const Expr& index = rule.target.args[0];
    return index.op == Op::kAdd && index.args[0].op == Op::kDefinition &&
           index.args[0].ref == claim.terms.dimension;
  };
  return std::ranges::none_of(claim.sequences,
                              [](const Sequence& one) { return one.general_rule.has_value(); }) &&
         std::ranges::any_of(claim.rules, follows_dimension);
}

// Returns whether the source had anything to translate.
bool translate_in_place(ClaimSource& source) {
  if (source.origin || !source.keys.empty() || source.text.size() > kMaxClaimBytes) return false;
  std::optional<ClaimSource> plain = with_advice_on(Claim(), [&] { return notation::translated(source); });
  if (plain) source = std::move(*plain);
  return plain.has_value();
}

// What the plain spelling can read keeps that meaning. Only what it refuses is taken for a paper's notation.
Claim read_as_meant(ClaimSource source) {
  std::optional<Claim> claim;
  try {
    claim = read_plain(source);  // a copy, since reading drops the settings that it does not know
  } catch (const InputError&) {
    if (!translate_in_place(source)) throw;
  }
  if (claim && !(steps_with_dimension(*claim) && translate_in_place(source))) return std::move(*claim);
  return read_plain(std::move(source));
}

}  // namespace

Claim load_claim(ClaimSource source) {
  Claim claim = read_as_meant(std::move(source));
  refuse_huge_literals(claim);
  refuse_other_kappa(claim);
  add_warnings(claim);
  if (claim.is_span()) check_span_bounds(claim);
  return claim;
}

Setting parse_setting(const std::string& text) {
  const std::size_t sign = text.find('=');
  const std::string name = plain_name(text.substr(0, sign));
  if (sign == std::string::npos || name.empty())
    throw InputError(fmt::format("--set takes name=value, not '{}'", text));
  return {name, std::string(trim(std::string_view(text).substr(sign + 1)))};
}

std::string_view version() { return RATECHECK_VERSION; }

std::vector<std::string> embedded_stems(std::string_view folder) {
  std::vector<std::string> stems;
  for (const EmbeddedFile& file : embedded_files_in(folder)) stems.push_back(file.stem());
  return stems;
}

const std::vector<FunctionClass>& function_classes() {
  static const std::vector<FunctionClass> classes = [] {
    std::vector<FunctionClass> all = all_classes();
    std::erase_if(all, [](const FunctionClass& known) { return known.is_system; });
    return all;
  }();
  return classes;
}

const std::vector<FunctionClass>& all_classes() {
  static const std::vector<FunctionClass> classes = [] {
    std::vector<FunctionClass> all;
    for (const EmbeddedFile& file : embedded_files_in(kClassFolder))
      all.push_back(read_class(std::string(file.path), std::string(file.text)));
    return all;
  }();
  return classes;
}

std::vector<BuiltinMethod> builtin_methods() {
  std::vector<BuiltinMethod> methods;
  for (const EmbeddedFile& file : embedded_files_in(kMethodFolder)) {
    methods.push_back(read_method(file.stem(), std::string(file.text)));
  }
  return methods;
}

std::vector<ClaimSource> catalogue() {
  std::vector<ClaimSource> sources;
  for (const EmbeddedFile& file : embedded_files_in(kClaimFolder)) sources.push_back(embedded_claim(file));
  return sources;
}

std::optional<ClaimSource> find_in_catalogue(std::string_view id) {
  const auto file = find_embedded(kClaimFolder, id);
  return file ? std::optional(embedded_claim(*file)) : std::nullopt;
}

std::string topic_of(const ClaimSource& source) {
  const auto file = source.path.empty() ? find_embedded(kClaimFolder, source.id) : std::nullopt;
  return file ? std::filesystem::path(file->path).parent_path().filename().string() : "";
}

ClaimSource read_claim_file(const std::filesystem::path& path) {
  // Names go into JSON and reports, which hold valid UTF-8 only.
  const std::string id = decode_text((is_toml(path) ? path.stem() : path.filename()).string(), path.string());
  return {id, decode_text(path.string(), path.string()), read_text(path, kMaxClaimBytes), {}, ""};
}

std::vector<ClaimSource> find_claims(const std::string& argument) {
  // An id wins over a folder or file of the same name, which "./name" reaches.
  if (auto builtin = find_in_catalogue(argument)) return {std::move(*builtin)};
  std::error_code ignored;
  if (std::filesystem::is_directory(argument, ignored)) return read_claim_folder(argument);
  if (std::filesystem::exists(argument, ignored) || is_toml(argument)) return {read_claim_file(argument)};
  if (auto builtin = find_in_catalogue(lower_case(argument))) return {std::move(*builtin)};
  const std::string nearest = suggestion(argument, embedded_stems(kClaimFolder));
  throw InputError(fmt::format("'{}' is no file, folder or built-in claim{}", argument,
                               nearest.empty() ? "; 'ratecheck list' shows the built-in ones" : nearest));
}

}  // namespace ratecheck
