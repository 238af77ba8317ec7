"""Check that pip needs no compiler on a planner's computer, without having that computer."""

import subprocess
import sys
import tempfile
from pathlib import Path

from packaging.requirements import Requirement

PYTHON = "3.12"
# The system and processor as requirements name them, and the wheels that they take.
COMPUTERS = {
    "Windows": ("win32", "AMD64", ["win_amd64"]),
    "Intel Mac": ("darwin", "x86_64", ["macosx_13_0_x86_64"]),
    "Apple Mac": ("darwin", "arm64", ["macosx_13_0_arm64"]),
    "Linux on Arm": (
        "linux",
        "aarch64",
        [f"manylinux{glibc}_aarch64" for glibc in ("_2_28", "_2_27", "_2_26", "_2_24", "2014")],
    ),
}


def wanted(system: str, processor: str) -> list[str]:
    """pip judges conditions by the computer that it runs on, so they are judged here."""
    there = {"sys_platform": system, "platform_machine": processor}
    lines = (Path(__file__).parents[1] / "requirements.txt").read_text().splitlines()
    every = (Requirement(line) for line in lines if line and not line.startswith("#"))
    return [f"{r.name}{r.specifier}" for r in every if not r.marker or r.marker.evaluate(there)]


def check(name: str, system: str, processor: str, tags: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--dest", folder]
        pip += [f"--python-version={PYTHON}", *(f"--platform={tag}" for tag in tags)]
        # Left to itself pip takes the newest release, wheel or not. Then all that those need.
        for choice in ("--no-deps", "--only-binary=:all:"):
            done = subprocess.run([*pip, choice, *wanted(system, processor)], capture_output=True)
            if done.returncode:
                sys.exit(f"{name}: {done.stderr.decode()}")
        files = sorted(path.name for path in Path(folder).iterdir())
    if sources := [file for file in files if not file.endswith(".whl")]:
        sys.exit(f"{name} would have to compile {', '.join(sources)}.")
    print(f"{name}: {len(files)} wheels, with {next(f for f in files if f.startswith('numba'))}")


for computer, details in COMPUTERS.items():
    check(computer, *details)
