// Binds each call to a primitive, and to the component that it asks.

#include "claim/stages.hpp"

namespace ratecheck {
namespace {

struct KindText {
  Component::Kind kind;
  std::string_view noun, calls;  // {0} is its name
};

constexpr KindText kKindTexts[] = {
    {Component::kFunction, "a function", "{0}(v), grad({0}, v) or prox({0}, v, t)"},
    {Component::kSet, "a set", "project({0}, v) or lmo({0}, d)"},
    {Component::kOperator, "an operator", "{0}(v) or resolvent({0}, v, t)"},
    {Component::kMap, "a map", "{0}(v)"},
    {Component::kKernel, "a kernel", "bregman({0}, u, v) or mirror({0}, v, d)"},
    {Component::kLinear, "a linear map", "{0}(v) or adjoint({0}, v)"}};

class CallResolver {
 public:
  CallResolver(Claim& claim, Expr& call)
      : claim_(claim), class_(claim.function_class), call_(call), args_(call.args) {}

  void run() {
    if (is_any_of(call_.name, "if", "E") && call_.named_component() == nullptr) {
      call_.op = call_.name == "if" ? Op::kIf : Op::kMean;
      return require_count(call_.op == Op::kIf ? "nnn" : "n");
    }
    const std::optional<std::size_t> itself =
        class_.is_composite() && call_.name == "h" ? std::nullopt : place_of(call_.name, class_.components);
    call_.primitive = itself ? value_of(class_.components[*itself]) : by_name();
    if (itself && call_.named_component() == nullptr)
      args_.push_back({Op::kComponent, call_.name, 0, {}, call_.spot});
    if (call_.primitive->kinds != 0) bind_component();
    require_count(call_.primitive->arguments);
    // f(v) is the usual call, and needs no second mention of f.
    if (itself && args_.back().args.empty()) args_.pop_back();
    if (call_.primitive->result == 'v' && !claim_.terms.dimension)
      call_.spot.fail(
          fmt::format("'{}' is a vector, so the claim needs a class, points or vectors", call_.name));
    if (call_.primitive->chooses != 0) note_choice();
  }

 private:
  [[noreturn]] void misused(const Component& component, const Spot& spot) const {
    const KindText& text = *std::ranges::find(kKindTexts, component.kind, &KindText::kind);
    spot.fail(
        fmt::format("{} is {}, so write {}", component.name, text.noun,
                    fmt::format(fmt::runtime(text.calls), component.name + (component.first ? "[i]" : ""))));
  }

  const Primitive* value_of(const Component& component) const {
    if (is_any_of(component.kind, Component::kSet, Component::kKernel)) misused(component, call_.spot);
    return component.kind == Component::kFunction   ? &primitive::kValue
           : component.kind == Component::kOperator ? &primitive::kGradient
           : component.kind == Component::kMap      ? &primitive::kMapValue
                                                    : &primitive::kLinearValue;
  }

  const Primitive* by_name() {
    if (call_.named_component() != nullptr)
      call_.spot.fail(fmt::format("'{}' is not in 'given'; a product needs '*'", call_.name));
    const auto found =
        std::ranges::find(primitives(), call_.name == "ln" ? "log" : call_.name, &Primitive::name);
    if (found == primitives().end())
      throw Misread(call_.spot, Misread::kFunction, call_.name,
                    fmt::format("unknown function '{}'", call_.name));
    if (*found != &primitive::kNorm || args_.size() != 2) return *found;
    const std::string order = to_string(args_[1]);
    if (!is_any_of(order, "1", "2", "inf"))
      args_[1].spot.fail("the norms are norm(v), norm(v, 1) and norm(v, inf)");
    args_[1] = {Op::kNumber, order, 1, {}, args_[1].spot};
    if (order == "2") args_.pop_back();
    return order == "1" ? &primitive::kSumNorm : order == "2" ? *found : &primitive::kMaxNorm;
  }

  // The one that a short form such as grad(v) or project(v) means.
  std::size_t implied() const {
    const Primitive& called = *call_.primitive;
    const std::vector<Component>& all = class_.components;
    if (!class_.is_system && &called == &primitive::kProject) {
      if (all.size() > 1 || !all[0].has(kConvex) || all[0].has(kPl))
        call_.spot.fail("'project' needs a convex class with no h; with one, use prox_h");
      return 1;
    }
    if (!class_.is_system && called.asks == "h" && all.size() == 1)
      call_.spot.fail(fmt::format("'{}' needs a composite class", call_.name));
    if (const auto named = place_of(called.asks, all)) return *named;
    const auto suits = [&](const Component& one) { return (one.kind & called.kinds) != 0; };
    const auto first = std::ranges::find_if(all, suits);
    const KindText& wanted = *std::ranges::find_if(
        kKindTexts, [&](const KindText& text) { return (text.kind & called.kinds) != 0; });
    if (first == all.end()) call_.spot.fail(fmt::format("'{}' needs {} in 'given'", call_.name, wanted.noun));
    if (std::ranges::count_if(all, suits) > 1 || called.asks == "h" || &called == &primitive::kValue) {
      call_.spot.fail(fmt::format("'{}' does not say which it means; name {}, as in {}", call_.name,
                                  wanted.noun, fmt::format(fmt::runtime(wanted.calls), first->name)));
    }
    return static_cast<std::size_t>(first - all.begin());
  }

  void bind_component() {
    const Primitive& called = *call_.primitive;
    if (!claim_.has_function())
      call_.spot.fail(fmt::format("'{}' needs a function: give the claim a class", call_.name));
    if (class_.has(kUnimodal) && &called != &primitive::kValue)
      call_.spot.fail(fmt::format("'{}' is not available: unimodal functions give values only", call_.name));
    if (class_.is_system && &called == &primitive::kCompositeValue) {
      if (!claim_.has_objective())
        call_.spot.fail("'F' needs a problem of functions and sets, with no operator");
      return;
    }
    const bool names_first = call_.named_component() == nullptr && args_.size() > called.arguments.size() &&
                             is_any_of(args_[0].op, Op::kName, Op::kElement);
    if (names_first && (class_.is_system || place_of(args_[0].name, class_.components))) {
      args_[0].op = Op::kComponent;
      std::rotate(args_.begin(), args_.begin() + 1, args_.end());
    }
    const Expr* named = call_.named_component();
    const std::optional<std::size_t> place =
        named != nullptr ? place_of(named->name, class_.components) : implied();
    if (!place)
      named->spot.fail(
          fmt::format("'{}' is not in 'given'{}", named->name,
                      named->name == "F" ? "; call its terms one by one, and add up the results" : ""));
    call_.ref = *place;
    if (named != nullptr) args_.back().ref = *place;
    if (*place == class_.components.size()) return;
    const Component& component = class_.components[*place];
    const bool is_extended = class_.is_composite() && *place == 1 && called.notation != Notation::kProximal &&
                             &called != &primitive::kCompositeValue;
    if (is_extended)
      call_.spot.fail("the h of a composite class has only prox_h(v, t) and F(v); 'given' allows more");
    if ((component.kind & called.kinds) == 0 ||
        component.first.has_value() != (named != nullptr && !named->args.empty()))
      misused(component, named != nullptr ? named->spot : call_.spot);
    if (const char* reason = called.why_unavailable == nullptr
                                 ? nullptr
                                 : called.why_unavailable(component, !claim_.function_name.empty()))
      call_.spot.fail(fmt::format("'{}' {}", call_.name, reason));
  }

  void require_count(std::string_view letters) const {
    const bool repeats = letters.ends_with('+');
    const std::size_t named = call_.named_component() != nullptr ? 1 : 0;
    const std::size_t wanted = letters.size() - (repeats ? 1 : 0), count = args_.size() - named;
    if (repeats ? count >= wanted : count == wanted) return;
    if (class_.is_system && call_.primitive != nullptr && call_.primitive->kinds != 0)
      misused(class_.components[call_.ref], call_.spot);
    call_.spot.fail(fmt::format("'{}' takes {}{} argument{}, not {}", call_.name, repeats ? "at least " : "",
                                wanted, wanted == 1 ? "" : "s", count));
  }

  // The middle of a chain of comparisons is copied, and stays one use.
  void note_choice() {
    const auto same = std::ranges::find_if(claim_.choices, [&](const Expr& other) {
      return other.spot.source == call_.spot.source && other.spot.offset == call_.spot.offset;
    });
    call_.use = static_cast<std::size_t>(same - claim_.choices.begin());
    if (call_.use == kMaxChoices)
      call_.spot.fail(fmt::format("a claim may have at most {} calls of noise and wolfe", kMaxChoices));
    if (same == claim_.choices.end()) claim_.choices.push_back(call_);
  }

  Claim& claim_;
  const FunctionClass& class_;
  Expr& call_;
  std::vector<Expr>& args_;
};

}  // namespace

void resolve_call(Claim& claim, Expr& call) { CallResolver(claim, call).run(); }

}  // namespace ratecheck
