"""A worked example: FISTA, with index bugs planted in it."""

import itertools
import math
from collections.abc import Iterator

import ratecheck
from ratecheck import Oracle, Vector


def fista(iterate_lag: int = 0, weight_lag: int = 0) -> ratecheck.Solver:
    """With a lag of 1, the momentum term takes x[k-1] for x[k], or t[k-1] for t[k]."""
    def solve(f: Oracle, start: Vector) -> Iterator[Vector]:
        step = 1 / f.constant("L")
        x, t, y = [start], [1.0], start
        for k in itertools.count():
            x.append(f.prox_h(y - step * f.gradient(y), step))
            t.append((1 + math.sqrt(1 + 4 * t[k] ** 2)) / 2)
            momentum = (t[max(k - weight_lag, 0)] - 1) / t[k + 1]
            y = x[k + 1] + momentum * (x[k + 1] - x[max(k - iterate_lag, 0)])
            yield x[k + 1]
    return solve


def test_a_correct_fista_meets_its_bound_and_follows_the_reference() -> None:
    result = ratecheck.check_solver(fista(), "fista", trials=30, restarts=4, set={"k": "1..30"})
    assert result.passed, result.summary
    result = ratecheck.compare_solver(fista(), "fista", "composite-convex", trials=30)
    assert result.passed, result.summary


def test_a_stale_iterate_breaks_the_bound_on_a_function_of_one_variable() -> None:
    result = ratecheck.check_solver(fista(iterate_lag=1), "fista", set={"k": "1..30"})
    assert result.outcome == "refuted", result.summary
    assert result.start.shape == (1,)


def test_a_stale_weight_shows_in_the_comparison_at_the_first_step_that_it_changes() -> None:
    result = ratecheck.compare_solver(fista(weight_lag=1), "fista", "composite-convex")
    assert (result.outcome, result.k) == ("refuted", 3), result.summary
