// Functions, gradients, operators and their subscripts.

#include "base/words.hpp"
#include "notation/reader.hpp"

namespace ratecheck::notation {
namespace {

constexpr const char* kAsked = "@";  // holds the place of the component in a subscript

// The primitive that a paper's word means when it has a subscript, as in J_{tA} or \Pi_Q.
std::string primitive_called(const std::string& word) {
  if (is_any_of(word, "Pi", "P", "proj", "Proj")) return "project";
  if (is_any_of(word, "Prox", "LMO")) return lower_case(word);
  return word == "J" ? "resolvent" : word == "D" ? "bregman" : word == "sgn" ? "sign" : word;
}

const Primitive* find_primitive(const std::string& name) {
  const auto found = std::ranges::find(primitives(), name, &Primitive::name);
  return found == primitives().end() ? nullptr : *found;
}

}  // namespace

bool Reader::is_function(const std::string& name) {
  return is_any_of(name, "F", "E", "ln", "if", "sum", "prod", "mean", "pick", "infimum") ||
         (name.size() > 1 && name != "Pi" && find_primitive(primitive_called(name)) != nullptr);
}

bool Reader::asks_by_subscript(const Mark& name) const {
  const Primitive* called = find_primitive(primitive_called(name.text));
  return peek().is("_") && called != nullptr && called->kinds != 0 && called->name.size() > 1 &&
         !names_.sequences.contains(name.text);
}

Plain Reader::call(const Mark& name, const std::vector<Plain>& arguments) const {
  const std::string word = name.text.size() > 1 ? primitive_called(name.text) : name.text;
  Plain whole = spelled(
      name.offset, fmt::format("{}({})", word, join(std::vector<std::string>(arguments.size(), "$"), ", ")),
      arguments);
  const Primitive* called = word.size() > 1 ? find_primitive(word) : nullptr;
  findings_.has_projection = findings_.has_projection || word == "project";
  const bool follows_arguments = is_any_of(word, "if", "E") || (called != nullptr && called->is_arithmetic());
  whole.is_vector = follows_arguments ? std::ranges::any_of(arguments, &Plain::is_vector)
                                      : called != nullptr && is_any_of(called->result, 'v', 'p');
  return checked(std::move(whole));
}

// In brackets, or one factor without them, as in \log k.
std::vector<Plain> Reader::arguments(const Mark& name) {
  if (peek().is("(", "[", "{", "\\{")) return list_until(next());
  if (name.is("sqrt") && name.is_command && peek().kind == Mark::kLetters) cut_after(1);
  const Plain only = tight_factor();
  const bool is_exact = name.is("sqrt") && name.is_command;  // LaTeX draws the root over one character
  const bool may_add = name.is("sqrt") && is_any_of(only.text, "k", "N", "T", "K", "n") &&
                       peek().is("+", "-") && peek(1).kind == Mark::kNumber;
  if (!is_exact && (starts_factor() || peek().is("/") || may_add)) {
    const std::string sign = starts_factor() ? "*" : next().text;
    const std::string more = sign + operand(signed_power(), kOfPower).text;
    two_readings(only.offset(), fmt::format("{}({}{})", name.text, only.text, more),
                 fmt::format("{}({}){}", name.text, only.text, more));
  }
  return {only};
}

Plain Reader::function(const Mark& name) {
  if (name.is("E")) return expectation(name);
  if (name.is("min", "infimum")) {
    if (auto least = least_value(name)) return std::move(*least);
  }
  if (name.is("min", "max", "sum", "prod", "infimum") && peek().is("_"))
    return reduction(name, name.is("infimum") ? "min" : name.text);
  if (name.is("grad") && !peek().is("(")) return gradient(name);
  if (auto looped = comprehension(name)) return std::move(*looped);
  if (name.is("pick") && peek().is("(")) {
    const Mark opener = next();
    Limits range{name};
    read_list(range);
    close(opener);
    if (!range.last) refuse(name.offset, "pick takes a range, as in pick(1..m)");
    return spelled(name.offset, "pick($..$)", {range.first.value(), *range.last});
  }
  const std::optional<Plain> base = name.is("log") && take("_") ? std::optional(script()) : std::nullopt;
  const std::optional<Plain> exponent = take("^") ? std::optional(script()) : std::nullopt;
  if (exponent && exponent->text.starts_with('-'))
    two_readings(exponent->offset(), "a power",
                 fmt::format("the inverse of {}, which claims lack", name.text));
  const std::vector<Plain> all = arguments(name);
  if (all.size() == 1 && name.is("min", "max"))
    refuse(name.offset, fmt::format("this needs the range of its index, as in {0}(f(x[i]) for i in 0..k) or "
                                    "\\{0}_{{0 \\le i \\le k}}",
                                    name.text));
  Plain value = call(name, all);
  if (base) value = joined(value, "/", call(name, {*base}), kOfProduct, name.offset);
  return exponent ? joined(value, "^", *exponent, kOfPower, exponent->offset()) : value;
}

// Its name, with the index if it is one of several.
Plain Reader::member(const Mark& name) {
  const bool is_one_of_several = names_.components.at(name.text).first.has_value();
  return is_one_of_several && peek().is("_", "[") ? indexed(name.offset, name.text, index())
                                                  : Plain::at(name.offset, name.text);
}

Plain Reader::component(const Mark& name) {
  const Component::Kind kind = names_.components.at(name.text).kind;
  Plain asked = member(name);
  if (asked_ != nullptr && !peek().is("(")) {
    if (*asked_) refuse(name.offset, "this subscript names two terms; it takes a step and one term");
    *asked_ = asked;
    Plain one = Plain::at(name.offset, kAsked);
    one.is_vector = true;  // so that no slash takes it in
    return one;
  }
  if (peek().is(",")) return asked;
  std::size_t marks = 2;
  if (kind == Component::kLinear &&
      ((peek().is("^") && peek(1).is("⊤")) || is_any_of(label(marks).value_or(""), "T", "*"))) {
    while (marks-- > 0) next();
    return call({Mark::kWord, "adjoint", name.offset}, {asked, signed_power()});
  }
  if (kind == Component::kFunction && peek().is("'")) {
    next();
    return call({Mark::kWord, "grad", name.offset}, {asked, group()});
  }
  if (kind == Component::kFunction && !peek().is("(", "[", "{")) unexpected("a point in brackets");
  if (!starts_factor())
    refuse(name.offset,
           fmt::format("{0} needs a point, as in {0}(v); (I + t{0})^{{-1}} v is written resolvent({0}, v, t)",
                       name.text));
  const std::vector<Plain> points = peek().opens() ? list_until(next()) : std::vector{signed_power()};
  if (points.size() != 1) refuse(name.offset, fmt::format("{} takes one point", name.text));
  Plain value = spelled(name.offset, "$($)", {asked, points[0]});
  value.is_vector = kind != Component::kFunction;
  return value;
}

// \nabla f(v), \partial f(v), \nabla f_i(v), and \nabla^2 f v on quadratics.
Plain Reader::gradient(const Mark& sign) {
  if (peek().is("_") && peek(1).is(names_.iterate)) ahead_.resize(ahead_.size() - 2);
  const bool is_second = take("^");
  if (is_second && script().text != "2")
    refuse(sign.offset, "only \\nabla and \\nabla^2 have a meaning in a claim");
  if (peek().kind == Mark::kLetters && !names_.components.contains(peek().text)) cut_after(1);
  if (!peek().is_name()) unexpected("the name of a function");
  glue_name();
  const Mark name = next();
  const Plain asked =
      names_.components.contains(name.text) ? member(name) : Plain::at(name.offset, name.text);
  std::vector<Plain> parts;
  if (names_.is_system || !name.is("f")) parts.push_back(asked);
  if (!is_second && !peek().is("(", "[", "{")) unexpected("a point in brackets");
  parts.push_back(is_second ? primary() : group());
  // The Hessian of a quadratic is the same at every point.
  if (is_second && starts_factor()) parts.back() = primary();
  return call({Mark::kWord, is_second ? "hess" : "grad", sign.offset}, parts);
}

// A subscript less the component in it, which has to be one of its factors.
Plain Reader::subscript_step(std::optional<Plain>& asked) {
  next();
  std::optional<Plain>* const outer = std::exchange(asked_, &asked);
  const bool has_braces = peek().is("{");
  const std::vector<Plain> parts = has_braces ? list_until(next()) : std::vector<Plain>();
  Plain step = has_braces ? parts[0] : Plain();
  if (!has_braces) {
    const Mark only = take_name();
    if (names_.components.contains(only.text)) asked = member(only);
    step = asked ? Plain::at(only.offset, kAsked) : letter(only);
  }
  asked_ = outer;
  if (parts.size() > 1)
    two_readings(parts[1].offset(), "a step t, as in \\mathrm{prox}_{t h}",
                 "its inverse, as in \\mathrm{prox}_{h/t}");
  const std::size_t at = step.text.find(kAsked);
  if (at == std::string::npos) return step;
  const std::string before = step.text.substr(0, at), after = step.text.substr(at + 1);
  if (step.level < kOfProduct || std::ranges::count(before, '(') != std::ranges::count(before, ')') ||
      !(before.empty() || before.ends_with('*')) || !(after.empty() || is_any_of(after[0], '*', '/')))
    refuse(step.offset(), "this subscript has to be a step times one term of the problem");
  step.text[at] = '1';
  if (!before.empty()) {
    step.text.erase(at - 1, 2);
    step.offsets.erase(step.offsets.begin() + static_cast<long>(at) - 1,
                       step.offsets.begin() + static_cast<long>(at) + 1);
  }
  return step;
}

// \mathrm{prox}_{th}(v), J_{tA}(v), \Pi_Q(v), D_w(u, v) and the like.
Plain Reader::subscripted(const Mark& name) {
  Mark called{Mark::kWord, primitive_called(name.text), name.offset};
  std::optional<Plain> asked;
  const Plain step = subscript_step(asked);
  const bool takes_step = called.is("prox", "resolvent");
  if (called.is("project") && !names_.is_system) {
    if (findings_.set_name.empty()) findings_.set_name = step.text;
    if (step.text != findings_.set_name || plain_name(step.text).empty() || is_known(step.text))
      refuse(name.offset,
             "with 'class' there is one set, of any shape, and its subscript is one new name; for "
             "more, use 'given'");
  } else if (takes_step ? !asked && (names_.is_system || names_.is_composite) : !asked || step.text != "1") {
    refuse(name.offset, fmt::format("this subscript has to name one term of the problem{}",
                                    takes_step ? ", as in \\mathrm{prox}_{t h}" : ""));
  }
  std::vector<Plain> all = peek().opens() ? list_until(next()) : std::vector{signed_power()};
  if (takes_step && (all.size() == 1 || step.text != "1")) all.push_back(step);
  if (names_.is_system) all.insert(all.begin(), asked.value());
  if (!names_.is_system && called.is("prox") && asked && asked->text == "h") called.text = "prox_h";
  return call(called, all);
}

Plain Reader::expectation(const Mark& name) {
  if (peek().is("_", "^"))
    refuse(peek().offset, "E is the mean over all picks from the start, and takes no subscript or power");
  if (!peek().is("(", "[", "\\{")) return call(name, {product()});
  const Mark opener = next();
  Plain mean = call(name, list_until(opener));
  if (name.is_command && peek().is("^"))
    two_readings(peek().offset, mean.text + "^...", "the mean of the power, \\mathbb{E}[(...)^...]");
  return mean;
}

}  // namespace ratecheck::notation
