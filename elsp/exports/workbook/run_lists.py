"""The workbook of the wheel as designed, or of the schedules of one machine or more."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from elsp.exports.workbook.book import Book
from elsp.exports.workbook.floor import add_floor_sheet
from elsp.exports.workbook.inputs import add_input_sheets
from elsp.model.calendar import Span, closures_text, extra_shifts_text
from elsp.model.line import title_of
from elsp.model.plan import Plan
from elsp.reports.plan.headline import headline
from elsp.reports.plan.kanban import kanban_rows, kanban_rule
from elsp.reports.plan.summary import product_rows
from elsp.reports.rows import Rows
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.designed import DesignedReport
from elsp.reports.week.floor import FloorList
from elsp.reports.week.forecast import ahead, forecast_rows, on_sale
from elsp.reports.week.machines import machine_row, worst_first
from elsp.reports.week.outlook import Outlook
from elsp.reports.week.production_orders import HEADERS, order_rows
from elsp.reports.week.projected_stock import pallets_text, projection_rows
from elsp.reports.week.risks import floor_warnings
from elsp.reports.week.wheel import limit_items, turn_rows
from elsp.work.study import with_stock_of

_OLD_WHEEL = (
    "This sheet shows the wheel as it was designed, before the inputs changed. The Stock sheet has "
    "today's products."
)


@dataclass(frozen=True)
class _MachineSheets:
    """What the workbook holds for one machine. A table with no rows gets no sheet."""

    summary: list[tuple[str, str]]
    floor: FloorList | None
    warnings: Callable[[Span], list[str]]
    tables: dict[str, Rows]
    footnotes: dict[str, str] = field(default_factory=dict)


def plan_workbook(report: DesignedReport, slips: Sequence[str] = ()) -> bytes:
    """The workbook of the wheel as designed. `slips` say what was typed but could not be used."""
    basis, plan, book = report.basis, report.listed.plan, Book()
    inputs = with_stock_of(basis.earlier, basis.inputs) if basis.earlier else basis.inputs
    cautions = [*slips, *report.cautions]
    summary = [
        *(("Warning", caution) for caution in cautions),
        *(("Shortage", report.shortfall_text(each)) for each in report.shortfalls),
        ("Stock", report.stock_verdict),
        *headline(plan, (basis.earlier or inputs).options),
        *limit_items(plan),
        *(("Note", note) for note in report.notes),
    ]
    tables = {"Risks": report.risk_rows(), "Stock": report.stock_rows(), **_wheel_tables(plan)}

    def warnings(week: Span) -> list[str]:
        said = " ".join(filter(None, [report.shortfall_warning, *cautions]))
        return [said] if said and week.start <= report.listed.timeline.begins else []

    sheets = _MachineSheets(summary, report.floor, warnings, tables, {"Kanban": kanban_rule(plan)})
    book.summary(summary)
    if not report.floor:
        book.table("Run list", report.run_rows(), decimals=report.decimals)
    _add_sheets(book, [sheets])
    add_input_sheets(book, basis.facts, inputs)
    return book.close()


def schedule_workbook(
    *briefings: Briefing,
    outlooks: Mapping[str, Outlook] | None = None,
    slips: Sequence[str] = (),
    warehouse: str = "",
) -> bytes:
    """The workbook of a dated schedule, from one briefing for each machine.

    `outlooks` has, by machine, what was worked out on request.
    """
    book, outlooks = Book(), outlooks or {}
    machines = [_sheets(each, outlooks.get(each.floor.machine), slips) for each in briefings]
    if len(briefings) == 1:
        book.summary(machines[0].summary)
    else:
        book.table("Machines", [machine_row(each) for each in worst_first(briefings)], widest=70)
        said = [
            (briefing.floor.machine, label, text)
            for briefing, machine in zip(briefings, machines, strict=True)
            for label, text in machine.summary
            if text
        ]
        said = [("All", "Pallets", warehouse)] * bool(warehouse) + said
        book.sheet("Summary", ["Machine", "Item", "Value"], said, widest=100)
    _add_sheets(book, machines)
    inputs = [briefing.basis.inputs for briefing in briefings]
    add_input_sheets(book, briefings[0].work.facts, *inputs)
    return book.close()


def orders_workbook(*briefings: Briefing) -> bytes:
    """The production orders alone. Codes are text here, so 007 keeps its zeros."""
    book, rows = Book(), [list(row.values()) for row in order_rows(*briefings)]
    book.sheet("Production orders", HEADERS, rows, rounded=False)
    return book.close()


def _wheel_tables(plan: Plan | None) -> dict[str, Rows]:
    if plan is None:
        return {}
    return {
        "Wheel": turn_rows(plan),
        "Products": product_rows(plan, rounded=True),
        "Kanban": kanban_rows(plan),
    }


def _sheets(briefing: Briefing, outlook: Outlook | None, slips: Sequence[str]) -> _MachineSheets:
    schedule, week, plan = briefing.schedule, briefing.schedule.week, briefing.schedule.plan
    outlook = outlook or Outlook(schedule.line, briefing.drift)
    cautions = [*slips, *briefing.cautions]
    summary = [
        *(("Warning", caution) for caution in cautions),
        *((label, f"{value}. {detail}.") for label, value, detail in briefing.figures),
        ("Schedule", briefing.headline),
        ("Pallets", pallets_text(schedule)),
        *(limit_items(plan) if plan else ()),
        *(("Note", note) for note in briefing.notes),
        ("Closed", closures_text(week.closed, week.closed_hours)),
        ("Extra shifts", extra_shifts_text(week.extra_shifts)),
        ("Frozen days", str(week.frozen_days or "")),
        ("On the line at the start", title_of(schedule.line, week.on_line)),
        ("Is the wheel still right?", outlook.drift_text),
        ("Will it hold?", outlook.lived_text),
    ]
    tables = {
        "Risks": briefing.risk_rows() or [{"Risk": briefing.verdict}],
        "Stock": projection_rows(briefing.basis, schedule),
        "Changes": briefing.change_rows(),
        **_wheel_tables(plan),
        "Forecast": forecast_rows(on_sale([schedule.line]), ahead(week.forecast, week.first_day)),
        "Drift": outlook.drift_rows(),
        "Will it hold": outlook.lived_rows(),
        "Service": outlook.service_rows(),
    }
    warnings = partial(floor_warnings, schedule, cautions)
    footnotes = {"Kanban": kanban_rule(plan)} if plan else {}
    for name in _wheel_tables(plan) if briefing.basis.earlier else ():
        footnotes[name] = f"{_OLD_WHEEL} {footnotes.get(name, '')}".strip()
    return _MachineSheets(summary, briefing.floor, warnings, tables, footnotes)


def _add_sheets(book: Book, machines: Sequence[_MachineSheets]) -> None:
    """Each machine has its own floor sheet. The other tables are joined, with a column for it."""
    tables: dict[str, Rows] = {}
    footnotes: dict[str, dict[str, None]] = {}
    for machine in machines:
        name = machine.floor.machine if machine.floor and len(machines) > 1 else ""
        if machine.floor:
            add_floor_sheet(book, f"Floor {name}".strip(), machine.floor, machine.warnings)
        named: dict[str, object] = {"Machine": name} if name else {}
        for title, rows in machine.tables.items():
            tables.setdefault(title, []).extend(named | row for row in rows)
        for title, text in machine.footnotes.items():
            footnotes.setdefault(title, {})[text] = None
    for title, rows in tables.items():
        if rows:
            book.table(title, rows, widest=60, footnote=" ".join(footnotes.get(title, ())))
