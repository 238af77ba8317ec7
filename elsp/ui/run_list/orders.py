"""The forecast and customers' orders: one upload for either, typed figures, and the effect."""

import datetime as dt

import streamlit as st

from elsp.model.moments import day_text
from elsp.model.units import count_text
from elsp.model.week import Order
from elsp.reports.week.forecast import (
    Products,
    ahead,
    forecast_rows,
    order_rows,
    order_text,
    products_of,
)
from elsp.reports.week.machines import plant_verdict
from elsp.ui import choose, parts, state
from elsp.ui.run_list import current, settings, uploads
from elsp.work import facts

_MOST_ORDERS_SHOWN = 2_000  # the earliest; more would make each redraw slow


def show() -> None:
    """Draw the forecast and the orders. They are the whole plant's, whichever machine is open."""
    work = state.work()
    products = state.memo("plant products", (work.inputs, work.machines), lambda: products_of(work))
    forecast = [
        e for e in ahead(work.facts.forecast, work.facts.first_day) if e.product in products
    ]
    orders = state.memo(
        "open orders",
        (work.facts.orders, products),
        lambda: sorted(
            (o for o in work.facts.orders if o.product in products), key=lambda o: o.due
        ),
    )
    waiting = uploads.waiting("demand")
    with st.expander("Count, forecast and orders", expanded=bool(forecast or orders or waiting)):
        left, right = st.columns(2, vertical_alignment="bottom")
        with left:
            uploads.picker("A stock count, a forecast or orders, as a workbook or CSV", "demand")
        with right:
            if (forecast or orders) and not waiting:
                verdict, short = state.memo("verdict", (work,), lambda: plant_verdict(work))
                parts.say(verdict, "warning" if short else "good", "With these:")
            else:
                parts.say(
                    "A forecast replaces the table's demand for its week. An order is due on its "
                    "day, and uses up that week's demand.",
                    "quiet",
                )
        with st.container():
            if waiting:
                uploads.review()
        of_orders, of_forecast = st.tabs(["Orders", "Forecast"])
        with of_orders:
            _new_order(products)
            if orders:
                _orders(products, orders)
        with of_forecast:
            _one_figure(products)
            if forecast:
                parts.table(forecast_rows(products, forecast), "forecast.csv")
                st.button(
                    "Remove the forecast",
                    on_click=current.take_step,
                    args=("removal", facts.remove_forecast),
                )


def _new_order(products: Products) -> None:
    start = state.work().week.first_day

    def add() -> None:
        product = state.recall("order-product", next(iter(products)))
        if not (quantity := state.recall("order-quantity")):
            state.notify("Type the order's quantity first.", warning=True)
            return
        order = Order(
            product if product in products else next(iter(products)),
            state.recall("order-due") or start,
            quantity,
            state.recall("order-number", "").strip(),
            state.recall("order-extra", False),
        )
        current.take_step("order", facts.add_order, order)
        state.take("order-quantity")
        state.take("order-number")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        settings.product_box(
            (each.product for each in products.values()),
            "Ordered product",
            "order-product",
            width=280,
        )
        st.date_input(
            "Due on",
            width=125,
            **parts.DATE_BOX,
            **state.view("order-due", start),
        )
        st.number_input(
            "Ordered", width=160, **parts.QUANTITY_BOX, **state.view("order-quantity", None)
        )
        st.text_input("Order number", width=140, max_chars=60, **state.view("order-number", ""))
        st.checkbox("On top of the demand", **state.view("order-extra", False))
        st.button("Add the order", on_click=add)


def _orders(products: Products, orders: list[Order]) -> None:
    shown = orders[:_MOST_ORDERS_SHOWN]
    parts.table(order_rows(products, shown), "orders.csv" * (len(shown) == len(orders)))
    if len(shown) < len(orders):
        parts.say(
            f"These are the first {len(shown):,} of {count_text(len(orders), 'order')}.", "quiet"
        )
    texts = {order_text(products, order): order for order in shown}

    def remove(text: str) -> None:
        current.take_step("order removal", facts.remove_order, texts[text])

    with st.container(horizontal=True, vertical_alignment="bottom"):
        choose.action(
            "Remove an order",
            texts,
            "remove-order",
            remove,
            placeholder="Remove an order",
            label_visibility="collapsed",
            width=460,
        )
        st.button(
            "Remove all orders",
            on_click=current.take_step,
            args=("removal", facts.remove_orders),
        )


def _one_figure(products: Products) -> None:
    week = state.work().facts
    # Weeks that a forecast already has keep their first day, so that no two overlap.
    weekday = week.forecast[0].week.weekday() if week.forecast else 0
    first = week.first_day - dt.timedelta((week.first_day.weekday() - weekday) % 7)
    starts = [first + dt.timedelta(weeks=number) for number in range(week.weeks + 1)]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = settings.product_box(
            (each.product for each in products.values()), "Product", "forecast-product", width=280
        )
        shown = state.view("forecast-week", starts[0], starts)
        start = choose.dropdown("Week from", starts, format_func=day_text, width=150, **shown)
        held = (e.quantity for e in week.forecast if (e.product, e.week) == (name, start))

        def typed(quantity: float | None) -> None:
            current.take_step("forecast", facts.set_forecast, name, start, quantity)

        usual = products[name].weekly_demand
        st.number_input(
            "Demand in that week",
            placeholder=f"Usually {products[name].units.quantity_text(usual)}",
            width=240,
            **parts.QUANTITY_BOX,
            **state.bound(f"forecast-{name}-{start}", next(held, None), typed),
        )
