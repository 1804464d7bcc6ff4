"""Shapes without values. The second result of `at` is the operator, and `prox` is its resolvent."""

from fractions import Fraction

from algebra import rising_root
from arithmetic import ONE, ZERO, Number, Vector, dot, midpoint, norm, require, square, vector
from penalties import PENALTIES
from shapes import Record, Separable, Shape, numbers, within


class Operator(Shape):
    """`fits` means that it is low-monotone and max(-low, high)-Lipschitz."""

    def image(self, z: Vector) -> Vector:
        raise NotImplementedError

    def at(self, z: Vector) -> tuple[Number, Vector]:
        return ZERO, self.image(z)

    def landmarks(self) -> list[Vector]:
        """For the linear kinds these span orthogonal subspaces of one eigenvalue or singular value, so they decide."""
        return [self.unit(i) for i in range(self.n)]


def times(factors: list[tuple[Number, Number]], z: Vector) -> Vector:
    """Multiplies each pair of coordinates by a complex number."""
    padded = (*z, ZERO)
    pairs = zip(factors, padded[0:len(z):2], padded[1::2], strict=True)
    return Vector([part for (a, b), s, t in pairs for part in (a * s - b * t, b * s + a * t)][:len(z)])


class Rotations(Operator):
    def read(self, record: Record) -> None:
        self.factors = list(zip(vector(record["real"]), vector(record["imaginary"]), strict=True))
        if self.n % 2:
            self.factors[-1] = self.factors[-1][0], ZERO

    def image(self, z: Vector) -> Vector:
        return times(self.factors, z)

    def prox(self, z: Vector, t: Number) -> Vector:
        conjugates = [Vector((1 + t * a, -t * b)) for a, b in self.factors]
        return times([c / square(c) for c in conjugates], z)


class Linear(Operator):
    def read(self, record: Record) -> None:
        self.diagonal, self.normal = vector(record["diagonal"]), vector(record["normal"])

    def scaled(self, z: Vector) -> Vector:
        return Vector(d * a for d, a in zip(self.diagonal, z, strict=True))

    def reflected(self, z: Vector) -> Vector:
        return z - self.normal * (2 * dot(self.normal, z) / square(self.normal)) if any(self.normal) else z

    def image(self, z: Vector) -> Vector:
        return self.reflected(self.scaled(z))

    def adjoint(self, z: Vector) -> Vector:
        return self.scaled(self.reflected(z))


class Projections(Operator):
    """centre z + radius N(z), for a nonexpansive N."""

    def read(self, record: Record) -> None:
        self.centre, self.radius = numbers(record, "centre", "radius")
        self.stages = [(PENALTIES[stage["penalty"]["kind"]](stage["penalty"]),
                        *numbers(stage, "share", "cosine", "sine")) for stage in record["stages"]]
        require(all(onto.is_set and 0 <= share <= 2 and a * a + b * b <= 1 for onto, share, a, b in self.stages),
                "a stage is not nonexpansive")

    def image(self, z: Vector) -> Vector:
        moved = z
        for onto, share, cosine, sine in self.stages:
            if self.n > 1:
                moved = Vector((*times([(cosine, sine)], Vector(moved[:2])), *moved[2:]))
            moved = moved * (1 - share) + onto.prox(moved, ONE) * share
        return z * self.centre + moved * self.radius

    def fits(self, low: Number | None, high: Number | None) -> bool:
        return all(within(low, self.centre + sign * self.radius, high) for sign in (1, -1))


class Skewed(Operator):
    """The slope of a separable function, plus a quarter turn of each pair of coordinates."""

    def read(self, record: Record) -> None:
        self.function, self.skew = Separable(record["shape"], self.n), Fraction(record["skew"])

    def image(self, z: Vector) -> Vector:
        return self.function.at(z)[1] + times([(ZERO, self.skew)] * ((self.n + 1) // 2), z)

    def prox(self, z: Vector, t: Number) -> Vector:
        paired = [a for i in range(0, self.n - 1, 2) for a in self.pair_prox(z, t, i)]
        return Vector(paired + [self.function.profiles[-1].prox(z[-1], t)] * (self.n % 2))

    def pair_prox(self, z: Vector, t: Number, i: int) -> tuple[Number, Number]:
        """Each coordinate is a prox once the other is known, and the second has to come back as it was guessed."""
        def from_second(guess: Number) -> tuple[Number, Number]:
            first = self.function.profiles[i].prox(z[i] + t * self.skew * guess, t)
            return first, self.function.profiles[i + 1].prox(z[i + 1] - t * self.skew * first, t)

        return from_second(rising_root(lambda guess: guess - from_second(guess)[1], midpoint(norm(z)) or ONE))

    def fits(self, low: Number | None, high: Number | None) -> bool:
        return self.function.fits(low, None if high is None else high - abs(self.skew))
