import datetime as dt
from dataclasses import replace

import pytest

from elsp.exports import scenario
from elsp.tables import load_table
from elsp.tables.table import Plant
from elsp.work import machines, results, tables
from elsp.work.study import Settings, run
from tests.helpers import DATA

ONE, TWO = "Filler 1", "Filler 2"


@pytest.fixture
def work():
    table = load_table((DATA / "two-fillers.csv").read_bytes(), "two-fillers.csv")
    plant = Plant(shifts="Mon-Fri 06:00-22:00", carrying_rate="25%", efficiency="85%")
    work = tables.begin(table, plant, Settings("common-cycle", "full"))
    return work.with_facts(start=dt.date(2027, 1, 4))


def test_a_machine_starts_from_the_plants_settings_and_keeps_its_own(work):
    work = machines.set_settings(machines.switch_machine(work, ONE), {"efficiency": "70%"})
    work = machines.switch_machine(work, "filler 2")
    assert (work.inputs.plant.line, work.inputs.plant.efficiency) == (TWO, "85%")
    work = machines.set_settings(work, {"efficiency": "95%", "max_load": "90%"})
    plants = {name: each.inputs.plant for name, each in machines.machine_work(work).items()}
    assert [(p.efficiency, p.max_load) for p in plants.values()] == [("70%", ""), ("95%", "90%")]


def test_the_first_machine_fills_the_gaps_in_the_plants_settings(work):
    work = machines.switch_machine(replace(work, inputs=replace(work.inputs, plant=Plant())), ONE)
    typed = {"hours_per_week": "80", "period": "1 week", "max_load": "90%"}
    other = machines.switch_machine(machines.set_settings(work, typed), TWO)
    assert other.inputs.plant == Plant("80", period="1 week", line=TWO)


def test_what_the_figures_mean_is_the_same_on_every_machine(work):
    work = machines.switch_machine(machines.switch_machine(work, ONE), TWO)
    work = machines.set_settings(work, {"carrying_rate": "30%"})
    assert machines.switch_machine(work, ONE).inputs.plant.carrying_rate == "30%"


def test_settings_can_be_given_to_every_machine(work):
    work = machines.switch_machine(machines.switch_machine(work, ONE), TWO)
    work = machines.share_settings(machines.set_settings(work, {"max_load": "90%"}))
    assert machines.switch_machine(work, ONE).inputs.plant.max_load == "90%"


def test_a_pin_is_made_current_on_its_own_machine(work):
    first = machines.switch_machine(work, ONE)
    second = machines.switch_machine(first, TWO)
    second = second.with_result(run(second.inputs))
    back = results.make_current(second, run(first.inputs))
    assert back.result.fixed.line.names == ["Lemon", "Lime", "Orange"]
    assert machines.switch_machine(back, TWO).result == second.result


def test_a_wheel_parked_among_the_pins_goes_back_to_its_machine_with_its_frozen_runs():
    work = scenario.load((DATA / "machines-scenario-2.json").read_bytes(), "old.json")
    assert (work.pinned, work.week.firm, work.week.issued) == ({}, (), None)
    first = machines.switch_machine(work, ONE)
    assert first.result.answers(first.inputs)
    assert (first.inputs.plant.efficiency, work.inputs.plant.efficiency) == ("80%", "90%")
    assert len(first.week.firm) == 3 == sum(run.firm for run in first.schedule.runs)
    assert scenario.load(scenario.save(first), "new.json") == first
