"""Step 6, second half: the genetic algorithm over many seeds."""

from typing import Any

import streamlit as st

from elsp.charts import lessons as charts
from elsp.examples import example_line
from elsp.lessons import experiments
from elsp.ui import choose, jobs, parts, state
from elsp.ui.learn.common import picture

_KINDS = {
    "paper": "The paper's four settings and two stop rules",
    "grid": "A grid of CR and MR, 200 generations",
    "growth": "The literal algorithm against ours, as the table grows",
}
_LINES = {"bomberger": "Bomberger's ten products at 44%", "paper": "The paper's five products"}
_ON_SETTINGS = (
    f"One run proves little. Each setting gets {experiments.SEEDS} seeds of the paper's algorithm"
    " with no additions, at top speed, and is scored against the proven optimum."
)
_ON_GROWTH = (
    f"Made-up lines of {experiments.SIZES[0]} to {experiments.SIZES[-1]} products, at"
    f" {experiments.GROWTH_LOAD:.0%} load and top speed, with {experiments.SEEDS_BY_SIZE} seeds"
    " each. The literal algorithm has no fallback, so it may find no plan at all."
)


def show() -> None:
    st.subheader("Does it find the optimum?")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        view = state.view("lesson-experiment", "paper")
        kind, example = choose.dropdown("Experiment", _KINDS, format_func=_KINDS.get, **view), ""
        if kind != "growth":
            view = state.view("lesson-trial-line", "bomberger")
            example = choose.dropdown("Line", _LINES, format_func=_LINES.get, **view)
        pressed = st.button("Run the experiment", type="primary")
    st.markdown(_ON_GROWTH if kind == "growth" else _ON_SETTINGS)
    name = f"experiment-{kind}-{example}"
    job = jobs.current(name)
    if pressed and (job is None or job.stopped or job.error):
        if kind == "growth":
            job = jobs.start(name, len(experiments.SIZES), experiments.growth)
        else:
            settings = experiments.variants(kind)
            job = jobs.start(
                name, len(settings), experiments.trials, example_line(example), settings
            )
    if job is not None:
        jobs.follow(
            job,
            "experiment",
            lambda: (len(job.items) / job.about, f"{len(job.items)} of {job.about} done"),
            lambda: _draw(job, growing=kind == "growth"),
        )


def _draw(job: jobs.Job[Any], growing: bool) -> None:
    ended = not job.running
    found = job.items[:]
    if job.error:
        parts.refuse(job.error)
    elif ended and len(found) < job.about:
        lead = f"Stopped after {len(found)} of {job.about}."
        parts.say("Run the experiment again to see all of it.", "warning", lead)
    if found:
        picture(charts.growth_chart(found) if growing else charts.trials_chart(found), "experiment")
        parts.grid(experiments.growth_rows(found) if growing else experiments.trial_rows(found))
