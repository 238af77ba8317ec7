"""What each limit costs: the same search again, without that limit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.search import Options, Watcher
from elsp.planning import Planner
from elsp.simulation import run_faults
from elsp.work.pins import pinned_products, without_pins

PricedLimit = Literal["max_pallets", "max_stock_value", "max_load", "pins"]


@dataclass(frozen=True)
class LimitPrice:
    """What one limit costs.

    `freer` is the best plan found without the limit. It is `plan` if the limit costs nothing.
    """

    limit: PricedLimit
    plan: Plan
    freer: Plan

    @property
    def amount(self) -> float:
        return self.plan.cost.total - self.freer.cost.total


def priced_limits(plan: Plan) -> dict[PricedLimit, Line]:
    """For each limit that the plan has to work round, the line without it."""
    line = plan.line
    found: dict[PricedLimit, Line] = {}
    if line.max_pallets:
        found["max_pallets"] = replace(line, max_pallets=None)
    if line.max_stock_value:
        found["max_stock_value"] = replace(line, max_stock_value=None)
    if line.max_load:
        found["max_load"] = replace(line, max_load=None)
    if plan.basic_period and pinned_products(line):
        found["pins"] = without_pins(line)
    return found


def limit_prices(
    plan: Plan, options: Options, watcher: Watcher | None = None
) -> Iterator[LimitPrice]:
    """Price each limit, with the others still in force.

    A search that was cut short gives no price.
    """
    if plan.ended != "finished":
        return
    options = replace(options, tight_bound=False)
    for limit, line in priced_limits(plan).items():
        planner = Planner(line, options, watcher)
        planner.offer([plan])
        freer = planner.find(plan.policy, plan.rates)
        if planner.monitor.ended != "finished":
            return
        pays = freer and freer.cost.total < plan.cost.total and _breaks(freer, plan.line, options)
        yield LimitPrice(limit, plan, freer if freer and pays else plan)


def _breaks(plan: Plan, line: Line, options: Options) -> bool:
    """If a cheaper plan keeps the limit after all, it is not the limit that made the difference."""
    return bool(run_faults(replace(plan, line=line), options.period, options.max_multiplier))
