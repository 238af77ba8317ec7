"""The time and the cost of going from one product to the next, as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from elsp.model.line import Line
from elsp.model.turns import changeover_into
from elsp.solvers.arrays import Array

_NO_WAY = 1e100  # a forbidden pair's price: finite, so that prices can be subtracted


def between(table: Array, before: Any, after: Any) -> Any:
    """Look up `Setups.time` or `Setups.cost`, for one pair or for arrays of them."""
    return table[before * (table.shape[0] > 1), after]


def price_between(time: Array, cost: Array, before: Any, after: Any, time_price: float) -> Any:
    """What a changeover costs with its time priced in, for the moves that choose an order."""
    return np.fmin(
        between(cost, before, after) + time_price * between(time, before, after), _NO_WAY
    )


@dataclass(frozen=True, eq=False)
class Setups:
    """A line's changeovers as arrays.

    `time` and `cost` are (products before, products after), infinite for a forbidden pair.

    Where the product before makes no difference they have one row. The price of changeover hours
    and the start-up losses are in them. If periods begin clean, `after_clean` has the one row for
    the first run of each, and the order always makes a difference. A clean comes once in
    `clean_every` periods.
    """

    time: Array
    cost: Array
    after_clean: "Setups | None" = None
    clean_every: int = 1

    @classmethod
    def of(cls, line: Line, periods_per_clean: int = 0) -> "Setups":
        places = range(len(line.products))

        def rows(before: Iterable[int | None]) -> Array:
            return np.array([[changeover_into(line, i, j) for j in places] for i in before], float)

        pairs, fresh = rows(places if line.changeovers else [0]), None
        if periods_per_clean:
            pairs = np.broadcast_to(pairs, (len(places), len(places), 2))
            fresh = cls(*rows([None]).transpose(2, 0, 1).copy())
        setups = cls(pairs[:, :, 0].copy(), pairs[:, :, 1].copy(), fresh, periods_per_clean)
        return setups if fresh else setups.without_cleans()

    def without_cleans(self) -> "Setups":
        alike = (self.time == self.time[0]).all() and (self.cost == self.cost[0]).all()
        rows = 1 if alike else None
        return Setups(self.time[:rows].copy(), self.cost[:rows].copy())

    @property
    def depend_on_order(self) -> bool:
        return len(self.time) > 1 or self.after_clean is not None

    @cached_property
    def for_tours(self) -> "Setups":
        """With the clean as a last stop of the round, which any product reaches for nothing."""
        if (fresh := self.after_clean) is None:
            return self
        tables = np.vstack([self.time, fresh.time]), np.vstack([self.cost, fresh.cost])
        return Setups(*(np.pad(table, ((0, 0), (0, 1))) for table in tables))  # type: ignore[arg-type]

    def order_of(self, tour: Array) -> Array:
        """The products of a tour of `for_tours`, from the clean on."""
        return tour if self.after_clean is None else np.roll(tour, -tour.argmax())[1:]

    @cached_property
    def least_time(self) -> Array:
        """(products,): the quickest way into each, which may be from itself."""
        return self.time.min(axis=0)

    @cached_property
    def least_cost(self) -> Array:
        """(products,): the cheapest way into each, which may be from itself."""
        return self.cost.min(axis=0)

    def times_along(self, sequence: Array, periods: Array | None = None) -> Array:
        """The changeover into each run of a cycle of shape (..., runs). Its first follows its last.

        `periods` has each run's period. With none, the cycle is one period.
        """
        return self._along("time", sequence, periods)

    def costs_along(self, sequence: Array, periods: Array | None = None) -> Array:
        return self._along("cost", sequence, periods)

    def follows_clean(self, periods: Array) -> Array:
        """(runs,): whether each is the first on a clean line."""
        first = np.diff(periods // self.clean_every, prepend=-1) != 0
        return first & (self.after_clean is not None)

    def _along(self, table: str, sequence: Array, periods: Array | None) -> Array:
        found = between(getattr(self, table), np.roll(sequence, 1, axis=-1), sequence)
        if self.after_clean is None:
            return found
        clean = self.follows_clean(np.zeros(sequence.shape[-1]) if periods is None else periods)
        return np.where(clean, getattr(self.after_clean, table)[0, sequence], found)
