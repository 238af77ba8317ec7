"""Time and gap of the simpler policies, from 10 to 1,000 products."""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np

from benchmarks.report import Row, peak_megabytes, timed
from elsp import Changeovers, Line, solve
from elsp.examples.made_up import made_up_line
from elsp.model.policies import POLICIES, POLICY_NAMES, Policy


def with_limits(size: int) -> Line:
    """No product may run below 70% of its top speed, or in a lot under a quarter of the EPEI."""
    line = made_up_line(size)
    lasts = sum(p.setup_time for p in line.products) / (1 - line.load) / 4
    limited = (
        replace(p, min_rate=0.7 * p.production_rate, min_lot=p.demand * lasts)
        for p in line.products
    )
    return Line(tuple(limited))


def in_families(size: int, families: int) -> Line:
    """A changeover between families takes about 15 times as long as one within, and costs so."""
    rng = np.random.default_rng(0)
    family = rng.integers(families, size=size)
    hours = rng.uniform(3, 9, (families, families))
    np.fill_diagonal(hours, 0.4)
    pairs = hours[family][:, family]
    return replace(
        made_up_line(size), changeovers=Changeovers((pairs / size).tolist(), (60 * pairs).tolist())
    )


LINES: dict[str, Callable[[], Line]] = {
    "10": lambda: made_up_line(10),
    "100": lambda: made_up_line(100),
    "1,000": lambda: made_up_line(1000),
    "1,000, with minimum speeds and lots": lambda: with_limits(1000),
    "25 in 5 families": lambda: in_families(25, 5),
    "200 in 12 families": lambda: in_families(200, 12),
}


class Solved(NamedTuple):
    seconds: float
    gap_percent: float
    peak_megabytes: float


def _solve(name: str, policy: Policy) -> Solved:
    line = LINES[name]()
    solve(in_families(3, 2) if line.changeovers else made_up_line(3), policy)
    seconds, plan = timed(lambda: solve(line, policy))
    return Solved(seconds, plan.gap_percent, peak_megabytes())


def solved(name: str, policy: Policy) -> Solved:
    """One of `LINES`, in a fresh process that has its kernels loaded."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_solve, name, policy).result()


def measure() -> Iterator[Row]:
    for name in ("10", "1,000", "1,000, with minimum speeds and lots", "200 in 12 families"):
        found = {policy: solved(name, policy) for policy in POLICIES if policy != "time-varying"}
        yield {"Products": name} | {
            POLICY_NAMES[policy]: f"{each.seconds:.2f} s, {each.gap_percent}%"
            for policy, each in found.items()
        }
