"""The two checks."""

import contextlib
import operator
import os
from collections.abc import Mapping

from ._in_process import is_main_thread, run_in_process
from ._program import Error, Message, Program
from ._result import Result, read_result
from ._run import Solver
from ._worker import Worker, is_only_thread

FORMAT = 1  # of the protocol
TIME_LIMIT = 20.0  # seconds; the first iterate may have to wait for an import or a compiler

Path = str | os.PathLike[str]
Settings = Mapping[str, str | float]


def check_solver(solver: Solver, claim: Path, *, seed: int = 1, trials: int | None = None,
                 restarts: int | None = None, set: Settings | None = None, out: Path | None = None,
                 time_limit: float | None = TIME_LIMIT, isolate: bool | None = None) -> Result:
    """Holds the iterates of `solver(f, x0)`, a generator of x[1], x[2], ..., against a claim.

    claim       a built-in id or a claim file
    trials      random cases, 200 by default
    restarts    climbs of the search that follows them, 16 by default; 0 turns it off
    set         lines of [params] to replace or add, such as {"k": "1..50", "kappa": 10}
    out         a folder for the reports and the counterexample
    time_limit  seconds that one iterate may take, or None
    isolate     whether the solver runs in a forked process, so that a crash is an outcome; by default, where
                that is safe. Pass False for a debugger, or to see what the solver does to your variables.

    Raises Error for bad usage, such as an unknown claim or constant.
    """
    __tracebackhide__ = True  # for pytest
    request = {"claim": os.fspath(claim), **options(seed, trials, restarts, set, out)}
    return converse(solver, request, time_limit, isolate)


def compare_solver(solver: Solver, method: str, function_class: str, *, seed: int = 1, trials: int | None = None,
                   restarts: int | None = None, set: Settings | None = None, out: Path | None = None,
                   time_limit: float | None = TIME_LIMIT, isolate: bool | None = None) -> Result:
    """Compares the iterates step by step with `method`, a built-in name or a recurrence, on functions of the class.

    The options are those of check_solver.
    """
    __tracebackhide__ = True
    request = {"method": method, "class": function_class, **options(seed, trials, restarts, set, out)}
    return converse(solver, request, time_limit, isolate)


def options(seed: int, trials: int | None, restarts: int | None, settings: Settings | None,
            out: Path | None) -> Message:
    counts = {"seed": seed, "trials": trials, "restarts": restarts}
    chosen: Message = {name: operator.index(count) for name, count in counts.items() if count is not None}
    for name, count in chosen.items():
        if count < 0:
            raise Error(f"{name} is a whole number that is not negative, not {count}")
    return {**chosen, "set": {name: str(value) for name, value in (settings or {}).items()},
            "out": None if out is None else os.fspath(out)}


def converse(solver: Solver, request: Message, time_limit: float | None, isolate: bool | None) -> Result:
    __tracebackhide__ = True
    if not callable(solver):
        raise Error(f"the solver is a {type(solver).__name__}; pass the function that makes the generator")
    if time_limit is not None and not 0 < time_limit < float("inf"):
        raise Error(f"time_limit is a positive number of seconds or None, not {time_limit}")
    try:
        with contextlib.closing(Program()) as program:
            program.send({"format": FORMAT, **request})
            return read_result(serve_runs(solver, program, time_limit, isolate))
    except Error as error:
        raise error.with_traceback(None) from None  # The frames of this package say nothing about bad usage.


def serve_runs(solver: Solver, program: Program, time_limit: float | None, isolate: bool | None) -> Message:
    worker = Worker(solver, program, time_limit)
    try:
        if isolate is None:
            worker.start()
            # Outside the main thread, nothing else can end a hang.
            isolate = not is_main_thread() or is_only_thread()
        if not isolate:
            worker.stop()
        while (turn := program.next_turn())["type"] == "run":
            program.send(worker.run(turn) if isolate else run_in_process(solver, program, time_limit, turn))
        return turn
    finally:
        worker.stop()
