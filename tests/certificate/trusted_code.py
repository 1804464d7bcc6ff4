"""Holds ratecheck-verify to a small body of code. The arguments are the layers that it links."""

import re
import sys
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LINKED = set(sys.argv[1:])
# Every line counts, blank ones and comments too. This is all that a reader of a proof has to trust.
MAX_LINES = 12500


class TrustedCode(unittest.TestCase):
    def setUp(self) -> None:
        self.texts = [file.read_text(encoding="utf-8")
                      for layer in LINKED for file in (ROOT / "src" / layer).rglob("*.[ch]pp")]

    def test_the_manual_lists_the_linked_folders(self) -> None:
        manual = (ROOT / "docs" / "verdicts.md").read_text(encoding="utf-8")
        self.assertEqual(set(re.findall(r"^\| `src/(\w+)` \|", manual, re.MULTILINE)), LINKED)

    def test_no_generator_shape_search_matrix_or_log_code_is_linked_or_included(self) -> None:
        self.assertFalse(LINKED & {"function", "eval", "search", "worst", "spectrum", "io", "rate"})
        included = {layer for text in self.texts for layer in re.findall(r'#include "(\w+)/', text)}
        self.assertEqual(included, LINKED)

    def test_the_code_is_short(self) -> None:
        self.assertLessEqual(sum(text.count("\n") for text in self.texts), MAX_LINES)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
