"""The trade between cost and stock: the cheapest plan found under ever tighter limits on stock."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from elsp import workers
from elsp.analysis.comparison.today import stock_limit_like
from elsp.analysis.plan.expected import expected_cost
from elsp.analysis.plan.figures import limited_stock, stock_weights, weighted
from elsp.analysis.plan.variants import VariantSearch
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.policies import ONE_SPEED_RATES, Rates
from elsp.model.search import GeneticSettings, Watcher
from elsp.model.stock_limits import StockSetting
from elsp.model.units import typed_number
from elsp.planning import Planner, checked
from elsp.planning.today import Today
from elsp.work.study import Inputs, Result

PLANS = 8
# The tightest limit is the stock of the best plan if holding cost this many times as much. Lots are
# then about a third of their size, which is further than a plant would go.
_DEAR_STOCK = 9
# Some limits give no plan, or one that another beats. Quick searches in the gaps make up for that.
_FILLING_ROUNDS = 2
_NO_EVOLUTION = GeneticSettings(generations=1, local_search=False)


@dataclass(frozen=True)
class Trade:
    """The plans along the curve of cost against stock.

    `results` have the least stock first, and each is cheaper than the one before.

    Each has its own value of `limit` typed into its inputs. All other limits hold in every one.
    `tried` counts the limits searched so far, of PLANS. `like_today` is the plan that was searched
    for within every limit and today's stock value, whether or not it is on the curve.
    A curve that is `against_today` goes by the cost as scheduled.
    """

    limit: StockSetting
    rates: Rates
    results: tuple[Result, ...] = ()
    tried: int = 0
    finished: bool = False
    like_today: Result | None = None
    against_today: bool = False

    def cost(self, plan: Plan) -> float:
        return expected_cost(plan) if self.against_today else plan.cost.total

    @property
    def plans(self) -> list[Plan]:
        return [result.plan(self.rates) for result in self.results]

    @property
    def all_plans(self) -> list[Plan]:
        return self.plans + ([self.like_today.plan(self.rates)] if self.like_today else [])


def tradable(line: Line, against_today: bool = False) -> list[StockSetting]:
    """The limits on stock that the table has the figures for. One that is in force comes first,
    unless the plans are set against today's, where it is the stock's value that counts.
    """
    limits: tuple[StockSetting, ...] = ("max_stock_value", "max_pallets")
    known = (limit for limit in limits if stock_weights(line, limit))
    return sorted(known, key=lambda limit: not (against_today or getattr(line, limit)))


def with_limit(inputs: Inputs, limit: StockSetting, value: float | None) -> Inputs:
    """The inputs with this limit on stock typed in, or with none."""
    typed = {limit: typed_number(value, 12) if value else ""}
    return replace(inputs, plant=replace(inputs.plant, **typed))


def trade_curve(
    inputs: Inputs,
    result: Result,
    limit: StockSetting,
    today: Today | None = None,
    watcher: Watcher | None = None,
) -> Iterator[Trade]:
    """Search for the curve of cost against stock, and give it as it grows.

    Each curve replaces the one before. `result` is the current one, and answers `inputs`.

    The searches start from today's plan too, so none is dearer than it where it is an answer.
    """
    result, rates = replace(result, inputs=inputs), inputs.settings.rates
    known = [result.traditional, result.fixed, *([today.plan] if today else [])]
    search, like_today = VariantSearch(watcher, known), None
    found, in_force = [result], getattr(inputs.reading.line, limit)

    def so_far(tried: int) -> Trade:
        trade = Trade(limit, rates, (), tried, like_today=like_today, against_today=bool(today))
        return replace(trade, results=_frontier(found, trade))

    yield so_far(1)
    ends = _ends(with_limit(inputs, limit, None), limit, search)
    if search.watch.stopped:
        return
    least, most = (limited_stock(plan or result.plan(rates), limit) for plan in ends)
    own = limited_stock(result.plan(rates), limit)
    most = max(most, own) if in_force else own
    wanted = float(stock_limit_like(today)) if today and today.stock_value else None
    limits = _limits(least, most, in_force, wanted if limit == "max_stock_value" else None)
    variants = [with_limit(inputs, limit, value) for value in [None] * bool(in_force) + limits]
    if wanted and wanted < (inputs.reading.line.max_stock_value or math.inf):
        variants.insert(0, with_limit(inputs, "max_stock_value", wanted))
    else:
        wanted = None
    for tried, (at, new) in enumerate(_searched(search, variants), 2):
        if new and wanted and not at:
            like_today = new
        if new and (at or not wanted or limit == "max_stock_value"):
            found.append(_handed_back(_limited(new, limit, in_force), result, limit))
        yield so_far(min(tried, PLANS))
    for _ in range(_FILLING_ROUNDS):
        between = [with_limit(inputs, limit, value) for value in _in_the_gaps(so_far(0))]
        filled = _searched(search, between, polish_only=True)
        found += [_handed_back(new, result, limit) for _, new in filled if new]
    if not search.watch.stopped:
        yield replace(so_far(PLANS), finished=True)


def _searched(
    search: VariantSearch, variants: list[Inputs], polish_only: bool = False
) -> Iterator[tuple[int, Result | None]]:
    """A richer kind of plan has better starts here than the genetic algorithm would give it."""
    quick = [
        each
        if each.settings.policy == "basic-period"
        else each.with_settings(genetic=_NO_EVOLUTION)
        for each in variants
    ]
    for at, found in search.batch(quick, polish_only):
        yield at, found and replace(found, inputs=variants[at])


def _in_the_gaps(trade: Trade) -> list[float]:
    """A round limit in each of the widest gaps, one for every plan that the curve lacks."""
    stocks = [limited_stock(plan, trade.limit) for plan in trade.plans]
    gaps = sorted(pairwise(stocks), key=lambda gap: gap[0] - gap[1])[: max(0, PLANS - len(stocks))]
    steps = (_round_step(high - low) for low, high in gaps)
    return [round(sum(gap) / 2 / step) * step for gap, step in zip(gaps, steps, strict=True)]


def _round_step(span: float) -> float:
    """A power of ten that is small beside the span."""
    return 10.0 ** math.floor(math.log10(span / 50))


def _ends(free: Inputs, limit: StockSetting, search: VariantSearch) -> list[Plan | None]:
    """A plan with little stock, and one with no regard for it. The searches start from both."""
    tasks = [(free, limit, times, tuple(search.known)) for times in (_DEAR_STOCK, 1)]
    found = dict(workers.spread(_plan_at_price, tasks, search.watch))
    search.known += [plan for plan in found.values() if plan]
    return [found.get(at) for at in range(len(tasks))]


def _plan_at_price(
    inputs: Inputs,
    limit: StockSetting,
    times: float,
    known: Iterable[Plan],
    watcher: Watcher | None,
) -> Plan | None:
    """A good plan at top speed if stock, as the limit counts it, cost so many times as much.

    It only marks an end of the curve, so polishing the known plans is enough.
    """
    line = inputs.reading.line
    weights, demand = stock_weights(line, limit) or [], [p.demand for p in line.products]
    holding = [product.holding_cost for product in line.products]
    price = (times - 1) * weighted(demand, holding) / weighted(demand, weights)
    dearer = (
        replace(product, holding_cost=product.holding_cost + price * weight)
        for product, weight in zip(line.products, weights, strict=True)
    )
    options = replace(inputs.options, tight_bound=False, polish_only=True)
    if inputs.settings.policy != "basic-period":
        options = replace(options, genetic=_NO_EVOLUTION)
    planner = Planner(replace(line, products=tuple(dearer)), options, watcher)
    planner.offer(known)
    return planner.find(inputs.settings.policy, "full")


def _limits(
    least: float, most: float, in_force: float | None, today: float | None
) -> list[float | None]:
    """Evenly spaced round figures. The nearest make room for the present limit and for today."""
    if most <= least * (1 + 1e-3):
        return []
    step = _round_step(most - least)
    spaced = np.linspace(least, most, PLANS)[:-1]
    values = [math.ceil(value / step) * step for value in spaced]
    if in_force:
        values.remove(min(values[1:], key=lambda value: abs(value - in_force)))
    if today and values[0] < today < most:
        values.remove(min(values[1:], key=lambda value: abs(value - today)))
    return [*sorted(set(values))]


def _limited(found: Result, limit: StockSetting, in_force: float | None) -> Result:
    """The plan with no limit gets one that it just keeps, so that taking it removes none."""
    if not in_force or getattr(found.fixed.line, limit):
        return found
    held = max(limited_stock(found.plan(speeds), limit) for speeds in ONE_SPEED_RATES)
    inputs = with_limit(found.inputs, limit, max(in_force, math.ceil(held)))
    traditional, fixed = (
        checked(replace(found.plan(speeds), line=inputs.reading.line, proven=False))
        for speeds in ONE_SPEED_RATES
    )
    return Result(inputs, traditional, fixed)


def _handed_back(found: Result, current: Result, limit: StockSetting) -> Result:
    """A plan that beats the current one within the current limit needs no other limit."""
    line, rates = current.fixed.line, current.inputs.settings.rates
    most = getattr(line, limit) or math.inf
    fits = all(limited_stock(found.plan(speeds), limit) <= most for speeds in ONE_SPEED_RATES)
    if not (fits and found.plan(rates).cost.total < current.plan(rates).cost.total):
        return found
    traditional, fixed = (
        checked(replace(found.plan(speeds), line=line, lower_bound=bound, proven=False))
        for speeds, bound in (
            (speeds, current.plan(speeds).lower_bound) for speeds in ONE_SPEED_RATES
        )
    )
    return Result(current.inputs, traditional, fixed)


def _frontier(found: Iterable[Result], trade: Trade) -> tuple[Result, ...]:
    """Those for which no other has both less stock and less cost. Of equals, the first."""
    kept, limit, rates = list[Result](), trade.limit, trade.rates
    for result in sorted(found, key=lambda r: float(f"{limited_stock(r.plan(rates), limit):.9g}")):
        cost = trade.cost(result.plan(rates))
        if not kept or cost < trade.cost(kept[-1].plan(rates)) * (1 - 1e-9):
            kept.append(result)
    return tuple(kept)
