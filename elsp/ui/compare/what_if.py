"""Sweep one figure over a range."""

import streamlit as st

from elsp.analysis import sweep as sweeps
from elsp.analysis.sweep import POINTS, QUANTITIES, Point, Sweep
from elsp.charts.comparison import sweep_chart
from elsp.model.policies import POLICIES, POLICY_NAMES
from elsp.ui import choose, jobs, parts, state


def _chosen_sweep() -> Sweep:
    line = state.work().inputs.reading.line
    quantity = choose.dropdown(
        "What changes",
        QUANTITIES,
        format_func=QUANTITIES.__getitem__,
        width=180,
        **state.view("sweep-quantity", "demand"),
    )
    names = choose.several(
        "For which products",
        line.names,
        placeholder="All products",
        **state.view("sweep-products", [], line.names),
    )
    usual = tuple(round(100 * value) for value in sweeps.usual_range(line, quantity, tuple(names)))
    speed = quantity == "min_speed"
    low, high = st.slider(
        "Range, in % of top speed" if speed else "Range, in % of today's",
        5,
        100 if speed else max(300, usual[1]),
        step=5,
        format="%d%%",
        **state.view(f"sweep-range-{quantity}-{usual}", usual),
    )
    policy = choose.dropdown(
        "Kind of plan",
        POLICIES,
        format_func=POLICY_NAMES.__getitem__,
        width=220,
        **state.view("sweep-policy", "staggered"),
    )
    return Sweep(line, quantity, low / 100, high / 100, policy, tuple(names))


def show() -> None:
    options, job = state.work().inputs.options, jobs.current("sweep")
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        wanted = _chosen_sweep()
        pressed = st.button("Run the sweep", type="primary", icon=":material/play_arrow:")
    if pressed and not (job and job.about == (wanted, options) and not job.stopped):
        job = jobs.start(
            "sweep", (wanted, options), lambda watcher: sweeps.run_sweep(wanted, options, watcher)
        )
    if job is None:
        parts.say(
            [
                (
                    "Sweep Demand to see how the saving shrinks as the line fills, and where it"
                    " stops coping."
                ),
                "Sweep Changeover time to see what halving the changeovers is worth.",
            ],
            "info",
        )
        return
    with st.container():
        if job.about != (wanted, options):
            parts.say(
                "This sweep is for other inputs. Press Run the sweep.", "warning", "Out of date."
            )
    _results(job)


def _results(job: jobs.Job[Point]) -> None:
    sweep = job.about[0]

    def status() -> tuple[float, str]:
        done = len(job.items)
        return (
            done / POINTS,
            (
                f"Point {done + 1} of {POINTS}"
                if done < POINTS
                else "Checking each point against its neighbour"
            ),
        )

    def draw() -> None:
        points = sweeps.latest(job.items[:])
        if points and not job.running:
            parts.say(sweeps.sweep_message(sweep, points), "good", "Stopped early." * job.stopped)
        if points:
            parts.chart(sweep_chart(sweep, points), "sweep")

    if jobs.follow(job, "sweep", status, draw):
        return
    if job.error:
        parts.refuse(job.error)
    if job.items:
        parts.table(sweeps.sweep_rows(sweep, sweeps.latest(job.items)), "sweep.csv", POINTS)
