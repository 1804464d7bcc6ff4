"""Claims with several components, noise, picks or coordinates: their values, their files and their traps."""

import json
import unittest
from typing import Any

from program import ROOT, ProgramTest

FORMATS = ROOT / "tests" / "formats"
FEW = ("--trials", "30", "--restarts", "8")
STILL = "x[k+1] = x[k]"
NEAR = "norm(x[k] - x_star) <= R"
SIGNS = "z[k] = 2*pick(0..1) - 1"
COIN = "x[k+1] = x[k] + (2*pick(0..1) - 1) * (x[k] - x_star)/2"


class ProblemTest(ProgramTest):
    def claim(self, params: str = "", **keys: object) -> str:
        """A trailing underscore keeps a key apart from Python's words."""
        lines = [f"{key.rstrip('_')} = {json.dumps(value)}" for key, value in keys.items()]
        self.write("claim.toml", "\n".join([*lines, "[params]", params]))
        return "claim.toml"

    def verdict(self, claim: str, code: int, *options: str) -> dict[str, Any]:
        result: dict[str, Any] = self.results("check", claim, *options, code=code)["claims"][0]
        return result


class WorstCases(ProblemTest):
    def assert_enclosed(self, claim: str, settings: str, field: str, value: float) -> None:
        options = [word for setting in settings.split() for word in ("--set", setting)]
        ends = self.results("worst", claim, *options, "--certificate", "c.json")["bounds"][0][field]
        for end in ends.values():
            self.assertAlmostEqual(float(end) / value, 1, delta=1e-5, msg=claim)
        self.run_program("verify", "c.json")

    def test_published_values(self) -> None:
        self.assert_enclosed("krasnoselskii-mann", "gamma=3/4 k=3", "value", 0.5625)
        self.assert_enclosed("frank-wolfe", "D=1 k=10", "value", 0.0782895)
        self.assert_enclosed("alternating-projections", "k=10", "value", 0.0188677)
        self.assert_enclosed("gd-quadratic-growth", "gamma=0.2 k=4", "value", 0.192308)

    def test_tight_bounds_are_attained(self) -> None:
        self.assert_enclosed("halpern", "k=5", "ratio", 1)
        self.assert_enclosed("mirror-descent", "gamma=1 k=5", "ratio", 1)
        self.assert_enclosed("online-gradient-descent", "D=1 N=3", "ratio", 1)
        self.assert_enclosed("inexact-gd", "epsilon=0.1 kappa=10 k=2", "ratio", 1)

    def test_exact_line_search_has_the_rate_of_quadratics(self) -> None:
        claim = self.claim(class_="smooth-strongly-convex", bound="f(x[k]) - f_star <= Delta",
                           method="x[k+1] = x[k] - line_min(x[k], -grad(x[k])) * grad(x[k])")
        self.assert_enclosed(claim, "kappa=10 k=2", "ratio", (9 / 11)**4)

    def test_a_bound_three_percent_too_small_is_refuted_and_replayed(self) -> None:
        for given, method, bound, k in [
            ("f: smooth-convex(1)\nQ: bounded-set(1)", "x[k+1] = x[k] + 2/(k+2) * (lmo(Q, grad(x[k])) - x[k])",
             "f(x[k]) - f_star <= 0.97 * 0.0782895", 10),
            ("T: nonexpansive", "x[k+1] = x[k]/4 + 3/4*T(x[k])", "norm(x[k] - T(x[k]))^2 <= 0.97 * 0.5625 * R^2", 3),
            ("w: kernel\nf: relatively-smooth-convex(1, w)", "x[k+1] = mirror(w, x[k], grad(x[k]))",
             "f(x[k]) - f_star <= 0.97 * bregman(w, x_star, x[0]) / k", 4),
        ]:
            with self.subTest(given):
                claim = self.claim(f'k = "{k}..{k}"', given=given, method=method, bound=bound)
                saved = self.verdict(claim, 1, "--out", "out", *FEW)["counterexample"]["file"]
                self.assertIn("still violates", self.run_program("replay", saved).stdout)
                self.assertIn("is false", self.run_program("explain", saved).stdout)


class Proofs(ProblemTest):
    def test_for_every_k(self) -> None:
        for claim in ("halpern", "frank-wolfe", "inexact-gd", "mirror-descent", "sgd"):
            with self.subTest(claim):
                self.assertIn("every k >= 1", self.results("prove", claim, "--certificate", "p.json")["scope"])
                self.run_program("verify", "p.json")

    def test_a_written_proof_names_the_component_that_a_call_asks(self) -> None:
        self.run_program("prove", "mirror-descent", "--latex", "proof.tex")
        self.assertNotIn("w(x_k)-f_", (self.folder / "proof.tex").read_text())
        self.assertIn("k(f(x_k)-f_", (self.folder / "proof.tex").read_text())

    def test_an_invariant_in_the_mean_says_nothing_of_one_path(self) -> None:
        for bound, code in (("E(norm(x[k] - x_star)^2)", 0), ("norm(x[k] - x_star)^2", 1)):
            claim = self.claim(class_="smooth-convex", method=COIN, bound=bound + " <= 1.5 * (5/4)^k * R^2",
                               invariant="E(norm(x[k] - x_star)^2) <= (5/4)^k * R^2")
            self.run_program("prove", claim, code=code)

    def test_picks_are_independent_only_where_their_steps_differ(self) -> None:
        for product, steps, code in (("z[k] * z[3]", "1..inf", 1), ("z[k] * z[3]", "4..inf", 0),
                                     ("z[k] * z[k+1]", "1..inf", 0)):
            claim = self.claim(f'k = "{steps}"', class_="smooth-convex", method=SIGNS, bound=f"E({product}) <= 0")
            self.run_program("prove", claim, code=code)

    def test_an_assumption_that_is_left_out_leaves_no_path_behind(self) -> None:
        claim = self.claim(class_="smooth-convex", method=SIGNS, bound="E(z[k]) <= -1",
                           assume="E(z[k] + 1/(1 + norm(x[0] - x_star)^2)) <= 100")
        self.run_program("prove", claim, code=1)

    def test_a_sum_cannot_hide_a_pick_from_the_step(self) -> None:
        text = ['class = "smooth-convex"', f'method = "{SIGNS}"',
                'bound = "E(z[k] * sum(z[i] for i in 0..k)) <= 0"']
        argument = {"bounds": [1], "invariants": ["E(sum(z[i] for i in 0..k)) <= 0"], "state": {}, "feasible": [],
                    "horizon": "", "start": 1, "lag": 0, "bounded": False, "by_eigenvalue": False, "roots": {},
                    "identities": {"step, invariant 1": {"multipliers": {"invariant 1": "1"}, "squares": []}}}
        self.write("p.json", json.dumps({"format": 4, "kind": "proof", "arguments": [argument],
                                         "claim": {"id": "hidden", "path": "hidden.toml", "text": text}}))
        self.assertIn("after those of the state", self.run_program("verify", "p.json", code=1).stdout)

    def test_an_invariant_cannot_bring_in_a_pick(self) -> None:
        total = "sum(c for i in 0..k)"
        argument = {"bounds": [1], "invariants": [f"E({total}) >= 0", f"E(c*{total}) >= 1"], "state": {},
                    "feasible": [], "horizon": "", "start": 1, "lag": 0, "bounded": False, "by_eigenvalue": False,
                    "roots": {},
                    "identities": {"step, invariant 1": {"multipliers": {"invariant 1": "1"}, "squares": []},
                                   "conclusion, bound 1": {"multipliers": {"invariant 2": "k"}, "squares": []}}}
        text = ['define = "c = 2*pick(0..1) - 1"', 'bound = "k <= 0"']
        self.write("p.json", json.dumps({"format": 4, "kind": "proof", "arguments": [argument],
                                         "claim": {"id": "unused", "path": "unused.toml", "text": text}}))
        self.assertIn("the claim has none", self.run_program("verify", "p.json", code=1).stdout)

    def test_the_middle_of_a_chain_is_one_draw(self) -> None:
        chain = "1 <= pick(0..2) + sum(0 for i in 0..0) <= 1"
        for bound, code in (("E(z[k])*R^2 >= 0.4*R^2", 1), ("E(z[k])*R^2 <= R^2/3", 0)):
            claim = self.claim('k = "1..2"', class_="smooth-convex", method=f"z[k] = if({chain}, 1, 0)", bound=bound)
            self.verdict(claim, code, *FEW)
        self.run_program("prove", claim, "--certificate", "p.json")
        self.assertIn(chain, self.run_program("verify", "p.json").stdout)

    def test_a_scope_says_where_a_class_cuts_a_range_short(self) -> None:
        for stated, is_cut in (("[-1/2, 1]", True), ("[0, 1]", False)):
            claim = self.claim(f'mu = "{stated}"', given="A: strongly-monotone(mu)", bound=NEAR,
                               method="x[k+1] = resolvent(A, x[k], 1)")
            self.assertEqual("is negative" in self.results("prove", claim)["scope"], is_cut)


class Trials(ProblemTest):
    def test_strongly_monotone_operators_are_drawn(self) -> None:
        for rate, code in (("1 + mu", 0), ("1 + 1.03*mu", 1)):
            claim = self.claim('k = "1..5"', given="A: strongly-monotone(mu)", bound=f"{NEAR} / ({rate})^k",
                               method="x[k+1] = resolvent(A, x[k], 1)")
            self.verdict(claim, code, "--no-proofs", *FEW)

    def test_a_term_may_be_concave_at_the_solution(self) -> None:
        for other in ("smooth(L)", "convex", "smooth-strongly-convex(L/2, L)"):
            for bound, code in (("f(x[0]) >= f(x_star) + dot(grad(x_star), x[0] - x_star)", 1),
                                ("F(x[0]) >= F_star", 0)):
                with self.subTest(other=other, bound=bound):
                    self.verdict(self.claim(given="f: smooth(L)\ng: " + other, bound=bound), code)

    def test_coordinates_take_the_search_into_many_dimensions(self) -> None:
        self.verdict(self.claim(class_="smooth-convex", bound="norm(x[0] - x_star, 1) <= 4.5*R"), 1)

    def test_what_gets_no_proof_says_so(self) -> None:
        for claim in ("chambolle-pock", "sign-descent"):
            refusal = self.run_program("worst", claim, "--set", "k=1", code=2).stderr
            self.assertIn("trials and the search alone", refusal)


class BadInput(ProblemTest):
    def assert_refused(self, claim: str, line: int, advice: str) -> None:
        self.assertRegex(self.run_program("check", claim, code=2).stderr, rf"claim\.toml:{line}:\d+: .*{advice}")

    def test_a_resolvent_of_a_function(self) -> None:
        claim = self.claim(given="f: convex", method="x[k+1] = resolvent(f, x[k], 1)", bound=NEAR)
        self.assert_refused(claim, 2, "prox")

    def test_a_class_with_too_few_arguments(self) -> None:
        claim = self.claim(given="f: smooth-strongly-convex(L)", method=STILL, bound=NEAR)
        self.assert_refused(claim, 1, r"write f: smooth-strongly-convex\(mu, L\)")

    def test_too_many_paths(self) -> None:
        claim = self.claim('k = "1..20"', class_="smooth", method=COIN, bound="E(norm(x[k] - x_star)) <= R")
        self.assert_refused(claim, 3, "shorten the range of k")

    def test_a_problem_with_no_solution(self) -> None:
        self.assert_refused(self.claim(given="w: kernel", method=STILL, bound=NEAR), 3, "no solution: add")
        claim = self.claim(given="f: convex", objective="f - f", method=STILL, bound=NEAR)
        self.assert_refused(claim, 2, "no solution")


class Samples(ProblemTest):
    def test_they_open(self) -> None:
        self.run_program("check", FORMATS / "claim-2.toml", *FEW)
        for name in ("counterexample-2.json", "counterexample-2-choices.json", "counterexample-2-table.json"):
            self.assertIn("still violates", self.run_program("replay", FORMATS / name).stdout)
        for name in ("certificate-4.json", "proof-4.json"):
            self.run_program("verify", FORMATS / name)
        self.run_program("report", FORMATS / "results-2.json", "--out", "out")
        self.assertIn("halpern", (self.folder / "out" / "report.md").read_text())

    def test_an_operator_outside_its_class_is_no_counterexample(self) -> None:
        saved = json.loads((FORMATS / "counterexample-2.json").read_text())
        saved["case"]["function"]["shape"]["parts"][0]["members"][0]["shape"]["real"] = ["-0.001"]
        self.write("edited.json", json.dumps(saved))
        self.assertIn("monoton", self.run_program("replay", "edited.json", code=1).stdout)


unittest.main()
