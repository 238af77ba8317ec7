"""A schedule's risks as rows and sentences, each with what the planner can do about it."""

import datetime as dt
from collections.abc import Callable, Sequence

from elsp.analysis.week.risks import Risk, Trouble, is_assumed
from elsp.model.calendar import Span, extra_shifts_text
from elsp.model.dated import DatedSchedule
from elsp.model.line import title_of
from elsp.model.moments import day_text, time_text
from elsp.model.units import count_text, listing, shorten
from elsp.reports.rows import Rows
from elsp.reports.week.capacity import shifts_phrase
from elsp.scheduling.remedy import ShortageRemedy

ADVICE = "What to do"
_MOST_ON_THE_FLOOR = 8  # products named above a week: more would crowd out its runs
_MOST_SHIFTS_NAMED = 4  # more are given as a range of dates
_SHORT = (Trouble.RUNS_OUT, Trouble.LATE_ORDER)
_LASTING = (*_SHORT, Trouble.OVERFLOW, Trouble.BELOW_SAFETY_STOCK)
_ON_A_DATE = (Trouble.LATE_ORDER, Trouble.BATCH_EXPIRES, Trouble.STOCK_TOO_OLD)  # no time of day


def subject(risk: Risk) -> str:
    """What a risk is about: a product, or the warehouse."""
    return risk.product.title if risk.product else "The warehouse"


def _what(schedule: DatedSchedule, risk: Risk) -> str:
    reference = shorten(risk.reference, 30)
    match risk.trouble:
        case Trouble.RUNS_OUT:
            what = "May run out" if is_assumed(schedule, risk) else "Runs out"
        case Trouble.LATE_ORDER:
            what = f"Order {reference} is late" if reference else "An order is late"
        case Trouble.OVERFLOW:
            what = f"Overflows by {count_text(int(risk.quantity or 0), 'pallet')}"
        case Trouble.BATCH_EXPIRES:
            what = f"Batch {reference} expires unused" if reference else "A batch expires unused"
        case Trouble.LOT_TOO_OLD:
            what = "A lot outlasts its shelf life"
        case Trouble.STOCK_TOO_OLD:
            what = "The stock outlasts its shelf life"
        case Trouble.BELOW_SAFETY_STOCK:
            what = "Below safety stock"
    return what + f", {risk.times} times" * (risk.times > 1)


def _when(risk: Risk) -> str:
    return day_text(risk.start) if risk.trouble in _ON_A_DATE else time_text(risk.start)


def floor_warnings(schedule: DatedSchedule, cautions: Sequence[str], week: Span) -> list[str]:
    """What heads a week's page for the floor: its shortages, and on the first page the cautions."""
    first_short: dict[str, dt.datetime] = {}
    for spell in schedule.shortages:
        is_known = spell.product not in schedule.record.uncounted
        if is_known and spell.start < week.end and spell.until > week.start:
            first_short.setdefault(spell.product, spell.start)
    named = [
        f"{shorten(title_of(schedule.line, name), 40)} (from {time_text(start)})"
        for name, start in first_short.items()
    ]
    said = [f"Out of stock: {listing(named, _MOST_ON_THE_FLOOR)}."] if named else []
    return [*said, " ".join(cautions)] if cautions and week.start <= schedule.start else said


def remedy_text(schedule: DatedSchedule, remedy: ShortageRemedy | None, product: str) -> str:
    """Say what would keep a product from running out."""
    if remedy is None:
        return "Neither extra shifts nor more stock at the start was found to be enough."
    if product in remedy.stock:
        more = schedule.line.units.quantity_text(remedy.stock[product], "up")
        return f"It takes {more} more in stock at the start, such as from another site."
    steps = []
    if remedy.release:
        steps += ["release the frozen and edited runs"]
        steps += ["set the frozen days to 0"] * bool(schedule.week.frozen_days)
    if shifts := remedy.extra_shifts:
        when = f"from {day_text(shifts[0].start)} to {day_text(shifts[-1].end)}"
        if len(shifts) <= _MOST_SHIFTS_NAMED:
            when = extra_shifts_text(shifts)
        steps.append(f"work {shifts_phrase(shifts)} ({when})")
    if remedy.stock:
        steps.append("get in the stock that the other rows ask for")
    text = listing(steps)
    return f"{text[:1].upper()}{text[1:]}."


def _advice(schedule: DatedSchedule, risk: Risk, remedy: Callable[[str], str]) -> str:
    if risk.product is None:
        return "Find outside storage for those days, or make smaller lots."
    if risk.trouble is Trouble.LATE_ORDER and risk.until:
        later = f"Move the due date to {day_text(risk.until)}, or deliver this much less."
        return f"{later} Or else: {remedy(risk.product.name)}"
    if risk.trouble in _SHORT:
        cause = "It is short because of frozen or edited runs. " * (
            risk.product.name in schedule.short_by_freezing
        )
        count = "Count it first, since its stock is only assumed. " * is_assumed(schedule, risk)
        return count + cause + remedy(risk.product.name)
    if risk.trouble is Trouble.BATCH_EXPIRES:
        return "Sell it by then. The schedule writes it off, and makes what is then missing."
    if risk.trouble is Trouble.STOCK_TOO_OLD:
        return (
            "Sell it faster: this much is left by then, even if all of it is new. A count with "
            "expiry dates lets the schedule write it off."
        )
    if risk.trouble is Trouble.LOT_TOO_OLD:
        return "Make a smaller lot, or run it later."
    units, whole = schedule.line.units, round(schedule.safety_stock[risk.product.name])
    left = units.quantity_text(max(0, whole - (risk.quantity or 0)))
    safety = units.quantity_text(whole)
    return f"Run it earlier, or add a run. Only {left} will be left of a safety stock of {safety}."


def risk_rows(schedule: DatedSchedule, risks: Sequence[Risk], remedy: Callable[[str], str]) -> Rows:
    """A schedule's risks as the rows of a table.

    `remedy` says, for a product that runs out, what would prevent that.
    """

    def until(moment: dt.datetime | None) -> str:
        return time_text(moment) if moment else "After the last week"

    return [
        {
            "Product": subject(risk),
            "Risk": _what(schedule, risk),
            "From": _when(risk),
            "Until": until(risk.until) if risk.trouble in _LASTING else "",
            schedule.line.units.amount.title("Quantity at risk"): risk.quantity
            if risk.product
            else None,
            ADVICE: _advice(schedule, risk, remedy),
        }
        for risk in risks
    ]
