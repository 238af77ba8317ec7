"""A cyclic sequence of runs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elsp.solvers.problem import Array


@dataclass(frozen=True, eq=False)
class Wheel:
    """A cyclic sequence of runs with their start times, which need not fit yet."""

    product: Array
    start: Array
    cycle: float
    score: float = np.inf

    def __len__(self) -> int:
        return len(self.product)

    @cached_property
    def successor(self) -> Array:
        """Each run's next run of the same product, counting on into the next cycle."""
        order = np.argsort(self.product, kind="stable")
        ranked = self.product[order]
        last = np.append(ranked[1:] != ranked[:-1], True)
        after = np.append(order[1:], 0)
        after[last] = order[ranked.searchsorted(ranked[last])] + len(order)
        successor = np.empty_like(order)
        successor[order] = after
        return successor

    @cached_property
    def cover(self) -> Array:
        return np.concatenate([self.start, self.start + self.cycle])[self.successor] - self.start
