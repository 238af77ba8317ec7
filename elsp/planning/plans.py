"""Between the solvers' schedules and the plans that everything else uses."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from elsp import simulation
from elsp.model.line import Line, Product
from elsp.model.plan import Plan, Run
from elsp.model.policies import POLICY_SPECS, Policy, Rates
from elsp.model.search import Options
from elsp.solvers.arrays import ROUNDING
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import TIE, Schedule
from elsp.solvers.spacing import closed_up

# Periods whose loads differ by less than this share count as equally level.
_LEVEL_STEP = 0.05


def to_plan(
    schedule: Schedule, line: Line, problem: Problem, policy: Policy, rates: Rates, bound: float
) -> Plan:
    """Turn a solver's schedule into a plan.

    It is not yet replayed: that is for the caller to do.
    """
    runs, largest = [], [0.0] * problem.size
    setups = schedule.changeover_times(problem)
    columns = (schedule.product, setups, schedule.start, schedule.duration, schedule.cover)
    for place, setup, start, duration, cover in zip(*(c.tolist() for c in columns), strict=True):
        product = line.products[place]
        quantity, top = product.demand * cover, product.production_rate
        rate = quantity / duration if quantity < top * duration * (1 - 1e-12) else top
        setup_start = start - setup if start > setup * (1 + 1e-12) else 0.0
        run = Run(product.name, setup_start, start, start + duration, rate, quantity)
        runs.append(_in_two_speeds(run, product) if problem.two_speeds and rate < top else run)
        largest[place] = max(largest[place], quantity)
    firsts = schedule.start[schedule.first_runs].tolist()
    multipliers = schedule.multipliers if POLICY_SPECS[policy].has_periods else None
    plan = Plan(
        line=line,
        policy=policy,
        rates=rates,
        cycle_length=float(schedule.cycle),
        runs=tuple(runs),
        opening_stock=tuple(
            line.safety_stock_for(product, lot) + product.demand * first
            for product, lot, first in zip(line.products, largest, firsts, strict=True)
        ),
        cost=schedule.cost(problem),
        lower_bound=bound,
        basic_period=None if multipliers is None else schedule.period,
        multipliers=None if multipliers is None else tuple(multipliers.tolist()),
        proven=schedule.proven,
        wheel_length=problem.limits.wheel_length,
        whole_multipliers=problem.limits.whole_multipliers,
        clean_periods=problem.setups.after_clean is not None,
    )
    return _with_standing_stock(plan)


def _in_two_speeds(run: Run, product: Product) -> Run:
    """The same lot in the same time: first slowly, and then at top speed."""
    slow, top = product.slow_rate, product.production_rate
    if run.rate <= slow * (1 + ROUNDING) or run.rate >= top * (1 - ROUNDING):
        return run
    slow_share = (top - run.rate) / (top - slow)
    return replace(run, slow_rate=slow, slow_until=run.start + slow_share * (run.end - run.start))


def at_one_speed(plan: Plan) -> Plan | None:
    """The same lots at the same times, each at its mean speed, if the simulation passes them.

    That holds more stock on average, so its line has no limit on stock value.
    """
    line = replace(plan.line, max_stock_value=None)
    problem = Problem.of(
        line, "fixed", Options(period=plan.basic_period, clean_periods=plan.clean_periods)
    )
    policy: Policy = "staggered" if plan.policy == "basic-period" else plan.policy
    even = to_plan(from_plan(plan), line, problem, policy, "fixed", plan.lower_bound)
    even = replace(even, wheel_length=plan.wheel_length, whole_multipliers=plan.whole_multipliers)
    return None if simulation.run_faults(even, None, None) else even


def _with_standing_stock(plan: Plan) -> Plan:
    """The same runs, for a plan whose opening stock and cost leave the standing stock out."""
    line, cost = plan.line, plan.cost
    opening = zip(plan.opening_stock, line.products, strict=True)
    return replace(
        plan,
        opening_stock=tuple(stock + line.standing_stock(product) for stock, product in opening),
        cost=replace(
            cost,
            holding=cost.holding + line.standing_cost,
            rounding_stock=line.rounding_cost,
            unreleased_stock=line.unreleased_cost,
        ),
    )


def with_todays_tanks(plan: Plan, options: Options) -> Plan:
    """The same runs with their stock and cost worked out afresh, for a line with lot multiples.

    A plan from a file may hold no rounding stock, or a full safety stock on top of it. It may also
    make a slow mover more seldom than its wheel length allows, and is then shown as a whole cycle.
    """
    if any(simulation.form_faults(plan)):
        return plan
    problem = Problem.of(plan.line, plan.rates, replace(options, clean_periods=plan.clean_periods))
    fresh = to_plan(from_plan(plan), plan.line, problem, plan.policy, plan.rates, bound=0.0)
    plan = replace(plan, opening_stock=fresh.opening_stock, cost=fresh.cost)
    if plan.wheel_length and any(simulation.multiplier_faults(plan)):
        return replace(plan, wheel_length=None, whole_multipliers=True)
    return plan


def with_idle_time_last(problem: Problem, schedule: Schedule) -> Schedule:
    """Close up each period's runs, unless the limit on pallets needs them apart."""
    if not schedule.period:
        return schedule
    closed = closed_up(problem, schedule)
    return schedule if closed.stock_misfit(problem) else closed


def from_plan(plan: Plan) -> Schedule:
    """Turn a plan back into a schedule that a solver can start from."""
    product = np.array([plan.line.index[run.product] for run in plan.runs])
    demand = np.array([p.demand for p in plan.line.products])
    return Schedule(
        product=product,
        start=np.array([run.start for run in plan.runs]),
        duration=np.array([run.end - run.start for run in plan.runs]),
        cover=np.array([run.quantity for run in plan.runs]) / demand[product],
        cycle=plan.cycle_length,
        period=plan.basic_period,
        multipliers=None if plan.multipliers is None else np.array(plan.multipliers),
    )


def by_preference(
    problem: Problem, policy: Policy, found: Sequence[Schedule], rivals: Sequence[Schedule]
) -> list[Schedule]:
    """Sort plans with the most wanted first. That one is never dearer than any of `rivals`.

    Among near ties for the cheapest, the more level periods win, and then the fewer runs. A policy
    whose optimum can be proven is held to it, and has no near ties.
    """
    spec = POLICY_SPECS[policy]
    schedules = [*found, *(replace(rival, proven=False) for rival in rivals)]
    costs = [schedule.cost(problem).total for schedule in schedules]
    near = min(costs, default=0) * (1 + (1e-12 if spec.proof else TIE))
    tied = min([near, *(cost * (1 + 1e-13) for cost in costs[len(found) :])])

    def rank(place: int) -> tuple[float, ...]:
        schedule, cost = schedules[place], costs[place]
        if cost > tied:
            return math.inf, cost
        uneven = 0.0
        if spec.has_periods and schedule.period:
            uneven = float(np.ptp(schedule.busy(problem))) / schedule.period // _LEVEL_STEP
        return not schedule.proven, uneven, len(schedule.product), cost

    return [schedules[place] for place in sorted(range(len(schedules)), key=rank)]
