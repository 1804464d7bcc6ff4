"""Builds the package for pip (PEP 517 and 660). Any other backend would have to be downloaded first."""

import base64
import hashlib
import io
import sys
import tarfile
import zipfile
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
STEM = f"{PROJECT['name']}-{PROJECT['version']}"
METADATA = "".join(f"{key}: {value}\n" for key, value in [
    ("Metadata-Version", "2.1"), ("Name", PROJECT["name"]), ("Version", PROJECT["version"]),
    ("Summary", PROJECT["description"]), ("Requires-Python", PROJECT["requires-python"]),
    *(("Requires-Dist", dependency) for dependency in PROJECT["dependencies"])]).encode()
WHEEL = b"Wheel-Version: 1.0\nGenerator: ratecheck\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def read_files(*patterns: str) -> dict[str, bytes]:
    return {path.relative_to(ROOT).as_posix(): path.read_bytes()
            for pattern in patterns for path in sorted(ROOT.glob(pattern))}


def write_wheel(folder: str, files: dict[str, bytes]) -> str:
    name, info = f"{STEM}-py3-none-any.whl", f"{STEM}.dist-info"
    record = ""
    with zipfile.ZipFile(Path(folder, name), "w") as wheel:
        for path, content in {**files, f"{info}/METADATA": METADATA, f"{info}/WHEEL": WHEEL}.items():
            wheel.writestr(path, content)
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
            record += f"{path},sha256={digest},{len(content)}\n"
        wheel.writestr(f"{info}/RECORD", f"{record}{info}/RECORD,,\n")
    return name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return write_wheel(wheel_directory, read_files("ratecheck/**/*.py", "ratecheck/py.typed"))


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return write_wheel(wheel_directory, {"ratecheck.pth": bytes(ROOT) + b"\n"})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{STEM}.tar.gz"
    files = read_files("pyproject.toml", "*.py", "ratecheck/**/*.py", "ratecheck/py.typed")
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
        for path, content in {**files, "PKG-INFO": METADATA}.items():
            entry = tarfile.TarInfo(f"{STEM}/{path}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return name
