"""The plan in pictures: the schedule with its sawtooth, the wheel, the stock, and its tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.analysis.plan.figures import costliest_first, is_plant
from elsp.analysis.plan.slowing import Saving, saving
from elsp.charts.overview import pages, schedule_chart
from elsp.charts.stock import SHOWN, saving_chart, sawtooth_chart, stock_chart
from elsp.charts.style import COMPACT
from elsp.charts.wheel import wheel_chart
from elsp.charts.wheel_geometry import MOST_RINGS, wheel
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.reports.plan.run_order import order_message, order_rows
from elsp.reports.plan.slowing import shown_saving
from elsp.reports.plan.summary import product_rows
from elsp.reports.rounding import cost_places
from elsp.ui import choose, parts, state
from elsp.ui.plan import figure_table, frames, key, pins, search
from elsp.work.study import Result

Value = TypeVar("Value")
_ROWS_IN_VIEW = 10  # a longer table has the costliest products first


def saving_of(result: Result) -> Saving:
    """What the chosen slowing saves in this result."""
    slowed = result.slowed(state.work().inputs.settings.rates)
    return frames.memo("saved", result, (slowed.rates,), lambda: saving(result.traditional, slowed))


def slowing_pays(result: Result) -> bool:
    """Whether slowing saves enough to show in the rounded costs."""
    saved = saving_of(result)
    return bool(shown_saving(saved) and saved.by_product)


def shown(result: Result) -> list[Plan]:
    """The plans that the views show.

    The plan in use comes last. The one at top speed stands before it, if slowing saves.
    """
    rates = state.work().inputs.settings.rates
    if rates != "full" and slowing_pays(result):
        return [result.traditional, result.plan(rates)]
    return [result.plan(rates)]


def _line() -> Line | None:
    work = state.work()
    try:
        return work.result.fixed.line if work.result else work.inputs.reading.line
    except InputError:
        return None


def show() -> None:
    """Draw the chosen view of the plan."""
    result, line, failure = state.work().result, _line(), search.failure()
    views = [name for name in _VIEWS if name != "Run order" or (line and is_plant(line))]
    bar = st.container(key="views", horizontal=True, wrap=False, vertical_alignment="center")
    with bar:
        view = choose.segment(
            "View", views, label_visibility="collapsed", **state.view("view", views[0], views)
        )
        st.space("stretch")
    st.html(f"<style>.st-key-split-plan {{ --key-lines: {key.lines(line)}; }}</style>")
    with st.container(key="products-key", horizontal=True, wrap=False, vertical_alignment="center"):
        if line:
            key.show(line)
    with st.container(key="stage"):
        if result and not failure:
            picked = key.picked(result.fixed.line)
            _VIEWS[view](_Scene(result, shown(result), picked, bar))
            return
        with frames.frame("whole"):
            if failure:
                parts.refuse(failure, "No plan.")
            else:
                frames.empty("Searching…" if search.running() else "The plan shows here.")


@dataclass(frozen=True)
class _Scene:
    """What every view draws from. `bar` has room for a choice among the pages of a long cycle."""

    result: Result
    plans: list[Plan]
    picked: str | None
    bar: DeltaGenerator

    @property
    def plan(self) -> Plan:
        return self.plans[-1]

    @property
    def focus(self) -> list[str]:
        return [self.picked] if self.picked else []

    def once(self, name: str, make: Callable[[], Value], *choices: object) -> Value:
        return frames.memo(name, self.result, (self.plan.rates, *choices), make)

    def chart(self, name: str, frame: str, make: Callable[[], go.Figure], *choices: object) -> None:
        with frames.frame(frame):
            frames.chart(self.once(name, make, self.picked, *choices), name)

    def page(self, among: Sequence[range], name: Callable[[range, int], str]) -> range:
        """`name` is given one of the pages, and the number of rows on all of them."""
        if len(among) == 1:
            return among[0]
        with self.bar:
            return choose.dropdown(
                "Part of the cycle",
                among,
                format_func=lambda rows: name(rows, among[-1].stop),
                label_visibility="collapsed",
                width=185,
                **state.view("part", among[0], among),
            )


def _page_name(word: str, rows: range, count: int) -> str:
    """'Period 1 of 4', or 'Periods 1–2 of 4'."""
    shown = f"{word} {rows.stop}" if len(rows) == 1 else f"{word}s {rows[0] + 1}–{rows.stop}"
    return f"{shown} of {count}"


def _schedule(scene: _Scene) -> None:
    plan = scene.plan
    among = scene.once("pages", lambda: pages(scene.plans))
    page = scene.page(among, partial(_page_name, "Period" if plan.basic_period else "Part"))
    scene.chart("gantt", "gantt", lambda: schedule_chart(scene.plans, page, scene.focus), page)

    def sawtooth() -> go.Figure:
        saved = saving_of(scene.result)
        slowed = list(saved.by_product) if len(scene.plans) > 1 else []
        name = (scene.focus or slowed or costliest_first(plan))[0]
        if name in slowed:
            return saving_chart(plan, saved, name).update_layout(COMPACT)
        with_no_legend = COMPACT | {"margin": COMPACT["margin"] | {"t": 22}}
        return sawtooth_chart(plan, name).update_layout(with_no_legend)

    scene.chart("saving", "saving", sawtooth)


def _wheel(scene: _Scene) -> None:
    rings = range(scene.once("rings", lambda: wheel(scene.plan).ring_count))
    among = [rings[at : at + MOST_RINGS] for at in rings[::MOST_RINGS]]
    first = scene.page(among, partial(_page_name, "Ring")).start
    draw = partial(wheel_chart, scene.plan, first_ring=first, focus=scene.focus)
    scene.chart("wheel", "whole", draw, first)


def _stock(scene: _Scene) -> None:
    def panels() -> go.Figure:
        names = list(dict.fromkeys(scene.focus + costliest_first(scene.plan)))[:SHOWN]
        return stock_chart(scene.plan, names, focus=scene.focus)

    if len(scene.plan.line.products) > SHOWN:
        scene.bar.caption(f"The {SHOWN} costliest, or pick one", width="content")
    scene.chart("stock", "whole", panels)


def _products(scene: _Scene) -> None:
    plan, line = scene.plan, scene.plan.line
    by_cost = len(line.products) > _ROWS_IN_VIEW
    rows = scene.once("products", lambda: product_rows(plan, by_cost, rounded=True))
    with frames.frame("whole"):
        if plan.policy == "staggered" or (plan.policy == "basic-period" and is_plant(line)):
            pins.show(plan, scene.picked)
        cost = list(rows[0])[-1]
        figure_table.show(rows, scene.picked, {cost: cost_places(line.units, plan.cost.total)})
        parts.download_rows(rows, "products.csv")


def _order(scene: _Scene) -> None:
    rows, said = scene.once("order", lambda: (order_rows(scene.plan), order_message(scene.plan)))
    with frames.frame("whole"):
        parts.say(said)
        figure_table.show(rows, scene.picked)
        parts.download_rows(rows, "order.csv")


_VIEWS: dict[str, Callable[[_Scene], None]] = {
    "Gantt chart": _schedule,
    "Wheel": _wheel,
    "Stock": _stock,
    "Products": _products,
    "Run order": _order,
}
