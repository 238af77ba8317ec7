"""Changeovers that depend on the product before."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from elsp.model import ceilings
from elsp.model.errors import InputError

FORBIDDEN = math.inf
Matrix = tuple[tuple[float, ...], ...]


class Changeover(NamedTuple):
    """The time and the cost of one changeover."""

    time: float
    cost: float

    @property
    def allowed(self) -> bool:
        return self.time != FORBIDDEN


@dataclass(frozen=True)
class Changeovers:
    """The time and cost of changing over from each product of a line to each other.

    `time[i][j]` and `cost[i][j]` are from the line's i-th product to its j-th.

    Infinity in either forbids the pair. A product that follows itself has its own setup, or the
    diagonal where it has none.
    """

    time: Matrix
    cost: Matrix

    def __post_init__(self) -> None:
        size = len(self.time)
        if size > ceilings.CHANGEOVER_PRODUCTS:
            raise InputError(
                f"There are changeovers between {size:,} products, and the limit is "
                f"{ceilings.CHANGEOVER_PRODUCTS:,}. Plan one line at a time, or group products."
            )
        for name in ("time", "cost"):
            object.__setattr__(self, name, _matrix(name, getattr(self, name), size))

    def scaled(self, time: float = 1, cost: float = 1) -> "Changeovers":
        """With every time and every cost multiplied. Forbidden pairs stay forbidden."""

        def times(matrix: Matrix, factor: float) -> Matrix:
            return tuple(tuple(v if v == FORBIDDEN else v * factor for v in row) for row in matrix)

        return Changeovers(times(self.time, time), times(self.cost, cost))


def _matrix(name: str, rows: Iterable[Iterable[float]], size: int) -> Matrix:
    try:
        matrix = tuple(tuple(map(float, row)) for row in rows)
    except (TypeError, ValueError):
        raise InputError(f"The changeover {name}s are not rows of numbers.") from None
    if len(matrix) != size or any(len(row) != size for row in matrix):
        raise InputError(f"The changeover {name}s must be {size} rows of {size} numbers.")
    for i, row in enumerate(matrix):
        for j, value in enumerate(row):
            if not (0 <= value <= ceilings.LARGEST_NUMBER**2 or value == FORBIDDEN):
                raise InputError(
                    f"The changeover {name} in row {i + 1}, column {j + 1} is {value}. Give a "
                    "number, 0 or more, or infinity to forbid the pair."
                )
    return matrix
