"""Holds a solver's iterates against a convergence bound, or against a reference method.

    def descent(f, x):
        while True:
            x = x - f.constant("alpha") * f.gradient(x)
            yield x

    result = ratecheck.check_solver(descent, "gd-convex")
    assert result.passed, result.summary

The program ratecheck does the checking. It is $RATECHECK, or else the one on the PATH.
"""

from ._checks import check_solver, compare_solver
from ._oracle import Oracle, Vector
from ._program import Error
from ._result import Outcome, Result
from ._run import Solver

__all__ = ["Error", "Oracle", "Outcome", "Result", "Solver", "Vector", "check_solver", "compare_solver"]
