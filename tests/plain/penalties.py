"""Each kind of term h and of constraint set, from its record in a counterexample file."""

from fractions import Fraction
from typing import Iterator

from algebra import best_mixture
from arithmetic import (ZERO, Number, Vector, dot, hull, is_zero, maybe_greatest, norm, require, sqrt, square, total,
                        vector)
from shapes import ParabolaHull, Record, numbers


class Penalty:
    """h = 0, whose set is everything."""
    is_set = True

    def value(self, u: Vector) -> Number:
        """For a point of the domain."""
        return ZERO

    def prox(self, u: Vector, t: Number) -> Vector:
        return u

    def contains(self, u: Vector) -> bool:
        return is_zero(self.prox(u, ZERO) - u)

    def lies_within(self, radius: Number) -> bool:
        return False

    def diameter(self) -> Number | None:
        """None unless it is a bounded set, which also has `lowest_along`."""
        return None


def onto_ball(u: Vector, centre: Vector, radius: Number) -> Vector:
    offset = u - centre
    return u if square(offset) <= radius * radius else centre + offset * (radius / norm(offset))


class Ball(Penalty):
    def __init__(self, record: Record) -> None:
        self.centre, self.radius = vector(record["centre"]), numbers(record, "radius")[0]
        require(self.radius >= 0, "the ball is empty")

    def prox(self, u: Vector, t: Number) -> Vector:
        return onto_ball(u, self.centre, self.radius)

    def lies_within(self, radius: Number) -> bool:
        return norm(self.centre) + self.radius <= radius

    def diameter(self) -> Number:
        return 2 * self.radius

    def lowest_along(self, d: Vector) -> Vector:
        return self.centre if is_zero(d) else self.centre - d * (self.radius / norm(d))


class HalfSpace(Penalty):
    def __init__(self, record: Record) -> None:
        self.normal, self.offset = vector(record["normal"]), Fraction(record["offset"])

    def prox(self, u: Vector, t: Number) -> Vector:
        excess = dot(self.normal, u) - self.offset
        return u - self.normal * (excess / square(self.normal)) if excess > 0 else u


class Hyperplane(Penalty):
    def __init__(self, record: Record) -> None:
        self.normal = vector(record["normal"])

    def prox(self, u: Vector, t: Number) -> Vector:
        return u - self.normal * (dot(self.normal, u) / square(self.normal))


class Polytope(Penalty):
    def __init__(self, record: Record) -> None:
        self.vertices = [vector(vertex["point"]) for vertex in record["vertices"]]
        self.vertices.append(self.vertices[0] * 0)

    def prox(self, u: Vector, t: Number) -> Vector:
        return best_mixture(u, self.vertices, [ZERO] * len(self.vertices))[0]

    def lies_within(self, radius: Number) -> bool:
        return all(square(vertex) <= radius * radius for vertex in self.vertices)

    def diameter(self) -> Number:
        return sqrt(max(square(a - b) for a in self.vertices for b in self.vertices))

    def lowest_along(self, d: Vector) -> Vector:
        in_order = [self.vertices[-1], *self.vertices[:-1]]  # a tie goes to 0
        return hull([in_order[i] for i in maybe_greatest([-dot(d, vertex) for vertex in in_order])])


class Polyline:
    def __init__(self, record: Record) -> None:
        self.slope = Fraction(record["slope"])
        self.kinks = sorted(zip(vector(record.get("knots", [])), vector(record.get("weights", [])), strict=True))
        self.lower, self.upper = (Fraction(record[wall]) if wall in record else None for wall in ("lower", "upper"))
        require(all(weight >= 0 for _, weight in self.kinks), "h is not convex")

    def value(self, u: Number) -> Number:
        return self.slope * u + total(weight * (abs(u - knot) - abs(knot)) for knot, weight in self.kinks)

    def prox(self, u: Number, t: Number) -> Number:
        z = u - t * (self.slope - total(weight for _, weight in self.kinks))
        for knot, weight in self.kinks:
            if z > knot:
                z = max(knot, z - 2 * t * weight)
        z = z if self.lower is None else max(self.lower, z)
        return z if self.upper is None else min(self.upper, z)


class PiecewiseLinear(Penalty):
    def __init__(self, record: Record) -> None:
        self.lines = [Polyline(line) for line in record["coordinates"]]
        self.is_set = not any(line.slope or line.kinks for line in self.lines)

    def value(self, u: Vector) -> Number:
        return total(line.value(a) for line, a in zip(self.lines, u, strict=True))

    def prox(self, u: Vector, t: Number) -> Vector:
        return Vector(line.prox(a, t) for line, a in zip(self.lines, u, strict=True))

    def lies_within(self, radius: Number) -> bool:
        return (all(line.lower is not None and line.upper is not None for line in self.lines)
                and square(Vector(max(-line.lower, line.upper) for line in self.lines)) <= radius * radius)

    def diameter(self) -> Number | None:
        if any(line.lower is None or line.upper is None for line in self.lines):
            return None
        return norm(Vector(line.upper - line.lower for line in self.lines))

    def lowest_along(self, d: Vector) -> Vector:
        return Vector(line.upper if a < 0 else line.lower for line, a in zip(self.lines, d, strict=True))


class GroupNorm(Penalty):
    is_set = False

    def __init__(self, record: Record) -> None:
        self.groups = [(vector(group["centre"]), Fraction(group["weight"])) for group in record["groups"]]
        require(all(weight >= 0 for _, weight in self.groups), "h is not convex")

    def parts(self, u: Vector) -> Iterator[tuple[Vector, Vector, Fraction]]:
        for centre, weight in self.groups:
            yield Vector(u[:len(centre)]), centre, weight
            u = Vector(u[len(centre):])

    def value(self, u: Vector) -> Number:
        return total(weight * (norm(part - centre) - norm(centre)) for part, centre, weight in self.parts(u))

    def prox(self, u: Vector, t: Number) -> Vector:
        return Vector(a for part, centre, weight in self.parts(u)
                      for a in part - onto_ball(part, centre, t * weight) + centre)


class Hull(Penalty):
    is_set = False

    def __init__(self, record: Record) -> None:
        self.slope = vector(record["slope"])
        self.hull = ParabolaHull(record["parabolas"], Fraction(record["curvature"]))

    def value(self, u: Vector) -> Number:
        return dot(self.slope, u) + self.hull.at(u)[0]

    def prox(self, u: Vector, t: Number) -> Vector:
        return self.hull.prox(u - self.slope * t, t)

    def contains(self, u: Vector) -> bool:
        return True


PENALTIES = {"ball": Ball, "half-space": HalfSpace, "polytope": Polytope, "piecewise-linear": PiecewiseLinear,
             "group-norm": GroupNorm, "hull": Hull, "hyperplane": Hyperplane}
