"""Evaluates a claim's expressions on one case, each name and element when it is first needed."""

import ast
import operator
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any, Callable

import arithmetic
from arithmetic import ONE, ZERO, NoValue, Number, Rejected, Vector, affordable, floor, is_zero, norm, require, vector
from language import Claim, Given, free_names, name_of, parse
from objective import ROUNDING, Objective
from shapes import Record, numbers

Scope = dict[str, Fraction]  # k and the variables of ranges

HARD_FUNCTIONS = {"nesterov-chain": "chain", "loose-chain": "chain", "max-coordinate": "max-coordinate",
                  "nonconvex-chain": "nonconvex-chain", "exact-chain": "exact-chain", "exact-max": "exact-max",
                  "chebyshev-chain": "chebyshev-chain"}
OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.MatMult: operator.mul, ast.FloorDiv: operator.truediv,
    ast.Pow: arithmetic.power, ast.USub: operator.neg, ast.UAdd: lambda x: x, ast.Lt: operator.lt,
    ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge, ast.Eq: operator.eq, ast.NotEq: operator.ne}
ON_NUMBERS: dict[str, Callable[..., Number]] = {
    "sqrt": arithmetic.sqrt, "exp": arithmetic.exp, "log": arithmetic.log, "sin": arithmetic.sin, "cos": arithmetic.cos,
    "abs": abs, "floor": floor, "ceil": lambda x: -floor(-x), "mod": lambda a, b: a - b * floor(a / b),
    "sign": lambda x: Fraction((x > 0) - (x < 0))}
# How many of each function's first arguments are vectors.
VECTOR_ARGUMENTS = {"f": 1, "grad": 1, "F": 1, "hess": 1, "prox": 1, "prox_h": 1, "project": 1, "line_min": 2,
                    "armijo": 2, "wolfe": 2, "norm": 1, "dot": 2, "resolvent": 1, "lmo": 1, "adjoint": 1, "bregman": 2,
                    "mirror": 2}


class OutOfReach(Exception):
    """A value depends on f outside the ball where it is Lipschitz."""


class Undefined(Rejected):
    """The claim uses a name or an element that nothing defines."""


class Unpicked(BaseException):
    """A pick has no value on this path yet. Its arguments are the pick and its range. It is no failure to remember."""


def by_coordinates(operation: Callable[..., Number], *arguments: Any) -> Any:
    """Beside a vector, a number stands for itself in each coordinate."""
    n = next((len(a) for a in arguments if isinstance(a, Vector)), None)
    if n is None:
        return operation(*arguments)
    columns = zip(*(a if isinstance(a, Vector) else [a] * n for a in arguments), strict=True)
    return Vector(operation(*column) for column in columns)


def is_near(stated: Number, exact: Number) -> bool:
    return abs(stated - exact) <= ROUNDING * abs(exact)


def whole(x: Number) -> int:
    require(x == floor(x), "an index is not a whole number")
    return int(floor(x))


class Run:
    def __init__(self, claim: Claim, case: Record) -> None:
        self.claim, self.case = claim, case
        self.function_class = claim.function_class
        self.unimodal = self.function_class.get("unimodal", False)
        self.n = int(case["dimension"])
        self.points = [vector(point) for point in case.get("vectors", []) + case.get("points", [])]
        self.known: dict[object, Any] = {}
        self.known_before_picks = self.known
        self.picks: dict[object, Fraction] = {}
        self.queried: dict[int, Vector] = {}

    def once(self, key: object, compute: Callable[[], Any]) -> Any:
        """Remembers failures too, or a recurrence of two terms would repeat them exponentially often."""
        if key not in self.known:
            self.known[key] = Undefined(f"{key} depends on itself")
            try:
                self.known[key] = affordable(compute())
            except Exception as failure:
                self.known[key] = failure
            except Unpicked:
                del self.known[key]
                raise
        if isinstance(self.known[key], Exception):
            raise self.known[key].with_traceback(None)
        return self.known[key]

    def outcomes(self, compute: Callable[[], Any]) -> list[tuple[Fraction, Any]]:
        """The chance and the result of each path of the picks that `compute` meets."""
        outer, found = (self.picks, self.known), []
        paths = [(ONE, {}, self.known_before_picks)]
        try:
            while paths:
                chance, self.picks, self.known = paths.pop()
                try:
                    found.append((chance, compute()))
                except Unpicked as fork:
                    pick, values = fork.args
                    paths += [(chance / len(values), {**self.picks, pick: Fraction(i)}, dict(self.known))
                              for i in values]
        finally:
            self.picks, self.known = outer
        return found

    def indices(self, span: ast.BinOp, scope: Scope) -> range:
        return range(whole(self.evaluate(span.left, scope)), whole(self.evaluate(span.right, scope)) + 1)

    def constants_of(self, given: Given) -> dict[str, Number]:
        return {name: self.evaluate(given.arguments[name], {}) for name in given.rules["constants"]}

    def limit(self, given: Given, key: str) -> Number | None:
        return self.evaluate(parse(given.rules[key]), self.constants_of(given)) if key in given.rules else None

    @cached_property
    def objective(self) -> Objective:
        record = self.case["function"]
        if self.claim.function in HARD_FUNCTIONS:
            moves = vector([*record["centre"], *self.case["start"], *numbers(record, "minimum", "added_curvature")])
            require(not any(moves) and not record.get("reflections"), "a hard function is unmoved, and starts at 0")
            record = {**record, "shape": self.hard_shape(record["shape"])}
        return Objective(record, self.claim)

    def hard_shape(self, stated: Record) -> Record:
        name = self.claim.function
        require(stated["kind"] == HARD_FUNCTIONS[name] and ("loose" in stated) == (name == "loose-chain"),
                f"the function is not {name}")
        constants = self.function_class["constants"]
        exact = {"mu": ZERO} | {field: self.value(field) for field in ("L", "G", "mu") if field in constants}
        if name in ("loose-chain", "nonconvex-chain"):
            exact["mu"] = ZERO
        if stated["kind"] == "chain":
            exact["radius"] = self.intended_radius(*numbers(stated, "radius")) if "R" in self.claim.ranges else ZERO
        elif "R" in stated:
            exact["R"] = self.intended_radius(*numbers(stated, "R"))
        for field, value in exact.items():
            require(is_near(*numbers(stated, field), value), f"the hard function's {field} is not the claim's")
        return {**stated, **exact}

    def intended_radius(self, stated: Number) -> Number:
        """The claim's value or closed end of R, if `stated` is that but for rounding."""
        allowed = self.claim.ranges.get("R")
        ends = [(allowed.lower, allowed.open_below), (allowed.upper, allowed.open_above)] if allowed else []
        for end, is_open in ends:
            if end and not is_open and is_near(stated, exact := self.evaluate(end, {})):
                return exact
        return stated

    @cached_property
    def start(self) -> Vector:
        stated = vector(self.case["start"])
        if "R" not in self.claim.ranges or self.claim.function in HARD_FUNCTIONS or self.unimodal:
            return stated
        offset = stated - self.objective.minimiser()
        radius = self.value("R")
        if arithmetic.is_exact_zero(radius * radius - arithmetic.square(offset)):
            return stated
        return self.objective.minimiser() + offset * (radius / norm(offset))

    def as_point(self, v: Vector) -> Any:
        return v[0] if self.unimodal else v

    def as_vector(self, x: Any) -> Vector:
        return x if isinstance(x, Vector) else Vector([x] * self.n)

    def value(self, name: str) -> Any:
        return self.once(name, lambda: self.look_up(name))

    def look_up(self, name: str) -> Any:
        claim, allowed = self.claim, self.claim.ranges.get(name)
        if name in claim.constants:
            return self.evaluate(claim.constants[name], {})
        if name in claim.points:
            return self.as_point(self.points[claim.points.index(name)])
        if name == "n" and (self.function_class or claim.points):
            return Fraction(self.n)
        if self.function_class and (given := self.given_by_function(name)) is not None:
            return given
        if name == "mu" and self.function_class.get("quadratic") and not {"mu", "kappa"} & claim.mentions:
            return ZERO
        if (choice := self.case["parameters"].get(name)) is not None:
            if choice not in ("lower end", "upper end"):
                return Fraction(choice)
            require(allowed, f"{name} has no range")
            return self.evaluate(allowed.lower if choice == "lower end" else allowed.upper, {})
        if allowed and allowed.is_value:
            return self.evaluate(allowed.lower, {})
        match name:
            case "pi":
                return arithmetic.pi()
            case "n":
                return Fraction(self.n)
            case "kappa":
                return self.value("L") / self.value("mu")
            case "mu":
                return self.value("L") / self.value("kappa")
            case "L":
                return self.value("mu") * self.value("kappa")
        raise Undefined(f"{name} has no value in the case")

    def given_by_function(self, name: str) -> Any:
        match name:
            case "x_star":
                return self.as_point(self.objective.minimiser())
            case "f_star" | "F_star":
                return self.objective.least_value()
            case "Delta":
                return self.objective.with_h(self.start) - self.objective.least_value()
            case "R" if not self.unimodal:
                return self.intended_radius(norm(vector(self.case["start"]) - self.objective.minimiser()))
            case "r" if self.function_class.get("quadratic") and not self.r_is_a_parameter():
                return Fraction(self.objective.shape.distinct_eigenvalues())
        return None

    def r_is_a_parameter(self) -> bool:
        """Only a written whole number or a range of whole numbers restricts the count of eigenvalues."""
        allowed = self.claim.ranges.get("r")
        if "r" in self.case["parameters"] or not allowed or allowed.whole:
            return "r" in self.case["parameters"]
        return not (allowed.is_value and isinstance(allowed.lower, ast.Constant) and allowed.lower.value.isdigit())

    def rule_for(self, name: str, index: int) -> tuple[ast.expr, Scope] | None:
        general = None
        for position, right_side in self.claim.rules.get(name, []):
            first = whole(self.evaluate(position, {"k": ZERO}))
            if "k" not in free_names(position) and first == index:
                return right_side, {}
            if "k" in free_names(position) and first <= index:
                general = right_side, {"k": Fraction(index - first)}
        return general

    def element(self, name: str, index: int) -> Any:
        if self.unimodal and index == 0 and name in ("a", "b"):
            return (self.start if name == "a" else self.points[-1])[0]
        is_iterate = name == "x" and self.function_class and not self.unimodal
        if index == 0 and (is_iterate or name == self.claim.supplied):
            return self.start
        if name == self.claim.supplied and index > 0:
            return vector(self.case["iterates"][:index][-1])  # a solver that returns early stays where it is
        if (rule := self.rule_for(name, index)) is None:
            raise Undefined(f"no rule defines {name}[{index}]")
        try:
            return self.evaluate(*rule)
        except ArithmeticError:
            if is_iterate and index > 0:
                before = self.as_vector(self.once((name, index - 1), lambda: self.element(name, index - 1)))
                if self.is_solution(before):
                    return before
            raise

    def is_solution(self, x: Vector) -> bool:
        return is_zero(self.call("grad", [x]))

    def evaluate(self, tree: ast.expr, scope: Scope) -> Any:
        match tree:
            case ast.Constant(digits):
                return Fraction(digits)
            case ast.Name(name):
                return scope[name] if name in scope else self.value(name)
            case ast.BinOp(left, operation, right):
                sides = self.evaluate(left, scope), self.evaluate(right, scope)
                return by_coordinates(OPERATORS[type(operation)], *sides)
            case ast.UnaryOp(operation, operand):
                return OPERATORS[type(operation)](self.evaluate(operand, scope))
            case ast.Subscript(ast.Name(name), position):
                index = whole(self.evaluate(position, scope))
                return self.once((name, index), lambda: self.element(name, index))
            case ast.BoolOp(operation, parts):
                return (all if isinstance(operation, ast.And) else any)(self.evaluate(part, scope) for part in parts)
            case ast.Compare(left, relations, others):
                sides = [self.evaluate(side, scope) for side in (left, *others)]
                return all(self.holds(a, relation, b) for a, relation, b in zip(sides, relations, sides[1:]))
            case ast.Call(ast.Name("if"), [condition, then, otherwise]):
                return self.evaluate(then if self.evaluate(condition, scope) else otherwise, scope)
            case ast.Call(ast.Name(name), [ast.GeneratorExp(term, [ast.comprehension(ast.Name(variable), span)])]):
                return self.call(name, [self.evaluate(term, {**scope, variable: Fraction(i)})
                                        for i in self.indices(span, scope)])
            case ast.Call(ast.Name("E"), [term]):
                return self.call("sum", [x * chance for chance, x in self.outcomes(lambda: self.evaluate(term, scope))])
            case ast.Call(ast.Name("pick"), [span]):
                if (pick := (tree, *scope.values())) not in self.picks:
                    require(values := self.indices(span, scope), "a pick has an empty range")
                    raise Unpicked(pick, values)
                return self.picks[pick]
            case ast.Call(ast.Name("norm"), [v, ast.Name("inf") | ast.Constant("1") as order]):
                sizes = [abs(a) for a in self.as_vector(self.evaluate(v, scope))]
                return self.call("max" if isinstance(order, ast.Name) else "sum", sizes)
            case ast.Call(ast.Name("norm"), [v, ast.Constant("2")]):
                return self.call("norm", [self.evaluate(v, scope)])
            case ast.Call():
                return self.evaluate_call(tree, scope)
        raise Rejected(f"cannot evaluate {ast.unparse(tree)}")

    def evaluate_call(self, tree: ast.Call, scope: Scope) -> Any:
        name, arguments, component = name_of(tree.func), tree.args, None
        if self.claim.span and (least := least_over_span(tree)):
            name, arguments = least
        elif name in self.claim.given:
            name, component = "f", tree.func
        elif len(arguments) > 1 and name in VECTOR_ARGUMENTS and name_of(arguments[0]) in self.claim.given:
            component, *arguments = arguments
        values = [self.evaluate(argument, scope) for argument in arguments]
        if tree in self.claim.choices:
            turns = self.case["choices"][self.claim.choices.index(tree)]
            values.append(vector(turns[int(scope.get("k", 0)) % len(turns)]))
        return self.ask(component, scope, name, values)

    def ask(self, component: ast.expr | None, scope: Scope, name: str, arguments: list[Any]) -> Any:
        """With one function, it does not matter whether a call names it."""
        return self.call(name, arguments)

    def holds(self, left: Any, relation: ast.cmpop, right: Any) -> bool:
        if isinstance(left, Vector) or isinstance(right, Vector):
            return is_zero(left - right) == isinstance(relation, ast.Eq)
        return OPERATORS[type(relation)](left, right)

    def call(self, name: str, arguments: list[Any]) -> Any:
        if name in ON_NUMBERS:
            return by_coordinates(ON_NUMBERS[name], *arguments)
        count = VECTOR_ARGUMENTS.get(name, 0)
        arguments = [*map(self.as_vector, arguments[:count]), *arguments[count:]]
        if name in ("f", "grad", "F", "prox", "armijo", "line_min", "wolfe"):
            self.queried[id(arguments[0])] = arguments[0]
            if "lipschitz" in self.function_class and not self.objective.is_in_reach(arguments[0]):
                raise OutOfReach("it needs f outside the ball where f is Lipschitz")
        match name:
            case "sum":
                return reduce(lambda a, b: affordable(a + b), arguments, ZERO)
            case "prod":
                return reduce(lambda a, b: affordable(a * b), arguments, ONE)
            case "min" | "max" | "mean" if not arguments:
                raise NoValue(f"{name} of an empty range")
            case "min" | "max":
                better = arithmetic.lesser if name == "min" else arithmetic.greater
                return reduce(lambda a, b: by_coordinates(better, a, b), arguments)
            case "mean":
                return self.call("sum", arguments) / Fraction(len(arguments))
            case "unit":
                if not 1 <= (place := whole(*arguments)) <= self.n:
                    raise NoValue("there is no such coordinate")
                return vector(int(i + 1 == place) for i in range(self.n))
            case "noise":
                if arithmetic.certain_sign(arguments[0]) < 0:
                    raise NoValue("a noise of negative size")
                return arguments[1] * arguments[0]
            case "norm" | "dot":
                return getattr(arithmetic, name)(*arguments)
            case "f" | "grad":
                return self.objective.at(*arguments)[name == "grad"]
            case "F":
                return self.objective.with_h(*arguments)
            case "least_value" | "least_distance" | "least_gradient":
                require(arguments[0] >= 0, "an index is negative")
                return getattr(self.objective.shape, name)(whole(*arguments))
            case "hess" | "line_min" | "armijo" | "wolfe":
                return getattr(self.objective, name)(*arguments)
            case "prox" | "prox_h" | "project":
                return self.as_point(getattr(self.objective, name)(*arguments))
        raise Undefined(f"unknown function {name}")


def least_over_span(call: ast.Call) -> tuple[str, list[ast.expr]] | None:
    """The call that gives this quantity's least value over all span methods."""
    match name_of(call.func), call.args:
        case "f", [ast.Subscript(ast.Name("x"), index)]:
            return "least_value", [index]
        case "norm", [ast.Call(ast.Name("grad"), [ast.Subscript(ast.Name("x"), index)])]:
            return "least_gradient", [index]
        case "norm", [ast.BinOp(ast.Subscript(ast.Name("x"), index), ast.Sub(), ast.Name("x_star"))
                      | ast.BinOp(ast.Name("x_star"), ast.Sub(), ast.Subscript(ast.Name("x"), index))]:
            return "least_distance", [index]
    return None
