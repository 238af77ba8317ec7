"""The grid takes every key, as a spreadsheet does, however late the server's redraws come."""

import json
import os
import zlib
from base64 import b64decode

import pytest
from playwright.sync_api import expect

from elsp.examples import example_table
from tests.browser import driver, firefox
from tests.browser.driver import cell, download, go, paste, pick, press, sees, settle, start_typing
from tests.browser.spreadsheet import Typist
from tests.helpers import PLAIN_HEADER

PAPER = [list(row) for row in example_table("paper").rows]
STEPS = 300
SEEDS = range(int(os.environ.get("ELSP_TEST_SEEDS", "1")))  # scripts for each page and browser


def saved_rows(page):
    return json.loads(download(page, "Save scenario"))["inputs"]["table"]["rows"]


def kept_rows(page):
    """Those in the browser's own copy of the work, which a reload would open."""
    settle(page)
    text = page.evaluate("localStorage.getItem('elsp-work')")
    return json.loads(zlib.decompress(b64decode(text)))["inputs"]["table"]["rows"]


def demands(rows):
    return [row[1] for row in rows]


def products_on_line_page(page):
    go(page, "Line")
    page.get_by_role("radio", name="Products").click()
    settle(page)


def typed_at_random(page, seed):
    typist = Typist(page, PAPER, seed)
    typist.work(STEPS)
    typist.type()  # a cell is still open at the click on Save
    typist.model.close()
    return typist.model.rows


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("where", ["Plan", "Line"])
def test_a_random_script_gives_the_table_that_a_plain_model_gives(page, where, seed):
    if where == "Line":
        products_on_line_page(page)
    expected = typed_at_random(page, f"{where} {seed}")
    assert saved_rows(page) == expected
    expect(page.get_by_role("grid")).to_have_attribute("aria-rowcount", str(len(expected) + 2))


@pytest.mark.skipif(not firefox.FIREFOX, reason="It needs Firefox on the PATH.")
@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_script_in_firefox(server, seed):
    with firefox.visit(server[0]) as page:
        page.wait_for_function("Boolean(document.querySelector('[role=gridcell]'))")
        settle(page)
        expected = typed_at_random(page, f"Firefox {seed}")
        page.click("[class*=st-key-download-] button")
        assert kept_rows(page) == expected


def test_typing_survives_leaving_the_page_at_once(page):
    start_typing(page, 0, "Demand", "12\n18\n15")
    go(page, "Compare")
    assert demands(saved_rows(page)) == ["12", "18", "15", "50", "5"]


def test_a_changeover_left_open_counts_together_with_the_next_click(page):
    pick(page, "Example", "soup line")
    go(page, "Line")
    page.get_by_role("radio", name="Changeovers").click()
    start_typing(page, 0, "Pouch", "175")
    page.get_by_text("Both ways").click()
    formats = json.loads(download(page, "Save scenario"))["inputs"]["table"]["changeovers"][0]
    assert (formats["cells"][0][2], formats["symmetric"]) == ("175", True)


def test_an_open_cell_survives_a_redraw_that_makes_the_grid_anew(page):
    start_typing(page, 0, "Demand", "1")
    page.evaluate("document.querySelector('.elsp-cells').remove()")
    page.keyboard.type("2\n3")
    settle(page)
    expect(cell(page, 0, "Demand")).to_be_in_viewport()
    page.keyboard.type("4\n")
    assert demands(saved_rows(page))[:2] == ["12", "34"]


def test_typing_while_the_server_is_down_arrives_when_it_is_back(browser):
    port = driver.spare_port()
    with driver.dashboard(port=port) as (address, _):
        page = driver.new_page(browser, address)
        page.goto("/")
        sees(page, "71.268")
        driver.type_in(page, 0, "Demand", "12")
    start_typing(page, 1, "Demand", "18\n")
    with driver.dashboard(port=port):
        sees(page, "62.7%")
        assert demands(saved_rows(page))[:2] == ["12", "18"]
        page.context.close()


def test_mending_a_cell_dragging_cutting_and_undoing(page):
    cell(page, 0, "Top speed").dblclick()
    for key in ("ArrowLeft", "Backspace", "6", "Enter", "F2", "0", "Enter"):
        page.keyboard.press(key)
    cell(page, 0, "Product").hover()
    page.mouse.down()
    cell(page, 1, "Top speed").hover()
    page.mouse.up()
    page.keyboard.press("ControlOrMeta+x")
    assert page.evaluate("navigator.clipboard.readText()") == "1\t9\t160\n2\t15\t1500"
    expect(cell(page, 1, "Top speed")).to_be_empty()
    page.keyboard.press("ControlOrMeta+z")
    assert [row[:3] for row in saved_rows(page)[:2]] == [["1", "9", "160"], ["2", "15", "1500"]]


def test_a_block_from_excel_keeps_its_cells_and_says_what_had_no_room(page):
    paste(page, 4, "Product", '"Two\nlines"\t1\r\n12" pizza\t2\r\n')
    paste(page, 0, "Holding cost", "0.2\t8\t9")
    sees(page, "2 cells were not pasted")
    rows = saved_rows(page)
    assert [row[:2] for row in rows[4:]] == [["Two lines", "1"], ['12" pizza', "2"]]
    assert rows[0][5] == "0.2"


def test_a_finger_types_and_removes_a_row(browser, server):
    page = driver.new_page(browser, server[0], has_touch=True)
    page.goto("/")
    sees(page, "71.268")
    box = page.locator(".elsp-cells-scroller input")
    cell(page, 1, "Demand").tap()
    expect(box).to_have_attribute("inputmode", "none")
    cell(page, 1, "Demand").tap()
    expect(box).to_have_attribute("inputmode", "text")
    page.keyboard.insert_text("22")  # as a tablet's keyboard does, with no key events
    page.get_by_role("rowheader", name="1").tap()
    page.get_by_role("button", name="Remove this row").tap()
    assert demands(saved_rows(page)) == ["22", "9", "50", "5"]
    page.context.close()


def test_a_long_table_draws_only_the_rows_in_sight_and_finds_the_others(page):
    rows = [f"P{number},1,1000,5,0.001,1" for number in range(500)]
    pick(page, "Kind of plan", "Everything every cycle")
    driver.upload(page, "long.csv", "\n".join([PLAIN_HEADER, *rows]).encode())
    cell(page, 0, "Demand").click()
    page.keyboard.press("Control+ArrowDown")
    page.keyboard.type("2\n")
    expect(cell(page, 499, "Demand")).to_be_in_viewport()
    assert page.get_by_role("grid").get_by_role("row").count() < 30
    page.keyboard.press("ControlOrMeta+f")
    page.keyboard.type("p321\n3\n4\n")
    page.keyboard.press("Control+ArrowUp")
    page.keyboard.press("ControlOrMeta+z")
    expect(cell(page, 322, "Demand")).to_be_in_viewport()
    typed = demands(saved_rows(page))
    assert {row: text for row, text in enumerate(typed) if text != "1"} == {321: "3", 499: "2"}


def test_an_empty_changeover_table_is_added_once_and_keeps_what_is_typed(page):
    go(page, "Line")
    page.get_by_role("radio", name="Changeovers").click()
    press(page, "Add a table")
    pick(page, "empty", "product")
    driver.type_in(page, 0, 2, "0.1")
    tables = json.loads(download(page, "Save scenario"))["inputs"]["table"]["changeovers"]
    assert [table["cells"][0][1] for table in tables] == ["0.1"]


def test_a_setting_undone_behind_its_closed_button_stays_undone(page):
    press(page, "More settings")
    page.get_by_text("Early stop").click()
    settle(page)
    page.keyboard.press("Escape")
    press(page, "Undo")
    driver.type_in(page, 0, "Demand", "12")
    settings = json.loads(download(page, "Save scenario"))["inputs"]["settings"]
    assert not settings["genetic"].get("early_stop")


def test_undo_and_redo_go_to_their_cell_before_the_next_key(page):
    start_typing(page, 0, "Demand", "5\n")
    page.keyboard.press("ControlOrMeta+z")
    page.keyboard.type("6\n7\n")
    settle(page)
    for key in ("ControlOrMeta+z", "ControlOrMeta+z", "End", "ControlOrMeta+y"):
        page.keyboard.press(key)
    page.keyboard.type("\t160\n")
    start_typing(page, 5, "Product", "Wrong\n")
    page.keyboard.press("ControlOrMeta+z")
    page.keyboard.type("Right\n")
    rows = saved_rows(page)
    assert [row[:3] for row in rows[:2]] == [["1", "6", "160"], PAPER[1][:3]]
    assert [row[0] for row in rows[5:]] == ["Right"]


def test_undo_works_wherever_the_focus_is_but_in_a_text_box(page):
    driver.type_in(page, 1, "Demand", "18")
    page.get_by_role("textbox", name="Population").press("ControlOrMeta+z")
    assert demands(saved_rows(page))[1] == "18"
    page.keyboard.press("ControlOrMeta+z")  # on Save scenario
    settle(page)
    expect(cell(page, 1, "Demand")).to_have_attribute("aria-selected", "true")
    assert saved_rows(page) == PAPER
    go(page, "Learn")
    page.keyboard.press("ControlOrMeta+y")
    assert demands(saved_rows(page))[1] == "18"


def test_a_reload_keeps_the_open_cell(page):
    driver.type_in(page, 0, "Product", "First")
    start_typing(page, 0, "Demand", "12\n18")
    page.reload()
    expect(cell(page, 0, "Product")).to_have_text("First")
    settle(page)
    assert demands(saved_rows(page))[:2] == ["12", "18"]


def test_a_pasted_header_row_is_no_product(page):
    paste(page, 0, "Demand", "Demand\n11\n12\n")
    assert demands(saved_rows(page))[:3] == ["11", "12", "9"]
    lines = [PLAIN_HEADER, "A,1,100,5,0.1,1", "B,2,100,5,0.1,1"]
    paste(page, 0, "Product", "\n".join(lines).replace(",", "\t"))
    assert [row[0] for row in saved_rows(page)] == ["A", "B"]
