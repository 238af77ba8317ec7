"""What a plan can be expected to cost once it is scheduled week by week.

A plan's own cost has one changeover at every turn. A schedule skips the turns at which no tank is
due, and adds runs where demand has used up a buffer. Two plans can differ much in both, so a plan
is set against today's by this cost. docs/method.md has the formulas.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist, fmean

import numpy as np

from elsp.model import run_rules
from elsp.model.arrays import Array
from elsp.model.changeovers import Changeover
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.turns import changeover_into
from elsp.scheduling.reserve import waiting_floor

# These two shares were fitted to simulated half-years of ten made-up lines.
# A run that is brought forward breaks the wheel's order: of what a changeover from any product
# costs more than one on the wheel.
_BROUGHT_FORWARD = 0.75
# Or the product gets an extra run: of the cheapest way to fit one into a week without its turn.
_EXTRA_RUN = 0.4
_UNLIKELY = 1e-6  # a longer row of skipped turns is not followed up
_WEEKS_SAMPLED = 16  # of a longer cycle
_NORMAL = NormalDist()


@dataclass(frozen=True)
class Expected:
    """A plan's cost as scheduled, per time unit. The tuples are by product.

    `skipped` is saved at turns that are not needed, and `out_of_turn` spent on runs between turns.
    `time_saved` is the share of the line's time that the skipped changeovers would have taken.
    """

    designed: float
    skipped: tuple[float, ...]
    out_of_turn: tuple[float, ...]
    time_saved: float

    @property
    def by_product(self) -> list[float]:
        """What each product costs more than designed."""
        return [more - less for less, more in zip(self.skipped, self.out_of_turn, strict=True)]

    @property
    def total(self) -> float:
        return self.designed + sum(self.by_product)


def expected_cost(plan: Plan) -> float:
    """The plan's cost as scheduled. With steady demand and no large tanks, it is its own cost."""
    return expected(plan).total


@lru_cache(maxsize=64)
def expected(plan: Plan) -> Expected:
    """Work out what the schedule changes in this plan's cost."""
    line, cycle = plan.line, plan.cycle_length
    places = [line.index[run.product] for run in plan.runs]
    lots = zip(places, plan.runs, strict=True)
    used = [share_of_turns(line.products[place], run.quantity) for place, run in lots]
    skipped, time_saved = [0.0] * len(line.products), 0.0
    if min(used) < 1 - _UNLIKELY:
        for at, designed in enumerate(plan.changeovers):
            chances = _changeovers_into(plan, places, used, at)
            paid = sum(chance * _paid(designed, each, used[at]) for chance, each in chances)
            time, cost = np.array(designed) - paid
            time_saved += float(time)
            skipped[places[at]] += float(cost) / cycle
    return Expected(plan.cost.total, tuple(skipped), _out_of_turn(plan, places), time_saved / cycle)


def share_of_turns(product: Product, lot: float) -> float:
    """The chance that a turn is needed, if its mean quantity is `lot`."""
    if not product.lot_multiple:
        return 1.0
    return min(1.0, _chance_past(product, lot / product.demand, 0.0))


def _chance_past(product: Product, cover: float, margin: float) -> float:
    """The chance that demand over the cover uses up a margin, and what whole tanks left over.

    Demand is taken as lognormal, which is skewed like real demand and has this in closed form.
    """
    mean, tank = product.demand * cover, product.lot_multiple
    spread = math.sqrt(math.log1p((product.demand_sd or 0.0) ** 2 * cover / mean**2))

    def below(amount: float, shift: float) -> float:
        if not (spread and amount):
            return float(amount >= mean)
        return _NORMAL.cdf(math.log(amount / mean) / spread + shift * spread / 2)

    def met_by(amount: float) -> float:
        return mean * below(amount, -1) + amount * (1 - below(amount, 1))

    return (met_by(margin + tank) - met_by(margin)) / tank if tank else 1 - below(margin, 1)


def _changeovers_into(
    plan: Plan, places: list[int], used: list[float], at: int
) -> Iterator[tuple[float, Changeover]]:
    """Each changeover that this turn may have, with its chance: from the last turn that was used.

    So skipping a family's first turn only passes its long changeover on to the next one.
    """
    line, place, chance = plan.line, places[at], used[at]
    for before in range(at - 1, at - 1 - len(places), -1):
        if plan.after_clean[before + 1]:
            yield chance, changeover_into(line, None, place)
            return
        change = changeover_into(line, places[before], place)
        yield chance * used[before], change if change.allowed else plan.changeovers[at]
        if (chance := chance * (1 - used[before])) < _UNLIKELY:
            return
    yield chance, plan.changeovers[at]


def _paid(designed: Changeover, inherited: Changeover, used: float) -> Array:
    """The time and cost of a changeover that a turn inherits from skipped ones.

    A run that is seldom needed is rather moved to another campaign of its family, so only the
    share in which the turn is `used` is paid of what the changeover is longer than its own.
    """
    own, other = np.array(designed), np.array(inherited)
    return np.asarray(np.minimum(other, own + used * (other - own)))


def _out_of_turn(plan: Plan, places: list[int]) -> tuple[float, ...]:
    """By product: how often a Monday's count says that it cannot wait, times what that costs."""
    line, week, runs = plan.line, plan.line.units.hours_per_week, plan.runs_by_product()
    often = np.zeros(len(line.products))
    for place, (product, safety) in enumerate(zip(line.products, plan.safety_stock, strict=True)):
        if week and product.demand_sd and not product.make_to_order:
            cover = max(week, plan.cycle_length / len(runs[product.name]))
            margin = product.demand * cover + safety - waiting_floor(line, product, safety)
            often[place] = _chance_past(product, cover, margin) / cover
    if not (week and often.any()):
        return (0.0,) * len(often)
    costs, order = _changeover_costs(line), np.array(places)
    weeks = np.array([run.start // week for run in plan.runs])
    from_any = np.ma.masked_invalid(costs + np.diag([np.inf] * len(costs)))[order].mean(axis=0)
    dearer = (from_any.filled(0) - fmean(change.cost for change in plan.changeovers)).clip(0)
    each = _BROUGHT_FORWARD * dearer + _EXTRA_RUN * _detours(costs, order, weeks)
    return tuple((often * each).tolist())


def _changeover_costs(line: Line) -> Array:
    """From each product to each. A forbidden changeover is infinite."""
    size = len(line.products)
    if line.changeovers:
        time, cost = np.array(line.changeovers.time), np.array(line.changeovers.cost)
    else:
        time, cost = np.array([(p.setup_time, p.setup_cost) for p in line.products]).T
    priced = np.where(
        np.isinf(time), np.inf, cost + line.changeover_hour_cost * np.nan_to_num(time, posinf=0)
    )
    losses = [run_rules.start_up(line, product).cost for product in line.products]
    return np.broadcast_to(priced + losses, (size, size))


def _detours(costs: Array, order: Array, weeks: Array) -> Array:
    """By product: the least that one more run adds to a week without its turn, on average."""
    found = []
    for week in np.unique(weeks)[:_WEEKS_SAMPLED]:
        before, after = np.roll(order, 1)[weeks == week], order[weeks == week]
        direct = np.nan_to_num(costs[before, after], posinf=0)  # across a clean
        added = (costs[before] + costs[:, after].T - direct[:, None]).min(axis=0).clip(0)
        added[after] = np.inf
        found.append(added)
    return np.asarray(np.ma.masked_invalid(found).mean(axis=0).filled(0))
