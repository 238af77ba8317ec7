"""The pages without a browser: quick, so every view and example gets a turn."""

import time
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from elsp.examples import EXAMPLES, example_table
from elsp.ui import jobs
from elsp.ui.grid import apply_edits
from tests.helpers import ROOT

pytestmark = pytest.mark.usefixtures("short_searches")


@pytest.fixture
def app():
    return AppTest.from_file(ROOT / "app.py", default_timeout=60).run()


def shown(app):
    """The page's text, once no search is running."""
    while any(button.label == "Stop" for button in app.button):
        time.sleep(0.1)
        app.run()
    text = " ".join(element.proto.body for element in app.get("html"))
    assert not app.exception
    assert jobs.UNEXPECTED not in text
    return text


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def test_it_opens_on_the_papers_result(app):
    assert all(figure in shown(app) for figure in ("71.268", "67.198", "5.71%", "12.547"))


@pytest.mark.parametrize("example", list(EXAMPLES)[1:])
def test_every_example_on_every_page(app, example):
    assert "passed the stock simulation" in shown(
        app.selectbox(key="example").select(example).run()
    )
    assert "runs from" in shown(app.switch_page("pages/Run_list.py").run())
    assert "The cheapest plan is" in shown(app.switch_page("pages/Compare.py").run())


def test_a_change_marks_the_result_and_a_load_can_be_undone(app):
    assert "Out of date" in shown(app.text_input(key="min_speed").input("75%").run())
    assert "Minimum speed binds" in shown(press(app, "Run"))
    shown(app.selectbox(key="example").select("plant").run())
    assert app.text_input(key="min_speed").value == ""
    assert "Minimum speed binds" in shown(press(app, "Undo load"))
    assert app.text_input(key="min_speed").value == "75%"


def test_removing_a_pin_can_be_undone(app):
    shown(app.switch_page("pages/Compare.py").run())
    app.segmented_control(key="question").set_value("Scenarios").run()
    app.text_input(key="pin-name").input("Today").run()
    assert "Today" in shown(press(app, "Pin"))
    assert "Today" not in shown(press(app, "Remove"))
    assert "Today" in shown(press(app, "Undo removal"))


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("crossover_rate", "60", "from 0 to 1"),
        ("population", "many", "Give a whole number"),
        ("min_speed", "70", "with its % sign"),
        ("period", "0.1", "would fit"),
    ],
)
def test_a_bad_setting_is_kept_and_explained(app, key, text, words):
    app.text_input(key=key).input(text).run()
    assert words in shown(press(app, "Run"))
    assert app.text_input(key=key).value == text


def test_a_plan_from_the_comparison_becomes_the_current_one(app):
    shown(app.switch_page("pages/Compare.py").run())
    app.selectbox(key="plan-B").select("Everything every cycle, traditional").run()
    app.button(key="adopt-B").click().run()
    assert "79.745" in shown(app.switch_page("pages/Run_list.py").run())


def test_edits_are_applied_as_typed():
    table = example_table("paper")
    edits = {
        "edited_rows": {1: {"1": "23,4", "2": None}},
        "added_rows": [{"0": "007"}],
        "deleted_rows": [0],
    }
    edited = apply_edits(table, range(5), edits)
    assert edited.rows[0][:3] == ("2", "23,4", "")
    assert edited.rows[-1] == ("007", "", "", "", "", "")
    assert edited.row_numbers == (1, 2, 3, 4, 5)
    from_file = table.with_column(0, replace(table.columns[0], letter="A"))
    assert apply_edits(from_file, range(5), edits).row_numbers == (2, 3, 4, 5, 6)
