"""The manager's page: one HTML file that needs nothing else, and prints on A4.

A line takes one sheet. A plant of several machines has one for the whole, then one for each.
"""

from html import escape
from importlib.resources import files

from elsp.analysis.comparison.case import Case, make_case, with_today
from elsp.analysis.comparison.evidence import searched_case, with_lived
from elsp.analysis.comparison.plant import plant_case
from elsp.charts.manager_page.line_sheet import line_sheet
from elsp.charts.manager_page.plant_sheet import plant_sheet
from elsp.charts.manager_page.sheet import sheet_title
from elsp.model.search import Watcher
from elsp.reports.comparison.plant import unplanned_message
from elsp.work.scenario import Scenario

# Should a user's text ever get through unescaped, it still could neither run nor fetch anything.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def manager_page(case: Case) -> str:
    """For one line: against today's plan, or else top speed against slowed."""
    return _document(sheet_title(case), [line_sheet(case)])


def page_of_work(work: Scenario, case: Case | None = None) -> str:
    """Write the manager's page for every machine that has a wheel.

    The open one must have one, and `case` is its own.
    """
    assert work.result is not None
    case = case or with_today(make_case(work.inputs, work.result))
    plant = plant_case(work, case)
    if work.machine not in plant.cases:
        return manager_page(case)
    if len(plant.cases) == 1:
        return _document(sheet_title(case), [line_sheet(case, unplanned_message(plant))])
    title = f"Product wheels: {work.inputs.table.source or 'the plant'}"
    return _document(title, [plant_sheet(title, plant), *map(line_sheet, plant.cases.values())])


def whole_page(work: Scenario, watcher: Watcher | None = None) -> str:
    """Write the manager's page, after the searches that the case against today's plan rests on."""
    return page_of_work(work, with_lived(searched_case(work, watcher), work, watcher))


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
