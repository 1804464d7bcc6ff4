#include "catalogue/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/embedded.hpp"
#include "base/words.hpp"
#include "catalogue/span.hpp"
#include "io/text_file.hpp"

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

}  // namespace

Claim load_claim(ClaimSource source) {
  Claim claim = parse_claim(std::move(source));
  warn_of_unused(claim);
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
