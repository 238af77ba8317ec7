"""The time that a limit on stock, a wheel length or whole multipliers add to a search."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import median
from typing import Any

from benchmarks.plants import WEEK, made_up_plant
from benchmarks.report import Row, timed
from elsp import Line, Plan, example_line
from elsp.model.policies import Policy, Rates
from elsp.model.search import Options
from elsp.planning import Planner, compile_searches

SEEDS = 3
_PRODUCTS = 25
_TIGHTER = 0.9  # a limit is this share of the stock that the plan with none has


def solved(line: Line, policy: Policy, rates: Rates, **options: Any) -> tuple[float, Plan]:
    """The median time, with the simpler plans that it starts from, and the last seed's plan."""

    def plan(seed: int) -> tuple[float, Plan]:
        planner = Planner(line, Options(seed, tight_bound=False, **options))
        return timed(lambda: planner.plan(policy, rates))

    seconds, plans = zip(*map(plan, range(SEEDS)), strict=True)
    return median(seconds), plans[-1]


def compared(name: str, question: str, found: tuple[float, Plan], plain: tuple[float, Plan]) -> Row:
    (seconds, plan), (plain_seconds, plain_plan) = found, plain
    return {
        "Line": name,
        "Question": question + (", proven" if plan.proven else ""),
        "Time": f"{seconds / plain_seconds:.2f}×",
        "Cost": f"{plan.cost.total / plain_plan.cost.total - 1:+.2%}",
    }


def _on_a_plant(name: str, policy: Policy, lengths: tuple[int, ...] = ()) -> Iterator[Row]:
    line = made_up_plant(_PRODUCTS)
    weekly = partial(solved, policy=policy, rates="fixed", period=WEEK)
    plain = weekly(line)
    plan = plain[1]
    assert plan.peak_pallets and plan.mean_stock_value
    for question, limited in (
        ("10% fewer pallets", replace(line, max_pallets=_TIGHTER * plan.peak_pallets)),
        ("10% less stock value", replace(line, max_stock_value=_TIGHTER * plan.mean_stock_value)),
    ):
        yield compared(name, question, weekly(limited), plain)
    for length in lengths:
        yield compared(name, f"{length}-week wheel", weekly(line, wheel_length=length), plain)


def measure() -> Iterator[Row]:
    compile_searches()
    yield from _on_a_plant("Staggered", "staggered", lengths=(4, 6))
    yield from _on_a_plant("Free order", "time-varying")
    bomberger = partial(solved, example_line("bomberger", 44), "basic-period", "fixed")
    plain = bomberger()
    for exact in (False, True):
        found = bomberger(whole_multipliers=True, exact=exact)
        yield compared("Bomberger's, 44%", "Whole multipliers", found, plain)
