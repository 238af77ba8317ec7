"""Product wheels for one line: economic lot scheduling, with every plan checked.

The names here are the public interface, and stay as they are. Everything else may change. Each is
loaded when it is first used, so that the command line and the worker processes start at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from elsp.charts.gantt import gantt_chart as gantt_chart
    from elsp.charts.stock import stock_chart as stock_chart
    from elsp.charts.wheel import wheel_chart as wheel_chart
    from elsp.examples import example_line as example_line
    from elsp.exports.plan_file import plan_record as plan_record
    from elsp.exports.plant_file import plant_record as plant_record
    from elsp.exports.schedule_file import schedule_record as schedule_record
    from elsp.model.changeovers import Changeovers as Changeovers
    from elsp.model.dated import DatedSchedule as DatedSchedule
    from elsp.model.errors import ElspError as ElspError
    from elsp.model.errors import InputError as InputError
    from elsp.model.errors import NoPlanError as NoPlanError
    from elsp.model.line import Line as Line
    from elsp.model.line import Product as Product
    from elsp.model.plan import Plan as Plan
    from elsp.model.plan import Run as Run
    from elsp.model.plant_plan import PlantPlan as PlantPlan
    from elsp.model.search import GeneticSettings as GeneticSettings
    from elsp.model.search import Progress as Progress
    from elsp.model.week import DatedRun as DatedRun
    from elsp.planning import solve as solve
    from elsp.tables import read_line as read_line
    from elsp.work.assignment import assign as assign
    from elsp.work.library import schedule as schedule

_HOMES = {
    "Changeovers": "model.changeovers",
    "ElspError": "model.errors",
    "GeneticSettings": "model.search",
    "InputError": "model.errors",
    "Line": "model.line",
    "NoPlanError": "model.errors",
    "Plan": "model.plan",
    "Product": "model.line",
    "Progress": "model.search",
    "Run": "model.plan",
    "example_line": "examples",
    "gantt_chart": "charts.gantt",
    "plan_record": "exports.plan_file",
    "read_line": "tables",
    "solve": "planning",
    "stock_chart": "charts.stock",
    "wheel_chart": "charts.wheel",
    "schedule": "work.library",
    "DatedSchedule": "model.dated",
    "DatedRun": "model.week",
    "schedule_record": "exports.schedule_file",
    "assign": "work.assignment",
    "PlantPlan": "model.plant_plan",
    "plant_record": "exports.plant_file",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'elsp' has no attribute '{name}'")
    return getattr(import_module(f"elsp.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
