#include "claim/claim.hpp"

namespace ratecheck {

bool Claim::leads_to(const Expr& expr, const std::function<bool(const Expr&)>& predicate) const {
  std::vector<bool> seen(definitions.size());
  const std::function<bool(const Expr&)> finds = [&](const Expr& node) {
    if (predicate(node)) return true;
    if (node.op != Op::kDefinition || seen[node.ref]) return false;
    seen[node.ref] = true;
    return definitions[node.ref].syntax.contains(finds);
  };
  return expr.contains(finds);
}

bool Claim::rests_on(const Expr& expr, const std::function<bool(const Expr&)>& predicate) const {
  std::set<std::size_t> seen;
  std::vector<const Expr*> open = {&expr};
  const auto finds = [&](const Expr& node) {
    if (node.op != Op::kElement || !seen.insert(node.ref).second) return predicate(node);
    for (const Rule& rule : rules) {
      if (rule.sequence == node.ref) open.push_back(&rule.value);
    }
    return predicate(node);
  };
  for (std::size_t next = 0; next < open.size(); ++next) {
    if (leads_to(*open[next], finds)) return true;
  }
  return false;
}

std::vector<std::optional<std::size_t>> Claim::positive_terms() const {
  std::vector<std::optional<std::size_t>> found;
  for (const Component& component : components) {
    if (component.weight) found.push_back(component.weight);
    for (const Requirement& requirement : component.requirements) {
      if (requirement.condition->sets_scale) found.push_back(requirement.definition);
    }
  }
  return found;
}

std::vector<std::size_t> Claim::nonnegative_terms() const {
  std::vector<std::size_t> found = terms.arguments;
  for (const Component& several : components)
    std::erase_if(found, [&](std::size_t index) { return is_any_of(index, several.first, several.last); });
  return found;
}

bool Claim::has_one_function() const {
  const std::vector<Component>& all = function_class.components;
  const auto f = std::ranges::find(all, Component::kFunction, &Component::kind);
  return has_objective() && std::ranges::count(all, Component::kFunction, &Component::kind) == 1 &&
         !f->first && !f->weight && !f->inner;
}

BuiltinMethod read_method(const std::string& name, const std::string& text) {
  const TomlFile file("built-in method " + name, text, {"title", "method", "span", "params"});
  const auto rules = file.text("method");
  if (!rules) file.start().fail("the method has no rules");
  BuiltinMethod method{name, file.text_or("title", name), *rules, {}, file.flag("span")};
  for (const TomlFile::Entry& entry : file.table("params"))
    method.parameters.push_back({entry.name, entry.value.text});
  return method;
}

}  // namespace ratecheck
