"""A line as arrays, in the form that every solver uses."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import repeat
from typing import NamedTuple

import numpy as np

from elsp.model import run_rules, turns
from elsp.model.line import Line
from elsp.model.policies import Rates
from elsp.model.search import Options
from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.changeovers import Setups
from elsp.solvers.limits import Limits

_NEVER_REACHED = 1e100  # as a largest lot: finite, so that it can be multiplied by 0

# On a given period, every plan has the same few covers.
_COVERS_REMEMBERED = 10_000


class LargestLots(NamedTuple):
    """(products,): the cover of each one's largest lot and of a step in its size; and the time
    and the cost of the changeover between two of its runs in one turn.
    """

    cover: Array
    step: Array
    time: Array
    cost: Array

    @classmethod
    def of(cls, line: Line) -> "LargestLots":
        rows = [
            (
                run_rules.largest_lot(p) / p.demand,
                turns.lot_step(p) / p.demand,
                *line.changeover(i, i),
            )
            if p.max_lot
            else (_NEVER_REACHED, 1.0, 0.0, 0.0)
            for i, p in enumerate(line.products)
        ]
        return cls(*np.array(rows).T)


class Cleans(NamedTuple):
    """What one clean takes and costs. The arrays are (products,).

    `wear` is the share of the running time between two cleans that one time unit of a product's
    cover uses up. A changeover into it counts as a clean from the time `counts_from` on, since its
    start-up loss does not.
    """

    time: float
    cost: float
    wear: Array
    counts_from: Array

    @classmethod
    def of(cls, line: Line) -> "Cleans":
        time, products = line.clean_time or 0.0, line.products
        wear = np.array([p.load / run_rules.longest_running(line, p) for p in products])
        starting = np.array([run_rules.start_up(line, p).time for p in products])
        return cls(time, time * line.changeover_hour_cost * bool(wear.any()), wear, time + starting)


class Curved:
    """The safety stocks that do not grow as the root of the cover. The arrays are (products,)."""

    def __init__(self, line: Line, holding: Array) -> None:
        self.line, self.holding = line, holding
        self._places = [k for k, p in enumerate(line.products) if line.has_curved_safety(p)]
        self._for_one = lru_cache(_COVERS_REMEMBERED)(self._service_stock)

    def _service_stock(self, place: int, cover: float, skewed: bool) -> float:
        return self.line.service_stock(self.line.products[place], cover, skewed)

    def needed(self, covers: Array, skewed: bool = True) -> Array:
        """What the service level asks for. It is 0 for the other products."""
        found, own = np.zeros(len(covers)), covers[self._places].tolist()
        found[self._places] = [*map(self._for_one, self._places, own, repeat(skewed))]
        return found

    def beyond_own(self, covers: Array) -> Array:
        """What that adds to the table's own safety stock."""
        return (self.needed(covers) - [p.least_safety_stock for p in self.line.products]).clip(0)


@dataclass(frozen=True, eq=False)
class Problem:
    """A line as arrays, with its limits and its choice of rates.

    The arrays are (products,), and `costs` has their meaning.

    A lot that covers T runs for between load·T and (load + limits.room)·T, so top speed is the
    case where all the room is 0. With `two_speeds`, a slowed run begins at its slowest and ends at
    top speed.

    `allowing` is the line, if its turns need allowances. `curved` has the safety stocks that
    `safety_factor` leaves out. A search never sees either: see `allowances` and `buffers`.
    """

    load: Array
    weight: Array
    safety_floor: Array
    safety_factor: Array
    running_cost: float
    setups: Setups
    limits: Limits
    largest_lots: LargestLots
    cleans: Cleans
    allowing: Line | None = None
    curved: Curved | None = None
    two_speeds: bool = False

    @classmethod
    def of(
        cls, line: Line, rates: Rates, options: Options | None = None, setups: Setups | None = None
    ) -> "Problem":
        """Problems of one line may share their `setups`, and with them what is known of tours."""
        products, options = line.products, options or Options()
        per_clean = turns.periods_per_clean(line, options.period) * options.clean_periods
        holding = np.array([p.holding_cost for p in products], dtype=float)
        return cls(
            load=np.array([p.load for p in products]),
            weight=holding * [p.demand for p in products],
            safety_floor=holding * [p.least_safety_stock for p in products],
            safety_factor=holding * [line.plain_safety_factor(p) for p in products],
            running_cost=float(line.running_cost or 0),
            setups=setups or Setups.of(line, per_clean),
            limits=Limits.of(line, rates, options),
            largest_lots=LargestLots.of(line),
            cleans=Cleans.of(line),
            curved=Curved(line, holding) if any(map(line.has_curved_safety, products)) else None,
            allowing=line if turns.has_allowances(line) else None,
            two_speeds=rates == "flexible",
        )

    @property
    def size(self) -> int:
        return len(self.load)

    @property
    def setup_time(self) -> Array:
        """Each product's setup. Where that depends on the product before, the least."""
        return self.setups.least_time

    @property
    def setup_cost(self) -> Array:
        return self.setups.least_cost

    @cached_property
    def slope(self) -> Array:
        """Holding cost per time unit is slope·cover at top speed."""
        return costs.holding_slope(self.weight, self.load)

    @cached_property
    def spare(self) -> float:
        """The share of time left for setups, slowing and standing idle."""
        return 1 - float(self.load.sum())

    @cached_property
    def usable(self) -> float:
        """The share of time that the maximum load leaves for setups and slowing."""
        return self.limits.max_load - float(self.load.sum())

    @cached_property
    def slows(self) -> bool:
        return bool(self.limits.room.any())

    @cached_property
    def speed_limited(self) -> bool:
        """Whether a slowed run can meet its minimum speed before the idle time is used up."""
        return bool(((self.limits.room > 0) & (self.limits.room < self.spare)).any())

    def further_runs_cost(self, cover: Array) -> Array:
        """By product and per time unit, for covers of shape (..., products)."""
        lots = self.largest_lots
        return lots.cost * turns.further_runs(cover, lots.cover, lots.step) / cover

    def safety_cost(self, longest_cover: Array) -> Array:
        """By product, for covers of shape (..., products)."""
        return costs.safety_cost(self.safety_floor, self.safety_factor, longest_cover)
