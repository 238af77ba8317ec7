"""Plans of the paper's model whose multipliers, period or speed a student picks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from elsp.examples import example_line
from elsp.lessons import alone
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.policies import Policy, Rates
from elsp.model.search import Options
from elsp.planning import Planner, checked
from elsp.planning.plans import to_plan
from elsp.reports.rounding import add_up
from elsp.reports.rows import Rows
from elsp.simulation import replay
from elsp.solvers import bounds, paper
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.basic_period.model import Model
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule, back_to_back, periodic, slowed

SHORTEST_PERIOD, LONGEST_PERIOD = 0.3, 5.0  # the student's slider, which moves in hundredths
COST_PLACES = 4


@cache
def paper_line() -> Line:
    """The paper's five products."""
    return example_line("paper")


@lru_cache(maxsize=256)
def optimum(line: Line, rates: Rates) -> Plan:
    """The proven optimum of the paper's model."""
    return Planner(line, Options(exact=True, tight_bound=False)).plan("basic-period", rates)


def draft(line: Line, schedule: Schedule, policy: Policy, rates: Rates) -> Plan:
    """A schedule written as a plan. It has not been replayed, and may not run."""
    problem = Problem.of(line, rates)
    return to_plan(schedule, line, problem, policy, rates, bounds.relax(problem).bound)


def packed(
    line: Line,
    multipliers: Sequence[int],
    period: float,
    extra: Array | None = None,
    slowing: Rates = "fixed",
) -> Plan:
    """A draft with the most frequent products first, and each one's runs `extra` longer.

    In that order no period has a gap, so a period overflows only if its own work is too much.
    """
    rates: Rates = "full" if extra is None else slowing
    problem, k = Problem.of(line, rates), np.array(multipliers)
    extra = np.zeros(problem.size) if extra is None else extra
    starts = back_to_back(problem, np.lexsort((extra, k)), problem.load * k * period + extra)
    schedule = periodic(problem, period, k.astype(int), starts)
    return draft(line, slowed(problem, schedule, extra[schedule.product]), "basic-period", rates)


def period_needs(plan: Plan) -> list[float]:
    """The time that each period's setups and runs take, whether or not they fit."""
    return [load * (plan.basic_period or 0) for load in plan.period_loads()]


def overflowing(plan: Plan) -> list[int]:
    """The periods, from 1, whose work does not fit in them."""
    return [number for number, load in enumerate(plan.period_loads(), 1) if load > 1 + ROUNDING]


@dataclass(frozen=True)
class Attempt:
    """A student's plan, with how full its first period is.

    `load` is the share of period 1 that its runs take, whatever its length.

    `shortest` is the least period on the slider that fits these multipliers, if any does.
    """

    plan: Plan
    fits: bool
    load: float
    shortest: float | None

    def reaches(self, best: Plan) -> bool:
        """To the three decimals that the student sees."""
        return self.fits and round(self.plan.cost.total, 3) <= round(best.cost.total, 3)


def attempt(line: Line, multipliers: Sequence[int], period: float) -> Attempt:
    """Lay out the plan that a student's multipliers and period give."""
    plan = packed(line, multipliers, period)
    load = sum(k * p.load for k, p in zip(multipliers, line.products, strict=True))
    setups = sum(product.setup_time for product in line.products)
    least = math.inf
    if load < 1 - ROUNDING:
        least = math.ceil(round(100 * paper.shortest_period(setups, 1 - load), 6)) / 100
    return Attempt(plan, not replay(plan), load, least if least <= LONGEST_PERIOD else None)


def attempt_rows(plan: Plan) -> Rows:
    """What to reason from: how far each product's cycle is from the one it would have alone.

    The costs have `COST_PLACES` decimals, one more than their total, so that a calculator gives
    each of them and their sum.
    """
    assert plan.multipliers and plan.basic_period
    rows: Rows = []
    products, cycles = plan.line.products, [k * plan.basic_period for k in plan.multipliers]
    exact = [alone.cost_at(*pair).total for pair in zip(products, cycles, strict=True)]
    total, costs = round(plan.cost.total, COST_PLACES - 1), [round(c, COST_PLACES) for c in exact]
    slack = 4 * 10**-COST_PLACES  # within which a sum rounds to the total
    costs = add_up(exact, COST_PLACES, min(max(sum(costs), total - slack), total + slack))
    for product, cycle, cost in zip(products, cycles, costs, strict=True):
        best = alone.best_cycle(product)
        rows.append(
            {
                "Product": product.name,
                "Demand d": product.demand,
                "Holding cost h": product.holding_cost,
                "Its own best cycle": best,
                "Your cycle k·B": cycle,
                "Its least cost": alone.cost_at(product, best).total,
                "Your cost": cost,
            }
        )
    return rows


def by_the_rule(line: Line, multipliers: Sequence[int], rates: Rates) -> Plan:
    """The paper's period and slowing, for these multipliers."""
    schedule = Model(Problem.of(line, rates)).schedule(np.log2(multipliers).astype(int))
    return checked(draft(line, schedule, "basic-period", rates))


def idle_time(plan: Plan) -> float:
    """The idle time of period 1."""
    return (plan.basic_period or 0) - period_needs(plan)[0]


def slowest_rate(plan: Plan, product: Product) -> float:
    """Eq. 9: the rate at which the product's one run takes up all the idle time."""
    lot = product.demand * plan.cycle_length
    return paper.slowed_rate(lot, product.production_rate, idle_time(plan))


def with_rate(plan: Plan, product: Product, rate: float) -> Plan:
    """A one-period plan at top speed, with this product moved to the end and slowed."""
    longer = (product.demand / rate - product.load) * plan.cycle_length
    extra = np.array([longer * (other == product) for other in plan.line.products])
    return checked(packed(plan.line, [1] * len(extra), plan.cycle_length, extra))


def table_two_case() -> Plan:
    """Made up after the paper's Table II: the product with the higher d·h is made less often."""
    often = Product("1", 20, 100, 10, 0.05, 1.0)
    return by_the_rule(
        Line((often, replace(often, name="2", setup_cost=70, holding_cost=1.6))), (1, 2), "fixed"
    )
