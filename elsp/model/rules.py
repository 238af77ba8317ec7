"""Which numbers a figure may be, and the words that say so."""

from collections.abc import Callable
from dataclasses import dataclass

from elsp.model import ceilings


@dataclass(frozen=True)
class Rule:
    """A test of which numbers a figure may be. `words` ends the sentence 'It must be …'."""

    words: str
    holds: Callable[[float], bool]


ABOVE_ZERO = Rule("above 0", lambda value: value > 0)
ZERO_OR_MORE = Rule("0 or more", lambda value: value >= 0)
ANY_SIGN = Rule("a number", lambda value: True)
SHARE = Rule("above 0% and up to 100%", lambda value: 0 < value <= 1)
LOSS = Rule("from 0% to under 100%", lambda value: 0 <= value < 1)
# Below a half the safety stock would be negative, and at 100% it has no end.
SERVICE = Rule("from 50% to under 100%", lambda value: 0.5 <= value < 1)
COUNT = Rule("a whole number, 1 or more", lambda value: value >= 1 and value % 1 == 0)
PERIODS = Rule(
    f"a whole number from 1 to {ceilings.MULTIPLIER}",
    lambda value: COUNT.holds(value) and value <= ceilings.MULTIPLIER,
)


def up_to(most: float, shown: str = "") -> Rule:
    """The rule for a figure above 0 and at most `most`."""
    return Rule(f"above 0 and up to {shown or most}", lambda value: 0 < value <= most)
