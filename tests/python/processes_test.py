"""Solvers that print, crash and hang, and what is left of the processes afterwards."""

import contextlib
import ctypes
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from ratecheck import Oracle, Vector, check_solver
from solvers import BRIEFLY, descent

SHORT_LIMIT = 2.0  # seconds; a step that does not hang takes about a ten-thousandth of that


@pytest.fixture(autouse=True)
def nothing_is_left() -> Iterator[None]:
    descriptors = os.listdir("/proc/self/fd")
    yield
    assert os.listdir("/proc/self/fd") == descriptors
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


@pytest.mark.parametrize("isolate", [True, False])
def test_prints_go_where_they_always_do(isolate: bool, capfd: pytest.CaptureFixture[str]) -> None:
    def chatter(x: Vector) -> Vector:
        print('{"type": "end"}', end="")
        os.write(1, b"from C\n")
        return x
    assert check_solver(descent(at_third=chatter), "gd-convex", isolate=isolate, **BRIEFLY)
    printed = capfd.readouterr().out
    assert printed.count("from C") == printed.count('"end"') >= BRIEFLY["trials"]


@pytest.mark.parametrize("crash, cause", [
    (lambda x: os.kill(os.getpid(), signal.SIGKILL), "was ended by signal 9"),
    (lambda x: os._exit(0), "exited with code 0"),
])
def test_a_crash_is_an_outcome_and_is_shrunk(crash: Callable[[Vector], Any], cause: str) -> None:
    result = check_solver(descent(at_third=crash), "gd-monotone", **BRIEFLY)
    assert (result.outcome, result.k, len(result.start)) == ("crashed", 3, 1)
    assert cause in result.summary


def test_sys_exit_does_not_end_the_caller() -> None:
    assert check_solver(descent(at_third=sys.exit), "gd-monotone", isolate=False, **BRIEFLY).outcome == "threw"


@pytest.mark.parametrize("kind", [KeyboardInterrupt, pytest.fail.Exception])
def test_whatever_a_copy_raises_is_an_outcome(kind: type[BaseException]) -> None:
    def give_up(x: Vector) -> None:
        raise kind("enough")
    result = check_solver(descent(at_third=give_up), "gd-monotone", isolate=True, **BRIEFLY)
    assert result.outcome == "threw" and f"{kind.__name__}: enough" in result.summary


def test_the_caller_may_ignore_sigchld() -> None:
    handler = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert check_solver(descent(), "gd-convex", **BRIEFLY)
        assert check_solver(descent(at_third=lambda x: os._exit(1)), "gd-convex", **BRIEFLY).outcome == "crashed"
    finally:
        signal.signal(signal.SIGCHLD, handler)


def test_a_thread_of_the_solver_may_ask_on_after_the_run() -> None:
    def adapter(f: Oracle, start: Vector) -> Iterator[Vector]:
        iterates: queue.Queue[Any] = queue.Queue()

        def work() -> None:
            with contextlib.suppress(RuntimeError):
                for x in descent()(f, start):
                    iterates.put(x)
        threading.Thread(target=work, daemon=True).start()
        while True:
            yield iterates.get()
    result = check_solver(adapter, "gd-convex", isolate=True, trials=5, restarts=1, set={"k": "1..10"})
    assert result.passed, result.summary


def endless_line_search(f: Oracle, x: Vector) -> Iterator[Vector]:
    yield x
    while True:
        try:
            f.value(x)
        except Exception:
            pass


@pytest.mark.parametrize("isolate", [True, False])
def test_a_hang_is_an_outcome(isolate: bool) -> None:
    handler = signal.getsignal(signal.SIGALRM)
    result = check_solver(endless_line_search, "gd-convex", time_limit=SHORT_LIMIT, isolate=isolate)
    assert (result.outcome, result.k) == ("timed_out", 2)
    assert "in endless_line_search" in result.summary
    assert signal.getsignal(signal.SIGALRM) == handler and signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_the_time_limit_is_for_each_iterate_and_not_for_the_run() -> None:
    timers = []

    def watchful(f: Oracle, x: Vector) -> Iterator[Vector]:
        for iterate in descent()(f, x):
            signal.setitimer(signal.ITIMER_REAL, 100)  # as if most of the time were used up
            yield np.asarray(iterate)
            timers.append(signal.getitimer(signal.ITIMER_REAL)[0])
    assert check_solver(watchful, "gd-convex", time_limit=1000, isolate=False, **BRIEFLY)
    assert min(timers) > 100


def test_a_hang_in_native_code_ends_too_from_any_thread() -> None:
    def deaf(x: Vector) -> None:
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        ctypes.PyDLL(None).pause()
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(check_solver, descent(at_third=deaf), "gd-monotone", time_limit=SHORT_LIMIT).result()
    assert (result.outcome, result.k) == ("timed_out", 3)


def test_a_process_with_other_threads_is_not_copied() -> None:
    """The copy would wait for ever for a pool whose threads it lacks."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(threading.get_ident).result()
        assert check_solver(descent(at_third=lambda x: pool.submit(x.copy).result()), "gd-convex", **BRIEFLY)


HANGING = """
import subprocess, ratecheck
def solver(f, x):
    subprocess.Popen(["sleep", "600"]) if {isolate} else None
    print("running", flush=True)
    while True:
        pass
ratecheck.check_solver(solver, "gd-convex", time_limit=None, isolate={isolate})
"""


def members(session: int) -> list[str]:
    """The names of its living processes."""
    names = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            name, _, rest = path.read_text().rpartition(")")
        except OSError:
            continue
        if int(rest.split()[3]) == session and rest.split()[0] != "Z":
            names.append(name)
    return names


@pytest.mark.parametrize("isolate", [True, False])
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_no_process_outlives_python(isolate: bool, how: signal.Signals) -> None:
    with subprocess.Popen([sys.executable, "-c", HANGING.format(isolate=isolate)], stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, start_new_session=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as python:
        try:
            assert python.stdout and python.stdout.readline() == b"running\n"
            assert len(members(python.pid)) == (4 if isolate else 2)
        finally:
            python.send_signal(how)
    patience = time.monotonic() + 60
    while members(python.pid) and time.monotonic() < patience:
        time.sleep(0.01)
    assert members(python.pid) == []
