"""Two speeds in a run, from the plan through its replay to saved work and dated runs."""

import json
from dataclasses import replace

import pytest

import elsp
from elsp import NoPlanError, example_line, plan_record, solve
from elsp.examples import example_table
from elsp.exports import scenario
from elsp.model.plan import one_speed_notes
from elsp.model.policies import POLICIES
from elsp.model.search import Options
from elsp.planning import Planner, in_two_speeds
from elsp.reports.week.briefing import Briefing
from elsp.simulation import replay, stock_curves
from elsp.work import study
from elsp.work.scenario import Scenario
from tests.helpers import changed, plant_inputs
from tests.test_simulation import with_products, with_run

pytestmark = pytest.mark.usefixtures("short_searches")
PAPER = changed(example_line("paper"), unit_cost=lambda p: 10 * p.holding_cost, pallet_size=10)


@pytest.fixture(scope="module")
def cycle():
    return solve(PAPER, "common-cycle", "flexible")


def test_the_papers_table(paper_plans):
    costs = [paper_plans[policy, "flexible"].cost.total for policy in POLICIES]
    assert costs[:3] == pytest.approx([55.573388] * 3, rel=1e-6)
    assert costs[3] < 55.3
    assert [paper_plans[policy, "flexible"].proven for policy in POLICIES] == [True] + [False] * 3


def test_a_slow_stretch_holds_no_stock(cycle):
    run = next(run for run in cycle.runs if run.product == "4")
    curve = stock_curves(cycle)["4"]
    assert (run.slow_rate, curve.times[1:3]) == (50, (run.start, run.slow_until))
    assert curve.stock[1:3] == pytest.approx((0, 0), abs=1e-9)
    assert cycle.mean_stock[3] == pytest.approx(curve.average)


def test_only_a_run_of_two_speeds_has_them_in_the_plan_file(cycle):
    runs = {run["product"]: run for run in plan_record(cycle)["runs"]}
    assert runs["4"]["slow_rate"] == 50
    assert not {"slow_rate", "slow_until"} & set(runs["1"])


def last_run(**changes):
    return lambda plan: with_run(plan, -1, **{k: f(plan.runs[-1]) for k, f in changes.items()})


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda p: replace(p, rates="fixed"), "in a plan that allows one"),
        (last_run(slow_until=lambda run: None), "lacks its slow speed"),
        (last_run(slow_rate=lambda run: None), "lacks its slow speed"),
        (last_run(slow_until=lambda run: run.end + 0.1), "changes speed outside its run"),
        (last_run(slow_until=lambda run: run.start - 0.1), "changes speed outside its run"),
        (last_run(slow_until=lambda run: run.slow_until - 0.01), "quantity at its two speeds"),
        (last_run(slow_rate=lambda run: 49), "not its slow speed"),
        (last_run(slow_rate=lambda run: 49), "runs short"),
        (lambda p: with_products(p, min_rate=51), "not its slow speed"),
        (last_run(slow_rate=lambda run: None, slow_until=lambda run: None), "not the stated"),
    ],
)
def test_the_replay_checks_both_speeds(cycle, spoil, fault):
    assert replay(cycle) == []
    assert any(fault in found for found in replay(spoil(cycle)))


# With weights this near each other, it pays to share the idle time.
EVEN = changed(PAPER, holding_cost=lambda p: (8 + int(p.name)) / p.demand)
LIMITED = {
    "minimum speed": (changed(PAPER, min_rate=60), None),
    "running cost": (replace(PAPER, running_cost=15), None),
    "maximum load": (replace(PAPER, max_load=0.85), None),
    "stock value": (replace(PAPER, max_stock_value=420), None),
    "pallets": (replace(PAPER, max_pallets=12), None),
    "cleans": (replace(PAPER, clean_after=1.5, clean_time=0.08), None),
    "largest lot": (changed(EVEN, max_lot=60, startup_loss=0.5, release_time=0.2), None),
    "one buffer": (replace(changed(PAPER, lot_multiple=5, demand_sd=3), service_level=0.98), None),
    "clean periods": (replace(EVEN, clean_periods=True), 3.0),
}


@pytest.mark.parametrize("name", LIMITED)
def test_under_each_limit_timing_again_beats_only_reshaping(name):
    line, period = LIMITED[name]
    planner = Planner(line, Options(period=period, tight_bound=False))
    for policy in POLICIES:
        plan, own = planner.plan(policy, "flexible"), planner.for_policy(policy)
        reshaped = own.result(policy, "fixed")[0].cost(own.problems["flexible"]).total
        assert replay(plan, period) == []
        assert plan.cost.total < reshaped + line.standing_cost - 1e-6 < plan.one_speed.cost.total
    assert planner.dropped == planner.monitor.mishaps == []


def test_two_speeds_keep_a_limit_on_stock_that_one_cannot():
    line = replace(changed(PAPER, min_lot=lambda p: 2.5 * p.demand), max_stock_value=220)
    with pytest.raises(NoPlanError, match="With two speeds in a run"):
        solve(line, "common-cycle", "fixed")
    plan = solve(line, "common-cycle", "flexible")
    assert replay(plan.dated) == []
    assert [run.end for run in plan.dated.runs] == pytest.approx([run.end for run in plan.runs])
    assert not any(run.slow_rate for run in plan.dated.runs)
    (said,) = one_speed_notes("flexible", plan.dated, line)
    assert "only two speeds keep it within 220" in said


@pytest.mark.parametrize("policy", POLICIES)
def test_asking_for_two_speeds_changes_no_plan_of_one(policy):
    line = example_line("bomberger", 44)
    assert solve(line, policy, "flexible").one_speed == solve(line, policy, "fixed")


def test_a_stopped_search_still_has_two_speeds():
    plan = solve(PAPER, "staggered", "flexible", time_limit=0)
    assert plan.ended == "time-limit"
    assert plan.cost.total < plan.one_speed.cost.total


@pytest.mark.parametrize("policy", POLICIES)
def test_the_step_alone_is_as_good_on_the_papers_table(paper_plans, policy):
    fixed = paper_plans[policy, "fixed"]
    plan = in_two_speeds(fixed, Options())
    assert (plan.one_speed, replay(plan)) == (fixed, [])
    assert plan.cost.total == pytest.approx(paper_plans[policy, "flexible"].cost.total, rel=0.01)


def test_saved_work_keeps_the_plan_and_a_file_without_it_gains_it():
    inputs = study.Inputs(example_table("paper")).with_settings(rates="flexible")
    work = Scenario(inputs, study.run(inputs))
    record = json.loads(scenario.save(work))
    opened = scenario.load(scenario.save(work), "work.json").result
    assert opened.flexible == work.result.flexible
    assert opened.flexible.dated == opened.fixed
    del record["result"]["flexible"]
    older = scenario.load(json.dumps(record).encode(), "work.json").result
    assert older.plan("flexible").cost.total == pytest.approx(55.573388)


def test_a_dated_schedule_follows_the_plan_of_one_speed_and_says_so():
    inputs = plant_inputs().with_settings(policy="staggered", rates="flexible")
    work = Scenario(inputs, study.run(inputs)).dated()
    even = replace(work, inputs=inputs.with_settings(rates="fixed"))
    assert work.schedule.plan == work.result.fixed
    assert work.schedule.runs == even.schedule.runs
    assert "has one speed" in Briefing.of(work).notes[0]
    assert not any("has one speed" in note for note in Briefing.of(even).notes)

    made = elsp.schedule(work.result.flexible, {}, start="2027-01-04")
    assert made.plan == work.result.fixed
    assert "has one speed" in made.notes[0]
