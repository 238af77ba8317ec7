"""Sweep one figure over a range."""

from dataclasses import replace

import streamlit as st

from elsp.analysis.sweeps.quantities import QUANTITIES, quantities_for
from elsp.analysis.sweeps.search import Findings, handed_back, run_sweep
from elsp.analysis.sweeps.sweep import POINTS, Sweep, tidy
from elsp.charts.comparison import sweep_chart
from elsp.model.line import title_of
from elsp.model.policies import POLICIES, POLICY_NAMES, POLICY_SPECS
from elsp.reports.comparison import sweep as report
from elsp.ui import choose, jobs, parts, state
from elsp.work import results

_HAND_BACK = "sweep handed back"


def show() -> None:
    """Draw the controls of a sweep, and its curve."""
    options, job = state.work().inputs.options, jobs.current("sweep")
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        wanted = _chosen_sweep()
        pressed = parts.pressed(
            "Work out the curve", "run-sweep", type="primary", icon=":material/play_arrow:"
        )
    asked = wanted, options
    if pressed and not (job and job.about == asked and not (job.stopped or job.error)):
        result = state.work().fresh_result  # the point for today starts from the current plan
        starting = replace(options, start=(result.traditional, result.fixed) if result else ())
        job = jobs.start("sweep", asked, run_sweep, wanted, starting, spreads=True)
    if job and job.about == asked:
        notice = st.container()
        _results(job, fresh=True)
        if not job.running and job.items and job.items[-1].finished:
            with notice:
                _hand_back(job.items[-1])
        return
    if job:
        parts.say(
            "This curve is for other inputs. Press Work out the curve.", "warning", "Out of date."
        )
        _results(job, fresh=False)
    specs = [report.WORDS[name] for name in quantities_for(wanted.line)]
    parts.grid([{"What changes": spec.title, "It answers": spec.question} for spec in specs])


def _hand_back(findings: Findings) -> None:
    """A cheaper plan for the inputs as they stand becomes the current one, once for each sweep.

    A wheel that the floor already works to is replaced only on a click.
    """
    work = state.work()
    if (held := work.fresh_result) is None:
        return
    held, job = replace(held, inputs=work.inputs), jobs.current(_HAND_BACK)
    if not (job and job.about[0] is findings):
        job = jobs.start(_HAND_BACK, (findings, held), handed_back, held, findings, spreads=True)
    if jobs.follow(job, _HAND_BACK, lambda: (0.0, "Checking the chosen plan"), lambda: None):
        return
    if not (job.items and (found := job.items[-1]) and job.about[1] == held):
        return
    before, after = (each.plan(work.inputs.settings.rates).cost.total for each in (held, found))
    saved = held.fixed.line.units.cost_text(before - after, before)
    said = f"On the way, a plan for your line as it is was found that is {saved} cheaper."

    def take() -> None:
        state.remember(_HAND_BACK, findings)
        state.take_step("cheaper plan", results.adopt(state.work(), found))
        state.notify(f"{said} It is now the chosen plan.")

    if work.week.issued or state.recall(_HAND_BACK) is findings:
        parts.say(said, "info")
        st.button("Choose this plan", on_click=take)
    else:
        take()
        st.rerun()


def _chosen_sweep() -> Sweep:
    line = state.work().inputs.reading.line
    offered = state.memo("sweep quantities", (line,), lambda: quantities_for(line))
    quantity = choose.dropdown(
        "What changes",
        offered,
        format_func=lambda name: report.WORDS[name].title,
        width=180,
        **state.view("sweep-quantity", "demand", offered),
    )
    by_product = QUANTITIES[quantity].by_product
    names = choose.several(
        "For which products",
        line.names,
        format_func=lambda name: title_of(line, name),
        placeholder="All products",
        disabled=not by_product,
        **state.view("sweep-products", [], line.names),
    )
    sweep = _with_range(Sweep(line, quantity, products=tuple(names) if by_product else ()))
    policies = [p for p in POLICIES if POLICY_SPECS[p].has_periods or quantity != "max_load"]
    policy = choose.dropdown(
        "Kind of plan",
        policies,
        format_func=POLICY_NAMES.__getitem__,
        width=220,
        **state.view("sweep-policy", "staggered", policies),
    )
    return replace(sweep, policy=policy)


def _with_range(sweep: Sweep) -> Sweep:
    measure, priced = report.measure_of(sweep), sweep.spec.scale == "price"
    scale = measure.factor
    usual = tuple(tidy(end * scale) for end in sweep.usual_range)
    least, most = (tidy(end * scale) for end in sweep.widest_range)
    low, high = st.slider(
        "Range of the price of added running time" if priced else f"Range, in {measure.unit}",
        least,
        most,
        step=tidy(sweep.step * scale),
        format="%g" if priced else "%g%%",
        **state.view(f"sweep-range-{sweep.quantity}-{usual}-{most}", usual),
    )
    return replace(sweep, low=tidy(low / scale), high=tidy(high / scale))


def _results(job: jobs.Job[Findings], fresh: bool) -> None:
    sweep: Sweep = job.about[0]
    count = len(sweep.values)

    def status() -> tuple[float, str]:
        done = len(job.items[-1].points) if job.items else 0
        if done < count:
            return done / (count + 1), f"{done} of {count} points done"
        return count / (count + 1), "Looking for a cheaper plan at each point"

    def draw() -> None:
        if not job.items:
            return
        findings = job.items[-1]
        if not job.running:
            lead = "" if findings.finished else "Stopped early."
            tone: parts.Tone = "good" if findings.finished else "info"
            parts.say(report.sweep_message(sweep, findings), tone if fresh else "quiet", lead)
        chart = state.memo("sweep", (sweep, findings), lambda: sweep_chart(sweep, findings))
        parts.chart(chart, "sweep")

    if jobs.follow(job, "sweep", status, draw):
        return
    if job.error:
        parts.refuse(job.error)
    if job.items:
        findings = job.items[-1]
        parts.say(report.sweep_cautions(job.about[1], findings), "quiet")
        rows = report.sweep_rows(sweep, findings)
        parts.table(rows, most_rows=POINTS, places=report.sweep_places(sweep, findings))
        parts.download_rows(report.sweep_rows(sweep, findings, rounded=False), "sweep.csv")
    elif not job.error:
        parts.say("The curve was stopped before its first point.", "info")
