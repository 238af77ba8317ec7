"""How far ten seeds of the staggered search differ: the dearest plan over the cheapest."""

from collections.abc import Iterator

from benchmarks.plants import WEEK, made_up_plant, sauce_line
from benchmarks.report import Row
from elsp import Line
from elsp.examples.made_up import made_up_line
from elsp.model.search import Options
from elsp.planning import Planner

SEEDS = 10
_TABLE_SEED = 101
_PLANTS = ((10, 0.65), (15, 0.75), (20, 0.55), (25, 0.7), (30, 0.75), (40, 0.65))  # size, load


def _spread(line: Line, period: float | None = None) -> float:
    planners = (Planner(line, Options(seed, period, tight_bound=False)) for seed in range(SEEDS))
    costs = [planner.plan("staggered", "fixed").cost.total for planner in planners]
    return max(costs) / min(costs) - 1


def measure() -> Iterator[Row]:
    plants = {"The sauce workbook": sauce_line()}
    for size, load in _PLANTS:
        plants[f"{size} products"] = made_up_plant(size, _TABLE_SEED, load)
    for name, line in plants.items():
        weekly, free = _spread(line, WEEK), _spread(line)
        yield {"Plant": name, "Weekly": f"{weekly:.2%}", "Free period": f"{free:.2%}"}
    full_lines = (
        made_up_line(size, _TABLE_SEED + load, load / 100)
        for load in (90, 95, 99)
        for size in (10, 15, 25)
    )
    worst = f"{max(map(_spread, full_lines)):.2%}"
    yield {"Plant": "The worst of nine lines at 90 to 99% load", "Weekly": "", "Free period": worst}
