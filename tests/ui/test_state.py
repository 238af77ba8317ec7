"""The work and its history, without a page."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import pytest

from elsp.examples import BOMBERGER_LOAD, EXAMPLES
from elsp.exports import scenario
from elsp.model.calendar import read_closed
from elsp.model.errors import InputError
from elsp.model.facts import Closures
from elsp.model.search import Progress
from elsp.ui import history, jobs, loading, session, state
from elsp.work import facts
from elsp.work.study import run
from elsp.workers.messages import WorkerTask
from tests.helpers import ROOT

SAMPLE = (ROOT / "tests" / "data" / "scenario-1.json").read_bytes()


class SessionState(dict):
    to_dict = dict.copy


@pytest.fixture(autouse=True)
def fresh_session(monkeypatch):
    monkeypatch.setattr(session.st, "session_state", SessionState())


def answer(label):
    state.take("question")[1][label]()


def edit_cell(field, text):
    table = state.work().inputs.table
    first = list(table.rows[0])
    first[table.index(field)] = text
    state.update_inputs(table=replace(table, rows=(tuple(first), *table.rows[1:])))


def test_undo_takes_back_one_step_at_a_time():
    opening = state.work()
    state.update("pin", pinned={"A": opening.result})
    state.update("removal", pinned={})
    state.update_plant(min_lot="5")
    state.update_plant(min_lot="5")
    assert [step.name for step in state.history().past] == ["pin", "removal", "setting"]
    state.undo()
    assert (state.work().pinned, state.work().inputs.plant.min_lot) == ({}, "")
    state.undo()
    assert list(state.work().pinned) == ["A"]
    state.redo()
    state.update_settings(seed=3)
    assert (state.work().pinned, state.history().future) == ({}, ())
    for _ in range(5):
        state.undo()
    assert state.work() is opening


def test_the_history_has_a_limit():
    for seed in range(history.DEPTH + 5):
        state.update_settings(seed=seed + 1)
    assert len(state.history().past) == history.DEPTH


def test_first_visitors_who_come_together_share_one_opening(monkeypatch):
    def slowly(inputs):
        time.sleep(0.05)
        return run(inputs)

    monkeypatch.setattr(session, "run", slowly)
    session._solved_example.cache_clear()
    with ThreadPoolExecutor(2) as both:
        first, second = both.map(lambda _: state.opening_work(), range(2))
    assert first is second


def test_a_stopped_search_does_not_replace_a_better_plan():
    loading.load_example("line-30", BOMBERGER_LOAD)
    finished, stopped = (run(state.work().inputs, watcher) for watcher in (None, lambda _: True))
    assert state.set_result(stopped)
    assert state.set_result(finished)
    assert not state.set_result(stopped)
    assert state.work().result is finished
    state.undo()
    assert state.work().result is stopped


def test_making_a_pin_current_asks_and_keeps_todays_stock():
    loading.load_example("plant", BOMBERGER_LOAD)
    state.update_settings(policy="common-cycle")
    pin = run(state.work().inputs)
    state.update(pinned={"A": pin})
    edit_cell("on_hand", "77")
    edit_cell("demand", "1")
    before = state.work()
    state.make_current(pin)
    assert state.work() is before
    answer("Replace")
    table = state.work().inputs.table
    assert table.cells("on_hand")[0] == "77"
    assert table.cells("demand") == pin.inputs.table.cells("demand")
    assert state.work().result.answers(state.work().inputs)


@pytest.mark.parametrize(
    ("choice", "pins"),
    [
        ("Open, and keep my scenarios", ["Free order", "Mine"]),
        ("Replace everything", ["Free order"]),
    ],
)
def test_open_asks_before_pins_go(choice, pins):
    state.update(pinned={"Mine": state.work().result})
    loading.open_scenario(scenario.load(SAMPLE, "s.json"))
    assert "“Mine”" in state.recall("question")[0]
    assert list(state.work().pinned) == ["Mine"]
    answer(choice)
    assert list(state.work().pinned) == pins


def test_mistyped_text_stays_until_other_work_is_opened():
    def box():
        def close(text):
            state.take_step("closure", facts.close(state.work(), "", Closures(read_closed(text))))

        return state.typed("closed", str(*state.work().week.closed), close)

    changed = box()["on_change"]
    session.st.session_state["closed"] = "2027-13-01"
    changed()
    assert (box()["value"], type(state.fault("closed"))) == ("2027-13-01", InputError)
    loading.open_scenario(scenario.load(SAMPLE, "s.json"))
    assert (box()["value"], state.fault("closed")) == ("2027-01-06", None)


@pytest.mark.parametrize(("key", "load"), [("paper", 44), ("bomberger", 88), ("bomberger", 61)])
def test_an_edited_example_does_not_claim_its_source(key, load):
    loading.load_example(key, load)
    source = loading.source_text()
    assert source == EXAMPLES[key].source
    edit_cell("setup_cost", "1")
    assert loading.source_text().startswith("Your own changes")
    loading.load_example(key, load)
    assert loading.source_text() == source


def test_a_search_rests_while_its_tab_is_away_and_stops_if_it_stays_away(monkeypatch):
    monkeypatch.setattr(jobs, "_REST_AFTER", 0)
    connected, stepped = threading.Event(), threading.Event()

    def search(watcher):
        while not watcher(Progress("staggered", "full", "search", 0, 1, None)):
            stepped.set()

    job = jobs.Job(None, WorkerTask(search), connected.is_set, here=True)
    assert not stepped.wait(0.2)
    connected.set()
    assert stepped.wait(30)
    assert not job.stopped
    monkeypatch.setattr(jobs, "_STOP_AFTER", 0.1)
    connected.clear()
    job.wait(30)
    assert (job.running, job.stopped) == (False, True)


def test_a_search_that_gave_its_worker_away_begins_again_when_its_tab_is_back(
    monkeypatch,
):
    monkeypatch.setattr(jobs, "_REST_AFTER", 0)
    monkeypatch.setattr(jobs, "POOL", SimpleNamespace(full=True))
    connected, gave_way = threading.Event(), threading.Event()

    def search(watcher):
        while not connected.is_set():
            if watcher(Progress("staggered", "full", "search", 0, 1, None)):
                gave_way.set()
                return "cut short"
        return "whole"

    job = jobs.Job(None, WorkerTask(search), connected.is_set, here=True)
    assert gave_way.wait(30) and job.running
    connected.set()
    job.wait(30)
    assert (job.items, job.stopped) == (["whole"], False)


def test_a_file_of_demand_is_asked_about_before_it_counts():
    loading.load_example("plant", BOMBERGER_LOAD)
    before = state.work().inputs
    loading.open_data(b"Product,Demand (cases/week)\nKetchup 500 g,77\n", "demand.csv")
    assert state.work().inputs is before
    assert [row["With the file"] for row in state.recall("question")[2]] == ["77"]
    answer("Take this file")
    assert state.work().inputs.plant == before.plant
    assert state.work().inputs.reading.line.products[0].demand == pytest.approx(77 / 80)
    loading.open_data(b"Product,Demand (cases/week)\nBolts,5\nNuts,7\n", "other.csv")
    assert state.work().inputs.table.cells("product") == ["Bolts", "Nuts"]


def test_a_value_that_the_browser_only_sends_back_is_no_edit():
    edits, held = [], session.st.session_state

    def draw(value):
        widget = state.bound("box", value, edits.append)
        held.setdefault("box", value)
        session.desk().stamp += 1
        return widget["on_change"]

    def browser_sends(value, stamp):
        held.update({"box": value, session._STAMP: str(stamp)})
        changed()

    draw("old")
    changed = draw("new")
    browser_sends("old", stamp=1)
    assert edits == []
    changed = draw("new")
    assert held["box"] == "new"
    browser_sends("old", stamp=2)
    assert edits == ["old"]
