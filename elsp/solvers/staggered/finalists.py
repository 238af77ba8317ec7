"""The best arrangements that a search has met."""

import math
from typing import NamedTuple

from elsp.solvers.arrays import Array


class Arrangement(NamedTuple):
    """One way of placing the products in the periods.

    `merit` is the cost, a little more for a less handy plan, or infinite if it does not fit.

    The last three are for a line where the order matters: see `ordered.timetable.Draft`.
    """

    merit: float
    slots: Array
    period: float
    order: Array | None = None
    eager: Array | None = None
    stretch: float = 1.0


class Finalists:
    """Keeps the best arrangements that a search has met.

    Arrangements of equal merit are mirror images of each other, and count once.
    """

    def __init__(self) -> None:
        self._by_merit: dict[float, Arrangement] = {}

    def add(self, found: Arrangement) -> None:
        if found.merit < math.inf:
            self._by_merit.setdefault(float(f"{found.merit:.9g}"), found)

    def leaders(self, count: int) -> list[Arrangement]:
        return [self._by_merit[merit] for merit in sorted(self._by_merit)[:count]]

    @property
    def merit(self) -> float:
        return min(self._by_merit, default=math.inf)
