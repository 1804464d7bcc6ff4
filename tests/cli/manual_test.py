"""Follows the guide, and holds the manual against the program."""

import os
import re
import subprocess
import unittest

from program import PROGRAM, ROOT, ProgramTest


class Manual(ProgramTest):
    def test_the_guide_runs_as_written(self):
        self.follow("guide.md")

    def test_the_examples_of_each_kind_of_problem_run_as_written(self):
        self.follow("problems.md")

    def test_the_pasted_theorem_is_read_as_shown(self):
        self.follow("paste.md", least_commands=1)

    def follow(self, page: str, least_commands: int = 5) -> None:
        """A toml block that starts with '# NAME' is saved as NAME. In a console block, each '$' line is run,
        and must print the lines below it ('...' stands for anything)."""
        path = os.path.dirname(PROGRAM) + os.pathsep + os.environ["PATH"]
        commands = 0
        guide = (ROOT / "docs" / page).read_text()
        for kind, block in re.findall(r"^```(toml|console)\n(.*?)^```", guide, re.M | re.S):
            if kind == "toml":
                self.write(block.split()[1], block)
                continue
            for step in block.split("$ ")[1:]:
                command, *expected = step.splitlines()
                printed = subprocess.run(command, shell=True, cwd=self.folder, env={**os.environ, "PATH": path},
                                         stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8").stdout
                self.assertTrue(expected, command)
                for line in expected:
                    pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("..."))
                    self.assertRegex(" ".join(printed.split()), pattern, command)
                commands += 1
        self.assertGreaterEqual(commands, least_commands)

    def test_every_flag_is_documented(self):
        manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
        commands = re.findall(r"^  ([a-z]+) ", self.run_program("--help").stdout, re.M)
        self.assertIn("check", commands)
        for command in commands:
            self.assertTrue(f"`{command}" in (ROOT / "docs/commands.md").read_text(), command)
            for flag in re.findall(r"^  (--[a-z-]+)", self.run_program(command, "--help").stdout, re.M):
                self.assertTrue(flag in manual, f"{command} {flag}")

    def test_links_lead_to_files(self):
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
            for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


unittest.main()
