"""Time and memory from 10 to 1,000 products, each in a fresh process."""

import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from benchmarks.report import Row, against, timed
from elsp import solve
from elsp.examples.made_up import made_up_line
from elsp.model.policies import POLICIES, Policy

REPEATS = 3
_MOST_MEGABYTES = 1000
_MOST_SECONDS = {
    (10, "staggered"): 1,
    (10, "time-varying"): 5,
    (100, "staggered"): 15,
    (100, "time-varying"): 15,
} | {(1000, policy): 60 for policy in POLICIES}


def _peak_bytes() -> int:
    if sys.platform == "linux":  # where getrusage would count the parent's peak too
        status = Path("/proc/self/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _solve(size: int, policy: Policy) -> tuple[float, float, float]:
    """Seconds, the whole process's peak megabytes, and the gap."""
    line = made_up_line(size)
    seconds, plan = timed(lambda: solve(line, policy))
    return seconds, _peak_bytes() / 1e6, plan.gap_percent


def measure() -> Iterator[Row]:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for size in (10, 100, 1000):
            for policy in POLICIES:
                runs = [pool.submit(_solve, size, policy).result() for _ in range(REPEATS)]
                seconds, megabytes, gap = map(median, zip(*runs, strict=True))
                most = _MOST_SECONDS.get((size, policy), 0)
                met = seconds <= most and megabytes <= _MOST_MEGABYTES
                yield {
                    "Products": f"{size:,}",
                    "Policy": policy,
                    "Gap": f"{gap}%",
                    "Time": f"{seconds:.2f} s",
                    "Peak memory": f"{megabytes:.0f} MB",
                    "Target": against(f"{most} s and 1 GB", met) if most else "",
                }
