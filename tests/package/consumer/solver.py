"""solver.py FOLDER: uses the package, which has to be installed below that folder."""

import sys
from collections.abc import Iterator
from pathlib import Path

import ratecheck


def descent(f: ratecheck.Oracle, x: ratecheck.Vector) -> Iterator[ratecheck.Vector]:
    while True:
        x = x - f.gradient(x) / f.constant("L")
        yield x


package = Path(ratecheck.__file__).resolve().parent
assert package.is_relative_to(Path(sys.argv[1]).resolve()), package
assert (package / "py.typed").exists()
assert ratecheck.check_solver(descent, "gd-strongly-convex", trials=10, restarts=1, set={"k": "1..5"}).passed
assert ratecheck.compare_solver(descent, "nesterov", "smooth-convex").outcome == "refuted"
