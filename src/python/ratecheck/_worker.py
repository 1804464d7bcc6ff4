"""Runs a solver in a forked process, which may crash or be killed without harm to the caller.

During a run the worker talks to the program directly, over the pipes that it inherits.
"""

import contextlib
import faulthandler
import fcntl
import mmap
import os
import random
import resource
import signal
import sys
import time
import traceback
import warnings
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn

from ._in_process import run_in_process, timed_out
from ._program import Error, Message, Program
from ._result import Outcome
from ._run import Solver, ending, threw

WATCH_SECONDS = 0.05  # between looks at a busy worker
GRACE_SECONDS = 0.5  # for its own alarm, which can tell where the solver hangs
THREAD_LOOKS, THREAD_LOOK_SECONDS = 10, 0.002  # a thread that has ended is listed for a moment longer


def is_only_thread() -> bool:
    """Ask just after a fork, at which OpenBLAS ends its threads. Others, as of JAX or OpenMP, hang a copy."""
    for _ in range(THREAD_LOOKS):
        with contextlib.suppress(OSError):
            if len(os.listdir("/proc/self/task")) == 1:
                return True
        time.sleep(THREAD_LOOK_SECONDS)
    return False


def flush_prints() -> None:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            stream.flush()


def kill_on_hang_up(read_end: int, group: int) -> None:
    """Has the kernel kill the group when the pipe's other end closes, as it does however the caller dies."""
    fcntl.fcntl(read_end, fcntl.F_SETOWN, -group)
    if sys.platform == "linux":
        fcntl.fcntl(read_end, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(read_end, fcntl.F_SETFL, os.O_ASYNC)


class Worker:
    """One process serves all runs, so a solver keeps its state. After a crash there is a new one."""

    def __init__(self, solver: Solver, program: Program, time_limit: float | None) -> None:
        self._solver, self._program, self._time_limit = solver, program, time_limit
        self._iterates = memoryview(mmap.mmap(-1, 8)).cast("Q")  # a count that both processes see
        self._pid: int | None = None
        self._has_crashed = False

    def start(self) -> int:
        self._connection, workers_end = Pipe()
        lifeline, self._held_end = os.pipe()
        flush_prints()
        random_state = random.getstate()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about threads; see is_only_thread
            pid = os.fork()
        if pid == 0:
            random.setstate(random_state)  # A fork reseeds it.
            self._serve(workers_end)
        self._pid = pid
        os.setpgid(pid, pid)  # The group takes in any process that the solver starts.
        kill_on_hang_up(lifeline, pid)
        os.close(lifeline)
        workers_end.close()
        return pid

    def stop(self) -> str:
        """Returns how the process ended."""
        pid, self._pid = self._pid, None
        if pid is None:
            return "was not running"
        for target in (-pid, pid):
            with contextlib.suppress(ProcessLookupError):
                os.kill(target, signal.SIGKILL)
        self._connection.close()
        os.close(self._held_end)
        try:
            code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        except ChildProcessError:  # The caller ignores SIGCHLD, or collects its children itself.
            return "ended"
        return f"was ended by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with code {code}"

    def run(self, run: Message) -> Message:
        pid = self._pid or self.start()
        try:
            self._connection.send(run)
            end: Message | Error = self._wait(pid)
        except (EOFError, ConnectionError, ChildProcessError):
            self._has_crashed = True
            return ending(Outcome.CRASHED, f"its process {self.stop()}")
        if isinstance(end, Error):
            raise end
        return end

    def _wait(self, pid: int) -> Message | Error:
        seen, since = self._iterates[0], time.monotonic()
        while not self._connection.poll(WATCH_SECONDS):
            # A process that the solver started may hold the connection open.
            if os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
                raise EOFError
            if seen != self._iterates[0]:
                seen, since = self._iterates[0], time.monotonic()
            elif self._time_limit is not None and time.monotonic() - since > self._time_limit + GRACE_SECONDS:
                self.stop()
                return timed_out(self._time_limit)
        end: Message | Error = self._connection.recv()
        return end

    def _count_iterate(self) -> None:
        self._iterates[0] += 1

    def _serve(self, connection: Connection) -> NoReturn:
        """It must never return, or a second copy of the caller would run on."""
        try:
            self._connection.close()
            os.close(self._held_end)
            if self._has_crashed:  # Shrinking repeats the crash, and one traceback and core file are enough.
                faulthandler.disable()
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            while True:
                end: Message | Error
                try:
                    end = run_in_process(self._solver, self._program, self._time_limit, connection.recv(),
                                         self._count_iterate)
                except Error as error:
                    end = error
                except KeyboardInterrupt as error:  # It is the solver's, since Ctrl-C does not reach this group.
                    end = threw(error)
                flush_prints()
                connection.send(end)
        except BaseException as error:
            if not self._has_crashed and not isinstance(error, EOFError):
                traceback.print_exc()
                flush_prints()
        finally:
            os._exit(1)
