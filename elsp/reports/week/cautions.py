"""What a reader must know before trusting a list of runs."""

from collections.abc import Iterator

from elsp.analysis.week.days import Days
from elsp.model.dated import DatedSchedule
from elsp.model.facts import Stock
from elsp.model.line import Line, Product
from elsp.model.moments import date_text, day_text
from elsp.model.units import listing
from elsp.work.basis import Basis

_MOST_NAMED = 3  # the table of stock has the rest


def uncounted(basis: Basis, line: Line) -> list[Product]:
    """The products whose stock is not known. One that has no usual demand is taken to have none."""
    return [p for p in line.products if p.demand and basis.stock.get(p.name) is None]


def _names(products: list[Product]) -> str:
    return listing([product.title for product in products], _MOST_NAMED)


def out_of_date(basis: Basis, follows_today: bool) -> Iterator[str]:
    """Warn that the wheel was designed for other figures.

    A schedule from stock `follows_today`: it takes today's figures, if they can be read.
    """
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
    if missing and (any(held is not None for held in basis.stock.values()) or basis.unreadable):
        yield f"No stock is known for {_names(missing)}, so a shortage there would not show."


def _known(basis: Basis) -> dict[str, Stock]:
    return {name: each for name, each in basis.counts.items() if each.quantity is not None}


def is_fresh(basis: Basis) -> bool:
    """Whether any of the stock was counted for this start."""
    start = basis.facts.first_day
    return any(each.is_for(start) and not each.carried for each in _known(basis).values())


def _give_a_count(basis: Basis) -> str:
    return f"Give a count for {day_text(basis.facts.first_day)} before you hand over."


def count_of_another_day(basis: Basis, line: Line) -> str:
    """Say if some stock is that of another day than the start. Empty if none is."""
    start, known = basis.facts.first_day, _known(basis)
    other = [p for p in line.products if p.name in known and not known[p.name].is_for(start)]
    if not other:
        return ""
    day = max(known[product.name].as_of or start for product in other)
    whose = "" if len(other) == len(known) else f" of {_names(other)}"
    side = "earlier" if day < start else "later"
    dated = f"The stock{whose} is that of {date_text(day)}, which is {side} than the start."
    return f"{dated} {_give_a_count(basis)}"


def age_of_the_count(basis: Basis, line: Line) -> Iterator[str]:
    """Whatever part of the stock was not counted for this start."""
    known = _known(basis)
    worked_out = [p for p in line.products if p.name in known and known[p.name].carried]
    days = [day for each in known.values() if (day := each.counted_on)]
    if not known:
        yield "There is no stock count yet. Give one to see what is at risk."
    elif misdated := count_of_another_day(basis, line):
        yield misdated
    elif worked_out and not is_fresh(basis):
        since = f"The count is from {date_text(max(days))}, so the" if days else "The"
        yield f"{since} stock is what the last schedule should have left. {_give_a_count(basis)}"
    elif worked_out:
        yield f"Not counted, so taken as the last schedule left it: {_names(worked_out)}."


def over_the_cap(schedule: DatedSchedule) -> Iterator[str]:
    """Warn of weeks that go over the maximum load.

    The maximum load keeps hours in hand for hard weeks, but their use must be known.
    """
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
