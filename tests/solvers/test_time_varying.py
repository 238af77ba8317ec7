"""Each part of the search for time-varying lots."""

import math
from dataclasses import replace

import numpy as np
import pytest

from elsp import Changeovers, example_line, solve
from elsp.planning.plans import from_plan
from elsp.solvers import time_varying
from elsp.solvers.kernels import Figures
from elsp.solvers.time_varying import descent, guesses, moves, settling
from elsp.solvers.time_varying.score import Strictness
from elsp.solvers.time_varying.sequence import RUN, TALLY, from_starts, link
from elsp.solvers.time_varying.timing import find_starts
from tests.helpers import changed, family_line, plain_python, random_line, task_for

PAPER = example_line("paper")
SEQUENCE = [3, 0, 1, 3, 2, 4, 3, 1]
STRICT = Strictness(200.0, 70.0, 0.0)
STOCKED = {"unit_cost": lambda p: 1 + p.demand % 4, "pallet_size": lambda p: 2 + p.demand % 3}


def sequence(problem, products=SEQUENCE, cycle=6.0):
    runs = from_starts(
        problem, np.array(products), np.arange(len(products)) * cycle / len(products), cycle
    )
    runs["slack"] += 0.05
    link(
        plain_python(Figures.of(problem)),
        plain_python(runs),
        plain_python(np.zeros(problem.size, TALLY)),
    )
    return runs, (runs["slack"] + runs["changeover"]).sum() / problem.spare


def descend(problem, runs, cycle, steps):
    tally, effort = np.zeros(problem.size, TALLY), descent.Effort(steps, 1e-13, math.inf)
    return descent.descend(Figures.of(problem), runs, tally, cycle, STRICT, effort)


@pytest.mark.parametrize("load", [0.3, 0.9, 0.999])
@pytest.mark.parametrize("seed", range(4))
def test_the_sweeps_agree_with_a_direct_solve(seed, load):
    problem, rng = (
        task_for(random_line(seed, 5, load, spread=2)).problem,
        np.random.default_rng(seed),
    )
    runs, cycle = sequence(problem, rng.permutation([*range(5), *rng.integers(5, size=5 * seed)]))
    assert find_starts(runs, cycle, 1e-13 * cycle / problem.spare, 200)
    size = len(runs)
    spans = (np.arange(size) - np.arange(size)[:, None]) % size <= (
        runs["next"] - np.arange(size) - 1
    )[:, None] % size
    covers = np.linalg.solve(
        np.eye(size) - spans * runs["load"], spans @ (runs["slack"] + runs["changeover"])
    )
    assert runs["cover"] == pytest.approx(covers, rel=1e-8)


@pytest.mark.parametrize(
    ("rates", "values", "terms"),
    [
        ("full", {}, {}),
        ("fixed", {}, {"running_cost": 5}),
        ("fixed", {"min_rate": 120}, {}),
        ("fixed", {}, {"max_load": 0.7}),
        ("full", {"max_cover": 5, "min_lot": lambda p: 112 if p.name == "4" else None}, {}),
        ("full", {"demand_sd": 8}, {"service_level": 0.98}),
        ("flexible", {}, {"running_cost": 5}),
        ("flexible", {"min_rate": 120}, {"max_load": 0.7}),
        ("flexible", STOCKED, {"max_pallets": 30, "max_stock_value": 200}),
        ("full", STOCKED, {"max_pallets": 30}),
        ("full", STOCKED, {"max_stock_value": 200}),
        ("fixed", STOCKED | {"min_rate": 120}, {"max_pallets": 30, "max_stock_value": 200}),
        ("fixed", STOCKED, {"max_pallets": 30, "max_stock_value": 200, "max_load": 0.7}),
        (
            "fixed",
            STOCKED | {"demand_sd": 8},
            {"max_pallets": 60, "max_stock_value": 400, "service_level": 0.98},
        ),
    ],
)
def test_the_gradient_is_the_slope_of_the_score(rates, values, terms):
    problem = task_for(changed(PAPER, **values), rates, **terms).problem
    runs, cycle = sequence(problem)
    find_starts(runs, cycle, 1e-13, 200)
    slopes = []
    for number in range(len(runs)):
        up, down = runs.copy(), runs.copy()
        up["slack"][number] += 1e-6
        down["slack"][number] -= 1e-6
        slopes.append(
            (descend(problem, up, cycle, 0).score - descend(problem, down, cycle, 0).score) / 2e-6
        )
    descend(problem, runs, cycle, 1)
    assert runs["old_gradient"] == pytest.approx(slopes, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("terms", [{}, {"max_load": 0.7}, {"running_cost": 12}])
@pytest.mark.parametrize("rates", ["full", "fixed"])
def test_descent_on_one_run_each_reaches_the_common_cycles_optimum(rates, terms):
    problem = task_for(PAPER, rates, **terms).problem
    found = descend(problem, *sequence(problem, range(5)), 300)
    optimum = solve(replace(PAPER, **terms), "common-cycle", rates).cost.total
    assert found.score == pytest.approx(optimum, rel=1e-4)


@pytest.mark.parametrize(
    ("low", "high", "wanted"),
    [(0, math.inf, [3, 1, 0]), (7, math.inf, [4.5, 2.5, 0]), (1, 1, [1, 0, 0])],
)
def test_projection_finds_the_nearest_allowed_slack(low, high, wanted):
    runs = plain_python(np.zeros(3, RUN))
    runs["slack"] = 3, 1, -2
    descent.project(runs, low, high)
    assert runs["slack"] == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("move", "arguments", "wanted"),
    [
        (moves.shift, (1, 3, 5), [3, 2, 0, 1, 4, 3, 1, 3]),
        (moves.repeat, (1, 3, 6), [0, 1, 3, 2, 4, 0, 1, 3, 1, 3]),
        (moves.drop, (7, 9), [0, 1, 3, 2, 4, 3]),
        (moves.swap, (1, 12, False), [3, 2, 1, 3, 0, 4, 3, 1]),
        (moves.swap, (1, 4, True), [3, 2, 1, 3, 2, 4, 3, 1]),
    ],
)
def test_each_move(move, arguments, wanted):
    parent, child = sequence(task_for(PAPER).problem)[0], np.zeros(17, RUN)
    size = move(plain_python(parent), plain_python(child), *arguments)
    assert child["product"][:size].tolist() == wanted


def test_respacing_spreads_one_product_evenly():
    parent, child = sequence(task_for(PAPER).problem)[0], np.zeros(17, RUN)
    np.random.seed(0)
    size = moves.respace(plain_python(parent), plain_python(child), 1, 2, 6.0)
    products = child["product"][:size]
    assert products[products != 0].tolist() == [3, 1, 3, 2, 4, 3, 1]
    assert np.diff(np.flatnonzero(products == 0)).tolist() in ([4], [5])


@pytest.mark.parametrize("stage", ["anneal", "even_out"])
def test_each_stage_improves_a_poor_sequence(stage):
    search = time_varying.Search(task_for(PAPER), time_varying.PARAMETERS, 120.0)
    product = np.array([3, 3, 0, 1, 3, 1, 2, 4])
    poor = search.timed(guesses.Guess(product, np.arange(8.0), 8.0))
    better = getattr(search, stage)(poor, 100_000, *[0.01] * (stage == "anneal"))
    assert better.merit < 0.995 * poor.merit


def test_settling_meets_a_limit_exactly_or_gives_up():
    task = task_for(changed(PAPER, max_cover=lambda p: 2 if p.name == "1" else None))
    schedule = settling.settle(task.problem, *sequence(task.problem), STRICT, 500, task.monitor)
    assert schedule.cycle == pytest.approx(2, rel=1e-7)
    task = task_for(changed(PAPER, max_cover=0.1))
    assert settling.settle(task.problem, *sequence(task.problem), STRICT, 500, task.monitor) is None


def test_passes_keep_families_whole_and_some_more_often_than_others():
    line = family_line(0, 9)
    family = np.array([p.family for p in line.products])
    made = guesses.in_passes(task_for(line).problem, family.argsort(), np.random.default_rng(0))
    counts = [np.bincount(next(made).product).reshape(3, 3) for _ in range(40)]
    by_family = [tuple(count[0]) for count in counts if (count == count[0]).all()]
    assert len(by_family) > 30
    assert any(len(set(count)) > 1 for count in by_family)


def test_guesses_in_blocks_keep_families_together_and_lots_large_enough():
    line = changed(family_line(0, 9), min_lot=lambda p: 30 * p.demand if p.name == "P4" else None)
    problem, known = task_for(line).problem, from_plan(solve(line, "common-cycle", "full"))
    known = replace(known, product=np.tile(known.product, 4), start=np.tile(known.start, 4))
    made = guesses.in_blocks(problem, known, np.random.default_rng(0))
    for guess in [next(made) for _ in range(20)]:
        counts = np.bincount(guess.product)
        assert counts.min() >= 1 and counts.max() > counts[4] <= guess.cycle / 30
        assert np.count_nonzero(np.diff(guess.product % 3)) < 0.7 * len(guess.product)


def test_the_cycle_is_never_too_short_for_the_smallest_lots():
    problem = task_for(changed(PAPER, min_lot=lambda p: 200 if p.name == "4" else None)).problem
    assert descend(problem, *sequence(problem), 50).cycle >= 3 * 200 / 50 * (1 - 1e-9)


def test_a_walk_passes_a_hub_as_often_as_it_must():
    line = family_line(0, 4)
    time = np.full((4, 4), np.inf)
    time[0], time[:, 0] = 0.1, 0.1
    line = replace(line, changeovers=Changeovers(time, np.ones((4, 4))))
    assert guesses.walk(task_for(line).problem).product.tolist() == [0, 1, 0, 2, 0, 3]
    plan = solve(line, "time-varying", "full")
    assert [run.product for run in plan.runs].count("P0") >= 3
