"""The program's counterexamples are confirmed, and cases that break a hypothesis or violate nothing are not."""

import json
import os
import subprocess
import sys
import tempfile
import tomllib
import unittest
from pathlib import Path
from typing import Any

from confirm import objection

PROGRAM = os.environ["RATECHECK"]
ROOT = Path(__file__).resolve().parents[2]
QUICK = ("--trials", "30", "--restarts", "8", "--no-proofs", "--jobs", "1")
DESCENT = 'method = "x[k+1] = x[k] - grad(x[k])/L"'
TOO_GOOD = 'bound = "f(x[k]) - f_star <= Delta/100"'
FALSE_OF_PARTS = {
    "halpern": ['given = "T: nonexpansive"', 'method = "x[k+1] = x[0]/(k+2) + (1 - 1/(k+2))*T(x[k])"',
                'bound = "norm(x[k] - T(x[k]))^2 <= 3.9*R^2/(k+1)^2"'],
    "frank-wolfe": ['given = ["f: smooth-convex(L)", "Q: bounded-set(D)"]',
                    'method = "x[k+1] = x[k] + 2/(k+2)*(lmo(Q, grad(x[k])) - x[k])"',
                    'bound = "f(x[k]) - f_star <= L*D^2/(2*k+4)"'],
    "mirror": ['given = ["w: kernel", "f: relatively-smooth-convex(L, w)"]',
               'method = "x[k+1] = mirror(w, x[k], grad(x[k])/L)"',
               'bound = "f(x[k]) - f_star <= 0.99*L*bregman(w, x_star, x[0])/k"'],
    "saddle": ['given = "A: monotone"', 'method = "x[k+1] = resolvent(A, x[k], 1)"', 'points = ["u"]',
               'assume = ["dot(A(x[0]), u - x_star) < 0", "norm(A(x[0]) + A(2*x_star - x[0])) > 0"]',
               'bound = "norm(x[k] - x_star) <= R/2"'],
    "linear": ['given = ["f, g: convex", "K: linear(M)"]', 'objective = "f/2 + 3*g(K)"',
               'method = "x[k+1] = prox(f, x[k] - adjoint(K, grad(g, K(x[k]))), 1)"', 'bound = "F(x[k]) <= F(x[0])"'],
    "sgd": ['given = "f[1..3]: smooth-convex(L)"', 'objective = "mean(f)"',
            'method = "x[k+1] = x[k] - grad(f[pick(1..3)], x[k])/L"', 'bound = "E(norm(x[k] - x_star)^2) <= R^2"'],
    "noise": ['class = "rsi-eb"', 'method = "x[k+1] = x[k] - grad(x[k])/L + noise(R/2)"',
              'bound = "norm(x[k] - x_star) <= R"'],
    "wolfe": ['class = "smooth"', 'method = "x[k+1] = x[k] - wolfe(x[k], -grad(x[k]), 0.1, 0.9)*grad(x[k])"',
              'bound = "norm(grad(x[k]), 1) < norm(grad(x[k-1]), inf)"']}


def confirm(*paths: Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-B", Path(__file__).with_name("confirm.py"), *paths]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


class ProgramsCounterexamples(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_program(self, *arguments: str | Path) -> None:
        result = subprocess.run([PROGRAM, *arguments], cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertIn(result.returncode, (0, 1, 3), result.stdout + result.stderr)  # 3: no finite upper end

    def write(self, name: str, *lines: str) -> None:
        (self.folder / f"{name}.toml").write_text("\n".join(lines), encoding="utf-8")

    def assert_all_confirmed(self, at_least: int) -> None:
        count = len(list(self.folder.rglob("*.json")))
        self.assertGreaterEqual(count, at_least)
        result = confirm(self.folder)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        self.assertEqual(result.stdout, f"confirmed {count} of {count}\n")

    def test_misstatements(self) -> None:
        folder = ROOT / "properties" / "claims" / "misstatements"
        self.run_program("check", folder, *QUICK, "--out", "out")
        self.assert_all_confirmed(at_least=len(list(folder.glob("*.toml"))))

    def test_singular_matrices(self) -> None:
        self.write("claim", 'class = "smooth-convex"', DESCENT, 'bound = "norm(x[k] - x_star) <= R/100"',
                   "[params]", 'k = "1..2"', "R = 2")
        banner = "%%MatrixMarket matrix coordinate real general\n"
        for name, entries in (("tall", "4 3 5\n1 1 1\n1 2 1\n2 3 3\n3 3 1\n4 3 0.5"),
                              ("wide", "2 101 3\n1 1 1\n1 101 0.5\n2 7 3")):
            (self.folder / name).write_text(banner + entries, encoding="utf-8")
            self.run_program("check", "claim.toml", "--matrix", name, "--restarts", "0", "--out", f"{name}.out")
        self.assert_all_confirmed(at_least=4)

    def test_every_family_of_every_class(self) -> None:
        for file in (ROOT / "properties" / "classes").glob("*.toml"):
            table = tomllib.loads(file.read_text(encoding="utf-8"))
            if "kind" in table:
                continue  # a claim cannot name the family of a part
            step = "x[k] - grad(x[k])/(3*L)" if "L" in table["constants"] else "x[k] - R*grad(x[k])/1000"
            if "composite" in table:
                step = f"prox_h({step}, 1/L)"
            elif "convex" in table:
                step = f"project({step})"
            method = "golden-section" if "unimodal" in table else f"x[k+1] = {step}"
            for family in table["families"]:
                self.write(f"{file.stem}-{family}", f'class = "{file.stem}"', f'function = "{family}"',
                           f'method = "{method}"', 'bound = "norm(x[k] - x_star) <= norm(x[0] - x_star)/1e9"',
                           "[params]", 'k = "2..3"', "" if "unimodal" in table else 'n = "2..4"')
        self.run_program("check", ".", "--trials", "5", "--restarts", "0", "--no-proofs", "--jobs", "1", "--out", "out")
        self.assert_all_confirmed(at_least=len(list(self.folder.glob("*.toml"))))

    def test_worst_cases(self) -> None:
        self.write("projected", 'class = "smooth-convex"', 'method = "x[k+1] = project(x[k] - 1.5*grad(x[k])/L)"',
                   'bound = "f(x[k]) - f_star <= L*R^2/100"')
        for i, claim in enumerate((["gd-accelerated", "--set", "k=10"], ["./projected.toml", "--set", "k=4"],
                                   ["fista-unit-prox", "--set", "k=3", "--set", "L=4"])):
            self.run_program("worst", *claim, "--counterexample", f"{i}.json")
        self.assert_all_confirmed(at_least=3)

    def test_parts_and_choices(self) -> None:
        for name, lines in FALSE_OF_PARTS.items():
            self.write(name, *lines, "[params]", 'k = "2..3"', 'n = "2..3"')
        self.run_program("check", ".", *QUICK, "--out", "out")
        self.assert_all_confirmed(at_least=len(FALSE_OF_PARTS))

    def test_tables(self) -> None:
        for name in ("halpern", "mirror"):
            self.write(name, *FALSE_OF_PARTS[name])
            self.run_program("worst", f"./{name}.toml", "--set", "k=2", "--counterexample", f"{name}.json")
            self.assertIn('"table"', (self.folder / f"{name}.json").read_text(encoding="utf-8"))
        self.assert_all_confirmed(at_least=2)

    def test_no_files_is_a_failure(self) -> None:
        result = confirm(self.folder)
        self.assertEqual((result.stdout, result.returncode), ("confirmed 0 of 0\n", 1))

    def test_known_faults(self) -> None:
        files = sorted((ROOT / "tests" / "faults" / "verdicts").glob("*.case.json"))
        result = confirm(*files)
        self.assertEqual(result.returncode, 1)
        for name in ("far-minimiser", "no-set", "start-off-radius", "zero-tilt"):
            self.assertIn(f"{name}.case.json: ", result.stdout)
        self.assertIn("supplied-iterates.case.json", [file.name for file in files])
        self.assertNotIn("supplied-iterates", result.stdout)


def diagonal(*eigenvalues: str) -> dict[str, Any]:
    return {"kind": "quadratic", "eigenvalues": eigenvalues}


def profile(*pieces: tuple[str, str, str]) -> dict[str, Any]:
    side = [dict(zip(("from", "curvature", "jump"), piece)) for piece in pieces]
    return {"kind": "piecewise", "right": side, "left": side}


def separable(*pieces: tuple[str, str, str]) -> dict[str, Any]:
    return {"kind": "separable", "profiles": [profile(*pieces)]}


def saved(*lines: str, function_class: str = "smooth-convex", k: int = 1, start: tuple[str, ...] = ("1",),
          parameters: dict[str, str] | None = None, points: tuple[str, ...] = (), **function: Any) -> str:
    """A counterexample file, by default with L = 1 and f(x) = x^2/4."""
    case: dict[str, Any] = {"dimension": len(start), "parameters": {"L": "1", **(parameters or {})},
                            "points": [[point] for point in points]}
    if function_class:
        lines = (f'class = "{function_class}"', *lines)
        case |= {"start": start,
                 "function": {"shape": diagonal("1/2"), "centre": ["0"] * len(start), "minimum": "0", **function}}
    return json.dumps({"claim": {"id": "edited", "text": lines}, "k": k, "case": case})


class EditedCases(unittest.TestCase):
    def assert_edit_matters(self, reason: str, lines: list[str], good: dict[str, Any], **edit: Any) -> None:
        self.assertIsNone(objection(saved(*lines, **good)))
        self.assertIn(reason, objection(saved(*lines, **good | edit)) or "confirmed")

    def test_violation(self) -> None:
        self.assert_edit_matters("the bound holds", [DESCENT, TOO_GOOD], {}, shape=diagonal("1"))
        self.assert_edit_matters("the bound holds", [DESCENT, TOO_GOOD], {}, k=4)
        self.assert_edit_matters("k is not in its range", [DESCENT, TOO_GOOD], {}, k=0)
        self.assert_edit_matters("assumption", [DESCENT, TOO_GOOD, 'assume = "0 < R <= k"'], {}, start=("2",))

    def test_rounding_neither_makes_nor_hides_a_violation(self) -> None:
        for false, true in (("(1e300 + pi) - 1e300 <= pi - 1e-80", "(1e300 + pi) - 1e300 <= pi"),
                            ("(1e2000 + pi) - 1e2000 <= 3", "(1e2000 + pi) - 1e2000 >= 3"),
                            ("sqrt(2)^2 == 2 + 1e-500", "sqrt(2)^2 == 2"),
                            ("floor(sqrt(2)^2) == 1", "floor(sqrt(2)^2) == 2"),
                            ("if(0.1 + 0.2 > 0.3, 1/0, 1) <= 0", "1/(0.1 + 0.2 - 0.3) <= 0"),
                            ("-2^2 == 4", "2^3^2 == 512")):
            with self.subTest(false):
                self.assertIsNone(objection(saved(f'bound = "{false}"', function_class="")))
                self.assertIn("no violation", objection(saved(f'bound = "{true}"', function_class="")) or "confirmed")

    def test_parameters(self) -> None:
        lines = ['bound = "Delta <= c/100"', "[params]"]
        for allowed, good, bad in (("(0, L]", "upper end", "lower end"), ("[1, sqrt(2))", "1", "upper end"),
                                   ("[1, 2]", "2", "2.000001"), ("1..3", "2", "1.5"), ("(0, inf)", "9", "0")):
            self.assert_edit_matters("c is not in its range", [*lines, f'c = "{allowed}"'],
                                     {"parameters": {"c": good}}, parameters={"c": bad})
        lines.append("c = 1")
        self.assert_edit_matters("R is not", [*lines, "R = 1"], {}, start=("1.0000000000000000000001",))
        self.assert_edit_matters("n is not", [*lines, "n = 1"], {}, start=("1", "1"), shape=diagonal("1", "1"))
        self.assert_edit_matters("r is not", [*lines, "r = 1"], {"function_class": "quadratic"},
                                 start=("1", "1"), shape=diagonal("1", "1/2"))
        self.assert_edit_matters("kappa is not", lines,
                                 {"function_class": "smooth-strongly-convex", "parameters": {"kappa": "2"}},
                                 parameters={"kappa": "3", "mu": "1/2"})

    def test_classes(self) -> None:
        lines = ['bound = "Delta <= 0"']
        kink, huber = separable(("0", "0", "1")), separable(("0", "1", "0"), ("9", "0", "0"))
        hump = separable(("0", "1", "0"), ("2", "-1", "0"), ("3", "1", "0"))
        self.assert_edit_matters("curvature", lines, {}, shape=diagonal("1.000000001"))
        self.assert_edit_matters("curvature", lines, {}, shape=kink)
        self.assert_edit_matters("curvature", lines, {"function_class": "smooth", "shape": hump},
                                 function_class="smooth-convex")
        self.assert_edit_matters("curvature", lines, {"shape": huber, "parameters": {"mu": "0.001"}},
                                 function_class="smooth-strongly-convex")
        ridge = {"kind": "ridge-sum", "curvature": "0",
                 "ridges": [{"direction": ["1"], "profile": profile(("0", "1", "0"))}]}
        self.assert_edit_matters("curvature", lines, {"shape": ridge}, parameters={"L": "0.99"})
        self.assert_edit_matters("not quadratic", lines, {"function_class": "quadratic"}, shape=huber)
        self.assert_edit_matters("PL", lines, {"function_class": "smooth-pl", "parameters": {"mu": "0.1"}}, shape=huber)
        self.assert_edit_matters("steeper", lines,
                                 {"function_class": "lipschitz-convex", "shape": kink, "parameters": {"G": "1"}},
                                 parameters={"G": "0.999"})
        lines, bracket = ['bound = "b[0] <= a[0]"'], {"function_class": "unimodal", "start": ("-1",), "points": ("1",)}
        self.assert_edit_matters("bracket", lines, bracket, points=("-0.5",))
        self.assert_edit_matters("not unimodal", lines, bracket,
                                 shape=separable(("0", "1", "0"), ("2", "-1", "0"), ("5", "1", "0")))

    def test_minimiser_and_start(self) -> None:
        lines = ['bound = "R <= 0"']
        self.assert_edit_matters("not a minimiser", lines, {}, tilt=["1e-40"])
        self.assert_edit_matters("not a minimiser", lines, {"function_class": "smooth"},
                                 shape=separable(("0", "1", "0"), ("1", "-1", "0"), ("5", "1", "0")))
        self.assert_edit_matters("nearest", lines, {"shape": diagonal("1", "0"), "start": ("1", "0")}, start=("1", "1"))
        edge = {"n": 2, "rows": [1, 2, 2], "columns": [1, 1, 2], "values": ["0.5", "-0.5", "0.5"], "kind": "matrix"}
        self.assert_edit_matters("nearest", lines, {"shape": edge, "start": ("1", "-1")}, start=("1", "0"))
        half_line = {"penalty": {"kind": "half-space", "normal": ["-1"], "offset": "0"}, "tilt": ["-1"]}
        for claim, case in ((lines, half_line | {"function_class": "composite-convex"}),
                            (['bound = "norm(project(x[0])) <= 0"'], half_line)):
            self.assert_edit_matters("not a minimiser", claim, case, tilt=["1"])
            self.assert_edit_matters("start is outside", claim, case, start=("-1",))
        self.assert_edit_matters("x[0] back", ['points = ["u"]', 'method = "x[k] = u"', *lines], {"points": ("1",)},
                                 points=("2",))

    def test_reach(self) -> None:
        case = {"function_class": "lipschitz-strongly-convex", "parameters": {"G": "1", "mu": "1/2"}, "reach": "2"}
        self.assert_edit_matters("outside the ball", ['bound = "f(2*x[0]) <= 0"'], case, reach="1.9")
        self.assert_edit_matters("steeper", ['bound = "f(2*x[0]) <= 0"'], case, reach="100", start=("2",))
        self.assertIsNone(objection(saved('bound = "if(R > 0, f(x[0]), f(9*x[0])) <= 0"', **case)))
        self.assert_edit_matters("set is out of reach", ['bound = "f(project(9*x[0])) <= 0"'], case,
                                 penalty={"kind": "ball", "centre": ["1"], "radius": "1.5"})

    def test_hard_function(self) -> None:
        chain = {"kind": "chain", "n": "3", "L": "1", "mu": "0"}
        lines = ['function = "nesterov-chain"', 'method = "span"', 'bound = "f(x[k]) - f_star >= L/20"']
        case = {"shape": chain, "start": ("0", "0", "0")}
        self.assert_edit_matters("not the claim's", lines, case, shape=chain | {"L": "1/2"})
        self.assert_edit_matters("starts at 0", lines, case, start=("1", "0", "0"))
        self.assert_edit_matters("not nesterov-chain", lines, case, shape=diagonal("1", "1", "1"))


def member(shape: dict[str, Any], slope: str = "0") -> dict[str, Any]:
    return {"shape": shape, "slope": [slope]}


def segment(lower: str, upper: str, slope: str = "0") -> dict[str, Any]:
    walls = {"slope": "0", "lower": lower, "upper": upper}
    return {"penalty": {"kind": "piecewise-linear", "coordinates": [walls]}, "slope": [slope]}


def scaling(factor: str) -> dict[str, Any]:
    return member({"kind": "rotations", "real": [factor], "imaginary": ["0"]})


def tabled(*rows: tuple[str, str, str]) -> dict[str, Any]:
    return member({"kind": "table", "slope": ["0"],
                   "rows": [{"point": [x], "slope": [slope], "value": value} for x, slope, value in rows]})


def kernel(*weights: str) -> dict[str, Any]:
    return member({"kind": "kernel", "coordinates": [{"pole": "0", "knots": ["0"], "weights": weights}]})


def system(lines: list[str], parts: dict[str, Any]) -> str:
    """A counterexample file in one dimension, with x_star = 0 and x[0] = 1."""
    records = [{"kind": kind, "members": one if isinstance(one, list) else [one]} for kind, one in parts.items()]
    case = {"dimension": 1, "parameters": {}, "start": ["1"],
            "function": {"centre": ["0"], "shape": {"kind": "system", "parts": records}}}
    return json.dumps({"claim": {"id": "edited", "text": lines}, "k": 1, "case": case})


class EditedParts(unittest.TestCase):
    def assert_edits_matter(self, lines: list[str], good: dict[str, Any], *edits: tuple[str, str, Any]) -> None:
        self.assertIsNone(objection(system(lines, good)))
        for reason, part, edited in edits:
            self.assertIn(reason, objection(system(lines, good | {part: edited})) or "confirmed")

    def test_operators_and_maps(self) -> None:
        for given, good, bad in (("monotone", "0", "-1e-9"), ("cocoercive(2)", "1/2", "0.501"),
                                 ("strongly-monotone-lipschitz(1, sqrt(2))", "1.414", "1.415")):
            self.assert_edits_matter([f'given = "A: {given}"', 'bound = "R < 1"'], {"operator A": scaling(good)},
                                     ("A breaks", "operator A", scaling(bad)))
        self.assert_edits_matter(['given = "T: nonexpansive"', 'bound = "norm(T(x[0])) < R"'], {"map T": scaling("-1")},
                                 ("T breaks", "map T", scaling("-1.001")), ("bound holds", "map T", scaling("0.999")),
                                 ("fixed point", "map T", scaling("-1") | {"slope": ["-1"]}))

    def test_sets(self) -> None:
        self.assert_edits_matter(['given = ["f: smooth-convex(1)", "Q: bounded-set(2)"]', 'bound = "Delta <= 1"'],
                                 {"function f": member(diagonal("1"), "1"), "set Q": segment("0", "2", "-1")},
                                 ("outside its class", "function f", member(diagonal("1.001"), "1")),
                                 ("add up", "function f", member(diagonal("1"), "1.001")),
                                 ("no normal", "set Q", segment("-1", "1", "-1")),
                                 ("too wide", "set Q", segment("0", "2.001", "-1")),
                                 ("start is outside", "set Q", segment("0", "0.999", "-1")))

    def test_weights_and_linear_maps(self) -> None:
        def linear(factor: str) -> dict[str, Any]:
            return member({"kind": "linear", "diagonal": [factor], "normal": ["0"]})

        self.assert_edits_matter(['given = ["f, g: convex", "K: linear(2)"]', 'objective = "f/2 + g(K)"',
                                  'bound = "F(x[0]) - F_star < 2.25"'],
                                 {"function f": member(diagonal("1"), "-4"), "function g": member(diagonal("1"), "1"),
                                  "linear K": linear("2")},
                                 ("K breaks", "linear K", linear("3")), ("add up", "linear K", linear("1")))

    def test_kernels(self) -> None:
        lines = ['given = ["w: kernel", "f: relatively-smooth-convex(2, w)"]', 'bound = "bregman(w, x[0], 0) < 1"']
        self.assert_edits_matter(lines, {"kernel w": kernel("1", "2"), "function f": kernel("2", "0")},
                                 ("not smooth relative", "function f", kernel("2.001", "0")),
                                 ("not strictly convex", "kernel w", kernel("0", "2")))
        self.assert_edits_matter(lines, {"kernel w": tabled(("1", "2", "1")), "function f": tabled(("1", "3", "1.5"))},
                                 ("not smooth relative", "function f", tabled(("1", "3", "0.9"))))

    def test_tables(self) -> None:
        self.assert_edits_matter(['given = ["f: smooth-convex(1)", "Q: set"]', 'bound = "Delta < 1/2"'],
                                 {"function f": tabled(("1", "1", "1/2")), "set Q": segment("0", "1")},
                                 ("f breaks", "function f", tabled(("1", "1", "0.501"))))
        self.assert_edits_matter(['given = "A: monotone"', 'bound = "norm(A(x[0])) < 1"'],
                                 {"operator A": tabled(("1", "1", "0"), ("2", "1", "0"))},
                                 ("A breaks", "operator A", tabled(("1", "1", "0"), ("2", "0.999", "0"))),
                                 ("leaves the rows", "operator A", tabled(("1.001", "1", "0"))))

    def test_picks(self) -> None:
        steep, flat = member(diagonal("2")), member(diagonal("0"))
        for bound, bad in (("E(f[pick(1..2)](x[0])) < 1/2", member(diagonal("1.999"))),
                           ("f[pick(1..2)](x[0]) < 1", flat)):
            self.assert_edits_matter(['given = "f[1..2]: convex"', f'bound = "{bound}"'], {"function f": [flat, steep]},
                                     ("bound holds", "function f", [flat, bad]),
                                     ("another number", "function f", [steep]))

    def test_choices(self) -> None:
        for bound, good, reason, bad in (("norm(noise(2) - noise(2)) < 4", ["1", "-1"], "bound holds", ["1", "1"]),
                                         ("norm(noise(2)) < 2", ["1"], "longer than 1", ["1.001"]),
                                         ("wolfe(x[0], -x[0], 0.01, 0.5) < 1.4", ["1"], "bound holds", ["-1"])):
            file = json.loads(saved(f'bound = "{bound}"'))
            for choices, expected in ((good, "confirmed"), (bad, reason)):
                file["case"]["choices"] = [[[choice]] for choice in choices]
                self.assertIn(expected, objection(json.dumps(file)) or "confirmed")


if __name__ == "__main__":
    unittest.main()
