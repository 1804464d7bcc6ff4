#!/usr/bin/python3
"""Confirms saved counterexamples, hypotheses included, with no code of the program's.

usage: confirm.py FILE_OR_FOLDER...

Prints a line for each file that is not confirmed. Exits with 0 only if there are files and all are confirmed.
"""

import ast
import json
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import hypotheses
import membership
from arithmetic import Rejected, TooClose, precision, require
from language import Claim, free_names, parse_range
from run import OutOfReach, Run, Unpicked, whole
from shapes import Record
from system import SystemRun

# The first rung has 300 digits. The others serve claims that cancel long numbers, and long runs.
LADDER_BITS = (1000, 4000, 16000, 64000)
# Elements are evaluated recursively, some ten frames for each step of a method.
MOST_FRAMES = 200000
STACK_BYTES = 512 << 20
FAILURES = (Rejected, ArithmeticError, OutOfReach, TooClose)


def check_violation(run: Run, k: Fraction) -> None:
    """Raises Rejected unless some bound is false, with the assumptions true."""
    claim, reasons = run.claim, []
    allowed = claim.ranges.get("k") or parse_range("1..inf")
    for bound in claim.bounds:
        steps = [k]
        try:
            if "k" in free_names(bound):
                require(hypotheses.is_in_range(run, k, allowed), "k is not in its range")
            elif any("k" in free_names(assumption) for assumption in claim.assumptions):
                # The bound is the same at every k, so any k that is assumed will do.
                first = whole(run.evaluate(allowed.lower, {}))
                last = whole(run.evaluate(allowed.upper, {})) if allowed.upper else max(first + 199, int(k))
                steps = [Fraction(step) for step in range(first, last + 1)]
            # Outside E, a bound is about every path of the picks.
            reasons += [reason for _, reason in run.outcomes(lambda: excuse(run, bound, k, steps))]
        except FAILURES as failure:
            reasons.append(describe(failure))
        if None in reasons:
            return
    raise Rejected(f"no violation at k = {k}: " + "; ".join(dict.fromkeys(reasons)))


def excuse(run: Run, bound: ast.Compare, k: Fraction, steps: list[Fraction]) -> str | None:
    """Why this path does not violate the bound."""
    try:
        require(not run.evaluate(bound, {"k": k}), "the bound holds")
        require(any(is_assumed(run, step) for step in steps), "an assumption is not true")
        return None
    except FAILURES as failure:
        return describe(failure)


def is_assumed(run: Run, k: Fraction) -> bool:
    try:
        return all(run.evaluate(assumption, {"k": k}) for assumption in run.claim.assumptions)
    except (ArithmeticError, OutOfReach):
        return False


def describe(failure: Exception) -> str:
    if isinstance(failure, ZeroDivisionError):
        return "a division by zero"
    return "too close to tell" if isinstance(failure, TooClose) else str(failure)


def check(claim: Claim, saved: Record) -> None:
    run = (SystemRun if claim.is_system else Run)(claim, saved["case"])
    has_one_function = claim.given and not claim.is_system
    hypotheses.check_choices(run)
    if has_one_function:
        hypotheses.check_start(run)
        hypotheses.check_minimiser(run)
    hypotheses.check_parameters(run)
    if claim.is_system:
        membership.check_system(run)
    check_violation(run, Fraction(saved.get("k", 0)))
    if has_one_function:
        hypotheses.check_class(run)


def climb(saved: Record) -> str | None:
    claim = Claim(saved["claim"])
    for precision.bits in LADDER_BITS:
        precision.met_overlap = False
        try:
            check(claim, saved)
            return None
        except FAILURES as failure:
            reason = describe(failure)
            if not precision.met_overlap:
                break
    return reason


def objection(text: str) -> str | None:
    """Why this JSON is not a confirmed counterexample, or None if it is one."""
    sys.set_int_max_str_digits(0)
    sys.setrecursionlimit(MOST_FRAMES)
    threading.stack_size(STACK_BYTES)
    try:
        with ThreadPoolExecutor(1) as deep_stack:
            return deep_stack.submit(climb, json.loads(text, parse_float=str)).result()
    except (Exception, Unpicked) as failure:  # one odd file must not end a run over thousands
        return f"cannot be evaluated: {failure!r}"


def main(arguments: list[str]) -> int:
    files = [file for path in map(Path, arguments)
             for file in (sorted(path.rglob("*.json")) if path.is_dir() else [path])]
    confirmed = 0
    for file in files:
        reason = objection(file.read_text(encoding="utf-8")) if file.is_file() else "no such file"
        confirmed += reason is None
        if reason is not None:
            print(f"{file}: {reason}", flush=True)
    print(f"confirmed {confirmed} of {len(files)}")
    return 0 if files and confirmed == len(files) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
