"""What a reader must know before trusting a list of runs, and why a search has to wait."""

from elsp.model.line import Line
from elsp.model.units import listing
from elsp.work.basis import Basis

COMPILING = "Preparing the search for this computer. It can take half a minute."


def cautions(basis: Basis, follows_today: bool = False) -> list[str]:
    """`follows_today` is for the schedule from stock, which takes today's figures if it can."""
    stale = [_out_of_date(basis, follows_today)] if basis.earlier else []
    line = basis.line if follows_today else basis.wheel_line
    return [*stale, *basis.slips, *_stock_warnings(basis, line)]


def _out_of_date(basis: Basis, follows_today: bool) -> str:
    used = "that wheel with the figures it was made for, and today's stock"
    if follows_today and basis.today:
        used = "that wheel, with today's figures and stock"
    step = "Press Run" if basis.today else "Check the table, then press Run"
    return (
        f"Out of date: the inputs have changed since the wheel was designed. This is {used}. "
        f"{step} on the Plan page for a new wheel."
    )


def _stock_warnings(basis: Basis, line: Line) -> list[str]:
    """Every product whose stock is not known, and every cell that cannot be read."""
    missing, unreadable = basis.uncounted(line), basis.unreadable
    if not missing or (len(missing) == len(line.products) and not unreadable):
        return unreadable
    names = listing(missing, most=len(missing))
    return [*unreadable, f"No stock is known for {names}, so a shortage there would not show."]
