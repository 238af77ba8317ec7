"""What always holds of the work, whatever steps a planner takes and in whatever order.

1. Looking, saving, opening and handing over change no run.
2. Stock balances: the last count, plus what was made, less what left or expired.
3. Moving on with everything as planned changes no run.
4. A frozen run keeps its number and quantity until the planner changes it.
5. A number names one product for ever, and an ERP that follows the orders holds the schedule.
6. What the planner typed stays through every later file.
7. "Nothing runs out" and "No change" are true of the whole plant.

ELSP_STATE_RUNS sets the number of runs, each of 30 steps, and ELSP_STATE_SEED gives other ones.
"""

import datetime as dt
import os
from collections import Counter
from contextlib import suppress
from functools import cache

from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from elsp import InputError
from elsp.exports import scenario
from elsp.model.calendar import Span
from elsp.model.facts import WHOLE_PLANT, Closures
from elsp.model.week import Batch, Order
from elsp.reports.week.machines import PlantBriefing
from elsp.reports.week.production_orders import order_rows
from elsp.scheduling.due_runs import WhatRan
from elsp.tables import load_table
from elsp.tables.table import Plant
from elsp.ui.history import UndoHistory
from elsp.work import assignment, facts, machines, moved_runs, moving, results, tables, week
from elsp.work.handing_over import hand_over
from elsp.work.plant_schedule import plant_schedule
from elsp.work.study import Settings, run
from elsp.work.worked import moment_of, worked
from tests.work import plant_replay
from tests.work.plant_replay import monday

START = dt.date(2027, 1, 4)
HEADER = (
    "Product,Machine,Alt machine,Demand (cases/week),Top speed (cases/hour),Changeover (hours),"
    "Changeover cost ($),Unit cost ($),Cases per pallet,Stock on hand (cases)"
)
# Made up. Each row has a product, its machine, its weekly demand and its stock.
PLANTS = {
    "one line": [("A", "L1", 2000, 2500), ("B", "L1", 1200, 2400), ("C", "L1", 600, 300)],
    "two machines": [
        *(("A", "L1", 2000, 2500), ("B", "L1", 1200, 2400)),
        *(("C", "L2", 1600, 900), ("D", "L2", 800, 2000)),
    ],
    "split demand": [
        *(("A", "L1", 1200, 1500), ("B", "L1", 1200, 2400)),
        *(("A", "L2", 800, 1000), ("C", "L2", 800, 2000)),
    ],
}
WAREHOUSE = {"two machines": "110"}
ROUNDING = 4  # cases, from whole counts and times to the second

places, days = st.integers(0, 11), st.integers(0, 13)
amounts = st.sampled_from([0, 300, 1000, 2500, 6000])


def table_of(plant, growth=1.0):
    others = "L1;L2" * (plant == "two machines")
    rows = (f"{p},{m},{others},{d * growth},100,1,100,10,100,{s}" for p, m, d, s in PLANTS[plant])
    return load_table("\n".join([HEADER, *rows]), "plant.csv")


@cache
def planned(plant):
    typed = Plant(shifts="Mon-Fri 06:00-22:00", carrying_rate="25%", period="2 weeks")
    work = tables.begin(table_of(plant), typed, Settings("common-cycle", "full"))
    work = moving.set_start(work, START)
    if not machines.names(work):
        return work.with_result(run(work.inputs))
    work = assignment.with_missing_wheels(work)
    return machines.set_plant_settings(work, {"max_pallets": WAREHOUSE.get(plant, "")})


def told(runs):
    return [(run.number, run.product, run.quantity, run.start) for run in runs]


class Planner(RuleBasedStateMachine):
    @initialize(plant=st.sampled_from(list(PLANTS)), frozen_days=st.sampled_from([0, 7]))
    def open_a_plant(self, plant, frozen_days):
        work = planned(plant)
        for name in machines.at_work(work):
            work = machines.on_machine(
                work, name, lambda w: week.change(w, frozen_days=frozen_days)
            )
        self.kind, self.history, self.growth = plant, UndoHistory(work), 1.0
        self.products = sorted({row[0] for row in PLANTS[plant]})
        self.named, self.erp, self.floor, self.briefed = {}, {}, {}, (None, None)

    @property
    def work(self):
        return self.history.work

    @property
    def plant(self):
        if self.briefed[0] is not self.work:
            self.briefed = self.work, PlantBriefing(plant_schedule(self.work))
            assert not self.briefed[1].plant.lacking
        return self.briefed[1]

    def runs(self, shown=True):
        schedules = self.plant.plant.machines.values()
        return [run for each in schedules for run in (each.runs if shown else each.record.runs)]

    def frozen(self):
        return {run.number: run.quantity for run in self.runs() if run.reason == "frozen"}

    def step(self, work, changes=()):
        """Every frozen run stays, but for those that the step `changes` and those that begin."""
        frozen = self.frozen()
        self.history = self.history.after("step", work)
        now = {run.number: run.quantity for run in self.runs(shown=False)}
        for number in frozen.keys() - {*changes, *self.work.facts.made}:
            assert now.get(number) == frozen[number], f"frozen run {number} has changed"

    def looks(self, work):
        before = told(self.runs())
        self.history = self.history.amended(work)
        assert told(self.runs()) == before

    def product(self, place):
        return self.products[place % len(self.products)]

    def day(self, later):
        return self.work.facts.first_day + dt.timedelta(later)

    def a_run(self, place):
        runs = self.work.schedule.runs
        return runs[place % len(runs)] if runs else None

    # Looking

    @rule(place=places)
    def switch_machine(self, place):
        if names := machines.names(self.work):
            self.looks(machines.switch_machine(self.work, names[place % len(names)]))
            assert told(self.work.schedule.runs) == told(
                self.plant.plant.machines[self.work.machine].runs
            )

    @rule()
    def save_and_open(self):
        self.looks(scenario.load(scenario.save(self.work), "work.json"))

    @rule(weeks=st.integers(3, 6))
    def show_other_weeks(self, weeks):
        before = told(self.runs(shown=False))
        self.step(week.set_weeks(self.work, weeks))
        assert set(told(self.runs())) <= set(before)

    @rule(every_machine=st.booleans(), to_erp=st.booleans())
    def hand_over(self, every_machine, to_erp):
        def briefings():
            return [b for b in self.plant.briefings if every_machine or b.work.machine == opened]

        opened = self.work.machine
        rows = order_rows(*briefings())
        self.looks(hand_over(self.work, every_machine, to_erp))
        assert order_rows(*briefings()) == rows, "a second download differs"
        for briefing in briefings():
            self.floor[briefing.work.machine] = briefing.schedule
            for each in briefing.schedule.runs:
                assert self.named.setdefault(each.number, each.product) == each.product
        if to_erp:
            self.send_to_the_erp(rows, briefings())

    def send_to_the_erp(self, rows, briefings):
        for row in rows:
            if row["Status"] == "unchanged":
                assert self.erp[row["Order"]]["Quantity"] == row["Quantity"]
            self.erp[row["Order"]] = row
        made, planned = self.work.facts.made, {run.number for run in self.runs(shown=False)}
        for briefing in briefings:
            for each in briefing.schedule.runs:
                assert self.erp[each.number]["Quantity"] == each.quantity
            held = (row for row in self.erp.values() if row["Machine"] == briefing.floor.machine)
            ahead = {
                r["Order"] for r in held if r["Quantity"] and r["Start"] > briefing.schedule.start
            }
            assert ahead <= planned | made.keys(), "the ERP holds an order that is no longer made"

    # Facts

    @rule(place=places, quantity=amounts, expires=st.none() | days)
    def count(self, place, quantity, expires):
        name = self.product(place)
        batches = [] if expires is None else [Batch(name, quantity, self.day(expires))]
        self.step(facts.record_count(self.work, {name: quantity}, batches=batches))
        stock = facts.stock_of(self.work)[name]
        assert (stock.quantity, list(stock.batches)) == (quantity, batches)

    @rule(place=places, quantity=amounts, later=days, extra=st.booleans())
    def order(self, place, quantity, later, extra):
        number, due = f"S{len(self.history.past)}", self.day(later)
        if due.weekday() < 5:
            self.step(
                facts.add_order(self.work, Order(self.product(place), due, quantity, number, extra))
            )

    @rule(place=places, quantity=amounts, later=days)
    def forecast(self, place, quantity, later):
        first = monday(self.day(later))
        self.step(facts.set_forecast(self.work, self.product(place), first, quantity))

    @rule(later=days, whole_day=st.booleans(), whole_plant=st.booleans())
    def close(self, later, whole_day, whole_plant):
        noon = dt.datetime.combine(self.day(later + 1), dt.time(12))
        hours = Closures(hours=(Span(noon, noon + dt.timedelta(hours=10)),))
        scope = WHOLE_PLANT if whole_plant else machines.closure_scope(self.work)
        self.step(facts.close(self.work, scope, Closures((noon.date(),)) if whole_day else hours))

    @rule(later=days)
    def reopen(self, later):
        scope = machines.closure_scope(self.work)
        self.step(facts.reopen(self.work, scope, Closures((self.day(later + 1),))))

    @rule()
    def work_on_saturday(self):
        opens = dt.datetime.combine(monday(self.day(7)) + dt.timedelta(5), dt.time(6))
        self.step(week.add_shifts(self.work, (Span(opens, opens + dt.timedelta(hours=8)),)))

    @precondition(lambda self: self.work.records.machines)
    @rule(place=places)
    def type_a_unit_cost(self, place):
        table = self.work.inputs.table
        self.step(self.work.with_table(table.with_cells([(place % 3, "unit_cost", "12")])))

    @precondition(lambda self: self.work.records.machines)
    @rule(growth=st.sampled_from([0.9, 1.0, 1.1]), respelled=st.booleans())
    def load_a_later_export(self, growth, respelled):
        before, export = self.work, table_of(self.kind, growth)
        if respelled:
            names = enumerate(export.names())
            export = export.with_cells((row, "product", name.lower()) for row, name in names)
        self.step(tables.take_table(before, export).work)
        table = self.work.inputs.table
        for field in ("product", "machine", "unit_cost"):
            assert table.cells(field) == before.inputs.table.cells(field)
        assert table.cells("demand") == export.cells("demand")
        for name, own in machines.at_work(before).items():
            now = machines.switch_machine(self.work, name)
            assert (now.inputs.plant, now.own, now.result) == (
                own.inputs.plant,
                own.own,
                own.result,
            )
        assert (self.work.facts.closures, self.work.facts.orders) == (
            before.facts.closures,
            before.facts.orders,
        )
        assert facts.stock_of(self.work) == facts.stock_of(before), "old stock is taken as new"

    @rule()
    def design_the_wheel_again(self):
        if not WAREHOUSE.get(self.kind):
            self.step(results.take_result(self.work, wheel_for(self.work.inputs)))

    # Edits

    @rule(later=days)
    def freeze(self, later):
        before = told(self.work.schedule.runs)
        self.step(week.freeze(self.work, self.day(later)))
        assert told(self.work.schedule.runs) == before

    @rule(place=places, edit=st.sampled_from(["quantity", "move", "drop", "add"]), later=days)
    def edit_a_run(self, place, edit, later):
        work, chosen = self.work, self.a_run(place)
        when = dt.datetime.combine(self.day(later + 1), dt.time(9))
        with suppress(InputError):  # such as a time at which a frozen run is on the line
            if edit == "add":
                self.step(week.add_run(work, chosen.product if chosen else "B", when, 500))
            elif chosen and edit == "quantity":
                self.step(week.set_quantity(work, chosen, 700), [chosen.number])
                assert self.frozen().get(chosen.number, 700) == 700
            elif chosen and edit == "move":
                self.step(week.move(work, chosen, when))
            elif chosen:
                self.step(week.drop(work, chosen), [chosen.number])
                assert chosen.number not in {run.number for run in self.runs()}

    @precondition(lambda self: self.work.own.dropped)
    @rule()
    def bring_back(self):
        self.step(week.bring_back(self.work, self.work.own.dropped[0]))

    @rule(product=st.none() | st.just("A"))
    def release(self, product=None):
        self.step(week.release(self.work, product), self.frozen())

    @precondition(lambda self: self.kind != "one line")
    @rule(place=places)
    def give_a_run_to_the_other_machine(self, place):
        if (chosen := self.a_run(place)) and (takers := moved_runs.takers(self.work, chosen)):
            (other,) = takers
            self.step(moved_runs.move_run(self.work, chosen.number, other))
            there = self.plant.plant.machines[other].record.runs
            assert (chosen.number, chosen.quantity) in [(r.number, r.quantity) for r in there]

    @rule(forward=st.booleans())
    def undo(self, forward):
        records = self.work.records.machines
        self.history = self.history.redone() if forward else self.history.undone()
        assert self.work.records.machines == records

    # Time

    @rule(later=st.sampled_from([1, 2, 7]), hour=st.none() | st.just(14))
    def hand_over_and_move_on_as_planned(self, later, hour):
        self.hand_over(every_machine=True, to_erp=True)
        when, before = self.a_start(later, hour), self.work
        schedules, planned = self.plant.plant.machines, self.runs()
        expected = {name: list(self.levels(name, moment_of(when)))[-1] for name in self.products}
        self.step(moving.move_on(before, when))
        self.balances(expected)
        end = min(schedule.end for schedule in schedules.values())
        ahead = (run for run in planned if moment_of(when) <= run.setup_start < end)
        now = (r for r in self.runs() if r.reason != "carried over" and r.setup_start < end)
        assert told(now) == told(run for run in ahead if run.reason != "carried over")
        changes = (change for each in self.plant.briefings for change in each.changes)
        assert not [change for change in changes if change.upsets and change.when < end]

    @rule(later=st.sampled_from([2, 7]), place=places, share=st.sampled_from([None, 0, 0.5]))
    def move_on_from_what_the_floor_has(self, later, place, share):
        when, before = self.a_start(later, None), self.work
        plant = worked(before, when)
        due = [each for machine in plant.values() for each in machine.due]
        for name, machine in plant.items():
            if (given := self.floor.get(name)) and given.start.date() == before.facts.first_day:
                lots = {(run.number, run.quantity) for run in given.record.runs}
                assert {
                    (d.run.number, d.run.quantity)
                    for d in machine.due
                    if d.run.reason != "carried over" and d.run.setup_start >= given.start
                } <= lots
        whole = [each.run for each in due if not each.left and each.run.number]
        made = {}
        if whole and share is not None:
            made = {(chosen := whole[place % len(whole)]).number: round(share * chosen.quantity)}
        output = Counter()
        for each in due:
            output[each.run.product] += made.get(each.run.number, each.made)
        sold = {p: list(self.levels(p, moment_of(when), Counter()))[-1] for p in self.products}
        # The frozen days hold what the floor has, and not a run that was only on the screen.
        passed = {run.number for run in self.runs() if run.setup_start < moment_of(when)}
        for each in self.plant.briefings:
            passed |= {r.number for r in each.schedule.runs if each.standing.state == "differs"}
        typed = {r.number for own in machines.at_work(before).values() for r in own.own.firm}
        self.step(moving.move_on(before, when, {"": WhatRan(made)}), passed - typed)
        self.balances({name: left + output[name] for name, left in sold.items()})

    @precondition(lambda self: self.work.facts.first_day > START)
    @rule()
    def go_back_to_the_first_monday(self):
        self.history = self.history.after("back", moving.move_on(self.work, START))

    def a_start(self, later, hour):
        day = self.day(later)
        day += dt.timedelta({5: 2, 6: 1}.get(day.weekday(), 0))
        return day if hour is None else dt.datetime.combine(day, dt.time(hour))

    def balances(self, expected):
        """An order that could not be met stays open, in place of a backlog."""
        stock, now = facts.stock_of(self.work), self.work.facts
        for name, level in expected.items():
            owed = sum(
                o.quantity for o in now.orders if o.product == name and o.due < now.first_day
            )
            assert abs(stock[name].quantity - owed - level) <= ROUNDING, f"{name} does not balance"

    def levels(self, name, until, made=None):
        work, schedules = self.work, self.plant.plant.machines.values()
        if made is None:
            made = sum((plant_replay.output(s.runs, s.week, until) for s in schedules), Counter())
        usual = sum(p.demand * 80 for s in schedules for p in s.line.products if p.name == name)
        return plant_replay.stock_levels(
            name, usual, work.facts, facts.stock_of(work)[name], made, until
        )

    # Always

    @invariant()
    def numbers_name_one_run(self):
        numbers = [run.number for run in self.runs(shown=False)]
        assert len(set(numbers)) == len(numbers) and all(0 < len(each) <= 12 for each in numbers)
        assert all(self.named.get(run.number, run.product) == run.product for run in self.runs())

    @invariant()
    def nothing_runs_out_is_true(self):
        schedules = self.plant.plant.machines.values()
        until = min(schedule.end for schedule in schedules)
        made = sum((plant_replay.output(s.runs, s.week, until) for s in schedules), Counter())
        short = {spell.product for schedule in schedules for spell in schedule.shortages}
        for name in set(self.products) - short:
            assert min(self.levels(name, until, made)) >= -ROUNDING, f"{name} runs out unsaid"
        assert (self.plant.at_risk.value == "Nothing runs out") == (not short)

    @invariant()
    def what_is_said_of_the_floors_list_is_true(self):
        for briefing in self.plant.briefings:
            given, schedule = self.floor.get(briefing.work.machine), briefing.schedule
            assert (briefing.standing.state == "none") == (given is None)
            if briefing.standing.state == "same":
                theirs = {(run.number, run.quantity) for run in given.record.runs}
                waiting = (run for run in schedule.runs if run.reason != "carried over")
                ahead = (run for run in waiting if run.setup_start > given.start)
                assert {(run.number, run.quantity) for run in ahead} <= theirs


@cache
def wheel_for(inputs):
    return run(inputs)


def test_a_host_keeps_no_batch_of_a_product_that_it_makes_for_another_machine():
    planner = Planner()
    planner.open_a_plant("two machines", frozen_days=7)
    planner.forecast(place=0, quantity=300, later=6)
    planner.count(place=0, quantity=300, expires=5)
    planner.give_a_run_to_the_other_machine(place=0)
    planner.hand_over_and_move_on_as_planned(later=2, hour=14)
    assert [batch.quantity for batch in facts.stock_of(planner.work)["A"].batches] == [150]


def test_undo_does_not_forget_orders_that_went_out_after_their_workbook():
    planner = Planner()
    planner.open_a_plant("one line", frozen_days=0)
    planner.hand_over(every_machine=True, to_erp=False)
    planner.work_on_saturday()
    planner.undo(forward=False)
    planner.hand_over(every_machine=True, to_erp=True)
    planner.undo(forward=True)
    assert all(record.erp.now for record in planner.work.records.machines.values())


def test_an_order_that_goes_back_to_its_own_machine_is_not_cancelled_by_the_other():
    planner = Planner()
    planner.open_a_plant("two machines", frozen_days=7)
    planner.hand_over_and_move_on_as_planned(later=2, hour=14)
    planner.give_a_run_to_the_other_machine(place=0)
    planner.move_on_from_what_the_floor_has(later=2, place=9, share=None)
    planner.hand_over_and_move_on_as_planned(later=7, hour=None)
    planner.go_back_to_the_first_monday()
    numbers = [row["Order"] for row in order_rows(*planner.plant.briefings)]
    assert len(numbers) == len(set(numbers))


def test_undoing_a_drop_after_it_was_handed_over_ends_its_shortage():
    planner = Planner()
    planner.open_a_plant("one line", frozen_days=0)
    planner.edit_a_run(place=0, edit="drop", later=0)
    assert planner.work.schedule.shortages
    planner.hand_over(every_machine=True, to_erp=True)
    planner.undo(forward=False)
    assert not planner.work.schedule.shortages


def test_the_rest_of_a_run_that_was_put_off_is_made_and_booked():
    planner = Planner()
    planner.open_a_plant("one line", frozen_days=7)
    planner.hand_over_and_move_on_as_planned(later=1, hour=14)
    rest = planner.runs()[0]
    planner.edit_a_run(place=0, edit="move", later=1)
    planner.hand_over_and_move_on_as_planned(later=1, hour=None)
    planner.hand_over_and_move_on_as_planned(later=7, hour=None)
    assert planner.work.facts.made[rest.number].quantity == rest.quantity


def test_a_run_in_progress_is_not_missed_while_the_line_is_shut():
    planner = Planner()
    planner.open_a_plant("one line", frozen_days=0)
    planner.close(later=0, whole_day=False, whole_plant=True)
    planner.hand_over_and_move_on_as_planned(later=1, hour=14)
    assert planner.runs()[0].reason == "carried over"
    planner.hand_over_and_move_on_as_planned(later=1, hour=None)
    assert not planner.work.own.missed


def test_runs_after_a_move_do_not_depend_on_the_weeks_shown():
    planner = Planner()
    planner.open_a_plant("two machines", frozen_days=0)
    planner.move_on_from_what_the_floor_has(later=7, place=6, share=0)
    planner.move_on_from_what_the_floor_has(later=7, place=5, share=0.5)
    planner.move_on_from_what_the_floor_has(later=2, place=5, share=None)
    before = told(planner.runs(shown=False))
    planner.show_other_weeks(weeks=6)
    assert told(planner.runs(shown=False)) == before


def test_a_machine_makes_its_run_again_once_the_host_has_released_it():
    planner = Planner()
    planner.open_a_plant("split demand", frozen_days=0)
    planner.give_a_run_to_the_other_machine(place=6)
    planner.switch_machine(place=1)
    planner.release()
    assert planner.work.own.firm, "it stays unless its product is named"
    planner.step(week.release(planner.work, "A"), planner.frozen())
    assert planner.plant.at_risk.value == "Nothing runs out"
    assert not planner.work.facts.made_for


def test_frozen_runs_that_a_closure_puts_past_the_frozen_days_stay_as_they_are():
    planner = Planner()
    planner.open_a_plant("one line", frozen_days=7)
    planner.hand_over(every_machine=True, to_erp=True)
    for later in range(9):
        planner.close(later, whole_day=True, whole_plant=True)
    put_back = [run for run in planner.runs() if run.reason == "frozen"][-1]
    assert put_back.setup_start.date() > planner.day(8)
    planner.hand_over_and_move_on_as_planned(later=1, hour=None)
    assert told([put_back]) == told(r for r in planner.runs() if r.number == put_back.number)


def test_a_run_that_was_given_away_and_missed_is_frozen_on_one_machine_only():
    planner = Planner()
    planner.open_a_plant("two machines", frozen_days=7)
    planner.hand_over(every_machine=True, to_erp=False)
    given = planner.a_run(0)
    planner.give_a_run_to_the_other_machine(place=0)
    work = moving.move_on(planner.work, planner.day(8), {"": WhatRan({given.number: 0})})
    frozen = [run.number for own in machines.at_work(work).values() for run in own.own.firm]
    assert frozen.count(given.number) == 1


def test_an_order_that_is_given_up_on_its_way_to_another_machine_is_cancelled():
    planner = Planner()
    planner.open_a_plant("two machines", frozen_days=0)
    planner.hand_over(every_machine=False, to_erp=True)
    given = planner.a_run(0)
    planner.give_a_run_to_the_other_machine(place=0)
    planner.hand_over(every_machine=False, to_erp=True)
    planner.switch_machine(place=1)
    planner.step(week.release(planner.work, given.product), [given.number])
    planner.hand_over(every_machine=True, to_erp=True)
    still_made = given.number in {run.number for run in planner.runs()}
    assert still_made or planner.erp[given.number]["Status"] == "cancelled"


def test_a_moved_run_gives_no_stock_while_its_host_is_shut():
    planner = Planner()
    planner.open_a_plant("two machines", frozen_days=0)
    planner.give_a_run_to_the_other_machine(place=0)
    work = facts.close(planner.work, "L2", Closures((planner.day(1),)))
    parts = work.schedule.week.arrivals
    assert {part.start.day for part in parts} == {part.end.day for part in parts} == {4, 6, 7}


def test_a_missed_run_does_not_stand_for_a_frozen_one_that_asks_for_the_same_time():
    planner = Planner()
    planner.open_a_plant("split demand", frozen_days=7)
    for later, place, share in ((7, 6, None), (2, 3, 0.5), (2, 6, 0.5)):
        planner.move_on_from_what_the_floor_has(later, place, share)
    planner.give_a_run_to_the_other_machine(place=5)
    frozen = planner.frozen()
    planner.move_on_from_what_the_floor_has(later=2, place=5, share=0)
    assert frozen.items() <= planner.frozen().items()


def test_the_work_holds_together_through_any_steps():
    runs, other = int(os.environ.get("ELSP_STATE_RUNS", 8)), os.environ.get("ELSP_STATE_SEED")
    phases = [Phase.generate]  # finding the shortest failure would take many minutes
    chosen = settings(max_examples=runs, stateful_step_count=30, phases=phases)
    run_state_machine_as_test(seed(int(other))(Planner) if other else Planner, settings=chosen)
