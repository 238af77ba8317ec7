"""Plans from elsewhere, whole multipliers against powers of two, and a line of one product."""

from dataclasses import replace

import pytest

from elsp import Changeovers, GeneticSettings, InputError, Line, solve
from elsp.exports.plan_file import plan_record
from elsp.model.policies import ONE_SPEED_RATES, POLICIES
from elsp.model.search import Options, literal
from elsp.planning import Planner
from tests.helpers import changed, random_line

pytestmark = pytest.mark.usefixtures("short_searches")
POOR = Options(genetic=literal(GeneticSettings(population=2, generations=1)), tight_bound=False)
LINE = random_line(3, 8, 0.3)


@pytest.mark.parametrize("searched_first", [False, True])
def test_a_plan_from_under_a_tighter_limit_is_not_beaten_by_the_looser(searched_first):
    tighter = solve(replace(LINE, max_load=0.99), "basic-period", "full")
    assert Planner(LINE, POOR).plan("basic-period", "full").cost.total > tighter.cost.total * 1.01
    planner = Planner(LINE, POOR)
    if searched_first:
        planner.plan("basic-period", "full")
    planner.offer([tighter])
    plan = planner.plan("basic-period", "full")
    assert plan.line == LINE and plan.cost.total <= tighter.cost.total * (1 + 1e-9)


def test_an_offer_that_breaks_a_limit_or_the_policy_is_passed_over(paper, paper_plans):
    line = changed(paper, max_cover=2)
    planner = Planner(line, POOR)
    own = [planner.plan(policy, "full") for policy in POLICIES[:2]]
    planner.offer([*paper_plans.values(), solve(line, "time-varying"), solve(LINE, "common-cycle")])
    assert [planner.plan(policy, "full") for policy in POLICIES[:2]] == own
    assert not planner.dropped


def test_what_the_slowed_search_finds_is_handed_back_to_top_speed():
    gains = []
    for seed in range(10):
        options = replace(
            POOR, seed=seed, genetic=replace(POOR.genetic, population=30, generations=9)
        )
        alone, planner = Planner(LINE, options).plan("basic-period", "full"), Planner(LINE, options)
        slowed, fast = planner.plan("basic-period", "fixed"), planner.plan("basic-period", "full")
        assert slowed.cost.total <= fast.cost.total <= alone.cost.total
        gains.append(fast.cost.total < alone.cost.total and fast.multipliers == slowed.multipliers)
    assert any(gains)


@pytest.mark.parametrize("seed", range(6))
def test_whole_multipliers_are_never_dearer_than_powers_of_two(seed):
    options = replace(POOR, seed=seed)
    powers = Planner(LINE, options).plan("basic-period", "fixed")
    whole = Planner(LINE, replace(options, whole_multipliers=True)).plan("basic-period", "fixed")
    assert whole.cost.total <= powers.cost.total * (1 + 1e-9)
    assert [plan_record(plan)["whole_multipliers"] for plan in (powers, whole)] == [False, True]


def test_a_pin_of_three_switches_whole_multipliers_on_and_must_suit_the_wheel(paper):
    line = changed(paper, multiplier=lambda p: 3 if p.name == "5" else None)
    plan = solve(line)
    assert plan.whole_multipliers and plan.multipliers[4] == 3
    assert plan_record(solve(line, wheel_length=6))["wheel_length"] == 6
    with pytest.raises(InputError, match=r"product 5 is every 3 periods, .* only 1, 2 and 4"):
        solve(line, wheel_length=4)


@pytest.mark.parametrize("length", [0, 2.5, "4", 2_000, float("nan")])
def test_a_wheel_length_is_a_whole_number_of_periods(paper, length):
    with pytest.raises(InputError, match="The wheel length is"):
        solve(paper, wheel_length=length)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("free", [False, True])
def test_a_line_of_one_product_has_a_plan_of_one_run(paper, policy, free):
    product = paper.products[3]
    line = Line([product])
    if free:
        product = replace(product, setup_cost=0, setup_time=0)
        line = Line([product], changeovers=Changeovers([[0]], [[0]]))
    planner = Planner(line, POOR)
    fast, slowed = (planner.plan(policy, rates) for rates in ONE_SPEED_RATES)
    assert len(fast.runs) == len(slowed.runs) == 1 and not planner.dropped
    holding = product.holding_cost * product.demand * (1 - product.load)
    economic = (2 * product.setup_cost / holding) ** 0.5
    assert fast.cycle_length == pytest.approx(economic or 1, rel=1e-4)
    assert (slowed.cost.total < 0.99 * fast.cost.total) == (not free)
