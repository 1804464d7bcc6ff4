"""The parts that `given` declares, and a run whose calls ask them."""

import ast
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Iterator

from arithmetic import (ONE, ZERO, NoValue, Number, Rejected, TooClose, Vector, dot, give_or_take, is_zero, midpoint,
                        norm, require, total, vector)
from kernel import Kernel
from language import Given, free_names, name_of
from objective import Objective
from operators import Linear, Projections, Rotations, Skewed
from penalties import PENALTIES
from run import VECTOR_ARGUMENTS, Run, Scope, whole
from shapes import SHAPES, Record
from table import Limits, Table

PART_SHAPES = {**SHAPES, "rotations": Rotations, "projections": Projections, "skewed": Skewed, "linear": Linear,
               "kernel": Kernel}
# The kind of part that each call asks.
ASKS = {"project": "set", "lmo": "set", "resolvent": "operator", "bregman": "kernel", "mirror": "kernel",
        "adjoint": "linear", **dict.fromkeys(("f", "grad", "prox", "prox_h", "hess", "line_min", "armijo", "wolfe"),
                                             "function")}


class ConvexSet:
    def __init__(self, record: Record, centre: Vector) -> None:
        self.centre, self.normal = centre, vector(record["slope"])
        self.shape = PENALTIES[record["penalty"]["kind"]](record["penalty"])

    def contains(self, x: Vector) -> bool:
        return self.shape.contains(x - self.centre)

    def project(self, x: Vector) -> Vector:
        try:
            return self.centre + self.shape.prox(x - self.centre, ONE)
        except TooClose:  # a table's answers can be wide, and a projection is nonexpansive
            middle = Vector(map(midpoint, x))
            return give_or_take(self.centre + self.shape.prox(middle - self.centre, ONE), norm(x - middle))

    def lmo(self, d: Vector) -> Vector:
        return self.centre + self.shape.lowest_along(d)


@dataclass
class Part:
    """Its weight and its linear map come from the claim, not from the file."""
    name: str
    given: Given
    limits: Limits
    members: dict[int | None, Any]
    weight: Number = ONE
    inner: Linear | None = None

    def argument(self, x: Vector) -> Vector:
        return self.inner.image(x) if self.inner else x

    def share_of_slope(self, member: Objective, x: Vector) -> Vector:
        slope = member.at(self.argument(x))[1] * self.weight
        return self.inner.adjoint(slope) if self.inner else slope


class System:
    """Stands in for the Objective of a run."""

    def __init__(self, run: Run) -> None:
        self.run, self.centre = run, vector(run.case["function"]["centre"])
        self.records = {part["kind"]: part["members"] for part in run.case["function"]["shape"]["parts"]}
        require(len(self.centre) == len(run.case["start"]) == run.n > 0, "the start has another dimension")
        self.parts: dict[str, Part] = {}
        summed = {name: rest for name, *rest in self.terms(run.claim.objective, ONE)} if run.claim.objective else {}
        for name, given in sorted(run.claim.given.items(), key=lambda item: item[1].kind != "linear"):
            weight, inner = summed.get(name, (ONE, None))
            require(weight > 0, f"the weight of {name} is not positive")
            limits = {key: run.limit(given, key) for key, text in given.rules.items()
                      if isinstance(text, str) and key not in ("title", "kind")}
            if given.kind == "kernel":
                limits["strictly_convex"] = ONE
            part = Part(name, given, limits, {}, weight, inner and self.parts[inner].members[None].shape)
            indices = run.indices(given.indices, {}) if given.indices else [None]
            records = self.records.get(f"{given.kind} {name}", [])
            require(len(records) == len(indices), f"the case has another number of {name}")
            part.members = {i: self.member(part, record) for i, record in zip(indices, records)}
            self.parts[name] = part

    def terms(self, tree: ast.expr, weight: Number) -> Iterator[tuple[str, Number, str | None]]:
        """The name, the weight and the linear map of each term of the objective."""
        given = self.run.claim.given
        match tree:
            case ast.BinOp(left, ast.Add(), right):
                yield from (*self.terms(left, weight), *self.terms(right, weight))
            case ast.BinOp(left, ast.Div(), right):
                yield from self.terms(left, weight / self.run.evaluate(right, {}))
            case ast.BinOp(left, ast.Mult(), right):
                term, factor = (left, right) if free_names(left) & set(given) else (right, left)
                yield from self.terms(term, weight * self.run.evaluate(factor, {}))
            case ast.Call(ast.Name("mean" | "sum" as how), [term]):
                (name, _, inner), = self.terms(term, weight)
                yield name, weight / len(self.run.indices(given[name].indices, {})) if how == "mean" else weight, inner
            case ast.Call(ast.Name(name), [ast.Name(inner)]):
                yield name, weight, inner
            case ast.Name(name):
                yield name, weight, None
            case _:
                raise Rejected("the objective is not a sum of terms")

    def member(self, part: Part, record: Record) -> Any:
        if part.given.kind == "set":
            return ConvexSet(record, self.centre)
        stated, n = record["shape"], self.run.n
        shape = Table(stated, n, part.limits) if stated["kind"] == "table" else PART_SHAPES[stated["kind"]](stated, n)
        placement = {"centre": part.argument(self.centre), "tilt": -vector(record["slope"])}
        return Objective(record | placement, self.run.claim, shape)

    def members(self, *kinds: str) -> list[tuple[Part, Any]]:
        return [(part, member) for part in self.parts.values() if part.given.kind in kinds
                for member in part.members.values()]

    def minimiser(self) -> Vector:
        return self.centre

    def least_value(self) -> Number:
        return self.with_h(self.centre)

    def with_h(self, x: Vector) -> Number:
        if not all(member.contains(x) for _, member in self.members("set")):
            raise NoValue("a point is outside a set")
        return total(part.weight * member.at(part.argument(x))[0] for part, member in self.members("function"))

    def sum_of_slopes(self, x: Vector) -> Vector:
        """Without the normals of the sets."""
        return x * ZERO + total(part.share_of_slope(member, x) for part, member in self.members("function", "operator"))

    def is_fixed(self, x: Vector) -> bool:
        return all(is_zero(self.centre + member.at(x)[1] - x) for _, member in self.members("map"))


class SystemRun(Run):
    @cached_property
    def objective(self) -> System:
        return System(self)

    def given_by_function(self, name: str) -> Any:
        if name != "f_star":
            return super().given_by_function(name)
        (_, only), = self.objective.members("function")
        return only.at(only.centre)[0]

    def is_solution(self, x: Vector) -> bool:
        system = self.objective
        return (is_zero(system.sum_of_slopes(x)) and system.is_fixed(x)
                and all(member.contains(x) for _, member in system.members("set")))

    def implied(self, name: str) -> Part:
        """The part that a short form such as grad(v) means."""
        suitable = {key: part for key, part in self.objective.parts.items() if part.given.kind == ASKS[name]}
        return suitable.get("h" if name == "prox_h" else "f") or next(iter(suitable.values()))

    def ask(self, component: ast.expr | None, scope: Scope, name: str, arguments: list[Any]) -> Any:
        if name not in ASKS:
            return self.call(name, arguments)
        part = self.objective.parts[name_of(component)] if component else self.implied(name)
        index = whole(self.evaluate(component.slice, scope)) if isinstance(component, ast.Subscript) else None
        if index not in part.members:
            raise NoValue(f"there is no {part.name}[{index}]")
        member, count = part.members[index], VECTOR_ARGUMENTS[name]
        x, *rest = [*map(self.as_vector, arguments[:count]), *arguments[count:]]
        match name, part.given.kind:
            case "f", "function" | "kernel":
                return member.at(x)[0]
            case "f", "map":
                return member.centre + member.at(x)[1]
            case "f", "linear":
                return member.shape.image(x)
            case "f" | "grad", _:
                return member.at(x)[1]
            case "adjoint", _:
                return member.shape.adjoint(x)
            case "resolvent" | "prox_h", _:
                return member.prox(x, *rest)
            case "bregman", _:
                value, slope = member.at(*rest)
                return member.at(x)[0] - value - dot(slope, x - rest[0])
            case "mirror", _:
                return member.centre + member.shape.point_with_slope(member.at(x)[1] - rest[0])
        return getattr(member, name)(x, *rest)
