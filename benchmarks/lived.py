"""Made-up lines simulated week by week: what their plans are estimated to cost, and come to."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.plants import WEEK, made_up_plant
from benchmarks.report import Row
from elsp import Plan, solve
from elsp.analysis.comparison.evidence import searched_case
from elsp.analysis.week.weekly_roll import live_weeks
from elsp.model.search import Options
from elsp.model.units import Units
from elsp.model.week import WorkingWeek
from elsp.planning.today import plan_today
from elsp.work.study import run
from tests.sauce import sauce_work

HALF_YEARS, ON_OTHER_LINES = 40, 16
_OTHER_LINES = ((12, 1), (16, 2), (20, 3))  # products, and times the usual tank


def _rows(name: str, plans: dict[str, Plan], tries: int) -> Iterator[Row]:
    """Today's plan comes first."""
    today = None
    for title, plan in plans.items():
        lived = live_weeks(plan, WorkingWeek(), tries)
        today = today or lived
        yield {
            "Line": f"{name}, {tries} half-years",
            "Plan": title,
            "Estimate a year": f"{lived.promised_cost:,.0f}",
            "Simulated": f"{lived.cost.mean:,.0f}",
            "Estimated saving": f"{1 - lived.promised_cost / today.promised_cost:.1%}",
            "Simulated saving": f"{1 - lived.cost.mean / today.cost.mean:.1%}",
            "Service, for 98%": f"{lived.service.mean:.1%}",
            "Weeks over the warehouse": f"{lived.overfull:.1%}" if plan.line.max_pallets else "",
        }


def _on_the_sauce_line() -> dict[str, Plan]:
    work = sauce_work()
    case = searched_case(replace(work, result=run(work.inputs)))
    assert case.today and case.choices.lean
    return {
        "Today's plan": case.today.plan,
        "No more stock than today": case.choices.lean,
        "The chosen wheel": case.proposed,
        "The cheapest by the estimate": case.choices.cheapest,
    }


def _on_another_line(size: int, tanks: int) -> dict[str, Plan]:
    """Today the fastest sellers are made every week, and the slowest every four."""
    line = made_up_plant(size, seed=100)
    products = [replace(p, lot_multiple=tanks * (p.lot_multiple or 0)) for p in line.products]
    line = replace(line, products=tuple(products), units=Units(WEEK, 5))
    rank = np.argsort([-product.demand for product in products]).argsort() / size
    intervals = WEEK * np.select([rank < 0.3, rank < 0.7], [1, 2], 4)
    return {
        "Today's plan": plan_today(line, intervals.tolist(), Options(period=WEEK)).plan,
        "The chosen wheel": solve(line, "staggered", "full", period=WEEK),
    }


def measure() -> Iterator[Row]:
    yield from _rows("Sauces", _on_the_sauce_line(), HALF_YEARS)
    for size, tanks in _OTHER_LINES:
        name = f"{size} products, tanks × {tanks}"
        yield from _rows(name, _on_another_line(size, tanks), ON_OTHER_LINES)
