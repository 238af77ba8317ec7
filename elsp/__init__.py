"""Product wheels for one line: economic lot scheduling, with every plan checked.

The names here are the public interface, and stay as they are. Everything else may change.
"""

from elsp.charts.gantt import gantt_chart
from elsp.charts.stock import stock_chart
from elsp.examples import example_line
from elsp.exports.plan_file import plan_record
from elsp.model.changeovers import Changeovers
from elsp.model.errors import ElspError, InputError, NoPlanError
from elsp.model.line import Line, Product
from elsp.model.plan import Plan, Run
from elsp.model.search import GeneticSettings, Progress
from elsp.planning import solve
from elsp.tables import read_line

__all__ = [
    "Changeovers",
    "ElspError",
    "GeneticSettings",
    "InputError",
    "Line",
    "NoPlanError",
    "Plan",
    "Product",
    "Progress",
    "Run",
    "example_line",
    "gantt_chart",
    "plan_record",
    "read_line",
    "solve",
    "stock_chart",
]
