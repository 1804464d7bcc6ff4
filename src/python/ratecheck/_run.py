"""One run of a solver on one function."""

import itertools
import os
import traceback
from collections.abc import Callable, Generator, Iterable

import numpy as np
from numpy.typing import ArrayLike

from ._oracle import Oracle, Vector, to_numbers
from ._program import Error, Message, Program
from ._result import Outcome

Solver = Callable[[Oracle, Vector], Iterable[ArrayLike]]

SHOWN_FRAMES = 4  # of a traceback: the solver's own, and the innermost ones


class BadIterate(Exception):
    """Its text follows "the solver's x[k]"."""


class OutOfTime(BaseException):
    """Not an Exception, so that a solver's `except Exception` lets it through."""


def ending(fault: Outcome, message: str) -> Message:
    # A lone surrogate, as in an undecodable file name, is not valid in JSON.
    return {"type": "end", "fault": fault.value, "message": message.encode(errors="replace").decode()}


def whereabouts(error: BaseException) -> str:
    """The lines of the solver that the exception came through."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__)
              if os.path.dirname(frame.filename) != os.path.dirname(__file__)]
    shown = frames[:1] + frames[1:][1 - SHOWN_FRAMES:]
    return "".join(f"\n    {frame.filename}:{frame.lineno} in {frame.name}: {frame.line}" for frame in shown)


def threw(error: BaseException) -> Message:
    return ending(Outcome.THREW, f"{type(error).__name__}: {error}{whereabouts(error)}")


def as_vector(iterate: object, dimension: int) -> Vector:
    kind = type(iterate).__name__
    if isinstance(iterate, tuple) and not all(map(np.isscalar, iterate)):
        raise BadIterate("is a tuple; yield the point alone")
    try:
        array = np.asarray(iterate)
    except Exception as error:
        raise BadIterate(f"is a {kind} that NumPy cannot read: {error}") from None
    if array.dtype.kind not in "fiu":
        raise BadIterate(f"is not a vector of real numbers, but a {kind} (dtype {array.dtype})")
    if array.ndim != 1:
        advice = "; yield each iterate as a vector, rather than return the last" if array.ndim == 0 else ""
        raise BadIterate(f"has the shape {array.shape}, not ({dimension},){advice}")
    if array.dtype.kind == "f" and array.itemsize < np.dtype(float).itemsize:
        raise Error(f"the solver yields {array.dtype}, whose rounding would be taken for a bug; run it in float64")
    return array.astype(float)


def run_solver(solver: Solver, program: Program, run: Message, watchers: list[Callable[[], None]]) -> Message:
    """Sends the iterates, tells the watchers of each, and returns the message that ends the run."""
    start = np.array(run["x"], float)
    oracle = Oracle(program, len(start), run["wanted"])
    end: Message = {"type": "end"}
    try:
        iterates = solver(oracle, start)
        if not isinstance(iterates, Iterable):
            raise Error(f"the solver returned {type(iterates).__name__}; it has to yield x[1], x[2], ...")
        for iterate in itertools.islice(iterates, run["steps"]):
            # It is sent at once, so the solver may go on to change the same array.
            numbers = to_numbers(as_vector(iterate, oracle.dimension))
            program.send({"type": "iterate", "x": numbers})
            for watcher in watchers:
                watcher()
            if None in numbers or len(numbers) != oracle.dimension:
                break
        if isinstance(iterates, Generator):
            iterates.close()
    except (Error, OutOfTime, KeyboardInterrupt):
        raise
    except BadIterate as flaw:
        end = ending(Outcome.BAD_ITERATE, str(flaw))
    except BaseException as error:
        end = threw(error)
    finally:
        oracle._close()
    if program.error is not None:
        raise Error(program.error)
    return end
