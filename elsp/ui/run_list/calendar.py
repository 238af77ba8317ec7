"""One week of a dated list as a picture, with the box that picks the week."""

import datetime as dt
from collections.abc import Sequence

from elsp.analysis.week.days import Dated, Days
from elsp.charts.calendar import calendar_chart
from elsp.model.dated import Shortage
from elsp.model.moments import date_text
from elsp.ui import choose, parts, state


def week_box(dated: Dated) -> dt.date:
    """Draw the box that picks the week, and give that week's first day."""
    starts = Days(dated).week_starts()
    # Kept by its number, so that moving the start date goes back to the first week.
    key = f"calendar-week-{starts[0]}"
    number = choose.dropdown(
        "Week shown",
        range(len(starts)),
        format_func=lambda week: f"Week from {date_text(starts[week])}",
        label_visibility="collapsed",
        width=250,
        **state.view(key, 0, range(len(starts))),
    )
    return starts[number]


def chart(dated: Dated, first: dt.date, shortages: Sequence[Shortage] = ()) -> None:
    """Draw one week as a calendar."""
    figure = state.memo("calendar", (dated, first), lambda: calendar_chart(dated, first, shortages))
    parts.chart(figure, "calendar")
