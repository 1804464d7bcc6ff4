"""Holds the checker against itself on generated claims, and confirms every counterexample with the plain evaluator."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CONFIRM = Path(__file__).resolve().parents[2] / "tests" / "plain" / "confirm.py"
BATCH = 250  # claims for one process: enough to hide its start, few enough to repeat a failure quickly
SEEDS_APART = 1_000_000  # so that runs with different seeds share no batch
COMPARISONS = ("rewritten trials compared", "symbolic runs compared", "certificates verified",
               "trials held to a certificate", "counterexamples saved", "full proofs held to trials")


def run_batch(program: str, seed: int, count: int) -> Counter[str]:
    folder = tempfile.mkdtemp(prefix="ratecheck-soak-")
    settings = f"seed={seed} max_success={count} {os.environ.get('RC_PARAMS', '')}"
    run = subprocess.run([program, folder], env={**os.environ, "RC_PARAMS": settings}, capture_output=True, text=True)
    counts = Counter({what: int(number) for number, what in (line.split(" ", 1) for line in run.stdout.splitlines())})
    if run.returncode == 0 and counts["counterexamples saved"] > 0:
        run = subprocess.run([sys.executable, "-B", CONFIRM, folder], capture_output=True, text=True)
    if run.returncode == 0:
        shutil.rmtree(folder)
    else:
        print(f"FAILED with RC_PARAMS='{settings}'; its files are in {folder}\n{run.stdout}{run.stderr}", flush=True)
        counts["batches that failed"] = 1
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("claims", type=int, nargs="?", default=20000)
    parser.add_argument("seed", type=int, nargs="?", default=1)
    arguments = parser.parse_args()
    sizes = [min(BATCH, arguments.claims - first) for first in range(0, arguments.claims, BATCH)]
    seeds = range(arguments.seed * SEEDS_APART, arguments.seed * SEEDS_APART + len(sizes))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        counts = sum(pool.map(run_batch, [arguments.program] * len(sizes), seeds, sizes), Counter[str]())
    for what, number in sorted(counts.items()):
        print(f"{number:>9} {what}")
    never_made = [what for what in COMPARISONS if counts[what] == 0 and arguments.claims >= BATCH]
    for what in never_made:
        print(f"FAILED: no {what}")
    return int(bool(never_made) or counts["batches that failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
