"""Each kind of shape, from its record in a counterexample file."""

from fractions import Fraction
from typing import Any, Callable

from algebra import best_mixture, eliminated, solve
from arithmetic import (ONE, ZERO, NoValue, Number, Rejected, Vector, between, cos, dot, erf, exp, is_exact_zero,
                        is_zero, log, norm, pi, require, sin, sqrt, square, total, vector)

Record = dict[str, Any]


def numbers(record: Record, *names: str) -> list[Any]:
    """An absent field is 0. A hard function's fields may have been replaced by the claim's exact constants."""
    fields = [record.get(name, 0) for name in names]
    return [Fraction(field) if isinstance(field, (str, int)) else field for field in fields]


def within(low: Number | None, x: Number, high: Number | None) -> bool:
    return (low is None or low <= x) and (high is None or x <= high)


class Piecewise:
    def __init__(self, record: Record) -> None:
        # For each side, each piece's start, curvature and jump, and its slope and value just after the start.
        self.sides: dict[int, list[tuple[Fraction, ...]]] = {1: [], -1: []}
        for sign, name in ((1, "right"), (-1, "left")):
            start = curvature = slope = value = ZERO
            for piece in record[name]:
                length = Fraction(piece["from"]) - start
                require(length > 0 if self.sides[sign] else length == 0, "the pieces are out of order")
                slope, value = slope + curvature * length, value + length * (slope + curvature * length / 2)
                start, curvature, jump = numbers(piece, "from", "curvature", "jump")
                slope += jump
                self.sides[sign].append((start, curvature, jump, slope, value))

    def at(self, t: Number) -> tuple[Number, Number]:
        """The value and the slope. A kink belongs to the piece nearer to 0, and the slope at 0 is 0."""
        sign = 1 if t > 0 else -1
        for start, curvature, _, slope, value in reversed(self.sides[sign]):
            if (length := sign * t - start) > 0:
                return value + length * (slope + curvature * length / 2), sign * (slope + curvature * length)
        return ZERO, ZERO

    def prox(self, v: Number, t: Number) -> Number:
        if any(1 + t * piece[1] <= 0 for side in self.sides.values() for piece in side):
            raise NoValue("the prox's step is too long for the curvature")
        sign = 1 if v > 0 else -1
        limit = None
        for start, curvature, _, slope, _ in reversed(self.sides[sign]):
            if (excess := sign * v - start - t * slope) > 0:
                z = start + excess / (1 + t * curvature)
                return sign * (z if limit is None else min(z, limit))
            limit = start
        return ZERO

    def fits(self, low: Number | None, high: Number | None) -> bool:
        return all(within(low, curvature, high) and (jump >= 0 or low is None) and (jump <= 0 or high is None)
                   for side in self.sides.values() for _, curvature, jump, _, _ in side)

    def landmarks(self) -> list[Fraction]:
        """The ends of the pieces, their stationary points, and a point beyond them."""
        found = []
        for sign, side in self.sides.items():
            found += [sign * piece[0] for piece in side[1:]] + [sign * (2 * side[-1][0] + 1)]
            found += [sign * (start - slope / c) for start, c, _, slope, _ in side if slope < 0 < c]
        return found


class Softplus:
    def __init__(self, record: Record) -> None:
        self.curvature, self.width, self.balance = numbers(record, "curvature", "width", "balance")
        require(0 < self.balance < 1, "the balance is out of range")

    def at(self, t: Number) -> tuple[Number, Number]:
        p, z, height = self.balance, t / self.width, 4 * self.curvature * self.width
        rise = p * exp(z)
        return height * self.width * (log(1 - p + rise) - p * z), height * (rise / (1 - p + rise) - p)

    def fits(self, low: Number | None, high: Number | None) -> bool:
        return within(low, ZERO, high) and within(low, self.curvature, high)

    def landmarks(self) -> list[Fraction]:
        return [self.width, -self.width]


class Sine:
    def __init__(self, record: Record) -> None:
        self.curvature, self.width, self.amplitude = numbers(record, "curvature", "width", "amplitude")

    def at(self, t: Number) -> tuple[Number, Number]:
        c, w, a = self.curvature, self.width, self.amplitude
        sine = sin(t / w)
        return c * (t * t + a * w * w * sine * sine) / 2, c * (t + a * w * sin(2 * t / w) / 2)

    def fits(self, low: Number | None, high: Number | None) -> bool:
        return all(within(low, self.curvature * (1 + sign * self.amplitude), high) for sign in (1, -1))

    def landmarks(self) -> list[Fraction]:
        return [self.width * Fraction(11, 5)]  # near the least slope for its height, which tests the PL constant


def read_profile(record: Record) -> Any:
    return {"piecewise": Piecewise, "softplus": Softplus, "sine": Sine}[record["kind"]](record)


class Shape:
    is_quadratic = False

    def __init__(self, record: Record, n: int) -> None:
        self.n = n
        self.minimiser: Vector | None = vector([0] * n)
        self.read(record)

    def read(self, record: Record) -> None:
        raise NotImplementedError

    def at(self, z: Vector) -> tuple[Number, Vector]:
        """The value, and the subgradient that the oracle returns."""
        raise NotImplementedError

    def minimum(self) -> Number:
        return self.at(self.minimiser)[0]

    def fits(self, low: Number | None, high: Number | None) -> bool:
        """False if the data show a curvature outside these limits. Where they cannot, samples have to."""
        return True

    def landmarks(self) -> list[Vector]:
        """Points at which a wrong constant would show."""
        return []

    def prox(self, z: Vector, t: Number) -> Vector:
        raise Rejected("this shape has no closed-form prox")

    def unit(self, i: int) -> Vector:
        return vector(int(i == j) for j in range(self.n))


class Diagonal(Shape):
    is_quadratic = True

    def read(self, record: Record) -> None:
        self.eigenvalues = vector(record["eigenvalues"])

    def hessian(self, z: Vector) -> Vector:
        return Vector(c * a for c, a in zip(self.eigenvalues, z, strict=True))

    def at(self, z: Vector) -> tuple[Number, Vector]:
        image = self.hessian(z)
        return dot(z, image) / 2, image

    def prox(self, z: Vector, t: Number) -> Vector:
        return Vector(a / (1 + t * c) for c, a in zip(self.eigenvalues, z))

    def fits(self, low: Number | None, high: Number | None) -> bool:
        return all(c >= 0 and within(low, c, high) for c in self.eigenvalues)

    def distinct_eigenvalues(self) -> int:
        return len(set(self.eigenvalues))

    def landmarks(self) -> list[Vector]:
        curved = [(c, i) for i, c in enumerate(self.eigenvalues) if c > 0]
        return [self.unit(min(curved)[1])] if curved else []


def sparse_rows(record: Record, count: int, n: int) -> list[Vector]:
    entries = {(int(i) - 1, int(j) - 1): value for i, j, value in
               zip(record["rows"], record["columns"], record["values"], strict=True)}
    return [vector(entries.get((i, j), 0) for j in range(n)) for i in range(count)]


class Matrix(Shape):
    is_quadratic = True

    def read(self, record: Record) -> None:
        lower = sparse_rows(record, self.n, self.n)
        self.rows = [Vector(lower[max(i, j)][min(i, j)] for j in range(self.n)) for i in range(self.n)]

    def hessian(self, z: Vector) -> Vector:
        return Vector(total(a * b for a, b in zip(row, z, strict=True) if not is_exact_zero(a)) for row in self.rows)

    def at(self, z: Vector) -> tuple[Number, Vector]:
        image = self.hessian(z)
        return dot(z, image) / 2, image

    def fits(self, low: Number | None, high: Number | None) -> bool:
        return all(eliminated([(row - self.unit(i) * limit) * sign for i, row in enumerate(self.rows)]) is not None
                   for sign, limit in ((1, low), (-1, high)) if limit is not None)

    def distinct_eigenvalues(self) -> int:
        """The rank of the Hankel matrix of the traces of the powers."""
        columns, traces = [self.unit(i) for i in range(self.n)], []
        for _ in range(2 * self.n):
            traces.append(total(column[i] for i, column in enumerate(columns)))
            columns = [self.hessian(column) for column in columns]
        rows = eliminated([Vector(traces[i:i + self.n]) for i in range(self.n)])
        return sum(row[i] != 0 for i, row in enumerate(rows))

    def has_in_range(self, z: Vector) -> bool:
        rows = eliminated([Vector((*row, b)) for row, b in zip(self.rows, z, strict=True)])
        return rows is not None and is_zero(Vector(row[-1] for i, row in enumerate(rows) if row[i] == 0))


class LeastSquares(Matrix):
    def read(self, record: Record) -> None:
        weight, ridge, count = numbers(record, "weight", "ridge", "examples")
        columns = [Vector(column) for column in zip(*sparse_rows(record, int(count), self.n))]
        self.rows = [Vector(dot(a, b) * weight for b in columns) + self.unit(i) * ridge for i, a in enumerate(columns)]


class Chain(Matrix):
    """z H z / 2 - pull z_1 + constant, for a tridiagonal H."""

    def read(self, record: Record) -> None:
        smoothness, mu, loose, radius = numbers(record, "L", "mu", "loose", "radius")
        self.link = (smoothness - mu) / 4
        diagonal = [2 * self.link + mu] * self.n
        self.pull = mu if self.link == 0 and radius != 0 else self.link / (self.n if loose else 1)
        if loose:
            diagonal[0] += self.pull - self.link
            diagonal[-1] -= self.link
        elif mu != 0:
            diagonal[-1] -= self.link * (1 - 2 / (sqrt(smoothness / mu) + 1))
        self.rows = [Vector(diagonal[i] if i == j else -self.link if abs(i - j) == 1 else ZERO for j in range(self.n))
                     for i in range(self.n)]
        if radius != 0:
            self.pull *= radius / norm(self.best_point(self.n))
        self.minimiser = self.best_point(self.n)
        self.constant = self.pull * self.minimiser[0] / 2 if loose else ZERO

    def best_point(self, k: int) -> Vector:
        head = solve([Vector(row[:k]) for row in self.rows[:k]], self.unit(0) * self.pull)
        return Vector((*head, *[ZERO] * (self.n - len(head))))

    def at(self, z: Vector) -> tuple[Number, Vector]:
        value, image = super().at(z)
        return value - self.pull * z[0] + self.constant, image - self.unit(0) * self.pull

    def distinct_eigenvalues(self) -> int:
        return 1 if self.link == 0 else self.n

    def least_value(self, k: int) -> Number:
        return self.at(self.best_point(k))[0]

    def least_distance(self, k: int) -> Number:
        return norm(Vector(self.minimiser[k:]))

    def least_gradient(self, k: int) -> Number:
        if k >= self.n or (k > 0 and self.link == 0):
            return ZERO
        normal = [ZERO, ONE]  # to H's first k columns, after a leading zero
        for i in range(k):
            behind = self.rows[i][i - 1] * normal[-2] if i else ZERO
            normal.append(-(self.rows[i][i] * normal[-1] + behind) / self.rows[i][i + 1])
        return self.pull / norm(Vector(normal))


class ChebyshevChain(Chain):
    """By Lanczos's process on the extrema of Chebyshev's polynomial, from the worst first gradient."""

    def read(self, record: Record) -> None:
        smoothness, mu, radius = numbers(record, "L", "mu", "R")
        last = self.n - 1
        nodes = [(smoothness + mu + (smoothness - mu) * (cos(pi() * i / last) if last else ZERO)) / 2
                 for i in range(self.n)]
        weights = [node / (2 if i in (0, last) else 1) for i, node in enumerate(nodes)]
        self.link = smoothness - mu
        rows = [[ZERO] * self.n for _ in nodes]
        before, now, link = vector([0] * self.n), Vector(sqrt(w / total(weights)) for w in weights), ZERO
        for i in range(self.n):
            image = Vector(node * a for node, a in zip(nodes, now))
            rows[i][i] = dot(image, now) if self.link != 0 else mu
            if i < last and self.link != 0:
                rest = image - now * rows[i][i] - before * link
                before, now, link = now, rest / norm(rest), norm(rest)
                rows[i][i + 1] = rows[i + 1][i] = -link
        self.rows, self.pull, self.constant, self.limits = [Vector(row) for row in rows], ONE, ZERO, (mu, smoothness)
        self.pull = radius / norm(self.best_point(self.n))
        self.minimiser = self.best_point(self.n)

    def fits(self, low: Number | None, high: Number | None) -> bool:
        return all(within(low, limit, high) for limit in self.limits)


class ExactChain(Shape):
    """The smoothed maximum of planes through Drori and Taylor's points, for L = 1 and then scaled."""

    def read(self, record: Record) -> None:
        self.smoothness, mu, radius = numbers(record, "L", "mu", "R")
        q = self.q = mu / self.smoothness
        ratios, total_weight, step = [], ZERO, ZERO
        for _ in range(self.n - 1 if q != 1 else 0):
            root = sqrt((1 + total_weight) * (1 + q * total_weight))
            step = (1 + root) / (1 + q + q * total_weight)
            ratios.append(1 / step)
            total_weight = ((1 + q) * total_weight + 2 + 2 * root) / square(1 - q)
        ratios.append(q if q != 0 else 2 / (1 + sqrt(1 + 2 * square(step))))
        squares = [ONE]
        for ratio, following in zip(ratios, ratios[1:]):
            squares.append(squares[-1] * (ratio - q) * (1 - ratio) / following)
        depths = [radius * sqrt(s / total(squares)) for s in squares] + [ZERO] * (self.n - len(squares))
        self.minimiser = -Vector(depths)
        self.slopes = [ratio * depth for ratio, depth in zip(ratios, depths)]
        self.planes = [self.unit(j) * slope - (self.best_point(j) - self.minimiser) * q
                       for j, slope in enumerate(self.slopes) if q == 0 or j + 1 < len(self.slopes)]

    def best_point(self, k: int) -> Vector:
        return Vector(a if i < k else ZERO for i, a in enumerate(self.minimiser))

    def at(self, z: Vector) -> tuple[Number, Vector]:
        offset = z - self.minimiser
        value, gradient = self.q * square(offset) / 2, offset * self.q
        if self.q != 1:
            centres = [vector([0] * self.n), *self.planes]
            nearest, _ = best_mixture(offset * (1 - self.q), centres, [ZERO] * len(centres))
            value, gradient = value + dot(nearest, offset) - square(nearest) / (2 - 2 * self.q), gradient + nearest
        return value * self.smoothness, gradient * self.smoothness

    def least_value(self, k: int) -> Number:
        return self.at(self.best_point(k))[0]

    def least_distance(self, k: int) -> Number:
        return norm(self.best_point(k) - self.minimiser)

    def least_gradient(self, k: int) -> Number:
        if k >= len(self.slopes):
            return ZERO
        if self.q == 0 or k == 0:
            return self.smoothness / sqrt(total(1 / square(slope) for slope in self.slopes[:k + 1]))
        return between(sqrt(2 * self.q * self.smoothness * self.least_value(k)), self.smoothness * self.slopes[k])


class Separable(Shape):
    def read(self, record: Record) -> None:
        self.profiles = [read_profile(profile) for profile in record["profiles"]]

    def at(self, z: Vector) -> tuple[Number, Vector]:
        values, slopes = zip(*(profile.at(t) for profile, t in zip(self.profiles, z, strict=True)))
        return total(values), Vector(slopes)

    def prox(self, z: Vector, t: Number) -> Vector:
        return Vector(profile.prox(v, t) for profile, v in zip(self.profiles, z))

    def fits(self, low: Number | None, high: Number | None) -> bool:
        return all(profile.fits(low, high) for profile in self.profiles)

    def landmarks(self) -> list[Vector]:
        return [self.unit(i) * t for i, profile in enumerate(self.profiles) for t in profile.landmarks()]


class RidgeSum(Shape):
    def read(self, record: Record) -> None:
        self.curvature = Fraction(record["curvature"])
        self.ridges: list[tuple[Vector, Callable[[Number], tuple[Number, Number]]]] = [
            (vector(ridge["direction"]), read_profile(ridge["profile"]).at) for ridge in record["ridges"]]

    def at(self, z: Vector) -> tuple[Number, Vector]:
        value, gradient = self.curvature * square(z) / 2, z * self.curvature
        for direction, profile in self.ridges:
            height, slope = profile(dot(direction, z))
            value, gradient = value + height, gradient + direction * slope
        return value, gradient


class Logistic(RidgeSum):
    def read(self, record: Record) -> None:
        require("balanced" in record, "a logistic loss on a data set is not supported")
        self.curvature, weight, count = numbers(record, "mu", "weight", "examples")

        def loss(margin: Number) -> tuple[Number, Number]:
            return weight / count * log((1 + exp(-margin)) / 2), -weight / count / (1 + exp(margin))

        self.ridges = [(example, loss) for example in sparse_rows(record, int(count), self.n)]


class MaxAffine(Shape):
    def read(self, record: Record) -> None:
        self.planes = [(self.minimiser, ZERO)]
        self.planes += [(vector(plane["slope"]), Fraction(plane["offset"])) for plane in record["planes"]]

    def at(self, z: Vector) -> tuple[Number, Vector]:
        return max(((dot(slope, z) - offset, slope) for slope, offset in self.planes), key=lambda pair: pair[0])

    def landmarks(self) -> list[Vector]:
        slope, offset = max(self.planes, key=lambda plane: square(plane[0]))
        return [slope * ((2 * offset + 1) / square(slope))] if square(slope) else []


class Interpolant(Shape):
    def read(self, record: Record) -> None:
        self.lower, self.upper = numbers(record, "lower", "upper")
        self.hull = ParabolaHull(record["parabolas"], self.upper - self.lower)

    def at(self, z: Vector) -> tuple[Number, Vector]:
        value, gradient = self.hull.at(z)
        return value + self.lower * square(z) / 2, gradient + z * self.lower

    def prox(self, z: Vector, t: Number) -> Vector:
        if (stretch := 1 + t * self.lower) <= 0:
            raise NoValue("the prox's step is too long for the curvature")
        return self.hull.prox(z / stretch, t / stretch)

    def fits(self, low: Number | None, high: Number | None) -> bool:
        return within(low, self.lower, high) and within(low, self.upper, high)

    def landmarks(self) -> list[Vector]:
        """The bottom of each parabola, once the least curvature is added to it."""
        return [centre * (self.hull.curvature / self.upper) for centre in self.hull.centres[1:]]


class ParabolaHull:
    """The greatest convex function below c|z|^2/2 and each height + c|z - centre|^2/2."""

    def __init__(self, parabolas: list[Record], curvature: Fraction) -> None:
        require(curvature > 0, "a hull's curvature is not positive")
        self.curvature = curvature
        self.centres = [vector(parabola["centre"]) for parabola in parabolas]
        self.centres.insert(0, self.centres[0] * 0)
        self.heights = vector([0, *(parabola["height"] for parabola in parabolas)])

    def at(self, z: Vector) -> tuple[Number, Vector]:
        mean, value = best_mixture(z, self.centres, list(self.heights / self.curvature))
        return self.curvature * value, (z - mean) * self.curvature

    def prox(self, z: Vector, t: Number) -> Vector:
        mean, _ = best_mixture(z, self.centres, list(self.heights * (1 / self.curvature + t)))
        return mean + (z - mean) / (1 + t * self.curvature)


class MaxCoordinate(Shape):
    def read(self, record: Record) -> None:
        lipschitz, mu, radius = numbers(record, "G", "mu", "R")
        root = sqrt(Fraction(self.n))
        self.slope = lipschitz / 2 if mu != 0 else lipschitz * root / (1 + root)
        self.curvature = mu if mu != 0 else lipschitz / ((1 + root) * radius)
        self.reach = lipschitz / (2 * mu) if mu != 0 else radius
        self.minimiser = Vector([-self.slope / (self.curvature * self.n)] * self.n)

    def at(self, z: Vector) -> tuple[Number, Vector]:
        i = max(range(self.n), key=z.__getitem__)
        return self.slope * z[i] + self.curvature * square(z) / 2, self.unit(i) * self.slope + z * self.curvature

    def least_value(self, k: int) -> Number:
        return ZERO if k < self.n else self.minimum()

    def least_distance(self, k: int) -> Number:
        return norm(Vector(self.minimiser[k:]))

    def least_gradient(self, k: int) -> Number:
        return self.slope if k < self.n else norm(self.at(self.minimiser)[1])


class FlooredMax(Shape):
    def read(self, record: Record) -> None:
        self.slope, radius = numbers(record, "G", "R")
        self.minimiser = Vector([-radius / sqrt(Fraction(self.n))] * self.n)

    def at(self, z: Vector) -> tuple[Number, Vector]:
        pieces = [*z, self.minimiser[0]]
        i = max(range(len(pieces)), key=pieces.__getitem__)
        return self.slope * pieces[i], self.unit(i) * self.slope

    def least_value(self, k: int) -> Number:
        return ZERO if k < self.n else self.minimum()

    def least_distance(self, k: int) -> Number:
        return norm(Vector(self.minimiser[k:]))

    def least_gradient(self, k: int) -> Number:
        return self.slope if k < self.n else ZERO


class NonconvexChain(Shape):
    def read(self, record: Record) -> None:
        self.scale = numbers(record, "L")[0] / 152
        self.minimiser = None
        self.phi_limit = sqrt(2 * pi() * exp(ONE))

    def at(self, z: Vector) -> tuple[Number, Vector]:
        value, gradient = ZERO, [ZERO] * (self.n + 1)
        for i, (before, t) in enumerate(zip((ONE, *z), z)):
            sign = 1 if before > 0 else -1
            if (s := 2 * sign * before - 1) > 0:
                psi, phi = exp(1 - 1 / (s * s)), self.phi_limit * (1 + erf(sign * t / sqrt(2 * ONE))) / 2
                value -= sign * psi * phi
                gradient[i] -= 4 * psi / (s * s * s) * phi
                gradient[i + 1] -= psi * exp((1 - t * t) / 2)
        return self.scale * value, Vector(gradient[1:]) * self.scale

    def minimum(self) -> Number:
        return self.least_value(self.n)

    def least_value(self, k: int) -> Number:
        """As the first k coordinates grow, their terms fall all the way and the next one half way."""
        weights = [ONE] + [exp(ONE)] * (self.n - 1)
        return -self.scale * self.phi_limit * (total(weights[:k]) + total(weights[k:k + 1]) / 2)

    def least_gradient(self, k: int) -> Number:
        """Between the start and the last coordinate, only an enclosure is known."""
        at_start = sqrt(exp(ONE))
        return ZERO if k >= self.n else self.scale * (between(ONE, at_start) if k else at_start)


class Polar(Shape):
    def read(self, record: Record) -> None:
        self.c, self.w, self.m, self.a, self.b, self.rest = numbers(
            record, "curvature", "winding", "level", "along", "across", "rest")

    def at(self, z: Vector) -> tuple[Number, Vector]:
        """With (p, q) the point turned by -w log r, the function is c (first * second / r)^2 / 2."""
        x, y, others = z[0], z[1], Vector(z[2:])
        value, tail = self.rest * dot(others, others) / 2, list(others * self.rest)
        if is_exact_zero(x) and is_exact_zero(y):
            return value, Vector([ZERO, ZERO, *tail])
        r = sqrt(square(x) + square(y))
        cosine, sine = cos(self.w * log(r)), sin(self.w * log(r))
        p, q = x * cosine + y * sine, y * cosine - x * sine
        first, second = self.m * r + (1 - self.m) * p, r + self.a * p + self.b * q
        root, slopes = first * second / r, []
        for dr, dp, dq in ((x / r, cosine, -sine), (y / r, sine, cosine)):
            dp, dq = dp + q * self.w * dr / r, dq - p * self.w * dr / r
            change = (self.m * dr + (1 - self.m) * dp) * second + first * (dr + self.a * dp + self.b * dq)
            slopes.append(self.c * root * (change - root * dr) / r)
        return value + self.c * square(root) / 2, Vector([*slopes, *tail])


SHAPES: dict[str, type[Shape]] = {
    "quadratic": Diagonal, "matrix": Matrix, "chain": Chain, "separable": Separable, "ridge-sum": RidgeSum,
    "logistic": Logistic, "max-affine": MaxAffine, "interpolant": Interpolant, "max-coordinate": MaxCoordinate,
    "nonconvex-chain": NonconvexChain, "polar": Polar, "exact-chain": ExactChain, "chebyshev-chain": ChebyshevChain,
    "exact-max": FlooredMax, "least-squares": LeastSquares}
