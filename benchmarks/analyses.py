"""The Compare page's long work, on Bomberger's ten products."""

import time
from collections.abc import Iterable, Iterator

from benchmarks.report import Row, against
from elsp import example_line
from elsp.analysis.compare import compare
from elsp.analysis.sweep import POINTS, Sweep, run_sweep
from elsp.model.search import Options


def _arrivals(items: Iterable[object]) -> list[float]:
    began = time.perf_counter()
    return [time.perf_counter() - began for _ in items]


def _row(work: str, load: int, seconds: float, most: int) -> Row:
    return {
        "Work": work,
        "Load": f"{load}%",
        "Time": f"{seconds:.2f} s",
        "Target": against(f"{most} s", seconds <= most),
    }


def measure() -> Iterator[Row]:
    for load in (44, 88):
        line = example_line("bomberger", load)
        rows = _arrivals(compare(line, Options()))
        yield _row("Policy table, first four rows", load, rows[3], 1)
        yield _row("Policy table, all eight rows", load, rows[-1], 15)
        sweeps = {
            "demand": Sweep(line, "demand", 0.5, 0.98 / line.load),  # every point has a plan
            "changeover time": Sweep(line, "setup_time", 0.25, 2),
        }
        for name, sweep in sweeps.items():
            seconds = _arrivals(run_sweep(sweep, Options()))[-1]
            yield _row(f"Staggered sweep of {name}, {POINTS} points", load, seconds, 20)
