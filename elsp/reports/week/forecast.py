"""A forecast as a table, and a new one laid over the old."""

from collections.abc import Sequence

from elsp.model.line import Line
from elsp.model.week import Forecast
from elsp.reports.plan.summary import Rows


def laid_over(old: Sequence[Forecast], new: Sequence[Forecast]) -> tuple[Forecast, ...]:
    """A product that the new one names loses its old figures, so a cancelled order goes too."""
    named = {entry.product for entry in new}
    return (*(entry for entry in old if entry.product not in named), *new)


def replaced(old: Sequence[Forecast], new: Sequence[Forecast]) -> list[str]:
    """The products that lose a figure when the new forecast is laid over the old."""
    staying = set(laid_over(old, new))
    return list(dict.fromkeys(entry.product for entry in old if entry not in staying))


def forecast_rows(line: Line, forecast: Sequence[Forecast]) -> Rows:
    """In the shape that is read back: a row for each product, and a column for each week."""
    weeks = [str(week) for week in sorted({entry.week for entry in forecast})]
    descriptions = {p.name: p.description for p in line.products if p.description}
    rows: dict[str, dict[str, object]] = {}
    for entry in forecast:
        about = {"Description": descriptions.get(entry.product, "")} if descriptions else {}
        blank = {"Product": entry.product, **about, **dict.fromkeys(weeks)}
        rows.setdefault(entry.product, blank)[str(entry.week)] = entry.quantity
    return list(rows.values())
