"""Gives `rate` the logs that people have, whole and damaged, and follows its advice."""

import itertools
import json
import math
import random
import re
import struct
import unittest
from collections.abc import Sequence
from typing import Any

from log_layouts import COUNT, DOUBLES, LAYOUTS, VALUES, joined, lines, npy, wrapped
from program import ROOT, ProgramTest

FAULTS = ROOT / "tests" / "faults" / "logs"
ABOVE = ("--bound", "3010 * 0.8^k")
BELOW = ("--bound", "2990 * 0.8^k")


class RateTest(ProgramTest):
    def rate(self, log: object, *options: str, code: int = 0) -> dict[str, Any]:
        return self.results("rate", log, *options, code=code)

    def refusal(self, log: object, *options: str) -> str:
        return self.run_program("rate", log, *options, code=2).stderr

    def offered(self, log: object, *options: str) -> list[str]:
        return re.findall(r"'([^']+)'", self.refusal(log, *options).split(": ", 3)[3].split(": ", 1)[1])

    def assert_factor(self, result: dict[str, Any], factor: float) -> None:
        self.assertEqual(result["kind"], "linear")
        self.assertAlmostEqual(math.log(result["factor"]) / math.log(factor), 1, delta=0.01)


class Layouts(RateTest):
    def test_every_layout_gives_each_value_at_its_step(self) -> None:
        for name, (content, options) in LAYOUTS.items():
            with self.subTest(name):
                log = self.write("log", content)
                result = self.rate(log, *options, *ABOVE)
                self.assert_factor(result, 0.8)
                self.assertEqual(result["bound"]["held"], COUNT)
                self.assertEqual(self.rate(log, *options, *BELOW, code=1)["bound"]["broken"], COUNT)

    def test_steps_are_found_however_they_are_written(self) -> None:
        for form in ("[{k}]\tvalidation_0-logloss:{v}", "[{k}]\tvalid_0's l2: {v}", "Cost after iteration {k}: {v}",
                     "Loss at epoch {k}/400 is {v}", "Iteration #{k}: loss={v}", "iter{k} loss={v}",
                     "Iter-{k} loss={v}", "Iteration {k}... loss={v}..", "{k}th iteration: loss={v}"):
            with self.subTest(form):
                log = self.write("log", lines(lambda k, v: form.format(k=10 * k, v=v)))
                self.assert_factor(self.rate(log), 0.8**0.1)
                self.assertEqual(self.rate(log, "--bound", "3010 * 0.8^(k/10)")["bound"]["held"], COUNT)

    def test_the_names_of_a_vector_of_r_are_its_steps(self) -> None:
        for prefix, width in (("", 5), ("", 6), ("", 13), ("it", 5)):
            with self.subTest(prefix, width=width):
                log = self.write("log", "> x\n" + wrapped(width, lambda first, values: "".join(
                    f"{prefix}{2 * (first + i)}".rjust(14) + " " for i in range(len(values))) + "\n" + joined(values)))
                self.assert_factor(self.rate(log), 0.8**0.5)
                self.assertEqual(self.rate(log, "--bound", "3010 * 0.8^(k/2)")["bound"]["held"], COUNT)

    def test_row_numbers_of_r_are_not_the_steps(self) -> None:
        for head, form in (("     iter         loss\n    <int>        <num>\n", "{row:2}: {k:5} {v:.6e}"),
                           ("# A tibble: 40 × 2\n    iter     loss\n   <int>    <dbl>\n", "{row:2} {k:5} {v:.5g}")):
            log = self.write("log", lines(lambda k, v: form.format(row=k + 1, k=k, v=v), head))
            self.assertEqual(self.rate(log, *ABOVE)["bound"]["held"], COUNT)

    def test_logarithms_are_pointed_out(self) -> None:
        log = self.write("log", lines(lambda k, v: f"{k},{math.log10(v)}", "k,log10_error\n"))
        self.assertIn("logarithms", self.rate(log)["notes"][0])

    def test_arrays_of_integers_keep_their_signs_and_sizes(self) -> None:
        for descr, code in (("|i1", "b"), (">i2", "h"), ("<i4", "i"), ("<i8", "q"), ("|u1", "B"), (">u8", "Q")):
            values = [-100 if code.islower() else 200, 101]
            log = self.write("a.npy", npy(descr, (2,), struct.pack(f"{descr[0].replace('|', '<')}2{code}", *values)))
            broken = self.rate(log, "--bound", "50", code=1)["bound"]["first_violation"]
            self.assertEqual(broken["value"], "101" if code.islower() else "200", descr)

    def test_a_comma_that_may_mean_two_things_stops_a_bound(self) -> None:
        log = self.write("log", 'k,loss\n0,"8,000"\n1,"4,000"\n2,"2,000"\n')
        self.assertIn("--decimal", self.refusal(log, "--bound", "10"))
        self.rate(log, "--bound", "10", "--decimal", "comma")
        self.rate(log, "--bound", "10", "--decimal", "point", code=1)

    def test_a_zero_that_may_be_a_name_stops_a_bound(self) -> None:
        self.assertIn("remove it", self.refusal(self.write("log", lines(lambda k, v: str(v), "0\n")), *ABOVE))

    def test_steps_that_are_not_understood_stop_a_bound(self) -> None:
        for head, form in (("", "step {k}k loss {v}"), ("epoch,loss\n", "{k} of 40,{v}")):
            log = self.write("log", lines(lambda k, v: form.format(k=k, v=v), head))
            self.assertIn("--step-column none", self.refusal(log, *ABOVE))
            self.assertEqual(self.rate(log, *ABOVE, "--step-column", "none")["bound"]["held"], COUNT)

    def test_rounded_values_without_their_last_zeros_break_no_bound(self) -> None:
        log = self.write("log", str([round(0.7**k, 6) for k in range(45)]))
        self.assertEqual(self.rate(log, "--bound", "0.7^k", code=3)["bound"]["broken"], 0)


class Damage(RateTest):
    def damaged_log(self, head: str, good: str, bad: str, at: int) -> object:
        return self.write("log", lines(lambda k, v: (bad if k == at else good).format(k=k, v=v), head))

    def assert_no_bound_holds(self, head: str, good: str, damaged: Sequence[str], places: Sequence[int]) -> None:
        for bad, at in itertools.product(damaged, places):
            with self.subTest(bad, at=at), self.assertRaisesRegex(AssertionError, "^[123] != 0"):
                self.run_program("rate", self.damaged_log(head, good, bad, at), *ABOVE)

    def test_no_bound_holds_past_a_row_that_was_not_read(self) -> None:
        forms = {
            "k,loss\n": ("{k},{v}", ["{k},", "{k},NA", "{k};9e9", "{k} 9e9", "{k}", "x{k},9e9", "{k},#DIV/0!"]),
            "k loss\n": ("{k} {v}", ["{k} ******", "{k} failed to converge", "({k}) 9e9", "{k},9e9", "{k}r 9e9"]),
            "loss\n": ("{v}", ['""', "#N/A", "9e9 (restart)", "******", "9e9 9e9"]),
            "": ("iter {k}: loss = {v}", ["iter {k}: loss = None", "iter {k}: loss = 9e9x", "iter {k}: diverged",
                                          "restart iter {k}: loss = 9e9", "iter {k}: (new) loss = 9e9",
                                          "iter {k}r: loss = 9e9", "iter {k}: loss = 9e9, cuts = 2",
                                          "iter {k}: loss = 1/0", "iter {k}: loss = 9e9\niter {k}: loss = 0"]),
            "err =\n": ("  {v}", ["  9.5 + 2i", "  9e9 9e9"]),
            "$loss\n": ("[1] {v}", ["[1] NA", "[1] 9e9+0i", "[1] 9e9 9e9", "9e9"]),
            "\n": ("loss: {v}", ["loss: overflow", "loss: 9e9 lr: 1"]),
            "\n\n": ('{{"k": {k}, "loss": {v}}}', ['{{"k": {k}, "loss": null}}', '{{"k": {k}, "loss": 9e9',
                                                   '{{"k": {k}, "loss": NaN}}', '{{"loss": 9e9}}', "k {k} loss 9e9",
                                                   '{{"k": {k}, "loss": [9e9, 9e9]}}']),
        }
        for head, (good, damaged) in forms.items():
            self.assert_no_bound_holds(head, good, damaged, (17, COUNT - 1))

    def test_no_bound_holds_past_a_first_row_or_rows_that_are_wrapped_or_joined(self) -> None:
        everywhere = (0, 17, COUNT - 1)
        for head, good, damaged, places in (
                ("k,loss\n", "{k},{v}", ["{k},\n9e9", "{k};9e9", '"{k},9e9"', "{k},0.09\ne+11"], everywhere),
                ("k loss time\n", "{k:4} {v:.6e} 0.25", ["{k:4} 0.\n9e11 0.25", "{k:4} 0.9e\n+11 0.25"], everywhere),
                ("", "{k} {v}", ["{k} 0.09\ne+11", "{k} 0.09e+0\n9"], everywhere),
                ("", "{k} {v}", ["warning: slow{k} 9e9", "warning: slow {k} 9e9"], (17, COUNT - 1)),
                ("", "{v}", ["NA", "#DIV/0!", "9e9 restart", ">9e9"], (0,)),
                ("loss\n", "{v}", ["NA", "None"], (0,)),
                ("", "loss: {v}", ["loss: None", "loss: 9e9x", "loss: 0 loss: 9e9"], everywhere),
                ("", "iter {k}: loss = {v}", ["iter {k}: loss = 0 iter {k}: loss = 9e9", "slowiter {k}: loss = 9e9",
                                              "iter {k}: loss = 0.09\ne+11"], everywhere),
                ("", "iter {k}: loss = {v}", ["iter {k}: loss = 0.0\n9e11"], (0, 17))):
            self.assert_no_bound_holds(head, good, damaged, places)

    def test_a_row_that_passes_for_a_message_a_header_or_a_comment_is_named(self) -> None:
        everywhere = (0, 17, COUNT - 1)
        for head, good, damaged, places in (
                ("", "{v:.6e}", ["slow{v:.6e}"], (0,)),
                ("", "{v:.6e}", ["warning: slow {v:.6e}", "WARNING: slow{v:.6e}", "# {v:.6e}"], everywhere),
                ("", "{v}", ["warning: slow 9e9", "warning: {v}"], (17,)),
                ("", "{v}", ["********", "７.５", "slow 9000.123456789012"], (0,)),
                ("", "tensor({v:.4f})", ["# tensor(9000.5)"], everywhere),
                ("", "{k},{v}", ["# {k},9000"], everywhere[1:]),
                ("", "{k} {v}", ["warning: slow {k} 9e9", "slow{k} 9e9", "# {k} 9e9"], (0,)),
                ("k,loss\n", "{k},{v}", ["# {k},9e9", "%{k},9e9"], everywhere),
                ("k loss time\n", "{k:4} {v:.6e} 0.25", ["{k:4}  0.25"], (0,)),
                ("", "loss: {v}", ["warning: slow loss: 9e9", "slowloss: 9e9", "# loss: 9e9", "loss: 0.0 9000.5"],
                 everywhere),
                ("", "iter {k}: loss = {v}", ["# iter {k}: loss = 9e9", "iter {k}: loss = 0.0 9e9"], everywhere)):
            for bad, at in itertools.product(damaged, places):
                with self.subTest(bad, at=at):
                    log = self.damaged_log(head, good, bad, at)
                    line = 1 + at + head.count("\n") + bad.count("\n")
                    notes = self.rate(log, "--bound", "4000", code=3)["notes"]
                    self.assertRegex(" ".join(notes), rf"not read: \d \(lines? (\d+, )?{line}\)")

    def test_a_last_row_that_is_wrapped_inside_its_digits_is_refused(self) -> None:
        for end in ("0.\n75e1", "0\n7.500000"):
            log = self.write("log", lines(lambda k, v: f"iter {k}: loss = {v:.6f}", "", f"iter 40: loss = {end}\n"))
            self.assertRegex(self.refusal(log, *ABOVE), "log:41:.*go on in the next line")

    def test_banners_comments_and_summaries_let_a_bound_hold(self) -> None:
        heads = ("", "Solver 3.14\n", "mu = 1.000000e-02\n", "tolerance 1.000000e-08\n", "# 40 2\n", "# run 0.1\n",
                 "********\n* demo *\n********\n", "*" * 70 + "\n", "model=mlp loss=mse\n")
        feet = ("", "Final loss: 1.234567e-01\n", "Test loss: 9000.5\n", f"Stopped with loss: {VALUES[-1]:.6e}\n",
                "Done in 2.345678 s\n", "# 40 steps\n", "Converged after 40 steps to 1.234567e-01\n", "Bye\n", "")
        for form in ("{v:.6e}", "{k} {v:.6e}", "loss: {v:.6e}", "iter {k}: loss: {v:.6e}"):
            for head, foot in zip(heads, feet):
                with self.subTest(form, head=head, foot=foot):
                    log = self.write("log", lines(
                        lambda k, v: form.format(k=k, v=v) + "\n# restart 2\nlr is now = 0.01" * (k == 9), head, foot))
                    self.assertEqual(self.rate(log, *ABOVE)["bound"]["held"], COUNT)

    def test_an_initial_value_must_meet_the_bound_at_step_zero(self) -> None:
        for initial, code in ((3000, 0), (3100, 3)):
            log = self.write("log", lines(lambda k, v: f"iter {k} value {v}" if k else f"initial  value {initial}"))
            self.assertEqual(self.rate(log, *ABOVE, code=code)["bound"]["held"], COUNT - 1)

    def test_rows_that_were_passed_over_are_named(self) -> None:
        log = self.write("log", lines(lambda k, v: f"{k},{v if k != 5 else ''}", "k,loss\n"))
        result = self.rate(log, *ABOVE, code=3)
        self.assertEqual(result["bound"]["passed_over"], 1)
        self.assertRegex(result["notes"][0], "line 7.*--skip-nan")
        self.assertEqual(self.rate(log, *ABOVE, "--skip-nan")["bound"]["held"], COUNT - 1)

    def test_a_short_row_of_a_matrix_is_passed_over(self) -> None:
        log = self.write("log", "[0 1; 1 0.5; 2; 3 0.1 7; 4 0.1]")
        self.assertEqual(self.rate(log, "--bound", "1", code=3)["bound"]["passed_over"], 2)

    def test_what_cannot_be_read_is_refused_with_its_cause(self) -> None:
        for content, cause in (
                ("[1.  0.9 0.8 ... 0.2 0.1 0.05]", "log:1:14: values were left out"),
                ("99-element Vector{Float64}:\n 1.0\n 0.9\n ⋮\n 0.1\n", "log:4:1: values were left out"),
                (" [1] 9 8 7\n [7] 3 2 1\n", "log:2: this line does not go on"),
                (json.dumps({"loss": VALUES}, indent=1)[:-40], "never closed"),
                (json.dumps(VALUES).replace(", 1920", ": 1920"), "out of place"),
                ("k,f,gap\n0,1,2\n1,2,3\nk,gap,f\n2,1,2\n", "log:4: a table with other columns"),
                ("     a    b  \\\n0  1.5  2.5\n1  0.5  0.7\n", "several blocks"),
                (lines(lambda k, v: f"{k},{v}?"), "log:1:3: '3000.0?' is not a number"),
                (npy("<f8", (COUNT,), DOUBLES[:-1]), "cut off"),
                (npy("<f8", (COUNT,), DOUBLES) * 2, "more follows"),
                (npy("<f8", (2, 4, 5), DOUBLES), "3 axes"),
                (npy("<c16", (20,), DOUBLES), "np.abs"),
                (npy("|O", (20,), DOUBLES), "dtype=float")):
            with self.subTest(cause):
                self.assertIn(cause, self.refusal(self.write("log", content)))


class Endings(RateTest):
    def test_a_plateau_and_the_fall_after_it_are_both_reported(self) -> None:
        for noise in (0, 0.3, 1):
            draw = random.Random(1)
            values = [0.95**max(k - 600, 0) * math.exp(draw.gauss(0, noise)) for k in range(1000)]
            result = self.rate(self.write("log", json.dumps({"residual": values})))
            self.assertAlmostEqual(result["factor"], 0.95, delta=0.002)
            self.assertAlmostEqual(result["plateau"][1], 600, delta=60)
            self.assertIn("plateau", result["reason"])

    def test_ripples_and_transients_are_no_plateau(self) -> None:
        for value in (lambda k: 0.97**k * (1.01 + math.cos(k / 20)), lambda k: 0.5**k + 1e-3 * 0.98**k,
                      lambda k: (1.01 + math.cos(k / 30)) / (k + 1), lambda k: 0.9**max(k - 5, 0)):
            for count in range(200, 500, 30):
                self.assertNotIn("plateau", self.rate(self.write("log", str([value(k) for k in range(count)]))))

    def test_a_slow_fall_has_not_converged_to_its_digits(self) -> None:
        for count in (60, 150):
            log = self.write("log", "".join(f"{2 + 1 / (k + 1):.3f}\n" for k in range(count)))
            self.assertNotIn("converged", self.rate(log)["reason"])

    def test_the_limit_that_is_advised_gives_the_rate_that_is_promised(self) -> None:
        for limit in (1 / 3, 1234.56789012):
            log = self.write("log", str({"residual": [limit + 0.8**k for k in range(120)]}))
            advised = re.findall(r"tend to (\S+),", self.rate(log)["reason"])[0]
            self.assert_factor(self.rate(log, "--f-star", advised), 0.8)


class PastFaults(RateTest):
    def test_rates(self) -> None:
        for name, factor in {"quoted-text.csv": 0.98, "thousands-spaces.csv": 0.99777, "cg-then-nan.csv": 0.6,
                             "trainer-state.json": 0.98979, "numpy-print.txt": 0.9025, "python-list.txt": 0.9025,
                             "history.json": 0.9025, "history.npy": 0.9025, "r-print.txt": 0.8,
                             "pandas-array-cell.csv": 0.98}.items():
            with self.subTest(name):
                self.assert_factor(self.rate(FAULTS / name), factor)

    def test_columns(self) -> None:
        for name, read in {"scipy-trust-constr.log": "73 values of 'obj func' against 'niter'",
                           "trainer-state.json": "30 values of 'loss' against 'step'",
                           "cvxopt.log": "11 values of 'gap'", "r-nlminb.log": "36 values of 'column 2'"}.items():
            with self.subTest(name):
                self.assertIn(read, self.run_program("rate", FAULTS / name).stdout)
        self.assertIn("60 values of 'Avg. loss' against 'Epoch'",
                      self.run_program("rate", FAULTS / "sklearn-sgd.log", "--column", "loss").stdout)

    def test_bounds_are_broken(self) -> None:
        ipopt = self.rate(FAULTS / "ipopt-restoration.out", "--column", "objective", "--bound", "3*0.61^k", code=1)
        self.assertEqual(ipopt["points"], 40)
        self.rate(FAULTS / "quoted-text.csv", "--bound", "5*0.9^k", code=1)

    def test_each_column_that_is_offered_gives_its_rate(self) -> None:
        for name, factors in {"openfoam.log": (0.8, 0.8, 0.9, 0.9), "wandb.csv": (0.9, 0.8)}.items():
            offered = self.offered(FAULTS / name)
            self.assertEqual(len(offered), len(factors))
            for column, factor in zip(offered, factors):
                self.assert_factor(self.rate(FAULTS / name, "--column", column), factor)
        self.assert_factor(self.rate(FAULTS / "openfoam.log", "--column", "p"), 0.9)

    def test_endings(self) -> None:
        self.assertEqual(self.rate(FAULTS / "cg-then-nan.csv")["nan_step"], 724)
        self.assertIn("converged to their printed digits", self.rate(FAULTS / "liblinear.log")["reason"])
        self.assertEqual(self.rate(FAULTS / "pandas-elided.txt", "--bound", "100", code=3)["kind"], "inconclusive")


unittest.main()
