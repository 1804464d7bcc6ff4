"""Correct solvers that rounding, a kink or another convention sets apart from the reference."""

import itertools
import math
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest

from ratecheck import Oracle, Vector, check_solver, compare_solver
from solvers import descent


def cg(f: Oracle, x: Vector) -> Iterator[Vector]:
    direction = residual = -f.gradient(x)
    square = first = (residual * residual).sum()
    while square > 1e-30 * first:
        product = f.hessian_product(direction)
        step = square / (direction * product).sum()
        x, residual = x + step * direction, residual - step * product
        yield x
        square, last = (residual * residual).sum(), square
        direction = residual + square / last * direction


def test_an_error_that_a_few_reruns_share_is_still_rounding() -> None:
    result = check_solver(cg, "cg-distinct-eigenvalues", seed=2)
    assert result.outcome == "holds_to_rounding", result.summary


def backtracking(f: Oracle, x: Vector) -> Iterator[Vector]:
    while True:
        gradient, value, step = f.gradient(x), f.value(x), f.constant("t0")
        while f.value(x - step * gradient) > value - step / 2 * (gradient * gradient).sum():
            step *= f.constant("s")
        x = x - step * gradient
        yield x


def test_the_rounding_of_a_coordinate_that_has_converged_may_grow_again() -> None:
    result = compare_solver(backtracking, "backtracking", "smooth-convex", trials=25, set={"k": "1..12"})
    assert result.passed, result.summary


def test_a_comparison_skips_kinks_and_still_finds_a_wrong_step() -> None:
    result = compare_solver(descent(), "subgradient", "lipschitz-convex", seed=2, set={"k": "1..3"})
    assert result.passed and "the side of a kink" in result.summary, result.summary
    assert compare_solver(descent(1 + 1e-9), "subgradient", "lipschitz-convex", seed=2).outcome == "refuted"


def accelerated(f: Oracle, x: Vector, optimized: bool = False) -> Iterator[Vector]:
    """Nesterov's method from t = 1, or OGM."""
    y, t = x, 1.0
    for k in range(int(f.constant("N"))) if optimized else itertools.count():
        next_x = y - f.gradient(y) / f.constant("L")
        next_t = (1 + math.sqrt(1 + (8 if optimized and k + 1 == f.constant("N") else 4) * t * t)) / 2
        y = next_x + (t - 1) / next_t * (next_x - x) + optimized * t / next_t * (next_x - y)
        x, t = next_x, next_t
        yield x


def ogm(f: Oracle, x: Vector) -> Iterator[Vector]:
    return accelerated(f, x, optimized=True)


def test_another_convention_is_pointed_out_and_replays_at_its_step(tmp_path: Path) -> None:
    result = compare_solver(accelerated, "nesterov", "smooth-convex", set={"k": "1..10"}, out=tmp_path)
    for part in ("t[0] = 0", "the difference = (", "the solver's x[2] is the reference's x[3]"):
        assert part in result.summary
    saved = tmp_path / "counterexamples/nesterov-reference.json"
    replay = subprocess.run([os.environ["RATECHECK"], "replay", saved], capture_output=True, text=True, check=True)
    assert "at k = 2," in replay.stdout


@pytest.mark.parametrize("settings", [{}, {"k": "1..12"}])
def test_a_comparison_ends_at_the_horizon(settings: dict[str, str]) -> None:
    result = compare_solver(ogm, "ogm", "smooth-convex", trials=10, set=settings)
    assert result.passed, result.summary


def test_a_sequence_that_the_solver_did_not_supply_is_named() -> None:
    result = check_solver(ogm, "ogm", trials=5, restarts=0, set={"N": "1..5"})
    assert result.passed and "computed y[k] from the solver's x[k]" in result.summary
