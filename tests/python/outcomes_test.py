"""Outcomes, errors and reports."""

import itertools
import json
import os
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import ratecheck
from ratecheck import Oracle, Vector, check_solver, compare_solver
from solvers import BRIEFLY, descent


def test_rounding_is_excused_and_a_step_that_is_off_by_1e_11_is_not() -> None:
    assert check_solver(descent(), "gd-quadratic", **BRIEFLY).outcome == "holds_to_rounding"
    assert check_solver(descent(1 + 1e-11), "gd-quadratic", **BRIEFLY).outcome == "refuted"


def test_the_search_finds_what_the_trials_miss() -> None:
    options: dict[str, Any] = {"trials": 10, "set": {"k": "5..10"}}
    assert check_solver(descent(0.98), "gd-convex-tight", restarts=0, **options)
    result = check_solver(descent(0.98), "gd-convex-tight", **options)
    assert (result.outcome, result.k, len(result.start)) == ("refuted", 5, 1) and result.candidates > 0
    assert not result


@pytest.mark.parametrize("spoil, cause", [
    (lambda x: x * np.nan, "is NaN or infinite"),
    (lambda x: x + np.inf, "is NaN or infinite"),
    (lambda x: np.append(x, 0), "has 2 coordinates, not 1"),
    (lambda x: x[:, None], "has the shape (1, 1), not (1,)"),
    (lambda x: x[0], "has the shape (), not (1,)"),
    (lambda x: (x, 0.5), "is a tuple"),
    (lambda x: x + 0j, "is not a vector of real numbers"),
    (lambda x: None, "is not a vector of real numbers"),
])
def test_a_bad_iterate_is_named(spoil: Callable[[Vector], Any], cause: str) -> None:
    result = check_solver(descent(at_third=spoil), "gd-monotone", **BRIEFLY)
    assert (result.outcome, result.k) == ("bad_iterate", 3)
    assert f"the solver's x[3] {cause}" in result.summary


@pytest.mark.parametrize("isolate", [True, False])
def test_an_exception_comes_with_its_line(isolate: bool) -> None:
    result = check_solver(descent(at_third=lambda x: 1 // 0), "gd-monotone", isolate=isolate, **BRIEFLY)
    assert (result.outcome, result.k) == ("threw", 3)
    assert "after 2 iterates: ZeroDivisionError" in result.summary
    assert "outcomes_test.py:" in result.summary and "1 // 0" in result.summary and "_run.py" not in result.summary


def test_the_oracle_refuses_a_point_of_another_size() -> None:
    result = check_solver(lambda f, x: [f.gradient(np.append(x, 0))], "gd-convex", **BRIEFLY)
    assert result.outcome == "threw" and "ValueError: the oracle was given 2 coordinates, not 1" in result.summary


def test_a_solver_that_stops_stays_where_it_is() -> None:
    result = check_solver(lambda f, x: itertools.islice(descent()(f, x), 2), "gd-strongly-convex", **BRIEFLY)
    assert result.outcome == "stopped_early" and "stopped after 2 of 10 iterates" in result.summary


def test_one_iterate_passes_only_if_it_is_the_minimiser() -> None:
    result = check_solver(lambda f, x: list(itertools.islice(descent()(f, x), f.wanted))[-1:], "gd-convex", **BRIEFLY)
    assert result.outcome == "undecided" and "never reported more than one iterate" in result.summary
    assert check_solver(lambda f, x: [x - np.linalg.solve(f.hessian(), f.gradient(x))], "gd-quadratic", **BRIEFLY)


def test_the_oracle_of_an_earlier_run_refuses() -> None:
    oracles = []

    def forgetful(f: Oracle, x: Vector) -> Any:
        oracles.append(f)
        return descent()(oracles[0], x)
    result = check_solver(forgetful, "gd-convex", **BRIEFLY)
    assert result.outcome == "threw" and "belongs to an earlier run" in result.summary


@pytest.mark.parametrize("claim, call, fault, cause", [
    ("gd-convex", 40, lambda: 1 // 0, "threw in the search"),
    ("gd-convex", 40, lambda: os._exit(1), "crashed in the search"),
    ("gd-convex", 2, lambda: 1 // 0, "when it was run again, the solver threw"),
    ("gd-quadratic", 2, lambda: 1 // 0, "threw when a case was run again"),
    ("gd-quadratic", 3, lambda: os._exit(1), "crashed in a rerun with rounding errors"),
])
def test_a_fault_that_comes_once_is_no_pass(claim: str, call: int, fault: Callable[[], Any], cause: str,
                                            tmp_path: Path) -> None:
    def flaky(f: Oracle, x: Vector) -> Any:
        with open(tmp_path / "calls", "ab") as calls:  # A crash would reset a variable.
            is_due = calls.tell() + calls.write(b".") == call
        return fault() if is_due else descent()(f, x)
    result = check_solver(flaky, claim, trials=1, restarts=1, set={"k": "1..10", "n": 1}, isolate=True)
    assert result.outcome == "undecided" and cause in result.summary, result.summary


def in_place(f: Oracle, x: Vector) -> Iterator[Vector]:
    while True:
        step = f.gradient(x)
        step *= f.constant("alpha")
        x -= step
        yield x


def test_one_array_may_be_changed_in_place_unless_it_is_collected() -> None:
    assert compare_solver(in_place, "gd", "smooth-convex", **BRIEFLY)
    result = compare_solver(lambda f, x: list(itertools.islice(in_place(f, x), f.wanted)), "gd", "smooth-convex")
    assert result.outcome == "refuted" and "collect copies" in result.summary


def test_yielding_the_start_gets_advice() -> None:
    result = compare_solver(lambda f, x: itertools.chain([x], descent()(f, x)), "gd", "smooth-convex")
    assert result.k == 1 and "leave out x[0]" in result.summary


def test_values_and_proximal_steps() -> None:
    def by_values(f: Oracle, x: Vector) -> Iterator[Vector]:
        while True:
            x = f.prox(x, 1 + (f.value(x) - f.value(2 * x)) ** 2 / (1 + (f.value(x) - f.value(2 * x)) ** 2))
            yield x
    rule = "x[k+1] = prox(x[k], 1 + (f(x[k]) - f(2*x[k]))^2 / (1 + (f(x[k]) - f(2*x[k]))^2))"
    result = compare_solver(by_values, rule, "quadratic", trials=10, set={"k": "1..2", "L": 1, "R": 1.5})
    assert result.passed, result.summary


def forgiving(f: Oracle, x: Vector) -> Iterator[Vector]:
    try:
        f.constant("beta")
    except Exception:
        yield x


@pytest.mark.parametrize("solver, claim, options, cause", [
    (descent(), "gd-convx", {}, "did you mean 'gd-convex'"),
    (descent(), "nesterov-convex", {}, "asks for 'alpha'"),
    (forgiving, "gd-convex", {}, "asks for 'beta'"),
    (descent(), "gd-convex", {"set": {"alhpa": 1}}, "'alhpa' is not a name"),
    (descent(), "gd-convex", {"trials": -1}, "trials is a whole number"),
    (descent(), "gd-convex", {"time_limit": 0}, "time_limit is a positive number"),
    (descent(at_third=lambda x: x.astype(np.float32)), "gd-convex", {}, "run it in float64"),
    (lambda f, x: None, "gd-convex", {}, "has to yield"),
    (iter([]), "gd-convex", {}, "pass the function"),
])
def test_bad_usage_is_an_error(solver: Any, claim: str, options: dict[str, Any], cause: str) -> None:
    with pytest.raises(ratecheck.Error, match=cause):
        check_solver(solver, claim, **options)


@pytest.mark.parametrize("program, cause", [("nowhere/ratecheck", "is no program"), ("true", "without a result")])
def test_trouble_with_the_program_is_an_error(program: str, cause: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("RATECHECK", program)
    with pytest.raises(ratecheck.Error, match=cause):
        check_solver(descent(), "gd-convex")


def test_reports_and_a_counterexample_that_replays(tmp_path: Path) -> None:
    claim = tmp_path / "mine.toml"
    claim.write_text("class = 'smooth-convex'\nbound = 'f(x[k]) - f_star <= R^2/(2*alpha*k)'\n[params]\nalpha = '1/L'")
    result = check_solver(descent(2.5), claim, out=tmp_path, **BRIEFLY)
    assert "Your solver" in (tmp_path / "report.html").read_text()
    saved = tmp_path / "counterexamples/mine.json"
    assert len(json.loads(saved.read_text())["case"]["iterates"]) == 10
    replay = subprocess.run([os.environ["RATECHECK"], "replay", saved], capture_output=True, text=True, check=True)
    assert f"at k = {result.k}," in replay.stdout
    assert check_solver(descent(), claim, out=tmp_path, **BRIEFLY)
    assert not list(saved.parent.iterdir())
