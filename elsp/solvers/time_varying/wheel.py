"""A cyclic sequence of runs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elsp.solvers.arrays import Array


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
        twice = np.concatenate([self.product, self.product])
        order = twice.argsort(kind="stable")
        successor = np.empty_like(order)
        successor[order[:-1]] = order[1:]
        return successor[: len(self.product)]

    @cached_property
    def cover(self) -> Array:
        return np.concatenate([self.start, self.start + self.cycle])[self.successor] - self.start
