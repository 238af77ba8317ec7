"""The manager's page: one HTML file that needs nothing else, and prints on A4.

A line takes one sheet. A plant of several machines has one for the whole, then one for each.
"""

from html import escape
from importlib.resources import files

from elsp.analysis.comparison.case import make_case
from elsp.analysis.comparison.plant import plant_case
from elsp.analysis.comparison.trade import Trade, leading_limit, trade_curve
from elsp.charts.manager_page.line_sheet import line_sheet
from elsp.charts.manager_page.plant_sheet import plant_sheet
from elsp.charts.manager_page.sheet import sheet_title
from elsp.model.search import Watcher
from elsp.reports.comparison.plant import unplanned_message
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, Result

# Should a user's text ever get through unescaped, it still could neither run nor fetch anything.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def manager_page(inputs: Inputs, result: Result, trade: Trade | None = None) -> str:
    """For the plan that `inputs` choose: against today's, or else top speed against slowed."""
    case = make_case(inputs, result)
    return _document(sheet_title(case), [line_sheet(case, trade)])


def page_of_work(work: Scenario, trade: Trade | None = None) -> str:
    """Every machine that has a wheel. The open one must have one, and `trade` is its own."""
    assert work.result is not None
    plant, opened = plant_case(work), work.machine
    if opened not in plant.cases:
        return manager_page(work.inputs, work.result, trade)
    if len(plant.cases) == 1:
        case = plant.cases[opened]
        return _document(sheet_title(case), [line_sheet(case, trade, unplanned_message(plant))])
    sheets = [
        line_sheet(case, trade if name == opened else None) for name, case in plant.cases.items()
    ]
    title = f"Product wheels: {work.inputs.table.source or 'the plant'}"
    return _document(title, [plant_sheet(title, plant), *sheets])


def page_with_trade(work: Scenario, watcher: Watcher | None = None) -> str:
    """As `page_of_work`, after searching for the trade if the page leads with one."""
    trade = None
    if work.result and (limit := leading_limit(work.inputs, work.result)):
        *_, trade = trade_curve(work.inputs, work.result, limit, watcher)
    return page_of_work(work, trade)


def _document(title: str, sheets: list[str]) -> str:
    body = "\n".join(sheets)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title>
<style>{files(__name__).joinpath("page.css").read_text(encoding="utf-8")}</style>
</head>
<body>
{body}
</body>
</html>
"""
