"""The workbook of a schedule from stock."""

from collections.abc import Sequence

from elsp.exports.workbook.book import Book
from elsp.exports.workbook.floor import add_floor_sheet
from elsp.exports.workbook.inputs import add_input_sheets
from elsp.model.calendar import closed_text, extra_shifts_text
from elsp.reports.plan.kanban import kanban_rows, kanban_rule
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.forecast import forecast_rows
from elsp.reports.week.outlook import Outlook
from elsp.reports.week.risks import projection_rows


def schedule_workbook(
    briefing: Briefing, outlook: Outlook | None = None, slips: Sequence[str] = ()
) -> bytes:
    """`outlook` has what was worked out on request, and `slips` what was typed but not used."""
    book, schedule, week = Book(), briefing.schedule, briefing.schedule.week
    outlook = outlook or Outlook(schedule.line, briefing.drift)
    cautions = [*slips, *briefing.cautions]
    book.summary(
        [
            *(("Warning", caution) for caution in cautions),
            *((label, f"{value}. {detail}.") for label, value, detail in briefing.figures),
            ("Schedule", briefing.headline),
            *(("Note", note) for note in schedule.notes),
            ("Closed dates", closed_text(week.closed)),
            ("Extra shifts", extra_shifts_text(week.extra_shifts)),
            ("On the line at the start", week.on_line),
            ("Is the wheel still right?", outlook.drift_text),
            ("Will it hold?", outlook.trial_text),
        ]
    )
    add_floor_sheet(book, schedule, cautions)
    book.table("Risks", briefing.risk_rows(), f"{briefing.figures[0].value}.", widest=60)
    book.table("Stock", projection_rows(schedule))
    book.table("Kanban", kanban_rows(schedule.plan), footnote=kanban_rule(schedule.plan))
    if_any = {
        "Changes": briefing.change_rows(),
        "Forecast": forecast_rows(schedule.line, week.forecast),
        "Drift": outlook.drift_rows(),
        "Will it hold": outlook.trial_rows(),
    }
    for name, rows in if_any.items():
        if rows:
            book.table(name, rows)
    add_input_sheets(book, briefing.basis.inputs)
    return book.close()
