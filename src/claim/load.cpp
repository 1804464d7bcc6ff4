// Reads a claim file into a Claim, up to the syntax of its expressions.

#include "base/embedded.hpp"
#include "base/words.hpp"
#include "claim/stages.hpp"

namespace ratecheck {
namespace {

void limit_count(std::size_t count, const Spot& spot, std::string_view what) {
  if (count > kMaxDefinitions)
    spot.fail(fmt::format("a claim may have at most {} {}", kMaxDefinitions, what));
}

void read_function(const TomlFile& file, Claim& claim) {
  if (const auto written = file.text("function")) {
    claim.function_name = catalogue_name(written->text);
    claim.function_spot = written->spot();
  }
}

void add_definition(Claim& claim, Definition definition) {
  if (claim.find_definition(definition.name))
    definition.spot.fail(fmt::format("'{}' is defined twice", definition.name));
  limit_count(claim.definitions.size() + 1, definition.spot, "parameters and constants");
  definition.stated = true;
  claim.definitions.push_back(std::move(definition));
}

void add_rules(const Snippet& text, Claim& claim) {
  for (Assignment& line : parse_rules(text)) {
    if (line.target.op == Op::kElement) {
      limit_count(claim.rules.size() + 1, line.target.spot, "rules");
      claim.rules.push_back({0, std::move(line.target), std::move(line.value), std::nullopt});
      continue;
    }
    add_definition(claim, {.name = line.target.name,
                           .syntax = {.lower = line.value},
                           .spot = line.target.spot,
                           .text = to_string(line.value),
                           .in_method = true});
  }
}

void add_builtin_method(const Snippet& written, Claim& claim) {
  claim.method_name = catalogue_name(written.text);
  if (claim.is_span()) {
    if (claim.function_name.empty()) {
      written.spot().fail("'span' is decided on one hard function: add, say, function = \"nesterov-chain\"");
    }
    return;
  }
  if (claim.source.method_file.empty()) {
    const auto embedded = find_embedded(kMethodFolder, claim.method_name);
    if (!embedded)
      throw Misread(written.spot(), Misread::kMethod, claim.method_name,
                    fmt::format("unknown method '{}'", written.text));
    claim.source.method_file = embedded->text;
  }
  const BuiltinMethod method = read_method(claim.method_name, claim.source.method_file);
  for (const Setting& parameter : method.parameters) {
    const auto is_it = [&](const Setting& setting) { return setting.name == parameter.name; };
    if (!claim.find_definition(parameter.name) && std::ranges::none_of(claim.source.settings, is_it))
      written.spot().fail(fmt::format("the method {} needs '{}' in [params], such as {} = \"{}\"",
                                      method.name, parameter.name, parameter.name, parameter.value));
  }
  add_rules(method.rules, claim);
}

void read_method_lines(const TomlFile& file, Claim& claim) {
  for (const Snippet& text : file.list("define")) add_rules(text, claim);
  const auto defined_rules = static_cast<std::ptrdiff_t>(claim.rules.size());
  for (const Snippet& text : file.list("method")) {
    const bool is_name = text.text.find_first_of("=[") == std::string::npos;
    if (is_name && !claim.method_name.empty()) text.spot().fail("a claim has one built-in method");
    is_name ? add_builtin_method(text, claim) : add_rules(text, claim);
  }
  std::rotate(claim.rules.begin(), claim.rules.begin() + defined_rules, claim.rules.end());
}

void read_parameters(const TomlFile& file, Claim& claim) {
  for (const TomlFile::Entry& entry : file.table("params")) {
    // Released claims may have parameters with the names of later keys.
    const std::string key = lower_case(entry.name);
    const bool is_parameter = is_any_of(key, "invariant", "given", "objective") &&
                              entry.value.text.find_first_of("<>=:") == std::string::npos &&
                              (key != "objective" || file.list("given").empty());
    if (std::ranges::count(claim_keys(), key) > 0 && !is_parameter)
      entry.spot.fail(
          fmt::format("'{}' stands below [params], which makes it a parameter; move it above", entry.name));
    const std::string name = plain_name(entry.name);
    if (name.empty())
      entry.spot.fail(fmt::format("'{}' is not a name: use letters, digits and '_'", entry.name));
    add_definition(claim, make_definition(name, entry.spot, entry.value));
  }
}

void read_points(const TomlFile& file, const std::string& kind, Claim& claim) {
  for (const Snippet& point : file.list(kind + "s")) {
    const std::string name = plain_name(point.text);
    if (name.empty())
      point.spot().fail(fmt::format(R"(expected the name of one {0}, as in {0}s = ["u", "v"])", kind));
    const bool has_solution = !file.list("class").empty() || !file.list("given").empty();
    if (is_any_of(name, "k", "pi") || (has_solution && is_any_of(name, "x_star", "f_star", "F_star")))
      point.spot().fail(fmt::format("'{}' is given; use another name for the {}", name, kind));
    if (std::ranges::count(claim.points, name) > 0 || claim.find_definition(name))
      point.spot().fail(fmt::format("'{}' is defined twice", name));
    claim.points.push_back(name);
    limit_count(claim.points.size(), point.spot(), "points and vectors");
  }
}

// The parts that `and` joins.
std::vector<Expr> conjuncts(Expr condition) {
  if (condition.op != Op::kAnd) return {std::move(condition)};
  std::vector<Expr> parts = conjuncts(std::move(condition.args[0]));
  std::ranges::move(conjuncts(std::move(condition.args[1])), std::back_inserter(parts));
  return parts;
}

void add_bound(Expr bound, Claim& claim) {
  if (!bound.is_comparison() || bound.op == Op::kNotEqual)
    bound.spot.fail("a bound compares two sides with <, <=, >, >= or ==");
  limit_count(claim.bounds.size() + 1, bound.spot, "bounds");
  claim.bounds.push_back(std::move(bound));
}

void note_primitives(Claim& claim) {
  const auto note = [&](const Expr& expr) {
    if (expr.primitive != nullptr) claim.primitives.insert(expr.primitive);
    if (expr.primitive != nullptr && expr.primitive->kinds != 0)
      claim.questions.emplace(expr.ref, expr.primitive);
    claim.is_random = claim.is_random || expr.op == Op::kPick;
    return false;
  };
  for (const Rule& rule : claim.rules) claim.leads_to(rule.value, note);
  for (const auto* list : {&claim.bounds, &claim.assumptions}) {
    for (const Expr& expr : *list) claim.leads_to(expr, note);
  }
  if (!claim.uses(primitive::kProject) || claim.is_system()) return;
  claim.components.push_back(convex_term());
  claim.components.back().kind = Component::kSet;
  claim.components.back().requirements.push_back({&kIndicator});
}

// The start lies in a bounded set, and in every set if the claim takes F there.
void place_start(Claim& claim) {
  const auto takes_objective_at_start = [&](const Expr& e) {
    if (e.op == Op::kDefinition) return claim.definitions[e.ref].role == Definition::kInitialGap;
    if (!e.calls(primitive::kCompositeValue) || e.args[0].op != Op::kElement || e.args[0].name != "x")
      return false;
    const Expr& index = e.args[0].args[0];
    const std::optional<long> offset = offset_from_step(index);
    return index.is_zero() || (offset && claim.first_step && claim.first_step->op == Op::kNumber &&
                               claim.first_step->value + *offset <= 0);
  };
  const auto rests_on_it = [&](const Expr& expr) { return claim.rests_on(expr, takes_objective_at_start); };
  const bool in_all =
      std::ranges::any_of(claim.bounds, rests_on_it) || std::ranges::any_of(claim.assumptions, rests_on_it);
  for (Component& set : claim.components)
    set.holds_start = set.kind == Component::kSet && (in_all || set.has(kDiameter));
}

}  // namespace

std::string catalogue_name(std::string_view written) {
  std::string name = lower_case(trim(written));
  std::ranges::replace(name, ' ', '-');
  std::ranges::replace(name, '_', '-');
  return name;
}

Definition make_definition(std::string name, Spot spot, const Snippet& value) {
  Definition definition{.name = std::move(name),
                        .syntax = parse_parameter(value),
                        .spot = std::move(spot),
                        .text = std::string(trim(value.text))};
  if (definition.syntax.kind == ParameterSyntax::kRealRange) definition.kind = Definition::kRealRange;
  if (definition.syntax.kind == ParameterSyntax::kIntegerRange) definition.kind = Definition::kIntegerRange;
  return definition;
}

std::vector<std::string> claim_keys() {
  return {"title",  "source", "note",      "corrects", "class",    "function", "method",
          "define", "points", "vectors",   "assume",   "bound",    "expect",   "tight",
          "params", "format", "invariant", "given",    "objective"};
}

TomlFile read_statement(Claim& claim) {
  const ClaimSource& source = claim.source;
  const std::string name = source.file_name();
  if (source.text.size() > kMaxClaimBytes)
    throw InputError(Place{name, 0, 0, ""}, fmt::format("a claim may have at most {} bytes", kMaxClaimBytes));
  TomlFile file(name, source.text, claim_keys(), source.origin);
  for (const auto& [key, texts] : source.keys) file.replace(key, texts);
  if (const auto format = file.text("format"); format && !is_any_of(format->text, "1", "2"))
    format->spot().fail(
        fmt::format("this is format {}, and this release reads claims of formats 1 and 2", format->text));
  read_function(file, claim);
  read_parameters(file, claim);
  read_points(file, "vector", claim);
  claim.vector_count = claim.points.size();
  read_points(file, "point", claim);
  read_method_lines(file, claim);
  read_components(file, claim);
  for (const Snippet& bound : file.list("bound")) {
    for (Expr& part : conjuncts(parse_expression(bound))) add_bound(std::move(part), claim);
  }
  for (const Snippet& assumption : file.list("assume"))
    claim.assumptions.push_back(parse_expression(assumption));
  if (claim.bounds.empty())
    file.start().fail("the claim has no 'bound'; 'ratecheck new' prints a starter claim");

  add_givens(claim);
  resolve_names(claim);
  check_types(claim);
  order_definitions(claim);
  note_primitives(claim);
  if (claim.is_system()) place_start(claim);
  return file;
}

std::vector<Expr> parse_comparisons(Claim claim, const Snippet& text) {
  Expr whole = parse_expression(text);
  resolve_condition(claim, whole);
  check_condition(claim, whole);
  std::vector<Expr> parts = conjuncts(std::move(whole));
  for (const Expr& part : parts) {
    if (!part.is_comparison() || part.op == Op::kNotEqual)
      part.spot.fail("an invariant compares two sides with <, <=, >, >= or ==");
  }
  return parts;
}

}  // namespace ratecheck
