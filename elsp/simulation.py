"""Replay a plan's runs on the clock. Nothing here knows how a solver prices a plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from itertools import pairwise

from elsp.model import run_rules
from elsp.model.line import Product
from elsp.model.plan import Cost, Plan, Run
from elsp.model.units import number

TOLERANCE = 3e-7


@dataclass(frozen=True)
class StockCurve:
    """The corners of one product's sawtooth over a cycle."""

    times: tuple[float, ...]
    stock: tuple[float, ...]

    @property
    def average(self) -> float:
        corners = pairwise(zip(self.times, self.stock, strict=True))
        area = sum((t1 - t0) * (s0 + s1) / 2 for (t0, s0), (t1, s1) in corners)
        return area / self.times[-1]


def _speeds(run: Run, product: Product) -> list[tuple[float, float]]:
    """Until when the run goes at each of its rates."""
    if run.slow_until is None or run.slow_rate is None:
        return [(run.end, run.rate)]
    return [(run.slow_until, run.slow_rate), (run.end, product.production_rate)]


def stock_curve(product: Product, runs: Sequence[Run], opening: float, cycle: float) -> StockCurve:
    """Follow one product's stock through a cycle.

    Stock at any moment is the opening stock, plus what was made, less what was sold.
    """
    times, made = [0.0], [0.0]
    for run in runs:
        times.append(run.start)
        made.append(made[-1])
        for until, rate in _speeds(run, product):
            made.append(made[-1] + rate * (until - times[-1]))
            times.append(until)
    times.append(cycle)
    made.append(made[-1])
    stock = (opening + total - product.demand * t for t, total in zip(times, made, strict=True))
    return StockCurve(tuple(times), tuple(stock))


def stock_curves(plan: Plan) -> dict[str, StockCurve]:
    """Every product's stock through the plan's cycle, by name."""
    runs = plan.runs_by_product()
    return {
        product.name: stock_curve(product, runs[product.name], opening, plan.cycle_length)
        for product, opening in zip(plan.line.products, plan.opening_stock, strict=True)
    }


def replay(plan: Plan, period: float | None = None, max_multiplier: int | None = None) -> list[str]:
    """Every reason why the plan is not as it is stated. Empty if it is."""
    return run_faults(plan, period, max_multiplier) or bound_faults(plan)


def run_faults(plan: Plan, period: float | None, max_multiplier: int | None) -> list[str]:
    """Every reason why the line could not run this plan, at the stated cost."""
    if malformed := list(form_faults(plan)):
        return malformed
    curves = stock_curves(plan)
    return [
        *_clock_faults(plan),
        *_changeover_faults(plan),
        *_speed_faults(plan),
        *_two_speed_faults(plan),
        *_lot_faults(plan),
        *_stock_faults(plan, curves),
        *_stock_limit_faults(plan),
        *_cost_faults(plan, curves),
        *_setting_faults(plan, period, max_multiplier),
        *_pin_faults(plan),
        *multiplier_faults(plan),
    ] + (list(_rhythm_faults(plan)) or list(_load_faults(plan)))


def bound_faults(plan: Plan) -> list[str]:
    """Every reason why the plan's lower bound cannot be true."""
    if not plan.lower_bound > 0:
        return ["the lower bound is not a positive number"]
    total = plan.cost.total
    return [] if _at_most(plan.lower_bound, total, total) else ["the lower bound is above its cost"]


def _at_most(value: float, limit: float, scale: float) -> bool:
    return value <= limit + TOLERANCE * abs(scale)


def _same(value: float, other: float, scale: float) -> bool:
    return _at_most(abs(value - other), 0, scale)


def form_faults(plan: Plan) -> Iterator[str]:
    """Every way in which the plan is not whole, such as a product with no run."""
    names = set(plan.line.names)
    if {run.product for run in plan.runs} != names:
        yield "the runs are not for exactly the line's products"
    if len(plan.opening_stock) != len(names):
        yield "not every product has an opening stock"
    if not 0 < plan.cycle_length < math.inf:
        yield "the cycle is not a positive number"
    if not all(run.end > run.start and run.quantity > 0 for run in plan.runs):
        yield "a run does not make its stated quantity"
    if plan.policy == "time-varying":
        if plan.basic_period is not None or plan.multipliers is not None:
            yield "a time-varying plan has no periods"
    elif len(plan.multipliers or ()) != len(names) or not (plan.basic_period or 0) > 0:
        yield "the period or the multipliers are missing"
    every, periods = plan.periods_per_clean, plan.cycle_length / (plan.basic_period or math.inf)
    if plan.clean_periods and not (every and round(periods, 6) % every == 0):
        yield "its periods do not begin with a clean"


def _clock_faults(plan: Plan) -> Iterator[str]:
    busy_until = 0.0
    for run, allowance in zip(plan.runs, plan.allowances, strict=True):
        if not _at_most(busy_until, run.setup_start, plan.cycle_length):
            overlap = number(busy_until - run.setup_start)
            yield f"{run.product} starts {overlap} before the line is free"
        busy_until = run.end + allowance.time
    if not _at_most(busy_until, plan.cycle_length, plan.cycle_length):
        yield "the last run ends after the cycle"


def _changeover_faults(plan: Plan) -> Iterator[str]:
    for place, (run, needed) in enumerate(zip(plan.runs, plan.changeovers, strict=True)):
        if not needed.allowed:
            yield f"{run.product} may not follow {plan.runs[place - 1].product}"
        elif not _at_most(needed.time, run.start - run.setup_start, plan.cycle_length):
            yield f"{run.product} has too short a changeover"


def _speed_faults(plan: Plan) -> Iterator[str]:
    for run in plan.runs:
        product = plan.line.products[plan.line.index[run.product]]
        top = product.production_rate
        slowest = top if plan.rates == "full" else product.min_rate or 0
        if not (_at_most(slowest, run.rate, slowest) and _at_most(run.rate, top, top)):
            yield f"{run.product} runs at {number(run.rate)}, outside its range of speeds"
        if not _same(run.rate * (run.end - run.start), run.quantity, run.quantity):
            yield f"{run.product} does not make its stated quantity"


def _two_speed_faults(plan: Plan) -> Iterator[str]:
    for run in plan.runs:
        if run.slow_rate is None and run.slow_until is None:
            continue
        product = plan.line.products[plan.line.index[run.product]]
        if run.slow_rate is None or run.slow_until is None:
            yield f"{run.product} lacks its slow speed, or the moment at which that ends"
            continue
        if plan.rates != "flexible":
            yield f"{run.product} has two speeds, in a plan that allows one"
        if not run.start <= run.slow_until <= run.end:
            yield f"{run.product} changes speed outside its run"
        if not _same(run.slow_rate, product.slow_rate, product.slow_rate):
            yield f"{run.product} begins at {number(run.slow_rate)}, which is not its slow speed"
        slow, fast = run.slow_until - run.start, run.end - run.slow_until
        made = run.slow_rate * slow + product.production_rate * fast
        if not _same(made, run.quantity, run.quantity):
            yield f"{run.product} does not make its stated quantity at its two speeds"


def _lot_faults(plan: Plan) -> Iterator[str]:
    runs = plan.runs_by_product()
    for product, safety in zip(plan.line.products, plan.safety_stock, strict=True):
        lots = [run.quantity for run in runs[product.name]]
        if not _at_most(product.smallest_lot, min(lots), min(lots)):
            yield f"{product.name} has a lot below its minimum"
        lasts = (max(lots) + safety) / product.demand
        if not _at_most(lasts, run_rules.usable_cover(product), lasts):
            yield f"{product.name} has a lot that outlasts its maximum cover"


def _stock_faults(plan: Plan, curves: dict[str, StockCurve]) -> Iterator[str]:
    for product, safety in zip(plan.line.products, plan.safety_stock, strict=True):
        stock, sold = curves[product.name].stock, product.demand * plan.cycle_length
        floor = safety + plan.line.standing_stock(product)
        if not _at_most(safety, min(stock), sold + floor):
            yield f"{product.name} runs short"
        elif not _at_most(floor, min(stock), sold + floor):
            yield f"{product.name} lacks its rounding stock, or what waits for release"
        elif not _at_most(min(stock), floor, sold + floor):
            yield f"{product.name} opens with more stock than it ever uses"
        if not _same(stock[0], stock[-1], sold + floor):
            yield f"{product.name} does not return to its opening stock"


def _stock_limit_faults(plan: Plan) -> Iterator[str]:
    if (most := plan.line.max_pallets) and not _at_most(plan.peak_pallets or 0, most, most):
        yield "the stock does not fit the limit on pallets"
    if (most := plan.line.max_stock_value) and not _at_most(plan.mean_stock_value or 0, most, most):
        yield "the stock is worth more than its limit"


def _cost_faults(plan: Plan, curves: dict[str, StockCurve]) -> Iterator[str]:
    line, cycle = plan.line, plan.cycle_length
    running = sum(run.end - run.start for run in plan.runs) / cycle
    true = Cost(
        setup=sum(changeover.cost for changeover in plan.changeovers + plan.allowances) / cycle,
        holding=sum(p.holding_cost * curves[p.name].average for p in line.products),
        slowing=(line.running_cost or 0) * (running - line.load),
        rounding_stock=line.rounding_cost,
        unreleased_stock=line.unreleased_cost,
    )
    parts = zip(astuple(true), astuple(plan.cost), strict=True)
    if not (true.total < math.inf and all(_same(*pair, true.total) for pair in parts)):
        yield f"the runs cost {number(true.total, 7)}, not the stated {number(plan.cost.total, 7)}"


def _load_faults(plan: Plan) -> Iterator[str]:
    if plan.line.max_load and not _at_most(max(plan.period_loads()), plan.line.max_load, 1):
        yield "a period is fuller than the maximum load"


def _pin_faults(plan: Plan) -> Iterator[str]:
    if plan.basic_period is None or plan.multipliers is None:
        return
    runs = plan.runs_by_product()
    for product, k in zip(plan.line.products, plan.multipliers, strict=True):
        first = runs[product.name][0]
        period = (first.start + first.end) / 2 // plan.basic_period + 1
        if product.multiplier not in (None, k) or product.first_period not in (None, period):
            yield f"{product.name} is not made when it is pinned"


def multiplier_faults(plan: Plan) -> Iterator[str]:
    """Every multiplier that the plan's own rules do not allow."""
    if plan.basic_period is None or plan.multipliers is None:
        return
    wheel = plan.wheel_length
    for product, k in zip(plan.line.products, plan.multipliers, strict=True):
        if not wheel:
            if not (plan.whole_multipliers or k.bit_count() == 1):
                yield f"{product.name} has a multiplier that is no power of two"
        elif k < 1 or wheel % k:
            # An occasional place is used every 2, 4, 8… turns, and as often as the lot allows.
            half_is_too_small = product.demand * plan.basic_period * k / 2 < product.smallest_lot
            if k % wheel or (k // wheel).bit_count() != 1 or not half_is_too_small:
                yield f"{product.name} has a multiplier that does not suit the wheel length"


def _rhythm_faults(plan: Plan) -> Iterator[str]:
    """A plan with periods makes each product at even intervals, inside one period."""
    if plan.basic_period is None or plan.multipliers is None:
        return
    period, cycle = plan.basic_period, plan.cycle_length
    for (name, runs), k in zip(plan.runs_by_product().items(), plan.multipliers, strict=True):
        gaps = [after.start - before.start for before, after in pairwise(runs)]
        if not all(_same(gap, k * period, cycle) for gap in [*gaps, cycle / len(runs)]):
            yield f"{name} is not made every {k} periods"
        if plan.policy != "staggered" and not _at_most(runs[0].end, period, cycle):
            yield f"{name} is not finished in period 1"
    for run, allowance in zip(plan.runs, plan.allowances, strict=True):
        ends = ((run.setup_start + TOLERANCE * cycle) // period + 1) * period
        if not _at_most(over := run.end + allowance.time - ends, 0, cycle):
            yield f"{run.product} runs {number(over)} past the end of its period"


def _setting_faults(plan: Plan, period: float | None, most: int | None) -> Iterator[str]:
    if period is not None:
        doublings = (
            0 if plan.basic_period else round(math.log2(plan.cycle_length) - math.log2(period))
        )
        wanted = period * 2 ** max(0, doublings)
        if not _same(plan.basic_period or plan.cycle_length, wanted, wanted):
            yield "the plan does not keep the given period"
    if most is not None:
        counts = [len(runs) for runs in plan.runs_by_product().values()]
        if max(plan.multipliers or [max(counts) / min(counts)]) > most:
            yield "a product is made more seldom than allowed"
