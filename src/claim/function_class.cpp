#include "claim/function_class.hpp"

#include <filesystem>

#include "claim/toml_file.hpp"

namespace ratecheck {

Component convex_term() { return {"h", "s", {{&kLowerCurvature, "0"}, {&kConvex}}}; }

FunctionClass read_class(const std::string& path, const std::string& text) {
  std::vector<std::string> keys = {"title",     "kind",     "arguments", "constants",
                                   "composite", "families", "defaults"};
  for (const Condition* condition : conditions()) keys.emplace_back(condition->key);
  const TomlFile file(path, text, keys);
  FunctionClass result{
      std::filesystem::path(path).stem(), file.text_or("title", ""), {}, {{"f", "g", {}}}, {}, {}};
  for (const Snippet& name : file.list("constants")) result.constants.push_back(name.text);
  for (const Snippet& name : file.list("arguments")) result.arguments.push_back(name.text);
  if (result.arguments.empty()) result.arguments = result.constants;
  result.has_kappa = result.has("L") && result.has("mu");
  if (const auto kind = file.text("kind")) {
    const auto place = std::ranges::find(kKindNames, kind->text) - kKindNames;
    if (place == std::ssize(kKindNames))
      kind->spot().fail("the kinds are function, set, operator, map, kernel and linear");
    result.components[0].kind = static_cast<Component::Kind>(1U << place);
    result.is_system = true;
  }
  for (const Snippet& name : file.list("families")) result.families.push_back(name.text);
  for (const TomlFile::Entry& entry : file.table("defaults")) result.defaults[entry.name] = entry.value.text;
  for (const Condition* condition : conditions()) {
    const std::string key(condition->key);
    const std::string limit = condition->limit_name.empty() ? "" : file.text_or(key, "");
    if (condition->limit_name.empty() ? file.flag(key) : !limit.empty())
      result.components[0].requirements.push_back({condition, limit});
  }
  if (file.flag("composite")) result.components.push_back(convex_term());

  const auto refuse = [&](std::string_view key, const char* cause) {
    if (cause != nullptr)
      file.text(std::string(key))
          .value()
          .spot()
          .fail(fmt::format("'{}' cannot be proved with: {}", key, cause));
  };
  if (file.flag("composite") && !result.has(kConvex))
    refuse("composite", "f has to be convex, to lie above its tangent at x*");
  for (const Requirement& requirement : result.components[0].requirements) {
    const Condition& condition = *requirement.condition;
    if (condition.why_unsound != nullptr)
      refuse(condition.key, condition.why_unsound(result.components[0], result.is_composite()));
  }
  return result;
}

}  // namespace ratecheck
