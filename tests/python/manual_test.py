"""Runs the manual's examples as they stand."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

DOCS = Path(__file__).resolve().parents[2] / "docs"


@pytest.mark.parametrize("page", ["python.md", "protocol.md"])
def test_the_examples_run_as_written(page: str, tmp_path: Path) -> None:
    """A python block that starts with '# NAME' is saved as NAME. A console block is a command and parts of its
    output, in which '...' stands for anything."""
    text = (DOCS / page).read_text()
    for source, name in re.findall(r"^```python\n(# (\S+)\n.*?)^```", text, re.M | re.S):
        (tmp_path / name).write_text(source)
    path = os.pathsep.join([*map(os.path.dirname, (os.environ["RATECHECK"], sys.executable)), os.environ["PATH"]])
    commands = re.findall(r"^```console\n\$ (.*?)\n(.*?)^```", text, re.M | re.S)
    assert commands
    for command, expected in commands:
        printed = subprocess.run(command, shell=True, cwd=tmp_path, env={**os.environ, "PATH": path},
                                 stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False).stdout
        for line in expected.splitlines():
            assert re.search(".*".join(map(re.escape, line.split("..."))), printed), printed
