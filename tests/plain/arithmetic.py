"""Numbers are Fractions while they are rational, and mpmath intervals from there on."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, Callable, Iterable, Union

from mpmath import libmp

ZERO, ONE = Fraction(0), Fraction(1)
# A Fraction this many times longer than the precision becomes an interval, as some recurrences double its length.
LONGEST_FRACTION = 16
# Sides count as equal once they agree to this share of the bits. It is below a half, which a root of zero keeps.
TIE_SHARE = Fraction(2, 5)


class Rejected(Exception):
    """The file is no counterexample, for the reason given."""


class NoValue(ArithmeticError):
    """An expression has no value. So has one that raises ZeroDivisionError."""


class TooClose(Exception):
    """The precision does not decide a comparison."""


@dataclass
class Precision:
    bits: int = 64
    # Set when intervals overlapped, so that more bits might change the outcome.
    met_overlap: bool = False


precision = Precision()


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def ends(x: Number | int) -> tuple[Any, Any]:
    if isinstance(x, Interval):
        return x.ends
    low, high = (libmp.from_rational(x.numerator, x.denominator, precision.bits, way) for way in "fc")
    return low, high


def is_exact_zero(x: object) -> bool:
    return isinstance(x, (Fraction, int)) and not x


class Interval:
    def __init__(self, low: Any, high: Any) -> None:
        self.ends = low, high

    def combined(self, operation: Callable[..., Any], other: Any) -> Any:
        if isinstance(other, Vector):
            return NotImplemented
        return Interval(*operation(self.ends, ends(other), precision.bits))

    def __add__(self, other: Any) -> Any:
        return self if is_exact_zero(other) else self.combined(libmp.mpi_add, other)

    def __sub__(self, other: Any) -> Any:
        return ZERO if other is self else self.combined(libmp.mpi_sub, other)

    def __mul__(self, other: Any) -> Any:
        return ZERO if is_exact_zero(other) else self.combined(libmp.mpi_mul, other)

    def __truediv__(self, other: Number) -> Any:
        if other == 0:
            raise NoValue("a division by zero")
        return self.combined(libmp.mpi_div, other)

    def __rtruediv__(self, other: Number) -> Number:
        return Interval(*ends(ONE)) / self * other

    def __rsub__(self, other: Number) -> Number:
        return -self + other

    def __neg__(self) -> Interval:
        return Interval(*libmp.mpi_neg(self.ends))

    def __abs__(self) -> Interval:
        return Interval(*libmp.mpi_abs(self.ends))

    def compare(self, other: Number) -> int:
        difference = self - other
        if is_exact_zero(difference) or certain_sign(difference):
            return certain_sign(difference)
        precision.met_overlap = True
        tie_width = libmp.from_man_exp(1, -int(TIE_SHARE * precision.bits))
        if libmp.mpf_gt(libmp.mpi_delta(difference.ends, precision.bits), tie_width):
            raise TooClose()
        return 0

    def __eq__(self, other: Any) -> bool:
        return self.compare(other) == 0

    def __lt__(self, other: Number) -> bool:
        return self.compare(other) < 0

    def __le__(self, other: Number) -> bool:
        return self.compare(other) <= 0

    def __gt__(self, other: Number) -> bool:
        return self.compare(other) > 0

    def __ge__(self, other: Number) -> bool:
        return self.compare(other) >= 0

    __radd__, __rmul__ = __add__, __mul__


Number = Union[Fraction, Interval]


class Vector(tuple[Number, ...]):
    """In a sum, the number 0 stands for the zero vector."""

    def __add__(self, other: Any) -> Vector:
        return self if is_exact_zero(other) else Vector(a + b for a, b in zip(self, other, strict=True))

    def __sub__(self, other: Any) -> Vector:
        return self if is_exact_zero(other) else Vector(a - b for a, b in zip(self, other, strict=True))

    def __rsub__(self, other: Any) -> Vector:
        return -self + other

    def __neg__(self) -> Vector:
        return Vector(-a for a in self)

    def __mul__(self, factor: Any) -> Vector:
        return Vector(a * factor for a in self)

    def __truediv__(self, divisor: Number) -> Vector:
        return self * (ONE / divisor)

    __radd__, __rmul__ = __add__, __mul__


def vector(texts: Iterable[str | int]) -> Vector:
    return Vector(map(Fraction, texts))


def certain_sign(x: Number) -> int:
    """0 for an interval that holds zero, however wide it is."""
    if isinstance(x, Interval):
        return (libmp.mpf_sign(x.ends[0]) > 0) - (libmp.mpf_sign(x.ends[1]) < 0)
    return (x > 0) - (x < 0)


def between(low: Number, high: Number) -> Interval:
    return Interval(ends(low)[0], ends(high)[1])


def lesser(a: Number, b: Number) -> Number:
    """Needs no decision where the two overlap."""
    if isinstance(a - b, Fraction) or certain_sign(a - b):
        return min(a, b)
    return Interval(*(x if libmp.mpf_le(x, y) else y for x, y in zip(ends(a), ends(b))))


def greater(a: Number, b: Number) -> Number:
    return -lesser(-a, -b)


def hull(vectors: list[Vector]) -> Vector:
    if len(vectors) == 1:
        return vectors[0]
    return Vector(between(reduce(lesser, column), reduce(greater, column)) for column in zip(*vectors))


def give_or_take(x: Any, error: Number) -> Any:
    """Of a number or a vector."""
    if isinstance(x, Vector):
        return Vector(give_or_take(a, error) for a in x)
    return x if is_exact_zero(error) else between(x - error, x + error)


def maybe_greatest(heights: list[Number]) -> list[int]:
    """The place of the first greatest, or all that intervals leave in doubt."""
    def beats(i: int, j: int) -> bool:
        return certain_sign(lead := heights[i] - heights[j]) > 0 or (is_exact_zero(lead) and i < j)

    return [j for j in range(len(heights)) if not any(beats(i, j) for i in range(len(heights)))]


def midpoint(x: Number) -> Fraction:
    return Fraction(*map(int, libmp.to_rational(libmp.mpi_mid(ends(x), precision.bits))))


def length_in_bits(x: Fraction) -> int:
    return max(x.numerator.bit_length(), x.denominator.bit_length())


def affordable(x: Any) -> Any:
    if isinstance(x, Vector):
        return Vector(map(affordable, x))
    too_long = isinstance(x, Fraction) and length_in_bits(x) > LONGEST_FRACTION * precision.bits
    return Interval(*ends(x)) if too_long else x


def total(terms: Iterable[Any]) -> Any:
    return sum(terms, ZERO)


def dot(u: Vector, v: Vector) -> Number:
    return total(a * b for a, b in zip(u, v, strict=True))


def square(v: Vector | Number) -> Number:
    terms = v if isinstance(v, Vector) else [v]
    return total(abs(a) * abs(a) if isinstance(a, Interval) else a * a for a in terms)


def norm(v: Vector) -> Number:
    if len(v) == 1:
        return abs(v[0])
    size = square(v)  # which needs no test of its sign, however wide it is
    return Interval(*libmp.mpi_sqrt(abs(size).ends, precision.bits)) if isinstance(size, Interval) else sqrt(size)


def is_zero(v: Vector) -> bool:
    return not any(map(certain_sign, v)) and all(a == 0 for a in v)


def sqrt(x: Number) -> Number:
    if x < 0:
        raise NoValue("the root of a negative number")
    if isinstance(x, Fraction):
        root = Fraction(math.isqrt(x.numerator), math.isqrt(x.denominator))
        if root * root == x:
            return root
    return Interval(*libmp.mpi_sqrt(ends(abs(x)), precision.bits))


def exp(x: Number) -> Number:
    return ONE if is_exact_zero(x) else Interval(*libmp.mpi_exp(ends(x), precision.bits))


def log(x: Number) -> Number:
    if x <= 0:
        raise NoValue("the logarithm of a number that is not positive")
    return ZERO if is_exact_zero(x - 1) else Interval(*libmp.mpi_log(ends(x), precision.bits))


def sin(x: Number) -> Number:
    return ZERO if is_exact_zero(x) else Interval(*libmp.mpi_sin(ends(x), precision.bits))


def cos(x: Number) -> Number:
    return ONE if is_exact_zero(x) else Interval(*libmp.mpi_cos(ends(x), precision.bits))


def erf(x: Number) -> Number:
    rounding = Fraction(16, 2 ** precision.bits)  # mpmath does not round erf in a given direction
    return Interval(*(libmp.mpf_erf(end, precision.bits) for end in ends(x))) + between(-rounding, rounding)


def pi() -> Number:
    return Interval(*(libmp.mpf_pi(precision.bits, way) for way in "fc"))


def floor(x: Number) -> Fraction:
    if isinstance(x, Fraction):
        return Fraction(math.floor(x))
    nearest = Fraction(int(libmp.to_int(libmp.mpi_mid(x.ends, precision.bits), "n")))
    return nearest if x >= nearest else nearest - 1


def power(base: Number, exponent: Number) -> Number:
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        if isinstance(base, Fraction) and (
                base in (0, 1, -1) or length_in_bits(base) * abs(exponent) <= LONGEST_FRACTION * precision.bits):
            return base ** exponent.numerator
        result = Interval(*libmp.mpi_pow_int(ends(base), abs(exponent.numerator), precision.bits))
        return result if exponent > 0 else ONE / result if exponent < 0 else ONE
    if isinstance(exponent, Fraction) and exponent.denominator == 2:
        return power(sqrt(base), 2 * exponent)
    if base <= 0 and exponent == floor(exponent):
        return power(base, floor(exponent))
    return ZERO if base == 0 and exponent > 0 else exp(exponent * log(base))
