"""The button that downloads the manager's page, for any page to place."""

from typing import Any

from elsp.charts.manager_page import manager_page
from elsp.model.errors import InputError
from elsp.ui import parts, state

_HELP = (
    "One A4 sheet: the wheel, what it saves and what gets worse. It compares with today's plan, "
    "once that is filled in on the Compare page. Open the file and print it."
)


def button(key: str, **more: Any) -> None:
    usual = {"help": _HELP, "disabled": state.work().result is None}
    parts.download("Manager's page", _page, "manager-page.html", "print", key=key, **usual | more)


def _page() -> str:
    work = state.work()
    if work.result is None:
        raise InputError("There is no plan yet. Press Run on the Plan page.")
    return manager_page(work.inputs, work.result)
