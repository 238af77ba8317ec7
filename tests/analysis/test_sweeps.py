from dataclasses import replace
from itertools import pairwise

import pytest

from elsp import GeneticSettings, Line, Product, workers
from elsp.analysis.sweeps import search
from elsp.analysis.sweeps.quantities import quantities_for
from elsp.analysis.sweeps.search import handed_back, run_sweep
from elsp.analysis.sweeps.sweep import POINTS, Sweep
from elsp.charts.comparison import sweep_chart
from elsp.model.changeovers import FORBIDDEN, Changeovers
from elsp.model.search import Options
from elsp.planning import Planner
from elsp.reports.comparison.sweep import sweep_cautions, sweep_message, sweep_rows
from elsp.work.study import Result, run
from elsp.workers import child
from tests.helpers import changed, plant_inputs

QUICK = Options(genetic=GeneticSettings(generations=20))
WEEKLY = replace(QUICK, period=80)


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr(workers, "stream", workers.here)


@pytest.fixture(scope="module")
def plant():
    return plant_inputs().reading.line


def swept(line, quantity, policy="common-cycle", options=QUICK, over=None):
    sweep = Sweep(line, quantity, policy=policy)
    low, high = over or sweep.usual_range
    sweep = replace(sweep, low=low, high=high)
    *_, findings = run_sweep(sweep, options)
    assert findings.finished
    return sweep, findings


def costs(findings, speed=0):
    return [point.plans[speed].cost.total for point in findings.points if point.plans]


def test_a_demand_sweep_marks_where_the_line_is_full(paper):
    sweep, findings = swept(paper, "demand")
    assert len(findings.points) == POINTS
    assert findings.limit < 1 / paper.load < findings.limit + 0.01
    assert sweep_rows(sweep, findings)[-1]["Note"] == "no plan found"
    assert "runs then take all of its time" in sweep_message(sweep, findings)


@pytest.mark.parametrize("over", [None, (0.05, 3), (0.5, 1.2), (1.7, 2.5), (1, 1)])
def test_the_line_stops_coping_at_one_point_whatever_the_range(plant, over):
    """A week of 80 hours less 10.33 of changeovers is 158.3% of the 44 that runs take."""
    sweep, findings = swept(plant, "demand", options=WEEKLY, over=over)
    assert findings.limit == 1.58
    assert "stops coping above a demand of 158% of today's" in sweep_message(sweep, findings)
    shaded = [
        shape.x0 for shape in sweep_chart(sweep, findings).layout.shapes if shape.type == "rect"
    ]
    assert shaded == ([158] if sweep.low < 1.58 < sweep.high else [])


def test_a_line_that_does_not_cope_today_is_told_how_much_it_can_take(plant):
    doubled = changed(plant, demand=lambda p: 2 * p.demand)
    assert swept(doubled, "demand", options=WEEKLY, over=(1, 1.5))[1].limit == 0.79


def test_a_load_cap_stops_fitting_below_runs_and_changeovers(plant):
    sweep, findings = swept(plant, "max_load", options=WEEKLY)
    assert findings.limit == 0.68  # 54.33 of 80 hours
    assert "stops coping below a maximum load of 68%" in sweep_message(sweep, findings)


def test_a_sweep_has_no_bumps_and_prices_halving(paper):
    sweep, findings = swept(paper, "setup_time", "staggered")
    for speed in (0, 1):
        assert all(low <= high * 1.0005 for low, high in pairwise(costs(findings, speed)))
    assert sweep_message(sweep, findings).startswith("Halving the changeover time is worth")
    assert findings.limit is None


def test_no_point_is_dearer_than_a_search_of_its_own(paper, monkeypatch):
    """Polishing is switched off, so the points between the anchors can rest on nothing else."""
    monkeypatch.setattr(search, "_hand_on", lambda *_: None)
    monkeypatch.setattr(child, "is_worker", True)
    sweep, findings = swept(paper, "setup_time", "basic-period")
    assert [point.value for point in findings.points] == sweep.values
    point = findings.points[2]
    alone = Planner(sweep.line_at(point.value), QUICK).plan("basic-period", "fixed")
    assert point.plans[1].cost.total == pytest.approx(alone.cost.total)


def matrix_line():
    time = ((0, 4, 1), (1, 0, FORBIDDEN), (4, 1, 0))
    products = [Product(name, 1, 100, 0, 0, 1) for name in "ABC"]
    return Line(products, changeovers=Changeovers(time, [[0] * 3] * 3), changeover_hour_cost=100)


def test_halving_the_changeovers_works_on_the_matrix():
    """Changeovers are paid by the hour, and the best cost goes with the root of their price."""
    for quantity in ("setup_time", "setup_cost"):
        sweep, findings = swept(matrix_line(), quantity)
        assert "(29.3%) at top speed" in sweep_message(sweep, findings)


def test_a_sweep_of_chosen_products_leaves_the_rest(paper):
    line = Sweep(paper, "min_speed", products=("4",)).line_at(0.8)
    assert [p.min_rate for p in line.products] == [None, None, None, 120, None]
    assert Sweep(paper, "demand", products=("4",)).overload_at == pytest.approx(112 / 50)
    line = Sweep(matrix_line(), "setup_time", products=("C",)).line_at(0.5)
    assert line.changeovers.time == ((0, 4, 0.5), (1, 0, FORBIDDEN), (4, 1, 0))


def test_safety_stock_is_its_own_part_of_a_service_level_sweep(plant):
    line = replace(changed(plant, demand_sd=lambda p: 2 * p.demand), service_level=0.98)
    sweep, findings = swept(line, "service_level")
    rows = sweep_rows(sweep, findings)
    assert 98 in [row["Service level (%)"] for row in rows]
    safety = [row["Top speed: of which safety stock"] for row in rows]
    assert 0 < safety[0] < safety[-1] / 3
    assert safety == sorted(safety)
    assert "Safety stock's part of it goes from" in sweep_message(sweep, findings)
    assert len(sweep_chart(sweep, findings).data) == 6


@pytest.mark.parametrize("quantity", ["running_cost", "min_speed", "demand"])
def test_a_sweep_shows_where_two_speeds_stop_paying(paper, quantity):
    sweep, findings = swept(paper, quantity)
    rows = [row for row in sweep_rows(sweep, findings) if row["Saving (%)"] is not None]
    assert all(row["Saving at two speeds (%)"] >= row["Saving (%)"] for row in rows)
    assert "as a second speed saves less than 0.5% more" in sweep_message(sweep, findings)
    assert [trace.name for trace in sweep_chart(sweep, findings).data][-1] == "Two speeds"


def test_the_usual_range_of_running_costs_reaches_where_slowing_stops_paying(plant):
    sweep, findings = swept(plant, "running_cost")
    assert len(set(costs(findings))) == 1
    assert costs(findings, 1) == pytest.approx(sorted(costs(findings, 1)))
    assert "nothing worth having from" in sweep_message(sweep, findings)
    assert "below half of top speed" in sweep_cautions(QUICK, findings)


def test_only_figures_that_matter_are_offered(paper):
    assert "service_level" not in quantities_for(paper)
    assert "service_level" in quantities_for(changed(paper, demand_sd=1))
    assert "setup_cost" not in quantities_for(changed(paper, setup_cost=0))
    assert "setup_cost" in quantities_for(matrix_line())


def test_a_stopped_sweep_ends_unfinished(paper):
    for policy in ("common-cycle", "staggered"):
        found = list(run_sweep(Sweep(paper, "demand", 0.5, 1, policy), QUICK, lambda _: True))
        assert len(found) <= 1
        assert not any(findings.finished for findings in found)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        (
            {"max_pallets": 200},
            "because of the warehouse of 200 pallets and the fixed length",
        ),
        ({"max_load": 0.8}, "because of the maximum load of 80% and the fixed length"),
        ({}, "because of the fixed length of the wheel's period. If you drop that"),
    ],
)
def test_the_limit_at_which_the_line_stops_coping_is_named(plant, terms, words):
    line = replace(changed(plant, pallet_size=40), **terms)
    assert words in sweep_message(*swept(line, "demand", options=WEEKLY))


def test_a_cheaper_plan_of_the_sweep_is_handed_back():
    inputs = plant_inputs(max_load="90%").with_settings(policy="common-cycle", rates="full")
    best = run(inputs)
    line = best.fixed.line
    poor = Planner(line, Options(period=2 * best.traditional.cycle_length))
    held = Result(inputs, *(poor.plan("common-cycle", rates) for rates in ("full", "fixed")))
    _, findings = swept(line, "max_load")
    found = handed_back(held, findings)
    assert found.traditional.cost.total == pytest.approx(best.traditional.cost.total)
    assert found.answers(inputs) and handed_back(best, findings) is None
