"""The one door to the solvers. Whatever leaves has been replayed."""

from elsp.planning.cycle import Planner, checked, restated, solve, stages

__all__ = ["Planner", "checked", "restated", "solve", "stages"]
