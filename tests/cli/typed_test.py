"""Claims as a newcomer types them: each is read as meant, or the message gives the spelling."""

import json
import unittest

from program import QUICK, ROOT, ProgramTest

TYPED = ROOT / "tests" / "faults" / "typed"
DESCENT = "x[k + 1] = x[k] - 1/L*grad(x[k])"
# What `check` has to say of each file, and its exit code.
EXPECTED = {
    "computed-index": ("holds", 0),
    "f-caret-star": ("for i in 0..k) - f_star <=", 0),
    "frac": (DESCENT, 0),
    "grad-f": ("f(x[k]) - f_star <= 2*L*norm(x[0] - x_star)^2/(k + 4)", 0),
    "index-t": ("f(x[k]) - f(x_star) <= exp(-k/kappa)*", 0),
    "latex-leq": ("f(x[k]) - f_star <= L*norm(x[0] - x_star)^2/(2*k)", 0),
    "lr": ("L*R^2/(2*k)", 0),
    "min-over-i": ("min(f(x[i]) for i in 0..k)", 2),
    "multiline-string": ('between """ and """', 2),
    "n-as-steps": ("n is the dimension", 0),
    "nabla": (DESCENT, 0),
    "theta": ("theta.toml:3:30: unknown name 'theta'; define it in [params]", 2),
    "unicode-star": ("norm(x[k] - x_star)^2 <= (1 - mu/L)^k*R^2", 0),
    "unicode-subscript": ("(1 - mu/L)^k*norm(x[0] - x_star)^2", 0),
    "x-star-in-norm": ("2*L*norm(x[0] - x_star)^2/(k + 4)", 0),
}


class Typed(ProgramTest):
    def test_every_file_has_its_result(self) -> None:
        self.assertEqual({path.stem for path in TYPED.iterdir()}, set(EXPECTED))
        for name, (words, code) in EXPECTED.items():
            with self.subTest(name):
                result = self.run_program("check", TYPED / f"{name}.toml", *QUICK, code=code)
                self.assertIn(words, result.stdout + result.stderr)

    def test_saved_files_hold_the_plain_spelling(self) -> None:
        self.run_program("prove", TYPED / "latex-leq.toml", "--certificate", "proof.json")
        self.assertIn("grad(x[k])", self.run_program("verify", "proof.json").stdout)
        twin = self.write("twin.toml", (TYPED / "latex-leq.toml").read_text().replace("{2k}", "{5k}"))
        self.run_program("check", twin, "--out", "out", *QUICK, code=1)
        saved = self.folder / "out" / "counterexamples" / "twin.json"
        self.assertNotIn("nabla", json.dumps(json.loads(saved.read_text())["claim"]))
        self.assertIn("still violates", self.run_program("replay", saved).stdout)

    def test_a_paper_that_starts_at_one_has_any_first_iterate(self) -> None:
        text = r"""class = "smooth-convex"
                   method = 'x_{t+1} = x_t - \frac1L \nabla f(x_t)'
                   bound = 'f(x_t) - f^* \le \frac{L \|x_1 - x^*\|^2}{DIVISOR}'"""
        for divisor, code in (("4t - 2", 0), ("4t - 1.9", 1)):
            result = self.run_program("check", self.write("a.toml", text.replace("DIVISOR", divisor)), code=code)
            self.assertIn("x[1] = x[0]", result.stdout + result.stderr)


unittest.main()
