"""A wheel to schedule by, for a line that is loaded too heavily to have one."""

from dataclasses import replace
from functools import lru_cache

from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.search import Options
from elsp.planning import Planner

# High, so that the cycle is long and little time goes on changeovers.
_LOAD = 0.9


@lru_cache(maxsize=4)
def stand_in_wheel(line: Line) -> Plan:
    """A common cycle for a share of the demand. It gives only an order and a rhythm.

    The limits are left out, since the schedule keeps them itself as far as they can be kept.
    """
    share = min(1.0, _LOAD / line.load)
    unlimited = dict.fromkeys(
        ("max_cover", "min_lot", "lot_multiple", "multiplier", "first_period")
    )
    products = tuple(replace(p, demand=p.demand * share, **unlimited) for p in line.products)  # type: ignore[arg-type]
    eased = replace(line, products=products, max_load=None, max_pallets=None, max_stock_value=None)
    return Planner(eased, Options(tight_bound=False)).plan("common-cycle", "full")
