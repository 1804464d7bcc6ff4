"""`check --matrix` and `--libsvm`, on files whose right results are known."""

import json
import math
import os
import random
import subprocess
import unittest
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from program import PROGRAM, ROOT, ProgramTest

Rows = Sequence[Sequence[object]]
FEW = ("--trials", "12", "--restarts", "0", "--set", "k=1..20")
DESCENT = 'class = "smooth-convex"\nmethod = "x[k+1] = x[k] - {}*grad(x[k])/L"\nbound = "{}"\n'
# A path of three nodes with the eigenvalues 0, 0.3 and 0.9; an edge with 0 and 5; and a node by itself.
LAPLACIAN = [[0.3, -0.3, 0, 0, 0, 0], [-0.3, 0.6, -0.3, 0, 0, 0], [0, -0.3, 0.3, 0, 0, 0],
             [0, 0, 0, 2.5, -2.5, 0], [0, 0, 0, -2.5, 2.5, 0], [0] * 6]
# u u^T + v v^T for the orthogonal u = (1, 2, 2) and v = (0.2, 0.1, -0.2).
GRAM = [[1.04, 2.02, 1.96], [2.02, 4.01, 3.98], [1.96, 3.98, 4.04]]
# Each with its L.
SINGULAR: dict[str, tuple[Rows, float]] = {
    "laplacian": (LAPLACIAN, 5), "gram": (GRAM, 9), "wide": ([[1, 2, 2], [0.2, 0.1, -0.2]], 9),
    "dependent": ([[1, 1, 0], [2, 2, 0], [0, 0, 1], [0, 0, 1]], 10),
    "very wide": ([[1] * 104, [0.5, -0.5] * 52], 104)}
# Each has an eigenvalue near -1e-16.
ROUNDED: dict[str, tuple[Rows, float]] = {
    "laplacian": ([[0.29999999999999993, *LAPLACIAN[0][1:]], *LAPLACIAN[1:]], 5),
    "gram": ([[1.0399999999999998, *GRAM[0][1:]], *GRAM[1:]], 9),
    "unequal mirrors": ([[1.04, 2.0200000000000005, 1.96], *GRAM[1:]], 9),
    "row of zeros": ([[1.0399999999999998, *GRAM[0][1:], 0], [*GRAM[1], 0], [*GRAM[2], 0], [0] * 4], 9)}


class DataTest(ProgramTest):
    def matrix(self, rows: Rows) -> tuple[str, str]:
        values = "".join(f"{value}\n" for column in zip(*rows) for value in column)
        banner = f"%%MatrixMarket matrix array real general\n{len(rows)} {len(rows[0])}\n"
        return "--matrix", self.write("a.mtx", banner + values)

    def data_set(self, rows: Rows, labels: Sequence[object]) -> tuple[str, str]:
        lines = (f"{label} " + " ".join(f"{i}:{value}" for i, value in enumerate(row, 1))
                 for row, label in zip(rows, labels))
        return "--libsvm", self.write("a.svm", "\n".join(lines))

    def claim(self, bound: str, step: float = 1) -> str:
        return self.write("claim.toml", DESCENT.format(step, bound))

    def assert_constants(self, result: dict[str, Any], mu: float, smoothness: float) -> None:
        for name, value in (("mu", mu), ("L", smoothness)):
            low, high = result["problem"][name]
            self.assertTrue(low <= value <= high <= low * (1 + 1e-7), (name, low, high))

    def test_singular_functions_serve_the_convex_claims(self) -> None:
        for name, (rows, smoothness) in SINGULAR.items():
            with self.subTest(name):
                convex = ("gd-convex", "nesterov-convex", "fista")
                claims = self.results("check", *convex, *self.matrix(rows), *FEW)["claims"]
                self.assertEqual([claim["verdict"] for claim in claims], ["holds"] * 3)
                self.assert_constants(claims[0], 0, smoothness)

    def test_x_star_is_the_nearest_minimiser(self) -> None:
        # Descent never moves along a flat direction, so it reaches no other minimiser. No positive eigenvalue is
        # below L/100.
        claim = self.claim("norm(x[k] - x_star) <= 0.9901^k * R")
        for name, (rows, _) in SINGULAR.items():
            for radius in ((), ("--set", "R=sqrt(2)")):
                with self.subTest(name, radius=radius):
                    self.run_program("check", claim, *self.matrix(rows), *FEW, *radius)

    def test_false_twins_are_refuted_and_replay(self) -> None:
        for bound, step in (("f(x[k]) <= f(x[k-1])", 2.01), ("norm(x[k] - x_star) <= 0.7^k * R", 1)):
            for name, (rows, _) in SINGULAR.items():
                with self.subTest(name, bound=bound):
                    self.run_program("check", self.claim(bound, step), *self.matrix(rows), *FEW, "--out", "out", code=1)
                    self.run_program("replay", "out/counterexamples/claim.json")

    def test_saved_cases_replay_but_not_from_another_minimiser(self) -> None:
        for sample in ("counterexample-1-singular.json", "counterexample-1-least-squares.json"):
            saved = json.loads((ROOT / "tests" / "formats" / sample).read_text(encoding="utf-8"))
            self.run_program("replay", self.write("case.json", json.dumps(saved)))
            saved["case"]["start"][-1] = "12345"
            rejection = self.run_program("replay", self.write("case.json", json.dumps(saved)), code=1)
            self.assertIn("nearest", rejection.stdout + rejection.stderr)

    def test_strongly_convex_claims_are_refused_with_a_way_out(self) -> None:
        for name, (rows, smoothness) in SINGULAR.items():
            with self.subTest(name):
                command = ("check", "gd-strongly-convex", *self.matrix(rows), *FEW)
                for setting in ((), ("--set", "mu=0.001")):
                    self.assertIn("add --ridge 0.001", self.run_program(*command, *setting, code=2).stderr)
                result = self.results(*command, "--ridge", "0.001")["claims"][0]
                self.assert_constants(result, 0.001, smoothness + 0.001)

    def test_matrices_with_the_rounding_of_doubles_serve_the_convex_claims(self) -> None:
        for name, (rows, smoothness) in ROUNDED.items():
            with self.subTest(name):
                data = (*self.matrix(rows), *FEW)
                self.assertIn("only up to rounding", self.run_program("check", "gd-convex", *data).stderr)
                nearest = self.results("check", self.claim("norm(x[k] - x_star) <= 0.9901^k * R"), *data)["claims"][0]
                self.assertAlmostEqual(nearest["problem"]["L"][1], smoothness, places=6)
                self.assertIn("add --ridge", self.run_program("check", "gd-strongly-convex", *data, code=2).stderr)
                self.run_program("check", self.claim("norm(x[k] - x_star) <= 0.7^k * R"), *data, "--out", "out", code=1)
                self.run_program("replay", "out/counterexamples/claim.json")

    def test_large_entries_excuse_no_fault_among_small_ones(self) -> None:
        for mirror, cause in ((2, "not positive definite"), (3, "not symmetric")):
            data = self.matrix([[1e20, 0, 0], [0, 1, 2], [0, mirror, 1]])
            self.assertIn(cause, self.run_program("check", *data, code=2).stderr)

    def test_a_mu_that_rounding_may_have_made_is_named(self) -> None:
        for rows, is_named in (([[1.0000000000000002, -1], [-1, 1]], True), ([[1e-20, 0], [0, 1]], False),
                               ([[0.1, 0.30000000000000004], [0.2, 0.6], [1, 3]], True)):
            notes = self.run_program("check", "gd-convex", *self.matrix(rows), *FEW).stderr
            self.assertEqual("count as written" in notes, is_named, rows)

    def test_coarser_rounding_is_refused_with_a_ridge_that_mends_it(self) -> None:
        command = ("check", "gd-convex", *FEW, *self.matrix([[1.0399999, *GRAM[0][1:]], *GRAM[1:]]))
        refusal = self.run_program(*command, code=2).stderr
        self.assertIn("not positive definite or semidefinite", refusal)
        ridge = refusal.split("--ridge")[1].strip()
        self.assertLess(float(ridge), 1e-5)
        self.run_program(*command, "--ridge", ridge)

    def test_least_squares_has_the_constants_of_its_gram_matrix(self) -> None:
        tall = self.matrix([[1, 0.2], [2, 0.1], [2, -0.2]])
        self.assert_constants(self.results("check", "cg-rate", *tall, *FEW)["claims"][0], 0.09, 9)
        square = self.matrix([[0, 2], [3, 0]])
        self.assertIn("add --least-squares", self.run_program("check", *square, code=2).stderr)
        self.assert_constants(self.results("check", "cg-rate", *square, "--least-squares", *FEW)["claims"][0], 4, 9)

    def test_real_labels_place_the_minimiser(self) -> None:
        # The fit is x = (1.5, 2), with the errors 1, -1, 0 and 0.
        data = self.data_set([[1, 0], [1, 0], [0, 2], [0, 0]], [0.5, 2.5, 4, 0])
        for bound in ("abs(f_star - 1/4) <= 1e-14", "abs(norm(x_star) - 2.5) <= 1e-14"):
            result = self.results("check", self.claim(f"k*0 + {bound}"), *data, *FEW)["claims"][0]
            self.assert_constants(result, 0.5, 1)
        self.run_program("check", self.claim("k*norm(x[0]) > 0"), *data, *FEW, code=1)
        result = self.results("check", "gd-convex", *data, *FEW, "--set", "mu=1/4")["claims"][0]
        self.assert_constants(result, 0.75, 1.25)

    def test_an_ill_conditioned_fit_has_the_true_minimiser(self) -> None:
        # The labels are 1 + t + ... + t^11, so x* is all ones and f* is 0. The second set has a column twice.
        points = [Decimal(i) / 20 for i in range(1, 21)]
        rows = [[t**power for power in range(12)] for t in points]
        for features, square in ((rows, 12), ([[*row, 1] for row in rows], 11.5)):
            data = self.data_set(features, [sum(row) for row in rows])
            self.run_program("check", self.claim(f"k*f_star + abs(norm(x_star)^2 - {square}) <= 1e-17"), *data, *FEW)

    def test_few_trials_find_a_step_that_is_too_long(self) -> None:
        n = 1200
        entries = "".join(f"{i} {i} {2 * n if i == 7 else i}\n" for i in range(1, n + 1))
        path = self.write("a.mtx", f"%%MatrixMarket matrix coordinate real symmetric\n{n} {n} {n}\n{entries}")
        command = ("check", self.claim("f(x[k]) <= f(x[k-1])", 2.01), "--matrix", path, "--set", "k=1..5")
        for seed in range(1, 7):
            self.run_program(*command, "--trials", "2", "--seed", str(seed), code=1)

    def test_some_trials_on_a_logistic_loss_start_at_zero(self) -> None:
        data = self.data_set([[1], [1], [1]], [1, 1, 0])
        self.run_program("check", self.claim("k*norm(x[0]) > 0"), *data, *FEW, code=1)

    def test_large_data_get_fewer_steps_and_small_results(self) -> None:
        draw = random.Random(1)
        rows = [[round(draw.gauss(0, 1), 3) for _ in range(40)] for _ in range(2600)]
        data = self.data_set(rows, [int(draw.random() < 1 / (1 + math.exp(-row[0]))) for row in rows])
        run = self.run_program("check", "gd-convex", *data, "--trials", "1", "--json", "run.json")
        steps = int(run.stderr.split("a trial takes ")[1].split()[0])
        self.assertLess(steps, 200)
        self.assertIn(f"k <= {steps},", run.stdout)
        self.assertLess((self.folder / "run.json").stat().st_size, 10000)
        self.assertIn("holds", self.run_program("report", "run.json", "--out", "out").stdout)

    def test_a_pipe_gets_progress_while_the_file_is_read(self) -> None:
        os.mkfifo(self.folder / "slow")
        with subprocess.Popen([PROGRAM, "check", "gd-convex", "--libsvm", "slow", *FEW], cwd=self.folder, text=True,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as running:
            assert running.stderr is not None
            first_line = running.stderr.readline()
            self.write("slow", "1 1:1\n1 1:1\n0 1:1\n")
        self.assertIn("reading the file", first_line)
        self.assertEqual(running.returncode, 0)


if __name__ == "__main__":
    unittest.main()
