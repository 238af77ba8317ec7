"""Each part of the staggered search for changeovers that depend on the product before."""

from dataclasses import replace

import numpy as np
import pytest

from elsp import Changeovers, solve
from elsp.planning.plans import to_plan
from elsp.simulation import run_faults
from elsp.solvers.kernels import Figures
from elsp.solvers.staggered import layout, ordered
from elsp.solvers.staggered.ordered import moves
from elsp.solvers.staggered.ordered.pricing import price
from elsp.solvers.staggered.ordered.timetable import Draft, Timetable
from elsp.solvers.staggered.slots import Divisors, new_slots
from tests.helpers import family_line, plain_python, task_for

LINE = family_line(0, 9, load=0.4)


def random_draft(task, seed):
    rng, size = np.random.default_rng(seed), task.problem.size
    slots = new_slots(
        task.problem.limits, 2 ** rng.integers(3, size=size), rng.integers(4, size=size)
    )
    return Draft(slots, rng.permutation(size), rng.random(size) < 0.3, np.ones(1))


def guide_for(task, cycle):
    divisors = Divisors.of(task.problem.limits, cycle)
    return moves.Guide(divisors, np.full(task.problem.size, 2.0), 1.0)


def copies(draft, count):
    return [plain_python(Draft(*(part.copy() for part in draft))) for _ in range(count)]


@pytest.mark.parametrize("rates", ["full", "fixed"])
def test_a_draft_that_fits_runs_at_its_price(rates):
    task, fitted = task_for(LINE, rates), 0
    for seed in range(30):
        draft, table = random_draft(task, seed), Timetable.empty(9, 4)
        merit, fits, _, period, _ = price(Figures.of(task.problem), draft, table, np.inf, 0.0)
        if fits:
            fitted += 1
            schedule = layout.lay_out(task.problem, draft.slots, period, table.products["start"])
            plan = to_plan(schedule, LINE, task.problem, "staggered", rates, 0)
            assert run_faults(plan, None, None) == []
            assert plan.cost.total * (1 - 1e-9) <= merit <= plan.cost.total * 1.0005
    assert fitted > 10


def test_a_forbidden_pair_does_not_fit_even_across_two_periods():
    time = np.array(LINE.changeovers.time)
    time[3, 4] = np.inf
    task = task_for(replace(LINE, changeovers=Changeovers(time, LINE.changeovers.cost)))
    slots = new_slots(task.problem.limits, np.full(9, 2), (np.arange(9) > 3).astype(int))

    def fits(order):
        draft = Draft(slots, np.array(order), np.zeros(9, dtype=bool), np.ones(1))
        return price(Figures.of(task.problem), draft, Timetable.empty(9, 2), np.inf, 0.0).fits

    assert not fits([0, 1, 2, 3, 4, 5, 6, 7, 8])
    assert fits([0, 1, 3, 2, 4, 5, 6, 7, 8])


def test_a_moved_block_stays_whole():
    figures, order = plain_python(Figures.of(task_for(LINE).problem)), np.arange(9)
    np.random.seed(0)
    places = set()
    for _ in range(200):
        trial = order.copy()
        moves.move_block(figures, order, trial, 2, 5, 1.0)
        at = trial.tolist().index(2)
        assert trial[at : at + 3].tolist() == [2, 3, 4]
        assert np.delete(trial, range(at, at + 3)).tolist() == [0, 1, 5, 6, 7, 8]
        places.add(at)
    assert places == set(range(7))


def test_blocks_are_often_whole_families():
    figures = plain_python(Figures.of(task_for(LINE).problem))
    order = np.argsort([p.family for p in LINE.products], kind="stable")
    np.random.seed(0)
    blocks = [moves.pick_block(figures, order, 1.0) for _ in range(400)]
    assert sum(block in {(0, 3), (3, 6), (6, 9)} for block in blocks) > 80


def test_regrouping_makes_a_block_twice_as_often_as_the_rest():
    task = task_for(LINE)
    slots = new_slots(task.problem.limits, np.ones(9, dtype=int), np.zeros(9, dtype=int))
    np.random.seed(1)
    found = set()
    for _ in range(20):
        (trial,) = copies(random_draft(task, 0)._replace(slots=slots, order=np.arange(9)), 1)
        moves.regroup(plain_python(Figures.of(task.problem)), guide_for(task, 4), trial, 0, 3)
        found.add(tuple(trial.slots["multiplier"]))
    assert found == {(1,) * 9, (1, 1, 1, 2, 2, 2, 2, 2, 2)}


def test_every_move_gives_a_whole_order_and_true_slots():
    task = task_for(LINE, "fixed")
    figures = plain_python(Figures.of(task.problem))
    np.random.seed(0)
    for seed in range(300):
        draft, trial = copies(random_draft(task, seed), 2)
        moves.propose(figures, guide_for(task, 4), draft, trial, 1.0)
        assert sorted(trial.order) == list(range(9))
        assert all(0 <= first < k and 4 % k == 0 for k, first in trial.slots.tolist())


def test_annealing_with_no_plan_to_start_from_matches_the_best_common_cycle():
    task = task_for(LINE, max_multiplier=1)
    found = min(schedule.cost(task.problem).total for schedule in ordered.search(task))
    assert found == pytest.approx(solve(LINE, "common-cycle", "full").cost.total, rel=1e-4)
