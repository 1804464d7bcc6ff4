"""Gradient descent, with room for a fault."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import ratecheck
from ratecheck import Oracle, Vector

BRIEFLY: dict[str, Any] = {"trials": 10, "restarts": 0, "set": {"k": "1..10"}}


def descent(stretch: float = 1, at_third: Callable[[Vector], Any] = lambda x: x) -> ratecheck.Solver:
    """It takes the claim's step times `stretch`, and yields `at_third(x[3])` in place of x[3]."""
    def solve(f: Oracle, x: Vector) -> Iterator[Vector]:
        for k in itertools.count(1):
            x = x - stretch * f.constant("alpha") * f.gradient(x)
            yield at_third(x) if k == 3 else x
    return solve
