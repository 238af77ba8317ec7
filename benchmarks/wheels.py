"""The time that a limit on stock, a wheel length or whole multipliers add to a search."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median
from typing import Any

from benchmarks.plants import WEEK, made_up_plant
from benchmarks.report import Row, timed
from elsp import Line, Plan, example_line
from elsp.examples.made_up import made_up_line
from elsp.model.policies import ONE_SPEED_RATES, Policy, Rates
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
        "Time": f"{seconds:.2f} s",
        "Times the plain search": f"{seconds / plain_seconds:.2f}",
        "Cost against it": f"{plan.cost.total / plain_plan.cost.total - 1:+.2%}",
    }


def _staggered(name: str, line: Line, period: float | None) -> Iterator[Row]:
    plain = solved(line, "staggered", "fixed", period=period)
    yield compared(name, "Staggered and slowed", plain, plain)
    plan = plain[1]
    assert plan.peak_pallets and plan.mean_stock_value
    for question, limited in (
        ("10% fewer pallets", replace(line, max_pallets=_TIGHTER * plan.peak_pallets)),
        ("10% less stock value", replace(line, max_stock_value=_TIGHTER * plan.mean_stock_value)),
    ):
        yield compared(name, question, solved(limited, "staggered", "fixed", period=period), plain)
    for length in (4, 6):
        found = solved(line, "staggered", "fixed", period=period, wheel_length=length)
        yield compared(name, f"A wheel of {length} periods", found, plain)


def measure() -> Iterator[Row]:
    compile_searches()
    yield from _staggered("25 in families, weekly", made_up_plant(_PRODUCTS), WEEK)
    line = made_up_line(_PRODUCTS)
    priced = (replace(p, pallet_size=100, unit_cost=100 * p.holding_cost) for p in line.products)
    yield from _staggered("25 with no changeover table", Line(tuple(priced)), None)
    for load in (22, 44, 88):
        line = example_line("bomberger", load)
        for rates in ONE_SPEED_RATES:
            name = f"Bomberger's ten, {load}%, {rates}"
            plain = solved(line, "basic-period", rates)
            for exact in (False, True):
                found = solved(line, "basic-period", rates, whole_multipliers=True, exact=exact)
                yield compared(name, "Whole multipliers", found, plain)
