#include "model/formula_run.hpp"
#include "model/primitive.hpp"

// F = f + h. Its node is the gap of h, with Node::ref 1 where the point is known to be in the domain. Outside
// it h is infinite, which no comparison here can use. With `given`, the unroller adds up the terms, and has
// this node only for a set that is not known to hold the point.
const ratecheck::Primitive ratecheck::primitive::kCompositeValue{
    .name = "F",
    .arguments = "p",
    .result = 'h',
    .kinds = Component::kFunction | Component::kSet,
    .asks = "h",
    .lower = [](Builder& build, const Node& call, std::span<const VectorTerm> args) -> VectorTerm {
      const NodeId point = build.relative(args[0]);
      const NodeId of_f = build.call(kValue, {point});
      const NodeId of_h = build.add_node(
          Builder::of({Code::kCall, {point}, build.graph().is_feasible(point) ? 1 : 0, call.primitive}, 1));
      return {build.emit(Code::kAdd, {build.emit(Code::kAdd, {of_f, of_h}), build.composite_minimum()})};
    },
    .of_run = []<class T>(const Call<T>& call) -> void {
      const Truth inside =
          call.ref == 1 || call.oracle == nullptr ? Truth::kTrue : call.oracle->contains(call.args[0]);
      if (inside == Truth::kUnknown) arithmetic.met_tie = true;
      if (!certainly(inside)) call.out[0] = possibly(inside) ? indeterminate<T>() : undefined<T>();
      if (certainly(inside)) call.out[0] = call.oracle == nullptr ? T(0) : call.oracle->gap(call.args[0]);
    },
    .units = [](Scaling& scaling, const Degree& point, const Degree&) { return scaling.at(point, kHeight); },
    .meaning = [](SymbolicCall& call) -> Meaning {
      if (call.run.is_system())
        throw pep::Ineligible("it needs F at a point that is not shown to be in a set");
      return pep::Quantity::of(call.run.gap(1, call.vectors[0]));
    },
    .formula = [](const FormulaCall& call) { return call.run.objective(call.a); },
};
