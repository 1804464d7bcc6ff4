// The names that every claim has without defining them, and the settings that override definitions.

#include <fmt/core.h>

#include <algorithm>

#include "claim/stages.hpp"

namespace ratecheck {
namespace {

bool names(const Expr& expr, std::string_view name) {
  return expr.contains([&](const Expr& e) { return e.op == Op::kName && e.name == name; });
}

constexpr std::size_t kMaxTotalNesting = 10000;  // half of what a stack of 8 MB has been seen to take

std::size_t depth_of(const Expr& expr) {
  std::size_t below = 0;
  for (const Expr& arg : expr.args) below = std::max(below, depth_of(arg));
  return below + 1;
}
std::size_t depth_of(const std::optional<Expr>& expr) { return expr ? depth_of(*expr) : 0; }

class Givens {
 public:
  explicit Givens(Claim& claim) : claim_(claim), class_(claim.function_class) {}

  void run() {
    apply_settings();
    refuse_deep_definitions();
    refuse_in_method();
    if (has_condition()) add_condition();
    for (const std::string& name : class_.constants) {
      if (name != "kappa") open(name);
    }
    if (claim_.has_function() || !claim_.points.empty()) add_geometry();
    if (!claim_.has_function()) return;
    add_measured();
    ClassTerms& terms = claim_.terms;
    if (class_.has("L")) terms.smoothness = claim_.find_definition("L");
    if (class_.has("mu")) terms.strong_convexity = claim_.find_definition("mu");
    for (auto& [condition, limit, definition] : claim_.components[0].requirements) {
      if (!limit.empty())
        definition = add(fmt::format("the class's {}", condition->limit_name), Definition::kValue, limit);
    }
  }

 private:
  // A claim about numbers may speak of L, mu and kappa too.
  bool has_condition() const { return !claim_.has_function() || (class_.has("L") && class_.has("mu")); }

  bool is_given(const std::string& name) const {
    if (name == "n" || name == "R") return claim_.has_function() || !claim_.points.empty();
    return class_.has(name) || (name == "kappa" && claim_.has_function() && has_condition());
  }

  Definition* find(std::string_view name) {
    const auto index = claim_.find_definition(name);
    return index ? &claim_.definitions[*index] : nullptr;
  }

  bool is_mentioned(std::string_view name) {
    bool found = false;
    for_each_expression(claim_, [&](const Expr& expr) { found = found || names(expr, name); });
    return found;
  }

  bool was_set(const std::string& name) const {
    return std::ranges::count(claim_.source.settings, name, &Setting::name) > 0;
  }

  void apply_settings() {
    std::vector<Setting> applied;
    for (const Setting& setting : claim_.source.settings) {
      const Snippet value = Snippet::of("--set " + setting.name, setting.value);
      Definition definition = make_definition(setting.name, value.spot(), value);
      definition.stated = true;
      if (Definition* old = find(setting.name)) {
        *old = std::move(definition);
      } else if (is_given(setting.name) || is_mentioned(setting.name) ||
                 (setting.name == "r" && class_.has(kQuadratic))) {
        claim_.definitions.push_back(std::move(definition));
      } else {
        claim_.unknown_settings.push_back(setting);
        continue;
      }
      std::erase_if(applied, [&](const Setting& earlier) { return earlier.name == setting.name; });
      applied.push_back(setting);
    }
    claim_.source.settings = std::move(applied);
  }

  // Later stages recurse through the definitions, so their depths may add up.
  void refuse_deep_definitions() const {
    std::size_t total = 0;
    for (const Definition& definition : claim_.definitions) {
      total += std::max(depth_of(definition.syntax.lower), depth_of(definition.syntax.upper));
      if (total > kMaxTotalNesting)
        definition.spot.fail(
            fmt::format("the parameters and constants may be nested {} deep in all", kMaxTotalNesting));
    }
  }

  void refuse_in_method() {
    for (Definition& definition : claim_.definitions) {
      const std::string& name = definition.name;
      if (name == "x_star" || name == "f_star" || name == "F_star" || name == "pi" ||
          (name == "Delta" && claim_.has_function())) {
        definition.spot.fail(fmt::format("'{}' is given and cannot be set; 'assume' can restrict it", name));
      }
      if (definition.in_method && (name == "k" || (is_given(name) && name != "kappa"))) {
        definition.spot.fail(
            fmt::format("'{}' is given; fix or restrict it in [params], or use another name", name));
      }
    }
  }

  std::size_t add(const std::string& name, Definition::Kind kind, const std::string& text = "") {
    Definition definition;
    definition.name = name;
    definition.kind = kind;
    definition.spot = claim_.function_spot;
    if (!text.empty())
      definition = make_definition(name, claim_.function_spot, Snippet::of("default " + name, text));
    claim_.definitions.push_back(std::move(definition));
    return claim_.definitions.size() - 1;
  }

  std::size_t open(const std::string& name, Definition::Kind kind = Definition::kSpread) {
    if (const auto index = claim_.find_definition(name)) return *index;
    const auto range = class_.defaults.find(name);
    return add(name, kind, range == class_.defaults.end() ? "" : range->second);
  }

  // Whether the definition of `from` leads to `to`.
  bool refers_to(const std::string& from, std::string_view to, std::vector<std::string>& seen) {
    const Definition* definition = find(from);
    if (definition == nullptr || std::ranges::count(seen, from) > 0) return false;
    seen.push_back(from);
    const auto leads = [&](const Expr& e) {
      return e.op == Op::kName && (e.name == to || refers_to(e.name, to, seen));
    };
    const ParameterSyntax& syntax = definition->syntax;
    return (syntax.lower && syntax.lower->contains(leads)) || (syntax.upper && syntax.upper->contains(leads));
  }

  bool is_needed_by_another(std::string_view name) {
    return std::ranges::any_of(std::vector<std::string>{"L", "mu", "kappa"}, [&](const std::string& other) {
      std::vector<std::string> seen;
      return other != name && refers_to(other, name, seen);
    });
  }

  // Turns a definition into assumptions about the same name, which something else then defines.
  void demote(const std::string& name) {
    const auto index = claim_.find_definition(name);
    const Definition old = claim_.definitions[*index];
    claim_.definitions.erase(claim_.definitions.begin() + static_cast<std::ptrdiff_t>(*index));
    const auto assume = [&](Op relation, const std::optional<Expr>& end) {
      if (!end) return;
      Expr condition;
      condition.op = relation;
      condition.spot = old.spot;
      condition.args = {Expr{Op::kName, name, 0, {}, old.spot, Type::kUnknown, 0, {}}, *end};
      claim_.assumptions.push_back(std::move(condition));
    };
    if (old.kind == Definition::kIntegerRange && name != "r")
      assume(Op::kEqual, parse_expression(Snippet::of(name, "floor(" + name + ")")));
    const bool single = old.kind == Definition::kValue;
    assume(single ? Op::kEqual : old.syntax.lower_open ? Op::kGreater : Op::kGreaterEqual, old.syntax.lower);
    if (!old.syntax.is_endless())
      assume(old.syntax.upper_open ? Op::kLess : Op::kLessEqual, old.syntax.upper);
  }

  // Two of L, mu and kappa are chosen, and the third follows.
  void add_condition() {
    if (find("L") != nullptr && find("mu") != nullptr && find("kappa") != nullptr) {
      for (const std::string name : {"kappa", "mu", "L"}) {
        if (was_set(name) || !find(name)->is_free() || is_needed_by_another(name)) continue;
        demote(name);
        break;
      }
    }
    if (class_.has(kQuadratic) && find("mu") == nullptr && find("kappa") == nullptr && !is_mentioned("mu") &&
        !is_mentioned("kappa")) {
      add("mu", Definition::kValue, "0");  // Nothing needs mu > 0, so singular matrices take part.
    }
    if (find("mu") != nullptr && find("L") == nullptr && find("kappa") == nullptr &&
        !is_needed_by_another("L") && !is_needed_by_another("kappa")) {
      add("L", Definition::kAboveMu);
    }
    const std::pair<std::string, std::string> derived[] = {
        {"mu", "L/kappa"}, {"kappa", "L/mu"}, {"L", "kappa*mu"}};
    for (const auto& [name, formula] : derived) {
      if (find(name) != nullptr || is_needed_by_another(name)) continue;
      add(name, Definition::kValue, formula);
      break;
    }
    claim_.terms.smoothness = open("L");
    claim_.terms.strong_convexity = open("mu");
    claim_.terms.condition = open("kappa", Definition::kCondition);
  }

  // One-dimensional search has a bracket in place of a start, and so no R.
  std::string radius_name() const { return class_.has(kUnimodal) ? "bracket length" : "R"; }

  void add_geometry() {
    if (find("n") == nullptr) add("n", Definition::kValue, class_.has(kUnimodal) ? "1" : "1..20");
    claim_.terms.dimension = claim_.find_definition("n");
    claim_.terms.radius = open(radius_name());
    find("n")->role = Definition::kDimension;
    if (claim_.has_function() && !class_.has(kUnimodal)) find("R")->role = Definition::kRadius;
  }

  // A whole number for r restricts the spectrum, as does an r that no formula has. Any other r is the claim's
  // name for something else.
  void settle_meaning_of_r() {
    const Definition& r = *find("r");
    const auto is_fraction = [](const Expr& e) {
      return e.op == Op::kDivide || (e.op == Op::kNumber && !is_integer(e.value));
    };
    const bool may_be_whole = r.kind == Definition::kValue && !r.syntax.lower->contains(is_fraction);
    if (r.kind == Definition::kIntegerRange || (may_be_whole && r.syntax.lower->op == Op::kNumber) ||
        !is_mentioned("r"))
      return demote("r");
    if (!may_be_whole) return;
    const Place place = r.spot.place();
    claim_.warnings.push_back(
        fmt::format("{}:{}: r is read as a plain parameter; to restrict the number of eigenvalues, write "
                    "assume = \"r == {}\"",
                    place.file, place.line, r.text));
  }

  void add_measured() {
    if (class_.has(kQuadratic) && find("r") != nullptr && !find("r")->in_method) settle_meaning_of_r();
    if (class_.has(kQuadratic) && find("r") == nullptr) {
      claim_.definitions[add("r", Definition::kMeasured)].role = Definition::kDistinctEigenvalues;
    }
    claim_.definitions[add("Delta", Definition::kMeasured)].role = Definition::kInitialGap;
    // demote() moves definitions, so their positions are looked up last.
    claim_.terms.dimension = claim_.find_definition("n");
    claim_.terms.radius = claim_.find_definition(radius_name());
    if (has_condition()) claim_.terms.condition = claim_.find_definition("kappa");
  }

  Claim& claim_;
  const FunctionClass& class_;
};

}  // namespace

void add_givens(Claim& claim) { Givens(claim).run(); }

}  // namespace ratecheck
