"""How far ten seeds of the staggered search differ: the dearest plan over the cheapest."""

from collections.abc import Iterator
from statistics import median

from benchmarks.plants import WEEK, made_up_plant, sauce_line
from benchmarks.report import Row, timed
from elsp import Line, example_line
from elsp.examples.made_up import made_up_line
from elsp.model.search import Options
from elsp.planning import Planner

SEEDS = 10
_TABLE_SEED = 101
_PLANTS = ((10, 0.65), (15, 0.75), (20, 0.55), (25, 0.7), (30, 0.75), (40, 0.65))  # size, load


def _cost(line: Line, period: float | None, seed: int) -> tuple[float, float]:
    planner = Planner(line, Options(seed, period, tight_bound=False))
    return timed(lambda: planner.plan("staggered", "fixed").cost.total)


def _row(name: str, line: Line, period: float | None = None) -> Row:
    seconds, costs = zip(*(_cost(line, period, seed) for seed in range(SEEDS)), strict=True)
    return {
        "Line": name,
        "Load": f"{line.load:.0%}",
        "Period": "a week" if period else "free",
        "Spread": f"{max(costs) / min(costs) - 1:.2%}",
        "Time": f"{median(seconds):.2f} s",
    }


def measure() -> Iterator[Row]:
    plants = {"The sauce workbook": sauce_line()}
    for size, load in _PLANTS:
        plants[f"{size} in families"] = made_up_plant(size, _TABLE_SEED, load)
    for name, line in plants.items():
        yield _row(name, line, WEEK)
        yield _row(name, line)
    for load in (90, 95, 99):
        yield _row("Bomberger's ten", example_line("bomberger", load))
        for size in (10, 15, 25):
            yield _row(f"{size} products", made_up_line(size, _TABLE_SEED + load, load / 100))
