"""Step 3: the kinds of plan."""

from collections.abc import Sequence

import streamlit as st

from elsp.charts import lessons as charts
from elsp.charts.gantt import gantt_chart
from elsp.lessons import worked
from elsp.lessons.ways_out import top_speed_plans
from elsp.model.plan import Plan
from elsp.model.policies import POLICIES, POLICY_NAMES, Policy
from elsp.ui import choose, jobs, parts, state
from elsp.ui.learn import table_one
from elsp.ui.learn.common import picture, split

_LINES = {"The paper's line": "paper", "Bomberger's line at 88%": "bomberger"}
_PERIODIC: dict[Policy, tuple[str, str]] = {
    "common-cycle": ("Common cycle", "Everything in every period."),
    "basic-period": ("Basic period", "Every *k* periods, all from period 1."),
    "staggered": ("Extended basic period", "Every *k* periods, taking turns."),
}
# By example. They are the same for every visitor, so a class waits for them only once.
_FOUND: dict[str, tuple[Plan, ...]] = {}


def show() -> None:
    """Draw the lesson on the kinds of plan."""
    st.subheader("The ways out: put the cycles on a common beat", anchor=False)
    left, right = split("controls", 7, 3)
    left.markdown(
        "Cycles stop drifting if each is a multiple *k* of one period *B*. Each model in turn "
        "gives the plan more freedom, and brings its cost nearer to the lower bound, which no "
        "plan of these four kinds can beat at top speed. The extended basic period is what "
        f"the Plan page calls “{POLICY_NAMES['staggered']}”."
    )
    with right:
        view = state.view("lesson-line", next(iter(_LINES)))
        example = _LINES[choose.radio("Line", _LINES, label_visibility="collapsed", **view)]
    if example in _FOUND:
        _draw(_FOUND[example])
    else:
        _search(example)
    table_one.show()


def _search(example: str) -> None:
    name = f"ways-out-{example}"

    def start() -> jobs.Job[Plan]:
        return jobs.start(name, example, top_speed_plans, example)

    job = jobs.current(name) or start()

    def draw() -> None:
        found = tuple(job.items)
        if len(found) == len(POLICIES):
            _FOUND[example] = found
        elif not job.running:
            if job.error:
                parts.refuse(job.error)
            else:
                parts.say(f"Stopped after {len(found)} of the {len(POLICIES)} models.", "warning")
            if st.button("Search again"):
                start()
                st.rerun()
        _draw(found)

    def status() -> tuple[float, str]:
        done = min(len(job.items), len(POLICIES) - 1)
        return done / len(POLICIES), f"Searching: {POLICY_NAMES[POLICIES[done]].lower()}"

    jobs.follow(job, "ways-out", status, draw)


def _against_bound(plan: Plan) -> str:
    above = worked.above_bound(plan.cost.total, plan.lower_bound)
    return f"**{plan.cost.total:.3f}**, {above} above the bound"


def _draw(found: Sequence[Plan]) -> None:
    plans = {plan.policy: plan for plan in found}
    places = st.container(key="split-ticks").columns(len(_PERIODIC), border=True)
    for place, (policy, (name, idea)) in zip(places, _PERIODIC.items(), strict=True):
        with place:
            plan = plans.get(policy)
            st.markdown(f"**{name}**  \n{idea}  \n{_against_bound(plan) if plan else '…'}")
            if plan:
                picture(charts.ticks_chart(plan, 8), policy)
                st.markdown(rf"$T_i = k_i \cdot B,\quad B = {plan.basic_period:.3f}$")
    if plan := plans.get("time-varying"):
        st.markdown(
            "**Time-varying lots** drop the periods: any order, and each lot lasts until its"
            f" product's next run. {_against_bound(plan)} of {plan.lower_bound:.3f}."
        )
        picture(gantt_chart(plan), "time-varying")
