"""Will it hold? The wheel, replayed for many years of random demand.

At its turn a product is refilled to the level that the wheel plans for. Demand between two turns
is normal, with a variance that grows with time, as the safety stock assumes; what cannot be met
waits. Turns keep their planned times, and a period that is too full is counted, not put back.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from elsp.model.ceilings import require_within
from elsp.model.errors import InputError
from elsp.model.line import Product
from elsp.model.plan import Plan
from elsp.model.search import LARGEST_SEED
from elsp.model.units import WEEKS_PER_YEAR

MOST_YEARS = 10_000
_MOST_DRAWS = 50_000_000
Floats = NDArray[np.float64]


class Service(NamedTuple):
    """`reached` is the share of turns to which stock lasted, which is what `target` asks for.

    `fill_rate` is the share of demand that did not have to wait.
    """

    product: str
    target: float | None
    reached: float
    fill_rate: float


@dataclass(frozen=True)
class Trial:
    """`overrun` is the share of periods whose runs took longer than the period.

    `overrun_by_period` has it for each period of the cycle. A plan with none is one period.
    """

    products: tuple[Service, ...]
    overrun: float
    overrun_by_period: tuple[float, ...]
    years: int


def will_it_hold(plan: Plan, years: int = 200, seed: int = 0, spread: float | None = None) -> Trial:
    """`spread` is a week's standard deviation over its demand, for products with none given.

    A product made to order loads the line, but has no stock to run out of, so it has no `Service`.
    """
    line, week = plan.line, plan.line.units.hours_per_week
    require_within("The number of years", years, 1, MOST_YEARS)
    require_within("The seed", seed, 0, LARGEST_SEED)
    require_within("The spread of demand", spread or 0, 0, 10)
    if not week:
        raise InputError("A year needs a table with units, such as 'Demand (cases/week)'.")
    if not spread and not any(product.demand_sd for product in line.products):
        raise InputError(
            "No product's demand varies. Give a demand history or a column for its standard "
            "deviation, or one spread for all, such as 25%."
        )
    cycles = math.ceil(WEEKS_PER_YEAR * week / plan.cycle_length)
    if (most := _MOST_DRAWS // ((cycles + 1) * len(plan.runs))) < years:
        fix = f"Choose {most:,} years or fewer." if most else "Give the wheel a longer period."
        raise InputError(f"This wheel has too many runs to replay for {years:,} years. {fix}")

    rng = np.random.default_rng(seed)
    periods = np.array(plan.periods_of_runs() if plan.basic_period else [0] * len(plan.runs))
    period = plan.basic_period or plan.cycle_length
    busy = np.zeros((round(plan.cycle_length / period), cycles, years))
    places = np.array([line.index[run.product] for run in plan.runs])
    services = []
    for place, product in enumerate(line.products):
        assumed = (spread or 0.0) * product.demand * math.sqrt(week)
        deviation = assumed if product.demand_sd is None else product.demand_sd
        own = np.flatnonzero(places == place).tolist()
        lots, waiting = _refills(
            plan, own, deviation, rng.standard_normal((cycles + 1, len(own), years))
        )
        for turn, run in enumerate(own):
            # Slowing is given up when time is short, so a run needs only its hours at top speed.
            hours = plan.changeovers[run].time + lots[:, turn] / product.production_rate
            busy[periods[run]] += hours * (lots[:, turn] > 0)
        if not product.make_to_order:
            demand = product.demand * plan.cycle_length * cycles * years
            lasted, filled = (
                float((waiting == 0).mean()),
                max(0.0, 1 - float(waiting.sum()) / demand),
            )
            services.append(Service(product.name, line.service_level_of(product), lasted, filled))
    over = (busy > period * (1 + 1e-9)).mean(axis=(1, 2))
    return Trial(tuple(services), float(over.mean()), tuple(over.tolist()), years)


def _refills(plan: Plan, own: list[int], deviation: float, draws: Floats) -> tuple[Floats, Floats]:
    """One product's lots, and the demand that is waiting at each next turn: (cycles, runs, years).

    The first cycle of `draws` only brings the stock to its usual state, and is left out.
    """
    runs = [plan.runs[number] for number in own]
    place = plan.line.index[runs[0].product]
    product: Product = plan.line.products[place]
    covers = np.diff([run.start for run in runs], append=runs[0].start + plan.cycle_length)
    made = np.cumsum([run.quantity for run in runs])
    levels = [
        plan.opening_stock[place] + m - product.demand * r.start
        for m, r in zip(made, runs, strict=True)
    ]
    demands = (product.demand * covers)[:, None] + (deviation * np.sqrt(covers))[:, None] * draws
    lots, waiting = np.zeros_like(draws), np.zeros_like(draws)
    stock = np.full(draws.shape[2], levels[0] - runs[0].quantity)
    for cycle, turn in np.ndindex(*draws.shape[:2]):
        lacking = levels[turn] - stock
        lots[cycle, turn] = np.where(lacking > 0, np.maximum(lacking, product.smallest_lot), 0.0)
        stock = stock + lots[cycle, turn] - demands[cycle, turn]
        waiting[cycle, turn] = np.where(stock < -1e-9 * levels[turn], -stock, 0.0)
    return lots[1:], waiting[1:]
