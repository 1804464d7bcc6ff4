"""A shape and a penalty set into space, and the oracles that claims call."""

import math
from fractions import Fraction

from algebra import rising_root
from arithmetic import (ONE, ZERO, NoValue, Number, Vector, affordable, dot, is_zero, midpoint, norm, require, square,
                        vector)
from language import Claim
from penalties import PENALTIES, Ball, Penalty
from shapes import SHAPES, Record, Shape, numbers

# As many as the program tries.
MOST_BACKTRACKS, MOST_WOLFE_ROUNDS = 10000, 400
# A file rounds irrational numbers to 60 digits. One this near to what the claim states, relatively, stands for that.
ROUNDING = Fraction(1, 10 ** 50)


class Objective:
    def __init__(self, record: Record, claim: Claim, shape: Shape | None = None) -> None:
        self.centre = vector(record["centre"])
        n = len(self.centre)
        require(int(record["shape"].get("n", n)) == n, "the shape has another dimension")
        self.shape = shape or SHAPES[record["shape"]["kind"]](record["shape"], n)
        self.level, self.added_curvature, self.penalty_level = numbers(
            record, "minimum", "added_curvature", "penalty_minimum")
        self.tilt = vector(record.get("tilt") or [0] * n)
        self.normals = [vector(mirror["normal"]) for mirror in record.get("reflections", [])]
        self.reach: Number | None = Fraction(record["reach"]) if "reach" in record else None
        if claim.function == "max-coordinate" and self.reach is not None:
            self.reach = self.shape.reach if self.reach >= self.shape.reach * (1 - ROUNDING) else self.reach

        self.composite = claim.function_class.get("composite", False)
        self.penalty = Penalty()
        self.has_penalty = "penalty" in record and (self.composite or claim.constrained)
        if self.has_penalty:
            self.penalty = PENALTIES[record["penalty"]["kind"]](record["penalty"])
        elif claim.constrained and self.reach is not None:
            self.penalty, self.has_penalty = Ball({"centre": [0] * n, "radius": self.reach}), True

    def turned(self, v: Vector, back: bool = False) -> Vector:
        for normal in reversed(self.normals) if back else self.normals:
            v -= normal * (2 * dot(normal, v) / square(normal))
        return v

    def placed(self, z: Vector) -> Vector:
        return self.centre + self.turned(z, back=True)

    def minimiser(self) -> Vector:
        require(self.shape.minimiser is not None, "this function has no x_star")
        return self.placed(self.shape.minimiser)

    def least_value(self) -> Number:
        """Of f + h."""
        return self.level + self.shape.minimum() if self.shape.minimiser is None else self.with_h(self.minimiser())

    def at(self, x: Vector) -> tuple[Number, Vector]:
        u = x - self.centre
        value, gradient = self.shape.at(self.turned(u))
        value, gradient = value + self.level, self.turned(gradient, back=True)
        if self.added_curvature or any(self.tilt):
            value += self.added_curvature * square(u) / 2 - dot(self.tilt, u)
            gradient += u * self.added_curvature - self.tilt
        return value, gradient

    def h(self, x: Vector) -> Number:
        if not self.penalty.contains(x - self.centre):
            raise NoValue("a point is outside the domain of h")
        return self.penalty_level + self.penalty.value(x - self.centre) if self.composite else ZERO

    def with_h(self, x: Vector) -> Number:
        return self.at(x)[0] + self.h(x)

    def is_in_reach(self, x: Vector) -> bool:
        return self.reach is None or square(x - self.centre) <= self.reach * self.reach

    def hess(self, v: Vector) -> Vector:
        return self.turned(self.shape.hessian(self.turned(v)), back=True) + v * self.added_curvature

    def prox(self, x: Vector, t: Number) -> Vector:
        if t < 0:
            raise NoValue("a prox with a negative step")
        stretch = 1 + t * self.added_curvature
        return self.placed(self.shape.prox(self.turned((x - self.centre + self.tilt * t) / stretch), t / stretch))

    def prox_h(self, x: Vector, t: Number) -> Vector:
        if t < 0:
            raise NoValue("a prox with a negative step")
        return self.centre + self.penalty.prox(x - self.centre, t)

    def project(self, x: Vector) -> Vector:
        return self.prox_h(x, ZERO)

    def line_min(self, x: Vector, d: Vector) -> Number:
        if is_zero(d):
            raise NoValue("a line without a direction")
        if self.shape.is_quadratic:
            return -dot(self.at(x)[1], d) / dot(d, self.hess(d))
        scale = abs(midpoint(norm(x - self.centre) / norm(d))) or ONE
        return rising_root(lambda t: dot(self.at(x + d * t)[1], d), scale)

    def armijo(self, x: Vector, d: Vector, t: Number, shrink: Number, share: Number) -> Number:
        value, gradient = self.at(x)
        for _ in range(MOST_BACKTRACKS):
            if self.at(x + d * t)[0] <= value + share * t * dot(gradient, d):
                return t
            if shrink >= 1 or t * dot(gradient, d) > 0:
                break
            t = affordable(t * shrink)
        raise NoValue("no step is short enough")

    def wolfe(self, x: Vector, d: Vector, c1: Number, c2: Number, aim: Vector) -> Number:
        """Any step that meets the strong Wolfe conditions is allowed, so this has to bisect as the program does."""
        value, gradient = self.at(x)
        descent = -dot(gradient, d)
        if not (descent > 0 and 0 < c1 < c2 < 1):
            raise NoValue("wolfe needs a direction of descent, and 0 < c1 < c2 < 1")
        target = c2 * descent * aim[0] * Fraction(999, 1000)
        scale = float(midpoint(norm(x - self.centre) / norm(d)))
        t, low, high, halvings = Fraction(2) ** int(math.log2(scale or 1)), ZERO, None, 0
        for rounds in range(MOST_WOLFE_ROUNDS):
            height, gradient = self.at(x + d * t)
            slope, lowers = dot(gradient, d), height <= value - c1 * t * descent
            low, high = (t, high) if lowers and slope < target else (low, t)
            is_settled = halvings >= 8 or slope == target or (high is None and rounds >= 16)
            if is_settled and lowers and abs(slope) <= c2 * descent:
                return t
            halvings += high is not None and low > 0
            t = 2 * t if high is None else (low + high) / 2
        raise NoValue("no step meets the Wolfe conditions")
