"""Excel workbooks that are ready to print. Each says all that its page says."""

from elsp.exports.workbook.book import Book
from elsp.exports.workbook.floor import add_floor_sheet
from elsp.exports.workbook.inputs import add_input_sheets, template
from elsp.exports.workbook.schedule import schedule_workbook
from elsp.reports.plan.headline import headline
from elsp.reports.plan.kanban import kanban_rows, kanban_rule
from elsp.reports.plan.summary import plan_row, product_rows
from elsp.reports.week.run_list import RunList, calendar_notes, job_rows
from elsp.reports.week.stock import shortages, stock_rows, stock_verdict
from elsp.work.basis import Basis
from elsp.work.study import with_stock_of

__all__ = ["plan_workbook", "schedule_workbook", "template"]


def plan_workbook(listed: RunList, basis: Basis) -> bytes:
    """The wheel as designed."""
    book, plan, on_hand = Book(), listed.plan, basis.on_hand
    inputs = with_stock_of(basis.earlier, basis.inputs) if basis.earlier else basis.inputs
    cautions = basis.cautions()
    book.summary(
        [
            *(("Warning", caution) for caution in cautions),
            *(("Shortage", shortage) for shortage in shortages(listed, on_hand)),
            ("Stock", stock_verdict(listed, on_hand)),
            *headline(plan, (basis.earlier or inputs).options),
            *plan_row(plan).items(),
            *(("Calendar", note) for note in calendar_notes(listed)),
        ],
    )
    book.table("Run list", job_rows(listed), "No run falls in these weeks.")
    if listed.calendar:
        add_floor_sheet(book, listed, cautions)
    pairs = zip(product_rows(plan), stock_rows(listed, on_hand), strict=True)
    book.table("Products", [figures | stock for figures, stock in pairs])
    book.table("Kanban", kanban_rows(plan), footnote=kanban_rule(plan))
    add_input_sheets(book, inputs)
    return book.close()
