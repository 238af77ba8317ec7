"""How far demand has moved since the wheel was designed, and what a new wheel would save."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from elsp.model import turns
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.search import Options, Watcher
from elsp.model.week import WorkingWeek
from elsp.planning import Planner
from elsp.scheduling.problem import without_launches

# Demand is a mean over enough weeks for one promotion not to rule it. The table's own demand fills
# in for those that a short forecast lacks.
_FEWEST_WEEKS, _MOST_WEEKS = 8, 26
# A saving under this share of the cost is not worth retraining a floor for.
WORTHWHILE = 0.03


class Moved(NamedTuple):
    """Demand a week. It is 0 on the side that does not have the product."""

    name: str
    designed: float
    now: float


@dataclass(frozen=True)
class Drift:
    """How far demand has moved since the wheel was designed.

    `line` has today's demand, and `products` are those for which it differs, the most first.

    `kept_cost` is that of the old wheel with its lots scaled to today's demand, and None if those
    do not fit its cycle, or if it lacks a product. `estimate` is the share of that cost which
    new frequencies might save, worked out with no search.
    """

    plan: Plan
    line: Line
    products: tuple[Moved, ...]
    kept_cost: float | None
    estimate: float

    @property
    def worth_a_look(self) -> bool:
        return bool(self.products) and (self.kept_cost is None or self.estimate >= WORTHWHILE)


@dataclass(frozen=True)
class Redesign:
    """A new wheel for today's demand, and what it saves.

    `saving` is per time unit, and None if the old wheel no longer fits.
    """

    plan: Plan
    saving: float | None

    @property
    def worthwhile(self) -> bool:
        return self.saving is None or self.saving >= WORTHWHILE * (
            self.plan.cost.total + self.saving
        )


def drift(plan: Plan, line: Line, week: WorkingWeek) -> Drift:
    """Compare today's demand with the demand that the wheel was designed for."""
    line = _with_forecast(without_launches(line), week)
    designed, now = _weekly(plan.line), _weekly(line)
    moved = [Moved(name, designed.get(name, 0.0), now.get(name, 0.0)) for name in designed | now]
    moved = [m for m in moved if abs(m.now - m.designed) > 1e-6 * m.designed]
    moved.sort(key=lambda m: -abs(m.now - m.designed) / max(m.now, m.designed))
    kept = _kept_cost(plan, line)
    estimate = _estimate(plan, designed, now) / (kept * _week(line)) if kept else 0.0
    return Drift(plan, line, tuple(moved), kept, estimate)


def redesign(found: Drift, options: Options, watcher: Watcher | None = None) -> Redesign:
    """Search afresh with the same policy and speeds. Raises NoPlanError if nothing fits."""
    planner = Planner(found.line, replace(options, tight_bound=False), watcher)
    plan = planner.plan(found.plan.policy, found.plan.rates)
    saving = None if found.kept_cost is None else max(0.0, found.kept_cost - plan.cost.total)
    return Redesign(plan, saving)


def _week(line: Line) -> float:
    return line.units.hours_per_week or 1.0


def _weekly(line: Line) -> dict[str, float]:
    return {product.name: product.demand * _week(line) for product in line.products}


def _with_forecast(line: Line, week: WorkingWeek) -> Line:
    ahead = defaultdict(list)
    for entry in week.forecast:
        if dt.timedelta(0) <= entry.week - week.first_day < dt.timedelta(weeks=_MOST_WEEKS):
            ahead[entry.product].append(entry.quantity)

    def today(product: Product) -> Product:
        weeks = ahead[product.name]
        if not sum(weeks) or product.make_to_order:
            return product
        weeks = weeks + [product.demand * _week(line)] * (_FEWEST_WEEKS - len(weeks))
        return replace(product, demand=sum(weeks) / len(weeks) / _week(line))

    return replace(line, products=tuple(map(today, line.products)))


def _kept_cost(plan: Plan, line: Line) -> float | None:
    """Each run lasts as long as before, and a slowed one keeps its length if its speeds allow."""
    runs = [run for run in plan.runs if run.product in line.index]
    if {run.product for run in runs} != set(line.names):
        return None
    scale = _week(line) / _week(plan.line)
    cycle, cost, busy = plan.cycle_length * scale, 0.0, 0.0
    largest: dict[str, float] = defaultdict(float)
    places, lots, lengths = [line.index[run.product] for run in runs], [], []
    between_cleans = (plan.basic_period or 0) * plan.periods_per_clean or plan.cycle_length
    periods = [run.start // between_cleans for run in runs]
    clean = [plan.clean_periods and a != b for a, b in pairwise([-1.0, *periods])]
    for at, (run, place) in enumerate(zip(runs, places, strict=True)):
        old, product = plan.line.products[plan.line.index[run.product]], line.products[place]
        change = turns.changeover_into(line, None if clean[at] else places[at - 1], place)
        cover = run.quantity / old.demand * scale
        lot = product.demand * cover
        quickest = length = lot / product.production_rate
        if run.rate < old.production_rate * (1 - 1e-9):
            slowest = lot / max(product.min_rate or 0.0, product.demand)
            length = max(quickest, min((run.end - run.start) * scale, slowest))
        cost += change.cost + product.holding_cost * lot * (cover - length) / 2
        cost += (line.running_cost or 0.0) * (length - quickest)
        busy += change.time + quickest
        largest[run.product] = max(largest[run.product], lot)
        lots.append(lot)
        lengths.append(length)
    for allowance in turns.allowances(line, places, lots, lengths, clean):
        busy, cost = busy + allowance.time, cost + allowance.cost
    if busy > cycle * (1 + 1e-9):
        return None
    safety = (p.holding_cost * line.safety_stock_for(p, largest[p.name]) for p in line.products)
    return cost / cycle + sum(safety) + line.standing_cost


def _estimate(plan: Plan, designed: dict[str, float], now: dict[str, float]) -> float:
    """A week's saving if every product could follow the square-root rule to its new demand.

    At the best frequency, changeovers and stock each cost c. With demand r times as high, that
    frequency costs c(1 + r) and the best one 2c√r, so c(√r − 1)² is to be saved.
    """
    saving, runs = 0.0, plan.runs_by_product()
    for product in plan.line.products:
        if product.name in now:
            area = sum(
                run.quantity**2 * (1 / product.demand - 1 / run.rate) for run in runs[product.name]
            )
            stock_cost = product.holding_cost * area / 2 / plan.cycle_length * _week(plan.line)
            saving += stock_cost * ((now[product.name] / designed[product.name]) ** 0.5 - 1) ** 2
    return saving
