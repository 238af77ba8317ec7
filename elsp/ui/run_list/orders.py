"""A weekly forecast, or orders, in place of the table's average demand."""

import streamlit as st

from elsp.analysis.week.days import ONE_WEEK
from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.line import Line, title_of
from elsp.model.units import listing, shorten
from elsp.model.week import Forecast
from elsp.reports.week.forecast import forecast_rows, laid_over, replaced
from elsp.reports.week.moments import count_text, day_text
from elsp.tables.weekly.forecasts import read_forecast
from elsp.ui import choose, parts, state
from elsp.ui.run_list import current
from elsp.work.basis import Basis


def show(basis: Basis) -> None:
    week = state.work().week
    with st.expander("Forecast and orders", expanded=bool(week.forecast)):
        parts.say(
            "A figure here replaces the table's demand for that product and week. A product that is"
            " made to order has no other demand.",
            "quiet",
        )
        _uploader()
        _one_figure(basis.line)
        if week.forecast:
            parts.table(forecast_rows(basis.line, week.forecast), "forecast.csv")
            st.button(
                "Remove the forecast", on_click=lambda: current.change_week("removal", forecast=())
            )


def _uploader() -> None:
    key = current.upload_key("forecast")

    def uploaded() -> None:
        file, work = state.widget_value(key), state.work()
        current.close_uploads()
        try:
            found = read_forecast(file.getvalue(), file.name, work.inputs.reading)
        except InputError as error:
            state.refuse(error)
            return
        current.change_week("forecast", forecast=laid_over(work.week.forecast, found.entries))
        products = count_text(len({entry.product for entry in found.entries}), "product")
        said = f"Read {count_text(len(found.weeks), 'week')} for {products}."
        line, warnings = work.inputs.reading.line, []
        if lost := replaced(work.week.forecast, found.entries):
            whom = listing([title_of(line, name) for name in lost])
            warnings.append(f"It replaces the earlier figures and orders for {whom}.")
        if found.unknown:
            warnings.append(f"Not on this line, and left out: {listing(found.unknown)}.")
        state.notify(" ".join([said, *warnings]), warning=bool(warnings))

    st.file_uploader(
        "A row for each product and a column for each week's first date; or a dated list of orders",
        key=key,
        on_change=uploaded,
        max_upload_size=ceilings.FILE_BYTES // 10**6,
    )


def _one_figure(line: Line) -> None:
    week = state.work().week
    titles = {product.name: shorten(product.title, 40) for product in line.products}
    # Weeks that a forecast already has keep their first day, so that no two overlap.
    weekday = week.forecast[0].week.weekday() if week.forecast else week.first_day.weekday()
    first = week.first_day - (week.first_day.weekday() - weekday) % 7 * ONE_WEEK / 7
    starts = [first + number * ONE_WEEK for number in range(week.weeks + 1)]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = choose.dropdown(
            "Product",
            titles,
            format_func=titles.__getitem__,
            width=320,
            **state.view("order-product", line.names[0], titles),
        )
        shown = state.view("order-week", starts[0], starts)
        start = choose.dropdown("Week from", starts, format_func=day_text, width=150, **shown)
        others = tuple(e for e in week.forecast if (e.product, e.week) != (name, start))
        held = next(
            (e.quantity for e in week.forecast if (e.product, e.week) == (name, start)), None
        )

        def typed(quantity: float | None) -> None:
            added = () if quantity is None else (Forecast(name, start, quantity),)
            current.change_week("forecast", forecast=others + added)

        product = line.products[line.index[name]]
        usual = 0 if product.make_to_order else product.demand * (line.units.hours_per_week or 0)
        st.number_input(
            "Demand in that week",
            min_value=0.0,
            max_value=float(ceilings.LARGEST_NUMBER),
            step=1.0,
            format="%.10g",
            placeholder=f"Usually {line.units.amount(usual)}",
            width=240,
            **state.bound(f"order-{name}-{start}", held, typed),
        )
