"""Inputs on which a verdict is easy to get wrong: those of tests/faults/verdicts, and others of their kinds."""

import json
import subprocess
import unittest
from fractions import Fraction
from typing import Any

from program import PROGRAM, ROOT, ProgramTest

FAULTS = ROOT / "tests" / "faults" / "verdicts"
EXIT_CODES = {"holds": 0, "refuted": 1, "undecided": 3}
DESCENT = 'class = "smooth-convex"\nmethod = "x[k+1] = x[k] - grad(x[k])/L"\n'
FEW = ("--trials", "30", "--restarts", "8")


class VerdictTest(ProgramTest):
    def assert_verdict(self, verdict: str, claim: object, *options: str) -> dict[str, Any]:
        result: dict[str, Any] = self.results("check", claim, *options, code=EXIT_CODES[verdict])["claims"][0]
        self.assertEqual(result["verdict"], verdict)
        return result

    def assert_written(self, verdict: str, *texts: str) -> None:
        for text in texts:
            with self.subTest(text):
                self.assert_verdict(verdict, self.write("claim.toml", text), *FEW)

    def assert_refused(self, text: str, cause: str) -> None:
        self.assertIn(cause, self.run_program("check", self.write("claim.toml", text), *FEW, code=2).stderr)

    def ends(self, claim: object, *settings: str) -> tuple[Fraction, Fraction]:
        options = [word for setting in settings for word in ("--set", setting)]
        ratio = self.results("worst", claim, *options, "--certificate", "proof.json")["ratio"]
        self.run_program("verify", "proof.json")
        return Fraction(ratio["lower"]), Fraction(ratio["upper"])


class Hypotheses(VerdictTest):
    def test_true_claims_hold(self) -> None:
        for name in ("ball-projection", "hard-function-projection", "irrational-radius", "irrational-smoothness",
                     "nearest-minimiser", "unit-radius", "polyak-step", "chained-parameters", "two-runs"):
            with self.subTest(name):
                self.assert_verdict("holds", FAULTS / f"{name}.toml")
        self.assertLessEqual(self.ends(FAULTS / "unit-radius.toml", "k=100", "kappa=10")[0], 1)

    def test_irrational_constants_are_met_exactly(self) -> None:
        hard = 'class = "lipschitz-convex"\nfunction = "max-coordinate"\nmethod = "span"\n'
        chain = 'class = "smooth-strongly-convex"\nfunction = "nesterov-chain"\n'
        for text in (DESCENT + 'bound = "R == pi*(1%s)"\n[params]\nR = "pi"',
                     DESCENT + 'bound = "R%s <= pi"\n[params]\nR = "[1, pi]"',
                     hard + 'bound = "f(x[2]) - f_star >= G*pi/6%s"\n[params]\nG = "sqrt(3)"\nR = "pi"\nn = 4',
                     chain + 'bound = "R%s == (sqrt(pi) - 1)/(sqrt(pi) + 1)"\n[params]\nkappa = "pi"\nn = 1'):
            self.assert_written("holds", text % "")
            self.assert_written("refuted", text % " + 1e-70")

    def test_x_star_is_the_nearest_minimiser_under_a_constraint_too(self) -> None:
        self.assert_written("holds", 'class = "quadratic"\nbound = "norm(hess(project(x[0]) - x_star)) >= 1e-99*L*R"')
        case = json.loads((FAULTS / "far-minimiser.case.json").read_text())
        case["claim"]["text"][2] = 'bound = "project(x[1]) == x_star"'
        printed = self.run_program("replay", self.write("far.json", json.dumps(case)), code=1).stdout
        self.assertIn("nearest", printed)

    def test_cases_outside_the_claim_do_not_replay(self) -> None:
        for name in ("no-set", "start-off-radius", "far-minimiser", "zero-tilt"):
            with self.subTest(name):
                self.assertIn("rejected", self.run_program("replay", FAULTS / f"{name}.case.json", code=1).stdout)

    def test_what_a_claim_leaves_open_still_has_a_range(self) -> None:
        for parameters, code in (({"L": "1", "kappa": "3"}, 0), ({"L": "-1", "kappa": "3"}, 1),
                                 ({"L": "1", "kappa": "0.5"}, 1)):
            case = {"format": 1, "kind": "counterexample", "claim": {"id": "c", "text": ['bound = "mu == 7"']}, "k": 0,
                    "case": {"dimension": 0, "parameters": parameters}}
            self.run_program("replay", self.write("case.json", json.dumps(case)), code=code)

    def test_a_reach_is_no_term_h(self) -> None:
        case = json.loads((FAULTS / "start-off-radius.case.json").read_text())
        case["claim"]["text"] = ['class = "composite-convex"', 'bound = "prox_h(9*x[0], 1) == 9*x[0]"']
        case["case"]["function"]["reach"] = "2"
        self.assertIn("'reach'", self.run_program("replay", self.write("case.json", json.dumps(case)), code=1).stdout)

    def test_a_saved_case_passes_the_same_admission(self) -> None:
        (self.folder / "out" / "counterexamples").mkdir(parents=True)
        self.write("out/counterexamples/gd.json", (FAULTS / "zero-tilt.case.json").read_text())
        claim = self.write("gd.toml", DESCENT + 'bound = "f(x[k]) - f_star <= L*R^2/(2*k)"')
        self.assert_verdict("holds", claim, "--out", "out", *FEW)

    def test_replay_refutes_only_the_iterates_that_were_supplied(self) -> None:
        printed = self.run_program("replay", FAULTS / "supplied-iterates.case.json").stdout
        self.assertIn("the supplied iterates violate", printed)
        self.assertIn("not the claim's method", printed)

    def test_replay_prints_the_statement_and_points_out_another_method(self) -> None:
        self.run_program("check", "gd-accelerated", "--out", "out", *FEW)
        printed = self.run_program("replay", "out/counterexamples/gd-accelerated.json").stdout
        for part in ("smooth-convex", "x[k] - alpha*grad(x[k])", "alpha = 1/L", "k in 1..", "f(x[k]) - f_star <="):
            self.assertIn(part, printed)
        self.assertNotIn("differ", printed)
        case = json.loads((self.folder / "out/counterexamples/gd-accelerated.json").read_text())
        case["claim"]["method"] = ['method = "x[k+1] = x[k]"']
        printed = self.run_program("replay", self.write("altered.json", json.dumps(case))).stdout
        self.assertIn("differ from the built-in", printed)


class Shortcuts(VerdictTest):
    def test_false_claims_are_refuted(self) -> None:
        for name in ("cancellation", "large-mod", "large-sine", "untaken-branch", "presumed-stop"):
            with self.subTest(name):
                self.assert_verdict("refuted", FAULTS / f"{name}.toml")

    def test_a_term_that_rounding_hides_is_found(self) -> None:
        self.assert_written("refuted", *(f'bound = "{bound}"' for bound in (
            "(1e9000 + pi) - 1e9000 <= 0", "pi + exp(-9000) <= pi", "(1 + 1e-2000)*pi <= pi", "cos(1e-900*pi) >= 1",
            "(1 + pi*1e-700)*(1 - pi*1e-700) >= 1", "mod(1e3000*sqrt(2), 1) <= 0",
            "max(exp(1e4)*(pi - pi), 1) <= 0", "max(pi - pi, exp(-1e4)) <= 0")))
        self.assert_written("refuted", (FAULTS / "presumed-stop.toml").read_text().replace("1e-80", "1e-2000"),
                            DESCENT + 'bound = "(1e500 + f(x[k]) - f_star) - 1e500 <= 0"')
        self.assert_written("holds", 'bound = "(1e9000 + pi) - 1e9000 == pi"', 'bound = "sin(1e100*pi) == 0"')
        self.assert_written("undecided", 'bound = "pi + exp(-1e9*pi) <= pi"')

    def test_a_negative_number_has_no_root(self) -> None:
        for name in ("negative-root", "negative-root-hidden"):
            self.assertIn("no value", self.assert_verdict("undecided", FAULTS / f"{name}.toml")["summary"])
        self.assert_written("undecided", 'bound = "(pi - pi - 1e-3000)^(1/3) <= 1"')

    def test_a_stop_excuses_only_what_the_run_has_lost(self) -> None:
        cg = 'class = "quadratic"\nmethod = "cg"\nbound = "%s"\n[params]\nn = "1..3"\nk = "1..9"'
        self.assert_written("undecided", cg % "f(x[k]) - f_star <= Delta + 1/(k - 7)^2")
        self.assert_written("holds", cg % "R/norm(x[k] - x_star) >= 1")

    def test_a_result_says_what_it_rests_on(self) -> None:
        ball = 'class = "lipschitz-strongly-convex"\nmethod = "x[k+1] = x[k] - 3/mu*grad(x[k])"\n'
        for text, verdict, phrase in (
                ('bound = "sqrt(2)^2 == 2"', "holds", "agree to 40 digits"),
                ('bound = "sin(pi) == 0"', "holds", "zero to 40 digits"),
                ('bound = "sqrt(pi - pi) <= 1"', "holds", "under a root"),
                ('bound = "sqrt(pi - pi) >= 1"', "refuted", "under a root"),
                (ball + 'bound = "norm(grad(x[k])) <= G"\n[params]\nk = "0..9"', "holds", "left the Lipschitz ball")):
            with self.subTest(text):
                claim = self.write("claim.toml", text)
                self.assertIn(phrase, " ".join(self.assert_verdict(verdict, claim, *FEW)["rests_on"]))
                self.assertIn(phrase, self.run_program("check", claim, *FEW, "--out", "out", "--json", "saved.json",
                                                       code=EXIT_CODES[verdict]).stdout)
                self.assertIn(phrase, self.run_program("report", "saved.json", code=EXIT_CODES[verdict]).stdout)
                self.assertIn(phrase, (self.folder / "out/report.md").read_text())

    def test_a_branch_that_is_not_taken_leaves_no_mark(self) -> None:
        claim = self.write("claim.toml", 'bound = "if(pi > 4, sqrt(pi - pi), 1/3) == 1/3"')
        self.assertNotIn("rests_on", self.assert_verdict("holds", claim, *FEW))


class Lines(VerdictTest):
    def test_a_rule_for_the_start_gives_it_back_or_is_refused(self) -> None:
        self.assert_refused((FAULTS / "rule-for-the-start.toml").read_text(), "x[k+1] = ...")
        bound = '\nbound = "f(x[k]) <= f(x[0])"\n[params]\nk = "0..5"\n'
        for rules in ("x[k] = x[0] - 1e-40*grad(x[0])/L", "x[k+1] = x[k]; x[N] = x_star"):
            self.assert_refused(f'class = "smooth-convex"\nmethod = "{rules}"{bound}N = "0"', "is the start")
        self.assert_written("holds", *(f'class = "smooth-convex"\nmethod = "{rules}"{bound}' for rules in (
            "x[k] = x[k-1] - grad(x[k-1])/L", "x[k] = x[0] - k/(k + 1)*grad(x[0])/L",
            "x[k] = y[k]/pi + (1 - 1/pi)*x[0]; y[0] = x[0]; y[k+1] = y[k] - grad(y[k])/L")))

    def test_no_line_is_misread(self) -> None:
        self.assert_refused((FAULTS / "date.toml").read_text(), "claim.toml:3:1: TOML reads this value as a date")
        self.assert_refused('bound = "0 <= 5; -1 <= 7"', "as a list")
        self.assert_refused('bound = """0 <= 5\n-1 <= 7"""', "as a list")
        self.assert_refused('class = "smooth"\npoints = ["x_star"]\nbound = "f(x_star) <= f_star"', "is given")
        self.assert_written("holds", 'bound = """0 <= 5\n-1"""')

    def test_a_value_for_r_restricts_the_spectrum_or_is_pointed_out(self) -> None:
        cg = 'class = "quadratic"\nmethod = "cg"\nbound = "x[%s] == x_star"\n[params]\nn = 4\nr = "n - 2"'
        self.assert_written("holds", cg % "2")
        self.assertIn("plain parameter", self.run_program("check", self.write("c.toml", cg % "r"), code=1).stderr)

    def test_long_chains_of_parameters_neither_crash_nor_hang(self) -> None:
        sums = "".join(f'a{i + 1} = "a{i}{"+0" * 190}"\n' for i in range(490))
        self.assert_refused(f'class = "smooth"\nbound = "L >= 0"\n[params]\nL = "a490"\na0 = 1\n{sums}', "nested")
        maxima = "".join(f'a{i + 1} = "max({", ".join([f"a{i}"] * 30)})"\n' for i in range(9))
        self.assert_written("holds", 'class = "smooth-convex"\nfunction = "loose-chain"\nmethod = "span"\n'
                            f'bound = "a9*(f(x[k]) - f_star) >= 0"\n[params]\na0 = 1\n{maxima}')

    def test_a_rule_that_nothing_uses_is_pointed_out(self) -> None:
        claim = self.write("claim.toml", DESCENT + 'define = "y[k] = x[k]"\nbound = "f(x[k]) >= f_star"')
        self.assertIn("claim.toml:3: no bound or assumption uses the rule for y[k]",
                      self.run_program("check", claim, *FEW).stderr)


class Proofs(VerdictTest):
    def test_certificates_of_false_statements_are_rejected(self) -> None:
        for name in ("irrational-weights", "projection-in-another-bound", "index-from-radius", "other-method"):
            with self.subTest(name):
                printed = self.run_program("verify", FAULTS / f"{name}.certificate.json", code=1).stdout
                self.assertIn("rejected", printed)
        self.assertIn("differ from the built-in", printed)

    def test_worst_makes_no_such_certificate(self) -> None:
        lower, upper = self.ends(FAULTS / "irrational-weights.toml")
        self.assertTrue(6 < lower <= upper < lower + Fraction(1, 10**6))
        other_bound = self.results("worst", FAULTS / "projection-in-another-bound.toml", "--bound", "1", code=3)
        self.assertTrue(other_bound["bounds"][0]["refuted"])
        self.assertIn("--set R=", self.run_program("worst", FAULTS / "index-from-radius.toml", code=2).stderr)
        self.ends(FAULTS / "index-from-radius.toml", "R=1")
        self.assertIn("at R = 1", self.run_program("verify", "proof.json").stdout)

    def test_a_branch_that_is_not_taken_gives_no_inequality(self) -> None:
        """The far point would have to be in the ball, which would make R tiny."""
        claim = self.write("far.toml", 'class = "lipschitz-strongly-convex"\n'
                           'bound = "if(G > 0, f(x[0]) - f_star, f(x[0] + 99*(x[0] - x_star))) <= 0.1*G^2/mu"')
        self.assertGreater(self.ends(claim, "mu=G")[1], 4)

    def test_verify_prints_the_statement(self) -> None:
        self.ends(FAULTS / "unit-radius.toml", "k=2", "kappa=10")
        printed = self.run_program("verify", "proof.json").stdout
        for part in ("quadratic", "x[k] - 2/(mu + L)*grad(x[k])", "L/5 <= Delta", "R = 1", "k = 2", "kappa = 10",
                     "norm(x[k] - x_star) <= ((kappa - 1)/(kappa + 1))^k"):
            self.assertIn(part, printed)

    def test_a_certificate_cannot_write_its_own_statement(self) -> None:
        certificate = json.loads((ROOT / "tests/formats/certificate-1.json").read_text())
        certificate["claim"]["id"] = "c\n  So it holds."
        certificate["claim"]["set"]["k"] += " # and every later k"
        printed = self.run_program("verify", self.write("proof.json", json.dumps(certificate))).stdout
        self.assertNotIn("every later k", printed)
        self.assertNotIn("\n  So it holds.", printed)

    def test_a_step_that_has_no_value_has_no_proof(self) -> None:
        claim = self.write("c.toml", 'class = "weakly-convex"\nbound = "f(prox(x[0], 3/w)) <= f(x[0]) + 9*G^2/w"')
        self.assertIn("too long", self.run_program("worst", claim, "--set", "w=1", code=2).stderr)

    def test_a_late_and_tiny_excess_shows_after_many_digits_are_lost(self) -> None:
        # Each step loses two bits of x, which stays 1/3 of the start, and none of the difference of the sides.
        rules = 'class = "quadratic"\nmethod = "x[1] = x[0]/3; x[k+2] = 3*x[k+1] - 2*x[k+1]"\n'
        for share, code in (("1 + 1e-35", 0), ("1 - 1e-35", 1)):
            bound = f'bound = "3*norm(x[k]) <= if(k < 190, 2, {share}) * norm(x[0])"'
            printed = self.run_program("check", self.write("c.toml", rules + bound), "--no-proofs", *FEW, code=code)
            self.assertIn("refuted at k = 190" if code else "holds on", printed.stdout)

    def test_proofs_use_values_inside_a_range(self) -> None:
        # A logarithm keeps these claims from being proved in full.
        open_end = (FAULTS / "open-end.toml").read_text().replace("<=", "<= 0*log(2) +")
        printed = self.run_program("check", self.write("open-end.toml", open_end), *FEW).stdout
        self.assertIn("proved for every function of the class at k = 1..10, gamma = 1.8/L", printed)
        self.assertNotIn("gamma = 2/L", printed)
        nested = DESCENT + 'bound = "f(x[k]) - f_star <= b*L*R^2*log(3)"\n[params]\nk = 1\na = "[0.5, 1]"\nb = "(a, 1]"'
        printed = self.run_program("check", self.write("nested.toml", nested), *FEW).stdout
        self.assertIn("a = 0.75", printed)
        self.assertNotIn("a = 1,", printed)

    def test_sides_that_vanish_together_get_an_upper_end(self) -> None:
        two_runs = FAULTS / "two-runs.toml"
        for claim, *settings in ((two_runs, "k=3", "gamma=1", "kappa=10"), (two_runs, "k=25", "gamma=1", "kappa=10"),
                                 (two_runs, "k=3", "gamma=1/sqrt(2)", "kappa=10"),
                                 (FAULTS / "robust-momentum.toml", "k=1", "lambda=0.5", "kappa=10")):
            with self.subTest(settings):
                lower, upper = self.ends(claim, *settings)
                self.assertTrue(1 - Fraction(1, 10**9) <= lower <= 1 <= upper <= 1 + Fraction(1, 10**6))

    def test_it_says_no_more_than_it_knows(self) -> None:
        claim = self.write("far.toml", 'class = "smooth-pl"\nbound = "norm(x[0] - x_star)^2 >= 0*Delta - Delta/L"')
        warning = self.run_program("worst", claim, "--set", "kappa=2", "--counterexample", "c.json").stderr
        self.assertIn("no violation was found", warning)


class Scales(VerdictTest):
    def test_a_value_at_delta_1_is_given_only_where_delta_can_be_scaled(self) -> None:
        bound = 'bound = "f(x[k]) - f_star <= Delta"\n'
        for text, scales in ((DESCENT + bound, True), (DESCENT + bound + "[params]\nR = 10", False),
                             ('class = "lipschitz-convex"\nmethod = "x[k+1] = x[k] - grad(x[k])"\n' + bound
                              + 'assume = "Delta >= 1/2"\n[params]\nR = 10\nG = 1', False)):
            output = subprocess.run([PROGRAM, "worst", self.write("claim.toml", text), "--set", "k=1"], cwd=self.folder,
                                    capture_output=True, encoding="utf-8", check=False).stdout
            self.assertIn("worst ratio", output)
            self.assertEqual("with Delta = 1" in output, scales, output)

    def test_a_hard_function_without_its_constants_is_refused_at_its_line(self) -> None:
        self.assert_refused('class = "strongly-convex"\nfunction = "nesterov-chain"\nbound = "f(x[0]) >= f_star"',
                            "claim.toml:2:13: the class's constants do not suit")


class Sign(VerdictTest):
    def test_values(self) -> None:
        self.assert_written("holds", 'bound = ["sign(-pi) == -1", "sign(0) == 0", "sign(1e-400) == 1"]',
                            'bound = "sign(t)*t == abs(t)"\n[params]\nt = "[-3, 3]"',
                            DESCENT + 'bound = "sign(f(x[k]) - f_star) >= 0"\n[params]\nk = "0..3"')
        self.assert_written("refuted", 'bound = "sign(0) >= 1"', 'bound = "sign((1e60 + pi) - 1e60) <= 0"',
                            'bound = "sign(t)*t == t"\n[params]\nt = "[-3, 3]"')

    def test_a_tie_that_enclosures_leave_open_refutes_nothing(self) -> None:
        claim = self.write("claim.toml", 'bound = "abs(sign(sin(pi))) <= 0"')
        self.assert_verdict("undecided", claim, *FEW)

    def test_a_tie_beside_a_part_that_settles_the_condition_does_not_matter(self) -> None:
        self.assert_written("holds", 'bound = "if(sin(pi) < 0 and pi < 3, 1/0, 1) <= 1"',
                            'bound = "if(sin(pi) < 0 or pi > 3, 1, 1/0) <= 1"')
        self.assert_written("refuted", 'bound = "if(sin(pi) < 0 and pi < 3, 1, 2) <= 1"')


class StronglyConvex(VerdictTest):
    PROXIMAL = ('class = "strongly-convex"\nmethod = "x[k+1] = prox(x[k], t)"\n'
                'bound = "norm(x[k] - x_star) <= R/(1 + {}*t*mu)^k"\n[params]\nt = "[0.1, 10]"\nk = "1..10"')

    def test_the_proximal_point_method_contracts_at_its_rate_and_no_faster(self) -> None:
        self.assert_written("holds", self.PROXIMAL.format(1))
        self.assert_written("refuted", self.PROXIMAL.format(1.01))
        lower, upper = self.ends(self.write("tight.toml", self.PROXIMAL.format(1)), "k=3", "t=1", "mu=1/2")
        self.assertTrue(Fraction("0.999999") < lower <= 1 <= upper < Fraction("1.000001"))


unittest.main()
