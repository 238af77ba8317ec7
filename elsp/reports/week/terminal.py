"""Schedules from stock, for reading in a terminal. The answer comes first."""

import datetime as dt
from collections import defaultdict

from elsp.analysis.week.capacity import Capacity
from elsp.analysis.week.risks import Trouble
from elsp.model.calendar import extra_shifts_text
from elsp.model.dated import DatedSchedule
from elsp.model.moments import time_text
from elsp.model.units import listing
from elsp.reports.rows import Rows, text_table
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.capacity import capacity_rows, capacity_text
from elsp.reports.week.floor import run_note
from elsp.reports.week.machines import machine_row, worst_first
from elsp.reports.week.projected_stock import pallets_text
from elsp.reports.week.risks import ADVICE, subject


def schedule_text(*briefings: Briefing, warehouse: str = "") -> str:
    """Write schedules out for the terminal.

    Several machines begin with a line for each, the worst first, and their `warehouse`.
    """
    if len(briefings) == 1:
        return _one_machine(briefings[0])
    ranked = worst_first(briefings)
    overview = [machine_row(each) | {"At risk": each.at_risk.value} for each in ranked]
    weeks = (f"== {each.floor.machine} ==\n\n{_one_machine(each)}" for each in ranked)
    return "\n\n".join(filter(None, [_table(overview), warehouse, *weeks]))


def _one_machine(briefing: Briefing) -> str:
    schedule, risks = briefing.schedule, briefing.risk_rows()
    figures = [f"{label}: {value}. {detail}." for label, value, detail in briefing.figures]
    advice = [row.pop(ADVICE) for row in risks]  # too long for a column
    helped = defaultdict(list)
    for risk, text in zip(briefing.risks, advice, strict=True):
        if risk.trouble is Trouble.RUNS_OUT:
            helped[text].append(subject(risk))
    remedies = [f"{ADVICE} for {listing(whom)}: {text}" for text, whom in helped.items()]
    parts = [
        briefing.headline,
        "\n".join(filter(None, [*figures, pallets_text(schedule)])),
        "\n".join([*briefing.cautions, *briefing.notes]),
        _hours(briefing.hours),
        _table(risks),
        "\n".join(remedies),
        _table(_run_rows(schedule)),
        _table(briefing.change_rows()),
    ]
    return "\n\n".join(filter(None, parts))


def _hours(capacity: Capacity) -> str:
    if not capacity.is_short:
        return ""
    option = f"Add them with --extra-shift '{extra_shifts_text(capacity.shifts)}'"
    said = [capacity_text(capacity), option * bool(capacity.shifts)]
    return "\n".join(filter(None, [*said, _table(capacity_rows(capacity))]))


def _table(rows: Rows) -> str:
    def shown(value: object) -> object:
        return time_text(value) if isinstance(value, dt.datetime) else value

    readable = [{header: shown(value) for header, value in row.items()} for row in rows]
    return text_table(readable) if rows else ""


def _run_rows(schedule: DatedSchedule) -> Rows:
    """Fewer columns than the floor's, to fit a terminal."""
    line, rows = schedule.line, []
    for run in schedule.runs:
        product = line.products[line.index[run.product]]
        row: dict[str, object] = {
            "Order": run.number,
            "Changeover": run.setup_start if run.changeover_time else None,
            "Start": run.start,
            "End": run.end,
            "Product": product.title,
            line.units.amount.title("Quantity"): run.quantity,
            "Note": run_note(run, product),
        }
        rows.append(row)
    return rows
