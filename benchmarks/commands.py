"""Timing the command line, from the start of a fresh process."""

import os
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.report import timed


def _start(folder: Path, *arguments: object) -> "subprocess.Popen[str]":
    command = [sys.executable, "-m", "elsp", *map(str, arguments)]
    settings = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # an installed package has its bytecode
    return subprocess.Popen(
        command,
        cwd=folder,
        env=settings,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )


def _finish(process: "subprocess.Popen[str]") -> None:
    said = process.communicate()[1]
    if process.returncode:
        raise RuntimeError(f"{process.args!r} failed: {said}")


def seconds_for(folder: Path, *arguments: object) -> float:
    """Until `elsp` with these arguments has ended."""
    return timed(lambda: _finish(_start(folder, *arguments)))[0]


def seconds_to_file(file: Path, *arguments: object) -> tuple[float, float]:
    """Until `elsp` with these arguments has first written this file, and until it has ended."""
    began, process = time.perf_counter(), _start(file.parent, *arguments)
    while process.poll() is None and not file.exists():
        time.sleep(0.02)
    written = time.perf_counter() - began
    _finish(process)
    return written, time.perf_counter() - began
