"""Runs the README's example as it stands."""

import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_each_command_prints_what_its_comment_says(tmp_path: Path) -> None:
    text = (ROOT / "README.md").read_text()
    for source, name in re.findall(r"^```(?:toml|python)\n(# (\S+)\n.*?)^```", text, re.M | re.S):
        (tmp_path / name).write_text(source)
    (tmp_path / "build").symlink_to(Path(os.environ["RATECHECK"]).parent)
    (tmp_path / "src").symlink_to(ROOT / "src")
    lines = "".join(re.findall(r"^```sh\n(.*?)^```", text, re.M | re.S)).splitlines()
    commands = [line.partition("#") for line in lines if not line.startswith("./run")]
    assert any("descent.py" in command for command, _, _ in commands)
    for command, _, expected in commands:
        result = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert result.returncode == (1 if "refuted" in expected else 0), result.stdout + result.stderr
        assert expected.strip() in result.stdout
