"""torch.optim.SGD with momentum, against heavy ball and Nesterov's method.

It needs PyTorch, so it is no part of the test suite. Run it with pytest; docs/python.md has the results.
"""

import math
from collections.abc import Iterator

import torch

import ratecheck
from ratecheck import Oracle, Vector

TRIALS = 50
SMOOTH = "smooth-strongly-convex"
# Nesterov's method, with x naming the points at which gradients are taken.
LOOK_AHEAD = """
z[0] = x[0]
z[k+1] = x[k] - grad(x[k]) / L
x[k+1] = z[k+1] + (sqrt(kappa) - 1) / (sqrt(kappa) + 1) * (z[k+1] - z[k])
"""


def sgd(f: Oracle, start: Vector, **options: float) -> Iterator[Vector]:
    parameter = torch.tensor(start, requires_grad=True)
    optimizer = torch.optim.SGD([parameter], **options)
    while True:
        parameter.grad = torch.from_numpy(f.gradient(parameter.detach().numpy()))
        optimizer.step()
        yield parameter.detach().numpy()


def momentum(f: Oracle, start: Vector) -> Iterator[Vector]:
    return sgd(f, start, lr=f.constant("alpha"), momentum=f.constant("beta"))


def nesterov(f: Oracle, start: Vector) -> Iterator[Vector]:
    root = math.sqrt(f.constant("kappa"))
    beta = max((root - 1) / (root + 1), 0)
    return sgd(f, start, lr=1 / f.constant("L"), momentum=beta, nesterov=beta > 0)


def nesterov_then_step(f: Oracle, start: Vector) -> Iterator[Vector]:
    yield start - f.gradient(start) / f.constant("L")
    for y in nesterov(f, start):
        yield y - f.gradient(y) / f.constant("L")


def shown(result: ratecheck.Result) -> ratecheck.Result:
    print(result.summary)
    return result


def test_momentum_is_heavy_ball() -> None:
    assert shown(ratecheck.compare_solver(momentum, "heavy-ball", SMOOTH, trials=TRIALS))
    assert shown(ratecheck.check_solver(momentum, "heavy-ball-quadratic", trials=TRIALS))


def test_polyaks_tuning_fails_beyond_quadratics() -> None:
    assert shown(ratecheck.check_solver(momentum, "heavy-ball-beyond-quadratics")).outcome == "refuted"


def test_nesterov_holds_the_look_ahead_points() -> None:
    assert shown(ratecheck.compare_solver(nesterov, "nesterov-strong", SMOOTH)).outcome == "refuted"
    assert shown(ratecheck.compare_solver(nesterov, LOOK_AHEAD, SMOOTH, trials=TRIALS))


def test_a_gradient_step_from_those_is_nesterovs_method() -> None:
    assert shown(ratecheck.compare_solver(nesterov_then_step, "nesterov-strong", SMOOTH, trials=TRIALS))
    assert shown(ratecheck.check_solver(nesterov_then_step, "nesterov-strongly-convex", trials=TRIALS))
