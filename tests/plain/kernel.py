"""Separable functions whose curvature on each piece is a weight, or a weight over 1 + t/pole."""

from fractions import Fraction
from typing import Iterator

from arithmetic import ZERO, Number, Vector, exp, log, require, total, vector
from shapes import Record, Shape


class Line:
    """Its value and slope are 0 at 0."""

    def __init__(self, record: Record) -> None:
        self.pole, self.knots = Fraction(record["pole"]), vector(record["knots"])
        self.weights = vector(record["weights"])
        require(list(self.knots) == sorted(self.knots) and len(self.weights) == len(self.knots) + 1
                and 0 in self.knots and (self.pole == 0 or self.pole + self.knots[0] > 0), "a kernel has odd pieces")

    def pieces(self, sign: int) -> Iterator[tuple[Fraction, Fraction | None, Fraction, Fraction]]:
        """Outward from 0: the near end, the far end, the weight, and the pole, which the leftmost piece lacks."""
        ends = [None, *self.knots, None]
        for j in range(len(self.weights))[::sign]:
            near, far = (ends[j], ends[j + 1])[::sign]
            if near is not None and sign * near >= 0:
                yield near, far, self.weights[j], self.pole if j else ZERO

    def at(self, t: Number) -> tuple[Number, Number]:
        sign, value, slope = 1 if t > 0 else -1, ZERO, ZERO
        for near, far, weight, pole in self.pieces(sign):
            is_last = far is None or sign * (far - t) >= 0
            way = (t if is_last else far) - near
            rise = pole * log(1 + way / (pole + near)) if pole else way
            value += slope * way + weight * ((pole + near + way) * rise - pole * way if pole else way * way / 2)
            slope += weight * rise
            if is_last:
                break
        return value, slope

    def point_with_slope(self, slope: Number) -> Number:
        sign = 1 if slope > 0 else -1
        near, _, weight, pole = next(piece for piece in self.pieces(sign)
                                     if piece[1] is None or sign * (self.at(piece[1])[1] - slope) >= 0)
        rise = (slope - self.at(near)[1]) / weight
        return (pole + near) * exp(rise / pole) - pole if pole else near + rise


class Kernel(Shape):
    def read(self, record: Record) -> None:
        self.lines = [Line(line) for line in record["coordinates"]]

    def at(self, z: Vector) -> tuple[Number, Vector]:
        values, slopes = zip(*(line.at(t) for line, t in zip(self.lines, z, strict=True)))
        return total(values), Vector(slopes)

    def point_with_slope(self, slope: Vector) -> Vector:
        return Vector(line.point_with_slope(s) for line, s in zip(self.lines, slope, strict=True))

    def fits(self, low: Number | None, high: Number | None) -> bool:
        """Only convexity is vouched for."""
        return high is None and (low is None or low <= 0) and all(min(line.weights) >= 0 for line in self.lines)

    def is_strictly_convex(self) -> bool:
        return all(min(line.weights) > 0 for line in self.lines)

    def is_smooth_relative_to(self, other: Shape, factor: Number) -> bool:
        return isinstance(other, Kernel) and all(
            (a.pole, a.knots) == (b.pole, b.knots) and all(p <= factor * q for p, q in zip(a.weights, b.weights))
            for a, b in zip(self.lines, other.lines, strict=True))
