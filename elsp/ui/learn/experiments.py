"""Step 6, second half: the genetic algorithm over many seeds."""

from typing import Any

import streamlit as st

from elsp.charts import lessons as charts
from elsp.examples import example_line
from elsp.lessons import experiments
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.policies import ONE_SPEED_RATES, RATE_NAMES, Rates
from elsp.ui import choose, jobs, parts, state
from elsp.ui.learn.common import picture

_KINDS = {
    "paper": "The paper's four settings and two stop rules",
    "grid": "A grid of crossover and mutation rates, 200 generations",
    "growth": "The paper's algorithm against ours, as the table grows",
    "whole": "Powers of two against whole numbers",
}
_OWN = "own"
_LINES = {
    "bomberger": "Bomberger's ten products at 44%",
    "paper": "Five products from Chang et al. (2015)",
    _OWN: "Your table, from the Plan page",
}
_LOADS = (22, 44, 88)  # of Bomberger's line, in %
_ON_SETTINGS = (
    f"One run proves little. Each setting gets {experiments.SEEDS} seeds of the paper's algorithm"
    " with no additions, and is scored against the optimum. The slowed cost is what the paper"
    " minimises."
)
_ABOUT = {
    "growth": (
        f"Made-up lines of {experiments.SIZES[0]} to {experiments.SIZES[-1]} products, at"
        f" {experiments.GROWTH_LOAD:.0%} load, with {experiments.SEEDS_BY_SIZE} seeds each. The"
        " paper's algorithm, with no additions, may find no plan at all."
    ),
    "whole": (
        "The paper holds that multipliers of 1, 2, 4, 8… lose nothing against any whole numbers."
        " Here each line is solved both ways, by the exact search."
    ),
}
_PICTURES: dict[str, Any] = {
    "growth": (charts.growth_chart, experiments.growth_rows),
    "whole": (charts.multipliers_chart, experiments.whole_or_powers_rows),
}


def show() -> None:
    """Draw the experiments with the genetic algorithm."""
    st.subheader("Does it find the optimum?", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        view = state.view("lesson-experiment", "paper")
        kind, which = choose.dropdown("Experiment", _KINDS, format_func=_KINDS.get, **view), ""
        if kind != "growth":
            names = _LINES | (
                {"bomberger": "Bomberger's, at three loads"} if kind == "whole" else {}
            )
            view = state.view("lesson-trial-line", "bomberger")
            which = choose.dropdown("Line", names, format_func=names.get, **view)
        view = state.view("lesson-trial-rates", "full")
        rates = choose.segment("Cost", ONE_SPEED_RATES, format_func=RATE_NAMES.get, **view)
        pressed = parts.pressed("Run the experiment", "run-experiment", type="primary")
    st.markdown(_ABOUT.get(kind, _ON_SETTINGS))
    try:
        lines = _lines(kind, which)
    except InputError as error:
        parts.refuse(error, "Your table cannot be used here.")
        return
    name = f"experiment-{kind}-{which}-{rates}"
    job = jobs.current(name)
    if job and job.about[0] != lines:  # the visitor's table has changed since
        jobs.forget(name)
        job = None
    if pressed and (job is None or job.stopped or job.error):
        job = _start(name, kind, lines, rates)
    if job is not None:
        total = job.about[1]
        jobs.follow(
            job,
            "experiment",
            lambda: (len(job.items) / total, f"{len(job.items)} of {total} done"),
            lambda: _draw(job, kind, total),
        )


def _lines(kind: str, which: str) -> dict[str, Line]:
    if which == _OWN:
        line = state.work().inputs.reading.line
        if (size := len(line.products)) > experiments.MOST_PRODUCTS:
            most = experiments.MOST_PRODUCTS
            raise InputError(f"It has {size:,} products, and an experiment takes up to {most}.")
        return {"Your table": line}
    if (kind, which) == ("whole", "bomberger"):
        return {f"Bomberger at {load}%": example_line(which, load) for load in _LOADS}
    return {_LINES[which]: example_line(which)} if which else {}


def _start(name: str, kind: Any, lines: dict[str, Line], rates: Rates) -> jobs.Job[Any]:
    """The job is about its lines, and the number of results that it will give."""
    if kind == "growth":
        return jobs.start(name, (lines, len(experiments.SIZES)), experiments.growth, rates)
    if kind == "whole":
        return jobs.start(name, (lines, len(lines)), experiments.whole_or_powers, lines, rates)
    (line,), settings = lines.values(), experiments.variants(kind)
    return jobs.start(name, (lines, len(settings)), experiments.trials, line, settings, rates)


def _draw(job: jobs.Job[Any], kind: str, total: int) -> None:
    ended = not job.running
    found = job.items[:]
    if job.error and not job.stopped:
        parts.refuse(job.error)
    elif ended and len(found) < total:
        lead = f"Stopped after {len(found)} of {total}."
        parts.say("Run the experiment again to see all of it.", "warning", lead)
    if found and kind == "whole":
        most = max(each.saving for each in found)
        said = f"Whole numbers save up to {most:.1%} here, so the paper's claim does not hold."
        same = "Here powers of two lose nothing. On Bomberger's line they do."
        parts.say(said if most > 1e-9 else same, "info")
    if found:
        chart, rows = _PICTURES.get(kind, (charts.trials_chart, experiments.trial_rows))
        picture(chart(found), "experiment")
        parts.grid(rows(found))
