"""Finds wheels. It is the one door to the solvers. Whatever leaves has been replayed."""

from elsp.planning.cycle import Planner, checked, in_two_speeds, restated, solve
from elsp.planning.stage_order import stages
from elsp.planning.warming import compile_searches

__all__ = ["Planner", "checked", "compile_searches", "in_two_speeds", "restated", "solve", "stages"]
