#include "model/formula_run.hpp"
#include "model/primitive.hpp"

namespace ratecheck::primitive {
namespace {

Degree proximal_units(Scaling& scaling, const Degree& point, const Degree& step) {
  scaling.same(step + scaling.of(kCurvature), {});
  return scaling.at(point, kLength);
}
Meaning proximal_meaning(SymbolicCall& call) {
  const std::optional<Real> step = call.numbers[1].number();
  if (!step) throw pep::Ineligible("a coefficient of the method depends on the function");
  return call.run.prox(call.component, call.vectors[0], *step, call.cancels);
}

// prox(f, v, t), prox_h(v, t) and resolvent(A, v, t), which are one map.
constexpr Primitive proximal(std::string_view name, unsigned kinds, std::string_view asks) {
  return {.name = name,
          .arguments = "pn",
          .result = 'p',
          .notation = Notation::kProximal,
          .kinds = kinds,
          .asks = asks,
          .why_unavailable =
              [](const Component& f, bool) {
                return f.has(kLowerCurvature) || f.kind != Component::kFunction
                           ? nullptr
                           : "needs a convex or weakly convex class";
              },
          .of_run = []<class T>(const Call<T>& call) -> void { proximal_step(call, call.args[1][0]); },
          .term_sizes = like_its_argument,
          .units = proximal_units,
          .meaning = proximal_meaning,
          .formula = [](const FormulaCall& call) { return call.run.prox(call.component, call.a, call.b); }};
}

}  // namespace

const Primitive kProx = proximal("prox", Component::kFunction | Component::kSet, "f");
const Primitive kPenaltyProx = proximal("prox_h", Component::kFunction | Component::kSet, "h");
const Primitive kResolvent = proximal("resolvent", Component::kOperator, "");

}  // namespace ratecheck::primitive
