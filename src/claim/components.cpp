// Reads what a claim is about: one class, or the lines of `given` and the sum that `objective` makes of them.

#include "base/embedded.hpp"
#include "base/words.hpp"
#include "claim/stages.hpp"

namespace ratecheck {
namespace {

FunctionClass class_called(const std::string& written, const Spot& spot) {
  const auto found = find_embedded(kClassFolder, catalogue_name(written));
  if (!found)
    throw Misread(spot, Misread::kClass, catalogue_name(written), fmt::format("unknown class '{}'", written));
  return read_class(std::string(found->path), std::string(found->text));
}

std::string signature(const FunctionClass& known) {
  return known.arguments.empty() ? known.name
                                 : fmt::format("{}({})", known.name, join(known.arguments, ", "));
}

Expr substituted(Expr expr, const std::vector<std::string>& names, const std::vector<Expr>& values) {
  const auto found = std::ranges::find(names, expr.name);
  if (expr.op == Op::kName && found != names.end())
    return values[static_cast<std::size_t>(found - names.begin())];
  for (Expr& arg : expr.args) arg = substituted(std::move(arg), names, values);
  return expr;
}

class GivenReader {
 public:
  GivenReader(Claim& claim, std::vector<Declaration> lines)
      : claim_(claim), all_(claim.function_class), lines_(std::move(lines)) {}

  void run(const std::optional<Snippet>& objective) {
    for (const Declaration& line : lines_) add_component(line);
    const Component& f = all_.components[0];
    all_.is_system = lines_.size() > 1 || f.first || classes_[0].is_system ||
                     (objective && trim(objective->text) != f.name);
    if (!all_.is_system && is_as_in_class_file()) {
      claim_.definitions.resize(claim_.definitions.size() - std::exchange(claim_.terms.arguments, {}).size());
      all_ = classes_[0];
      all_.components[0].name = lines_[0].target.name;
      return;
    }
    std::vector<std::string> names;
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      if (all_.is_system) join_system(i);
      const auto& [target, kind] = lines_[i];
      const std::string range =
          target.args.empty() ? ""
                              : fmt::format("[{}..{}]", to_string(target.args[0]), to_string(target.args[1]));
      names.push_back(fmt::format("{}{}: {}", target.name, range, to_string(kind)));
    }
    if (objective) read_objective(*objective);
    if (objective && all_.is_system) names.push_back("objective " + to_string(parse_expression(*objective)));
    all_.name = all_.title = join(names, "; ");
    if (!all_.is_system && classes_[0].is_composite()) all_.components.push_back(convex_term());
    if (!all_.is_system) all_.families = classes_[0].families;
  }

 private:
  bool is_as_in_class_file() const {
    return std::ranges::equal(lines_[0].kind.args, classes_[0].arguments,
                              [&](const Expr& argument, const std::string& name) {
                                return to_string(argument) == name && all_.has(name);
                              });
  }

  // A value that a case needs before it has its components.
  std::size_t add_term(const std::string& name, const Expr& value) {
    claim_.terms.arguments.push_back(claim_.definitions.size());
    claim_.definitions.push_back(
        {.name = name, .syntax = {.lower = value}, .spot = value.spot, .text = to_string(value)});
    return claim_.terms.arguments.back();
  }

  // A name that the claim leaves open is a constant of the class, and so is a parameter that stands alone.
  void note_constants(const Expr& argument) {
    argument.contains([&](const Expr& e) {
      const auto index = claim_.find_definition(e.name);
      if (e.op == Op::kName && !is_any_of(e.name, "pi", "k", "n", "R", "Delta", "kappa") &&
          !all_.has(e.name) && (!index || (&e == &argument && !claim_.definitions[*index].in_method)))
        all_.constants.push_back(e.name);
      return false;
    });
  }

  void add_component(const Declaration& line) {
    const auto& [target, kind] = line;
    const FunctionClass& known = classes_.emplace_back(class_called(kind.name, kind.spot));
    if (kind.args.size() != known.arguments.size())
      kind.spot.fail(fmt::format("{} takes {} argument{}, not {}; write {}: {}", known.name,
                                 known.arguments.size(), known.arguments.size() == 1 ? "" : "s",
                                 kind.args.size(), target.name, signature(known)));
    const bool is_taken = std::ranges::count(primitives(), target.name, &Primitive::name) > 0 ||
                          is_any_of(target.name, "E", "if", "sum", "prod", "mean", "pick", "ln");
    if (place_of(target.name, all_.components) || (is_taken && target.name != "f"))
      target.spot.fail(
          fmt::format("'{}' is {}; use another name", target.name,
                      is_taken && target.name != "f" ? "a function of the language" : "given twice"));
    Component component = known.components[0];
    component.name = target.name;
    component.families = known.families;
    for (Requirement& requirement : component.requirements) {
      if (!requirement.limit.empty())
        requirement.limit = to_string(substituted(
            parse_expression(Snippet::of(known.name, requirement.limit)), known.arguments, kind.args));
    }
    for (std::size_t i = 0; i < kind.args.size(); ++i) {
      if (!known.has(known.arguments[i])) continue;
      note_constants(kind.args[i]);
      add_term(fmt::format("the {} of {}", known.arguments[i], target.name), kind.args[i]);
    }
    all_.has_kappa = all_.has_kappa || (known.has_kappa && to_string(kind) == kind.name + "(mu, L)" &&
                                        all_.has("mu") && all_.has("L"));
    if (!target.args.empty()) {
      if (!component.is_term() && component.kind != Component::kMap)
        target.spot.fail("a kernel or a linear map takes no range; give each a name");
      component.first = add_term("the first index of " + target.name, target.args[0]);
      component.last = add_term("the last index of " + target.name, target.args[1]);
    }
    all_.components.push_back(std::move(component));
  }

  std::size_t partner(const Expr& named, Component::Kind kind, std::string_view declaration) const {
    const auto place = named.op == Op::kName ? place_of(named.name, all_.components) : std::nullopt;
    if (!place || all_.components[*place].kind != kind)
      named.spot.fail(
          fmt::format("this needs a line in 'given' such as {}: {}", to_string(named), declaration));
    return *place;
  }

  void join_system(std::size_t place) {
    Component& component = all_.components[place];
    const Expr& kind = lines_[place].kind;
    const bool beside_others =
        std::ranges::count_if(all_.components, &Component::is_term) > 1 || component.first;
    if (classes_[place].is_composite())
      kind.spot.fail("in 'given' each term has its own line: write f: smooth-convex(L) and h: convex");
    for (const Requirement& requirement : component.requirements) {
      const Condition& condition = *requirement.condition;
      if (is_any_of(&condition, &kOnBall, &kUnimodal) ||
          (condition.why_unsound != nullptr && condition.why_unsound(component, beside_others) != nullptr))
        kind.spot.fail(fmt::format("{} cannot stand beside other terms; give it alone, or use another class",
                                   classes_[place].name));
    }
    component.slope_name = component.has_values() ? "g_" + component.name : component.name;
    if (component.has(kRelativeSmoothness))
      component.kernel = partner(kind.args.back(), Component::kKernel, "kernel");
    // The start lies in a bounded set, and so does x*.
    if (component.has(kDiameter)) diameters_.push_back(component.limit_text(kDiameter));
    if (!diameters_.empty()) all_.defaults["R"] = fmt::format("(0, min({0}, {0})]", join(diameters_, ", "));
  }

  void read_objective(const Snippet& text) {
    add_terms(parse_expression(text), literal(1));
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      const Component& one = all_.components[i];
      if (one.is_term() && one.kind != Component::kSet && !summed_.contains(i))
        text.spot().fail(
            fmt::format("the objective leaves out {0}; add {0} to it, or take it out of 'given'", one.name));
    }
  }

  void add_terms(const Expr& term, const Expr& weight) {
    const auto has_component = [&](const Expr& e) { return place_of(e.name, all_.components).has_value(); };
    const auto weighted = [&](Op op, const Expr& factor) {
      return Expr{op, "", 0, {weight, factor}, factor.spot};
    };
    const std::vector<Expr>& args = term.args;
    if (term.op == Op::kAdd) return add_terms(args[0], weight), add_terms(args[1], weight);
    if (is_any_of(term.op, Op::kMultiply, Op::kDivide) && !args[1].contains(has_component))
      return add_terms(args[0], weighted(term.op, args[1]));
    if (term.op == Op::kMultiply && !args[0].contains(has_component))
      return add_terms(args[1], weighted(term.op, args[0]));
    const bool is_applied = term.op == Op::kCall && args.size() == 1;
    const bool adds_all = is_applied && is_any_of(term.name, "mean", "sum");
    const Expr& named = adds_all ? args[0] : term;
    const auto place = named.op == Op::kName || (named.op == Op::kCall && named.args.size() == 1)
                           ? place_of(named.name, all_.components)
                           : std::nullopt;
    if (!place || !all_.components[*place].is_term() || !summed_.insert(*place).second ||
        adds_all != all_.components[*place].first.has_value())
      term.spot.fail(
          "an objective adds up the terms of 'given', each once, as in mean(f) + 2*h + g(K); any other sum "
          "may have no solution");
    Component& component = all_.components[*place];
    if (!named.args.empty()) component.inner = partner(named.args[0], Component::kLinear, "linear(M)");
    if (component.inner && (component.kernel || component.kind == Component::kSet))
      named.spot.fail(
          "a set, or a function that is smooth relative to a kernel, takes no linear map; a convex function "
          "may stand for a set");
    const std::vector<Expr>& range = lines_[*place].target.args;
    const Expr share = term.name == "mean" ? weighted(Op::kDivide, count_of(range[0], range[1])) : weight;
    if (share.op != Op::kNumber && component.kind != Component::kSet)
      component.weight = add_term("the weight of " + component.name, share);
  }

  Claim& claim_;
  FunctionClass& all_;
  std::vector<Declaration> lines_;
  std::vector<FunctionClass> classes_;  // by line
  std::vector<std::string> diameters_;
  std::set<std::size_t> summed_;
};

}  // namespace

void read_components(const TomlFile& file, Claim& claim) {
  const std::optional<Snippet> written = file.text("class"), objective = file.text("objective");
  std::vector<Declaration> lines;
  for (const Snippet& text : file.list("given"))
    std::ranges::move(parse_declarations(text), std::back_inserter(lines));
  if (lines.size() > kMaxComponents)
    lines.back().target.spot.fail(fmt::format("'given' may have at most {} lines", kMaxComponents));
  if (written && !lines.empty())
    written->spot().fail("a claim has 'class' or 'given', not both; write f: CLASS(...) in 'given'");
  if (objective && lines.empty())
    objective->spot().fail("an objective adds up the terms of 'given', which this claim lacks");
  if (claim.function_name.empty())
    claim.function_spot = written         ? written->spot()
                          : lines.empty() ? Snippet::of(file.start().source->name, "").spot()
                                          : lines[0].target.spot;
  if (written) claim.function_class = class_called(written->text, written->spot());
  if (claim.is_system()) {
    const Component& only = claim.function_class.components[0];
    if (only.kind != Component::kFunction || only.has(kRelativeSmoothness))
      written->spot().fail(fmt::format("this class goes in 'given', as in given = \"A: {}\"",
                                       signature(claim.function_class)));
    lines =
        parse_declarations(Snippet::of("class", "f: " + signature(std::exchange(claim.function_class, {}))));
  }
  if (!lines.empty()) GivenReader(claim, lines).run(objective);
  claim.components = claim.function_class.components;
  const auto has_solution = [](const Component& one) { return one.is_term() || one.kind == Component::kMap; };
  claim.has_solution = std::ranges::any_of(claim.components, has_solution);
  if (!claim.function_name.empty() && (!claim.has_function() || claim.is_system()))
    claim.function_spot.fail("a claim on a named function also needs its class, and no other component");
}

}  // namespace ratecheck
