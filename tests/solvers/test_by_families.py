"""Free order on a line in families."""

import numpy as np
import pytest

from elsp import Changeovers, Line, Product, read_line, solve
from elsp.solvers.problem import Problem
from elsp.solvers.time_varying import by_families
from tests.helpers import DATA


def in_families(size):
    """Three families. The first holds far dearer stock, so it is worth visiting more often."""
    family = np.arange(size) % 3
    products = [
        Product(f"P{at}", 10 + at, 2_000, 0, 0, 0.4 if own == 0 else 0.02)
        for at, own in enumerate(family)
    ]
    hours = np.where(family == family[:, None], 0.001, 0.01)
    return Line(products, changeovers=Changeovers(hours.tolist(), (hours**2 * 2e6).tolist()))


def test_a_family_as_one_product_costs_what_its_members_do():
    problem = Problem.of(in_families(12), "full")
    families = by_families.in_families(problem, np.arange(12))
    assert [own.tolist() for own in families.members] == [
        [f, f + 3, f + 6, f + 9] for f in range(3)
    ]
    assert families.problem.slope == pytest.approx(
        [problem.slope[m].sum() for m in families.members]
    )
    assert families.problem.setups.cost[0] == pytest.approx([8, 206, 206])


def test_more_leeway_counts_a_slower_member_in_every_visit():
    products = [*in_families(6).products]
    products[3] = Product("Slow", 10, 2_000, 0, 0, 0.003)
    problem = Problem.of(Line(products, changeovers=in_families(6).changeovers), "full")
    strict, lenient = (by_families.in_families(problem, np.arange(6), each) for each in (1, 1.4))
    assert strict.problem.slope[0] == pytest.approx(problem.slope[0])
    assert lenient.problem.slope[0] == pytest.approx(problem.slope[[0, 3]].sum())


def test_each_product_joins_as_many_visits_as_suit_it():
    products = [*in_families(6).products]
    products[3] = Product("Slow", 10, 2_000, 0, 0, 0.4, min_lot=40)
    problem = Problem.of(Line(products, changeovers=in_families(6).changeovers), "full")
    families = by_families.in_families(problem, np.arange(6))
    visits = np.array(
        list(zip([0, 1, 0, 2], [0, 1, 2, 3], strict=True)), [("product", "i8"), ("start", "f8")]
    )
    guess = next(by_families.filled_in(problem, families, visits, 4.0, np.random.default_rng(0)))
    assert np.bincount(guess.product)[[0, 3]].tolist() == [2, 1]
    assert (np.diff(guess.start) > 0).all()


def test_a_given_period_does_not_beat_a_free_cycle_that_smallest_lots_hold_in_place():
    terms = {"hours_per_week": 80, "changeover_hour_cost": 100, "max_load": 0.96}
    matrix = DATA / "smallest-lots.changeovers.csv"
    line = read_line(DATA / "smallest-lots.csv", changeovers=matrix, **terms)
    free, given = (solve(line, "time-varying", "full", period=each) for each in (None, 160))
    assert free.cost.total <= given.cost.total
