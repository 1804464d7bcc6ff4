"""The command prove, and full proofs in check and its reports."""

import json
import re
import subprocess
import unittest

from program import QUICK, ROOT, ProgramTest

DESCENT = """class = "smooth-convex"
method = "gd"
{invariant}
bound = "f(x[k]) - f_star <= R^2/({factor}*alpha*k)"
[params]
alpha = "(0, 1/L]"
"""
SCOPE = "every k >= 1, every alpha in (0, 1/L]"


class Prove(ProgramTest):
    def descent(self, invariant: str = "", factor: int = 2) -> str:
        return self.write("gd.toml", DESCENT.format(invariant=invariant, factor=factor))

    def outcome(self, claim: str, code: int) -> tuple[object, ...]:
        result = self.results("prove", claim, code=code)
        return result["format"], result["proved"], result["scope"], result["failed"]

    def test_exit_codes_and_json(self) -> None:
        self.assertEqual(self.outcome(self.descent(), 0), (1, True, SCOPE, None))
        self.assertEqual(self.outcome(self.descent(factor=5), 1), (1, False, None, None))
        circular = 'invariant = "f(x[k]) - f_star <= R^2/(2*alpha*k)"'
        self.assertEqual(self.outcome(self.descent(circular), 1), (1, False, None, "step"))
        self.assertEqual(self.outcome("cg-rate", 3), (1, False, None, None))
        self.assertIn("gd.toml:3:14", self.run_program("prove", self.descent('invariant = "y <= 1"'), code=2).stderr)

    def test_a_wrong_proof_comes_with_a_function_and_a_state(self) -> None:
        claim = self.descent('invariant = "f(x[k]) - f_star <= R^2/(2*alpha*k)"')
        result = self.run_program("prove", claim, "--certificate", "proof.json", code=1)
        self.assertIn("the theorem may be true, but this proof of it is wrong", result.stdout)
        self.assertRegex(result.stdout, r"f\(x\) = .*\n.*\n.*x\[k\] = ")
        self.assertFalse((self.folder / "proof.json").exists())

    def test_the_printed_invariant_can_be_pasted(self) -> None:
        printed = self.run_program("prove", self.descent(), "--certificate", "proof.json").stdout
        self.assertIn(SCOPE, self.run_program("verify", "proof.json").stdout)
        pasted = self.descent(printed[printed.index("  invariant = "):])
        self.assertIn("times", self.run_program("prove", pasted, "--steps").stdout)

    def test_the_latex_compiles(self) -> None:
        titled = self.write("titled.toml", 'title = "100% \\\\undefined{μ}\\n\\\\bad"\nbound = "a_1^k >= 1"\n'
                            '[params]\na_1 = "[1, 2]"\n')
        given = ROOT / "tests" / "prover" / "theorems" / "subgradient-falling-steps-given.toml"
        for claim in ("gd-convex", "fista", "chebyshev", "ogm", "jensen", "gd-quadratic-any-step", given, titled):
            self.run_program("prove", claim, "--latex", "proof.tex")
            self.assertNotIn("_star", (self.folder / "proof.tex").read_text())
            run = subprocess.run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "proof.tex"],
                                 cwd=self.folder, capture_output=True, errors="replace", check=False)
            self.assertEqual(run.returncode, 0, run.stdout)

    def test_check_sets_three_kinds_of_evidence_apart(self) -> None:
        claims = ("gd-convex", "douglas-rachford", "pl-sine")
        table = self.run_program("check", *claims, *QUICK[:4], "--json", "run.json", "--out", "out").stdout
        report = (self.folder / "out" / "report.md").read_text()
        for claim, status in zip(claims, ("in full", "at some values", "trials only")):
            self.assertRegex(table, f"{claim} +holds on 10 trials +{status}")
            self.assertRegex(report, rf"\| \[{claim}\].*{status}")
        self.assertIn("proved for " + SCOPE, table)
        self.assertIn("Proof by induction", report)
        first = json.loads((self.folder / "run.json").read_text())["claims"][0]
        self.assertEqual((first["verdict"], first["proof"]), ("holds", {"proved": True, "scope": SCOPE}))

    def test_saved_results_cannot_claim_a_proof_that_they_lack(self) -> None:
        self.run_program("check", "gd-convex", *QUICK[:4], "--json", "run.json")
        self.assertIn("in full", self.run_program("report", "run.json").stdout)
        text = (self.folder / "run.json").read_text()
        self.write("run.json", re.sub(r'"lag": 0', '"lag": 1', text))
        self.assertIn("its proof is not valid", self.run_program("report", "run.json", code=2).stderr)


class LineSearches(ProgramTest):
    def agree(self, method: str, bound: str, function_class: str = "smooth-strongly-convex") -> str:
        claim = self.write("c.toml", f'class = "{function_class}"\nmethod = "{method}"\nbound = "{bound}"')
        self.assertIn("holds on", self.run_program("check", claim, "--no-proofs", "--trials", "40", "--restarts", "8",
                                                   "--set", "k=1..6").stdout)
        return self.run_program("prove", claim).stdout

    def test_momentum_goes_on_where_the_direction_is_zero(self) -> None:
        method = "x[-1] = x[0]; m[k] = (x[k] - x[k-1])/2; x[k+1] = x[k] - line_min(x[k], -grad(x[k]))*grad(x[k]) + m[k]"
        self.assertIn("proved for every k >= 1, every kappa > 1, where each line search has a minimum",
                      self.agree(method, "mu^2*norm(x[k+1] - x[k] - m[k])^2 <= norm(grad(x[k]))^2"))

    def test_a_method_may_begin_with_a_direction_of_zero(self) -> None:
        method = ("v[0] = x[0]; y[k] = x[k] + line_min(x[k], v[k] - x[k])*(v[k] - x[k]); x[k+1] = y[k] - grad(y[k])/L; "
                  "v[k+1] = v[k] - (k+1)/(2*L)*grad(y[k])")
        self.assertIn("proved for", self.agree(method, "f(x[k]) - f_star <= 2*L*R^2/(k*(k+1))", "smooth-convex"))

    def test_the_step_along_no_direction_is_no_number(self) -> None:
        steps = self.write("t.toml", 'class = "quadratic"\nmethod = "steepest"\n'
                           'bound = ["t[k] >= 1/L", "norm(t[k]*grad(x[0])) >= norm(grad(x[0]))/L"]')
        self.assertIn("stopped", self.run_program("check", steps, "--set", "n=1", "--set", "k=0..3").stdout)
        self.assertIn("a side has no value", self.run_program(
            "check", self.write("z.toml", 'class = "smooth-convex"\nbound = "line_min(x[0], 0) >= 0"'), code=3).stdout)


class Kappa(ProgramTest):
    def test_a_proof_does_not_carry_over_to_another_kappa(self) -> None:
        claim = self.write("a.toml", """class = "smooth-strongly-convex"
                                        method = "x[k+1] = x[k] - grad(x[k])/L"
                                        bound = "norm(x[k] - x_star)^2 <= (1 - mu/L)^k*R^2"
                                        params = {kappa = "L/mu"}""")
        self.run_program("prove", claim, "--certificate", "proof.json")
        self.run_program("verify", "proof.json")
        other = self.write("other.json", (self.folder / "proof.json").read_text().replace("L/mu\\\"", "mu/L\\\""))
        self.assertIn("kappa is L/mu", self.run_program("verify", other, code=1).stdout)


unittest.main()
