"""Plans of the paper's model whose multipliers, period or speed a student picks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.policies import Policy, Rates
from elsp.planning import checked
from elsp.simulation import replay
from elsp.solvers import bounds
from elsp.solvers.basic_period.model import Model
from elsp.solvers.problem import SLACK, Problem
from elsp.solvers.schedule import Schedule, back_to_back, periodic, slowed, to_plan


def draft(line: Line, schedule: Schedule, policy: Policy, rates: Rates) -> Plan:
    """A schedule written as a plan. It has not been replayed, and may not run."""
    problem = Problem.of(line, rates)
    return to_plan(schedule, line, problem, policy, rates, bounds.relax(problem).bound)


def period_needs(plan: Plan) -> list[float]:
    """The time that each period's setups and runs take, whether or not they fit."""
    needs = [0.0] * max(plan.multipliers or [1])
    for run, period in zip(plan.runs, plan.periods_of_runs(), strict=True):
        needs[period] += run.end - run.setup_start
    return needs


@dataclass(frozen=True)
class Attempt:
    """`shortest` is the least period that would fit these multipliers, if any would."""

    plan: Plan
    fits: bool
    needs: list[float]
    load: float
    shortest: float | None


def attempt(line: Line, multipliers: Sequence[int], period: float) -> Attempt:
    model = Model(Problem.of(line, "full"))
    plan = draft(line, model.lay_out(np.log2(multipliers), period, 0), "basic-period", "full")
    load = float(model.problem.load @ multipliers)
    shortest = model.setups / (1 - load) if load < 1 - SLACK else None
    return Attempt(plan, not replay(plan), period_needs(plan), load, shortest)


def by_the_rule(line: Line, multipliers: Sequence[int], rates: Rates) -> Plan:
    """The paper's period and slowing, for these multipliers."""
    schedule = Model(Problem.of(line, rates)).schedule(np.log2(multipliers).astype(int))
    return checked(draft(line, schedule, "basic-period", rates))


def idle_time(plan: Plan) -> float:
    """Of period 1."""
    return (plan.basic_period or 0) - period_needs(plan)[0]


def slowest_rate(plan: Plan, product: Product) -> float:
    """Eq. 9: the rate at which the product's one run takes up all the idle time."""
    lot = product.demand * plan.cycle_length
    return lot / (lot / product.production_rate + idle_time(plan))


def with_rate(plan: Plan, product: Product, rate: float) -> Plan:
    """A one-period plan at top speed, with this product moved to the end and slowed."""
    problem, cycle = Problem.of(plan.line, "fixed"), plan.cycle_length
    chosen = np.array([other == product for other in plan.line.products])
    starts = back_to_back(problem, chosen.argsort(kind="stable"), problem.load * cycle)
    schedule = periodic(problem, cycle, np.zeros(problem.size, dtype=int), starts)
    extra = (product.demand / rate - product.load) * cycle
    schedule = slowed(problem, schedule, chosen[schedule.product] * extra)
    return checked(draft(plan.line, schedule, "common-cycle", "fixed"))


def table_two_case() -> Plan:
    """Made up after the paper's Table II: the product with the higher d·h is made less often."""
    often = Product("1", 20, 100, 10, 0.05, 1.0)
    return by_the_rule(
        Line((often, replace(often, name="2", setup_cost=70, holding_cost=1.6))), (1, 2), "fixed"
    )
