// The names that every claim has without defining them, and the settings that override definitions.

#include "claim/stages.hpp"

namespace ratecheck {
namespace {

constexpr int kMaxTotalNesting = 10000;  // half of what a stack of 8 MB has been seen to take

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
    if (has_points()) add_geometry();
    if (class_.has(kQuadratic)) add_eigenvalue_count();
    find_terms();
    if (claim_.has_objective())
      claim_.definitions[add("Delta", Definition::kMeasured)].role = Definition::kInitialGap;
    for (Component& component :
         std::span(claim_.components).first(class_.is_composite() ? 1 : claim_.components.size())) {
      for (auto& [condition, limit, definition] : component.requirements) {
        if (limit.empty()) continue;
        definition = add(class_.is_system ? fmt::format("the {} of {}", condition->limit_name, component.name)
                                          : fmt::format("the class's {}", condition->limit_name),
                         Definition::kValue, limit);
      }
    }
  }

 private:
  bool has_points() const { return claim_.has_function() || !claim_.points.empty(); }
  // A claim about numbers may speak of L, mu and kappa too.
  bool has_condition() const { return !claim_.has_function() || class_.has_kappa; }

  bool is_given(const std::string& name) const {
    if (name == "n" || name == "R") return has_points();
    return class_.has(name) || (name == "kappa" && claim_.has_function() && has_condition());
  }

  Definition* find(std::string_view name) {
    const auto index = claim_.find_definition(name);
    return index ? &claim_.definitions[*index] : nullptr;
  }

  bool is_mentioned(std::string_view name) {
    bool found = false;
    const auto is_it = [&](const Expr& e) { return e.op == Op::kName && e.name == name; };
    for_each_expression(claim_, [&](const Expr& expr) { found = found || expr.contains(is_it); });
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
    int total = 0;
    for (const Definition& definition : claim_.definitions) {
      total += std::max(height(definition.syntax.lower.value_or(Expr())),
                        height(definition.syntax.upper.value_or(Expr())));
      if (total > kMaxTotalNesting)
        definition.spot.fail(
            fmt::format("the parameters and constants may be nested {} deep in all", kMaxTotalNesting));
    }
  }

  void refuse_in_method() {
    for (Definition& definition : claim_.definitions) {
      const std::string& name = definition.name;
      if (is_any_of(name, "x_star", "f_star", "F_star", "pi") || (name == "Delta" && claim_.has_function()))
        definition.spot.fail(fmt::format("'{}' is given and cannot be set; 'assume' can restrict it", name));
      if (definition.in_method && (name == "k" || (is_given(name) && name != "kappa")))
        definition.spot.fail(
            fmt::format("'{}' is given; fix or restrict it in [params], or use another name", name));
    }
  }

  std::size_t add(const std::string& name, Definition::Kind kind, const std::string& text = "") {
    const Spot& spot = claim_.function_spot;
    claim_.definitions.push_back(text.empty()
                                     ? Definition{.name = name, .kind = kind, .spot = spot}
                                     : make_definition(name, spot, Snippet::of("default " + name, text)));
    return claim_.definitions.size() - 1;
  }

  void open(const std::string& name, Definition::Kind kind = Definition::kSpread) {
    if (find(name) == nullptr)
      add(name, kind, class_.defaults.contains(name) ? class_.defaults.at(name) : "");
  }

  // Whether the definition of `from` leads to `to`.
  bool refers_to(const std::string& from, std::string_view to, std::vector<std::string>& seen) {
    const Definition* definition = find(from);
    if (definition == nullptr || std::ranges::count(seen, from) > 0) return false;
    seen.push_back(from);
    return definition->syntax.contains(
        [&](const Expr& e) { return e.op == Op::kName && (e.name == to || refers_to(e.name, to, seen)); });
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
    for (std::size_t& later : claim_.terms.arguments) later -= later > *index ? 1U : 0U;
    for (Component& component : claim_.components) {
      for (std::optional<std::size_t>* later : {&component.weight, &component.first, &component.last}) {
        if (*later > index) --**later;
      }
    }
    const auto assume = [&](Op relation, const std::optional<Expr>& end) {
      const Expr named{Op::kName, name, 0, {}, old.spot};
      if (end) claim_.assumptions.push_back({relation, "", 0, {named, *end}, old.spot});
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
    const Definition* kappa = claim_.has_function() ? find("kappa") : nullptr;
    const auto is_one = [](const auto& end) { return end && end->op == Op::kNumber && end->value == 1; };
    if (kappa != nullptr && is_one(kappa->syntax.upper) && !is_one(kappa->syntax.lower))
      kappa->spot.fail(kOtherKappa);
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
        !is_needed_by_another("L") && !is_needed_by_another("kappa"))
      add("L", Definition::kAboveMu);
    const std::pair<std::string, std::string> derived[] = {
        {"mu", "L/kappa"}, {"kappa", "L/mu"}, {"L", "kappa*mu"}};
    for (const auto& [name, formula] : derived) {
      if (find(name) != nullptr || is_needed_by_another(name)) continue;
      add(name, Definition::kValue, formula);
      break;
    }
    open("L");
    open("mu");
    open("kappa", Definition::kCondition);
  }

  // One-dimensional search has a bracket in place of a start, and so no R.
  std::string radius_name() const { return class_.has(kUnimodal) ? "bracket length" : "R"; }

  void add_geometry() {
    if (find("n") == nullptr) add("n", Definition::kValue, class_.has(kUnimodal) ? "1" : "1..20");
    open(radius_name());
    find("n")->role = Definition::kDimension;
    if (claim_.has_function() && !class_.has(kUnimodal)) find("R")->role = Definition::kRadius;
  }

  // A whole number for r restricts the spectrum, as does an r that no formula has. Any other r is the claim's
  // name for something else.
  void add_eigenvalue_count() {
    if (const Definition* r = find("r"); r != nullptr && !r->in_method) {
      const std::optional<Expr>& value = r->syntax.lower;
      const bool is_whole =
          r->kind == Definition::kValue && value->op == Op::kNumber && is_integer(value->value);
      if (is_whole || r->kind == Definition::kIntegerRange || !is_mentioned("r")) demote("r");
    }
    if (find("r") == nullptr)
      claim_.definitions[add("r", Definition::kMeasured)].role = Definition::kDistinctEigenvalues;
  }

  // demote() moves definitions, so their positions are looked up last.
  void find_terms() {
    const auto place = [&](bool exists, std::string_view name) {
      return exists ? claim_.find_definition(name) : std::nullopt;
    };
    const bool are_apart = class_.has("L") && class_.has("mu") && !has_condition();
    claim_.terms = {place(has_points(), "n"),
                    place(has_points(), radius_name()),
                    place(has_condition() || (class_.has("L") && !are_apart), "L"),
                    place(has_condition() || (class_.has("mu") && !are_apart), "mu"),
                    place(has_condition(), "kappa"),
                    claim_.terms.arguments};
  }

  Claim& claim_;
  const FunctionClass& class_;
};

}  // namespace

void add_givens(Claim& claim) { Givens(claim).run(); }

}  // namespace ratecheck
