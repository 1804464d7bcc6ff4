"""What a check found."""

import enum
import math
from dataclasses import dataclass

import numpy as np

from ._oracle import Vector
from ._program import Message


class Outcome(str, enum.Enum):
    """Each equals its name in lower case, as in `result.outcome == "refuted"`."""

    HOLDS = "holds"  # on every trial: evidence, not proof
    HOLDS_TO_ROUNDING = "holds_to_rounding"  # likewise, apart from misses that rounding accounts for
    REFUTED = "refuted"
    STOPPED_EARLY = "stopped_early"
    BAD_ITERATE = "bad_iterate"
    THREW = "threw"
    CRASHED = "crashed"
    TIMED_OUT = "timed_out"
    UNDECIDED = "undecided"  # never a pass; the summary says why

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """True if the solver passed."""

    passed: bool
    outcome: Outcome
    summary: str  # for people: the outcome, and the simplest failing case that was found
    trials: int
    trials_at_rounding: int  # with a miss that rounding accounts for
    trials_stopped_early: int  # in which staying at the last iterate did no harm
    candidates: int  # cases that the search tried
    worst_ratio: float  # of the smaller side to the larger, leaving out those misses; above 1 is a violation
    k: int  # the first step that fails in the simplest failing case, or 0
    start: Vector  # of that case, or empty

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.summary

    def __repr__(self) -> str:
        """One line, which is what pytest shows of an assertion without a message."""
        return f"<{self.summary.splitlines()[0]}>"


def read_result(message: Message) -> Result:
    ratio = message["worst_ratio"]
    return Result(
        passed=message["passed"], outcome=Outcome(message["outcome"]), summary=message["summary"],
        trials=message["trials"], trials_at_rounding=message["trials_at_rounding"],
        trials_stopped_early=message["trials_stopped_early"], candidates=message["candidates"],
        worst_ratio=math.inf if ratio is None else ratio, k=message["k"], start=np.array(message["start"], float))
