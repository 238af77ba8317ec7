"""The headline figures, each with its change from the run before, and the choice of slowing."""

import html

import streamlit as st

from elsp.analysis.plan.figures import is_plant
from elsp.model.line import Line
from elsp.model.policies import Rates
from elsp.reports.plan import slowing
from elsp.reports.plan.cards import HeadlineFigure, both_speeds, one_speed
from elsp.ui import choose, parts, state
from elsp.ui.plan import frames, search, views
from elsp.work.study import Result

_SLOWING = (
    "Runs go slower where idle time follows them, so stock builds later. **One speed** is the "
    "paper's fixed rate. With **two speeds**, the flexible rate, a run first makes only what is "
    "being sold, or goes at its minimum speed, and then changes to top speed."
)
_CHOICES: dict[Rates, str] = {"full": "None", "fixed": "One speed", "flexible": "Two speeds"}


def _card(figure: HeadlineFigure, before: HeadlineFigure | None) -> str:
    aside = f" <em>{figure.aside}</em>" if figure.aside else ""
    change, places = "", figure.places
    if before and before.label == figure.label:
        step = round(figure.value, places) - round(before.value, places)
        tone = "same" if not step else "better" if step * figure.better > 0 else "worse"
        text = f"{step:+,.{places}f}".replace("-", "−") if step else "same"
        if step and figure.sign:  # a change in a share could be taken for a share of it
            text = f"was {before.value:,.{places}f}{figure.sign}"
        change = f'<ins class="elsp-{tone}" title="Against the run before">{text}</ins>'
    return (
        f"<div><span>{html.escape(figure.label)}{aside}</span><p><strong>"
        f"{figure.value:,.{places}f}{figure.sign}</strong>{change}</p>"
        f"<small>{html.escape(figure.unit)}</small></div>"
    )


def _comparable(one: Line, other: Line) -> bool:
    return one.units == other.units and not one.index.keys().isdisjoint(other.names)


def _cards(result: Result, before: Result | None) -> str:
    rates, two = state.work().inputs.settings.rates, len(views.shown(result)) > 1
    if before and not _comparable(before.fixed.line, result.fixed.line):
        before = None
    now, then = (
        each and (both_speeds(each, rates) if two else one_speed(each.plan(rates)))
        for each in (result, before)
    )
    return "".join(_card(figure, then[at] if then else None) for at, figure in enumerate(now or []))


def show() -> None:
    """Draw the headline figures, and the choice of slowing."""
    result, rates = state.work().result, state.work().inputs.settings.rates
    cards, message = "<div></div>" * 3, ""
    if result:
        before = search.outcome().before
        cards = frames.memo("cards", result, (before, rates), lambda: _cards(result, before))
        message = frames.memo("slowing", result, (rates,), lambda: _slowing_message(result))
    faded = " elsp-faded" * (not search.is_fresh())
    st.html(f'<div class="elsp-cards elsp-headline{faded}">{cards}</div>')
    with st.container(key="slowing", horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown("Slowing", help=_SLOWING, width="content")
        choose.segment(
            "Slowing",
            _CHOICES,
            format_func=_CHOICES.get,
            label_visibility="collapsed",
            **state.bound("rates", rates, lambda each: state.update_settings(rates=each)),
        )
        with st.container(width="stretch"):
            parts.say(message, "quiet")


def _slowing_message(result: Result) -> str:
    saved = views.saving_of(result)
    slowed = saved.slowed
    if state.work().inputs.settings.rates == "full":
        return slowing.offer(slowed, saved)
    if saved.by_product and is_plant(slowed.line):
        return slowing.running_message(slowed, saved)
    return slowing.saving_message(slowed, saved)
