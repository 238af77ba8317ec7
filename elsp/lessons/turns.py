"""The paper's Table I: two products, each made every so many periods from its first."""

import math
from dataclasses import dataclass

from elsp.model.policies import Policy

LARGEST_MULTIPLIER = 6


@dataclass(frozen=True)
class TwoRhythms:
    """For each of the two products, its multiplier and its first period, counted from 1."""

    multipliers: tuple[int, int]
    firsts: tuple[int, int] = (1, 1)

    @property
    def cycle(self) -> int:
        return math.lcm(*self.multipliers)

    def periods(self, product: int, last: int) -> range:
        return range(self.firsts[product], last + 1, self.multipliers[product])

    @property
    def shared(self) -> list[int]:
        """The periods of one cycle that have to hold both runs."""
        return [p for p in self.periods(0, self.cycle) if p in self.periods(1, self.cycle)]

    @property
    def can_avoid_each_other(self) -> bool:
        """With some first periods. Multipliers with no common factor always meet."""
        return math.gcd(*self.multipliers) > 1

    @property
    def policy(self) -> Policy:
        if self.firsts != (1, 1):
            return "staggered"
        return "common-cycle" if self.multipliers == (1, 1) else "basic-period"


TABLE_ONE = (
    TwoRhythms((1, 1)),
    TwoRhythms((2, 3)),
    TwoRhythms((2, 3), (2, 3)),
    TwoRhythms((2, 3), (1, 2)),
)
