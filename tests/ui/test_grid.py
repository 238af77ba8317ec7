"""What the server makes of a grid's edits. tests/browser/test_grid.py has the keys themselves."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from elsp.examples import example_table
from elsp.model.errors import InputError
from elsp.ui import grid, inbox, loading, session, state
from elsp.ui.grid import component, products
from elsp.ui.grid.component import GONE, Edit
from elsp.ui.history import UndoHistory
from tests.helpers import ROOT
from tests.ui.pages import grid_of


class Browser:
    """Stands in for the page: it holds the last draw, and posts edits as the real one does."""

    def __init__(self, monkeypatch):
        self.posted, desk = [], session.Desk(UndoHistory(state.opening_work()))
        for module in (session, state):
            monkeypatch.setattr(module, "desk", lambda: desk)
        monkeypatch.setattr(session, "widget_value", lambda key: {"edits": self.posted})
        monkeypatch.setattr(component.st.components.v2, "component", lambda *_, **__: self.mount)

    def mount(self, key, data, **_):
        setattr(self, key.partition("-")[0], data)

    def draw_products(self):
        table = state.work().inputs.table
        grid.edit("products", table, range(len(table.columns)), range(len(table.rows)))
        inbox.keep_open()

    def post(self, *cells, removed=()):
        keys, columns = self.grid["keys"], self.grid["columns"]
        typed = [(keys[row], columns[column]["key"], text) for row, column, text in cells]
        edit = Edit([], typed, [keys[row] for row in removed])._asdict()
        self.posted.append(edit | {"grid": self.grid["name"], "number": len(self.posted) + 1})


@pytest.fixture
def browser(monkeypatch):
    return Browser(monkeypatch)


def demands():
    return {row[0]: row[1] for row in state.work().inputs.table.rows}


def test_edits_on_an_old_draw_find_their_rows_and_count_once(browser):
    browser.draw_products()
    browser.post(removed=[0])
    browser.post((2, 0, "Third"))
    browser.post((2, 1, "7"))
    assert demands() == {"2": "15", "Third": "7", "4": "50", "5": "5"}
    state.undo()
    assert demands()["Third"] == "9"  # though the browser has sent all three again


def test_an_edit_counts_before_the_click_that_came_with_it(browser):
    browser.draw_products()
    browser.post((0, 1, "11"))
    assert demands()["1"] == "11"
    browser.post((0, 1, "12"))
    state.undo()
    assert demands()["1"] == "11"


def test_a_row_is_found_after_its_renaming_was_undone(browser):
    browser.draw_products()
    browser.post((0, 0, "First"))
    browser.draw_products()
    state.undo()
    browser.post((0, 1, "12"))
    assert demands()["1"] == "12"


def test_typing_meant_for_one_table_never_lands_in_the_next(browser):
    browser.draw_products()
    other = replace(example_table("paper"), source="next.csv")
    state.update_inputs(table=other)
    browser.post((0, 1, "12"))
    assert state.work().inputs.table == other
    assert state.recall("notice")[0] == [GONE]


def test_any_rows_report_a_cell_typed_as_it_was_and_may_refuse_one(browser):
    heard = []

    def count(cells):
        if cells[0].text == "lots":
            raise InputError("Type a number.")
        heard.extend(cells)

    rows = [["Mustard", "0"], ["Ketchup", "5"]]
    grid.show("count", ["Product", "Stock"], rows, count, read_only=[0])
    inbox.keep_open()
    browser.post((0, 1, "0"))
    browser.post((1, 1, "lots"))
    grid.show("count", ["Product", "Stock"], rows[::-1], count, read_only=[0])
    inbox.take_early()
    assert heard == [(1, 1, "0")]
    assert state.recall("notice")[0] == ["Type a number."]


def test_bad_cells_are_marked_where_they_are(browser):
    browser.draw_products()
    browser.post((1, 2, "fast"), (3, 3, ""))
    browser.draw_products()
    marks = browser.grid["marks"]
    assert {row: list(cells) for row, cells in marks.items()} == {1: [2], 3: [3]}
    assert "'fast'" in marks[1][2]["fault"]


def test_cells_stay_text_and_a_files_rows_keep_their_numbers():
    table = example_table("paper")
    name, demand, *_ = products.column_keys(table)
    change = Edit(["new"], [("b", demand, "23,4"), ("new", name, "007")], ["a"])
    edited, keys = products.edited(table, "abcde", change)
    assert keys == [*"bcde", "new"]
    assert edited.rows[0][:2] == ("2", "23,4")
    assert edited.rows[-1] == ("007", "", "", "", "", "")
    assert edited.row_numbers == (1, 2, 3, 4, 5)
    from_file = table.with_column(0, replace(table.columns[0], letter="A"))
    assert products.edited(from_file, "abcde", change)[0].row_numbers == (2, 3, 4, 5, 6)


def test_the_grid_rounds_what_a_program_wrote_and_keeps_its_digits():
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120).run()
    desk = app.session_state["desk"]
    work = desk.history.work
    inputs = replace(work.inputs, table=example_table("bomberger"))
    desk.history = UndoHistory(replace(work, inputs=inputs))
    assert grid_of(app.run())["rows"][0][5] == "0.000002708"
    assert desk.history.work.inputs.table.rows[0][5] == "2.708333333e-06"


def setup_costs():
    return [product.setup_cost for product in state.work().inputs.reading.line.products]


def test_typing_in_one_cell_never_changes_what_another_means(browser):
    browser.draw_products()
    at = state.work().inputs.table.index("setup_cost")
    browser.post((1, at, "1,500"))
    assert setup_costs()[1] == 1500
    browser.post((0, at, "1,5"))
    assert setup_costs()[:2] == [1.5, 1500]


@pytest.mark.parametrize(("text", "value"), [("1,500", 1500), ("1.500", 1.5), ("$2,250", 2250)])
def test_a_cell_from_a_file_keeps_its_meaning_when_another_gets_a_comma(browser, text, value):
    table = example_table("paper").with_cells([(1, "setup_cost", text)])
    state.update_inputs(table=table)
    browser.draw_products()
    browser.post((0, table.index("setup_cost"), "1,5"))
    assert setup_costs()[:2] == [1.5, value]


def test_an_example_keeps_its_name_until_most_of_its_products_are_others(browser):
    state.update_plant(period="3", min_lot="5")
    assert not loading.example_edited()
    browser.draw_products()
    browser.post((0, 0, "A"))
    assert loading.example_edited()
    browser.post((1, 0, "B"), (2, 0, "C"))
    browser.post((1, 1, "7"))
    assert state.work().inputs.table.source == "Your own table"
    assert demands()["B"] == "7"


def test_a_message_calls_a_cell_as_the_grid_does(browser):
    browser.draw_products()
    browser.post(removed=[0, 1])
    browser.post((4, 2, "fast"))
    browser.draw_products()
    assert browser.grid["marks"][2][2]["fault"] == (
        "Row 3 (product 5), column 'Top speed': top speed is 'fast', which cannot be read as a "
        "number. Type only a number, such as 12.5."
    )
