"""Why no plan fits, in the planner's units, and what would make one fit."""

from elsp.planning.conflicts.adviser import Adviser
from elsp.planning.conflicts.obstacles import obstacles, overload_message
from elsp.planning.conflicts.pins import off_the_wheel
from elsp.planning.conflicts.stock import StockAdviser, out_of_reach

__all__ = [
    "Adviser",
    "StockAdviser",
    "obstacles",
    "off_the_wheel",
    "out_of_reach",
    "overload_message",
]
