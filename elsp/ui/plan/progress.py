"""Under the controls: the search as it runs, and afterwards how it went."""

import time
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from elsp.analysis.plan.searching import has_curve
from elsp.charts.overview import cost_chart
from elsp.charts.search import convergence_chart
from elsp.model.policies import Policy, one_speed
from elsp.model.search import Progress
from elsp.planning import stages
from elsp.reports.plan.search import chart_title, progress_text, run_labels
from elsp.ui import jobs, parts, state
from elsp.ui.plan import frames, search, views
from elsp.work.study import Inputs, Result, thinned

_FRAME = 0.2  # seconds between draws of the curve; other searches show only a bar, and less often
_REST = 4  # times as long as the curve took to make, so that a busy server draws it less often


def show() -> None:
    """Draw the search as it runs, or how it went."""
    job = search.running()
    bred = bool(
        job and isinstance(job.about, Inputs) and job.about.settings.policy == "basic-period"
    )

    @st.fragment(run_every=_FRAME * (1 if bred else 2) if job else None, key="follow-plan")
    def draw() -> None:
        if job and not job.running:
            st.rerun()
        head = st.container(
            key="progress-line", horizontal=True, wrap=False, vertical_alignment="center"
        )
        with head.container(width="stretch"):
            parts.say(_now(job) if job else _afterwards(), "quiet")
        if job:
            head.button("Stop", icon=":material/stop:", on_click=job.stop, type="tertiary")
        with frames.frame("search"):
            if job and bred:
                frames.moving_chart(_live_curve(job))
            elif job:
                state.take("layers")
                st.progress(_share(job))
                frames.empty(jobs.waiting_text(job) or "Searching…")
            else:
                _finished()

    draw()


def _inputs(job: jobs.Job[Any]) -> Inputs:
    return job.about.inputs if isinstance(job.about, Result) else job.about


def _share(job: jobs.Job[Any]) -> float:
    last: Policy = "time-varying" if isinstance(job.about, Result) else job.about.settings.policy
    steps, now = stages(last, "flexible"), job.latest
    if now is None or (now.policy, now.rates) not in steps:
        return 0
    return min(
        1, (steps.index((now.policy, now.rates)) + now.step / max(1, now.steps)) / len(steps)
    )


def _now(job: jobs.Job[Any]) -> str:
    now = job.latest
    if job.stopped:
        return "Stopping…"
    if now is None or now.phase == "compiling":
        return "Starting…"
    if now.phase == "bound":
        return "Working out how much better a plan could be…"
    if isinstance(job.about, Inputs) and (now.policy, now.rates) not in stages(
        job.about.settings.policy, "flexible"
    ):
        return "No plan of this kind was found. Looking for what would fit…"
    inputs = _inputs(job)
    if now.rates == "flexible" and inputs.settings.rates != "flexible":
        return "Working out what two speeds would save…"
    if (inputs.settings.rates, now.rates) == ("full", "fixed"):
        return "Working out what slowing would save…"
    return progress_text(now, inputs.reading.line.units)


def _afterwards() -> str:
    work = state.work()
    return chart_title(work.result, work.inputs.settings.rates) if work.result else "The search"


def _curve(inputs: Inputs, history: Sequence[Progress]) -> go.Figure:
    others = search.earlier_runs(inputs)
    own, *labels = run_labels([inputs, *(run.inputs for run in others)])
    earlier = [
        (label + ", stopped" * run.cut_short, run.history)
        for label, run in zip(labels, others, strict=True)
    ]
    units, generations = inputs.reading.line.units, inputs.settings.genetic.generations
    rates = one_speed(state.work().inputs.settings.rates)  # which is all that is bred
    return convergence_chart(history, units, generations, rates, earlier, own)


def _live_curve(job: jobs.Job[Any]) -> go.Figure:
    drawn_for, due, figure = state.recall("live curve", (None, 0, None))
    if drawn_for is not job or time.monotonic() >= due:
        began = time.monotonic()
        figure = _curve(job.about, thinned(job.generations[:]))
        due = began + (time.monotonic() - began) * (1 + _REST)
        state.remember("live curve", (job, due, figure))
    return figure


def _finished() -> None:
    result, rates = state.work().result, state.work().inputs.settings.rates
    if result is None:
        state.take("layers")
        frames.empty("The search shows here.")
    elif has_curve(result):
        choices = (rates, *search.earlier_runs(result.inputs))
        curve = frames.memo(
            "history", result, choices, lambda: _curve(result.inputs, result.history)
        )
        frames.moving_chart(curve, at_rest=True)
    else:
        state.take("layers")
        both = [result.traditional, result.slowed(rates)] * views.slowing_pays(result)
        parts_of_cost = frames.memo(
            "costs", result, (rates,), lambda: cost_chart(both or [result.plan(rates)])
        )
        frames.chart(parts_of_cost, "costs")
