"""The buttons that hand the week over, for one machine or for all."""

from collections.abc import Sequence

from elsp.exports.csv_file import to_csv
from elsp.exports.workbook import orders_workbook, schedule_workbook
from elsp.model.errors import InputError
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.machines import PlantBriefing, lacking_text
from elsp.reports.week.production_orders import HEADERS, order_rows
from elsp.ui import downloads, parts, state
from elsp.ui.run_list import outlook, settings
from elsp.work.handing_over import hand_over


def buttons(briefings: Sequence[Briefing], plant: PlantBriefing | None = None) -> None:
    """Draw the buttons that download the week's files.

    Each file hands the schedules over: the open machine's, or those of the whole `plant`.
    """
    lacking = lacking_text(plant.plant.lacking) if plant else []

    def workbook() -> bytes:
        outlooks = {briefing.floor.machine: outlook.known(briefing) for briefing in briefings}
        data = schedule_workbook(
            *briefings,
            outlooks=outlooks,
            slips=[*settings.typing_faults(), *lacking],
            warehouse=plant.warehouse if plant else "",
        )
        return handed_over(data, bool(plant), to_erp=False)

    def orders_as_csv() -> bytes:
        require_no_slip()
        decimal = state.work().inputs.table.download_decimal
        return handed_over(to_csv(order_rows(*briefings), decimal, HEADERS), bool(plant))

    def orders_as_workbook() -> bytes:
        require_no_slip()
        return handed_over(orders_workbook(*briefings), bool(plant))

    day = briefings[0].schedule.week.first_day
    downloads.button("Excel workbook", workbook, f"schedule-{day}.xlsx", type="primary")
    with parts.menu("Production orders"):
        parts.say(
            "One row for each order, for the ERP: new, changed, unchanged or cancelled.", "quiet"
        )
        downloads.button("Orders as CSV", orders_as_csv, f"production-orders-{day}.csv")
        about = "Use this one in a spreadsheet, which would read the code 007 in a CSV as 7."
        name = f"production-orders-{day}.xlsx"
        downloads.button("Orders as a workbook", orders_as_workbook, name, help=about)


def handed_over(data: bytes, every_machine: bool = False, to_erp: bool = True) -> bytes:
    """Record that the schedule is handed over, and pass its file on."""
    state.amend(hand_over(state.work(), every_machine, to_erp))
    return data


def require_no_slip() -> None:
    """A plain table has no place to say that a typed date was not used."""
    if slips := settings.typing_faults():
        raise InputError(*slips)
