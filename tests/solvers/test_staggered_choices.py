"""Staggered plans under limits on stock, with a wheel length, and with whole multipliers."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from elsp import example_line
from elsp.model.search import Options
from elsp.planning.plans import to_plan
from elsp.simulation import run_faults
from elsp.solvers import staggered
from elsp.solvers.kernels import Figures
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.programme import Programme
from elsp.solvers.staggered import layout, packed
from elsp.solvers.staggered.ordered import moves
from elsp.solvers.staggered.ordered.pricing import price
from elsp.solvers.staggered.ordered.timetable import Draft, Timetable
from elsp.solvers.staggered.packed.aims import Aim
from elsp.solvers.staggered.slots import Divisors, new_slots
from elsp.solvers.task import Task
from tests.helpers import changed, family_line, plain_python, random_line, shortest_cycle
from tests.made_up_rules import with_stock_figures

pytestmark = pytest.mark.usefixtures("short_searches")
FAMILIES = changed(with_stock_figures(family_line(0, 6, load=0.2), 0), lot_multiple=None)
PLAIN = changed(with_stock_figures(random_line(4, 6, 0.3), 4), lot_multiple=None)
STOCK = {"max_pallets": "peak_pallets", "max_stock_value": "mean_stock_value"}


def task_with(line, rates="full", **options):
    given = Options(**options)
    return Task(Problem.of(line, rates, given), given, [], np.random.default_rng(0), Monitor())


def plan_of(schedule, line, task, rates="full"):
    return to_plan(schedule, line, task.problem, "staggered", rates, 0)


def best_plan(line, rates="full", **options):
    task = task_with(line, rates, **options)
    plans = [plan_of(schedule, line, task, rates) for schedule in staggered.solve(task)]
    assert not any(run_faults(plan, options.get("period"), None) for plan in plans)
    return min(plans, key=lambda plan: plan.cost.total)


def priced_draft(task, seed):
    """A random draft with whole multipliers: its price, and its schedule."""
    rng, size = np.random.default_rng(seed), task.problem.size
    slots = new_slots(task.problem.limits, rng.choice([1, 2, 3], size), rng.integers(6, size=size))
    draft = Draft(slots, rng.permutation(size), rng.random(size) < 0.3, np.ones(1))
    table = Timetable.empty(size, 6)
    found = price(Figures.of(task.problem), draft, table, np.inf, 0.0)
    return found, layout.lay_out(task.problem, slots, found.period, table.products["start"])


@pytest.mark.parametrize("setting", list(STOCK))
@pytest.mark.parametrize("rates", ["full", "fixed"])
@pytest.mark.parametrize("terms", [{}, {"max_load": 0.8, "service_level": 0.95}])
def test_a_draft_is_shortened_until_it_keeps_the_limit(terms, rates, setting):
    free, fitted = replace(changed(FAMILIES, demand_sd=lambda p: p.demand / 5), **terms), 0
    free = replace(free, **{setting: 1e9})
    for seed in range(15):
        task = task_with(free, rates, whole_multipliers=True)
        before = plan_of(priced_draft(task, seed)[1], free, task, rates)
        limit = 0.9 * getattr(before, STOCK[setting])
        if (setting, rates) == ("max_pallets", "full"):  # too low for holding runs back alone
            limit *= 0.8
        line = replace(free, **{setting: limit})
        task = task_with(line, rates, whole_multipliers=True)
        found, schedule = priced_draft(task, seed)
        if found.fits:
            fitted, plan = fitted + 1, plan_of(schedule, line, task, rates)
            assert run_faults(plan, None, None) == []
            if rates == "full":
                assert getattr(plan, STOCK[setting]) == pytest.approx(limit, rel=0.02)
                assert plan.cost.total == pytest.approx(found.merit, rel=0.003)
    assert fitted > 5


def lowest_peak(problem, schedule):
    """Over all start times that keep the order of the runs, by a linear programme."""
    product, period, weight = schedule.product, schedule.period, problem.limits.pallets.weight
    number, setup = schedule.period_numbers, problem.setups.times_along(product)
    programme = Programme(Monitor())
    start = programme.add_columns(np.zeros(problem.size))
    peak = programme.add_columns(np.ones(1))
    opening = weight @ number[schedule.first_runs] * period
    made = (weight[product] * schedule.cover).cumsum()
    for run, place in enumerate(product):
        length, own = schedule.duration[run], (0, start[place], 1)
        programme.add_rows(1, setup[run], period - length, own)
        if run and number[run] == number[run - 1]:
            wait = schedule.duration[run - 1] + setup[run]
            programme.add_rows(1, wait, np.inf, own, (0, start[product[run - 1]], -1))
        level = opening + made[run] - weight.sum() * (number[run] * period + length)
        terms = (0, peak, 1), (0, start, -weight), (0, start[place], weight.sum())
        programme.add_rows(1, level, np.inf, *terms)
    return programme.solve().objective


@pytest.mark.parametrize("seed", range(8))
def test_no_other_start_times_give_a_lower_peak(seed):
    roomy = task_with(replace(FAMILIES, max_pallets=1e9), whole_multipliers=True, period=8.0)
    early = priced_draft(roomy, seed)[1]
    limit = 0.999 * early.peak_pallets(roomy.problem)
    task = task_with(replace(FAMILIES, max_pallets=limit), whole_multipliers=True, period=8.0)
    found, schedule = priced_draft(task, seed)
    peak = schedule.peak_pallets(task.problem)
    assert found.fits and peak == pytest.approx(lowest_peak(task.problem, schedule))
    back_to_back = priced_draft(task_with(FAMILIES, whole_multipliers=True, period=8.0), seed)[1]
    assert early.start == pytest.approx(back_to_back.start)


@pytest.mark.parametrize("setting", list(STOCK))
@pytest.mark.parametrize("rates", ["full", "fixed"])
@pytest.mark.parametrize("line", [FAMILIES, PLAIN], ids=["families", "plain"])
def test_a_limit_on_stock_is_kept_and_used(line, rates, setting):
    free = best_plan(line, rates)
    limit = 0.7 * getattr(free, STOCK[setting])
    plan = best_plan(replace(line, **{setting: limit}), rates)
    assert 0.9 * limit < getattr(plan, STOCK[setting]) <= limit * (1 + 1e-8)
    assert plan.cost.total < 1.15 * free.cost.total


@pytest.mark.parametrize("setting", list(STOCK))
@pytest.mark.parametrize("line", [FAMILIES, PLAIN], ids=["families", "plain"])
def test_the_least_stock_that_is_handed_over_is_a_limit_that_works(line, setting):
    task = task_with(replace(line, **{setting: 0.01}), period=3.0)
    assert staggered.solve(task) == []
    nearest = plan_of(task.over_limit[0], line, task)
    assert run_faults(nearest, 3.0, None) == []
    least = getattr(nearest, STOCK[setting])
    assert best_plan(replace(line, **{setting: least * 1.001}), period=3.0)
    assert not staggered.solve(task_with(replace(line, **{setting: least * 0.98}), period=3.0))


@pytest.mark.parametrize("length", [3, 6])
@pytest.mark.parametrize("period", [2.0, None])
@pytest.mark.parametrize("line", [FAMILIES, PLAIN], ids=["families", "plain"])
def test_a_slow_mover_takes_the_least_doubling_of_the_wheel(line, period, length):
    slow = min(line.products, key=lambda p: p.load).name
    line = changed(line, min_lot=lambda p: p.demand * 15 if p.name == slow else None)
    plan = best_plan(line, period=period, wheel_length=length)
    by_name = dict(zip(line.names, plan.multipliers, strict=True))
    holding = next(k for k in (length * 2**n for n in range(9)) if k * plan.basic_period > 14.999)
    assert by_name.pop(slow) == holding or (holding == length and not period)
    assert all(length % k == 0 for k in by_name.values())


@pytest.mark.parametrize(("weeks", "multiplier"), [(4, 4), (4 + 1e-8, 8), (4 + 1e-6, 8)])
def test_a_lot_that_only_just_outlasts_the_wheel_is_occasional(weeks, multiplier):
    line = changed(FAMILIES, min_lot=lambda p: p.demand * 2 * weeks if p.name == "P2" else None)
    assert best_plan(line, period=2.0, wheel_length=4).multipliers[2] == multiplier


@pytest.mark.parametrize("line", [FAMILIES, PLAIN], ids=["families", "plain"])
def test_pins_that_do_not_divide_each_other_are_kept(line):
    light = [p.name for p in sorted(line.products, key=lambda p: p.load)]
    pins = dict(zip(light, (7, 3, 2), strict=False))
    line = changed(
        line, multiplier=lambda p: pins.get(p.name), first_period=lambda p: pins.get(p.name)
    )
    plan = best_plan(line, "fixed")
    assert pins.items() <= dict(zip(line.names, plan.multipliers, strict=True)).items()


def test_whole_numbers_beat_powers_of_two_on_bombergers_line():
    line = example_line("bomberger", 44)
    whole = best_plan(line, whole_multipliers=True)
    assert whole.cost.total < 0.995 * best_plan(line).cost.total


def test_a_beam_finds_the_best_of_all_packings_in_a_wheel_of_three():
    line = random_line(3, 5, 0.8)
    period = shortest_cycle(line)
    task = task_with(line, period=period, wheel_length=3)
    packing, limits = packed.Packing(task, packed.PARAMETERS), task.problem.limits
    choices = itertools.product([(1, 0), (3, 0), (3, 1), (3, 2)], repeat=5)
    best = min(packing.priced(new_slots(limits, *np.array(c).T), period).merit for c in choices)
    assert best < math.inf
    assert packing.beam(Aim(period, 1, 0.1, 0.9), 1000).merit == pytest.approx(best, rel=1e-4)


def test_a_family_takes_a_new_rhythm_with_its_slower_members_on_its_turns():
    line = changed(FAMILIES, min_lot=lambda p: p.demand * 5 if p.name == "P2" else None)
    problem = task_with(line, period=1.0, whole_multipliers=True).problem
    guide = moves.Guide(Divisors.of(problem.limits, 12), np.full(6, 1.0), 1.0)
    figures, rhythms = plain_python(Figures.of(problem)), set()
    np.random.seed(0)
    for _ in range(100):
        slots = plain_python(new_slots(problem.limits, np.array([2, 2, 6, 2, 2, 2]), np.arange(6)))
        moves.give_rhythm(figures, guide, slots, np.arange(3), 1.0)
        (rhythm, first), slow = min(slots[:2].tolist()), slots[2]
        rhythms.add(rhythm)
        assert slow.multiplier >= 5 and slots[3:].tolist() == [(2, 1), (2, 0), (2, 1)]
        assert rhythm == 2 or (slow.multiplier % rhythm, slow.first % rhythm) == (0, first)
    assert {1, 2, 3} <= rhythms
