"""Runs a solver in this process, where a signal ends a hang."""

import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterator

from ._program import Message, Program
from ._result import Outcome
from ._run import OutOfTime, Solver, ending, run_solver, whereabouts

SOONEST = 1e-6  # seconds; a timer of 0 would be off


def timed_out(time_limit: float, place: str = "") -> Message:
    return ending(Outcome.TIMED_OUT, f"the next did not come within time_limit = {time_limit:g} s{place}")


def is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextlib.contextmanager
def alarm(seconds: float) -> Iterator[Callable[[], None]]:
    """Yields a function that winds it up. An alarm of the caller's, such as a test's time limit, is put back."""
    def ring(*_: object) -> None:
        raise OutOfTime

    def wind_up() -> None:
        signal.setitimer(signal.ITIMER_REAL, seconds, seconds)  # It repeats, in case the solver catches it.

    began = time.monotonic()
    left, interval = signal.setitimer(signal.ITIMER_REAL, 0)
    handler = signal.signal(signal.SIGALRM, ring)
    try:
        wind_up()
        yield wind_up
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        if left:
            signal.setitimer(signal.ITIMER_REAL, max(left - (time.monotonic() - began), SOONEST), interval)


def run_in_process(solver: Solver, program: Program, time_limit: float | None, run: Message,
                   on_iterate: Callable[[], None] = lambda: None) -> Message:
    if time_limit is None or not is_main_thread():  # Only the main thread gets signals.
        return run_solver(solver, program, run, [on_iterate])
    try:
        with alarm(time_limit) as wind_up:
            return run_solver(solver, program, run, [on_iterate, wind_up])
    except OutOfTime as interruption:
        return timed_out(time_limit, whereabouts(interruption))
