"""A schedule from stock, for reading in a terminal. The answer comes first."""

from elsp.analysis.briefing import Briefing
from elsp.analysis.floor import run_note
from elsp.analysis.moments import time_text
from elsp.analysis.summary import Rows
from elsp.exports.report import text_table
from elsp.model.dated import DatedSchedule


def schedule_text(briefing: Briefing) -> str:
    schedule = briefing.schedule
    figures = [f"{figure.label}: {figure.value}. {figure.detail}." for figure in briefing.figures]
    parts = [briefing.headline, "\n".join(figures), "\n".join([*briefing.cautions, *schedule.notes])]
    for rows in (briefing.risk_rows(), _run_rows(schedule), briefing.change_rows()):
        parts.append(text_table(rows) if rows else "")
    return "\n\n".join(filter(None, parts))


def _run_rows(schedule: DatedSchedule) -> Rows:
    line, rows = schedule.line, []
    for run in schedule.runs:
        product = line.products[line.index[run.product]]
        row: dict[str, object] = {
            "Changeover": time_text(run.setup_start) if run.changeover_time else "",
            "Start": time_text(run.start),
            "End": time_text(run.end),
            "Product": product.title,
            line.units.amount.title("Quantity"): run.quantity,
            "Note": run_note(run, product),
        }
        rows.append(row)
    return rows
