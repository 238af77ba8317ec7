"""How far ten seeds of the staggered search differ on nearly full lines."""

from collections.abc import Iterator
from statistics import median

from benchmarks.report import Row, timed
from elsp import Line, example_line
from elsp.examples.made_up import made_up_line
from elsp.model.search import Options
from elsp.planning import Planner

SEEDS = 10
_TABLE_SEED = 101


def _cost(line: Line, seed: int) -> tuple[float, float]:
    planner = Planner(line, Options(seed, tight_bound=False))
    return timed(lambda: planner.plan("staggered", "fixed").cost.total)


def measure() -> Iterator[Row]:
    for name, size in (("Bomberger's ten", 0), ("10", 10), ("15", 15), ("25", 25)):
        row, times = {"Products": name}, list[float]()
        for load in (90, 95, 99):
            line = (
                made_up_line(size, _TABLE_SEED + load, load / 100)
                if size
                else example_line("bomberger", load)
            )
            seconds, costs = zip(*(_cost(line, seed) for seed in range(SEEDS)), strict=True)
            row[f"{load}% load"] = f"{max(costs) / min(costs) - 1:.2%}"
            times += seconds
        yield row | {"Time": f"{median(times):.2f} s"}
