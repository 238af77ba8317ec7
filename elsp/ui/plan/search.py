"""Starting, watching and collecting the Plan page's search."""

import streamlit as st

from elsp.analysis.study import Inputs, Result, run, thinned
from elsp.charts.comparison import policy_chart
from elsp.charts.search import convergence_chart
from elsp.model.policies import POLICIES, POLICY_NAMES, RATE_NAMES
from elsp.model.search import Progress
from elsp.planning import stages
from elsp.ui import choose, jobs, parts, state
from elsp.ui.plan import genetic

_POLICY_HELP = """
- **Everything every cycle** (*common cycle*): each product once, in a fixed order.
- **All start in period 1** (*basic period*): the paper's model and its genetic algorithm. Each
  product is made every 1, 2, 4… periods.
- **Staggered periods** (*extended basic period*): the same, but products take turns over the
  periods.
- **Free order, varying lots** (*time-varying lot sizes*): any sequence, with unequal lots. The
  cheapest, and the least regular.
"""


def _watching_pace(progress: Progress) -> float:
    """About six seconds a search, most of them on the early generations."""
    return 0 if progress.fitting is None else 1.2 / (progress.step + 6)


def start(to_beat: Result | None = None) -> None:
    inputs = state.work().inputs
    slow = state.recall("slow", False) and inputs.settings.policy == "basic-period"
    state.take("no plan")
    jobs.start(
        "plan",
        (inputs, to_beat),
        lambda watcher: [run(inputs, watcher)],
        _watching_pace if slow else lambda _: 0,
    )


def look_for_cheaper() -> None:
    result = state.work().result
    state.update_settings(policy="time-varying")
    start(result)


def collect() -> None:
    """Take in a finished search, on whichever page the visitor now is."""
    job = jobs.current("plan")
    if job is None or job.running:
        return
    state.take("job:plan")
    inputs, to_beat = job.about
    if job.error:
        state.remember("no plan", (inputs, job.error))
        return
    result = job.items[0]
    if to_beat:
        if result.fixed.cost.total >= to_beat.fixed.cost.total * (1 - 1e-9):
            result = to_beat
            state.update_settings(policy=to_beat.fixed.policy)
        state.remember("beaten", (result, to_beat, job.stopped))
    state.set_result(result)


def controls(ready: bool) -> None:
    inputs = state.work().inputs
    paper = inputs.settings.policy == "basic-period"
    with st.container(border=True):
        top = st.container(horizontal=True, vertical_alignment="bottom")
        faults = []
        if paper:
            faults = genetic.main_settings(
                len(inputs.reading.rows) if ready else max(2, len(inputs.table.rows))
            )
        with top:
            choose.dropdown(
                "Kind of plan",
                POLICIES,
                format_func=lambda policy: (
                    POLICY_NAMES[policy] + " (the paper)" * (policy == "basic-period")
                ),
                help=_POLICY_HELP,
                **state.bound(
                    "policy", inputs.settings.policy, lambda p: state.update_settings(policy=p)
                ),
            )
            with st.popover("More settings"), st.container(width=400):
                genetic.other_settings()
            # Never disabled: the click may be what commits the cell that mends the table.
            pressed = st.button("Run", type="primary", icon=":material/play_arrow:")
        if paper:
            st.toggle("Slow pace, for watching the search", **state.view("slow", False))
        for fault in faults:
            parts.refuse(fault)
        if pressed and not ready:
            parts.say("Put the table right first: see the message beside it.", "warning")
        elif pressed and not faults:
            start()
            st.rerun()


def progress() -> None:
    job, result = jobs.current("plan"), state.work().result
    inputs, failed = state.work().inputs, state.recall("no plan")
    with st.container():
        if not job and result and inputs.table.has_units and result.answers(inputs):
            # A wide table pushes the answer above out of sight.
            units, plans = result.fixed.line.units, (result.traditional, result.fixed)
            costs = [f"{RATE_NAMES[p.rates]} {units.cost_text(p.cost.total)}" for p in plans]
            parts.say(f"{'; '.join(costs)}.", "good", "Result:")
    if job:
        _follow(job, job.about[0])
    elif failed and failed[0] == inputs:
        parts.refuse(failed[1], "No plan.")
    elif result and result.history:
        generations = result.inputs.settings.genetic.generations
        units = result.fixed.line.units
        parts.chart(
            state.memo(
                "history", (result,), lambda: convergence_chart(result.history, units, generations)
            ),
            "history",
        )
    elif result:
        parts.chart(policy_chart([result.traditional, result.fixed]), "bounds")


def _follow(job: jobs.Job[Result], inputs: Inputs) -> None:
    policy, generations = inputs.settings.policy, inputs.settings.genetic.generations
    steps = [stage for stage in stages(policy, "fixed") if stage[0] != "common-cycle"]

    def status() -> tuple[float, str]:
        if (now := job.latest) is None:
            return 0, "Starting…"
        done = (
            steps.index((now.policy, now.rates)) if (now.policy, now.rates) in steps else 0
        ) + now.step / now.steps
        return done / max(1, len(steps)), f"{POLICY_NAMES[now.policy]}, {RATE_NAMES[now.rates]}"

    def draw() -> None:
        units = inputs.reading.line.units
        if policy == "basic-period":
            parts.chart(convergence_chart(thinned(job.generations[:]), units, generations), "live")
        elif (now := job.latest) and now.best:
            parts.say(f"Best so far at this stage: {units.cost_text(now.best)}.")

    if not jobs.follow(job, "plan", status, draw):
        st.rerun()  # it ended while this page was being drawn
