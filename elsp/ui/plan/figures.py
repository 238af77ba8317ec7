"""The headline figures, each with its change from the run before, and the choice of slowing."""

import html
from dataclasses import dataclass

import streamlit as st

from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.policies import PAPER_RATE_NAMES, RATE_NAMES
from elsp.model.units import number
from elsp.reports.plan import slowing
from elsp.reports.plan.summary import average_stock, is_plant, time_use
from elsp.reports.rounding import cost_places
from elsp.ui import parts, state
from elsp.ui.plan import frames, search, views
from elsp.work.study import Result

_SLOWING = "Runs go slower where idle time follows them, so stock builds later: a fixed rate."


@dataclass(frozen=True)
class Figure:
    """`aside` is the paper's word for it. `better` is the sign of a change that is welcome."""

    label: str
    value: float
    places: int
    unit: str
    aside: str = ""
    sign: str = ""
    better: int = -1

    def html(self, before: "Figure | None") -> str:
        aside = f" <em>{self.aside}</em>" * bool(self.aside)
        change = ""
        if before and before.label == self.label:
            step = round(self.value, self.places) - round(before.value, self.places)
            tone = "same" if not step else "better" if step * self.better > 0 else "worse"
            text = f"{step:+,.{self.places}f}".replace("-", "−") if step else "same"
            change = f'<ins class="elsp-{tone}" title="Against the run before">{text}</ins>'
        return (
            f"<div><span>{html.escape(self.label)}{aside}</span><p><strong>"
            f"{self.value:,.{self.places}f}{self.sign}</strong>{change}</p>"
            f"<small>{html.escape(self.unit)}</small></div>"
        )


def _places(value: float) -> int:
    return len(number(value, 3).partition(".")[2])


def both_speeds(result: Result) -> list[Figure]:
    units, saved = result.fixed.line.units, slowing.saving(result.traditional, result.fixed)
    cost, places = units.cost, cost_places(units, result.traditional.cost.total)
    unit = cost.unit if units.money else f"{cost.unit} in stock, on average"
    figures = [
        Figure(
            RATE_NAMES[plan.rates].capitalize(),
            plan.cost.total * cost.factor,
            places,
            unit,
            PAPER_RATE_NAMES[plan.rates],
        )
        for plan in (result.traditional, result.fixed)
    ]
    amount = units.cost_text(saved.shown, result.traditional.cost.total)
    return [*figures, Figure("Saving", 100 * saved.share, 2, amount, sign="%", better=1)]


def one_speed(plan: Plan) -> list[Figure]:
    units, loads = plan.line.units, plan.period_loads()
    cost, stock = plan.cost.total * units.cost.factor, average_stock(plan)
    changing = time_use(plan).setups * units.share.factor
    length = units.time(plan.basic_period or plan.cycle_length).replace("working ", "")
    fullest = "Fullest period" if len(loads) > 1 else "Line busy"
    return [
        *[Figure("Cost", cost, cost_places(units, plan.cost.total), units.cost.unit)] * units.money,
        Figure("Changeovers", changing, _places(changing), units.share.unit),
        Figure("Average stock", stock, _places(stock), units.amount.unit),
        Figure(fullest, 100 * max(loads), 0, f"of {length}", sign="%"),
    ]


def _comparable(one: Line, other: Line) -> bool:
    return one.units == other.units and not one.index.keys().isdisjoint(other.names)


def _cards(result: Result, before: Result | None) -> str:
    rates, two = state.work().inputs.settings.rates, len(views.shown(result)) > 1
    if before and not _comparable(before.fixed.line, result.fixed.line):
        before = None
    now, then = (
        each and (both_speeds(each) if two else one_speed(each.plan(rates)))
        for each in (result, before)
    )
    return "".join(figure.html(then[at] if then else None) for at, figure in enumerate(now or []))


def show() -> None:
    result, rates = state.work().result, state.work().inputs.settings.rates
    cards, message = "<div></div>" * 3, ""
    if result:
        before = search.outcome().before
        cards = frames.memo("cards", result, (before, rates), lambda: _cards(result, before))
        message = frames.memo("slowing", result, (rates,), lambda: _slowing_message(result))
    faded = " elsp-faded" * (not search.is_fresh())
    st.html(f'<div class="elsp-cards elsp-headline{faded}">{cards}</div>')
    with st.container(key="slowing", horizontal=True, wrap=False, vertical_alignment="center"):
        st.toggle(
            "Slowing",
            help=_SLOWING,
            **state.bound(
                "rates",
                rates == "fixed",
                lambda on: state.update_settings(rates="fixed" if on else "full"),
            ),
        )
        with st.container(width="stretch"):
            parts.say(message, "quiet")


def _slowing_message(result: Result) -> str:
    fixed, saved = result.fixed, views.saving_of(result)
    if state.work().inputs.settings.rates == "full":
        return slowing.offer(fixed, saved)
    if saved.by_product and is_plant(fixed.line):
        return slowing.running_message(fixed, saved)
    return slowing.saving_message(fixed, saved)
