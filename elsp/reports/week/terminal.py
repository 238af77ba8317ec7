"""A schedule from stock, for reading in a terminal. The answer comes first."""

import datetime as dt

from elsp.model.dated import DatedSchedule
from elsp.reports.plan.headline import text_table
from elsp.reports.plan.summary import Rows
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.floor import run_note
from elsp.reports.week.moments import time_text


def schedule_text(briefing: Briefing) -> str:
    schedule = briefing.schedule
    figures = [f"{figure.label}: {figure.value}. {figure.detail}." for figure in briefing.figures]
    parts = [
        briefing.headline,
        "\n".join(figures),
        "\n".join([*briefing.cautions, *schedule.notes]),
    ]
    # A remedy is too long for a column, so it stands under the table.
    risks = briefing.risk_rows()
    cures = [str(row.popitem()[1]) for row in risks]
    remedies = [
        f"What would prevent it for {risk.product.title}: {cure}"
        for risk, cure in zip(briefing.risks, cures, strict=True)
        if risk.kind == "Runs out"
    ]
    parts += [_table(risks), "\n".join(remedies)]
    parts += [_table(_run_rows(schedule)), _table(briefing.change_rows())]
    return "\n\n".join(filter(None, parts))


def _table(rows: Rows) -> str:
    def shown(value: object) -> object:
        return time_text(value) if isinstance(value, dt.datetime) else value

    readable = [{header: shown(value) for header, value in row.items()} for row in rows]
    return text_table(readable) if rows else ""


def _run_rows(schedule: DatedSchedule) -> Rows:
    line, rows = schedule.line, []
    for run in schedule.runs:
        product = line.products[line.index[run.product]]
        row: dict[str, object] = {
            "Changeover": run.setup_start if run.changeover_time else None,
            "Start": run.start,
            "End": run.end,
            "Product": product.title,
            line.units.amount.title("Quantity"): run.quantity,
            "Note": run_note(run, product),
        }
        rows.append(row)
    return rows
