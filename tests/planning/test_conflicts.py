"""Refusals name the cause, and whatever they suggest gives a plan when it is typed back."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elsp import GeneticSettings, Line, NoPlanError, Product
from elsp.examples import example_table
from elsp.model.changeovers import Changeovers
from elsp.model.errors import ElspError
from elsp.model.search import Options
from elsp.planning import Planner
from elsp.planning.conflicts import obstacles
from elsp.planning.conflicts.remedy import round_to
from elsp.reports.plan.limits import binding_limits
from elsp.tables.table import Plant
from elsp.work.study import Inputs, run
from tests.helpers import changed, plant_inputs, random_line
from tests.made_up_rules import any_line

pytestmark = pytest.mark.usefixtures("short_searches")
QUICK = Options(genetic=GeneticSettings(generations=10), tight_bound=False)
FIELDS = {"minimum lot": "min_lot", "maximum cover": "max_cover", "lot multiple": "lot_multiple"}
FIELDS |= {"period": "period", "maximum load": "max_load"}


def refusal(line, policy="basic-period", period=None):
    with pytest.raises(NoPlanError) as caught:
        Planner(line, replace(QUICK, period=period)).plan(policy, "full")
    return str(caught.value)


def fits(line, policy, period=None):
    return Planner(line, replace(QUICK, period=period)).find(policy, "full") is not None


def advice(message):
    """For each remedy, what a reader would type: (field, text, whose)."""
    for remedy in re.findall(r"(?:would fit|So would one) with (.*)\.$", message, re.MULTILINE):
        edits = []
        for part in remedy.split(", and "):
            name, items = re.fullmatch(r"(?:a|no) (.*?) o[fn] (.*)", part).groups()
            for item in re.split(", | and ", items):
                text, _, whose = item.partition(" for ")
                edits.append(("pin", "", item) if name == "pin" else (FIELDS[name], text, whose))
        yield edits


def followed(line, period, edits):
    """For a line with no units."""
    for field, text, whose in edits:
        value = float(re.match(r"[\d.e+-]+", text)[0]) if text else None
        if field == "period":
            period = value
        elif field == "max_load":
            line = replace(line, max_load=value / 100)
        else:
            new = {"multiplier": None, "first_period": None} if field == "pin" else {field: value}
            products = [
                replace(p, **new) if whose in (p.label, "every product") else p
                for p in line.products
            ]
            line = replace(line, products=products)
    return line, period


@pytest.mark.parametrize("seed", range(24))
def test_every_remedy_gives_a_plan_and_no_nearer_value_does(seed):
    policy = ("common-cycle", "basic-period", "common-cycle", "staggered")[seed % 4]
    line, rng = (
        any_line(2 * seed + 1, 4, "families" if seed % 5 == 0 else None),
        np.random.default_rng(seed),
    )
    line = changed(
        line,
        multiplier=lambda p: 4 if rng.random() < 0.1 else None,
        min_lot=lambda p: p.demand * 5 if p.name == "P0" else p.min_lot,
        max_cover=lambda p: 2.0 if p.name == "P0" else p.max_cover,
    )
    period = float(rng.lognormal(0, 1.5)) if seed % 3 == 0 else None
    message = refusal(line, policy, period)
    remedies = list(advice(message))
    assert remedies or "forbidden" in message
    assert len(remedies) + ("finds a plan" in message) <= 3
    for edits in remedies:
        new_line, new_period = followed(line, period, edits)
        assert fits(new_line, policy, new_period), message
        for at, (field, text, whose) in enumerate(edits):
            if side := {"min_lot": "up", "max_cover": "down", "max_load": "down"}.get(field):
                value = float(re.match(r"[\d.e+-]+", text)[0]) * (1.001 if side == "up" else 0.999)
                nearer = (field, str(round_to(value, 2, side)), whose)
                new_line, new_period = followed(line, period, [*edits, nearer])
                assert not fits(new_line, policy, new_period), (message, at)


@settings(max_examples=12)
@given(st.integers(3000, 20_000), st.integers(10, 40), st.sampled_from(["min_lot", "safety_stock"]))
def test_values_for_every_product_work_as_settings(amount, days, setting):
    typed = {setting: str(amount), "max_cover": f"{days} days"}
    remedies = list(advice(refusal(plant_inputs(**typed).reading.line, "common-cycle")))
    assert {whose for _, _, whose in remedies[-1]} == {"every product"}
    typed |= {field: text for field, text, _ in remedies[-1]}
    assert fits(plant_inputs(**typed).reading.line, "common-cycle")


@pytest.mark.parametrize(
    "period", ["1 working hour", "40 working hours", "1177 working hours", "4000 working hours"]
)
def test_a_suggested_period_works_as_a_setting(period):
    typed = {"min_lot": "9000", "max_cover": "300 days"}
    reading = plant_inputs(period=period, **typed).reading
    *_, [(field, text, _)] = advice(refusal(reading.line, "common-cycle", reading.period))
    reading = plant_inputs(**{field: text}, **typed).reading
    assert fits(reading.line, "common-cycle", reading.period)


@pytest.mark.parametrize(
    ("policy", "lot", "weeks"), [("basic-period", 2900, 6), ("common-cycle", 340, 62)]
)
def test_the_advised_lot_and_period_are_the_nearest_that_work(policy, lot, weeks):
    def question(lot, weeks):
        reading = plant_inputs(min_lot=str(lot), period=f"{weeks} weeks").reading
        return reading.line, policy, reading.period

    assert list(advice(refusal(*question(21_000, 1)))) == [
        [("min_lot", f"{lot} cases", "every product")],
        [("period", f"{weeks} weeks", "")],
    ]
    assert fits(*question(lot, 1)) and not fits(*question(lot * 1.03, 1))
    assert fits(*question(21_000, weeks)) and not fits(*question(21_000, weeks - 1))


def test_the_cover_that_is_suggested_leaves_room_for_a_cycle():
    line = plant_inputs(safety_stock="2000", max_cover="20 days").reading.line
    assert "44 days for Garlic aioli" in refusal(line, "common-cycle")


@pytest.mark.parametrize("policy", ["common-cycle", "basic-period"])
@pytest.mark.parametrize("seed", range(4))
def test_no_fewer_products_would_do(seed, policy):
    rng = np.random.default_rng(seed)
    covers = dict(zip((f"P{i}" for i in range(4)), rng.permutation([1, 3, 9, 27]), strict=True))
    line = changed(
        random_line(seed, 4, 0.5, spread=0.3),
        min_lot=lambda p: p.demand * covers[p.name],
        max_cover=lambda p: covers[p.name] * rng.uniform(1.1, 4),
    )
    named = {whose for _, _, whose in next(advice(refusal(line, policy)))}
    for freed in itertools.combinations(line.names, len(named) - 1):
        products = [
            replace(p, min_lot=None, max_cover=None) if p.name in freed else p
            for p in line.products
        ]
        assert not fits(Line(products), policy)


def test_the_one_lot_that_overfills_a_period_is_blamed_and_not_the_extremes():
    weekly = Product("Weekly", 30, 100, 5, 0.02, 1, max_cover=1)
    rare = Product("Rare", 0.1, 100, 5, 0.02, 1, min_lot=3)
    bulky = Product("Bulky", 20, 100, 5, 0.02, 1, min_lot=50)
    message = refusal(Line([weekly, rare, bulky]), "staggered", period=1)
    assert next(advice(message)) == [("min_lot", "40 units", "Bulky")]
    assert message.startswith("'Staggered periods' has no plan: Weekly must be made in every")


def test_a_remedy_hides_no_product():
    line = changed(random_line(0, 12, 0.5), min_lot=lambda p: 9 * p.demand, max_cover=8)
    message = refusal(line, "common-cycle")
    assert [whose for _, _, whose in next(advice(message))] == [p.label for p in line.products]


def test_overload_is_given_in_hours_with_the_heaviest_products():
    message = refusal(plant_inputs(hours_per_week="40").reading.line)
    assert all(x in message for x in ("110%", "4 hours a week more", "Ketchup 500 g (11.7 hours"))


def test_a_lot_that_outlasts_its_cover_is_named(paper):
    message = refusal(changed(paper, min_lot=30, max_cover=4))
    assert re.match(r"No plan fits product 5: .* last 6 time units", message)
    assert next(advice(message)) == [("min_lot", "20 units", "product 5")]


def test_lots_that_overfill_the_week_are_the_cause():
    reading = plant_inputs(min_lot="30000", period="1 week").reading
    cause, *remedies = refusal(reading.line, "basic-period", reading.period).splitlines()
    assert re.search(r"needs? [\d.]+ hours with .*, and the week has 80 hours", cause)
    assert re.search(r"a period of \d+ weeks", remedies[1]) and len(remedies) <= 3


def test_products_go_by_description(paper):
    line = changed(
        paper,
        description=lambda p: f"Sauce {p.name}",
        min_lot=lambda p: 30 if p.name == "5" else None,
        max_cover=4,
    )
    message = refusal(line)
    assert message.startswith("No plan fits 5 Sauce 5: its smallest lot (30 units)")
    tanks = changed(line, lot_multiple=lambda p: p.min_lot, min_lot=None)
    said = " ".join(binding_limits(Planner(tanks, QUICK).plan("common-cycle", "full"), QUICK))
    assert "One tank or batch of 5 Sauce 5 lasts longer" in said


def test_a_largest_multiplier_that_is_in_the_way_is_lifted(paper):
    line = changed(paper, min_lot=lambda p: 30 if p.name == "5" else None)
    with pytest.raises(NoPlanError, match="lasts 6 time units") as caught:
        Planner(line, replace(QUICK, period=2.5, max_multiplier=2)).plan("staggered", "full")
    assert "with no largest multiplier" in str(caught.value)


@pytest.mark.parametrize("policy", ["common-cycle", "basic-period", "staggered"])
def test_arithmetic_never_bars_a_line_that_has_a_plan(policy):
    barred = 0
    for seed in range(1, 80, 2):
        line, rng = any_line(seed, 4), np.random.default_rng(seed)
        period = float(rng.lognormal(0, 1)) if seed % 3 else None
        options = replace(QUICK, period=period, wheel_length=3 if seed % 5 == 0 else None)
        planner = Planner(line, options)
        problem = planner.problems["full"]
        if problem.limits.longest.min() > 0 and obstacles(line, problem, policy, planner.monitor):
            barred += 1
            assert not planner.fits(policy), seed
    assert barred > 5


def test_a_maximum_load_under_the_load(paper):
    message = refusal(replace(paper, max_load=0.5))
    assert "maximum load is 50%, and demand alone takes 58.67%" in message
    [(field, text, _)] = next(advice(message))
    assert field == "max_load" and 58.67 < float(text.removesuffix("%")) < 70


@pytest.mark.parametrize(
    ("policy", "pins", "period", "reason"),
    [
        ("common-cycle", {"1": (2, None)}, None, "'Everything every cycle' makes every product"),
        ("basic-period", {"1": (2, 2)}, None, "'Staggered periods' finds a plan"),
        ("staggered", {"4": (4, None)}, None, "product 4 does not fit: one run would not fit"),
        ("basic-period", {"4": (2, 1), "2": (2, 1)}, None, "period 1 would take 102% of it"),
        ("staggered", {"5": (8, None)}, 2, "a lot would outlast the maximum cover"),
    ],
)
def test_pins_that_do_not_fit_say_why(paper, policy, pins, period, reason):
    line = changed(
        paper,
        max_cover=9,
        multiplier=lambda p: pins.get(p.name, (None,))[0],
        first_period=lambda p: pins.get(p.name, (None, None))[1],
    )
    message = refusal(line, policy, period)
    assert reason in message
    assert [field for field, _, _ in next(advice(message))] in (["pin"], ["max_cover"])


def with_pairs(line, allowed, time=0.05):
    size = range(len(line.products))
    times = [[time if allowed(i + 1, j + 1) else np.inf for j in size] for i in size]
    return replace(line, changeovers=Changeovers(times, times))


@pytest.mark.parametrize(
    ("allowed", "words"),
    [
        (lambda i, j: j not in (2, 3), "product 2 and product 3 cannot be reached"),
        (lambda i, j: i != 5, "product 5 cannot be left"),
        (lambda i, j: i < 4 or j >= 4, "the group of product 4 and product 5 cannot be left"),
    ],
)
def test_products_that_cannot_be_reached_or_left_are_named(paper, allowed, words):
    message = refusal(with_pairs(paper, allowed), "time-varying")
    assert words in message and "product 1" not in message


def test_the_changeover_that_would_close_a_tour_is_named(paper):
    def allowed(i, j):  # 4 and 5 can follow, and be followed by, only 1
        return 1 in (i, j) or max(i, j) < 4

    message = refusal(with_pairs(paper, allowed), "common-cycle")
    needed = {
        tuple(map(int, pair)) for pair in re.findall(r"product (\d) to product (\d)", message)
    }
    assert "There is no order" in message and len(needed) == 2
    assert fits(with_pairs(paper, lambda *pair: allowed(*pair) or pair in needed), "common-cycle")


@pytest.mark.parametrize("policy", ["common-cycle", "basic-period", "staggered", "time-varying"])
def test_a_free_round_has_no_best_cycle_until_a_period_or_a_lot_is_given(paper, policy):
    line = with_pairs(paper, lambda i, j: True, time=0)
    assert "a shorter cycle is always cheaper" in refusal(line, policy)
    assert fits(line, policy, period=1) and fits(changed(line, min_lot=5), policy)


def test_stop_reaches_the_searches_for_advice(paper):
    planner = Planner(changed(paper, min_lot=30, max_cover=4), QUICK, lambda _: True)
    with pytest.raises(NoPlanError, match="No plan fits product 5"):
        planner.plan("basic-period", "full")
    assert planner.monitor.stopped


def test_a_lot_that_is_above_the_minimum_says_how_it_grew():
    with pytest.raises(ElspError) as refusal:
        run(Inputs(example_table("paper"), Plant(period="3", min_lot="5000")))
    said = str(refusal.value)
    assert "one lot of 9,600 units of product 4" in said
    assert "smallest lot of 5,000 units grows to the demand of 64 periods" in said
