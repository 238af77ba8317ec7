"""Why no plan fits, in the planner's units, and what would make one fit."""

from elsp.planning.conflicts.adviser import Adviser
from elsp.planning.conflicts.obstacles import is_overloaded, obstacles, overload_message

__all__ = ["Adviser", "is_overloaded", "obstacles", "overload_message"]
