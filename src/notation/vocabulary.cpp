#include "notation/vocabulary.hpp"

#include "claim/stages.hpp"
#include "notation/spellings.hpp"

namespace ratecheck::notation {
namespace {

// The left side of a rule.
struct Target {
  std::string name;
  std::string index_sign;
  std::string index;         // its marks, joined
  std::string letter;        // the first name in the index
  bool is_followed = false;  // by + or -, within the index
};

using Marks = std::vector<Mark>::const_iterator;

// Reads marks such as y_{k+1}, t[0], c1 or step_size, and leaves `at` after them.
Target read_target(Marks& at) {
  Target target{(at++)->text, "", "", ""};
  const auto is_part = [&] { return at->gap == Mark::kNone && (at->kind == Mark::kNumber || at->is_name()); };
  const auto is_label = [&] {
    return at->is("_") && at[1].is_name() && (at[1].text.size() > 1 || at[2].is("["));
  };
  while (is_part() || is_label()) target.name += (at++)->text;
  if (!at->is("_", "^", "[")) return target;
  target.index_sign = at->text;
  if (!at->is("[")) ++at;
  for (int depth = 0; at->kind != Mark::kEnd;) {
    depth += at->depth_change();
    if (!at->opens() && !at->closes()) target.index += at->text;
    if (at->is_name() && target.letter.empty()) target.letter = at->text;
    target.is_followed = target.is_followed || at->is("+", "-");
    ++at;
    if (depth <= 0) break;
  }
  return target;
}

std::vector<Target> targets_of(const std::vector<Mark>& marks) {
  std::vector<Target> targets;
  int depth = 0;
  for (auto at = marks.begin(); at->kind != Mark::kEnd; ++at) {
    const bool may_start = at == marks.begin() || at->gap >= Mark::kLineBreak ||
                           at[-1].is(",", ";", ":", ".", "=", ":=", "and", "where", "with");
    if (depth == 0 && may_start && at->is_name()) {
      auto end = at;
      Target target = read_target(end);
      const bool is_start = at != marks.begin() && at[-1].is("=") && !target.index_sign.empty() &&
                            target.letter.empty() && !targets.empty() && targets.back().name == "x" &&
                            targets.back().index == target.index;  // as in x_0 = y_0
      if (end->is("=", ":=", "∈") || is_start) targets.push_back(std::move(target));
    }
    depth += at->depth_change();
  }
  return targets;
}

// A letter that nothing defines counts steps, unless its sequence has a general rule already.
void find_steps(Vocabulary& names, const std::vector<Target>& targets,
                const std::vector<std::string>& parameters) {
  std::set<std::string> general;
  const auto try_all = [&](const auto& counts_steps) {
    for (const Target& target : targets) {
      if (target.letter.size() == 1 && !general.contains(target.name) && counts_steps(target)) {
        general.insert(target.name);
        names.steps.insert(target.letter);
      }
    }
  };
  const auto is_open = [&](const std::string& letter) {
    return (!names.has(letter) || names.steps.contains(letter) || letter == "n") &&
           std::ranges::count(parameters, letter) == 0;
  };
  try_all([](const Target& target) { return target.letter == "k"; });
  try_all([&](const Target& target) { return target.is_followed && is_open(target.letter); });
  // [params] may give the range of the steps under the paper's letter.
  if (general.empty()) try_all([](const Target& target) { return target.is_followed; });
  // L_f is one name.
  try_all([&](const Target& target) {
    return is_open(target.letter) &&
           (target.letter != "n" || target.index_sign != "[" || target.name == "x" ||
            names.steps.contains("n")) &&
           (target.index_sign == "[" ||
            std::string_view("ijlmnstKNT").find(target.letter) != std::string::npos);
  });
  for (const std::string& name : general) names.sequences[name];
  for (const std::string& letter : names.steps) names.constants.erase(letter);
}

// Where no rule has x, the one recurrence that has no first element of its own runs from the start.
void find_iterate(Vocabulary& names, const std::vector<Target>& targets) {
  std::set<std::string> unstarted;
  for (const Target& target : targets) {
    if (target.name == "x" || !names.vectors.contains("x_star")) return;
    const auto is_start = [](const std::string& index) { return !index.starts_with('-'); };
    if (target.is_followed && std::ranges::none_of(names.sequences[target.name].single_rules, is_start))
      unstarted.insert(target.name);
  }
  if (unstarted.size() != 1) return;
  names.iterate = *unstarted.begin();
  names.vectors.insert(names.iterate);
}

}  // namespace

Vocabulary given_names(const TomlFile& file, const std::vector<std::string>& parameters) {
  Vocabulary names;
  for (const char* key : {"points", "vectors"}) {
    for (const Snippet& point : file.list(key)) names.vectors.insert(plain_name(point.text));
  }
  Claim claim;
  claim.points.assign(names.vectors.begin(), names.vectors.end());
  read_components(file, claim);
  add_givens(claim);
  const FunctionClass& given = claim.function_class;
  names.is_system = given.is_system;
  names.is_composite = given.is_composite();
  names.constants = names.vectors;
  names.constants.insert(parameters.begin(), parameters.end());
  names.constants.insert({"pi", "x_star", "f_star", "F_star"});
  for (const Definition& definition : claim.definitions) names.constants.insert(definition.name);
  for (const Component& component : given.components) {
    names.components[component.name] = component;
    names.is_constrained = names.is_constrained || component.kind == Component::kSet;
  }
  if (given.has(kUnimodal)) {
    names.sequences = {{"a", {}}, {"b", {}}};
    names.vectors.clear();
  } else if (claim.has_function()) {
    names.sequences["x"].single_rules = {"0"};
    names.vectors.insert({"x", "x_star"});
  }
  return names;
}

void add_defined_names(Vocabulary& names, const std::vector<std::vector<Mark>>& rules,
                       const std::vector<std::string>& parameters) {
  std::vector<Target> targets;
  for (const std::vector<Mark>& marks : rules)
    std::ranges::move(targets_of(marks), std::back_inserter(targets));
  for (const Target& target : targets) {
    if (target.index_sign.empty()) names.constants.insert(target.name);
  }
  // In "x_{t+1} = ..., t = 0, 1, ..." t is no constant.
  for (const Target& target : targets) {
    if (target.letter != "n" && std::ranges::count(parameters, target.letter) == 0 && target.name == "x")
      names.constants.erase(target.letter);
  }
  find_steps(names, targets, parameters);
  for (const Target& target : targets) {
    const bool is_element =
        target.index_sign == "[" || target.is_followed || names.steps.contains(target.letter);
    if (is_element) names.sequences[target.name].index_sign = target.index_sign;
  }
  for (const Target& target : targets) {
    if (target.index_sign.empty() || names.steps.contains(target.letter)) continue;
    const auto sequence = names.sequences.find(target.name);
    if (sequence != names.sequences.end() && (sequence->second.index_sign != "[" || target.index_sign == "["))
      sequence->second.single_rules.insert(target.index);
    else if (target.index_sign == "_")
      names.constants.insert(target.name + "_" + target.index);
  }
  find_iterate(names, targets);
}

}  // namespace ratecheck::notation
