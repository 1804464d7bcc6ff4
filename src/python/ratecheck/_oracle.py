"""The function that a solver is given."""

import math
import threading

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._program import Message, Program

Vector = NDArray[np.float64]


def to_numbers(vector: Vector) -> list[float | None]:
    """JSON has no NaN and no infinity, so null stands for them."""
    return [x if math.isfinite(x) else None for x in vector.tolist()]


class Oracle:
    """The function of one run. Each answer is a new array or number, which the solver may change."""

    def __init__(self, program: Program, dimension: int, wanted: int) -> None:
        self.dimension = dimension
        self.wanted = wanted  # how many iterates the claim speaks of; a run may read fewer
        self._program = program
        self._constants: dict[str, float] = {}
        self._one_at_a_time = threading.Lock()
        self._is_closed = False

    def constant(self, name: str) -> float:
        """This run's value of a constant of the class (L, mu, kappa, G, R), or of a parameter of the claim."""
        if self._is_closed or name not in self._constants:
            self._constants[name] = float(self._ask({"type": "constant", "name": name}))
        return self._constants[name]

    def value(self, x: ArrayLike) -> float:
        return float(self._at("value", x))

    def gradient(self, x: ArrayLike) -> Vector:
        """At a kink, a subgradient."""
        return self._at("gradient", x)

    def hessian_product(self, v: ArrayLike) -> Vector:
        """A v, on a quadratic f(x) = x'Ax/2 - b'x + c."""
        return self._at("hessian_product", v)

    def hessian(self) -> NDArray[np.float64]:
        """A, exactly symmetric."""
        columns = np.column_stack([self.hessian_product(unit) for unit in np.eye(self.dimension)])
        return np.tril(columns) + np.tril(columns, -1).T

    def right_side(self) -> Vector:
        """b."""
        return -self.gradient(np.zeros(self.dimension))

    def prox(self, v: ArrayLike, t: float) -> Vector:
        """For claims that use prox(v, t)."""
        return self._at("prox", v, t)

    def prox_h(self, v: ArrayLike, t: float) -> Vector:
        """For F = f + h. If h is a constraint, this projects onto it."""
        return self._at("prox_h", v, t)

    def composite_value(self, x: ArrayLike) -> float:
        """F(x), or NaN outside a constraint set."""
        return float(self._at("composite_value", x))

    def _at(self, query: str, point: ArrayLike, step: float | None = None) -> Vector:
        x = np.asarray(point, float)
        if x.ndim != 1:
            raise ValueError(f"{query} was given the shape {x.shape}, not ({self.dimension},)")
        question: Message = {"type": query, "x": to_numbers(x)}
        if step is not None:
            question["t"] = float(step) if math.isfinite(step) else None
        return self._ask(question)

    def _close(self) -> None:
        """A thread of the solver may still be asking. Once this returns, it has its answer and gets no other."""
        self._is_closed = True
        with self._one_at_a_time:
            pass

    def _ask(self, question: Message) -> Vector:
        with self._one_at_a_time:
            if self._is_closed:
                raise RuntimeError("this oracle belongs to an earlier run; use the one that each call is given")
            self._program.send(question)
            reply = self._program.receive()
        if reply["type"] == "refusal":
            raise ValueError(reply["message"])
        return np.array(reply["value"], float)
