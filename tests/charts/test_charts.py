import json
from itertools import pairwise

import pytest

from elsp import GeneticSettings, InputError, gantt_chart, solve, stock_chart
from elsp.analysis.plan.slowing import saving
from elsp.analysis.plan.spans import row_count
from elsp.charts.bars import Bar, bar_traces
from elsp.charts.calendar import calendar_chart, timeline_chart, timeline_end
from elsp.charts.gantt import rows_per_page
from elsp.charts.overview import pages, schedule_chart
from elsp.charts.search import convergence_chart
from elsp.charts.stock import saving_chart
from elsp.charts.wheel import wheel_chart
from elsp.examples import example_table
from elsp.examples.made_up import made_up_line
from elsp.model.week import WorkingWeek
from elsp.scheduling.designed import as_designed
from elsp.simulation import stock_curves
from elsp.tables import load_table
from elsp.work.study import Inputs, run
from tests.helpers import awkward_csv, plant_inputs


def drawn(figure):
    return [trace for trace in figure.data if trace.base is not None]


def test_the_bars_of_every_policy_fill_the_cycle(paper_plans):
    for plan in paper_plans.values():
        assert row_count(plan) <= rows_per_page(plan)
        assert sum(sum(trace.x) for trace in drawn(gantt_chart(plan))) == pytest.approx(
            plan.cycle_length
        )


def test_the_kinds_of_bar_differ_without_colour(paper_plans):
    figures = (gantt_chart(paper_plans["basic-period", rates]) for rates in ("full", "fixed"))
    looks = {t.name: (t.width, t.marker.pattern.shape) for figure in figures for t in drawn(figure)}
    assert len(looks) == len(set(looks.values())) == 4


def test_the_sawtooth_is_the_simulations_curve(paper_plans):
    plan = paper_plans["staggered", "fixed"]
    curve = stock_curves(plan)["4"]
    assert stock_chart(plan, ["4"]).data[0].y[: len(curve.stock)] == curve.stock
    with pytest.raises(InputError, match="no product '9'"):
        stock_chart(plan, ["9"])


def test_a_large_plan_has_no_trace_per_run():
    plan = solve(
        made_up_line(150), "staggered", genetic=GeneticSettings(generations=1), time_limit=0
    )
    assert len(gantt_chart(plan).data) <= 8
    assert len(stock_chart(plan).data) == 6


def test_a_long_list_without_dates_stays_readable():
    listed = as_designed(solve(made_up_line(150), "common-cycle"), WorkingWeek())
    end, traces = timeline_end(listed), drawn(timeline_chart(listed))
    busy = sum(min(r.end, end) - r.setup_start for _, r in listed.repeated if r.setup_start < end)
    assert sum(sum(trace.x) for trace in traces) == pytest.approx(busy)
    assert sum(len(trace.x) for trace in traces) < 500


def test_only_a_bar_with_room_gets_a_label():
    bars = [Bar("Run", 0, 0, 0.1, "", label="Narrow"), Bar("Run", 0, 0.1, 100, "", label="Wide")]
    assert bar_traces(bars)[0].text == ("", "Wide")


def test_tags_on_narrow_bars_do_not_touch():
    """At 100 letters across, each tag of 3 letters is wider than its bar."""
    bars = [
        Bar("Run", 0, 2.5 * at, 2.5 * at + 2.5, "", label="Ketchup", tag=f"K{at:02}")
        for at in range(40)
    ]
    texts = bar_traces(bars, 100)[0].text
    assert sum(map(bool, texts)) == 20
    assert not any(one and other for one, other in pairwise(texts))


def test_the_chart_shows_which_step_found_what():
    inputs = Inputs(example_table("line-30")).with_settings(genetic=GeneticSettings(generations=5))
    result = run(inputs)
    names = {t.name for t in convergence_chart(result.history, result.fixed.line.units, 5).data}
    assert {"Fresh start: all every period", "Final small changes"} <= names


def test_names_stay_text():
    result = run(Inputs(load_table(awkward_csv(), "names.csv"), plant_inputs().plant))
    plan, saved = result.fixed, saving(result.traditional, result.fixed)
    listed = as_designed(plan, WorkingWeek())
    figures = [gantt_chart(plan), stock_chart(plan), calendar_chart(listed, listed.week.first_day)]
    for figure in [*figures, wheel_chart(plan), saving_chart(plan, saved, plan.line.names[1])]:
        text = json.dumps(json.loads(figure.to_json()))
        assert not any(raw in text for raw in ("<img", "<b>bold", "$"))
    assert "&lt;img" in json.dumps(json.loads(figures[0].to_json()))


def test_the_best_cost_sets_the_scale_of_the_search():
    result = run(Inputs(example_table("paper")))
    figure = convergence_chart(
        result.history, result.fixed.line.units, 1000, earlier=[("CR 0.1", result.history)]
    )
    bests = [p.best for p in result.history if p.best]
    low, high = figure.layout.yaxis.range
    assert (max(bests) - min(bests)) / (high - low) > 0.6
    assert {"Population", "CR 0.1"} <= {trace.name for trace in figure.data}


def test_both_speeds_share_one_time_axis(paper_plans):
    plans = [paper_plans["basic-period", rates] for rates in ("full", "fixed")]
    (page,) = pages(plans)
    figure = schedule_chart(plans, page)
    assert figure.layout.yaxis.ticktext == ("Period 1", "Period 2", "Period 1")
    assert sum(sum(trace.x) for trace in drawn(figure)) == pytest.approx(
        sum(plan.cycle_length for plan in plans)
    )


def test_every_run_of_the_plant_is_named():
    plan = solve(plant_inputs().reading.line, "basic-period", "full")
    figure = schedule_chart([plan], pages([plan])[0])
    (runs,) = (trace for trace in drawn(figure) if trace.name == "Run")
    assert len(runs.text) == len(plan.runs)
    assert all(runs.text)
