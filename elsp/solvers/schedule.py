"""What a solver returns: a cycle of runs as arrays, priced by the solvers' own formula."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from elsp.model.line import Line
from elsp.model.plan import Cost, Plan, Run
from elsp.model.policies import Policy, Rates
from elsp.solvers.problem import Array, Problem

TIE = 0.0005


@dataclass(frozen=True, eq=False)
class Schedule:
    """Runs in time order. Each starts at its product's lowest stock, and lasts it `cover`."""

    product: Array
    start: Array
    duration: Array
    cover: Array
    cycle: float
    period: float | None = None
    levels: Array | None = None
    proven: bool = False

    def cost(self, problem: Problem) -> Cost:
        """Eq. 1, lot by lot: the sawtooth peaks at d·(cover − duration)."""
        held = problem.weight[self.product] * self.cover * (self.cover - self.duration) / 2
        return Cost(
            setup=float(problem.setup_cost[self.product].sum() / self.cycle),
            holding=float(held.sum() / self.cycle + problem.safety_cost),
        )

    @property
    def first_runs(self) -> Array:
        """Where each product first appears, in the table's order."""
        return np.unique(self.product, return_index=True)[1]


def periodic(problem: Problem, period: float, levels: Array, first_start: Array) -> Schedule:
    """Each product at top speed, every 2^level periods from its first start."""
    counts = 2 ** (levels.max() - levels).astype(int)
    product = np.repeat(np.arange(problem.size), counts)
    turn = np.arange(len(product)) - np.repeat(counts.cumsum() - counts, counts)
    cover = period * 2.0 ** levels[product]
    start = first_start[product] + turn * cover
    order = np.argsort(start, kind="stable")
    product, start, cover = product[order], start[order], cover[order]
    cycle = period * 2.0 ** int(levels.max())
    return Schedule(product, start, problem.load[product] * cover, cover, cycle, period, levels)


def back_to_back(problem: Problem, order: Array, duration: Array) -> Array:
    """Each product's start, when they follow one another in this order from time 0."""
    start = np.empty(problem.size)
    start[order] = (problem.setup_time + duration)[order].cumsum() - duration[order]
    return start


def slowed(problem: Problem, schedule: Schedule, room: Array) -> Schedule:
    """Lengthen each run by its `room`, as far as its minimum speed allows."""
    extra = np.clip(room, 0, problem.stretch[schedule.product] * schedule.cover)
    extra[extra < 1e-9 * schedule.cover] = 0
    return replace(schedule, duration=schedule.duration + extra)


def choose(problem: Problem, found: Iterable[Schedule], rivals: list[Schedule]) -> Schedule | None:
    """The fewest runs among near ties for cheapest, but never dearer than any of `rivals`."""
    priced = [(s.cost(problem).total, s) for s in (*rivals, *found)]
    if not priced:
        return None
    costs = [cost for cost, _ in priced]
    limit = min([min(costs) * (1 + TIE), *costs[: len(rivals)]])
    ties = [(len(s.product), cost, s) for cost, s in priced if cost <= limit]
    return replace(min(ties, key=lambda tie: tie[:2])[2], proven=False)


def to_plan(
    schedule: Schedule, line: Line, problem: Problem, policy: Policy, rates: Rates, bound: float
) -> Plan:
    """Not yet replayed: that is for the caller to do."""
    runs = []
    columns = (schedule.product, schedule.start, schedule.duration, schedule.cover)
    for index, start, duration, cover in zip(*(c.tolist() for c in columns), strict=True):
        product = line.products[index]
        quantity, top = product.demand * cover, product.production_rate
        rate = quantity / duration if quantity < top * duration * (1 - 1e-12) else top
        setup_start = max(0.0, start - product.setup_time)
        runs.append(Run(product.name, setup_start, start, start + duration, rate, quantity))
    firsts = schedule.start[schedule.first_runs].tolist()
    levels = None if policy == "time-varying" else schedule.levels
    return Plan(
        line=line,
        policy=policy,
        rates=rates,
        cycle_length=float(schedule.cycle),
        runs=tuple(runs),
        opening_stock=tuple(
            (p.safety_stock or 0) + p.demand * first
            for p, first in zip(line.products, firsts, strict=True)
        ),
        cost=schedule.cost(problem),
        lower_bound=bound,
        basic_period=None if levels is None else schedule.period,
        multipliers=None if levels is None else tuple(2 ** int(level) for level in levels),
        proven=schedule.proven,
    )


def from_plan(plan: Plan) -> Schedule:
    index = {name: i for i, name in enumerate(plan.line.names)}
    product = np.array([index[run.product] for run in plan.runs])
    demand = np.array([p.demand for p in plan.line.products])
    return Schedule(
        product=product,
        start=np.array([run.start for run in plan.runs]),
        duration=np.array([run.end - run.start for run in plan.runs]),
        cover=np.array([run.quantity for run in plan.runs]) / demand[product],
        cycle=plan.cycle_length,
        period=plan.basic_period,
        levels=None if plan.multipliers is None else np.log2(plan.multipliers).astype(int),
    )
