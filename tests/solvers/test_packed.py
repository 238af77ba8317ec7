"""Each part of the staggered search for setups that do not depend on the order."""

import itertools
import math
from functools import cache

import numpy as np
import pytest

from elsp import example_line, solve
from elsp.solvers.kernels import Figures
from elsp.solvers.staggered import layout, packed
from elsp.solvers.staggered.packed import annealing
from elsp.solvers.staggered.packed.aims import Aim
from elsp.solvers.staggered.packed.beam import BeamScratch, offer
from elsp.solvers.staggered.packed.periods import Periods, pack
from elsp.solvers.staggered.shifting import shift
from elsp.solvers.staggered.slots import Divisors, new_slots
from tests.helpers import changed, plain_python, random_line, shortest_cycle, task_for

PAPER = example_line("paper")


@cache
def pricing(task):
    return packed.Packing(task, packed.PARAMETERS)


def priced(task, levels, firsts):
    slots = new_slots(task.problem.limits, 2 ** np.array(levels), np.array(firsts))
    return pricing(task).priced(slots, math.inf)


def laid_out(task, packing):
    packing, offsets = layout.packed_offsets(task.problem, packing)
    return layout.lay_out(task.problem, packing.slots, packing.period, offsets), offsets


@pytest.mark.parametrize(("rates", "cost"), [("full", 79.7448), ("fixed", 64.9971)])
def test_one_period_is_priced_as_the_common_cycle(rates, cost):
    assert priced(task_for(PAPER, rates), [0] * 5, [0] * 5).merit == pytest.approx(cost, abs=1e-4)


def test_an_overfull_period_has_no_price():
    assert priced(task_for(PAPER), [0, 0, 0, 2, 0], [0] * 5).merit == math.inf


@pytest.mark.parametrize("terms", [{}, {"running_cost": 12}, {"max_load": 0.85}])
def test_the_price_is_what_the_laid_out_runs_cost(terms):
    task = task_for(PAPER, "fixed", **terms)
    packing = priced(task, [1, 1, 1, 0, 1], [0, 1, 0, 0, 1])
    cost = laid_out(task, packing)[0].cost(task.problem).total
    assert cost <= packing.merit <= cost * 1.0004


def test_packing_puts_each_run_where_there_is_most_room():
    task = task_for(PAPER)
    figures, slots = Figures.of(task.problem), priced(task, [1] * 5, [0] * 5).slots
    pack(
        figures,
        Periods.empty(figures, Divisors.of(task.problem.limits, 2)),
        slots,
        np.argsort(-task.problem.load),
        1.0,
    )
    assert slots["first"].tolist() == [1, 1, 1, 0, 1]


def test_a_move_changes_only_the_products_it_lists_and_keeps_pins():
    task = task_for(changed(PAPER, multiplier=lambda p: 2 if p.name == "1" else None))
    figures, slots = plain_python(Figures.of(task.problem)), priced(task, [1] * 5, [0] * 5).slots
    np.random.seed(0)
    seen, divisors = set(), Divisors.of(task.problem.limits, 4)
    for _ in range(2000):
        trial, moved = slots.copy(), np.zeros(3, dtype=int)
        count = annealing.propose(
            figures, divisors, plain_python(slots), plain_python(trial), moved
        )
        assert set(np.flatnonzero(trial != slots)) <= set(moved[:count])
        assert len(set(moved[:count])) == count
        assert trial["multiplier"][0] == 2
        seen.add(trial[1].tolist())
    assert seen == {(k, first) for k in (1, 2, 4) for first in range(k)}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("rates", ["full", "fixed"])
def test_annealing_alone_finds_the_best_of_all_packings(seed, rates):
    task = task_for(random_line(seed, 4, 0.8), rates, max_multiplier=4)
    every = [(level, first) for level in range(3) for first in range(2**level)]
    best = min(
        priced(task, *zip(*choice, strict=True)).merit
        for choice in itertools.product(every, repeat=4)
    )
    packing = packed.Packing(task, packed.PARAMETERS)
    start = priced(task, [0] * 4, [0] * 4)
    for shorter in np.geomspace(1, 4, 12):
        packing.anneal(start._replace(period=start.period / shorter))
    assert packing.finalists.merit == pytest.approx(best, rel=2e-4)


def test_a_beam_finds_the_best_of_all_packings_at_a_given_period():
    line = random_line(3, 5, 0.9)
    period = 1.2 * shortest_cycle(line)
    task = task_for(line, period=period, max_multiplier=4)
    every = [(level, first) for level in range(3) for first in range(2**level)]
    choices = itertools.product(every, repeat=5)
    best = min(priced(task, *zip(*choice, strict=True)).merit for choice in choices)
    found = packed.Packing(task, packed.PARAMETERS).beam(Aim(period, 2, 0.1, 0.9), 1000)
    assert found.merit == pytest.approx(best, rel=1e-4)


def test_the_beams_heap_keeps_the_least():
    heap, kept = plain_python(BeamScratch.empty(1, 5, np.ones(1, dtype=int)).choices[0]), 0
    for score in np.random.default_rng(0).permutation(40):
        if kept < 5 or score < heap[0].score:
            heap[offer(heap, kept, score)].score, kept = score, min(kept + 1, 5)
    assert sorted(heap["score"]) == [0, 1, 2, 3, 4]


def test_polishing_levels_periods_that_cost_the_same():
    task = task_for(changed(PAPER, multiplier=2, production_rate=400), period=1.0)
    lopsided = priced(task, [1] * 5, [0] * 5)
    level = packed.Packing(task, packed.PARAMETERS).polish(lopsided)
    before, after = (laid_out(task, each)[0] for each in (lopsided, level))
    assert after.cost(task.problem).total == pytest.approx(before.cost(task.problem).total)
    assert np.ptp(after.busy(task.problem)) < 0.1 < np.ptp(before.busy(task.problem))


def test_shifting_finds_the_common_cycles_optimum_under_minimum_speeds():
    line = changed(PAPER, min_rate=110)
    task = task_for(line, "fixed")
    packing = priced(task, [0] * 5, [0] * 5)
    schedule, offsets = laid_out(task, packing._replace(period=packing.period * 1.1))
    shifted = layout.lay_out(
        task.problem, packing.slots, *shift(task.problem, schedule, offsets, task.monitor)
    )
    optimum = solve(line, "common-cycle").cost.total
    assert shifted.cost(task.problem).total == pytest.approx(optimum, rel=1e-4)
    assert schedule.cost(task.problem).total > optimum * 1.002
