import datetime as dt
import itertools
import json
import re
from dataclasses import replace

import pytest

import elsp
from elsp import InputError, Line, NoPlanError, simulation
from elsp.examples.made_up import made_up_plant
from elsp.exports import scenario
from elsp.model.week import Order
from elsp.planning.assignment.wheels import Wheels
from elsp.reports import plant as words
from elsp.tables import load_table
from elsp.tables.table import Plant
from elsp.work import assignment, machines, tables
from elsp.work.study import Settings

HEADER = (
    "Product,Machine,Alt machine,Demand (cases/week),Speed (cases/hour),Changeover (min),"
    "Setup cost,Unit cost,Cases per pallet"
)
ROWS = [
    "A,One,Two,9000,400,45,150,5,60",
    "B,One,Two,6000,300,90,900,8,60",
    "C,One,,800,200,60,400,10,60",
    "D,Two,One,3000,250,30,20,6,60",
    "E,Two,One,500,200,60,700,7,60",
]


def plant(rows=ROWS, hours="80", policy="common-cycle", **settings):
    table = load_table("\n".join([HEADER, *rows]), "plant.csv")
    return tables.begin(
        table, Plant(hours, "5", carrying_rate="25%", **settings), Settings(policy, "full")
    )


def where(found):
    return {name: machine for machine, plan in found.machines.items() for name in plan.line.names}


def cheapest_by_enumeration(work, most_moves=5):
    products = {
        p.name: p for i in assignment.widest_inputs(work).values() for p in i.reading.line.products
    }
    placed, costs = assignment.placed(work), []
    for choice in itertools.product(*(each.machines for each in placed)):
        pairs = list(zip(placed, choice, strict=True))
        if sum(each.today != machine for each, machine in pairs) <= most_moves:
            lines = [
                Line([products[e.product] for e, m in pairs if m == name]) for name in set(choice)
            ]
            if all(line.load < 1 for line in lines):
                costs.append(
                    sum(elsp.solve(line, "common-cycle", "full").cost.total for line in lines)
                )
    return min(costs) * 80 * 52


@pytest.mark.parametrize("most_moves", [0, 1, 5])
def test_a_small_plant_gets_the_cheapest_of_all_assignments(most_moves):
    found = assignment.find(plant(), most_moves)
    assert found.cost == pytest.approx(cheapest_by_enumeration(plant(), most_moves))
    assert len(found.moves) <= most_moves
    assert found.cost <= found.cost_today and (found.cost < found.cost_today) == bool(most_moves)
    assert not any(simulation.replay(plan) for plan in found.machines.values())


def test_pins_hold_and_a_move_says_what_it_frees():
    pins = dict.fromkeys("ACDE") | {"b": "two"}
    found = assignment.find(plant(), pins=pins)
    assert where(found) == {"A": "One", "C": "One", "B": "Two", "D": "Two", "E": "Two"}
    assert words.move_sentence(found, found.moves[0]) == (
        "B: from One to Two. Frees 20 hours a week, and takes 20 hours a week."
    )


@pytest.mark.parametrize(
    ("pins", "most", "message"),
    [
        ({"C": "Two"}, None, "C cannot run on 'Two'.*One"),
        ({"Z": None}, None, "no product 'Z'"),
        ({"A": "Two"}, 0, "pins move 1"),
        ({}, -1, "number of moves"),
    ],
)
def test_a_bad_pin_or_cap_is_named(pins, most, message):
    with pytest.raises(InputError, match=message):
        assignment.find(plant(), most, pins)


def test_an_overloaded_machine_is_relieved():
    found = assignment.find(plant(hours="42"))
    assert found.cost_today is None and found.moves
    assert "no wheel fits on One" in words.headline(found)


def test_hours_that_no_move_can_find_are_given_with_their_machines():
    # The runs need 61 hours, and the two machines have 50.
    with pytest.raises(NoPlanError, match="One and Two are short of 11 hours a week"):
        assignment.find(plant(hours="25"))
    stuck = [row.replace("One,Two", "One,") for row in ROWS]
    with pytest.raises(NoPlanError, match=r"One is short of 6\.5 hours a week.*\sNo product that"):
        assignment.find(plant(stuck, hours="40"))


def test_a_machine_may_end_with_one_product_or_none():
    alone = assignment.find(plant(), pins=dict.fromkeys("ABDE", "Two"))
    assert len(alone.machines["One"].runs) == 1
    empty = assignment.find(plant(), pins=dict.fromkeys("ABDE", "One"))
    assert list(elsp.plant_record(empty)["machines"]) == ["One"]
    assert machines.names(assignment.with_wheels(plant(), empty)) == []


def test_machines_with_different_hours_are_added_up_by_the_week():
    work = machines.set_settings(machines.switch_machine(plant(), "Two"), {"hours_per_week": "40"})
    record = elsp.plant_record(assignment.find(work, 0))
    one, two = (record["machines"][name]["cost"]["total"] for name in ("One", "Two"))
    assert (record["time_unit"], record["cost"]["total"]) == (
        "week",
        pytest.approx(80 * one + 40 * two),
    )


@pytest.mark.parametrize(
    ("limit", "figure"), [("max_pallets", "peak_pallets"), ("max_stock_value", "mean_stock_value")]
)
def test_the_machines_share_the_plants_limit(limit, figure):
    free = assignment.find(plant(), 0)
    most = round(0.8 * sum(getattr(plan, figure) for plan in free.machines.values()))
    work = plant(**{limit: str(most)})
    found = assignment.find(work, 0)
    taken = assignment.in_force(assignment.with_wheels(work, found))
    for plans in (found.machines.values(), taken.machines.values()):
        assert 0.95 * most < sum(getattr(plan, figure) for plan in plans) <= most * (1 + 1e-9)
        assert sum(getattr(plan.line, limit) for plan in plans) <= most * (1 + 1e-9)
    assert found.cost > free.cost
    assert words.over_the_limits(work, free) and not words.over_the_limits(work, taken)
    with pytest.raises(NoPlanError, match="The least found is"):
        assignment.find(plant(**{limit: "1"}), 0)


def test_taking_the_moves_gives_each_machine_its_wheel_and_its_products_orders():
    order = Order("B", dt.date(2027, 1, 8), 500)
    work = machines.switch_machine(machines.switch_machine(plant(), "Two"), "One")
    work = work.with_facts(orders=(order,))
    found = assignment.find(work, pins=dict.fromkeys("ACDE") | {"B": "Two"})
    taken = scenario.load(scenario.save(assignment.with_wheels(work, found)), "plant.json")
    assert assignment.in_force(taken).cost == pytest.approx(found.cost)
    assert machines.switch_machine(taken, "Two").week.orders == (order,)


def test_scattered_families_are_gathered():
    products, speeds = made_up_plant(12, 2)
    terms = {"within_family": 0.25, "between_families": 2.5, "changeover_hour_cost": 200}
    found = elsp.assign(products, "staggered", "full", speeds=speeds, **terms)
    entered = sum(len({p.family for p in plan.line.products}) for plan in found.machines.values())
    assert entered < sum(
        len({p.family for p in plan.line.products}) for plan in found.today.values()
    )
    assert found.cost < 0.95 * found.cost_today
    assert json.loads(json.dumps(elsp.plant_record(found)))["format"] == "elsp-plant/1"


def test_a_time_limit_gives_the_best_so_far():
    found = assignment.find(plant(policy="staggered"), time_limit=0)
    assert found.cut_short and "cut short" in words.headline(found)
    assert sorted(where(found)) == list("ABCDE")
    assert not any(simulation.replay(plan) for plan in found.machines.values())


def test_a_time_limit_still_relieves_an_overloaded_machine_and_holds_for_the_saved_wheels():
    work = plant(hours="40", policy="staggered")
    found = assignment.find(work, time_limit=0)
    assert found.cut_short and found.moves
    taken = assignment.in_force(assignment.with_wheels(work, found, time_limit=0))
    assert {plan.ended for plan in taken.machines.values()} == {"time-limit"}
    assert taken.cost <= found.cost * (1 + 1e-9)


def test_a_search_that_is_stopped_among_the_wheels_keeps_its_moves(monkeypatch):
    def stopped(wheels, tasks):
        wheels.monitor.ended = "stopped"

    monkeypatch.setattr(Wheels, "seek", stopped)
    found = assignment.find(plant())
    assert found.cut_short and found.moves and found.cost < found.cost_today


def test_a_kept_product_is_saved_and_stays():
    moved = assignment.find(plant()).moves[0]
    work = replace(plant(), kept_products=(moved.product, "one that has left the table"))
    work = scenario.load(scenario.save(work), "plant.json")
    assert where(assignment.find(work))[moved.product] == moved.source
    pinned = assignment.find(work, pins={moved.product: moved.target})
    assert where(pinned)[moved.product] == moved.target


@pytest.mark.parametrize(
    ("rows", "pins", "most", "message"),
    [
        (
            [ROWS[0].replace("9000", "20000"), *ROWS[1:]],
            {},
            None,
            "A needs more than one machine. Its runs alone take 50 hours a week on One.*has 40",
        ),
        (
            [ROWS[0].replace("One,Two", "One,"), ROWS[1], ROWS[2].replace("800", "4000"), ROWS[4]],
            {},
            None,
            r"One is short of 2\.5 hours a week, even with 1 product moved away.*\s.*still there",
        ),
        (ROWS, dict.fromkeys("AB"), None, r"One is short of 6\.5.*\sYou have kept A and B there"),
        (ROWS, {}, 0, r"^One is short of 6\.5 hours a week\. .*\sAllow more moves"),
        (
            [*ROWS[:3], "D,Two,,7500,250,30,20,6,60"],
            {},
            None,
            r"^One is short of 6\.5.*\sA and B could run elsewhere, but no other machine has",
        ),
    ],
)
def test_a_refusal_gives_the_true_reason(rows, pins, most, message):
    with pytest.raises(NoPlanError, match=message):
        assignment.find(plant(rows, hours="40"), most, pins)


def test_the_least_stock_of_a_refusal_can_be_had_and_little_less():
    def within(pallets):
        return assignment.find(plant(max_pallets=str(pallets)), 0)

    with pytest.raises(NoPlanError) as refusal:
        within(1)
    least = float(re.search(r"least found is ([\d.]+) pallets", str(refusal.value))[1])
    assert sum(plan.peak_pallets for plan in within(least).machines.values()) <= least
    with pytest.raises(NoPlanError):
        within(0.95 * least)
