"""A worked example: a library's solver, which shows its iterates to a callback, against the theorems on CG."""

import inspect

from scipy.sparse.linalg import cg

import ratecheck
from ratecheck import Oracle, Vector

RELATIVE_TOLERANCE = "rtol" if "rtol" in inspect.signature(cg).parameters else "tol"  # SciPy 1.12 renamed it


def scipy_cg(tolerance: float = 1e-14) -> ratecheck.Solver:
    def solve(f: Oracle, start: Vector) -> list[Vector]:
        iterates: list[Vector] = []
        # For b = 0, newer releases return 0 without a step. Solving for the move from the start avoids that.
        cg(f.hessian(), -f.gradient(start), callback=lambda move: iterates.append(start + move), maxiter=f.wanted,
           atol=0, **{RELATIVE_TOLERANCE: tolerance})
        return iterates
    return solve


def test_it_has_the_rate_of_cg_until_it_reaches_rounding_level() -> None:
    result = ratecheck.check_solver(scipy_cg(), "cg-rate", trials=40, restarts=4, set={"k": "1..40"})
    assert result.passed, result.summary
    assert result.worst_ratio > 0.9


def test_it_takes_the_steps_of_cg() -> None:
    result = ratecheck.compare_solver(scipy_cg(), "cg", "quadratic", trials=30, set={"kappa": "[2, 10]", "n": "1..5"})
    assert result.passed, result.summary


def test_a_loose_tolerance_stops_it_short_of_the_bound() -> None:
    result = ratecheck.check_solver(scipy_cg(1e-5), "cg-rate", set={"k": "1..40"})
    assert result.outcome == "stopped_early", result.summary
