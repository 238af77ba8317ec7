"""A schedule against what was handed over: whether it is the same, and each order that differs."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from elsp.analysis.week.changes import OrderChange
from elsp.model.dated import DatedSchedule
from elsp.model.line import Line, title_of
from elsp.model.moments import day_text
from elsp.model.units import count_text, listing, shorten
from elsp.reports.rows import Rows
from elsp.work.handing_over import holder, with_list
from elsp.work.scenario import Scenario


class Standing(NamedTuple):
    """Whether the floor has a schedule at all, and whether it is the one on screen."""

    state: Literal["none", "same", "differs"]
    text: str


def standing(work: Scenario, schedule: DatedSchedule, changes: Sequence[OrderChange]) -> Standing:
    """Say whether the schedule on screen is the one that was handed over."""
    floor, erp = holder(work), holder(work, of_erp=True)
    if not floor.now:
        return Standing(
            "none", "Not handed over yet. Downloading the workbook hands it over to the floor."
        )
    as_planned = all(c.status in ("unchanged", "rest") and not c.upsets for c in changes)
    if with_list(work, schedule) == floor or as_planned:
        lags = erp.now and erp.now != floor.now
        orders = " The ERP has older production orders, so download them again." * bool(lags)
        return Standing("differs" if lags else "same", f"This is what was handed over.{orders}")
    return Standing(
        "differs",
        f"This is not what was handed over for {day_text(floor.now.start)}: {summary(changes)}. "
        "The floor still has the old schedule. Download this one to hand it over.",
    )


def since_text(earlier: dt.date, start: dt.date) -> str:
    """Name the schedule that changes are counted from, which may have the same start as this."""
    if day_text(earlier) == day_text(start):
        return "Since the version before"
    return f"Since the schedule of {day_text(earlier)}"


def summary(changes: Sequence[OrderChange]) -> str:
    """Sum up the changes, such as '2 orders are new, 5 changed and 1 cancelled'."""
    names = {"moved away": "changed", "rest": "in progress"}
    counts = Counter(names.get(each.status, each.status) for each in changes)
    order = ("new", "changed", "cancelled", "cut short", "in progress")
    (first, count), *others = [(kind, counts[kind]) for kind in order if counts[kind]] or [
        ("new", 0)
    ]
    lead = f"{count_text(count, 'order')} {'is' if count == 1 else 'are'} {first}"
    return listing([lead, *(f"{count:,} {kind}" for kind, count in others)])


def _words(line: Line, change: OrderChange) -> str:
    made, machine = line.units.quantity_text(change.made), shorten(change.machine, 30)
    match change:
        case OrderChange("changed", before, after) if before and after and not machine:
            kinds = {
                "quantity": before.quantity != after.quantity,
                "time": (before.start, before.end) != (after.start, after.end),
            }
            return f"Changed: {listing([kind for kind, differs in kinds.items() if differs])}"
        case OrderChange("changed"):
            return f"Changed: comes from {machine}"
        case OrderChange("moved away"):
            return f"Changed: goes to {machine}"
        case OrderChange("rest"):
            return f"In progress: {made} made so far" if change.made else "Begun: nothing made yet"
        case OrderChange("cut short"):
            return f"Cut short after {made}"
    return change.status.capitalize()


def change_rows(line: Line, changes: Sequence[OrderChange]) -> Rows:
    """The orders that have changed, as rows, the soonest first."""
    amount = line.units.amount
    return [
        {
            "Order": change.run.number,
            "Product": title_of(line, change.run.product),
            "Change": _words(line, change),
            "Was": change.before and change.before.start,
            "Now": change.after and change.after.start,
            amount.title("Was"): change.before and change.before.quantity,
            amount.title("Now"): change.after and change.after.quantity,
        }
        for change in sorted(changes, key=lambda change: change.when)
        if change.status != "unchanged"
    ]
