#pragma once

#include <functional>
#include <set>

#include "claim/function_class.hpp"
#include "claim/parser.hpp"
#include "claim/toml_file.hpp"

namespace ratecheck {

// Limits, well above real use.
constexpr std::size_t kMaxClaimBytes = 1 << 18;
constexpr std::size_t kMaxDefinitions = 500;  // also of rules, of bounds and of points
constexpr std::size_t kMaxComponents = 50, kMaxChoices = 200;
constexpr long kMaxMembers = 200;  // of an f[1..m]
constexpr long kMaxIndex = 100000;
constexpr long kMaxDimension = 100000;

// `--set name=value`: replaces a line of [params], or adds one.
struct Setting {
  std::string name;
  std::string value;

  bool operator==(const Setting&) const = default;
};

// All that a claim is made from. Saved files hold this, so that they stand alone.
struct ClaimSource {
  std::string id;
  std::string path;  // as the user gave it; empty for a built-in claim
  std::string text;
  std::vector<Setting> settings;
  // The file of the built-in method that the claim names. Looked up when empty.
  std::string method_file;
  // For a user's solver: the sequence whose elements 1, 2, ... come with each case, not from its rules.
  std::string supplied{};
  // For a claim that the program makes up, which is never saved: these replace the text's keys.
  std::map<std::string, std::vector<std::string>> keys{};
  std::shared_ptr<const Origin> origin{};  // never saved: `text` is what a result is about

  std::string file_name() const { return path.empty() ? id + ".toml" : path; }
};

// Some papers write kappa for mu/L. Taken as a condition on L/mu, that would leave only the cases mu = L.
constexpr const char* kOtherKappa = "kappa is L/mu here; give this quantity another name, such as q";

// A parameter, a constant of the class, or a constant of the method.
struct Definition {
  enum Kind {
    kValue,         // syntax.lower
    kRealRange,     // from syntax.lower to syntax.upper
    kIntegerRange,  // likewise
    kSpread,        // left open: log-uniform in 10^-3..10^3
    kCondition,     // kappa left open: kappa - 1 log-uniform in 10^-2..10^4
    kAboveMu,       // L left open while mu is given
    kMeasured,      // follows from the function and the start
  };
  // The givens that are tied to the function: n, R, Delta and r.
  enum Role { kPlain, kDimension, kRadius, kInitialGap, kDistinctEigenvalues };

  std::string name;
  Kind kind = kValue;
  Role role = kPlain;
  ParameterSyntax syntax{};
  Spot spot{};
  std::string text{};  // the right side as written
  Type type = Type::kUnknown;
  bool stated = false;     // by the claim or a setting, not by default
  bool in_method = false;  // a line of the method
  bool used = false;       // by the bounds, the assumptions or the function
  std::optional<std::size_t> structural{};

  // A trial chooses it.
  bool is_free() const { return kind != kValue && kind != kMeasured; }
  bool has_stated_end() const { return stated && !syntax.is_endless(); }
};

struct Rule {
  std::size_t sequence = 0;
  Expr target;  // the element as written
  Expr value;
  // A general rule defines the indices k + offset for k >= 0; any other rule, the one index of its target.
  std::optional<long> offset;
};

struct Sequence {
  // What the trial supplies as element 0.
  enum Given { kNothing, kStart, kBracketEnd };

  std::string name;
  Type type = Type::kUnknown;
  Given given = kNothing;
  std::optional<std::size_t> general_rule{};
  std::vector<std::size_t> single_rules{};
};

// The definitions that say which function a trial needs. Each indexes Claim::definitions.
struct ClassTerms {
  std::optional<std::size_t> dimension, radius, smoothness, strong_convexity, condition;
  std::vector<std::size_t> arguments{};  // of the classes in `given`, and the ranges and weights there
};

std::optional<std::size_t> place_of(std::string_view name, const auto& items) {
  for (std::size_t place = 0; place < items.size(); ++place) {
    if (items[place].name == name) return place;
  }
  return std::nullopt;
}

// A parsed and type-checked claim. Only load_claim fills in the description, invariants and warnings.
struct Claim {
  ClaimSource source;
  std::string title;
  std::string citation;  // the key `source`
  std::string note;
  std::vector<std::string> corrects;  // the ids of misstatements that this claim repairs
  bool expect_refuted = false;
  bool tight = false;

  FunctionClass function_class;
  // The terms of the objective: the class's, and the indicator of a set if any line has project(v).
  std::vector<Component> components;
  std::string function_name;  // one named function in place of random ones
  Spot function_spot;
  std::string method_name;  // of a built-in method, or "span"

  std::vector<std::string> points;
  std::size_t vector_count = 0;  // so many come first that are vectors, which do not move with x*
  std::vector<Definition> definitions;
  std::vector<Sequence> sequences;
  std::vector<Rule> rules;
  std::vector<Expr> bounds;       // each is <=, >= or ==
  std::vector<Expr> assumptions;  // conditions; one that has k restricts that k alone
  // Comparisons in k, for a proof by induction. They are no part of what the claim asserts.
  std::vector<Expr> invariants;
  // The range of k. Empty when no bound or assumption has k.
  std::optional<Expr> first_step;
  std::optional<Expr> last_step;
  bool steps_go_on = false;  // the claim speaks of every later k too, and last_step is only where trials end

  ClassTerms terms;
  // The definitions that a trial works out before it runs, each after those that it refers to:
  // first the ones that the function is built from, then the rest.
  std::vector<std::size_t> before_function;
  std::vector<std::size_t> after_function;
  // The expressions whose values shape the unrolled program, such as a horizon N.
  std::vector<Expr> structure;
  // R is given, or a constant depends on it, so a named function is rescaled to have that R.
  bool radius_is_pinned = false;
  // The primitives in any line of the file. They decide which functions can be cases, so a copy of the claim
  // with fewer bounds keeps them all.
  std::set<const Primitive*> primitives;
  std::set<std::pair<std::size_t, const Primitive*>>
      questions;              // the same, with the component that each asks
  std::vector<Expr> choices;  // the calls whose answers each case chooses, such as noise
  bool has_solution = false;  // something that it is about has an x*
  bool is_random = false;     // it has pick

  std::vector<std::string> warnings;
  // Settings that name nothing in this claim. They are left out of source.settings.
  std::vector<Setting> unknown_settings;

  const std::string& id() const { return source.id; }
  bool has_function() const { return !function_class.name.empty(); }
  bool is_system() const { return function_class.is_system; }
  // Whether its terms have a value, F.
  bool has_objective() const { return has_kind(Component::kFunction) && !has_kind(Component::kOperator); }
  bool has_kind(Component::Kind kind) const {
    return std::ranges::count(components, kind, &Component::kind) > 0;
  }
  // Whether one function is the objective, on its sets. Its value at x* is then f_star.
  bool has_one_function() const;
  bool is_span() const { return method_name == "span"; }
  bool uses(const Primitive& primitive) const { return primitives.contains(&primitive); }
  // Whether x* and f* are those over a constraint set.
  bool is_constrained() const { return has_function() && !is_system() && components.back().has(kIndicator); }
  // The definition that holds f's limit under the condition, if it has one.
  std::optional<std::size_t> limit(const Condition& condition) const {
    return function_class.has(condition) ? components[0].find(condition)->definition : std::nullopt;
  }
  // The definitions that a case has to give a positive value, such as L, and those that may also be zero.
  std::vector<std::optional<std::size_t>> positive_terms() const;
  std::vector<std::size_t> nonnegative_terms() const;

  // Whether the expression has a node that satisfies the predicate, or a definition that it leads to has.
  bool leads_to(const Expr& expr, const std::function<bool(const Expr&)>& predicate) const;
  // The same through the rules of its sequences too.
  bool rests_on(const Expr& expr, const std::function<bool(const Expr&)>& predicate) const;

  std::optional<std::size_t> find_definition(std::string_view name) const {
    return place_of(name, definitions);
  }
  std::optional<std::size_t> find_sequence(std::string_view name) const { return place_of(name, sequences); }
};

std::vector<std::string> claim_keys();
// Fills in what claim.source asserts, and returns the file for its other keys. Throws InputError, with the
// file, line, column and cause. All but the verifier call load_claim.
TomlFile read_statement(Claim& claim);

// The comparisons in k that a text joins by `and`, in the names of a parsed claim. Throws InputError.
std::vector<Expr> parse_comparisons(Claim claim, const Snippet& text);

constexpr std::string_view kClassFolder = "properties/classes/", kMethodFolder = "properties/methods/";

struct BuiltinMethod {
  std::string name;
  std::string title;
  Snippet rules;
  std::vector<Setting> parameters;  // what a claim has to give in [params], each with a usual value
  bool is_span_method = false;      // x[k] lies in x[0] plus the span of k gradients
};

BuiltinMethod read_method(const std::string& name, const std::string& text);

}  // namespace ratecheck
