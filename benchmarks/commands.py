"""The command line, from the start of a fresh process to its end."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.report import Row, timed

REPEATS = 5
_SAUCE = Path(__file__).parents[1] / "tests" / "data" / "sauce-frozen-3.json"


def _run(arguments: str, folder: str) -> tuple[float, float]:
    """The time on the clock, and that of the processor."""
    command = [sys.executable, "-m", "elsp", *arguments.split()]
    # An installed package has its bytecode on disk.
    settings = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds, _ = timed(
        lambda: subprocess.run(command, cwd=folder, env=settings, check=True, capture_output=True)
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return seconds, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "old.json").write_bytes(_SAUCE.read_bytes())
        # These also compile the searches.
        _run("schedule old.json --save saved.json", folder)
        _run("schedule saved.json --start 2027-01-11", folder)
        for work, arguments in {
            "`elsp --version`": "--version",
            "A saved Monday, printed again": "schedule saved.json",
            "A saved Monday, moved on a week": "schedule saved.json --start 2027-01-11",
            "The same, with the workbook and the next scenario": (
                "schedule saved.json --start 2027-01-11 --workbook week.xlsx --save next.json"
            ),
        }.items():
            clock, processor = zip(*(_run(arguments, folder) for _ in range(REPEATS)), strict=True)
            yield {
                "Work": work,
                "Time": f"{median(clock):.2f} s",
                "Processor": f"{median(processor):.2f} s",
            }
