import itertools

import numpy as np
import pytest

from elsp.solvers import tours
from elsp.solvers.memory import Memory
from elsp.solvers.monitor import Monitor
from elsp.solvers.tours import assignment, exact, graphs, length, local_search


def matrix(seed, size, kind="pairs"):
    rng = np.random.default_rng(seed)
    weights = rng.uniform(1, 100, (size, size))
    if kind == "plane":
        points = rng.random((size, 2))
        weights = np.hypot(*(points[:, None] - points).T)
    if kind == "families":
        family = rng.integers(max(2, size // 15 + 2), size=size)
        weights = np.where(family == family[:, None], 1, weights[np.ix_(family, family)])
    if kind == "forbidden":
        weights[rng.random((size, size)) < 0.5] = np.inf
    np.fill_diagonal(weights, np.inf)
    return weights


def all_lengths(weights):
    orders = np.array([(0, *rest) for rest in itertools.permutations(range(1, len(weights)))])
    return weights[np.roll(orders, 1, axis=1), orders].sum(axis=1)


@pytest.mark.parametrize("kind", ["pairs", "plane", "families", "forbidden"])
@pytest.mark.parametrize("size", [2, 3, 5, 7, 8])
def test_the_proven_tour_is_the_shortest_of_all(size, kind):
    weights, monitor = matrix(size, size, kind), Monitor()
    # The programme alone too, so that a lucky first tour cannot hide a fault in it.
    for found in (tours.shortest(weights, monitor), exact.Tours(weights).shortest(None, monitor)):
        assert found.proven
        assert found.order is None or sorted(found.order) == list(range(size))
        reached = np.inf if found.order is None else length(weights, found.order)
        assert reached == pytest.approx(all_lengths(weights).min())
    assert not monitor.mishaps


@pytest.mark.parametrize("seed", range(4))
def test_the_programme_beats_a_poor_tour_and_agrees_with_the_search(seed):
    weights = matrix(seed, 22, "plane")
    from_poor = exact.Tours(weights).shortest(np.arange(22), Monitor())
    best = tours.shortest(weights, Monitor())
    assert from_poor.proven and best.proven
    assert length(weights, from_poor.order) == pytest.approx(length(weights, best.order))


@pytest.mark.parametrize("seed", range(4))
def test_a_cap_on_time_is_kept(seed):
    costs, times = matrix(seed, 7), matrix(seed + 50, 7)
    cap = np.quantile(all_lengths(times), 0.05)
    found = tours.shortest_within(costs, times, cap, Monitor())
    assert length(costs, found.order) == pytest.approx(
        all_lengths(costs)[all_lengths(times) <= cap].min()
    )
    assert tours.shortest_within(costs, times, 1.0, Monitor()) == (None, True)


def test_the_assignment_is_the_cheapest_and_its_excess_prices_every_tour():
    weights = np.minimum(matrix(0, 7), 1e3)
    successor, excess = assignment.cheapest(weights)
    least = weights[np.arange(7), list(itertools.permutations(range(7)))].sum(axis=1).min()
    assert weights[np.arange(7), successor].sum() == pytest.approx(least)
    assert all_lengths(weights) == pytest.approx(least + all_lengths(excess))


def test_patching_joins_loops_where_that_adds_least():
    weights = np.full((4, 4), 9.0)
    weights[[0, 1, 2, 3], [1, 0, 3, 2]], weights[[1, 3], [2, 0]] = 0, 1
    assert assignment.patched(weights, np.array([1, 0, 3, 2])).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("kind", ["pairs", "plane"])
def test_every_move_shortens_the_tour(kind):
    weights, path, moves = np.minimum(matrix(1, 30, kind), 1e3), np.arange(30), 0
    for _ in range(200):
        path = np.roll(path, 1)
        if move := local_search.best_move(weights, path):
            assert sorted(move[0]) == list(range(30))
            assert length(weights, move[0]) < length(weights, path)
            path, moves = move[0], moves + 1
    assert moves > 10


def test_kicks_lead_out_of_a_local_optimum():
    weights = np.minimum(matrix(2, 40), 1e3)
    settled, kicked = (local_search.improve(weights, np.arange(40), n, Monitor()) for n in (0, 60))
    assert length(weights, kicked) < length(weights, settled)


def test_twins_are_found_and_lookalikes_are_not():
    family = np.array([0, 1, 0, 1, 2])
    weights = np.array([[1.0, 5, 7], [5, 1, 7], [7, 7, 1]])[np.ix_(family, family)]
    assert graphs.twins(weights) == [[0, 2], [1, 3], [4]]


def test_a_thin_cut_is_found():
    flow = np.kron(np.eye(2), np.roll(np.eye(3), 1, axis=1)) * 0.8 + np.roll(np.eye(6), 1, 1) * 0.2
    assert {3} == {int(cut.sum()) for cut in graphs.thin_cuts(flow, 0.99)}
    assert not graphs.thin_cuts(np.roll(np.eye(6), 1, axis=1), 0.99)


def test_many_products_in_few_families_are_proven():
    assert tours.shortest(matrix(0, 150, "families"), Monitor()).proven


def test_a_large_tour_is_near_the_assignment_bound_and_claims_no_proof():
    weights = matrix(0, 90)
    found, successor = (
        tours.shortest(weights, Monitor()),
        assignment.cheapest(weights.clip(0, 1e4))[0],
    )
    assert not found.proven
    assert length(weights, found.order) < 1.05 * weights[np.arange(90), successor].sum()


def test_a_stopped_search_gives_a_tour_which_is_not_remembered():
    weights = matrix(9, 15, "plane")
    stopped = tours.shortest(weights, Monitor(time_limit=0))
    assert sorted(stopped.order) == list(range(15)) and not stopped.proven
    assert tours.shortest(weights, Monitor()).proven


def test_results_are_remembered_by_their_figures():
    memory, count = Memory(), itertools.count()
    figures = ([np.ones(2), 1], [[1, 1], 1.0], [np.ones(2), 2], [1, np.ones(2)])
    assert [memory.recall(f, Monitor(), lambda: next(count)) for f in figures] == [0, 0, 1, 2]
