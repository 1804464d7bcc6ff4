"""A member of a class that is known at some points only. Near them, its answers are enclosed."""

from fractions import Fraction
from functools import reduce
from itertools import permutations
from typing import Callable, NamedTuple

from arithmetic import (ZERO, Number, Vector, dot, give_or_take, greater, hull, is_exact_zero, is_zero, maybe_greatest,
                        midpoint, norm, require, square, vector)
from shapes import Record, Shape

Limits = dict[str, Number]  # by the keys of a class file


class Sample(NamedTuple):
    point: Vector
    value: Number
    slope: Vector


def bregman(a: Sample, b: Sample) -> Number:
    return a.value - b.value - dot(b.slope, a.point - b.point)


class Table(Shape):
    """The limits are those of the claim's class, to which the rows are held. The file's own are not trusted."""

    def __init__(self, record: Record, n: int, limits: Limits) -> None:
        super().__init__(record, n)
        self.limits = limits
        self.steepness = next((limits[key] for key in ("upper_curvature", "lipschitz_operator", "lipschitz_map")
                               if key in limits), 1 / limits["cocoercive"] if "cocoercive" in limits else None)
        self.is_planes = "lower_curvature" in limits and set(limits) <= {"lower_curvature", "lipschitz"}

    def read(self, record: Record) -> None:
        tangent = vector(record["slope"])
        self.rows = [Sample(self.minimiser, ZERO, tangent)]
        for row in record["rows"]:
            point, slope = vector(row["point"]), vector(row["slope"])
            self.rows.append(Sample(point, Fraction(row["value"]) + dot(tangent, point), slope + tangent))

    def nearest(self, miss: Callable[[Sample], Vector]) -> Sample:
        """Of rows at one point, the program takes the last."""
        return min(reversed(self.rows), key=lambda row: midpoint(square(miss(row))))

    def at(self, z: Vector) -> tuple[Number, Vector]:
        if all(map(is_exact_zero, z)):
            return self.rows[0][1:]
        if self.is_planes:
            return self.highest_tangent(z)
        row = self.nearest(lambda row: row.point - z)
        step = z - row.point
        if self.steepness is None:
            require(is_zero(step), "the run leaves the rows of a table")
            return row.value, row.slope
        return (give_or_take(row.value + dot(row.slope, step), self.steepness * square(step) / 2),
                give_or_take(row.slope, self.steepness * norm(step)))

    def highest_tangent(self, z: Vector) -> tuple[Number, Vector]:
        """The least function of the class through the rows."""
        mu = self.limits["lower_curvature"]
        heights = [value + dot(slope, z - point) + mu * square(z - point) / 2 for point, value, slope in self.rows]
        highest = [self.rows[i] for i in maybe_greatest(heights)]
        return reduce(greater, heights), hull([row.slope + (z - row.point) * mu for row in highest])

    def prox(self, z: Vector, t: Number) -> Vector:
        """The resolvent of a monotone operator is nonexpansive."""
        require(any(self.limits.get(key, -1) >= 0 for key in ("lower_curvature", "monotone", "cocoercive")),
                "this table has no prox")
        row = self.nearest(lambda row: row.point + row.slope * t - z)
        return give_or_take(row.point, norm(row.point + row.slope * t - z))

    def point_with_slope(self, slope: Vector) -> Vector:
        row = self.nearest(lambda row: row.slope - slope)
        require(is_zero(row.slope - slope), "the run leaves the rows of a table")
        return row.point

    def is_strictly_convex(self) -> bool:
        return all(bregman(a, b) > 0 for a, b in permutations(self.rows, 2))

    def is_smooth_relative_to(self, other: Shape, factor: Number) -> bool:
        """Then f and factor w - f both extend to differentiable, strictly convex functions, and w follows."""
        return (isinstance(other, Table) and [row.point for row in self.rows] == [row.point for row in other.rows]
                and all(0 < bregman(*of_f) < factor * bregman(*of_w)
                        for of_f, of_w in zip(permutations(self.rows, 2), permutations(other.rows, 2))))
