"""What a reader must know before trusting a list of runs."""

from collections.abc import Iterator

from elsp.analysis.week.days import Days
from elsp.model.dated import DatedSchedule
from elsp.model.line import Line, Product
from elsp.model.moments import date_text, day_text
from elsp.model.units import listing
from elsp.model.week import WorkingWeek
from elsp.work.basis import Basis

_MOST_NAMED = 3  # the table of stock has the rest


def uncounted(basis: Basis, line: Line) -> list[Product]:
    return [product for product in line.products if basis.stock.get(product.name) is None]


def _names(products: list[Product]) -> str:
    return listing([product.title for product in products], _MOST_NAMED)


def out_of_date(basis: Basis, follows_today: bool) -> Iterator[str]:
    """A schedule from stock `follows_today`: it takes today's figures, if they can be read."""
    if basis.earlier:
        figures = "today's figures" if follows_today and basis.today else "its old figures"
        step = "Press Run" if basis.today else "Check the table, then press Run"
        yield (
            f"Out of date: the inputs have changed, and this is the old wheel with {figures}. "
            f"{step} on the Plan page for a new one."
        )


def unknown_stock(basis: Basis, line: Line) -> Iterator[str]:
    """Every cell that cannot be read, and the products that a count lacks."""
    yield from basis.unreadable
    missing = uncounted(basis, line)
    if missing and (len(missing) < len(line.products) or basis.unreadable):
        yield f"No stock is known for {_names(missing)}, so a shortage there would not show."


def is_fresh(basis: Basis, schedule: DatedSchedule) -> bool:
    """Whether any of the stock was counted for this start."""
    week, stock = schedule.week, basis.stock
    counted = {name for name in schedule.line.names if stock.get(name) is not None}
    return bool(counted - week.standing_in(stock).keys()) and week.counted_on in (None, week.start)


def _give_a_count(week: WorkingWeek) -> str:
    return f"Give a count for {day_text(week.first_day)} before you hand over."


def count_of_another_day(week: WorkingWeek) -> str:
    """Empty if the count is of the start date, or has no date."""
    if not week.counted_on or week.counted_on == week.first_day:
        return ""
    side = "older" if week.counted_on < week.first_day else "later"
    dated = f"The count is from {date_text(week.counted_on)}, which is {side} than the start."
    return f"{dated} {_give_a_count(week)}"


def age_of_the_count(basis: Basis, schedule: DatedSchedule) -> Iterator[str]:
    """Whatever part of the stock was not counted for this start."""
    week, stock = schedule.week, basis.stock
    counted = [p for p in schedule.line.products if stock.get(p.name) is not None]
    expected, old = week.standing_in(stock), dict(week.not_recounted)
    worked_out = [product for product in counted if product.name in expected]
    if not counted:
        yield "There is no stock count yet. Give one to see what is at risk."
    elif worked_out == counted:
        day = week.counted_on
        since = f"The count is from {date_text(day)}, so the" if day else "The"
        yield f"{since} stock is what the last schedule should have left. {_give_a_count(week)}"
    elif misdated := count_of_another_day(week):
        yield misdated
    else:
        if worked_out:
            yield f"Not counted, so taken as the last schedule left it: {_names(worked_out)}."
        left_out = [p for p in counted if p not in worked_out and stock[p.name] == old.get(p.name)]
        if left_out:
            yield f"The last count left out {_names(left_out)}: the old figure is used."


def over_the_cap(schedule: DatedSchedule) -> Iterator[str]:
    """The maximum load keeps hours in hand for hard weeks, but their use must be known."""
    if not (most := schedule.line.max_load) or schedule.overload:
        return
    days = Days(schedule)
    loads = {first: days.hours_in_week(first).load for first in days.week_starts()}
    full = [
        f"{day_text(first)} ({load:.0%})"
        for first, load in loads.items()
        if round(100 * load) > round(100 * most)
    ]
    if full:
        weeks = f"week{'s' * (len(full) > 1)} from {listing(full, _MOST_NAMED)}"
        yield f"The schedule goes above the maximum load of {most:.0%} in the {weeks}."
