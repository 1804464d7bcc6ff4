"""Raises Rejected unless each part of a system is in its class, x_star solves it, and the start is in its sets."""

import random
from fractions import Fraction
from itertools import permutations
from typing import Callable

from arithmetic import ONE, ZERO, Number, Vector, dot, is_zero, midpoint, norm, require, square, total
from hypotheses import SAMPLE_SCALES, check_rule_at_start
from kernel import Kernel
from language import free_names, name_of
from objective import Objective
from operators import Linear, Operator, Skewed
from system import ConvexSet, Part, SystemRun
from table import Limits, Sample, Table, bregman

Condition = Callable[[Sample, Sample, Number], bool]

# What a limit asks of any two samples.
OF_PAIRS: dict[str, Condition] = {
    "lower_curvature": lambda a, b, mu: 2 * bregman(a, b) >= mu * square(a.point - b.point),
    "monotone": lambda a, b, mu: dot(a.slope - b.slope, a.point - b.point) >= mu * square(a.point - b.point),
    "cocoercive": lambda a, b, beta: dot(a.slope - b.slope, a.point - b.point) >= beta * square(a.slope - b.slope),
    "lipschitz": lambda a, b, most: square(a.slope) <= most * most,
    "quadratic_growth": lambda a, b, most: not is_zero(a.slope) or 2 * most * bregman(a, b) >= square(b.slope),
    **dict.fromkeys(("lipschitz_operator", "lipschitz_map", "norm"),
                    lambda a, b, most: square(a.slope - b.slope) <= most * most * square(a.point - b.point))}
# What it asks of a sample and the one at x_star.
OF_SOLUTION: dict[str, Condition] = {
    "restricted_secant": OF_PAIRS["monotone"], "error_bound": OF_PAIRS["norm"],
    "pl": lambda a, best, mu: square(a.slope) >= 2 * mu * (a.value - best.value)}
CHECKED_APART = {"upper_curvature", "relative_smoothness", "strictly_convex", "diameter"}


def fits_curvatures(a: Sample, b: Sample, low: Number, high: Number) -> bool:
    """Less the parabola of curvature `low`, the function is convex and (high - low)-smooth."""
    step = a.point - b.point
    return (high - low) * (2 * bregman(a, b) - low * square(step)) >= square(a.slope - b.slope - step * low)


def check_samples(name: str, limits: Limits, samples: list[Sample], pairs: list[tuple[Sample, Sample]]) -> None:
    """The first sample is at x_star."""
    for key, limit in limits.items():
        if key in OF_PAIRS:
            holds = all(OF_PAIRS[key](a, b, limit) for a, b in pairs)
        elif key in OF_SOLUTION:
            holds = all(OF_SOLUTION[key](a, samples[0], limit) for a in samples)
        else:
            require(key in CHECKED_APART, f"'{key}' is not a known condition")
            holds = key != "upper_curvature" or all(fits_curvatures(a, b, limits["lower_curvature"], limit)
                                                    for a, b in pairs)
        require(holds, f"{name} breaks '{key}'")


def check_table(part: Part, member: Objective) -> None:
    """For these classes, the conditions on all pairs are enough for a member to pass through the rows."""
    rows, limits = member.shape.rows, part.limits
    require(not any(member.tilt), f"{part.name} is a table with a second slope")
    require(not part.given.rules.get("quadratic") and "pl" not in limits
            and not ("lipschitz" in limits and limits["lower_curvature"] != 0)
            and not ("lipschitz_operator" in limits and len({row.point for row in rows}) > 2),
            f"no theorem says that a member of its class passes through the rows of {part.name}")
    require(part.given.kind != "function" or limits.get("lower_curvature", ZERO) >= 0,
            f"the rows of {part.name} do not show that x_star is a minimiser")
    check_samples(part.name, limits, rows, [(rows[0], rows[0]), *permutations(rows, 2)])


def check_formula(run: SystemRun, part: Part, member: Objective) -> None:
    shape, limits = member.shape, part.limits
    low, high = limits.get("lower_curvature", limits.get("monotone")), limits.get("upper_curvature")
    if "cocoercive" in limits:
        require(not isinstance(shape, Skewed), f"the data of {part.name} do not show that it is cocoercive")
        low, high = ZERO, 1 / limits["cocoercive"] if limits["cocoercive"] != 0 else None
    high = limits.get("lipschitz_operator", high)
    if "lipschitz_map" in limits:
        low, high = -limits["lipschitz_map"], limits["lipschitz_map"]
    require(shape.fits(*(None if c is None else c - member.added_curvature for c in (low, high))),
            f"the data of {part.name} are outside its class")
    require(shape.is_quadratic or not part.given.rules.get("quadratic"), f"{part.name} is not quadratic")

    generator = random.Random(1)
    distance = Fraction(float(midpoint(norm(run.start - run.objective.centre)))) or ONE
    offsets = [Vector(Fraction(generator.randint(-64, 64), 64) for _ in member.centre) * (scale * distance)
               for scale in SAMPLE_SCALES]
    points = [member.centre, part.argument(run.start), *map(member.placed, offsets + shape.landmarks())]
    samples = [Sample(x, *member.at(x)) for x in points]
    pairs = [*zip(samples[1:], samples[2:]), *((samples[0], other) for other in samples[1:])]
    check_samples(part.name, limits, samples, pairs + [(b, a) for a, b in pairs])
    require(part.given.kind != "function" or all(bregman(a, samples[0]) >= 0 for a in samples),
            "x_star is not a minimiser")


def check_member(run: SystemRun, part: Part, member: Objective) -> None:
    shape, kind = member.shape, part.given.kind
    require(kind not in ("function", "kernel") or not isinstance(shape, Operator), f"{part.name} has no values")
    require(isinstance(shape, Linear) == (kind == "linear"), f"{part.name} is of another kind")
    require(not isinstance(shape, Table | Kernel | Linear) or not (member.added_curvature or member.normals),
            f"{part.name} cannot be curved or turned")
    require(kind not in ("kernel", "linear") or not any(member.tilt), f"{part.name} cannot have a slope")
    if isinstance(shape, Table):
        check_table(part, member)
    else:
        check_formula(run, part, member)
    if kind == "kernel":
        require(isinstance(shape, Table | Kernel) and shape.is_strictly_convex(), f"{part.name} is not strictly convex")
    if "relative_smoothness" in part.limits:
        kernel = name_of(part.given.arguments["w"])
        users = [other for other, _ in run.objective.members("function")
                 if "relative_smoothness" in other.limits and name_of(other.given.arguments["w"]) == kernel]
        require(isinstance(shape, Kernel) or (isinstance(shape, Table) and len(users) == 1),
                f"the data of {part.name} do not show that it is smooth relative to {kernel}")
        require(shape.is_smooth_relative_to(run.objective.parts[kernel].members[None].shape,
                                            part.limits["relative_smoothness"]),
                f"{part.name} is not smooth relative to {kernel}")


def check_set(run: SystemRun, part: Part, member: ConvexSet) -> None:
    require(member.shape.is_set, f"{part.name} is not a set")
    require(is_zero(member.project(member.centre + member.normal) - member.centre),
            f"x_star is not in {part.name}, or the slope is no normal there")
    if "diameter" in part.limits:
        diameter = member.shape.diameter()
        require(diameter is not None and diameter <= part.limits["diameter"], f"{part.name} is too wide")
    # Any other use of F at the start has no value outside a set, and so violates nothing.
    uses_gap = any("Delta" in free_names(tree) for tree in run.claim.bounds + run.claim.assumptions)
    if uses_gap or "diameter" in part.limits:
        require(member.contains(run.start), f"the start is outside {part.name}")


def check_system(run: SystemRun) -> None:
    system = run.objective
    for part, member in system.members("set"):
        check_set(run, part, member)
    for part, member in system.members("function", "operator", "map", "kernel", "linear"):
        check_member(run, part, member)
    normals = total(member.normal for _, member in system.members("set"))
    require(is_zero(system.sum_of_slopes(system.centre) + normals), "the slopes at x_star do not add up to zero")
    require(system.is_fixed(system.centre), "x_star is not a fixed point")
    check_rule_at_start(run)
