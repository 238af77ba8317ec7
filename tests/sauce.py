"""The made-up sauce workbook, as a planner sets it up for a weekly wheel."""

from pathlib import Path

from elsp.tables import load_table
from elsp.work import machines, tables
from elsp.work.study import Settings

WORKBOOK = Path(__file__).parent / "data" / "sauce.xlsx"


def sauce_work(**settings):
    """With the workbook's own settings, and these on top."""
    table = load_table(WORKBOOK.read_bytes(), WORKBOOK.name)
    work = tables.begin(table, settings=Settings("staggered", "full"))
    return machines.set_settings(
        machines.use_workbook_settings(work), {"period": "1 week"} | settings
    )


def sauce_inputs(**settings):
    return sauce_work(**settings).inputs
