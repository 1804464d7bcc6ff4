"""Runs clang-format and clang-tidy on all C++ code. Usage: lint.py BUILD_DIR"""

import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ("src", "include", "properties", "tests")
# From version 22 on it passes over the libraries' headers, and is several times as fast.
CLANG_TIDY = shutil.which("clang-tidy-22") or "clang-tidy"


def main(build):
    files = sorted(p for folder in FOLDERS for p in (ROOT / folder).rglob("*.[ch]pp"))
    failed = subprocess.run(["clang-format", "--dry-run", "--Werror", *files], check=False).returncode != 0

    # Most of clang-tidy's time goes to parsing the libraries' headers, so it reads the unity files.
    units = [Path(entry["file"]) for entry in json.loads((build / "compile_commands.json").read_text())]
    units = [unit for unit in dict.fromkeys(units) if unit.exists()]
    covered = set(units)
    for unit in units:
        covered.update(Path(name) for name in re.findall(r'^#include "(/.*\.cpp)"', unit.read_text(), re.M))
    # Those of one target have the same flags, so one run reads them all. The largest go first.
    targets: dict[Path, list[Path]] = {}
    for unit in units:
        targets.setdefault(unit.parent if unit.parent.name == "Unity" else unit, []).append(unit)
    commands = [["-p", build, first, *(f"--extra-arg=-include{other}" for other in others)]
                for first, *others in sorted(targets.values(), key=len, reverse=True)]
    # Sources that this build does not compile, such as those of a consumer's project.
    plain_flags = ["--", "-std=c++20", *(f"-I{ROOT}/{folder}" for folder in FOLDERS), "-isystem/usr/include/eigen3"]
    commands += [[p, *plain_flags] for p in files if p.suffix == ".cpp" and p not in covered]

    def tidy(arguments):
        project_headers = f"^{re.escape(str(ROOT))}/({'|'.join(FOLDERS)})/"
        return subprocess.run(
            [CLANG_TIDY, "--quiet", f"--config-file={ROOT}/.clang-tidy", f"--header-filter={project_headers}",
             *arguments],
            capture_output=True, text=True, check=False)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for result in pool.map(tidy, commands):
            if result.returncode != 0:
                failed = True
                print(result.stdout or result.stderr, flush=True)
    print(f"lint: {len(files)} files, {'failed' if failed else 'clean'}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
