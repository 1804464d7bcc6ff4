"""Raises Rejected unless a case meets what its claim supposes, apart from `assume`."""

import random
from fractions import Fraction

from arithmetic import ONE, Number, Vector, dot, floor, is_zero, midpoint, norm, require, square, vector
from language import Range, name_of
from run import Run, Undefined
from shapes import Diagonal, FlooredMax, LeastSquares, Matrix

# Random points lie at these multiples of the start's distance: curvature shows near x*, and steep slopes far away.
SAMPLE_SCALES = [Fraction(10) ** exponent for exponent in (-9, -3, -1, 0, 0, 1, 6)]
# A long run is sampled evenly, at about this many of its points.
MOST_QUERIES = 16
# A step this short along a flat direction stays in any set that leaves room for one.
NUDGE = Fraction(1, 10 ** 30)


def is_in_range(run: Run, x: Number, allowed: Range) -> bool:
    for end, is_open, sign in ((allowed.lower, allowed.open_below, 1), (allowed.upper, allowed.open_above, -1)):
        if end is not None:
            room = sign * (x - run.evaluate(end, {}))
            if room <= 0 if is_open else room < 0:
                return False
    return not allowed.whole or x == floor(x)


def check_parameters(run: Run) -> None:
    for name, allowed in run.claim.ranges.items():
        try:
            require(name == "k" or is_in_range(run, run.value(name), allowed), f"{name} is not in its range")
        except Undefined:
            # A file leaves out a parameter that is not used. If it is used, the run raises this again.
            if name in run.case["parameters"]:
                raise
    has_kappa = False
    for given in run.claim.given.values():
        constants = run.constants_of(given)
        for name, value in constants.items():
            require(value > 0 if name in ("L", "G") else value >= 0, f"{name} is too small")
        if {"L", "mu"} <= set(constants):
            require(constants["mu"] <= constants["L"], "mu is not between 0 and L")
            has_kappa |= all(name_of(given.arguments[name]) == name for name in ("L", "mu"))
    stated = run.claim.mentions | set(run.case["parameters"])
    if has_kappa or (not run.function_class and len(stated & {"L", "mu", "kappa"}) > 1):
        require(0 <= run.value("mu") <= run.value("L"), "mu is not between 0 and L")
        if "kappa" in stated:
            require(run.value("kappa") * run.value("mu") == run.value("L"), "kappa is not L/mu")
    elif not run.function_class and "kappa" in stated:
        require(run.value("kappa") >= 1, "kappa is below 1")
    require(len(run.points) == len(run.claim.points) + run.unimodal, "the case has another number of points")
    require(all(len(point) == run.n for point in run.points), "a point has another dimension")


def check_choices(run: Run) -> None:
    choices = run.case.get("choices", [])
    require(len(choices) == len(run.claim.choices), "the case has another number of choices")
    for call, turns in zip(run.claim.choices, choices):
        size = run.n if name_of(call.func) == "noise" else 1
        require(turns and all(len(choice) == size for choice in turns), "a choice has another dimension")
        require(all(square(vector(choice)) <= 1 for choice in turns), "a choice is longer than 1")


def check_start(run: Run) -> None:
    objective = run.objective
    require(len(run.start) == len(objective.centre) == run.n > 0, "the start has another dimension")
    require(objective.penalty.contains(run.start - objective.centre), "the start is outside the set or the domain of h")
    if run.claim.constrained:
        require(objective.penalty.is_set, "the penalty is not a set")
        require(objective.reach is None or objective.penalty.lies_within(objective.reach), "the set is out of reach")
    if "lipschitz" in run.function_class:
        require(objective.is_in_reach(run.start) and objective.is_in_reach(objective.minimiser()),
                "the start or x_star is out of reach")
        require(objective.reach is None or run.function_class.get("on_ball") or run.claim.function == "max-coordinate",
                "f is Lipschitz on a ball only")
    if run.unimodal:
        require(run.n == 1 and run.start[0] <= run.value("x_star") <= run.points[-1][0], "x_star is not in the bracket")
    else:
        check_rule_at_start(run)


def check_rule_at_start(run: Run) -> None:
    if rule := run.rule_for("x", 0):
        try:
            require(is_zero(run.evaluate(*rule) - run.start), "the rule for x does not give x[0] back")
        except (ArithmeticError, Undefined):
            pass


def check_minimiser(run: Run) -> None:
    objective, shape = run.objective, run.objective.shape
    if shape.minimiser is None:
        return
    best = objective.minimiser()
    require(objective.penalty.contains(best - objective.centre), "x_star is outside the set or the domain of h")
    if hasattr(shape, "reach"):  # the oracle of max-coordinate never returns 0, but the mean of its answers does
        gradient = objective.at(best)[1] + (Vector([ONE / run.n] * run.n) - shape.unit(0)) * shape.slope
    else:  # at the floor of exact-max the oracle takes a coordinate, and a little further down the floor
        gradient = objective.at(best * 2 if isinstance(shape, FlooredMax) else best)[1]
    require(is_zero(objective.prox_h(best - gradient, ONE) - best), "x_star is not a minimiser")
    if isinstance(shape, Diagonal) and (run.function_class.get("quadratic") or not objective.has_penalty):
        offset = objective.turned(run.start - best)
        flat = Vector(a * (c + objective.added_curvature == 0) for a, c in zip(offset, shape.eigenvalues))
        nearer = objective.placed(flat * NUDGE)
        require(is_zero(flat) or not objective.penalty.contains(nearer - objective.centre)
                or objective.with_h(nearer) > objective.least_value(), "x_star is not the minimiser nearest to x[0]")
    if type(shape) in (Matrix, LeastSquares) and not objective.has_penalty and objective.added_curvature == 0:
        require(shape.has_in_range(objective.turned(run.start - best)), "x_star is not the minimiser nearest to x[0]")


def sample_points(run: Run) -> list[Vector]:
    objective, generator = run.objective, random.Random(1)
    anchor = objective.centre if objective.shape.minimiser is None else objective.minimiser()
    distance = Fraction(float(midpoint(norm(run.start - anchor)))) or ONE
    queried = list(run.queried.values())
    points = [anchor, run.start, *queried[::1 + len(queried) // MOST_QUERIES]]
    points += [anchor + Vector(Fraction(generator.randint(-64, 64), 64) for _ in anchor) * (scale * distance)
               for scale in SAMPLE_SCALES]
    return points + [objective.placed(z) for z in objective.shape.landmarks()]


def check_class(run: Run) -> None:
    objective, rules = run.objective, run.function_class
    low, high, lipschitz, pl = (run.limit(*run.claim.given.values(), key)
                                for key in ("lower_curvature", "upper_curvature", "lipschitz", "pl"))
    require(objective.shape.is_quadratic or not rules.get("quadratic"), "f is not quadratic")
    require(objective.shape.fits(*(None if c is None else c - objective.added_curvature for c in (low, high))),
            "f has a curvature outside its class")
    least = objective.least_value()
    samples = [(x, *objective.at(x)) for x in sample_points(run)]
    for x, value, gradient in samples:
        if objective.penalty.contains(x - objective.centre):
            require(value + objective.h(x) >= least, "x_star is not a minimiser")
        if lipschitz is not None and objective.is_in_reach(x):
            require(square(gradient) <= lipschitz * lipschitz, "f is steeper than G")
        if pl is not None:
            require(square(gradient) >= 2 * pl * (value - least), "f breaks the PL inequality")
    if run.unimodal:
        best = run.value("x_star")
        ordered = sorted(samples, key=lambda sample: sample[0][0])
        for ((a,), f_a, _), ((b,), f_b, _) in zip(ordered, ordered[1:]):
            require(a == b or (f_a > f_b if b <= best else f_a < f_b), "f is not unimodal")
        return
    if isinstance(objective.shape, Diagonal):
        return  # its eigenvalues have settled the curvature
    for (x, f_x, g_x), (y, f_y, g_y) in [*zip(samples[1:], samples[2:]), *((samples[0], s) for s in samples[1:])]:
        step = y - x
        half_square = square(step) / 2
        for excess in (f_y - f_x - dot(g_x, step), f_x - f_y + dot(g_y, step)):
            require(excess >= low * half_square and (high is None or excess <= high * half_square),
                    "f has a curvature outside its class")
        require(high is None or dot(g_y - g_x - step * low, g_y - g_x - step * high) <= 0,
                "f has a curvature outside its class")
