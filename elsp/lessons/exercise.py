"""A made-up table for each student, from its number."""

import math
import random
from functools import lru_cache

from elsp.lessons import by_hand
from elsp.model.line import Line, Product

MULTIPLIERS = (1, 2, 4, 8)  # that the student can pick
LAST_NUMBER = 9999
_PRODUCTS = 5


@lru_cache(maxsize=256)
def student_line(number: int) -> Line:
    """Make up the table that has this number.

    The same on every computer, since Python keeps the sequence of `random()` for a seed.
    """
    dice = random.Random(number)
    while not _makes_an_exercise(line := _drawn(dice)):
        pass
    return line


def _drawn(dice: random.Random) -> Line:
    """Like the paper's table: all have one speed and setup, but their own demand and cost."""

    def between(low: float, high: float, places: int) -> float:
        return round(low * (high / low) ** dice.random(), places)

    setup_cost = between(10, 30, 0)
    return Line(
        tuple(
            Product(str(at + 1), between(5, 40, 0), 250, setup_cost, 0.05, between(0.1, 1.5, 2))
            for at in range(_PRODUCTS)
        )
    )


def _makes_an_exercise(line: Line) -> bool:
    """Its optimum needs different multipliers, and can be reached with the page's controls."""
    best = by_hand.optimum(line, "full")
    multipliers, hundredths = best.multipliers or (), 100 * (best.basic_period or 0)
    if len(set(multipliers)) < 2 or not set(multipliers) <= set(MULTIPLIERS):
        return False
    periods = (step / 100 for step in (math.floor(hundredths), math.ceil(hundredths)))
    on_slider = (p for p in periods if by_hand.SHORTEST_PERIOD <= p <= by_hand.LONGEST_PERIOD)
    return any(by_hand.attempt(line, multipliers, p).reaches(best) for p in on_slider)
