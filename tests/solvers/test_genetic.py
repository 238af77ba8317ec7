import math
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from elsp import GeneticSettings, example_line, solve
from elsp.examples.made_up import made_up_line
from elsp.model.search import literal
from elsp.solvers.basic_period import operators
from elsp.solvers.basic_period.genetic import evolve, generations
from elsp.solvers.basic_period.model import UNFIT, Model
from elsp.solvers.basic_period.operators import Encoding
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from tests.helpers import changed


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_the_fewest_bits_and_the_complement():
    encoding = Encoding(np.array([0, 1, 2, 4]))
    assert encoding.widths.tolist() == [0, 1, 2, 3]
    genes = np.array([[0, 1, 2, 4], [0, 0, 3, 5]], dtype=np.uint8)
    assert encoding.decode(genes).tolist() == [[0, 1, 2, 4], [0, 0, 0, 2]]


def test_the_range_of_each_gene(paper):
    model = Model(Problem.of(paper, "full"))
    assert model.top_levels(tight=False).tolist() == [4, 3, 4, 1, 4]
    assert model.top_levels(tight=True).tolist() == [2, 2, 2, 1, 3]


def test_the_roulette_follows_linear_ranking(rng):
    chances = operators.rank_chances(5, 2)
    assert chances == pytest.approx([0.4, 0.3, 0.2, 0.1, 0])
    spins = operators.spin_roulette(rng, chances, 20_000)
    assert np.bincount(spins, minlength=5) / 20_000 == pytest.approx(chances, abs=0.01)


def test_two_point_crossover_trades_one_stretch_of_bits(rng):
    encoding = Encoding(np.array([7, 3, 0, 7]))
    masks = operators.crossover_masks(rng, encoding, "two-point", np.ones(1), 400)[0]
    stretches = {encoding.text(mask).replace(" ", "") for mask in masks}
    assert all("0" not in bits.strip("0") for bits in stretches)
    assert "00111100" in stretches  # it cuts inside genes too


def test_crossover_happens_at_its_rate_and_keeps_every_bit(rng):
    encoding = Encoding(np.full(8, 7))
    masks = operators.crossover_masks(rng, encoding, "uniform", np.array([0.6]), 5000)[0]
    assert masks.any(axis=1).mean() == pytest.approx(0.6, abs=0.02)
    parents = encoding.random(rng, 10_001)
    children = operators.cross(parents, masks)
    assert (children[:-1:2] + children[1::2] == parents[:-1:2] + parents[1::2]).all()
    assert (children != parents).any()
    assert (children[-1] == parents[-1]).all()


@pytest.mark.parametrize("rate", [0, 1e-300, 0.05, 0.5, 1])
def test_each_bit_mutates_at_the_rate(rng, rate):
    encoding = Encoding(np.array([7, 0, 3]))
    masks = operators.mutation_masks(rng, encoding, rate, 50, 400).reshape(-1, 3)
    flipped = (masks[:, encoding.gene_of_bit] & encoding.bit_value) > 0
    assert flipped.mean(axis=0) == pytest.approx([rate] * 5, abs=0.012)


def test_varying_rates():
    at = np.array([0, 99, 100, 700, 5000])
    cr, mr = operators.rates_at(GeneticSettings(varying_rates=True), 5, at)
    assert cr == pytest.approx([0.9, 0.801, 0.8, 0.2, 0.2])
    assert mr == pytest.approx([0.05, 0.05, 0.06, 0.12, 0.2])


def test_both_stop_rules(paper, rng):
    model = Model(Problem.of(paper, "full"))
    for early in (False, True):
        seen = []
        outcome = evolve(model, GeneticSettings(early_stop=early), rng, Monitor(seen.append))
        assert seen[-1].step == (outcome.found_in + 50 if early else 1000)


def test_misfits_rank_last_by_their_load(paper):
    levels = np.array([[0, 0, 0, 0, 0], [0, 3, 0, 0, 0], [0, 3, 0, 1, 0], [1, 1, 1, 0, 1]])
    assert Model(Problem.of(paper, "full")).score(levels).argsort().tolist() == [3, 0, 1, 2]


def test_the_best_lives_on_only_if_it_is_kept(rng):
    model = Model(Problem.of(example_line("bomberger"), "full"))
    for keep in (True, False):
        stream = generations(
            model, Encoding(model.top_levels(True)), GeneticSettings(keep_best=keep), rng
        )
        bests = [generation.score.min() for generation in islice(stream, 100)]
        assert (np.diff(bests) <= 1e-9).all() == keep


def test_k_1_joins_only_when_nothing_fits(paper):
    for line, rescued in ((paper, False), (made_up_line(60), True)):
        seen = []
        solve(line, genetic=GeneticSettings(generations=5), on_progress=seen.append)
        assert (seen[0].phase == "rescue") == rescued
    assert seen[0].best is not None


def test_the_literal_algorithm_still_falls_back_on_k_1(rng):
    line, settings = made_up_line(60), literal(GeneticSettings(generations=3))
    assert evolve(Model(Problem.of(line, "full")), settings, rng, Monitor()).cost == math.inf
    plan = solve(line, genetic=settings)
    assert set(plan.multipliers) == {1}
    assert solve(line, genetic=replace(settings, local_search=True)).cost.total < plan.cost.total


def test_a_load_of_exactly_one_does_not_fit(paper):
    line = changed(paper, demand=lambda p: 6 if p.name == "1" else p.demand)
    levels = np.array(list(np.ndindex(5, 4, 5, 2, 5)))
    taken = 2**levels @ [int(p.demand) for p in line.products]  # of the 150 that it can make
    assert (taken == 150).any()
    fits = Model(Problem.of(line, "full")).score(levels) < UNFIT / 2
    assert (fits == (taken < 150)).all()


def test_single_point_crossover_trades_the_bits_after_one_cut(rng):
    encoding = Encoding(np.array([7, 0, 3]))
    masks = operators.crossover_masks(rng, encoding, "single-point", np.ones(1), 200)[0]
    tails = {encoding.text(mask).replace(" ", "") for mask in masks}
    assert tails == {"01111", "00111", "00011", "00001"}


@pytest.mark.parametrize(("pressure", "chances"), [(2, [7, 5, 3, 1]), (1, [4, 4, 4, 4])])
def test_the_better_of_two_wins_a_tournament(rng, pressure, chances):
    settings = GeneticSettings(selection="tournament", selection_pressure=pressure)
    ranks = operators.select(rng, settings, 4, 20_000)
    assert np.bincount(ranks) / 20_000 == pytest.approx(np.array(chances) / 16, abs=0.01)


def test_the_other_operators_find_the_papers_plan(paper):
    settings = GeneticSettings(crossover="single-point", selection="tournament", generations=60)
    outcome = evolve(
        Model(Problem.of(paper, "full")), settings, np.random.default_rng(0), Monitor()
    )
    assert outcome.cost == pytest.approx(71.26766)
